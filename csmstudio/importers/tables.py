"""The one reader of tables: text in any layout, xlsx workbooks and the clipboard."""

import io
import math
import re
import warnings
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from csmstudio.errors import InputError
from csmstudio.importers.decoding import decode
from csmstudio.importers.numerals import Cell
from csmstudio.importers.splitting import Row, split_lines
from csmstudio.project.storage import read_bytes

LARGEST_FILE = 100_000_000
_LARGEST_UNPACKED = 500_000_000
_MOST_ROWS, _MOST_COLUMNS = 600_000, 500
_TITLE = re.compile(r'\s*"?table\s*:\s*([^;\t"]*)', re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class RawTable:
    """A sheet of a workbook, or one of the titled tables in a text. Blank rows are left out."""

    title: str
    rows: list[Row]
    separator: str = ""  # "xlsx" for a workbook
    notes: tuple[str, ...] = ()

    def place(self, row: Row) -> str:
        return f"{'row' if self.separator == 'xlsx' else 'line'} {row.line}"


def read_tables(path: Path, encoding: str | None = None) -> list[RawTable]:
    content = read_bytes(path, LARGEST_FILE)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old or password-protected Excel file: save it as xlsx or CSV")
    return _sheets(content) if content.startswith(b"PK\x03\x04") else tables_in(*decode(content, encoding))


def pasted_tables(text: str) -> list[RawTable]:
    return tables_in(decode(text.encode(errors="replace"))[0])


def tables_in(text: str, notes: Sequence[str] = ()) -> list[RawTable]:
    """A line that starts with "Table:" begins another table, as in analysis programs' printouts."""
    if text.count("\n") > _MOST_ROWS:
        raise InputError(f"the table has more than {_MOST_ROWS:,} lines")
    lines = text.split("\n")
    titles = {index: found[1].strip(" ,") for index, line in enumerate(lines) if (found := _TITLE.match(line))}
    if len(titles) < 2:
        titles = {0: next(iter(titles.values()), "")}
    tables: dict[str, RawTable] = {}
    for start, end in pairwise([*titles, len(lines)]):
        rows, separator = split_lines(lines[start:end], start + 1)
        tables.setdefault(titles[start], RawTable(titles[start], [], separator, tuple(notes))).rows.extend(rows)
    return _not_empty(list(tables.values()))


def _not_empty(tables: list[RawTable]) -> list[RawTable]:
    if not any(table.rows for table in tables):
        raise InputError("the table is empty")
    if any(len(row.cells) > _MOST_COLUMNS and any(row.cells[_MOST_COLUMNS:]) for table in tables for row in table.rows):
        raise InputError(f"the table has more than {_MOST_COLUMNS} columns")
    return [table for table in tables if table.rows]


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
        return float(value)
    return "" if value is None else str(value).strip()


def _workbook(content: bytes, with_values: bool) -> dict[str, list[Row]]:
    import openpyxl

    book, sheets, count = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=with_values), {}, 0
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs state them wrongly
        rows = []
        for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
            if any(value is not None for value in values):
                rows.append(Row(line, [_cell(value) for value in values[: _MOST_COLUMNS + 1]]))
            if count + len(rows) > _MOST_ROWS:
                raise InputError(f"the workbook has more than {_MOST_ROWS:,} rows")
        sheets[sheet.title], count = rows, count + len(rows)
    book.close()
    return sheets


def _is_formula(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.startswith(("=", "<openpyxl"))


def _sheets(content: bytes) -> list[RawTable]:
    try:
        if sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(content)).infolist()) > _LARGEST_UNPACKED:
            raise InputError(f"the workbook unpacks to more than {_LARGEST_UNPACKED // 1_000_000} MB")
        with warnings.catch_warnings(action="ignore"):
            sheets = _workbook(content, with_values=False)
            if any(_is_formula(cell) for rows in sheets.values() for row in rows for cell in row.cells):
                _put_in_values(sheets, _workbook(content, with_values=True))
    except InputError:
        raise
    except Exception:  # openpyxl raises many kinds on a damaged file
        raise InputError("the workbook is damaged, or is not an xlsx file") from None
    kept = {title: [row for row in rows if any(cell != "" for cell in row.cells)] for title, rows in sheets.items()}
    return _not_empty([RawTable(title, rows, "xlsx") for title, rows in kept.items()])


def _put_in_values(sheets: dict[str, list[Row]], calculated: dict[str, list[Row]]) -> None:
    """A formula that was never calculated stays as text, so that it cannot pass for an empty cell."""
    for title, rows in sheets.items():
        values = dict(calculated[title])
        for row in rows:
            for column, value in enumerate(values.get(row.line, ())):
                if value != "":
                    row.cells[column] = value
