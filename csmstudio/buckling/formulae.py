"""Closed forms for the local buckling stress of whole sections."""

import numpy as np

from csmstudio.buckling.plates import plate_stress, stress_ratio
from csmstudio.sections.geometry import Geometry
from csmstudio.sections.shapes import CHS, EHS, RHS, ISection
from csmstudio.working.references import paper, std
from csmstudio.working.steps import Case, Working
from csmstudio.working.terms import NU, Array, Term, maximum, minimum, sqrt

_WEB = std("Gardner, Fieber & Macorini 2019", "Buckling factors of a web between pure compression and pure bending.")
_ELLIPSE = std("Gardner & Chan", "The equivalent diameter of an elliptical tube.")


def tube_diameter(w: Working, geometry: Geometry, forces: Array) -> Term:
    shape, size = geometry.shape, geometry.dimension
    if isinstance(shape, CHS):
        return size("d")
    assert isinstance(shape, EHS)
    h, b = (size("h"), size("b")) if shape.h >= shape.b else (size("b"), size("h"))
    is_major_bending = ~np.any(np.delete(forces, 1 if shape.h >= shape.b else 2, axis=-1), axis=-1)
    bending = (Case(h / b > 1.36, 0.4 * h**2 / b, _ELLIPSE), Case(None, b**2 / h, _ELLIPSE))
    other = Case(None, h**2 / b, _ELLIPSE)
    if forces.ndim == 1:
        return w.choose("d", "Equivalent diameter", *(bending if is_major_bending else [other]), unit="mm")
    return Term(np.where(is_major_bending, w.choose("d", "", *bending).value, w.choose("d", "", other).value))


def tube_stress(w: Working, geometry: Geometry, E: Term, forces: Array, symbol: str) -> Term:
    stress = E / sqrt(3 * (1 - NU**2)) * (2 * geometry.dimension("t") / tube_diameter(w, geometry, forces))
    return w.let(symbol, stress, "Local buckling stress of a tube", paper("GYW", "Eq. 6"), "MPa")


def _web_factors(w: Working, psi: Term) -> tuple[Term, Term]:
    source = paper("WGN", "7.1.1")

    def factor(symbol: str, edges: str, uniform: float, partial: Term, reversing: Term, bending: float) -> Term:
        cases = Case(psi >= 1, uniform, source), Case(psi > 0, partial, _WEB), Case(psi > -1, reversing, _WEB)
        return w.choose(symbol, f"Web buckling factor, {edges} edges", *cases, Case(None, bending, source))

    return (
        factor("k_{SS}", "simply supported", 4.0, 8.2 / (1.05 + psi), 7.81 - 6.29 * psi + 9.78 * psi**2, 23.9),
        factor("k_{F}", "fixed", 6.97, 14.47 / (1.07 + psi), 13.54 - 10.79 * psi + 15.5 * psi**2, 39.6),
    )


def interacting_plates(w: Working, geometry: Geometry, E: Term, forces: Array, symbol: str) -> Term:
    """Between simply supported and fixed plates (WGN 7.1.1, 7.2.1). NaN where we hold no verified ζ."""
    shape, size = geometry.shape, geometry.dimension
    N, My, Mz = np.moveaxis(forces, -1, 0)
    if isinstance(shape, ISection):
        source, tf, tw, applies = paper("WGN", "7.2.1"), size("tf"), size("tw"), (N >= 0) & (Mz == 0)
        flange_width, flange_factors = w.let("b_{p}", size("b") / 2, "Flange outstand", unit="mm"), (0.43, 1.25)
    elif isinstance(shape, RHS) and shape.h >= shape.b:
        source, tf, tw, applies = paper("WGN", "7.1.1"), size("t"), size("t"), (N == 0) & (Mz == 0) & (My != 0)
        flange_width, flange_factors = w.let("b_{p}", size("b") - tf, "Mid-line flange width", unit="mm"), (4.0, 6.97)
    else:
        return Term(np.full(N.shape, np.nan))
    depth = w.let("h_{p}", size("h") - tf, "Mid-line web depth", unit="mm")
    edges = geometry.elastic_stress(forces, np.array([[0, 0.5], [0, -0.5]]) * float(depth))
    psi = w.let("ψ", Term(stress_ratio(edges)), "Stress ratio of the web")
    web_factors = _web_factors(w, psi)
    flange, web = [], []
    for index, (tag, edge) in enumerate((("SS", "simply supported"), ("F", "fixed"))):
        stress = plate_stress(Term(flange_factors[index]), E, tf, flange_width)
        flange.append(w.let(f"σ_{{f,{tag}}}", stress, f"Flange, {edge}", source, "MPa"))
        stress = plate_stress(web_factors[index], E, tw, depth)
        web.append(w.let(f"σ_{{w,{tag}}}", stress, f"Web, {edge}", source, "MPa"))
    lower = w.let("σ_{SS}", minimum(flange[0], web[0]), "Lower bound", source, "MPa")
    upper = w.let("σ_{F}", minimum(flange[1], web[1]), "Upper bound", source, "MPa")
    phi = w.let("φ", flange[0] / web[0], "Flange against web", source)
    if isinstance(shape, ISection):
        interaction = maximum(0.15 * phi * (tf / tw), (0.4 - 0.25 * phi) * (tw / tf))
    else:
        a_f = w.let(
            "a_{f}", 0.24 - (0.1 * (depth / flange_width - 1)) ** (Term(1.0) / 0.6), "Shape coefficient", source
        )
        interaction = (0.24 - a_f * phi) ** 0.6
    zeta = w.let("ζ", interaction, "Plate interaction", source)
    stress = w.let(symbol, lower + zeta * (upper - lower), "Local buckling stress", source, "MPa")
    return Term(np.where(applies & (phi.value < 1) & (zeta.value <= 1), stress.value, np.nan)[()], symbol, "MPa")
