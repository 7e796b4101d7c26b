"""Reads a tensile test: stress and strain, or load and extension."""

import itertools
import math
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from csmstudio.errors import Ambiguous, InputError
from csmstudio.importers import units
from csmstudio.importers.headings import HeadedTable, cell_at, chosen_table
from csmstudio.importers.numerals import Mark, is_number
from csmstudio.importers.tables import RawTable
from csmstudio.inputs import nearest
from csmstudio.materials.fitting import NOT_CHARACTERISTIC, Fit, fit
from csmstudio.working.numbers import counted
from csmstudio.working.terms import Array

# For each field, the words in its headings, best first.
_WORDS = {
    "stress": ("(eng\\w*)stress", "stress|spannung|contrainte|^(sigma|σ|s)$"),
    "strain": ("(eng\\w*)strain", "strain(?!rate)|dehnung|^(eps|epsilon|ε|e)$"),
    "load": ("load|force|kraft|^[fp]$",),
    "extension": ("extensometer", "elongation|extension|^(u|dl|δl?|delta\\w*)$", "displacement|crosshead|stroke|weg"),
}
FIELDS = tuple(_WORDS)
_GUESSES: dict[str, tuple[units.Kind, tuple[str, ...]]] = {
    "stress": ("stress", ("MPa", "ksi", "psi", "kPa", "Pa", "GPa")),
    "load": ("force", ("N", "kN", "lbf", "kip")),
    "strain": ("strain", ("mm/mm", "%", "microstrain")),
    "extension": ("length", ("mm", "in", "m")),
}
_STEEL, _ALUMINIUM = (170e3, 230e3), (60e3, 80e3)


class CouponOptions(NamedTuple):
    sheet: str | None = None
    area: float | None = None  # mm²
    gauge: float | None = None  # mm
    decimal: Mark | None = None
    columns: Mapping[str, str] = {}


class ReadCoupon(NamedTuple):
    fit: Fit
    source: str
    warnings: tuple[str, ...]

    def as_json(self) -> dict[str, Any]:
        values = {key: getattr(self.fit, key) for key in ("E", "fy", "fu", "eps_u", "n", "m")}
        return values | {"notes": [self.source, *self.warnings]}


def is_usual_modulus(E: float) -> bool:
    return any(low <= E <= high for low, high in (_STEEL, _ALUMINIUM))


def is_known(key: str) -> bool:
    return any(re.search(words, key) for each in _WORDS.values() for words in each)


def _candidates(table: HeadedTable, field: str) -> list[int]:
    """True stress and strain are never taken: the models are for engineering values."""
    headings = [
        (column, each) for column, each in enumerate(table.headings) if not re.search("(?i)true|plastic", each.text)
    ]
    if field == "strain":  # an extensometer may record per cent
        headings = [
            (
                column,
                replace(each, key="strain")
                if units.kind_of(each.unit) == "strain" and re.search("|".join(_WORDS["extension"]), each.key)
                else each,
            )
            for column, each in headings
        ]
    for words in _WORDS[field]:
        if found := [column for column, each in headings if re.search(words, each.key)]:
            return found
    return []


def automatic_columns(table: HeadedTable) -> dict[str, int]:
    return {field: found[0] for field in FIELDS if len(found := _candidates(table, field)) == 1}


def holds_a_coupon(tables: list[RawTable]) -> bool:
    return any(_candidates(HeadedTable.of(raw, is_known), field) for raw in tables for field in ("strain", "extension"))


def coupon_table(tables: list[RawTable], sheet: str | None) -> HeadedTable:
    found = [HeadedTable.of(raw, is_known) for raw in tables]
    fitting = [table for table in found if sum(bool(_candidates(table, field)) for field in FIELDS) > 1]
    return chosen_table(found, fitting, sheet, "a coupon curve")


def _column(table: HeadedTable, fields: tuple[str, str], given: Mapping[str, str]) -> tuple[str, int]:
    for field in fields:
        if given.get(field):
            return field, table.column_called(given[field])
    for field in fields:
        if len(found := _candidates(table, field)) == 1:
            return field, found[0]
        if found:
            raise Ambiguous(
                f"the {field} could be {' or '.join(map(table.name, found[:4]))}", "column", f"{field}=HEADING"
            )
    reason = f"no column is headed as engineering {fields[0]} or as {fields[1]}"
    raise Ambiguous(reason, "column", f"{fields[0]}=HEADING or {fields[1]}=HEADING (or the column's number)")


