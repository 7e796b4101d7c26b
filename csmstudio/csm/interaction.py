"""The closed-form rules for axial force with bending: (My/MR,y)^p + (Mz/MR,z)^q ≤ 1."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from csmstudio.sections.geometry import Geometry
from csmstudio.sections.shapes import RHS
from csmstudio.working.references import Reference, ours, paper, std
from csmstudio.working.steps import SILENT, Case, References, Working
from csmstudio.working.terms import Array, Term, maximum, minimum, total, within

ANNEX_B = std("EN 1993-1-4 Annex B", "The CSM interaction rules for stainless I-sections, RHS and CHS.")
COMBINED = ours(
    "The slenderness and strain ratio that choose a branch or a coefficient are those of the combined stress."
)
PROPORTIONAL = ours("Utilisation is 1/k, where k times the whole load just meets the rule.")
_I_CAP = ours("For a stainless I-section a_{w} is capped at 0.25, as for a hot-rolled one.")
_COLD_CAPS = ours("For a cold-formed RHS, a_{w} and a_{f} are capped at 0.5 and the exponent at 6.")
_FLOORS = ours("The exponents of the Liew & Gardner rule have floors: 1 for an RHS, and 0.8 for q of an I-section.")
_TABLE_2 = paper("GYW", "Table 2")
_EXPONENT = "Biaxial exponent"


class Point(NamedTuple):
    """What a rule reads besides the axial ratio n."""

    geometry: Geometry
    lam: Term
    r: Term


def area_share(w: Working, geometry: Geometry, axis: str, cap: float | None, source: References) -> Term:
    """aw for bending about y, af about z: the share of the area outside the two flanges."""
    A, size = geometry.term("A"), geometry.dimension
    is_box = isinstance(geometry.shape, RHS)
    if is_box and axis == "z":
        symbol, text, share = "a_{f}", "Flanges' share of the area", (A - 2 * size("h") * size("t")) / A
    else:
        symbol, text, share = (
            "a_{w}",
            "Web's share of the area",
            (A - 2 * size("b") * size("t" if is_box else "tf")) / A,
        )
    # Large corner radii can leave less than the two full-width flanges.
    share = maximum(share, 0) if share < 0 else share
    return w.let(symbol, share if cap is None else minimum(share, cap), text, source)


@dataclass(frozen=True)
class Rule:
    title: str
    source: Reference
    is_curved: Callable[[Point], Term]  # otherwise the linear rule applies
    left: Callable[[Working, Point, str, Term], Term]  # MR/Mcsm about an axis
    exponents: Callable[[Working, Point, Term], tuple[Term, Term]] | None  # None: the resultant moment is taken


def box_left(n: Term, a: Term) -> Term:
    return minimum((1 - n) / (1 - 0.5 * a), 1)


def i_left(n: Term, a: Term, axis: str) -> Term:
    return box_left(n, a) if axis == "y" else 1 - (maximum(n - a, 0) / (1 - a)) ** 2


def box_exponents(w: Working, n: Term, source: Reference) -> tuple[Term, Term]:
    p = w.choose("p", _EXPONENT, Case(n <= 0.8, minimum(1.66 / (1 - 1.13 * n**2), 6), source), Case(None, 6, source))
    return p, p


def i_exponents(w: Working, n: Term, source: Reference) -> tuple[Term, Term]:
    return Term(2.0), w.let("q", maximum(5 * n, 1), _EXPONENT, source)


def _cold_box_left(w: Working, point: Point, axis: str, n: Term) -> Term:
    phi = w.let("φ", minimum(1.36 - 2 * point.lam, 1), "Plateau reduction", paper("GY", "Eq. 17"))
    return box_left(n, phi * area_share(w, point.geometry, axis, 0.5, _COLD_CAPS))


def _cold_box_exponents(w: Working, point: Point, n: Term) -> tuple[Term, Term]:
    source = paper("GY", "Table 3")
    p = w.choose(
        "p",
        _EXPONENT,
        Case(point.lam > 0.5, 2.7 - 2.5 * point.lam, source),
        Case(n <= 0.8, minimum(1.45 / (1 - 1.2 * n**2), 6), (source, _COLD_CAPS)),
        Case(None, 6, source),
    )
    return p, p


def _liew_left(w: Working, point: Point, axis: str, n: Term) -> Term:
    a = area_share(w, point.geometry, axis, None, _TABLE_2)
    if axis == "y" or isinstance(point.geometry.shape, RHS):
        return (1 - n ** (a + 1.2)) ** (Term(1.0) / 0.8)
    is_moderate = point.r < 5
    a_z = w.choose("a_{z}", "Exponent", Case(is_moderate, 2, _TABLE_2), Case(None, 8 * a + 1.2, _TABLE_2))
    b_z = w.choose("b_{z}", "Exponent", Case(is_moderate, 1, _TABLE_2), Case(None, 0.8 - 0.5 * a, _TABLE_2))
    return (1 - n**a_z) ** (1 / b_z)


def _liew_exponents(w: Working, point: Point, n: Term) -> tuple[Term, Term]:
    shape, sources = point.geometry.shape, (_TABLE_2, _FLOORS)
    is_wide_box = isinstance(shape, RHS) and shape.b > shape.h
    major, minor = map(point.geometry.term, ("Wpl_z", "Wpl_y") if is_wide_box else ("Wpl_y", "Wpl_z"))
    W_r = w.let("W_{r}", major / minor, "Ratio of the plastic moduli", _TABLE_2)
    if isinstance(shape, RHS):
        p = w.let("p", within(1.75 + W_r * (2 * n**2 - 0.15), 1, 1.7 + W_r), f"{_EXPONENT}, major axis", sources)
        q = w.let("q", within(1.6 + (3.5 - 1.5 * W_r) * n**2, 1, 3.7 - W_r), f"{_EXPONENT}, minor axis", sources)
        return (q, p) if is_wide_box else (p, q)
    is_moderate = point.r < 5
    p = w.choose(
        "p",
        _EXPONENT,
        Case(is_moderate, maximum(2 - 1.5 * n, 1), _TABLE_2),
        Case(None, maximum(2 + 0.15 * W_r - 5 * n**1.5, 1.3), _TABLE_2),
    )
    q = w.choose(
        "q",
        _EXPONENT,
        Case(is_moderate, minimum(0.8 + 5 * n**2.2, 4), _TABLE_2),
        Case(None, within(0.8 + (15 - W_r) * n**2.2, 0.8, 8), sources),
    )
    return p, q


STAINLESS_RHS = Rule(
    "EN 1993-1-4",
    ANNEX_B,
    lambda point: point.lam <= 0.6,
    lambda w, point, axis, n: box_left(n, area_share(w, point.geometry, axis, 0.5, ANNEX_B)),
    lambda w, _, n: box_exponents(w, n, ANNEX_B),
)
STAINLESS_I = Rule(
    "EN 1993-1-4",
    ANNEX_B,
    lambda point: point.lam <= 0.6,
    lambda w, point, axis, n: i_left(n, area_share(w, point.geometry, axis, 0.25, _I_CAP), axis),
    lambda w, _, n: i_exponents(w, n, ANNEX_B),
)
STAINLESS_CHS = Rule("EN 1993-1-4", ANNEX_B, lambda point: point.lam <= 0.27, lambda w, _, axis, n: 1 - n**1.7, None)
HOT_ROLLED_I = Rule(
    "Gardner & Yun",
    paper("GY", "Eqs. 23–26"),
    lambda point: point.lam <= 0.6,
    lambda w, point, axis, n: i_left(n, area_share(w, point.geometry, axis, 0.25, paper("GY", "Eq. 25")), axis),
    lambda w, _, n: i_exponents(w, n, paper("GY", "Eq. 26")),
)
COLD_FORMED_RHS = Rule(
    "Gardner & Yun", paper("GY", "Eqs. 14–16"), lambda point: point.lam <= 0.68, _cold_box_left, _cold_box_exponents
)
LIEW = Rule("Liew & Gardner", paper("GYW", "Eqs. 29–31"), lambda point: point.r >= 3, _liew_left, _liew_exponents)
LIEW_CALIBRATION = 15.0

Triple = tuple[Term, Term, Term]  # N, My, Mz


def linear_sum(loads: Triple, ends: Triple) -> Term:
    return total([load / end for load, end in zip(loads, ends, strict=True) if np.any(load.value)])


def curved_sum(w: Working, rule: Rule, point: Point, loads: Triple, ends: Triple) -> Term:
    """The left side of the rule's inequality, for loads that are not negative and n < 1."""
    n = w.let("n", loads[0] / ends[0], "Axial ratio", rule.source)
    ratios = []
    for axis, moment, end in zip("yz", loads[1:], ends[1:], strict=True):
        if np.any(moment.value):
            text = f"Moment resistance about {axis} left beside N"
            ratios.append(
                moment / w.let(f"M_{{R,{axis}}}", end * rule.left(w, point, axis, n), text, rule.source, "kNm")
            )
    if len(ratios) == 1:
        return ratios[0]
    assert rule.exponents is not None
    p, q = rule.exponents(w, point, n)
    return ratios[0] ** p + ratios[1] ** q


def scaled(loads: Triple, k: Term) -> Triple:
    N, My, Mz = (k * load for load in loads)
    return N, My, Mz


def first_crossing(rule_sum: Callable[[Array], Array], high: Array) -> Array:
    """The least factor up to `high` at which a sum reaches 1. The coarse pass finds the first of several crossings."""
    low, high = np.zeros_like(high), high.copy()
    # Few loads are best served by few, wide passes, and many loads by bisection.
    widths = [64] * 5 if high.size < 64 else [16] + [2] * 24
    for width in widths:
        grid = low + (high - low) * (np.arange(1, width) / width)[:, None]
        holds = np.logical_and.accumulate(rule_sum(grid) <= 1, axis=0).sum(axis=0)
        low, high = low + (high - low) * holds / width, low + (high - low) * (holds + 1) / width
    return high


def load_factor(rule: Rule, point: Point, loads: Triple, ends: Triple) -> Array:
    """k, such that k times each load just meets the rule."""
    largest = np.max([load.value / end.value for load, end in zip(loads, ends, strict=True)], axis=0)
    return first_crossing(lambda k: curved_sum(SILENT, rule, point, scaled(loads, Term(k)), ends).value, 1 / largest)
