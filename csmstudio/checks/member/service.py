"""A member's deflection under a service load."""

from typing import NamedTuple

from csmstudio.checks.member.resistances import NO_TUBE_RULE, Member
from csmstudio.checks.report_items import setting
from csmstudio.errors import OutOfScope
from csmstudio.eurocode.critical_loads import euler_load
from csmstudio.eurocode.deflection import deflection
from csmstudio.sections.shapes import Tube
from csmstudio.working.references import ours
from csmstudio.working.steps import SILENT, Working
from csmstudio.working.terms import Array, Term, sqrt

_AMPLIFIED = ours("Compression amplifies a deflection by 1/(1 − N/N_{cr}).")


class Service(NamedTuple):
    secant: float
    integrated: float
    utilisation: float


def service_check(w: Working, member: Member, forces: Array) -> Service:
    """For one (N, My, Mz). Raises OutOfScope."""
    section, check, length = member.design.section, member.check, setting(member.check, "length")
    N_cr = {axis: euler_load(SILENT, member.geometry, section.law.E, axis, member.length(f"L_{axis}")) for axis in "yz"}
    if any(each <= forces[0] for each in N_cr.values()):
        raise OutOfScope("The service load is above the Euler load, so there is no deflection to find.")
    parts: list[list[Term]] = []
    for column, axis in ((1, "y"), (2, "z")):
        if not forces[column]:
            continue
        key = f"M{axis}{'_neg' if forces[column] < 0 else ''}"
        is_slender = member.code.actions[key].section_class == 4
        if is_slender and isinstance(member.geometry.shape, Tube):
            raise OutOfScope(NO_TUBE_RULE)
        inertia = member.code.effective[key].inertia if is_slender else None
        both = list(
            deflection(
                w, member.geometry, section.material, section.law, axis, forces, length, member.diagram(axis), inertia
            )
        )
        if forces[0] > 0:
            N = Term(forces[0], "N_{ser}", "kN")
            factor = w.let(f"μ_{{{axis}}}", 1 / (1 - N / N_cr[axis]), "Amplification by the axial force", _AMPLIFIED)
            both = [factor * each for each in both]
        parts.append(both)
    if not parts:
        w.say("Without a moment there is no deflection.")
        return Service(0, 0, 0)
    secant, integrated = (
        each[0] if len(each) == 1 else sqrt(each[0] ** 2 + each[1] ** 2) for each in zip(*parts, strict=True)
    )
    used = w.let(
        "δ", secant if check.deflection_by == "secant" else integrated, "Deflection that is checked", unit="mm"
    )
    utilisation = w.let("U", used / (length / check.deflection_limit), "Utilisation in deflection")
    return Service(float(secant), float(integrated), float(utilisation))
