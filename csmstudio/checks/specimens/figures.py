"""Tests on the base curve, and against their predictions."""

from dataclasses import replace

import numpy as np

from csmstudio.checks.section.figures import base_curve_axes, base_curves
from csmstudio.checks.specimens.series import Series
from csmstudio.working.figures import Axis, Curve, Element, Figure, Ink, Marker, Marks, axis_over, points
from csmstudio.working.markup import escape
from csmstudio.working.terms import Array

_MARKS: dict[str, tuple[Ink, Marker]] = {"Stub columns": ("text", "circle"), "Beams": ("third", "square")}


def _selected(x: Array, y: Array, series: Series, focus: int | None) -> list[Element]:
    if focus is None or np.isnan(x[focus] + y[focus]):
        return []
    name = escape(series.check.specimens[focus].name[:24])
    return [Marks(points(x[focus], y[focus]), name, "second", "diamond")]


def base_curve_figure(series: Series, is_tube: bool, focus: int | None) -> Figure | None:
    sections = [each.section for each in series.predictions]
    rows = np.array([each is not None and each.is_tube == is_tube for each in sections], dtype=bool)
    if not rows.any():
        return None
    section = max((each for each in sections if each and each.is_tube == is_tube), key=lambda each: float(each.cap))
    rows &= np.isfinite(series.r_test)
    lam, r = (np.where(rows, column, np.nan) for column in (series.lam, series.r_test))
    reach = max([0.6 if is_tube else 1.0, *(1.1 * lam[rows])])
    elements = base_curves(section, reach)
    for name, chosen in (("Stub columns", rows & series.is_column), ("Beams", rows & ~series.is_column)):
        if chosen.any():
            elements.append(Marks(points(lam[chosen], r[chosen]), name, *_MARKS[name]))
    elements += _selected(lam, r, series, focus)
    axes = base_curve_axes(section, reach, 1.1 * max([float(section.cap), 1.2, *r[rows]]))
    title = "Measured strain ratios" + ", tubes" * is_tube
    return Figure(title, tuple(elements), axes, "The base curve has the highest cap of these specimens.")


def scatter_figure(series: Series, focus: int | None) -> Figure | None:
    if not series.groups:
        return None
    rows, units = series.in_scope, " or ".join({"Stub columns": "kN", "Beams": "kNm"}[name] for name in series.groups)
    axis = axis_over("", series.test[rows], series.csm[rows], series.code[rows])
    elements: list[Element] = [Curve(points([0, axis.high], [0, axis.high]), "Test = prediction", "guide", "dotted")]
    elements += _both(series, series.csm, series.code, series.test, series.test)
    elements += _selected(series.csm, series.test, series, focus)
    axes = replace(axis, title=f"Prediction ({units})"), replace(axis, title=f"Test ({units})")
    return Figure("Test against prediction", tuple(elements), axes, "Above the line, the prediction is safe.")


def ratio_figure(series: Series, focus: int | None) -> Figure | None:
    if not series.groups:
        return None
    rows, csm, code = series.in_scope, series.test / series.csm, series.test / series.code
    across = axis_over("Slenderness λ̄", series.lam[rows])
    elements: list[Element] = [Curve(points([0, across.high], 1), ink="guide", dash="dotted")]
    elements += _both(series, series.lam, series.lam, csm, code) + _selected(series.lam, csm, series, focus)
    every = np.r_[1, csm[rows], code[rows]]
    axes = across, Axis("Test over prediction", max(np.nanmin(every) - 0.15, 0), np.nanmax(every) + 0.1)
    return Figure("Test over prediction", tuple(elements), axes, "Above the line, the prediction is safe.")


def _both(series: Series, csm_x: Array, code_x: Array, csm_y: Array, code_y: Array) -> list[Element]:
    rows = series.in_scope & np.isfinite(series.code)
    conventional = [Marks(points(code_x[rows], code_y[rows]), "Eurocode", "guide", "ring")] if rows.any() else []
    own = [
        Marks(points(csm_x[chosen], csm_y[chosen]), f"CSM, {name.lower()}", *_MARKS[name])
        for name, chosen in series.groups.items()
    ]
    return [*conventional, *own]
