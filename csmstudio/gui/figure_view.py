"""Shows a Figure: titled axes, a legend below the data, a hover read-out, zooming and copying."""

import math

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, Qt, QTimer
from PySide6.QtGui import QGuiApplication, QMouseEvent, QPainter, QResizeEvent
from PySide6.QtWidgets import QLabel, QSizePolicy, QWidget

from csmstudio.gui.figure_layer import FigureLayer, legend_html
from csmstudio.gui.theme import colour
from csmstudio.gui.widgets import action, column, label, row
from csmstudio.working.figures import Axis, Curve, Figure, Marks, fit_drawing, ticks
from csmstudio.working.markup import to_html, to_plain
from csmstudio.working.numbers import figures


class _Canvas(pg.PlotWidget):  # type: ignore[misc]
    def __init__(self, view: "FigureView") -> None:
        self._owner: FigureView | None = None
        super().__init__(enableMenu=False, background=None)
        self._owner = view
        self.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.setStyleSheet("background: transparent")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumSize(120, 80)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.setAcceptDrops(False)
        self.hideButtons()
        self.disableAutoRange()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._owner is not None:
            self._owner.fit()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self._owner is not None:
            self._owner.fit()

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        if self._owner is not None:
            self._owner.readout.hide()


class FigureView(QWidget):
    def __init__(self, beside_title: QWidget | None = None, is_compact: bool = False) -> None:
        """A compact view has no title or caption, and leaves its legend for the owner to place."""
        super().__init__()
        self.figure: Figure | None = None
        self._is_compact, self._is_stale = is_compact, False
        self._soon = QTimer(self, singleShot=True, interval=20)  # lets the numbers reach the screen first
        self._soon.timeout.connect(self._catch_up)
        self._canvas = _Canvas(self)
        self._plot = self._canvas.getPlotItem()
        self.layer = FigureLayer(self._plot.getViewBox())
        self._drawn: Figure | None = None
        self._axis_looks: dict[str, object] = {}
        self.title, self.legend = label(style="heading"), label(wraps=not is_compact)
        self.title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._caption, self._placeholder = label(style="quiet", wraps=True), label(style="quiet", wraps=True)
        self._placeholder.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._placeholder.hide()
        self.readout = QLabel(self._canvas)
        self.readout.setTextFormat(Qt.TextFormat.RichText)
        self.readout.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.readout.hide()
        body = column(self._canvas, self._placeholder)
        if is_compact:
            self.setLayout(body)
        else:
            head = row(self.title, stretch=0) if beside_title is None else row(self.title, beside_title, stretch=0)
            head.addStrut(22)
            self.setLayout(column(head, body, self.legend, self._caption, stretch=1, spacing=2))
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.addAction(action(self, "Copy picture", lambda: QGuiApplication.clipboard().setPixmap(self.grab())))
        self.addAction(action(self, "Copy data", lambda: QGuiApplication.clipboard().setText(self.as_table())))
        self.addAction(action(self, "Reset zoom", self.fit))
        self._plot.scene().sigMouseMoved.connect(self._hover)

    def show_figure(self, figure: Figure | None, otherwise: str = "") -> None:
        self.figure = figure
        self._placeholder.setText(otherwise)
        self.set_stale(False)

    def set_stale(self, is_stale: bool) -> None:
        self._is_stale = is_stale
        if not self._soon.isActive():
            self._soon.start()

    def _catch_up(self) -> None:
        self._canvas.setVisible(self.figure is not None)
        self._placeholder.setVisible(self.figure is None)
        self._plot.setOpacity(0.3 if self._is_stale else 1)
        self.legend.setEnabled(not self._is_stale)
        if self.figure is not self._drawn:
            self._draw(self.figure)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self._drawn is not None:
            self._draw(self._drawn)

    def _draw(self, figure: Figure | None) -> None:
        self._drawn = figure
        self.layer.show_figure(figure)
        self.title.setText(to_html(figure.title) if figure else "")
        self._caption.setText(to_html(figure.caption) if figure else "")
        self.legend.setText(legend_html(figure, "<br>" if self._is_compact else " &nbsp; ") if figure else "")
        if figure is None:
            return
        self._plot.setAspectLocked(figure.axes is None)
        for index, side in enumerate(("bottom", "left")):
            self._plot.showAxis(side, figure.axes is not None)
            if figure.axes is not None:
                self._dress(side, figure.axes[index])
        self.fit()

    def _dress(self, side: str, axis: Axis) -> None:
        scale = self._plot.getAxis(side)
        scale.setTicks([[(math.log10(tick), figures(tick)) for tick in ticks(axis)]] if axis.logarithmic else None)
        if self._axis_looks.get(side) != (look := (axis.title, colour("text").name())):
            self._axis_looks[side] = look
            scale.enableAutoSIPrefix(False)
            scale.setPen(colour("guide"))
            scale.setTextPen(colour("quiet"))
            scale.setLabel(to_html(axis.title), color=look[1])
            scale.setStyle(maxTickLevel=0, maxTextLevel=0, hideOverlappingLabels=False)
            scale.setGrid(45)
            scale.setTickDensity(1.5)

    def fit(self) -> None:
        if self._drawn is None:
            return
        if self._drawn.axes is None:
            metrics, size = self.fontMetrics(), np.array([self._canvas.width(), self._canvas.height()], dtype=float)

            def label_size(text: str) -> tuple[float, float]:
                return metrics.horizontalAdvance(to_plain(text)) + 6, metrics.height() + 4

            scale, middle = fit_drawing(self._drawn, (size[0] - 8, size[1] - 6), label_size)
            x_range, y_range = np.column_stack([middle - size / 2 / scale, middle + size / 2 / scale]).tolist()
        else:
            x, y = self._drawn.axes
            x_range = [math.log10(x.low), math.log10(x.high)] if x.logarithmic else [x.low, x.high]
            y_range = [y.low, y.high]
        self._plot.setRange(xRange=x_range, yRange=y_range, padding=0 if self._drawn.axes is None else 0.02)

    def as_table(self) -> str:
        """Each series as tab-separated rows, for a spreadsheet."""
        if self.figure is None:
            return ""
        lines = ["\t".join(["Series", *([to_plain(axis.title) for axis in self.figure.axes or ()] or ["y", "z"])])]
        for series in self.figure.elements:
            if isinstance(series, Curve | Marks) and (series.name or series.ink != "guide"):
                name = to_plain(series.name or self.figure.title).replace("\t", " ")
                name = f"'{name}" if name[:1] in "=+-@" else name  # a spreadsheet must not take it for a formula
                lines += [f"{name}\t{x:.6g}\t{y:.6g}" for x, y in series.points.tolist() if not math.isnan(x + y)]
        return "\n".join(lines)

    def _hover(self, position: QPointF) -> None:
        """Reads out the nearest data point, or else the pointer's own place."""
        box, figure = self._plot.getViewBox(), self._drawn
        if figure is None or figure.axes is None or not box.sceneBoundingRect().contains(position):
            self.readout.hide()
            return
        pixel = self.layer.mapFromScene(position)
        best, name, spot = 10.0, "", self.layer.from_pixels(pixel)
        for series in figure.elements:
            if isinstance(series, Curve | Marks) and np.isfinite(series.points).all(axis=1).any():
                offsets = self.layer.to_pixels(series.points) - [pixel.x(), pixel.y()]
                distances = np.hypot(*offsets.T) - 4 * isinstance(series, Marks)
                if np.nanmin(distances) < best:
                    best, name, spot = np.nanmin(distances), series.name, series.points[np.nanargmin(distances)]
        lines = [name] * bool(name) + [
            f"{axis.title}: {figures(value)}" for axis, value in zip(figure.axes, spot, strict=True)
        ]
        self.readout.setText("<br>".join(map(to_html, lines)))
        self.readout.setStyleSheet(f"background: {colour('window').name()}; padding: 2px")
        self.readout.adjustSize()
        is_high = position.y() < self._canvas.height() / 2
        bottom = int(box.sceneBoundingRect().bottom()) - self.readout.height() - 2
        self.readout.move(self._canvas.width() - self.readout.width() - 2, bottom if is_high else 2)
        self.readout.show()
