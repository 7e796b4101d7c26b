"""Reads a table of member forces as loads."""

import functools
import itertools
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from fnmatch import fnmatchcase
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from csmstudio.checks.section.inputs import COMPONENTS, MOST_LOADS, Load
from csmstudio.errors import Ambiguous, InputError
from csmstudio.importers import units
from csmstudio.importers.headings import HeadedTable, cell_at, chosen_table, positive_sense
from csmstudio.importers.layouts import FIELDS, ForceTable, is_known
from csmstudio.importers.numerals import Mark, is_number, text_of
from csmstudio.importers.splitting import Row
from csmstudio.importers.tables import RawTable
from csmstudio.inputs import nearest
from csmstudio.working.numbers import counted, scale_of

_MODAL = re.compile(r"^(lin)?(modal|mode|buckling|eigen)(?! ?hist)", re.IGNORECASE)
_ENVELOPE = re.compile(r"\b(max|min|env\w*|cqc|srss)\b|resp\w* ?spec|>>|<<|\b(ULS|SLS|ACC)[+-](?!\w)", re.IGNORECASE)
_SUMMARY = re.compile(r"(grand |sub ?)?(totals?|sum|summe|mean|average):?", re.IGNORECASE)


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


class _Label(NamedTuple):
    case: str
    members: tuple[str, ...]  # the first is shown, and a filter matches any
    name: str
    kind: str  # the program's words for the type of result


def chosen_forces(tables: list[RawTable], sheet: str | None) -> ForceTable:
    found = [ForceTable(table) for table in HeadedTable.all_of(tables, is_known)]
    fitting = [each.table for each in found if each.automatic().keys() & set(COMPONENTS) and not each.objection]
    return ForceTable(chosen_table([each.table for each in found], fitting, sheet, "member forces"))


def _columns(found: ForceTable, given: Mapping[str, str], warnings: list[str]) -> dict[str, int]:
    table, spellings = found.table, {field.casefold(): field for field in FIELDS}
    for field in given:
        if field not in FIELDS:
            raise InputError(f'a column cannot be "{field[:30]}"{nearest(field, spellings.values())}')
    chosen = {field: table.column_called(name.removeprefix("-")) for field, name in given.items() if name}
    columns = {key: each for key, each in found.automatic().items() if key not in given and each not in chosen.values()}
    columns |= chosen
    forces = [columns[field] for field in COMPONENTS if field in columns]
    if len(set(forces)) < len(forces):
        raise InputError("one column is given for two forces")
    unused = [
        column for column in range(len(table.headings)) if column not in columns.values() and table.is_numeric(column)
    ]
    doubtful = [column for column in unused if found.may_be_a_force(column, not columns.keys() >= {"N", "My", "Mz"})]
    if not forces or (doubtful and not given):
        listed = ", ".join(map(table.name, (doubtful or unused)[:8]))
        reason = (
            f"it is not clear which of N, My, Mz, Vy, Vz and T is in {listed}" if listed else "no column holds forces"
        )
        raise Ambiguous(reason, "column", "FIELD=HEADING, such as My=M3")
    missing = [field for field in COMPONENTS if field not in columns and field not in given]
    if missing and found.layout.program:
        raise Ambiguous(
            f"this {found.layout.program} table has no column for {missing[0]}",
            "column",
            f"{missing[0]}=HEADING, or {missing[0]}= for none",
        )
    if "My" in columns and "My" not in given and re.search("(?i)hog", table.headings[columns["My"]].remark):
        raise Ambiguous(
            f"{table.name(columns['My'])} speaks of hogging, and here a positive My is sagging",
            "column",
            "My=-HEADING to reverse it, or My=HEADING",
        )
    if listed := ", ".join(map(table.name, doubtful if found.layout.program else unused)):
        warnings.append(f"These columns were not used: {listed}.")
    return columns


