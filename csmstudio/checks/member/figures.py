"""The member's sketch, its place on the buckling curves, and a bar for each utilisation."""

import numpy as np

from csmstudio.checks.member.resistances import Member, Mode
from csmstudio.checks.member.verdicts import PARTS
from csmstudio.sections.sketch import dimension_line
from csmstudio.working.figures import (
    Area,
    Axis,
    Curve,
    Dash,
    Element,
    Figure,
    Ink,
    Label,
    Marker,
    Marks,
    pen_up,
    points,
)
from csmstudio.working.markup import escape
from csmstudio.working.numbers import figures, quantity, utilisation_text
from csmstudio.working.result import LoadResult
from csmstudio.working.steps import SILENT
from csmstudio.working.terms import Array, Term

_LOOKS: dict[str, tuple[Ink, Dash, Marker]] = {
    "y": ("main", "solid", "circle"),
    "z": ("third", "dashed", "square"),
    "T": ("fourth", "dotted", "triangle"),
    "LT": ("second", "dash-dot", "diamond"),
}


def buckling_curves(modes: dict[str, Mode]) -> Figure:
    lam = np.linspace(0.01, max(2.0, *(1.15 * float(mode.lam) for mode in modes.values())), 160)
    elements: list[Element] = []
    for tag, mode in modes.items():
        ink, dash, marker = _LOOKS[tag]
        elements.append(Curve(points(lam, mode.curve.reduction(SILENT, Term(lam), "", ()).value), "", ink, dash))
        elements.append(
            Marks(points(float(mode.lam), float(mode.chi)), f"χ_{{{tag}}} = {figures(float(mode.chi), 3)}", ink, marker)
        )
    return Figure(
        "Buckling curves",
        tuple(elements),
        (Axis("Member slenderness λ̄", 0, lam[-1]), Axis("Reduction factor χ", 0, 1.08)),
        "y and z: flexural. T: twisting. LT: lateral-torsional.",
    )


def utilisation_bars(load: LoadResult) -> Figure:
    bars = [(title, float(load.values[key])) for key, title in PARTS.items() if key in load.values]
    reach = min(max([1.0, *(value for _, value in bars)]) * 1.08, 5)
    elements: list[Element] = []
    for row, (title, value) in enumerate(bars):
        ring = points([0, min(value, reach), min(value, reach), 0], np.array([0.42, 0.42, -0.42, -0.42]) - row)
        mark = " ✗" if value > 1 else ""
        elements += [
            Area((ring,), ink="fail" if value > 1 else "main", opacity=0.3, outlined=False),
            Label(0, -row, f"{title}: {utilisation_text(value)}{mark}", (1, 0)),
        ]
    bottom = -max(len(bars), 4) + 0.4
    elements.append(Curve(points(1, [0.6, bottom]), ink="text", dash="dashed"))
    axes = Axis("Utilisation", 0, reach), Axis("", bottom, 0.6)
    return Figure(f"Utilisations, load {escape(load.name[:24])}", tuple(elements), axes)


def member_sketch(member: Member, forces: Array) -> Figure:
    """Drawn to a length of 100, with the moment diagrams of one load below it."""
    check, x = member.check, np.linspace(0, 1, 41)
    elements: list[Element] = [Area((points([0, 100, 100, 0], [0, 0, 4, 4]),))]
    elements += [Area((points([end, end - 2.2, end + 2.2], [0, -4, -4]),), ink="guide") for end in (0, 100)]
    elements += dimension_line(np.array([0.0, 6]), np.array([100.0, 6]), np.array([0.0, 6]), f"L = {check.length:g} mm")
    if check.stiffener_spacing and check.length / check.stiffener_spacing < 60:
        places = np.arange(0, check.length + 1, check.stiffener_spacing) * 100 / check.length
        elements.append(Curve(pen_up(*([(place, 0), (place, 4)] for place in places)), "Stiffeners", "text"))
    spacing = 4.0 if check.restrained else 100 * float(member.length("L_LT")) / check.length
    if 1 < spacing <= 100:
        elements.append(Marks(points(np.arange(0, 100.01, spacing), 4), "Lateral restraints", "second", "cross"))
    if forces[0]:
        tip, tail = (-1, -11) if forces[0] > 0 else (-11, -1)
        barb = tip + (tail - tip) / 4
        arrow = pen_up([(tail, 2), (tip, 2)], [(barb, 3.4), (tip, 2), (barb, 0.6)])
        elements += [Curve(np.vstack([arrow, arrow * [-1, 1] + [100, 0]]), ink="text")]
        elements.append(Label(50, 0, f"N = {quantity(forces[0], 'kN')}", (0, -1)))
    level = -13.0
    for axis, moment in zip("yz", forces[1:3], strict=True):
        if moment:
            heights = -7 * np.sign(moment) * member.diagram(axis).along(x)
            level -= max(heights.max(), 0)
            shape = points([0, *(100 * x), 100, 0], level + np.array([0, *heights, 0, 0]))
            level += min(heights.min(), 0)
            elements += [Area((shape,), ink="main", opacity=0.15, outlined=False), Curve(shape)]
            elements.append(Label(50, level, f"M_{{{axis}}} = {quantity(moment, 'kNm')}", (0, -1)))
            level -= 10
    lengths = [
        f"L_{{{tag}}} = {length:g} mm" for tag in ("y", "z", "T", "LT") if (length := getattr(check, f"L_{tag}"))
    ]
    return Figure("Supports and moments", tuple(elements), caption=", ".join(lengths), is_wide=True)
