"""Builds the Windows installer on Linux: embeddable CPython, Windows wheels and NSIS."""

import argparse
import compileall
import io
import py_compile
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import inputs
from inputs import BUILD, HERE, PYTHON
from PIL import Image

from csmstudio import licences
from csmstudio.version import VERSION

APP = BUILD / "windows"
INSTALLER = HERE.parent / "dist" / f"CSMStudio-{VERSION}-setup.exe"
_LARGEST = 130_000_000
_QT_MODULES = ("Core", "Gui", "Widgets", "Svg", "OpenGL", "OpenGLWidgets", "Test")  # pyqtgraph imports the last four
_QT_KEPT = (
    [
        "__init__.py",
        "_config.py",
        "_git_pyside_version.py",
        "pyside6.abi3.dll",
        "msvcp*.dll",
        "vc*.dll",
        "concrt*.dll",
        "support/*",
    ]
    + [pattern for name in _QT_MODULES for pattern in (f"Qt{name}.pyd", f"Qt6{name}.dll")]
    + [
        f"plugins/{name}.dll"
        for name in ("platforms/qwindows", "platforms/qoffscreen", "imageformats/qjpeg", "imageformats/qico")
    ]
)
# matplotlib is there for its fonts alone, so what only its plotting needs goes. DarkGarden is under the GPL.
_UNUSED = [
    "bin",
    "distlib*",
    "contourpy*",
    "cycler*",
    "kiwisolver*",
    "dateutil",
    "python_dateutil*",
    "mpl_toolkits",
    "pylab.py",
    "matplotlib.libs",
    "share",
    "**/tests",
    "**/*.pyi",
    "**/*.lib",
    "**/*.a",
    "**/*.pxd",
    "**/*.whl",
    "numpy/f2py/src",
    "pyqtgraph/examples",
    "reportlab/fonts/DarkGarden*",
]


def _remove(path: Path) -> None:
    shutil.rmtree(path) if path.is_dir() else path.unlink(missing_ok=True)


def _keep_only(folder: Path, patterns: list[str]) -> None:
    kept = {path for pattern in patterns for path in folder.glob(pattern)}
    for path in sorted(folder.rglob("*"), reverse=True):
        if path not in kept and (path.is_file() or not any(path.iterdir())):
            _remove(path)


def _add_program(lib: Path) -> None:
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", BUILD], cwd=HERE.parent, check=True
    )
    zipfile.ZipFile(BUILD / f"csmstudio-{VERSION}-py3-none-any.whl").extractall(lib)
    Image.open(lib / "csmstudio/resources/icons/csmstudio.png").save(APP / "csmstudio.ico")
    shutil.copy(HERE / "path_entry.py", APP)


def _add_command(lib: Path) -> None:
    """In a folder of its own, so that putting it on the PATH does not put this Python there too."""
    (APP / "bin").mkdir()
    script = io.BytesIO()
    with zipfile.ZipFile(script, "w") as archive:
        archive.writestr("__main__.py", "from csmstudio.cli import main\nmain()\n")
    interpreter = b"#!<launcher_dir>\\..\\python.exe -B\n"
    (APP / "bin/csmstudio.exe").write_bytes((lib / "distlib/t64.exe").read_bytes() + interpreter + script.getvalue())


def _add_licences(lib: Path) -> None:
    """Those that the wheels lack."""
    folder, common = lib / "csmstudio/resources/licences", Path("/usr/share/common-licenses")
    folder.mkdir()
    for name, source in {
        "Python": own if (own := APP / "LICENSE.txt").exists() else Path(sysconfig.get_path("stdlib"), "LICENSE.txt"),
        "Qt and PySide6 (LGPL 3)": common / "LGPL-3",
        "GPL 3, which the LGPL 3 refers to": common / "GPL-3",
        "GEOS (LGPL 2.1)": common / "LGPL-2.1",
        "DejaVu fonts": lib / "matplotlib/mpl-data/fonts/ttf/LICENSE_DEJAVU",
        "The launcher, from distlib": next(lib.glob("distlib-*/**/LICENSE*")),
    }.items():
        shutil.copy(source, folder / f"{name}.txt")


