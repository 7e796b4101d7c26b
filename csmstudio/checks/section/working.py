"""Sets out a section check's working: each action, the shear resistances, and one load in full."""

from dataclasses import replace
from typing import get_args

import numpy as np

from csmstudio.buckling.critical import Method
from csmstudio.checks.section.design import Design
from csmstudio.checks.section.inputs import COMPONENTS, METHODS, Load
from csmstudio.csm.section import ACTION_NAMES, CsmSection, direction_of
from csmstudio.errors import OutOfScope
from csmstudio.sections.shapes import CHS, RHS
from csmstudio.working.markup import escape
from csmstudio.working.numbers import as_entered, figures
from csmstudio.working.references import std
from csmstudio.working.steps import Table, Working
from csmstudio.working.terms import Array, Term, maximum

_HALF_SHEAR = std("EN 1993-1-1 6.2.8", "Shear up to half the shear resistance leaves the other resistances whole.")


def distinct_actions(section: CsmSection) -> list[str]:
    """The actions, without the negative moments that only repeat the positive ones."""
    geometry, entered = section.geometry, section.buckling.entered
    mirrors = {"My_neg": geometry.mirrors_y, "Mz_neg": geometry.mirrors_z}
    return [key for key in ACTION_NAMES if not (mirrors.get(key) and entered.get(key) == entered.get(key[:2]))]


def set_out_actions(w: Working, section: CsmSection) -> None:
    shape, entered = section.geometry.shape, section.buckling.entered
    is_square = isinstance(shape, CHS) or (isinstance(shape, RHS) and shape.h == shape.b)
    for key in distinct_actions(section):
        name = ACTION_NAMES[key]
        w.chapter(name.title)
        if (
            key == "Mz"
            and is_square
            and not entered
            and section.sigma_cr != "formula"
            and not section.actions["My"].reason
        ):
            w.let(name.symbol, section.actions["My"].resistance, "The same as about y", unit=name.unit)
        else:
            section.action(w, key)


def set_out_shear(w: Working, design: Design, forces: Array) -> None:
    """Only for the directions in which some load has shear."""
    w.chapter("Shear")
    for direction, column in (("y", 3), ("z", 4)):
        if forces[:, column].any():
            design.shear.resistance(w, direction)


def describe_load(load: Load) -> str:
    abouts = [(load.about(name), getattr(load, name)) for name in COMPONENTS if getattr(load, name)]
    return ", ".join(f"{about.label} = {as_entered(value)} {about.unit}" for about, value in abouts) or "no forces"


def open_load(w: Working, design: Design, load: Load) -> None:
    w.chapter(f"Load {escape(load.name)}")
    w.say(f"Design forces: {describe_load(load)}.")
    angle = design.section.geometry.angle
    if design.check.axes == "principal" or not angle:
        return
    cos, sin = w.let("c", np.cos(angle), "Cosine of θ"), w.let("s", np.sin(angle), "Sine of θ")
    for kind, unit, (first, second), scale in (("M", "kNm", "zy", 1e6), ("V", "kN", "yz", 1e3)):
        a, b = (Term(scale * getattr(load, kind + axis), f"{kind}_{{{axis}}}", unit) for axis in (first, second))
        if a.value or b.value:
            w.let(f"{kind}_{{{first},Ed}}", cos * a + sin * b, "Turned to the principal axes", unit=unit)
            w.let(f"{kind}_{{{second},Ed}}", cos * b - sin * a, "Turned to the principal axes", unit=unit)


def set_out_load(w: Working, design: Design, forces: Array) -> Term | None:
    """Returns the utilisation, or None where the load is out of scope."""
    reason = design.judge(forces[None]).reasons[0]
    try:
        shear = design.shear.ratio(forces[3], forces[4])
        if forces[3:5].any() and not np.isnan(shear.value):
            shear = w.let("v", shear, "Shear ratio")
            if not w.verify(shear <= 0.5, "The CSM's rules hold up to half the shear resistance", _HALF_SHEAR):
                raise OutOfScope(reason)
        utilisation = design.interaction.explain(w, forces[:3]) if forces[:3].any() else Term(0.0)
        if reason:
            raise OutOfScope(reason)
    except OutOfScope:
        w.say(f"Out of scope: {reason}")
        return None
    if shear > utilisation:
        utilisation = w.let("U", maximum(utilisation, shear), "Utilisation: shear governs")
    w.verify(Term(utilisation.value, "U") <= 1, "Verdict: pass" if utilisation <= 1 else "Verdict: fail")
    return utilisation


def stress_comparison(section: CsmSection) -> Table:
    """Each action's local buckling stress by every method that has one."""
    keys = [key for key in distinct_actions(section) if key != "Nt"]
    directions, rows = np.array([direction_of(key) for key in keys]), []
    for method in get_args(Method):
        found = replace(section.buckling, method=method).under(directions)
        cells = [
            figures(stress) if source == method and np.isfinite(stress) else "–"
            for stress, source in zip(found.stress, found.source, strict=True)
        ]
        rows.append((METHODS[method], *cells))
    return Table(("σ_{cr} (MPa)", *(ACTION_NAMES[key].tag for key in keys)), tuple(rows), "l" + "r" * len(keys))
