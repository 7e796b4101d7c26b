"""Deflection of a simply supported span: by the secant modulus, and by curvature integrated along it."""

from typing import NamedTuple

import numpy as np

from csmstudio.errors import OutOfScope
from csmstudio.eurocode.critical_loads import MomentDiagram
from csmstudio.materials.curves import exponent_n, ramberg_osgood_strain
from csmstudio.materials.laws import Law
from csmstudio.materials.material import Material
from csmstudio.sections.geometry import Geometry
from csmstudio.working.references import ours, paper
from csmstudio.working.steps import Working
from csmstudio.working.terms import Array, Term

_INTEGRATED = ours(
    "The integrated deflection takes each section's curvature from the Ramberg–Osgood curve, over the gross section."
)
_CLASS_4 = ours("A class 4 section deflects with the second moment of area of its effective section at yield.")
_X = np.linspace(0, 1, 201)


class Deflection(NamedTuple):
    secant: Term
    integrated: Term


def _peak(curvature: Array) -> float:
    """The largest deflection of a unit span."""

    def integral(values: Array) -> Array:
        return np.concatenate([[0], np.cumsum(values[1:] + values[:-1]) * _X[1] / 2])

    shape = integral(integral(curvature))
    return float(np.abs(shape - shape[-1] * _X).max())


def _curvatures(geometry: Geometry, material: Material, law: Law, index: int, N: float, moments: Array) -> Array:
    levels = np.linspace(geometry.corners[:, index].min(), geometry.corners[:, index].max(), 121)
    layers = -np.diff(geometry.region.moments_beyond(np.eye(2)[[index]], levels[None])[0], axis=0)
    area, place = layers[:, 0, 0], layers[:, 0, 1 + index] / layers[:, 0, 0]
    place *= np.sqrt(
        layers[:, 1 + index, 1 + index].sum() / (area @ place**2)
    )  # so that the layers have the section's I
    stresses = np.linspace(0, float(law.fy), 400)
    strains = ramberg_osgood_strain(material, law, stresses)
    reach = 3 * strains[-1]
    curvature = reach / np.ptp(levels) * np.linspace(-1, 1, 161) * np.abs(np.linspace(-1, 1, 161))
    low, high = np.full(len(curvature), -2 * reach), np.full(len(curvature), 2 * reach)
    for _ in range(32):
        strain = ((low + high) / 2)[:, None] + np.outer(curvature, place)
        stress = np.sign(strain) * np.interp(np.abs(strain), strains, stresses)
        is_over = stress @ area > N
        low, high = np.where(is_over, low, (low + high) / 2), np.where(is_over, (low + high) / 2, high)
    return np.asarray(np.interp(moments, stress @ (area * place), curvature))


def deflection(
    w: Working,
    geometry: Geometry,
    material: Material,
    law: Law,
    axis: str,
    forces: Array,
    length: Term,
    diagram: MomentDiagram,
    effective_inertia: float | None,
) -> Deflection:
    """Under the moment about one axis, with the stresses that N and the other moment add to it."""
    index, inertia = int(axis == "y"), geometry.term(f"I{axis}")
    moment = Term(abs(forces[2 - index]), f"M_{{{axis},ser}}", "kNm")
    stresses = geometry.elastic_stress(forces, geometry.corners)
    if np.abs(stresses).max() > float(law.fy):
        raise OutOfScope("The service stress is above f_{y}, where the deflection rules end.")
    gross, E = float(inertia), law.E
    if effective_inertia is not None:
        inertia = w.let(
            "I_{eff}", effective_inertia, "Second moment of area of the effective section", _CLASS_4, "mm^{4}"
        )
    if law.eps_sh is None:
        moduli, n = [], Term(float(exponent_n(material)), "n")
        for number, value in enumerate((stresses.max(), stresses.min()), 1):
            stress = w.let(f"σ_{{{number}}}", max(abs(value), 1e-3), "Service stress at an outer fibre", unit="MPa")
            secant = E / (1 + 0.002 * (E / stress) * (stress / law.fy) ** n)
            moduli.append(w.let(f"E_{{s{number}}}", secant, "Secant modulus there", paper("LN"), "MPa"))
        E = w.let("E_{s}", (moduli[0] + moduli[1]) / 2, "Mean secant modulus", paper("LN"), "MPa")
    exact = {"uniform": 1 / 8, "distributed": 5 / 48, "point": 1 / 12}.get(diagram.shape)
    K = w.let("K", exact or _peak(diagram.along(_X)), "Deflection coefficient of the moment's shape")
    secant = w.let(
        f"δ_{{s,{axis}}}",
        K * moment * length**2 / (E * inertia),
        "Deflection with the secant modulus",
        paper("LN"),
        "mm",
    )
    if law.eps_sh is not None:
        return Deflection(secant, secant)
    curvatures = _curvatures(geometry, material, law, index, forces[0], forces[2 - index] * diagram.along(_X))
    integrated = _peak(curvatures) * float(length) ** 2 * gross / float(inertia)
    return Deflection(
        secant, w.let(f"δ_{{i,{axis}}}", integrated, "Deflection from the curvature along the span", _INTEGRATED, "mm")
    )
