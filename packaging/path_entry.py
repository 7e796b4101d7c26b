"""Adds the command line's folder to the PATH, or takes it out: path_entry.py add|remove CurrentUser|AllUsers

The installer runs this because its own strings are short, and would cut a long PATH.
"""

import sys
from pathlib import Path

if sys.platform == "win32":
    import winreg

    action, scope = sys.argv[1:]
    folder = str(Path(__file__).resolve().parent / "bin")
    machine = winreg.HKEY_LOCAL_MACHINE, r"SYSTEM\CurrentControlSet\Control\Session Manager\Environment"
    with winreg.CreateKey(*(machine if scope == "AllUsers" else (winreg.HKEY_CURRENT_USER, "Environment"))) as key:
        try:
            value, kind = winreg.QueryValueEx(key, "Path")
        except FileNotFoundError:
            value, kind = "", winreg.REG_EXPAND_SZ
        others = [entry for entry in value.split(";") if value and entry.casefold() != folder.casefold()]
        winreg.SetValueEx(key, "Path", 0, kind, ";".join(others + [folder] * (action == "add")))
