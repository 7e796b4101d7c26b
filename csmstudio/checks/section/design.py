"""A section check's parts put together, and the verdict on each load."""

import functools
from dataclasses import dataclass

import numpy as np

from csmstudio.checks.report_items import setting
from csmstudio.checks.scope import require_in_scope
from csmstudio.checks.section.inputs import COMPONENTS, Load, SectionInputs
from csmstudio.csm.base_curves import strain_cap
from csmstudio.csm.cold_forming import enhanced_strength
from csmstudio.csm.combined import Assessment, Interaction
from csmstudio.csm.section import CsmSection, Reasons
from csmstudio.errors import OutOfScope
from csmstudio.eurocode.shear import Shear
from csmstudio.materials.laws import law_of
from csmstudio.materials.material import Material
from csmstudio.sections.geometry import Geometry
from csmstudio.working.steps import SILENT, Working
from csmstudio.working.terms import Array

_TO_N_AND_MM = np.array([1e3, 1e6, 1e6, 1e3, 1e3, 1e6])
_NEGLIGIBLE = 1e-9  # kN or kNm: round-off from an analysis, which must not turn one action into a combination


@dataclass(frozen=True)
class Verdicts:
    """One entry for each load."""

    utilisation: Array  # NaN where out of scope
    reasons: Reasons
    rule: Reasons
    csm: Assessment
    shear: Array


@dataclass(frozen=True, eq=False)
class Design:
    check: SectionInputs
    section: CsmSection

    @functools.cached_property
    def interaction(self) -> Interaction:
        return Interaction(self.section, self.check.interaction)

    @functools.cached_property
    def shear(self) -> Shear:
        section = self.section
        return Shear(section.geometry, section.material, section.law.fy, section.gamma, setting(self.check, "gamma_M1"))

    def forces(self, loads: tuple[Load, ...]) -> Array:
        """Rows of N, My, Mz, Vy, Vz, T in N and mm, about the principal axes."""
        table = np.array([[getattr(load, name) for name in COMPONENTS] for load in loads]).reshape(-1, 6)
        if self.check.axes == "drawn":
            for pair in ([2, 1], [3, 4]):
                table[:, pair] = table[:, pair] @ self.section.geometry.rotation
        return np.asarray(np.where(np.abs(table) < _NEGLIGIBLE, 0, table) * _TO_N_AND_MM)

    def judge(self, forces: Array) -> Verdicts:
        csm = self.interaction.assess(forces[:, :3])
        shear = np.broadcast_to(self.shear.ratio(forces[:, 3], forces[:, 4]).value, len(forces))
        reasons, rule = csm.reasons.copy(), csm.rule.copy()
        rule[shear > csm.utilisation] = "Shear"
        reasons[(shear > 0.5) & (reasons == "")] = (
            "The shear is above half the shear resistance, where the CSM's rules end."
        )
        reasons[np.isnan(shear)] = "The web is slender in shear, and no rule here covers shear buckling of aluminium."
        return Verdicts(np.where(reasons == "", np.maximum(csm.utilisation, shear), np.nan), reasons, rule, csm, shear)


def design_of(w: Working, check: SectionInputs, geometry: Geometry, material: Material) -> Design:
    """Records the material's working. Raises OutOfScope where no CSM number can be given at all."""
    require_in_scope(geometry, material)
    if check.edition == "2013" and material.family not in ("austenitic", "duplex"):
        raise OutOfScope("The 2013 edition covers austenitic and duplex stainless steel only.")
    law = law_of(w, material, check.edition, enhanced_strength(w, geometry, material) if check.cold_forming else None)
    cap = strain_cap(w, law, setting(check, "omega"))
    if float(law.stress(SILENT, cap)) > material.fu * (1 + 1e-9):
        raise OutOfScope("With f_{y} this close to f_{u}, the hardening line passes f_{u} before the strain cap.")
    method = check.sigma_cr if isinstance(check.sigma_cr, str) else check.sigma_cr.model_dump(exclude_none=True)
    gamma = setting(check, "gamma_M0")
    return Design(check, CsmSection(geometry, material, law, cap, gamma, check.edition, method, check.chs_curve))
