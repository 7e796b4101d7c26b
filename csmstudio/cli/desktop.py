"""Puts the program in a Linux desktop's menu."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import click

from csmstudio.bundled import resource
from csmstudio.errors import InputError

_ENTRY = """[Desktop Entry]
Type=Application
Name=CSM Studio
Comment=Design of metal sections by the Continuous Strength Method
Exec={command} -m csmstudio open %f
Icon=csmstudio
Categories=Science;Engineering;
MimeType=application/x-csmstudio;
StartupWMClass=CSM Studio
"""
_FILE_TYPE = """<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-csmstudio">
    <comment>CSM Studio project</comment>
    <glob pattern="*.csm" weight="60"/>
  </mime-type>
</mime-info>
"""


@click.command("desktop-entry")
@click.option("--remove", is_flag=True, help="Take the entry out again.")
def desktop_entry(remove: bool) -> int:
    """Add CSM Studio to a Linux desktop's menu, and open .csm files with it."""
    if sys.platform != "linux":
        raise InputError("desktop entries are for Linux")
    home = Path(os.environ.get("XDG_DATA_HOME") or "~/.local/share").expanduser()
    quoted = re.sub(r'["`$\\]', r"\\\\\g<0>", sys.executable).replace("%", "%%")
    files = {
        "applications/csmstudio.desktop": _ENTRY.format(command=f'"{quoted}"').encode(),
        "mime/packages/csmstudio.xml": _FILE_TYPE.encode(),
        "icons/hicolor/256x256/apps/csmstudio.png": resource("icons", "csmstudio.png").read_bytes(),
    }
    try:
        for name, content in files.items():
            (path := home / name).parent.mkdir(parents=True, exist_ok=True)
            path.unlink(missing_ok=True) if remove else path.write_bytes(content)
            click.echo(f"{'Removed' if remove else 'Wrote'} {path}")
    except OSError as error:
        raise InputError(f"cannot write in {home}: {error.strerror}") from None
    for program, folder in (("update-mime-database", "mime"), ("update-desktop-database", "applications")):
        if shutil.which(program):
            subprocess.run([program, home / folder], capture_output=True)
    return 0
