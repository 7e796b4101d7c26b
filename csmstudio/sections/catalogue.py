"""The section catalogues, and a search that forgives how people write names."""

import csv
import functools
import re
from fractions import Fraction
from typing import NamedTuple

from csmstudio.bundled import resource
from csmstudio.errors import InputError
from csmstudio.inputs import nearest
from csmstudio.sections.shapes import CHS, EHS, RHS, Angle, AnyShape, Channel, Fabrication, ISection


class Catalogue(NamedTuple):
    title: str
    kind: type[AnyShape]
    fabrication: Fabrication
    aliases: str = ""  # other words that people use for it


CATALOGUES = {
    "ipe": Catalogue("IPE", ISection, "hot_rolled"),
    "hea": Catalogue("HEA", ISection, "hot_rolled"),
    "heb": Catalogue("HEB", ISection, "hot_rolled"),
    "hem": Catalogue("HEM", ISection, "hot_rolled"),
    "ub": Catalogue("Universal beams", ISection, "hot_rolled", "ukb"),
    "uc": Catalogue("Universal columns", ISection, "hot_rolled", "ukc"),
    "aisc_w": Catalogue("AISC W", ISection, "hot_rolled"),
    "rhs_cold": Catalogue("RHS, cold-formed", RHS, "cold_rolled", "cf cfrhs box"),
    "shs_cold": Catalogue("SHS, cold-formed", RHS, "cold_rolled", "cf cfshs rhs box"),
    "chs_cold": Catalogue("CHS, cold-formed", CHS, "cold_rolled", "cf cfchs tube pipe ø"),
    "rhs_hot": Catalogue("RHS, hot-finished", RHS, "hot_rolled", "hf hfrhs box"),
    "shs_hot": Catalogue("SHS, hot-finished", RHS, "hot_rolled", "hf hfshs rhs box"),
    "chs_hot": Catalogue("CHS, hot-finished", CHS, "hot_rolled", "hf hfchs tube pipe ø"),
    "ehs_hot": Catalogue("EHS, hot-finished", EHS, "hot_rolled", "hf ellipse oval"),
    "aisc_hss_rect": Catalogue("AISC HSS, rectangular", RHS, "cold_rolled"),
    "aisc_hss_round": Catalogue("AISC HSS, round", CHS, "cold_rolled"),
    "upe": Catalogue("UPE", Channel, "hot_rolled", "channel"),
    "pfc": Catalogue("Parallel flange channels", Channel, "hot_rolled", "ukpfc"),
    "angle_equal": Catalogue("Equal angles", Angle, "hot_rolled", "ea rsa uka"),
    "angle_unequal": Catalogue("Unequal angles", Angle, "hot_rolled", "ua rsa uka"),
}
_NUMBER = re.compile(r"(?:(\d{1,2})[- ])?(\d{1,2}/[1-9]\d?)|(\d*\.\d+|\d+)", re.ASCII)


class Entry(NamedTuple):
    catalogue: str
    designation: str
    dimensions: dict[str, float]

    def shape(self) -> AnyShape:
        about = CATALOGUES[self.catalogue]
        return about.kind(
            designation=self.designation, catalogue=self.catalogue, fabrication=about.fabrication, **self.dimensions
        )


@functools.cache
def entries(catalogue: str) -> tuple[Entry, ...]:
    if catalogue not in CATALOGUES:
        raise InputError(f'there is no catalogue "{catalogue}"{nearest(catalogue, CATALOGUES)}')
    with resource("sections", f"{catalogue}.csv").open(encoding="utf-8") as table:
        return tuple(
            Entry(catalogue, row.pop("designation"), {key: float(value) for key, value in row.items()})
            for row in csv.DictReader(table)
        )


def _parts(name: str) -> tuple[list[str], list[float]]:
    """The words and the numbers of a name. "HE 200 B" is read as "HEB 200"."""
    name = name.lower().replace(",", ".")
    name = re.sub(r"\bhe[\s-]*(\d+)[\s-]*([abm])\b", r"he\2 \1", name)
    name = re.sub(r"\bhe[\s-]+([abm])(?![a-z])", r"he\1", name)
    numbers = [
        float(plain) if plain else int(whole or 0) + float(Fraction(fraction))
        for whole, fraction, plain in _NUMBER.findall(name)
    ]
    return [word for word in re.findall(r"[a-zø]+", name) if word not in ("x", "mm")], numbers


@functools.cache
def _index() -> list[tuple[Entry, list[str], list[list[float]]]]:
    """Each entry, its words, and the ways its numbers get written."""
    index = []
    for name, catalogue in CATALOGUES.items():
        shared = _parts(f"{catalogue.title} {catalogue.aliases}")[0]
        for entry in entries(name):
            words, numbers = _parts(entry.designation)
            spellings = [numbers]
            if len(numbers) == 3 and catalogue.kind in (RHS, Angle, EHS):
                spellings.append(numbers[1:] if numbers[0] == numbers[1] else [numbers[1], numbers[0], numbers[2]])
            index.append((entry, words + shared, spellings))
    return index


def _mismatch(typed: list[float], numbers: list[float]) -> int | None:
    """0 for the same numbers, more for a start of them, None for no match."""
    if not typed or typed == numbers:
        return 0
    if len(typed) > len(numbers) or typed[:-1] != numbers[: len(typed) - 1]:
        return None
    last, own = typed[-1], numbers[len(typed) - 1]
    return 2 if last == own else 4 if f"{own:g}".startswith(f"{last:g}") else None


def search(text: str, limit: int = 60) -> list[Entry]:
    """The entries that the text names or begins to name, best first."""
    words, numbers = _parts(text[:100])
    found: list[tuple[int, bool, int, Entry]] = []
    for entry, own_words, spellings in _index() if words or numbers else ():
        if all(any(own.startswith(word) for own in own_words) for word in words):
            ranks = [
                rank + order for order, each in enumerate(spellings) if (rank := _mismatch(numbers, each)) is not None
            ]
            if ranks:
                found.append((min(ranks), bool(words) and own_words[0] not in words, len(found), entry))
    return [entry for *_, entry in sorted(found)[:limit]]


def catalogue_section(designation: str, catalogue: str | None = None) -> AnyShape:
    """The section of that name. Hot-finished and cold-formed hollow sections share names, and need `catalogue`."""
    wanted = _parts(designation)
    if catalogue is not None:
        entries(catalogue)
    candidates = [entry for entry in search(designation, 5000) if catalogue in (None, entry.catalogue)]
    exact = [entry for entry in candidates if _parts(entry.designation)[1] == wanted[1]]
    if not exact:
        raise InputError(f'no catalogue section is named "{designation}"', "designation")
    if len(exact) > 1:
        raise InputError(
            f"must be one of {', '.join(entry.catalogue for entry in exact)} for {designation}", "catalogue"
        )
    return exact[0].shape()


def is_as_catalogued(shape: AnyShape) -> bool:
    listed = entries(shape.catalogue) if shape.catalogue in CATALOGUES else ()
    return any(
        entry.designation == shape.designation
        and all(getattr(shape, key, None) == size for key, size in entry.dimensions.items())
        for entry in listed
    )