def _prune(lib: Path) -> None:
    for pattern in ("*ssl*", "libcrypto*", "_hashlib*", "*sqlite*"):  # the program has no use for a network
        for path in APP.glob(pattern):
            path.unlink()
    _keep_only(lib / "PySide6", _QT_KEPT)
    _keep_only(
        lib / "matplotlib", ["__init__.py", "mpl-data/fonts/ttf/DejaVuSans.ttf", "mpl-data/fonts/ttf/DejaVuSans-*.ttf"]
    )
    for pattern in _UNUSED:
        for path in list(lib.glob(pattern)):
            _remove(path)


def _write_removal_list(app: Path) -> None:
    """The uninstaller deletes these files by name, and then those folders that are empty."""
    paths = sorted(app.rglob("*"), reverse=True)
    names = (str(path.relative_to(app)).replace("/", "\\").replace("$", "$$") for path in paths)
    lines = (
        f'{"RMDir" if path.is_dir() else "Delete"} "$INSTDIR\\{name}"\n'
        for path, name in zip(paths, names, strict=True)
    )
    (BUILD / "remove.nsh").write_text("".join(lines), encoding="utf-8-sig")


def assemble(official_runtime: Path | None) -> None:
    shutil.rmtree(APP, ignore_errors=True)
    lib, tag = APP / "lib", PYTHON.replace(".", "")
    APP.mkdir(parents=True)
    runtime = inputs.runtime(official_runtime)
    folder = next(name for name in runtime.namelist() if Path(name).name == "python.exe").removesuffix("python.exe")
    for entry in zipfile.Path(runtime, folder).iterdir():
        if entry.is_file():
            (APP / entry.name).write_bytes(entry.read_bytes())
    (APP / f"python{tag}._pth").write_text(f"python{tag}.zip\n.\nlib\n")
    inputs.install_wheels(lib)
    _add_program(lib)
    _add_command(lib)
    _add_licences(lib)
    _prune(lib)
    texts = licences.notices(lib, lib / "csmstudio/resources/licences")
    (APP / "LICENCES.txt").write_text(
        "".join(f"{name}\n{'=' * 72}\n{text}\n\n" for name, text in texts.items()), "utf-8"
    )
    compileall.compile_dir(
        lib, quiet=2, workers=0, stripdir=str(APP), invalidation_mode=py_compile.PycInvalidationMode.UNCHECKED_HASH
    )


def pack(target: Path = INSTALLER, app: Path = APP, version: str = VERSION, sign: str | None = None) -> None:
    target.parent.mkdir(exist_ok=True)
    _write_removal_list(app)
    size = sum(path.stat().st_size for path in app.rglob("*")) // 1024
    values = {"VERSION": version, "APP": app, "BUILD": BUILD, "TARGET": target, "SIZE": size} | (
        {"SIGN": sign} if sign else {}
    )
    defines = (f"-D{name}={value}" for name, value in values.items())
    subprocess.run(["makensis", "-V2", "-INPUTCHARSET", "UTF8", *defines, HERE / "installer.nsi"], check=True)


def main() -> None:
    parser = argparse.ArgumentParser(prog="dev.py installer")
    parser.add_argument("--runtime", type=Path, help="the official python-3.11.9-embed-amd64.zip")
    parser.add_argument("--sign", metavar="PROGRAM", help="a program that signs the file given to it, in place")
    options = parser.parse_args()
    if ".".join(map(str, sys.version_info[:2])) != PYTHON:
        sys.exit(f"The installer is built with Python {PYTHON}, because it holds that version's compiled files.")
    assemble(options.runtime)
    pack(sign=options.sign)
    size = INSTALLER.stat().st_size
    print(f"Wrote {INSTALLER} ({size / 1e6:.0f} MB)")
    if size > _LARGEST:
        sys.exit(f"That is over the limit of {_LARGEST // 1_000_000} MB.")


if __name__ == "__main__":
    main()
