"""The independent values in tests/cases, each beside ours."""

import csv
import functools
from pathlib import Path

from csmstudio import load_project, run_project

FOLDER = Path(__file__).parent / "cases"
NAMES = sorted(path.stem for path in FOLDER.glob("*.csv"))


@functools.cache
def results(name):
    return {result.name: result for result in run_project(load_project(FOLDER / f"{name}.csm"))}


def expectations(name):
    with (FOLDER / f"{name}.csv").open(encoding="utf-8") as table:
        return list(csv.DictReader(table))


def ours(name, row):
    place = results(name)[row["check"]].as_json()
    if row["load"]:
        place = next(load for load in place["loads"] if load["name"] == row["load"])
    return place.get(row["key"], place["values"].get(row["key"]))
