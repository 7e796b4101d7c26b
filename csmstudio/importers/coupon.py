"""Reads a tensile test: stress and strain, or load and extension."""

import itertools
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from csmstudio.errors import Ambiguous, InputError
from csmstudio.importers import units
from csmstudio.importers.headings import HeadedTable, Heading, cell_at, chosen_table, require_fields
from csmstudio.importers.numerals import Mark, is_number
from csmstudio.importers.tables import RawTable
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
_TRUE, _TRAVEL = r"(?i)true|plastic|wahr|vrai|cauchy|\blog", r"(?i)displacement|crosshead|stroke|traverse"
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


def _has_usual_modulus(found: Fit) -> bool:
    return _STEEL[0] <= found.E <= _STEEL[1] or (_ALUMINIUM[0] <= found.E <= _ALUMINIUM[1] and found.fu < 600)


def is_known(key: str) -> bool:
    return any(re.search(words, key) for each in _WORDS.values() for words in each)


def _field(heading: Heading) -> tuple[str, int] | None:
    """What a column holds, and its rank among such columns. Its unit overrules its name."""
    if re.search(_TRUE, heading.text):
        return None
    kind, is_travel = units.kind_of(heading.unit), bool(re.search(_TRAVEL, heading.text))
    for field, patterns in _WORDS.items():
        for rank, words in enumerate(patterns):
            if re.search(words, heading.key):
                is_force = field in ("stress", "load")
                by_unit = (
                    {"stress": "stress", "force": "load"} if is_force else {"strain": "strain", "length": "extension"}
                )
                own = by_unit.get(kind or "", field)
                return own, 9 if is_travel else rank + 3 * (own != field)
    return None


def _candidates(table: HeadedTable, field: str) -> list[int]:
    fields = [_field(heading) for heading in table.headings]
    best = min((each for each in fields if each and each[0] == field), default=None)
    if best == ("strain", 9) and any(each and each[0] == "extension" and each[1] == 0 for each in fields):
        return []  # an extensometer is better than the crosshead
    return [column for column, each in enumerate(fields) if best and each == best]


def automatic_columns(table: HeadedTable) -> dict[str, int]:
    return {field: found[0] for field in FIELDS if len(found := _candidates(table, field)) == 1}


def holds_a_coupon(tables: list[RawTable]) -> bool:
    return any(_candidates(HeadedTable.of(raw, is_known), field) for raw in tables for field in ("strain", "extension"))


def coupon_table(tables: list[HeadedTable], sheet: str | None) -> HeadedTable:
    fitting = [
        table
        for table in tables
        if sum(bool(_candidates(table, field)) for field in FIELDS) > 1 and len(table.rows) >= 8
    ]
    return chosen_table(tables, fitting, sheet, "a coupon curve")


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
    if not heading.unit and "/" in heading.remark:
        raise InputError(f'{table.name(column)}: "{heading.remark[:30]}" is not a known unit')
    factors = {unit: units.factor(unit, kind) for unit in ((heading.unit,) if heading.unit else guesses)}
    if None in factors.values():
        raise InputError(f"{table.name(column)} is taken for {field}, but {heading.unit} is not a unit of {kind}")
    return {unit: (factor or 1) / divisor for unit, factor in factors.items()}


def _best_fit(
    strain: Array, stress: Array, x_scales: dict[str, float], y_scales: dict[str, float]
) -> tuple[Fit, str, str]:
    """In the first units that give about the modulus of steel or aluminium, or else in the commonest."""
    fits, failure = [], InputError("in no unit does the table give the strengths and strains of a metal")
    for (y_unit, y), (x_unit, x) in itertools.product(y_scales.items(), x_scales.items()):
        if 30 <= y * np.nanquantile(stress, 0.98) <= 3000 and 0.002 < x * np.nanquantile(strain, 0.98) < 3:
            try:
                fits.append((fit(x * strain, y * stress), x_unit, y_unit))
            except InputError as error:
                failure = error
    if not fits:
        raise failure

    def is_odd(found: Fit) -> bool:
        return not (130e3 < found.E < 300e3 or (45e3 < found.E < 100e3 and found.fu < 600))

    return min(fits, key=lambda each: is_odd(each[0]))


def read_coupon(tables: list[RawTable], options: CouponOptions) -> ReadCoupon:
    require_fields(options.columns, FIELDS)
    table = coupon_table(HeadedTable.all_of(tables, is_known), options.sheet)
    x_field, x_column = _column(table, ("strain", "extension"), options.columns)
    y_field, y_column = _column(table, ("stress", "load"), options.columns)
    y_scales, x_scales = _scales(table, y_field, y_column, options), _scales(table, x_field, x_column, options)
    if (
        re.search(r"(?i)true (stress|strain)", table.above)
        and not options.columns
        and "eng" not in table.headings[y_column].key
    ):
        raise Ambiguous(
            "the title speaks of true stress, and engineering values are needed", "column", f"{y_field}=HEADING"
        )
    is_labelled = not table.is_numeric(0)  # otherwise a row that starts with words is a remark or a summary
    rows = [
        row
        for row in table.rows
        if any(is_number(cell_at(row, column)) for column in (x_column, y_column))
        and (
            is_labelled
            or row.cells[0] == ""
            or is_number(row.cells[0])
            or re.match(r"(?i)#[A-Z/]+|n/?a|inf", str(row.cells[0]))
        )
    ]
    table.require_whole_rows(rows, [0])
    strain, stress = table.numbers(rows, [x_column, y_column], options.decimal)
    if np.count_nonzero(~np.isnan(strain + stress)) < 8:
        raise InputError("the table has fewer than 8 readings of both stress and strain")
    stress = stress if np.nanmedian(stress) >= 0 else -stress
    strain = strain if np.nanmedian(strain[strain != 0] if np.nansum(np.abs(strain)) else 0.0) >= 0 else -strain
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
    if re.search(_TRAVEL, table.headings[x_column].text):
        warnings.append(
            "The strain is from the machine's travel, which includes its own stretch: E, fy and n are unreliable."
        )
    if not _has_usual_modulus(found):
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
