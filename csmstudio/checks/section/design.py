"""A section check's parts put together, and the verdict on each load."""

import functools
import operator
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from csmstudio.checks.report_items import setting
from csmstudio.checks.scope import require_in_scope
from csmstudio.checks.section.inputs import COMPONENTS, Load, SectionInputs
from csmstudio.csm.base_curves import strain_cap
from csmstudio.csm.cold_forming import enhanced_strength
from csmstudio.csm.combined import Assessment, Interaction
from csmstudio.csm.section import CsmSection, Reasons
from csmstudio.errors import OutOfScope
from csmstudio.eurocode.high_shear import with_shear
from csmstudio.eurocode.section import CodeSection, code_section
from csmstudio.eurocode.shear import SLENDER_IN_SHEAR, Shear
from csmstudio.materials.laws import law_of
from csmstudio.materials.material import Material
from csmstudio.sections.geometry import Geometry
from csmstudio.sections.shapes import Plates
from csmstudio.working.steps import SILENT, Working
from csmstudio.working.terms import Array

HIGH_SHEAR = "Eurocode, high shear"
_TO_N_AND_MM = np.array([1e3, 1e6, 1e6, 1e3, 1e3, 1e6])
_NEGLIGIBLE = 1e-9  # kN or kNm: round-off from an analysis, which must not turn one action into a combination


@dataclass(frozen=True)
class Verdicts:
    """One entry for each load."""

    utilisation: Array  # NaN where out of scope
    reasons: Reasons
    rule: Reasons
    csm: Assessment
    without_shear: Array  # the cross-section's utilisation in N, My and Mz
    shear: Array
    is_high_shear: NDArray[np.bool_]
    code: Array  # the conventional utilisation, or NaN
    code_class: Array
    more: Mapping[str, Array] = field(default_factory=dict)  # further values, by their keys


@dataclass(frozen=True, eq=False)
class Design:
    check: SectionInputs
    section: CsmSection

    @functools.cached_property
    def interaction(self) -> Interaction:
        return Interaction(self.section, self.check.interaction)

    @functools.cached_property
    def code(self) -> CodeSection | None:
        """The conventional rules here know nothing of distortion, so they stop where that stops the CSM."""
        section = self.section
        if isinstance(section.geometry.shape, Plates) and any(
            "Distortional" in each.reason for each in section.actions.values()
        ):
            return None
        return code_section(SILENT, section.geometry, section.material, section.law.fy, section.gamma)

    @functools.cached_property
    def shear(self) -> Shear:
        section = self.section
        stiffeners = getattr(self.check, "stiffener_spacing", None), getattr(self.check, "rigid_end_post", False)
        gamma_M1 = setting(self.check, "gamma_M1")
        return Shear(section.geometry, section.material, section.law.fy, section.gamma, gamma_M1, *stiffeners)

    def forces(self, loads: tuple[Load, ...]) -> Array:
        return self.principal(force_table(loads))

    def principal(self, table: Array) -> Array:
        """A force table about the principal axes."""
        table = table.copy()
        if self.check.axes == "drawn":
            for pair in ([2, 1], [3, 4]):
                table[:, pair] = table[:, pair] @ self.section.geometry.rotation
        return np.where(np.abs(table) < _NEGLIGIBLE * _TO_N_AND_MM, 0, table)

    def conventional(self, forces: Array, is_high_shear: NDArray[np.bool_]) -> tuple[Array, Array]:
        """The utilisation in N, My and Mz, and the class."""
        if self.code is None:
            return np.full(len(forces), np.nan), np.full(len(forces), np.nan)
        utilisation, classes = self.code.assess(forces[:, :3])
        return with_shear(self.code, self.shear, forces, utilisation, classes, is_high_shear), classes

    def judge(self, forces: Array) -> Verdicts:
        csm = self.interaction.assess(forces[:, :3])
        shear = np.broadcast_to(self.shear.utilisation(SILENT, forces).value, len(forces))
        is_high = np.broadcast_to(self.shear.ratio(forces[:, 3], forces[:, 4]).value > 0.5, len(forces))
        code, classes = self.conventional(forces, is_high)
        own = np.where(is_high, np.maximum(code, csm.utilisation), csm.utilisation)
        reasons, rule = (
            csm.reasons.copy(),
            np.where(is_high & ~(csm.utilisation > code), HIGH_SHEAR, "CSM: " + csm.rule),
        )
        rule[shear > own] = "Shear"
        reasons[np.isnan(own) & (reasons == "")] = (
            "The shear is above half the shear resistance, where the CSM's rules end, and no conventional rule applies."
        )
        reasons[np.isnan(shear)] = "The web is slender in shear, and no rule here covers shear buckling of aluminium."
        reasons[self.shear.outruns_free_walls(forces)] = SLENDER_IN_SHEAR
        utilisation = np.where(reasons == "", np.maximum(own, shear), np.nan)
        return Verdicts(utilisation, reasons, rule, csm, own, shear, is_high, np.maximum(code, shear), classes)


def force_table(loads: tuple[Load, ...]) -> Array:
    """Rows of N, My, Mz, Vy, Vz, T in N and mm."""
    return np.asarray(np.array(list(map(operator.attrgetter(*COMPONENTS), loads))).reshape(-1, 6) * _TO_N_AND_MM)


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