def _factors(found: ForceTable, columns: Mapping[str, int], given: str | None, warnings: list[str]) -> list[float]:
    """From each column's unit to the project file's."""
    table, (force, _, length) = found.table, (given or "kN,m").partition(",")
    if units.factor(force, "force") is None or units.factor(length, "length") is None:
        raise InputError(f'the units must be a force and a length, such as kN,m or kip,ft, not "{given}"')
    fallback = {"kN": force, "kNm": f"{force} {length}", "mm": length}
    kinds: dict[str, units.Kind] = {"kN": "force", "kNm": "moment", "mm": "length"}
    factors, bare = [], []
    for field, column in columns.items():
        heading, own = table.headings[column], Load.about(field).unit
        factor = units.factor(heading.unit or fallback[own], kinds[own])
        if factor is None:
            raise InputError(
                f"{table.name(column)} is taken for {field}, but {heading.unit} is not a unit of {kinds[own]}"
            )
        if not (heading.unit or given or re.search("(?i)^$|hog|sag|major|minor", heading.remark)):
            raise Ambiguous(
                f'{table.name(column)}: "{heading.remark[:30]}" is not a known unit',
                "units",
                "FORCE,LENGTH, such as kN,m",
            )
        if re.search(r"(?i)[x×*] ?10|10\^|000|thousand", heading.remark):
            raise InputError(f"{table.name(column)} has a multiplier: put its values in a plain unit")
        factors.append(factor / scale_of(own))
        bare += [] if heading.unit else [field]
    if bare and not given:
        words = [word for word in re.findall(r"[A-Za-z]+", table.above) if len(word) > 1 or word == "N"]
        stated = {units.factor(word, "force") for word in words} | {units.factor(word, "moment") for word in words}
        others = (
            stated - {None, 1e3, 1e6}
            or {"unit", "units"} & set(found.keys)
            or re.search(r"(?i)\b(Nm|MN|kN\W*[cm]m)\b", table.above)
        )
        is_foreign = any(factor != 1 for field, factor in zip(columns, factors, strict=True) if field in COMPONENTS)
        if found.layout.program or others or is_foreign:
            raise Ambiguous(f"no unit is stated for {', '.join(bare)}", "units", "FORCE,LENGTH, such as kN,m")
        warnings.append(
            f"No unit is stated for {', '.join(bare)}, so kN, kNm and m are assumed. If that is wrong, set the units."
        )
    return factors


def _positive_sense(found: ForceTable, column: int, given: str | None, warnings: list[str]) -> str:
    stated, usual = found.table.headings[column].positive, found.layout.positive
    titled = re.search(r"(?i)(compression|tension)\W{0,2}(is )?(positive|negative|\+)", found.table.above)
    if given and titled and positive_sense(titled[0]) != given:
        raise InputError(f'the title "{titled[0]}" contradicts a positive N being {given}')
    if given and stated and given != stated:
        raise InputError(f"the heading {found.table.name(column)} contradicts a positive N being {given}")
    sense = stated or given or usual
    if not sense:
        reason = "the table does not say whether a positive N is compression or tension"
        raise Ambiguous(reason, "axial", "compression|tension")
    if usual and sense != usual:
        warnings.append(f"A positive N is taken as {sense}, although in {found.layout.program} it is {usual}.")
    return sense


def _clean(text: str) -> str:
    return " ".join(re.sub(r"[\0-\x1f]", " ", text).split())[:180]


def _labels(found: ForceTable, rows: list[Row], columns: Mapping[str, int]) -> Iterator[_Label]:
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
        yield _Label(case, (_clean(f"{member} {story}"), member, unique), name, f"{kind}\n{step}")


def _filter(patterns: Sequence[str], names: list[tuple[str, ...]], noun: str) -> NDArray[np.bool_]:
    known, wanted = dict.fromkeys(name for each in names for name in each if name), set()
    for pattern in patterns:
        matches = {name for name in known if fnmatchcase(name.casefold(), pattern.casefold().replace("[", "[[]"))}
        if not matches:
            raise InputError(f'the table has no {noun} "{pattern[:50]}"{nearest(pattern, list(known)[:2000])}')
        wanted |= matches
    return np.array([not patterns or not wanted.isdisjoint(each) for each in names], dtype=bool)


def _rows_of_forces(found: ForceTable, forces: list[int], warnings: list[str]) -> tuple[list[Row], bool]:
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


def _selected(labels: list[_Label], options: ForceOptions, is_marked: bool, warnings: list[str]) -> NDArray[np.bool_]:
    kept = _filter(options.members, [label.members for label in labels], "member")
    kept &= _filter(options.cases, [(label.case, label.name) for label in labels], "load case")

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


def read_loads(tables: list[RawTable], options: ForceOptions) -> ReadLoads:
    found = chosen_forces(tables, options.sheet)
    table, warnings = found.table, list(found.table.raw.notes)
    if found.objection:
        raise InputError(found.objection)
    columns = _columns(found, options.columns, warnings)
    if table.unread:
        warnings.append(f"Above the headings, {counted(table.unread, 'row')} with numbers could not be read.")
    numeric = {field: columns[field] for field in (*COMPONENTS, "station") if field in columns}
    rows, is_marked = _rows_of_forces(found, [columns[field] for field in numeric if field in COMPONENTS], warnings)
    if len(rows) > MOST_LOADS:
        raise InputError(f"the table has {len(rows):,} rows; the limit is {MOST_LOADS:,}")
    table.require_whole_rows(rows, numeric.values())
    factors = _factors(found, numeric, options.units, warnings)
    values = dict(
        zip(numeric, table.numbers(rows, list(numeric.values()), options.decimal) * np.c_[factors], strict=True)
    )
    labels = list(_labels(found, rows, columns))
    kept = np.flatnonzero(_selected(labels, options, is_marked, warnings))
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
        sense = _positive_sense(found, columns["N"], options.axial, warnings)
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
