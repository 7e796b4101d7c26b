"""Keeps results up to date on a worker thread. Replies to anything but the latest request are dropped."""

import threading
import time
from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from csmstudio.checks.inputs import Library
from csmstudio.checks.kinds import AnyCheck, stages
from csmstudio.checks.staging import View
from csmstudio.gui.document import Document
from csmstudio.working.result import Result


class _Job(NamedTuple):
    check: AnyCheck
    library: Library  # only what the check uses, so that other edits leave the job equal
    view: View


def _job(check: AnyCheck, library: Library, view: View) -> _Job:
    uses = list(check.uses())
    sections = {use.section: library.sections[use.section] for use in uses}
    return _Job(check, Library(sections, {use.material: library.materials[use.material] for use in uses}), view)


class Calculator(QObject):
    updated = Signal()
    _replied = Signal(int, object, object)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._figures: tuple[str, ...] = ()
        self._known: dict[str, tuple[_Job, Result]] = {}
        self._finished: _Job | None = None  # the latest job to have drawn all its figures
        self._number = 0
        self._queue: list[_Job] = []
        self._wake = threading.Condition()
        self._is_open = True
        self._replied.connect(self._receive)
        document.changed.connect(self.refresh)
        document.focus_changed.connect(self.refresh)
        self._thread = threading.Thread(target=self._work, name="calculator", daemon=True)
        self._thread.start()

    def result(self, check: AnyCheck | None) -> Result | None:
        """None until the check, as it now stands, has been calculated."""
        if check is None or check.name not in self._known:
            return None
        job, result = self._known[check.name]
        return result if job[:2] == _job(check, self._document.project.library, job.view)[:2] else None

    @property
    def is_drawing(self) -> bool:
        return self._current_job() != self._finished

    @property
    def is_idle(self) -> bool:
        return not self.is_drawing and all(map(self.result, self._document.project.checks))

    def want(self, figures: Sequence[str]) -> None:
        if tuple(figures) != self._figures:
            self._figures = tuple(figures)
            self.refresh()

    def _current_job(self) -> _Job | None:
        document, check = self._document, self._document.check
        return None if check is None else _job(check, document.project.library, View(document.focus, self._figures))

    def refresh(self) -> None:
        project, current = self._document.project, self._current_job()
        names = {check.name for check in project.checks}
        self._known = {name: known for name, known in self._known.items() if name in names}
        if current is None or self.result(current.check) is None or self._known[current.check.name][0] != current:
            self._finished = None
        others = [check for check in project.checks if check is not self._document.check and self.result(check) is None]
        with self._wake:
            self._number += 1
            self._queue = [current] if current is not None and self.is_drawing else []
            self._queue += [_job(check, project.library, View(figures=())) for check in others]
            self._wake.notify()
        self.updated.emit()

    def close(self) -> None:
        with self._wake:
            self._is_open, self._number = False, self._number + 1
            self._wake.notify()
        self._thread.join()

    def _work(self) -> None:
        while True:
            with self._wake:
                self._wake.wait_for(lambda: self._queue or not self._is_open)
                if not self._is_open:
                    return
                number, job = self._number, self._queue.pop(0)
            try:
                for result in stages(*job):
                    if number != self._number:
                        break
                    self._replied.emit(number, job, result)
                    if job.view.figures and not result.figures.keys() >= set(job.view.figures):
                        time.sleep(0.02)  # leaves the interpreter to the window while it shows the numbers
                else:
                    self._replied.emit(number, job, None)
            except Exception as fault:
                self._replied.emit(number, job, fault)

    def _receive(self, number: int, job: _Job, reply: Result | Exception | None) -> None:
        if number != self._number:
            return
        job = _Job(*job)
        if isinstance(reply, Exception):
            note = "CSM Studio has a fault, so there is no result."
            self._known[job.check.name] = job, Result(job.check.name, job.check.kind, "error", warnings=(note,))
        elif reply is not None:
            self._known[job.check.name] = job, reply
        if not isinstance(reply, Result) and job == self._current_job():
            self._finished = job
        self.updated.emit()
        if isinstance(reply, Exception):
            raise reply
