"""A member's buckling resistances, each to one action."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from csmstudio.checks.member.inputs import MemberCheck
from csmstudio.checks.report_items import setting
from csmstudio.checks.section.design import Design
from csmstudio.errors import OutOfScope
from csmstudio.eurocode import critical_loads, curves
from csmstudio.eurocode.critical_loads import MomentDiagram
from csmstudio.eurocode.curves import BucklingCurve
from csmstudio.eurocode.section import CodeSection
from csmstudio.materials.material import STAINLESS
from csmstudio.sections.geometry import Geometry
from csmstudio.sections.shapes import Outline, Plates, Tee
from csmstudio.working.on_demand import OnDemand
from csmstudio.working.references import paper, std
from csmstudio.working.steps import SILENT, Case, Working
from csmstudio.working.terms import Term, minimum, sqrt

_CSM_LATERAL = std(
    "EN 1993-1-4 Annex B", "M_{csm} stands up to λ̄_{LT} = 0.2 and falls linearly to the conventional value at 0.4."
)
NO_TUBE_RULE = "A class 4 tube has no conventional resistance, which the member rules need."


class Mode(NamedTuple):
    title: str
    curve: BucklingCurve
    critical: Term
    lam: Term
    chi: Term
    resistance: Term


@dataclass(frozen=True, eq=False)
class Member:
    check: MemberCheck
    design: Design
    code: CodeSection

    @property
    def geometry(self) -> Geometry:
        return self.code.geometry

    @property
    def is_stainless(self) -> bool:
        return self.design.section.material.family in STAINLESS

    @property
    def axes(self) -> str:
        """The major axis, then the minor."""
        return "yz" if curves.major_axis(self.geometry) == "y" else "zy"

    @property
    def gamma(self) -> Term:
        return setting(self.check, "gamma_M1")

    def length(self, field: str) -> Term:
        return setting(self.check, field if getattr(self.check, field) else "length")

    def diagram(self, axis: str) -> MomentDiagram:
        return MomentDiagram(getattr(self.check, f"moment_{axis}"), getattr(self.check, f"psi_{axis}"))

    @property
    def can_buckle_laterally(self) -> bool:
        properties = self.geometry.properties
        is_round_or_square = curves.is_hollow(self.geometry) and np.isclose(
            properties["Iy"], properties["Iz"], rtol=1e-6
        )
        return not self.check.restrained and (self.check.M_cr is not None or not is_round_or_square)

    @functools.cached_property
    def columns(self) -> dict[str, Mode]:
        return self.column_modes(SILENT)

    def column_modes(self, w: Working) -> dict[str, Mode]:
        """About y, about z and, for an open or drawn section, twisting. Empty for a class 4 tube."""
        geometry, material, E, fy = self.geometry, self.design.section.material, self.design.section.law.E, self.code.fy
        area = self.code.size(SILENT, "N", self.code.actions["N"].section_class)
        if np.isnan(area.value):
            return {}

        def mode(tag: str, title: str, critical: Term) -> Mode:
            curve = curves.flexural_curve(geometry, material, tag)
            lam = w.let(f"λ̄_{{{tag}}}", sqrt(area * fy / critical), "Slenderness", paper("LN"))
            chi = curve.reduction(w, lam, tag, paper("LN"))
            resistance = w.let(
                f"N_{{b,{tag},Rd}}", chi * area * fy / self.gamma, "Buckling resistance", paper("LN"), "kN"
            )
            return Mode(title, curve, critical, lam, chi, resistance)

        modes = {}
        for axis in "yz":
            w.chapter(title := f"Flexural buckling about {axis}")
            modes[axis] = mode(axis, title, critical_loads.euler_load(w, geometry, E, axis, self.length(f"L_{axis}")))
        if not curves.is_hollow(geometry) or isinstance(geometry.shape, Plates):
            w.chapter("Torsional and torsional-flexural buckling")
            twisting = critical_loads.twisting_load(
                w, geometry, E, self.length("L_T"), {axis: modes[axis].critical for axis in "yz"}
            )
            modes["T"] = mode(
                "T", "Torsional-flexural buckling" if "TF" in twisting.symbol else "Torsional buckling", twisting
            )
        return modes

    @functools.cached_property
    def critical_moments(self) -> Mapping[str, tuple[Term, float]]:
        key = f"M{self.axes[0]}"
        return OnDemand((key, f"{key}_neg"), lambda action: self.critical_moment(SILENT, action))

    def critical_moment(self, w: Working, action: str) -> tuple[Term, float]:
        """With the C1 that the stainless f modification may use."""
        check, geometry, axis = self.check, self.geometry, action[1]
        if check.M_cr is not None:
            return w.let("M_{cr}", 1e6 * check.M_cr, "Elastic critical moment, as entered", unit="kNm"), check.C1 or 1.0
        diagram, length = self.diagram(axis), self.length("L_LT")
        C1, C2, C3 = critical_loads.moment_factors(
            SILENT if check.C1 else w, geometry, axis, diagram, float(length) == check.length
        )
        assert geometry.torsion is not None
        index = int(axis == "y")
        heights = (geometry.corners[:, index] - geometry.torsion.shear_centre[index]) * (
            -1 if action.endswith("neg") else 1
        )
        z_g = {"top": heights.max(), "bottom": heights.min()}.get(check.load_level, 0.0)
        C = (check.C1 or C1, C2 if check.C2 is None else check.C2, C3)
        return critical_loads.critical_moment(
            w, geometry, self.design.section.law.E, action, length, diagram, C, z_g
        ), C[0]

    def twists_about_minor_axis(self, action: str) -> bool:
        """A wide tee bent in the plane of its stem can still buckle laterally, and the rules are for the major axis."""
        if not isinstance(self.geometry.shape, Tee) or self.axes == "yz" or self.check.restrained:
            return False
        E, diagram = self.design.section.law.E, self.diagram("y")
        critical = critical_loads.critical_moment(
            SILENT, self.geometry, E, action, self.length("L_LT"), diagram, (1, 0, diagram.C[2]), 0
        )
        return bool(self.geometry.term("Wpl_y") * self.code.fy > 0.4**2 * critical)

    def modulus(self, action: str, section_class: int) -> Term:
        """In double curvature either face is compressed, so the smaller effective modulus counts."""
        actions = (action[:2], f"{action[:2]}_neg") if self.diagram(action[1]).reverses else (action,)
        return min((self.code.size(SILENT, each, section_class) for each in actions), key=float)

    def csm_moment(self, action: str) -> Term:
        """The CSM's cross-section resistance with γM1; NaN where that is out of scope."""
        actions = (action[:2], f"{action[:2]}_neg") if self.diagram(action[1]).reverses else (action,)
        section = self.design.section
        moment = min((section.actions[each].resistance for each in actions), key=lambda term: np.nan_to_num(term.value))
        return moment if float(section.gamma) == float(self.gamma) else moment * section.gamma / self.gamma

    def lateral_mode(self, w: Working, action: str, section_class: int, with_csm: bool) -> Mode:
        critical, C1 = self.critical_moments[action]
        modulus, fy, source = self.modulus(action, section_class), self.code.fy, paper("LN")
        if np.isnan(modulus.value):
            raise OutOfScope(NO_TUBE_RULE)
        curve = curves.lateral_curve(self.geometry, self.design.section.material)
        lam = w.let("λ̄_{LT}", sqrt(modulus * fy / critical), "Lateral-torsional slenderness", source)
        chi = curve.reduction(w, lam, "LT", source)
        if self.is_stainless and C1 > 1 and chi < 1:
            k_c = w.let("k_{c}", 1 / sqrt(Term(C1, "C_{1}")), "Correction for the moment's shape", source)
            f = w.let("f", minimum(1 - 0.5 * (1 - k_c) * (1 - 2 * (lam - 0.8) ** 2), 1), "Modification factor", source)
            chi = w.let("χ_{LT,mod}", minimum(chi / f, 1, 1 / lam**2), "Modified reduction factor", source)
        gains = with_csm and self.is_stainless and bool(lam < 0.4) and not np.isnan(self.csm_moment(action).value)
        text = "Lateral-torsional buckling resistance"
        resistance = w.let("M_{c,Rd}" if gains else "M_{b,Rd}", chi * modulus * fy / self.gamma, text, source, "kNm")
        if gains:
            csm = self.csm_moment(action)
            falling = Case(None, csm - (csm - resistance) * (lam - 0.2) / 0.2, _CSM_LATERAL)
            resistance = w.choose(
                "M_{b,Rd}", f"{text}, with the CSM", Case(lam <= 0.2, csm, _CSM_LATERAL), falling, unit="kNm"
            )
        return Mode("Lateral-torsional buckling", curve, critical, lam, chi, resistance)


def member_of(check: MemberCheck, design: Design) -> Member:
    if design.section.material.family == "aluminium":
        raise OutOfScope("Aluminium members are not covered.")
    if isinstance(design.section.geometry.shape, Outline):
        raise OutOfScope("An outline has no class or torsion constants, which the member rules need.")
    if design.code is None:
        raise OutOfScope(
            "Distortional buckling governs this section under some action, and the member rules do not cover it."
        )
    return Member(check, design, design.code)
