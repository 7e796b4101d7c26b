"""The licences of the program and of the libraries that it runs on."""

import itertools
import re
import sys
from importlib import metadata
from pathlib import Path

from csmstudio.bundled import resource


def _needed(name: str, folders: list[str], found: dict[str, metadata.Distribution]) -> None:
    for library in itertools.islice(metadata.distributions(name=name, path=folders), 1):
        if found.setdefault(library.name, library) is library:
            for requirement in library.requires or ():
                if "extra" not in requirement.partition(";")[2]:
                    _needed(re.split(r"[^\w.-]", requirement)[0], folders, found)


def _text(library: metadata.Distribution) -> str:
    files = [
        file
        for file in library.files or ()
        if ".dist-info" in file.parts[0] and re.search("(?i)licen[cs]e|copying", str(file))
    ]
    stated = (library.metadata.get_all("License-Expression") or library.metadata.get_all("License") or [""])[0]
    return "\n\n".join(file.read_binary().decode(errors="replace") for file in files) or str(stated)


def notices(installed: Path | None = None, further: Path | None = None) -> dict[str, str]:
    """Each text by what it covers. The installer adds `further` ones, which its libraries do not carry."""
    found: dict[str, metadata.Distribution] = {}
    _needed("csmstudio", [str(installed)] if installed else sys.path, found)
    texts = {f"{name} {library.version}": _text(library) for name, library in found.items()}
    files = sorted((further or resource("licences")).glob("*.txt"))
    return texts | {file.stem: file.read_text(encoding="utf-8", errors="replace") for file in files}
