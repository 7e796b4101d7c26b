"""The two stress-strain models that resistances use: bilinear, and quad-linear for hot-rolled steel."""

from dataclasses import dataclass

import numpy as np

from csmstudio.materials.material import FAMILIES, Material
from csmstudio.working.references import ours, paper
from csmstudio.working.steps import Case, Working
from csmstudio.working.terms import Array, Term, maximum, within


@dataclass(frozen=True)
class Law:
    E: Term
    fy: Term
    fu: Term
    eps_y: Term
    eps_u: Term
    E_sh: Term
    C1: Term
    eps_sh: Term | None = None  # only hot-rolled steel has a yield plateau

    def stress(self, w: Working, r: Term, symbol: str = "f_{csm}") -> Term:
        """The stress at `r` times the yield strain, for strains up to C1 εu."""
        fy, E_sh, eps_y, text = self.fy, self.E_sh, self.eps_y, "Stress at the strain limit"
        if self.eps_sh is None:
            source, hardened = paper("GYW", "Eq. 18"), fy + E_sh * eps_y * (r - 1)
        else:
            source, hardened = paper("GYW", "Eq. 13"), fy + E_sh * maximum(r * eps_y - self.eps_sh, 0)
        return w.choose(symbol, text, Case(r <= 1, r * fy, source), Case(None, hardened, source), unit="MPa")

    def knots(self) -> tuple[Array, Array]:
        """The strains and stresses at the model's corners, from the origin to its end."""
        fy, fu, eps_y, eps_u, E_sh = map(float, (self.fy, self.fu, self.eps_y, self.eps_u, self.E_sh))
        if self.eps_sh is None:
            end = eps_y + (fu - fy) / E_sh if E_sh else max(eps_u, 2 * eps_y)
            return np.array([0, eps_y, end]), np.array([0, fy, fu if E_sh else fy])
        eps_sh, knee = float(self.eps_sh), float(self.C1) * eps_u
        return np.array([0, eps_y, eps_sh, knee, eps_u]), np.array([0, fy, fy, fy + E_sh * (knee - eps_sh), fu])


def given(material: Material, field: str) -> Term:
    about = material.about(field)
    return Term(getattr(material, field), about.label, about.unit)


def ultimate_strain(w: Working, material: Material, fy: Term) -> Term:
    family = FAMILIES[material.family]
    is_hot_rolled = material.family == "hot_rolled"
    if material.eps_u is None:
        strain = Term(family.C3, "C_{3}") * (1 - fy / given(material, "fu"))
        strain = strain + Term(family.C4, "C_{4}") if family.C4 else strain
    elif is_hot_rolled:
        strain = Term(material.eps_u, "ε_{u,measured}")
    else:
        return given(material, "eps_u")
    return w.let("ε_{u}", maximum(strain, 0.06) if is_hot_rolled else strain, "Ultimate strain", paper("GYW", "Eq. 20"))


def law_of(w: Working, material: Material, edition: str = "2023", enhanced_fy: Term | None = None) -> Law:
    E, fu = given(material, "E"), given(material, "fu")
    fy = given(material, "fy") if enhanced_fy is None else enhanced_fy
    eps_y = w.let("ε_{y}", fy / E, "Yield strain")
    eps_u = ultimate_strain(w, material, fy)
    slope = "Strain-hardening slope"
    if material.family == "hot_rolled":
        plateau_end = within(0.1 * (fy / fu) - 0.055, 0.015, 0.03)
        eps_sh = w.let("ε_{sh}", plateau_end, "End of the yield plateau", paper("GYW", "Eq. 15"))
        C1 = w.let("C_{1}", (eps_sh + 0.25 * (eps_u - eps_sh)) / eps_u, "Cut-off coefficient", paper("GYW", "Eq. 16"))
        C2 = w.let("C_{2}", (eps_sh + 0.4 * (eps_u - eps_sh)) / eps_u, "Slope coefficient", paper("GYW", "Eq. 17"))
        E_sh = w.let("E_{sh}", (fu - fy) / (C2 * eps_u - eps_sh), slope, paper("GYW", "Eq. 14"), "MPa")
        return Law(E, fy, fu, eps_y, eps_u, E_sh, C1, eps_sh)

    family = FAMILIES[material.family]
    reach = Term(family.C2, "C_{2}") * eps_u
    start, source = (eps_y + 0.002, paper("AG", "Eq. 14")) if edition == "2013" else (eps_y, paper("GYW", "Eq. 19"))
    if reach > start:
        E_sh = w.let("E_{sh}", (fu - fy) / (reach - start), slope, source, "MPa")
    else:
        rule = ours("A material whose hardening line would end before yield is given no hardening.")
        E_sh = w.let("E_{sh}", 0, "No strain hardening", rule, "MPa", conditions=(reach > start,))
    return Law(E, fy, fu, eps_y, eps_u, E_sh, Term(family.C1, "C_{1}"))
