"""Reads a table of member forces as loads."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from csmstudio.checks.section.inputs import COMPONENTS, MOST_LOADS, Load
from csmstudio.errors import InputError
from csmstudio.importers.force_columns import axial_sense, columns_of, unit_factors
from csmstudio.importers.force_rows import labels_of, rows_of_forces, selected
from csmstudio.importers.headings import HeadedTable, chosen_table
from csmstudio.importers.layouts import ForceTable, is_known
from csmstudio.importers.numerals import Mark
from csmstudio.importers.tables import RawTable
from csmstudio.working.numbers import counted


class ForceOptions(NamedTuple):
    sheet: str | None = None
    axial: str | None = None  # the sense of a positive N
    units: str | None = None  # "kN,m": for the columns that state none
    decimal: Mark | None = None
    columns: Mapping[str, str] = {}  # by field: a heading or number, with "-" to reverse its sign; or "" for none
    members: Sequence[str] = ()  # the filters take * and ?
    cases: Sequence[str] = ()


class ReadLoads(NamedTuple):
    loads: tuple[Load, ...]
    source: str  # how the table was understood
    warnings: tuple[str, ...]

    def as_json(self) -> dict[str, Any]:
        rows = [load.model_dump(exclude_none=True, exclude={"service"}) for load in self.loads]
        return {"loads": rows, "notes": [self.source, *self.warnings]}


def chosen_forces(tables: list[HeadedTable], sheet: str | None) -> ForceTable:
    found = [ForceTable(table) for table in tables]
    fitting = [each.table for each in found if each.automatic().keys() & set(COMPONENTS) and not each.objection]
    return ForceTable(chosen_table(tables, fitting, sheet, "member forces"))


def read_loads(tables: list[RawTable], options: ForceOptions) -> ReadLoads:
    found = chosen_forces(HeadedTable.all_of(tables, is_known), options.sheet)
    table, warnings = found.table, list(found.table.raw.notes)
    if found.objection:
        raise InputError(found.objection)
    columns = columns_of(found, options.columns, warnings)
    if table.unread:
        warnings.append(f"Above the headings, {counted(table.unread, 'row')} with numbers could not be read.")
    numeric = {field: columns[field] for field in (*COMPONENTS, "station") if field in columns}
    rows, is_marked = rows_of_forces(found, [columns[field] for field in numeric if field in COMPONENTS], warnings)
    if len(rows) > MOST_LOADS:
        raise InputError(f"the table has {len(rows):,} rows; the limit is {MOST_LOADS:,}")
    table.require_whole_rows(rows, numeric.values())
    factors = unit_factors(found, numeric, options.units, warnings)
    values = dict(
        zip(numeric, table.numbers(rows, list(numeric.values()), options.decimal) * np.c_[factors], strict=True)
    )
    labels = list(labels_of(found, rows, columns))
    kept = np.flatnonzero(selected(labels, options.members, options.cases, is_marked, warnings))
    if not kept.size:
        raise InputError(
            "the table has no rows of forces" + " that pass the filters" * bool(options.members or options.cases)
        )
    stations = values.pop("station", np.full(len(rows), np.nan)).round(6).tolist()
    if (blanks := np.argwhere(np.isnan(list(values.values())).T[kept])).size:
        first = f"{table.raw.place(rows[kept[blanks[0, 0]]])}, {table.name(columns[list(values)[blanks[0, 1]]])}"
        warnings.append(f"An empty cell is taken as 0: {counted(len(blanks), 'cell')}, from {first}.")
    signs = {field: -1 if options.columns.get(field, "").startswith("-") else 1 for field in values}
    understood = [f"{field} from {'minus ' * (signs[field] < 0)}{table.name(columns[field])}" for field in values]
    if np.nan_to_num(values.get("N", 0)).any():
        sense = axial_sense(found, columns["N"], options.axial, warnings)
        signs["N"] *= 1 if sense == "compression" else -1
        understood[0] += f", positive in {sense}"
    forces = np.array([signs[field] * np.nan_to_num(column) for field, column in values.items()]).T
    loads = []
    for index, numbers in zip(kept.tolist(), (forces[kept].round(9) + 0.0).tolist(), strict=True):
        label, station = labels[index], None if math.isnan(stations[index]) else stations[index]
        try:
            loads.append(
                Load(
                    name=label.name,
                    member=label.members[0] or None,
                    station=station,
                    **dict(zip(values, numbers, strict=True)),
                )
            )
        except InputError as error:
            raise InputError(f"{table.raw.place(rows[index])}, {error}") from None
    count = counted(len(loads), "row") + f" of {len(rows):,}" * (len(loads) < len(rows))
    layout = f" in the {found.layout.program} layout" * bool(found.layout.program)
    return ReadLoads(tuple(loads), f"{count}{layout}: {'; '.join(understood)}.", tuple(warnings))