def _scales(table: HeadedTable, field: str, column: int, options: CouponOptions) -> dict[str, float]:
    """The possible units of a column, each with its factor to MPa or to a fraction."""
    (kind, guesses), heading, divisor = _GUESSES[field], table.headings[column], 1.0
    if field in ("load", "extension"):
        option, what, unit = (
            ("area", "cross-section area", "MM2") if field == "load" else ("gauge", "gauge length", "MM")
        )
        if (divisor := getattr(options, option)) is None:
            raise Ambiguous(f"the table gives {field}, so the coupon's {what} is needed", option, unit)
        if not 0.01 <= divisor <= 1e6:
            raise InputError(f"must be from 0.01 to 1,000,000, not {divisor:g}", option)
    factors = {unit: units.factor(unit, kind) for unit in ((heading.unit,) if heading.unit else guesses)}
    if None in factors.values():
        raise InputError(f"{table.name(column)} is taken for {field}, but {heading.unit} is not a unit of {kind}")
    return {unit: (factor or 1) / divisor for unit, factor in factors.items()}


def _best_fit(
    strain: Array, stress: Array, x_scales: dict[str, float], y_scales: dict[str, float]
) -> tuple[Fit, str, str]:
    """In the first units that give a modulus of steel or aluminium, or else the nearest to one."""
    fits, failure = [], InputError("in no unit does the table give the strengths and strains of a metal")
    for (y_unit, y), (x_unit, x) in itertools.product(y_scales.items(), x_scales.items()):
        if 30 <= y * np.nanmax(stress) <= 3000 and 0.002 < x * np.nanmax(strain) < 3:
            try:
                fits.append((fit(x * strain, y * stress), x_unit, y_unit))
            except InputError as error:
                failure = error
    if not fits:
        raise failure

    def oddness(E: float) -> float:
        return max(min(abs(math.log(E / usual)) for usual in (200e3, 70e3)), math.log(1.5))

    return min(fits, key=lambda each: oddness(each[0].E))


def read_coupon(tables: list[RawTable], options: CouponOptions) -> ReadCoupon:
    for field in options.columns:
        if field not in FIELDS:
            raise InputError(f'a column cannot be "{field[:30]}"{nearest(field, FIELDS)}')
    table = coupon_table(tables, options.sheet)
    x_field, x_column = _column(table, ("strain", "extension"), options.columns)
    y_field, y_column = _column(table, ("stress", "load"), options.columns)
    y_scales, x_scales = _scales(table, y_field, y_column, options), _scales(table, x_field, x_column, options)
    is_reading = [any(is_number(cell_at(row, column)) for column in (x_column, y_column)) for row in table.rows]
    rows = [
        row
        for row, reading in zip(table.rows, is_reading, strict=True)
        if reading and not re.match(r"(?i)total|sum|mean|max|#", str(row.cells[0]))
    ]
    table.require_whole_rows(rows, [0])
    strain, stress = table.numbers(rows, [x_column, y_column], options.decimal)
    if np.count_nonzero(~np.isnan(strain + stress)) < 8:
        raise InputError("the table has fewer than 8 readings of both stress and strain")
    strain, stress = (each if np.nanmax(each) >= -np.nanmin(each) else -each for each in (strain, stress))
    found, x_unit, y_unit = _best_fit(strain, stress, x_scales, y_scales)
    warnings = [*table.raw.notes, *found.remarks]
    if assumed := [
        f"{field} in {unit}"
        for field, unit, scales in ((y_field, y_unit, y_scales), (x_field, x_unit, x_scales))
        if len(scales) > 1
    ]:
        warnings.append(
            f"No unit is stated, so these were taken as giving the most plausible E: {' and '.join(assumed)}."
        )
    if not is_usual_modulus(found.E):
        warnings.append(
            f"E = {found.E / 1e3:.0f} GPa is implausible: steel has about 200 and aluminium 70. Check the "
            "units, the area "
            "and the gauge length; crosshead travel is not strain. The proof stress depends on E."
        )
    source = (
        f"{counted(len(rows), 'reading')}: {y_field} from {table.name(y_column)}, {x_field} from "
        f"{table.name(x_column)}."
    )
    return ReadCoupon(found, source, (*warnings, NOT_CHARACTERISTIC))
