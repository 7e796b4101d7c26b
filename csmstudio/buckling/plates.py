"""Buckling of single flat plates, and the section's stress taken plate by plate."""

import numpy as np

from csmstudio.sections.flats import Flat, flats_of
from csmstudio.sections.geometry import Geometry
from csmstudio.working.references import ours, paper, std
from csmstudio.working.steps import Case, Working
from csmstudio.working.terms import NU, PI, Array, Term, maximum, minimum

_INTERNAL = std("EN 1993-1-5 Table 4.1", "Buckling factors and effective widths of internal plates.")
_OUTSTAND = std("EN 1993-1-5 Table 4.2", "Buckling factors and effective widths of outstands.")
_BEYOND = ours("Past the end of its table, a plate's buckling factor keeps its last value.")


def plate_stress(k: Term, E: Term, t: Term, width: Term) -> Term:
    return k * PI**2 * E / (12 * (1 - NU**2)) * (t / width) ** 2


def stress_ratio(edge_stresses: Array) -> Array:
    """ψ, the lesser edge stress over the greater; 1 where the plate is not compressed."""
    greater, lesser = edge_stresses.max(axis=-1), edge_stresses.min(axis=-1)
    return np.asarray(np.round(np.divide(lesser, greater, out=np.ones_like(greater), where=greater > 0), 9))


def is_tip_worse(edge_stresses: Array) -> Term:
    """Whether an outstand's tip is at least as compressed as its root, both as shares of a reference stress."""
    return Term(edge_stresses[..., 1].round(9), "s_{tip}") >= Term(edge_stresses[..., 0].round(9), "s_{root}")


def buckling_factor(w: Working, flat: Flat, psi: Term, edge_stresses: Array) -> Term:
    text = f"Buckling factor, {flat.name}"
    if not flat.is_outstand:
        return w.choose(
            "k_{σ}",
            text,
            Case(psi > 0, 8.2 / (1.05 + psi), _INTERNAL),
            Case(psi > -1, 7.81 - 6.29 * psi + 9.78 * psi**2, _INTERNAL),
            Case(psi >= -1, 23.9, _INTERNAL),
            Case(psi >= -3, 5.98 * (1 - psi) ** 2, _INTERNAL),
            Case(None, 95.68, _BEYOND),
        )
    bounded = psi if np.all(psi.value >= -3) else maximum(psi, -3)
    return w.choose(
        "k_{σ}",
        text,
        Case(is_tip_worse(edge_stresses), 0.57 - 0.21 * bounded + 0.07 * bounded**2, _OUTSTAND),
        Case(psi > 0, 0.578 / (psi + 0.34), _OUTSTAND),
        Case(psi >= -1, 1.7 - 5 * psi + 17.1 * psi**2, _OUTSTAND),
        Case(None, 23.8, _BEYOND),
    )


def plate_by_plate(w: Working, geometry: Geometry, E: Term, forces: Array, symbol: str) -> Term:
    """The lowest of the flat plates' stresses, each scaled to the section's peak stress (AG Eq. 3)."""
    assert geometry.midline is not None
    peak = geometry.elastic_stress(forces, geometry.midline.nodes).max(axis=-1)
    peak = np.where(peak > 0, peak, np.inf)
    stresses: list[Term] = []
    seen = set()
    for flat in flats_of(geometry):
        edges = geometry.elastic_stress(forces, flat.ends) / peak[..., None]
        share = np.maximum(edges.max(axis=-1), 0)
        alike = (round(flat.c, 6), flat.t, flat.is_outstand, edges.round(9).tobytes())
        if alike in seen or np.all(share < 1e-9):
            continue
        seen.add(alike)
        psi = w.let("ψ", Term(stress_ratio(edges)), f"Stress ratio, {flat.name}")
        k = buckling_factor(w, flat, psi, edges)
        stress = plate_stress(k, E, Term(flat.t, "t", "mm"), Term(flat.c, "c", "mm"))
        text = f"Buckling stress, {flat.name}"
        if np.any(np.abs(share - 1) > 1e-9):
            stress, text = stress / Term(share, "s"), f"{text}; s is its share of the peak stress"
        stresses.append(w.let(f"σ_{{cr,{len(stresses) + 1}}}", stress, text, paper("AG", "Eq. 3"), "MPa"))
    if not stresses:
        return Term(np.full(peak.shape, np.inf), symbol, "MPa")
    return w.let(symbol, minimum(*stresses), "Local buckling stress: the lowest plate's", paper("AG", "Eq. 3"), "MPa")
