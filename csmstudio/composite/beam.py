"""The composite section with full shear connection: GYW's closed form, and strain compatibility beyond its range."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from scipy.optimize import brentq

from csmstudio.csm.equilibrium import stress_at, zones_of
from csmstudio.materials.laws import Law
from csmstudio.sections.geometry import Geometry
from csmstudio.working.numbers import figures
from csmstudio.working.references import Reference, ours, paper
from csmstudio.working.steps import SILENT, Table, Working
from csmstudio.working.terms import Array, Term, minimum, sqrt, total

CRUSHING = 0.0035
_CONCRETE = paper("GYW", "section 4")
_COMPATIBILITY = ours("Outside the closed form's range, the same composite model is solved by strain compatibility.")
_FULL = "Resistance with full shear connection"
_FACTOR = ours("In a composite beam γ_{M0} divides the steel's stresses and leaves its strains alone.")


class Limit(NamedTuple):
    """The state at which one of the two materials reaches its strain limit."""

    y: Term  # the neutral axis, below the top of the slab
    kappa: Term
    moment: Term
    governed_by: Literal["steel", "concrete"]
    is_closed_form: bool


@dataclass(frozen=True, eq=False)
class Beam:
    geometry: Geometry
    law: Law
    cap: Term
    gamma: Term
    b_eff: Term
    hc: Term
    f_cd: Term

    @property
    def depth(self) -> Term:
        return Term(float(self.hc + self.geometry.dimension("h")), "H", "mm")

    @property
    def f_yd(self) -> Term:
        return Term(float(self.law.fy / self.gamma), "f_{yd}", "MPa")

    @property
    def slab_force_per_depth(self) -> Term:
        return 0.85 * self.f_cd * self.b_eff

    def plane(self, y: float, kappa: float) -> Array:
        """The strain in the steel section's own axes, compression positive."""
        return np.array([kappa * (y - float(self.hc + self.geometry.dimension("h") / 2)), 0, kappa])

    def limit(self, w: Working, symbol: str) -> Limit:
        w.let("H", self.hc + self.geometry.dimension("h"), "Overall depth", unit="mm")
        w.let("f_{yd}", self.law.fy / self.gamma, "Design yield strength", _FACTOR if self.gamma > 1 else (), "MPa")
        trial = self.closed_form(SILENT, symbol)
        failed = [text for holds, text in self._range_of_closed_form(trial) if not holds]
        if failed:
            w.say(f"The closed form, GYW Eqs. 33–40, does not hold: it needs {failed[0]}.", _CONCRETE)
            return self.by_compatibility(w, symbol)
        limit = self.closed_form(w, symbol)
        for holds, text in self._range_of_closed_form(limit):
            w.verify(holds, f"The closed form needs {text}", _CONCRETE)
        return limit

    def _range_of_closed_form(self, limit: Limit) -> list[tuple[Term, str]]:
        assert self.law.eps_sh is not None
        y, kappa, hc, eps_sh = limit.y, limit.kappa, self.hc, self.law.eps_sh
        return [
            (y <= hc, "the neutral axis in the slab"),
            (kappa * (hc - y) >= self.law.eps_y, "the whole steel section yielded"),
            (kappa * (self.depth - y) >= eps_sh, "the bottom fibre past the yield plateau"),
            (y + eps_sh / kappa >= hc + self.geometry.dimension("tf"), "the hardening zone below the top flange"),
        ]

    def closed_form(self, w: Working, symbol: str) -> Limit:
        assert self.law.eps_sh is not None
        h, b, tw, tf = map(self.geometry.dimension, ("h", "b", "tw", "tf"))
        H, eps_sh, slab = self.depth, self.law.eps_sh, self.slab_force_per_depth
        yield_force = self.f_yd * self.geometry.term("A")

        def eq(number: int) -> Reference:
            return paper("GYW", f"Eq. {number}")

        E_sh = w.let("E_{shd}", self.law.E_sh / self.gamma, "Design hardening slope", unit="MPa")
        reach = 1 + eps_sh / CRUSHING
        B = w.let("B", slab - Term(CRUSHING) / 2 * tw * E_sh * reach**2, "Coefficient, in N/mm", eq(34))
        C = w.let("C", CRUSHING * E_sh * reach * (b * tf + tw * H) - yield_force, "Coefficient, in N", eq(35))
        D = w.let("D", -(CRUSHING * E_sh * H * (b * tf + tw / 2 * H)), "Coefficient, in Nmm", eq(36))
        root = (sqrt(C**2 - 4 * B * D) - C) / (2 * B)
        y_c = w.let("y_{csm,c}", root, "Neutral axis when the concrete crushes", eq(33), "mm")
        eps_a = w.let("ε_{a}", self.cap * self.law.eps_y, "Strain limit of the steel")
        gain = w.let("Δf", E_sh * (eps_a - eps_sh), "Hardening at that strain", unit="MPa")
        web = w.let("q_{w}", gain / 2 * tw * (1 - eps_sh / eps_a), "The web's hardening force per depth, in N/mm")
        balance = (yield_force + gain * b * tf + web * H) / (slab + web)
        y_a = w.let("y_{csm,a}", balance, "Neutral axis when the steel reaches its limit", eq(37), "mm")
        kappa_c = w.let("κ_{csm,c}", CRUSHING / y_c, "Curvature when the concrete crushes", eq(38), "mm^{−1}")
        kappa_a = w.let("κ_{csm,a}", eps_a / (H - y_a), "Curvature at the steel's limit", eq(39), "mm^{−1}")
        governs: Literal["steel", "concrete"] = "steel" if kappa_a <= kappa_c else "concrete"
        kappa = w.let("κ_{csm}", minimum(kappa_c, kappa_a), f"The {governs} governs", _CONCRETE, "mm^{−1}")
        y = w.let("y_{csm}", y_a if governs == "steel" else y_c, "Neutral axis below the top of the slab", unit="mm")
        gain = w.let("Δf_{csm}", E_sh * (kappa * (H - y) - eps_sh), "Hardening at the bottom fibre", unit="MPa")
        plateau = w.let("y_{sh}", eps_sh / kappa, "From the neutral axis to the hardening zone", unit="mm")
        parts = (
            ("M_{a}", yield_force * (self.hc + h / 2 - y / 2), "the steel at yield"),
            ("M_{f}", gain * b * tf * (H - y / 2), "the bottom flange's hardening"),
            ("M_{w}", tw / 12 * gain * (H - plateau - y) * (4 * H + 2 * plateau - y), "the web's hardening"),
        )
        moment = total([w.let(name, part, f"Moment of {whose}", eq(40), "kNm") for name, part, whose in parts])
        return Limit(y, kappa, w.let(symbol, moment, _FULL, eq(40), "kNm"), governs, True)

    def by_compatibility(self, w: Working, symbol: str) -> Limit:
        H, hc, slab = float(self.depth), float(self.hc), float(self.slab_force_per_depth)
        eps_a = float(self.cap * self.law.eps_y)

        def net_force(y: float) -> float:
            zones = zones_of(self.geometry, self.law, self.plane(y, min(CRUSHING / y, eps_a / (H - y))))
            return float(slab * min(y, hc) + sum(zone[3][0] for zone in zones) / float(self.gamma))

        found = brentq(net_force, 1e-9 * H, (1 - 1e-9) * H, xtol=1e-9)
        y = w.let("y_{csm}", found, "Neutral axis below the top of the slab, found by iteration", _COMPATIBILITY, "mm")
        kappa_c, kappa_a = CRUSHING / y, self.cap * self.law.eps_y / (self.depth - y)
        governs: Literal["steel", "concrete"] = "steel" if kappa_a <= kappa_c else "concrete"
        kappa = w.let("κ_{csm}", minimum(kappa_c, kappa_a), f"The {governs} governs", _CONCRETE, "mm^{−1}")
        moment = self._set_out_forces(w, float(y), float(kappa))
        return Limit(y, kappa, w.let(symbol, moment, _FULL, _COMPATIBILITY, "kNm"), governs, False)

    def _set_out_forces(self, w: Working, y: float, kappa: float) -> Term:
        """The forces balance, so their moments may be summed about the top of the slab."""
        gamma, block = float(self.gamma), min(y, float(self.hc))
        centroid = float(self.hc + self.geometry.dimension("h") / 2)
        slab = ("Slab", "", figures(0.85 * float(self.f_cd)), block * float(self.b_eff))
        parts = [(*slab, block * float(self.slab_force_per_depth), block / 2)]
        for number, (*ends, area, forces) in enumerate(zones_of(self.geometry, self.law, self.plane(y, kappa)), 1):
            strains = np.array(ends).round(12)
            ratios, stresses = (
                " to ".join(map(figures, pair))
                for pair in (strains / float(self.law.eps_y), stress_at(self.law, strains) / gamma)
            )
            parts.append(
                (f"Steel {number}", ratios, stresses, area, forces[0] / gamma, centroid - forces[1] / forces[0])
            )
        rows = [
            (*texts, figures(area), figures(N / 1e3), figures(arm), figures(-N * arm / 1e6))
            for *texts, area, N, arm in parts
        ]
        header = ("Zone", "ε/ε_{y}", "Design σ (MPa)", "Area (mm^{2})", "N (kN)", "Depth (mm)", "M (kNm)")
        w.say("Compression is positive, the forces sum to zero, and M is minus N times its depth below the top:")
        w.add(Table(header, tuple(tuple(map(str, row)) for row in rows), "lllrrrr"))
        return total([Term(-N * arm, f"M_{{{number or 'c'}}}", "kNm") for number, (*_, N, arm) in enumerate(parts)])
