"""Elastic critical loads of a member: flexural, torsional, torsional-flexural and lateral-torsional."""

from typing import Literal, NamedTuple

import numpy as np

from csmstudio.sections.geometry import Geometry
from csmstudio.working.references import ours, std
from csmstudio.working.steps import Working
from csmstudio.working.terms import PI, Array, Term, sqrt

MomentShape = Literal["uniform", "linear", "distributed", "point"]
_TORSIONAL = std("EN 1993-1-3 6.2.3", "Critical loads for torsional and torsional-flexural buckling.")
_MOMENT = std("NCCI SN003", "The elastic critical moment between fork supports, and its factors C_{1} and C_{2}.")
_SEGMENT = ours("Between lateral restraints that do not span the whole member, the moment is taken as uniform.")
_MONOSYMMETRY = ours(
    "A section not symmetric about its axis of bending takes C_{1} = 1. A helpful z_{j} is reduced by C_{3} under "
    "transverse load, a harmful one counts in full, and double curvature takes the harmful sign."
)
_END_MOMENT_C1 = (2.55, 2.57, 2.33, 2.05, 1.77, 1.52, 1.31, 1.14, 1.0)  # for ψ from −1 to 1


class MomentDiagram(NamedTuple):
    """Along a simply supported span, with a peak of 1."""

    shape: MomentShape = "uniform"
    psi: float = 1.0

    def along(self, x: Array) -> Array:
        curves = {"uniform": 1 + 0 * x, "linear": 1 + (self.psi - 1) * x, "distributed": 4 * x * (1 - x)}
        return curves.get(self.shape, 1 - np.abs(2 * x - 1))

    @property
    def reverses(self) -> bool:
        return self.shape == "linear" and self.psi < 0

    @property
    def C(self) -> tuple[float, float, float]:
        if self.shape == "linear":
            return round(float(np.interp(self.psi, np.linspace(-1, 1, 9), _END_MOMENT_C1)), 3), 0, 1
        return {"distributed": (1.127, 0.454, 0.525), "point": (1.348, 0.630, 0.411)}.get(self.shape, (1.0, 0, 1))

    @property
    def C_m(self) -> float:
        return {"linear": max(0.6 + 0.4 * self.psi, 0.4), "distributed": 0.95, "point": 0.9}.get(self.shape, 1.0)


def euler_load(w: Working, geometry: Geometry, E: Term, axis: str, length: Term) -> Term:
    return w.let(
        f"N_{{cr,{axis}}}", PI**2 * E * geometry.term(f"I{axis}") / length**2, f"Euler load about {axis}", unit="kN"
    )


def _shear_modulus(w: Working, E: Term) -> Term:
    return w.let("G", E / 2.6, "Shear modulus", unit="MPa")


def twisting_load(w: Working, geometry: Geometry, E: Term, length: Term, euler: dict[str, Term]) -> Term:
    """The lowest critical load of the modes that twist."""
    assert geometry.torsion is not None
    term, gyration = geometry.term, (geometry.term("Iy") + geometry.term("Iz")) / geometry.term("A")
    offsets = {
        axis: w.let(f"{axis}_{{0}}", offset, f"Shear centre along {axis}", unit="mm")
        for axis, offset in zip("yz", geometry.torsion.shear_centre, strict=True)
        if offset**2 > 1e-8 * float(gyration)
    }
    for offset in offsets.values():
        gyration += offset**2
    i_0 = w.let("i_{0}", sqrt(gyration), "Polar radius of gyration", _TORSIONAL, "mm")
    stiffness = _shear_modulus(w, E) * term("It") + PI**2 * E * term("Iw") / length**2
    N_T = w.let("N_{cr,T}", stiffness / i_0**2, "Critical load for torsional buckling", _TORSIONAL, "kN")
    text = "Critical load for torsional-flexural buckling"
    if len(offsets) == 1:
        ((axis, offset),) = offsets.items()
        beta, N = w.let("β", 1 - (offset / i_0) ** 2, "Coupling factor", _TORSIONAL), euler[axis]
        return w.let(
            "N_{cr,TF}", (N + N_T - sqrt((N + N_T) ** 2 - 4 * beta * N * N_T)) / (2 * beta), text, _TORSIONAL, "kN"
        )
    if not offsets:
        return N_T
    y, z = (float(offset / i_0) for offset in offsets.values())
    scale = np.array([float(euler["y"]), float(euler["z"]), float(N_T)]) ** -0.5
    root = 1 / np.linalg.eigvalsh(np.array([[1, 0, y], [0, 1, z], [y, z, 1]]) * np.outer(scale, scale)).max()
    N = w.let("N_{cr,TF}", root, f"{text}: the lowest root of the next equation", _TORSIONAL, "kN")
    shares = [(offsets[axis] / i_0) ** 2 * N / (euler[axis] - N) for axis in "yz"]
    w.let("Σ", N / N_T * (1 + shares[0] + shares[1]), "The root makes this 1")
    return N


def critical_moment(
    w: Working,
    geometry: Geometry,
    E: Term,
    action: str,
    length: Term,
    diagram: MomentDiagram,
    C: tuple[float, float, float],
    z_g: float,
) -> Term:
    """`z_g` is the load's height above the shear centre, on the side that the moment compresses."""
    assert geometry.torsion is not None
    axis = action[1]
    index, lateral = int(axis == "y"), geometry.term("Iz" if axis == "y" else "Iy")
    C1, C2, C3 = (Term(float(value), f"C_{{{number}}}") for number, value in enumerate(C, 1))
    z_j = geometry.torsion.shear_centre[index] - geometry.region.polar_moment(index) / (
        2 * geometry.properties[f"I{axis}"]
    )
    height = C2 * Term(z_g, "z_{g}", "mm") if C[1] and z_g else None
    if abs(z_j) > 1e-3 and not (geometry.mirrors_y if axis == "y" else geometry.mirrors_z):
        z_j = -abs(z_j) if diagram.reverses else -z_j if action.endswith("neg") else z_j
        wagner = w.let(
            "z_{j}", z_j, "Monosymmetry parameter, positive with the larger flange compressed", _MONOSYMMETRY, "mm"
        )
        wagner = C3 * wagner if z_j > 0 else wagner
        height = -wagner if height is None else height - wagner
    N = w.let("N_{cr,L}", PI**2 * E * lateral / length**2, "Lateral Euler load between restraints", unit="kN")
    lever = geometry.term("Iw") / lateral + _shear_modulus(w, E) * geometry.term("It") / N
    if height is None:
        return w.let("M_{cr}", C1 * N * sqrt(lever), "Elastic critical moment", _MOMENT, "kNm")
    e = w.let("e", height, "Lever of the load's height and the monosymmetry", _MOMENT, "mm")
    return w.let("M_{cr}", C1 * N * (sqrt(lever + e**2) - e), "Elastic critical moment", _MOMENT, "kNm")


def moment_factors(
    w: Working, geometry: Geometry, axis: str, diagram: MomentDiagram, is_whole_span: bool
) -> tuple[float, float, float]:
    C1, C2, C3 = diagram.C
    is_mirrored = geometry.mirrors_y if axis == "y" else geometry.mirrors_z
    if C1 != 1 and not (is_whole_span and is_mirrored):
        w.say(
            "No credit is taken for the shape of the moment: C_{1} = 1.", _MONOSYMMETRY if is_whole_span else _SEGMENT
        )
        C1 = 1
    return C1, C2, C3
