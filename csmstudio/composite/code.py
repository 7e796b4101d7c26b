"""The rules of EN 1994-1-1 for a composite beam: class, rigid-plastic moment, partial connection and high shear."""

import numpy as np
from scipy.optimize import brentq

from csmstudio.composite.beam import Beam
from csmstudio.errors import OutOfScope
from csmstudio.eurocode.classes import CARBON_LIMITS, carbon_factor
from csmstudio.working.numbers import figures
from csmstudio.working.references import ours, std
from csmstudio.working.steps import Working
from csmstudio.working.terms import Array, Term, maximum, minimum, within

_CLASS = std("EN 1994-1-1 6.2.1.1", "In a composite beam, steel in compression must be class 1 or 2.")
_PLASTIC = std("EN 1994-1-1 6.2.1.2", "The rigid-plastic moment, and its reduction β for steel stronger than S355.")
_LEAST = std("EN 1994-1-1 6.6.1.2", "The least degree of shear connection, for ductile studs and equal flanges.")
PARTIAL = std("EN 1994-1-1 6.2.1.3", "Linear interpolation for partial shear connection.")
_SHEAR = std("EN 1994-1-1 6.2.2.4", "Above half the shear resistance, the shear area carries (1 − ρ) f_{yd}.")
_BETWEEN = ours(
    "In high shear a composite moment falls linearly with ρ, to that of the section without its shear area."
)


def require_compact(w: Working, beam: Beam, compressed: Term) -> None:
    """`compressed` is the depth of steel in compression. Raises OutOfScope where that is class 3 or 4."""
    if compressed <= 0:
        w.say("None of the steel is in compression, so its class does not matter.", _CLASS)
        return
    h, b, tw, tf, r, weld = map(beam.geometry.dimension, ("h", "b", "tw", "tf", "r", "weld"))
    toe = r if r >= weld else weld
    eps = carbon_factor(w, beam.law.fy)
    checks = [("top flange", ((b - tw) / 2 - toe) / tf <= 10 * eps)]
    if compressed > tf + toe:
        c = w.let("c", h - 2 * (tf + toe), "Flat depth of the web", unit="mm")
        a = w.let("α", minimum((compressed - tf - toe) / c, 1), "Compressed share of the web")
        checks.append(("web", c / tw <= (456 * eps / (13 * a - 1) if a > 0.5 else 41.5 * eps / a)))
    for part, holds in checks:
        if not w.verify(holds, f"The {part} {'is' if holds else 'is not'} class 1 or 2", (_CLASS, CARBON_LIMITS)):
            raise OutOfScope(f"The {part} is in compression and is not class 1 or 2.")


def require_enough_connection(w: Working, beam: Beam, eta: Term, span: Term) -> None:
    needed = within(1 - 355 / beam.law.fy * (0.75 - 0.03 * (span / 1000)), 0.4, 1)
    least = w.let("η_{min}", needed, "Least degree of shear connection", _LEAST)
    if not w.verify(eta >= least, "Degree of shear connection", _LEAST):
        raise OutOfScope(
            f"The degree of shear connection η = {float(eta):g} is under the least allowed, {figures(float(least), 3)}."
        )


def full_slab_force(w: Working, beam: Beam) -> Term:
    force = minimum(beam.geometry.term("A") * beam.f_yd, beam.slab_force_per_depth * beam.hc)
    return w.let("N_{c,f}", force, "Force in the slab with full connection", _PLASTIC, "kN")


def plastic_moment(w: Working, beam: Beam) -> Term:
    """Raises OutOfScope where EN 1994-1-1 allows no rigid-plastic value."""
    geometry, hc, f_yd = beam.geometry, beam.hc, beam.f_yd
    A, h, N_c = geometry.term("A"), geometry.dimension("h"), full_slab_force(w, beam)
    if N_c >= A * f_yd:
        x = w.let("x_{pl}", N_c / beam.slab_force_per_depth, "Plastic neutral axis, in the slab", _PLASTIC, "mm")
        moment = N_c * (hc + h / 2 - x / 2)
    else:
        A_c = w.let("A_{c}", (A - N_c / f_yd) / 2, "Area of steel in compression", _PLASTIC, "mm^{2}")

        def above(level: float) -> Array:
            return np.asarray(geometry.region.moments_beyond(np.array([[0.0, 1.0]]), np.array([[level]]))[0, 0, 0])

        level = brentq(lambda level: float(above(level)[0] - A_c.value), -float(h) / 2, float(h) / 2)
        x = w.let("x_{pl}", float(hc + h / 2) - level, "Plastic neutral axis, from the outline", unit="mm")
        S_c = w.let("S_{c}", above(level)[2], "First moment of that area about the steel's centroid", unit="mm^{3}")
        require_compact(w, beam, x - hc)
        moment = N_c * (hc + h) / 2 + 2 * S_c * f_yd
    if beam.law.fy > 355 and x > 0.15 * beam.depth:
        if x > 0.4 * beam.depth:
            raise OutOfScope("For steel stronger than S355, the plastic neutral axis must lie within 0.4 H of the top.")
        moment = w.let("β", 1 - 0.6 * (x / beam.depth - 0.15), "Reduction for a deep neutral axis", _PLASTIC) * moment
    return w.let("M_{pl,Rd}", moment, "Rigid-plastic resistance with full connection", _PLASTIC, "kNm")


def beside_shear(w: Working, beam: Beam, resistance: Term, eta: Term, shear_area: Term, v: Term) -> Term:
    """The conventional `resistance` under a shear ratio `v` above a half."""
    h, tf = map(beam.geometry.dimension, ("h", "tf"))
    flange = maximum(beam.geometry.term("A") - shear_area, 0) / 2 * beam.f_yd
    N_f = w.let("N_{f}", flange, "Yield force of a flange, without the shear area", unit="kN")
    N_c = w.let("N_{c}", minimum(2 * N_f, eta * full_slab_force(w, beam)), "Force in the slab", unit="kN")
    moment = N_f * (h - tf) + N_c * (beam.hc + tf / 2 - N_c / (2 * beam.slab_force_per_depth))
    M_f = w.let("M_{f,Rd}", minimum(moment, resistance), "Resistance without the shear area", _BETWEEN, "kNm")
    # ρ stops short of 1, so that a beam that has failed in shear still gets a finite utilisation.
    rho = w.let("ρ", minimum(2 * v - 1, 0.999) ** 2, "Reduction for shear", _SHEAR)
    return w.let(
        "M_{V,Rd}", (1 - rho) * resistance + rho * M_f, "Resistance beside the shear", (_SHEAR, _BETWEEN), "kNm"
    )
