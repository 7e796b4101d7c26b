"""Finds the files shipped with the program."""

from pathlib import Path


def resource(*parts: str) -> Path:
    """A file under `resources`, which a wheel holds inside the package and a checkout beside it."""
    package = Path(__file__).resolve().parent
    beside = package.parent / "resources"
    return (package / "resources" if (package / "resources").is_dir() else beside).joinpath(*parts)
