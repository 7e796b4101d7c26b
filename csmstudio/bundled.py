"""Finds the files shipped with the program."""

from pathlib import Path


def _shipped(folder: str) -> Path:
    """A wheel holds the folder inside the package, and a checkout beside it."""
    package = Path(__file__).resolve().parent
    return package / folder if (package / folder).is_dir() else package.parent / folder


def resource(*parts: str) -> Path:
    return _shipped("resources").joinpath(*parts)


def manual() -> Path:
    return _shipped("docs")
