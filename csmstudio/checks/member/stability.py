"""The buckling utilisations of a member under its ultimate loads."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from csmstudio.checks.member.resistances import Member
from csmstudio.eurocode import beam_columns, curves
from csmstudio.eurocode.beam_columns import Actions, BeamColumn
from csmstudio.sections.interaction import PROPORTIONAL, first_crossing, load_factor_step, load_terms
from csmstudio.sections.shapes import RHS, Tube
from csmstudio.working.references import Reference, ours, std
from csmstudio.working.steps import SILENT, Working
from csmstudio.working.terms import Array, Term, minimum

_CSM_MOMENT = std(
    "Zhao, Gardner & Young 2016", "A non-slender stainless RHS bent about one axis may use M_{csm,Rd} as a beam-column."
)
_SHIFT = ours("In a member, the moment of the centroid's shift always adds to the applied one.")
_C_M = ours("C_{m} is 1 where a buckling length is shorter than the member, and at least 0.9 where it is longer.")
COLUMN, LATERAL, COMBINED = "Column buckling", "Lateral-torsional buckling", "Beam-column"


class _Equation(NamedTuple):
    title: str
    source: Reference
    left_side: Callable[[Working, Actions], Term]


def utilisations(member: Member, forces: Array, with_csm: bool) -> dict[str, Array]:
    """For rows of (N, My, Mz); NaN where the conventional rules give no resistance."""
    found = {title: np.zeros(len(forces)) for title in (COLUMN, LATERAL, COMBINED)}
    # Loads of one class and the same signs take the same route through the rules.
    routes = np.column_stack([member.code.classifier.section_class(forces), np.sign(forces)]) @ [27, 9, 3, 1]
    for route in np.unique(routes):
        rows = routes == route
        for title, utilisation in assess(SILENT, member, forces[rows], with_csm).items():
            found[title][rows] = utilisation.value
    return found


def assess(w: Working, member: Member, forces: Array, with_csm: bool) -> dict[str, Term]:
    """For one load, or rows of loads that share their class and signs."""
    first = forces.reshape(-1, 3)[0]
    section_class = int(member.code.classifier.section_class(first))
    if isinstance(member.geometry.shape, Tube) and (section_class == 4 or (first[0] > 0 and not member.columns)):
        return {COMBINED: Term(np.nan)}
    columns = ["Nyz".index(axis) for axis in member.axes]
    keys = [f"M{axis}{'_neg' if first[column] < 0 else ''}" for axis, column in zip(member.axes, columns, strict=True)]
    load = _actions(w, member, forces, section_class)
    found, lowest, M_b = {}, Term(np.inf), None
    if first[0] > 0:
        resistances = (mode.resistance for mode in member.columns.values())
        lowest = w.let("N_{b,Rd}", minimum(*resistances), "Lowest buckling resistance", unit="kN")
        found[COLUMN] = w.let("U_{N}", load.N / lowest, "Utilisation in column buckling")
    if np.any(load.M[0].value) and member.can_buckle_laterally:
        is_set_out = section_class == member.code.actions[keys[0]].section_class
        M_b = member.lateral_mode(SILENT if is_set_out else w, keys[0], section_class, with_csm).resistance
        found[LATERAL] = w.let("U_{LT}", load.M[0] / M_b, "Utilisation in lateral-torsional buckling")
    moments = sum(bool(np.any(moment.value)) for moment in load.M)
    if not (moments if first[0] > 0 else moments == 2 and M_b is not None):
        return found

    def bending(index: int) -> Term:
        key, section = keys[index], member.design.section
        if not np.any(load.M[index].value):
            return Term(1.0)
        symbol, text = f"M_{{{key[1]},Rd}}", f"Bending resistance about {key[1]} as a member"
        is_box = with_csm and member.is_stainless and isinstance(member.geometry.shape, RHS) and moments == 1
        if is_box and section_class < 4 and section.actions[key].limits.lam[0] <= 0.68:
            return w.let(symbol, member.csm_moment(key), f"{text}, by the CSM", _CSM_MOMENT, "kNm")
        return w.let(symbol, member.modulus(key, section_class) * member.code.fy / member.gamma, text, unit="kNm")

    modes = [member.columns.get(axis) for axis in member.axes]
    lam, N_b = (
        [Term(1.0) if mode is None else getattr(mode, name) for mode in modes] for name in ("lam", "resistance")
    )
    rule = BeamColumn(member.axes, (lam[0], lam[1]), (N_b[0], N_b[1]), lowest, (bending(0), bending(1)), M_b)
    ceiling = 1 / np.maximum(
        load.N.value / lowest.value, 0.1 * sum(M.value / R.value for M, R in zip(load.M, rule.M_Rd, strict=True))
    )
    each = [
        _proportional(w, equation, load, np.atleast_1d(ceiling), number)
        for number, equation in enumerate(_equations(w, member, rule, section_class, bool(first[0] > 0)), 1)
    ]
    return found | {
        COMBINED: max(each, key=float) if forces.ndim == 1 else Term(np.max([term.value for term in each], axis=0))
    }


def _actions(w: Working, member: Member, forces: Array, section_class: int) -> Actions:
    N, *moments = load_terms(np.maximum(forces, [0, -np.inf, -np.inf]))
    if np.any(N.value) and 4 in (section_class, member.code.actions["N"].section_class):
        for index, (axis, shift) in enumerate(zip("yz", member.code.effective["N"].shift[::-1], strict=True)):
            if shift:
                added = moments[index] + N * abs(Term(shift, f"e_{{N,{axis}}}", "mm"))
                moments[index] = w.let(
                    f"M_{{{axis},e}}", added, "Moment with that of the centroid's shift", _SHIFT, "kNm"
                )
    return Actions(N, (moments[0], moments[1]) if member.axes == "yz" else (moments[1], moments[0]))


def _equations(
    w: Working, member: Member, rule: BeamColumn, section_class: int, is_compressed: bool
) -> Iterator[_Equation]:
    if member.is_stainless:
        shape, family = member.geometry.shape.shape, member.design.section.material.family
        for is_lateral in [False] * is_compressed + [True] * (rule.M_b is not None):
            yield _Equation(
                "with lateral-torsional buckling" if is_lateral else "with flexural buckling",
                beam_columns.STAINLESS,
                partial(
                    lambda flag, w, load: beam_columns.stainless_sum(w, rule, shape, family, load, flag), is_lateral
                ),
            )
        return

    def C_m(symbol: str, axis: str, field: str) -> Term:
        ratio, own = float(member.length(field)) / member.check.length, member.diagram(axis).C_m
        value = 1.0 if ratio < 1 else max(own, 0.9) if ratio > 1 else own
        return w.let(
            symbol, value, "Equivalent uniform moment factor", (beam_columns.CARBON, *([_C_M] if value != own else []))
        )

    y, z = member.axes[0], member.axes[1]
    factors = C_m(f"C_{{m{y}}}", y, f"L_{y}"), C_m(f"C_{{m{z}}}", z, f"L_{z}"), C_m("C_{mLT}", y, "L_LT")
    is_plastic, is_hollow = section_class <= 2, curves.is_hollow(member.geometry)
    for index, axis in enumerate(member.axes):
        yield _Equation(
            f"buckling about {axis}",
            beam_columns.CARBON,
            partial(
                lambda i, w, load: beam_columns.carbon_sum(w, rule, is_plastic, is_hollow, factors, load, i), index
            ),
        )


def _proportional(w: Working, equation: _Equation, load: Actions, ceiling: Array, number: int) -> Term:
    """`ceiling` is a load factor by which the member has certainly failed."""
    utilisation = 1 / first_crossing(lambda k: equation.left_side(SILENT, load.times(Term(k))).value, ceiling)
    if np.ndim(load.N.value):
        return Term(utilisation)
    w.verify(equation.left_side(w, load) <= 1, f"Beam-column, {equation.title}, at the design load", equation.source)
    k = load_factor_step(w, float(utilisation[0]))
    w.let("Σ", equation.left_side(w, load.times(k)), "The rule at k times the load", equation.source)
    return w.let(f"U_{{{number}}}", 1 / k, f"Utilisation, {equation.title}", PROPORTIONAL)
