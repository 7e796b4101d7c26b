"""The section editor: dimensions beside a drawing that follows them."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSizePolicy

from csmstudio.gui.document import Document
from csmstudio.gui.figure_view import FigureView
from csmstudio.gui.form import Form
from csmstudio.gui.sharing import Sharing
from csmstudio.gui.theme import tinted
from csmstudio.gui.widgets import Card, column, combo, holder, label, row
from csmstudio.project import edits
from csmstudio.project.document import Project
from csmstudio.sections.defaults import PARAMETRIC, starting_shape
from csmstudio.sections.geometry import PROPERTIES, geometry_of
from csmstudio.sections.shapes import FABRICATIONS, AnyShape
from csmstudio.sections.sketch import sketch
from csmstudio.working.markup import to_html
from csmstudio.working.numbers import figures

# Section tables give these in centimetres, which also keeps them short.
_TABLE_UNITS = {"mm^{2}": (1e2, "cm^{2}"), "mm^{3}": (1e3, "cm^{3}"), "mm^{4}": (1e4, "cm^{4}")}
_SHOWN = (("A", "Iy", "Wel_y", "Wpl_y"), ("It", "Iz", "Wel_z", "Wpl_z"))


def _properties_html(properties: dict[str, float]) -> str:
    def cell(key: str) -> str:
        if key not in properties:
            return "<td></td>"
        symbol, unit, _ = PROPERTIES[key]
        divisor, shown = _TABLE_UNITS[unit]
        value = to_html(f"{figures(properties[key] / divisor)} {shown}")
        return f'<td style="white-space:pre">{tinted(to_html(symbol), "quiet")} {value}</td>'

    rows = "".join(f"<tr>{''.join(map(cell, line))}</tr>" for line in _SHOWN)
    return f'<table width="100%" cellspacing="1" style="margin-top:2px">{rows}</table>'


class SectionPanel(Card):
    """`name` gives the project's name for the section to edit, or None while there is none."""

    def __init__(self, document: Document, name: Callable[[], str | None]) -> None:
        super().__init__()
        self._document, self._name = document, name
        self.sharing = Sharing(document, "section", name)
        self.shapes = combo("Shape", 11)
        for kind in PARAMETRIC:
            self.shapes.addItem(kind.title)
        self.shapes.activated.connect(self._choose_shape)
        self.view = FigureView(is_compact=True)
        self.properties, self.message = label(), label(style="problem", wraps=True)
        self.properties.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.properties.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._forms: dict[type[AnyShape], Form] = {}
        self._form_place = column()
        side = holder(column(self._form_place, None))
        side.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 22)
        self.head = row(self.sharing, self.shapes, None)
        body = row(side, self.view, stretch=1)
        self.fill(column(self.head, self.sharing.notice, body, self.message, self.properties, stretch=2, spacing=3))
        for kind in PARAMETRIC:
            self._add_form(kind)
        document.changed.connect(self.refresh)
        document.problems_changed.connect(self._grey_out)

    @property
    def shape(self) -> AnyShape | None:
        return self._document.project.sections.get(self._name() or "")

    @property
    def form(self) -> Form:
        assert self.shape is not None
        return self._forms[type(self.shape)]

    def _add_form(self, kind: type[AnyShape]) -> None:
        self._forms[kind] = Form(
            self._document,
            kind,
            (*kind.dimensions, "fabrication"),
            lambda: self.shape if type(self.shape) is kind else None,
            self._with_fields,
            {"fabrication": dict([(None, "Not stated"), *FABRICATIONS.items()])},
            message=self.message,
        )
        self._form_place.addWidget(self._forms[kind])
        self._forms[kind].hide()

    def _with_fields(self, changes: dict[str, Any]) -> Project:
        shape = self.shape
        assert shape is not None
        if any(field in shape.dimensions and value != getattr(shape, field) for field, value in changes.items()):
            changes = changes | {"designation": None, "catalogue": None}
        return edits.with_section(self._document.project, self._name() or "", shape.changed(**changes))

    def use(self, shape: AnyShape) -> None:
        self._document.attempt(
            "change of section", lambda project: edits.with_section(project, self._name() or "", shape)
        )
        self.refresh()

    def _choose_shape(self, index: int) -> None:
        if type(self.shape) is not PARAMETRIC[index]:
            self.use(starting_shape(PARAMETRIC[index]))

    def _grey_out(self) -> None:
        is_stale = any(form in self._document.problems for form in self._forms.values())
        self.view.set_stale(is_stale)
        self.properties.setVisible(not is_stale)

    def refresh(self) -> None:
        shape = self.shape
        if shape is None:
            return
        self.shapes.setCurrentIndex(self.shapes.findText(shape.title))
        for kind, form in sorted(self._forms.items(), key=lambda item: item[0] is type(shape)):
            form.setVisible(kind is type(shape))  # hiding first keeps the window from growing
        geometry = geometry_of(shape)
        self.view.show_figure(sketch(geometry))
        self.properties.setText(_properties_html(geometry.properties))
        self._grey_out()
