"""The log of faults of ours, in a folder that the user can find."""

import datetime
import os
import sys
import traceback
from pathlib import Path

from csmstudio.version import VERSION

_LARGEST_LOG = 1_000_000


def data_folder() -> Path:
    homes = {"win32": os.environ.get("LOCALAPPDATA"), "darwin": "~/Library/Application Support"}
    home = homes.get(sys.platform, os.environ.get("XDG_DATA_HOME")) or "~/.local/share"
    return Path(home).expanduser() / "CSM Studio"


def log_file() -> Path:
    return data_folder() / "faults.log"


def log_fault(error: BaseException) -> str:
    """Returns a sentence that says where the details are."""
    heading = (
        f"{datetime.datetime.now():%Y-%m-%d %H:%M:%S}  CSM Studio {VERSION}, {sys.platform}, Python "
        f"{sys.version.split()[0]}"
    )
    try:
        (log := log_file()).parent.mkdir(parents=True, exist_ok=True)
        if log.exists() and log.stat().st_size > _LARGEST_LOG:
            log.replace(log.with_suffix(".old.log"))
        with log.open("a", encoding="utf-8", errors="backslashreplace") as file:
            file.write(f"{heading}\n{''.join(traceback.format_exception(error))}\n")
    except OSError:
        return f"No log could be written. The fault is: {error!r}"
    return f"The details are in {log}"
