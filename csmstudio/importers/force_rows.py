"""Picks a force table's rows, and names them."""

import functools
import itertools
import re
from collections.abc import Iterator, Mapping, Sequence
from fnmatch import fnmatchcase
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from csmstudio.errors import InputError
from csmstudio.importers.headings import cell_at
from csmstudio.importers.layouts import ForceTable
from csmstudio.importers.numerals import is_number, text_of
from csmstudio.importers.splitting import Row
from csmstudio.inputs import nearest
from csmstudio.working.numbers import counted

_MODAL = re.compile(r"^(lin)?(modal|mode|buckling|eigen)(?! ?hist)", re.IGNORECASE)
_ENVELOPE = re.compile(r"\b(max|min|env\w*|cqc|srss)\b|resp\w* ?spec|>>|<<|\b(ULS|SLS|ACC)[+-](?!\w)", re.IGNORECASE)
_SUMMARY = re.compile(r"(grand |sub ?)?(totals?|sum|summe|mean|average):?", re.IGNORECASE)


class RowLabel(NamedTuple):
    case: str
    members: tuple[str, ...]  # the first is shown, and a filter matches any
    name: str
    kind: str  # the program's words for the type of result


def _clean(text: str) -> str:
    return " ".join(re.sub(r"[\0-\x1f]", " ", text).split())[:180]


def labels_of(found: ForceTable, rows: list[Row], columns: Mapping[str, int]) -> Iterator[RowLabel]:
    def texts(field: str) -> list[str]:
        """A merged cell is read only in its first row, so a blank one takes the text above it."""
        own = [_clean(text_of(cell_at(row, columns[field]))) if field in columns else "" for row in rows]
        if field == "name" and found.layout.program == "SAF":  # a blank there marks a single load case
            return own
        for index in range(1, len(own)):
            own[index] = own[index] or own[index - 1]
        return own

    others = (found.texts(rows, keys) for keys in ("loadcase", "casetype resultfor", "steptype", "story", "uniquename"))
    for row, case, member, other_case, kind, step, story, unique in zip(
        rows, texts("name"), texts("member"), *others, strict=True
    ):
        case = case or _clean(other_case) or found.table.raw.place(row).capitalize()
        name = _clean(f"{case} {step}")
        if found.layout.program == "Robot" and case.count("/") >= 2:
            member, place, *rest = (part.strip() for part in case.split("/ " if case.count("/ ") >= 2 else "/"))
            name, case = f"{'/'.join(rest)} at {place}", "/".join(rest)
            kind = "Load case" if rest[0].isdigit() else "Combination"
            if "mode" in found.keys[columns["name"]] and re.fullmatch(r"\d+/ ?\d+", case):
                step = "Mode"
            case = case.removesuffix("(C)").strip()
        yield RowLabel(case, (_clean(f"{member} {story}"), member, unique), name, f"{kind}\n{step}")


def _filter(patterns: Sequence[str], names: list[tuple[str, ...]], noun: str) -> NDArray[np.bool_]:
    known, wanted = dict.fromkeys(name for each in names for name in each if name), set()
    for pattern in patterns:
        matches = {name for name in known if fnmatchcase(name.casefold(), pattern.casefold().replace("[", "[[]"))}
        if not matches:
            raise InputError(f'the table has no {noun} "{pattern[:50]}"{nearest(pattern, list(known)[:2000])}')
        wanted |= matches
    return np.array([not patterns or not wanted.isdisjoint(each) for each in names], dtype=bool)


def rows_of_forces(found: ForceTable, forces: list[int], warnings: list[str]) -> tuple[list[Row], bool]:
    """Without remarks and totals. Also whether any carries Robot's mark of an extreme, which is taken off."""
    rows, skipped, is_marked = [], [], False
    for row in found.table.rows:
        filled = [cell for cell in row.cells if cell != ""]
        is_remark = (len(filled) == 1 or text_of(filled[0]).startswith("#")) and not is_number(filled[0])
        is_total = isinstance(filled[0], str) and _SUMMARY.fullmatch(filled[0])
        is_alone = len(found.table.headings) == 1
        if (
            (is_remark and not is_alone)
            or is_total
            or (
                (len(row.cells) > max(forces) or found.table.raw.separator == "xlsx")
                and all(cell_at(row, each) == "" for each in forces)
            )
        ):
            skipped.append(row)
            continue
        if found.layout.program == "Robot":
            cells = [cell.rstrip("<> ") if isinstance(cell, str) else cell for cell in row.cells]
            row, is_marked = Row(row.line, cells), is_marked or cells != row.cells
        rows.append(row)
    if skipped:
        first = f'{found.table.raw.place(skipped[0])}, "{_clean(" ".join(map(text_of, skipped[0].cells)))[:40]}"'
        warnings.append(
            f"Left out as remarks, totals or rows without forces: {counted(len(skipped), 'row')}, from {first}."
        )
    return rows, is_marked


def selected(
    labels: list[RowLabel], members: Sequence[str], cases: Sequence[str], is_marked: bool, warnings: list[str]
) -> NDArray[np.bool_]:
    kept = _filter(members, [label.members for label in labels], "member")
    kept &= _filter(cases, [(label.case, label.name) for label in labels], "load case")

    @functools.cache
    def is_modal(case: str, kind: str) -> bool:
        return any(map(_MODAL.match, kind.split("\n"))) or (
            not kind.strip() and bool(re.fullmatch(r"(?i)modal ?\d*|mode \d+", case))
        )

    modal = kept & np.array([is_modal(label.case, label.kind) for label in labels], dtype=bool)
    if modal.any():
        warnings.append(f"Mode shapes are not loads: {counted(modal.sum(), 'modal row')} left out.")
    kinds = {(label.name, label.kind) for label in itertools.compress(labels, kept & ~modal)}
    if is_marked or any(_ENVELOPE.search(f"{name} {kind}") for name, kind in kinds):
        warnings.append(
            "The table has envelope rows, whose forces are not concurrent. They are checked as if they were, "
            "which may miss the worst combination."
        )
    if any(re.match("(?i)linstatic|linear static|load case", kind) for _, kind in kinds):
        warnings.append("Some rows are single load cases, not combinations: they may be unfactored.")
    return np.asarray(kept & ~modal)
