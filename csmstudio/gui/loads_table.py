"""The load table, with each load's verdict beside it."""

from collections.abc import Callable, Sequence
from typing import Any

from csmstudio.gui.document import Document
from csmstudio.gui.table_model import Computed, TableSpec
from csmstudio.gui.table_view import RowsTable
from csmstudio.gui.theme import STATUS_INKS
from csmstudio.inputs import Input
from csmstudio.project import edits
from csmstudio.working.markup import to_plain
from csmstudio.working.numbers import utilisation_text
from csmstudio.working.result import MARKS, VERDICTS, LoadResult, Result


class LoadsTable(RowsTable):
    def __init__(
        self, document: Document, model: type[Input], fields: tuple[str, ...], read: Callable[[], Sequence[Any] | None]
    ) -> None:
        self._results: Sequence[LoadResult] = ()
        computed = (
            Computed(
                "Utilisation", lambda row: self._cell(row, lambda load: utilisation_text(load.utilisation)), self._rank
            ),
            Computed(
                "Verdict",
                lambda row: self._cell(row, lambda load: f"{MARKS[load.status]} {VERDICTS[load.status]}"),
                self._rank,
                is_number=False,
            ),
            Computed(
                "Eurocode",
                lambda row: (
                    self._cell(row, lambda load: utilisation_text(load.number("utilisation_code")))[0],
                    "quiet",
                ),
            ),
            Computed(
                "Governed by",
                lambda row: (self._cell(row, lambda load: to_plain(load.remark))[0], "quiet"),
                is_number=False,
            ),
        )
        spec = TableSpec(
            "load",
            model,
            fields,
            read,
            lambda loads: edits.with_fields(document.project, document.current, loads=loads),
            lambda loads: {"name": f"ULS{len(loads) + 1}"},
            computed,
            headings={"N": "N (kN, compression +)"},
        )
        super().__init__(document, spec)
        self.setColumnWidth(len(fields) + 1, self.fontMetrics().horizontalAdvance("⚠ OUT OF SCOPE") + 14)
        self.selectionModel().currentRowChanged.connect(self._focus)
        document.changed.connect(self._follow_focus)

    def _cell(self, row: int, text: Callable[[LoadResult], str]) -> tuple[str, str]:
        return (
            (text(self._results[row]), STATUS_INKS[self._results[row].status])
            if row < len(self._results)
            else ("", "quiet")
        )

    def _rank(self, row: int) -> float:
        utilisation = self._results[row].utilisation if row < len(self._results) else 0.0
        return float("inf") if utilisation is None else utilisation

    def _focus(self) -> None:
        row = self.currentIndex().row()
        if self.isVisible():
            self.rows.document.focus_on(self.rows.source_row(row) if 0 <= row < len(self.rows.rows) else None)

    def _follow_focus(self) -> None:
        if (
            self.rows.document.focus is None
            and 0 <= self.currentIndex().row() < len(self.rows.rows)
            and not self.hasFocus()
        ):
            self.selectionModel().clear()

    def show_result(self, result: Result | None) -> None:
        loads = result.loads if result is not None else ()
        if loads is not self._results:
            self._results = loads
            self.viewport().update()
