"""The frame in hand, and what is picked in it, shared by the canvas, the tables and the panels."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QObject, Signal

from csmstudio.checks.frame.inputs import FrameCheck
from csmstudio.frames.inputs import LoadCase, Member, checked_cases
from csmstudio.gui.document import Document
from csmstudio.project import edits
from csmstudio.project.document import Project


class FrameState(QObject):
    picked = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.document = document
        self._node, self._case = "", ""
        self._members: list[str] = []

    @property
    def check(self) -> FrameCheck | None:
        return self.document.check if isinstance(self.document.check, FrameCheck) else None

    @property
    def frame(self) -> FrameCheck:
        assert self.check is not None
        return self.check

    @property
    def node(self) -> str | None:
        return self._node if self.check and self._node in self.check.nodes else None

    @property
    def members(self) -> list[str]:
        return [name for name in self._members if self.check and name in self.check.members]

    @property
    def member_name(self) -> str:
        """The member whose section is on show."""
        return next(iter(self.members or self.frame.members))

    @property
    def member(self) -> Member | None:
        return None if self.check is None else self.check.members[self.member_name]

    @property
    def case(self) -> LoadCase | None:
        cases = self.check.loads if self.check else ()
        return next((case for case in cases if case.name == self._case), next(iter(checked_cases(cases)), None))

    def pick(self, node: str = "", members: Sequence[str] = ()) -> None:
        self._node, self._members = node, list(members)
        self.picked.emit()

    def show_case(self, name: str) -> None:
        self._case, checked = name, [case.name for case in checked_cases(self.frame.loads)]
        self.document.focus_on(checked.index(name) if name in checked else None)
        self.picked.emit()

    def project_with(self, frame: FrameCheck) -> Project:
        project = self.document.project
        return edits.following_gamma(project, edits.with_check(project, self.document.current, frame))

    def attempt(self, text: str, change: Callable[[FrameCheck], FrameCheck]) -> bool:
        return self.document.attempt(text, lambda _: self.project_with(change(self.frame)))
