"""Runs a cross-section check."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from csmstudio.checks import report_items, scope
from csmstudio.checks.inputs import Library
from csmstudio.checks.section import figures as draw
from csmstudio.checks.section import stresses, working
from csmstudio.checks.section.design import Design, Verdicts, design_of
from csmstudio.checks.section.diagrams import Diagrams
from csmstudio.checks.section.inputs import COMPONENTS, METHODS, Load, SectionInputs
from csmstudio.checks.staging import Drawings, View, with_figures
from csmstudio.csm import cold_forming
from csmstudio.csm.section import ACTION_NAMES, DISTORTION_LIMIT, direction_of
from csmstudio.errors import OutOfScope
from csmstudio.materials.curves import material_figures
from csmstudio.materials.laws import law_of
from csmstudio.materials.material import Material
from csmstudio.sections.geometry import Geometry, geometry_of
from csmstudio.sections.shapes import RHS, Channel, ISection
from csmstudio.sections.sketch import sketch
from csmstudio.working.figures import Figure
from csmstudio.working.markup import escape
from csmstudio.working.numbers import as_entered, quantity, scale_of, utilisation_text
from csmstudio.working.result import VERDICTS, Headline, LoadResult, Result, governing_load, status_of, worst
from csmstudio.working.steps import SILENT, Figures, Table, Working
from csmstudio.working.terms import Array

NOT_CHECKED = ("torsion", "web bearing at point loads", "holes and connections", "deflection")
SIGNS = (
    "y and z are the centroidal principal axes. N > 0 is compression; M_{y} > 0 compresses the +z side and "
    "M_{z} > 0 the +y side. Formulae take the sizes of forces unless they show a sign."
)
_PRINTED_LOADS = 40


def run(check: SectionInputs, library: Library, view: View) -> Iterator[Result]:
    w = Working()
    result, design = begin(w, check, library)
    if design is None:
        yield result
        return
    forces = design.forces(check.loads)
    verdicts = design.judge(forces)
    result = with_loads(result, design, load_results(check.loads, verdicts), view)
    set_out_resistances(w, design, forces)
    if result.focus is not None:
        working.open_load(w, design, check.loads[result.focus])
        working.set_out_load(w, design, forces[result.focus])
    set_out_loads(w, check.loads, result.loads)
    drawings = add_diagrams(w, design, forces, verdicts, result.focus)
    result = replace(
        result,
        warnings=(*result.warnings, *warnings(design, forces, verdicts, result.loads)),
        not_checked=("member buckling (flexural, torsional and lateral-torsional)", *not_checked(design, forces)),
        chapters=w.chapters,
        figures={**result.figures, **quick_figures(design, forces, result.focus)},
    )
    yield from with_figures(result, drawings, view)


def begin(w: Working, check: SectionInputs, library: Library) -> tuple[Result, Design | None]:
    """The section and the material. Without a Design, the Result is final: the check is out of scope."""
    shape, material = library.sections[check.section], library.materials[check.material]
    geometry = geometry_of(shape)
    w.chapter("Section")
    w.add(Figures(("section",)))
    report_items.set_out_section(w, geometry)
    w.chapter("Material")
    report_items.set_out_material(w, material)
    result = Result(
        check.name,
        check.kind,
        "no_verdict",
        values=geometry.properties,
        warnings=(*scope.cautions(geometry, material), *report_items.factor_cautions(check, material, ("gamma_M0",))),
        subject=report_items.subject_of(shape, material),
        figures={"section": sketch(geometry)},
    )
    try:
        design = design_of(w, check, geometry, material)
    except OutOfScope as reason:
        return _out_of_scope(w, result, check, material, str(reason)), None
    w.add(Figures(("material", "material_full")))
    values = {**geometry.properties, **_values(design)}
    tables = {"sigma_cr": working.stress_comparison(design.section)} if geometry.midline else {}
    return replace(
        result, values=values, headlines=_headlines(design), basis=_basis(design, geometry), tables=tables
    ), design


def _out_of_scope(w: Working, result: Result, check: SectionInputs, material: Material, reason: str) -> Result:
    w.say(f"Out of scope: {reason}")
    loads = tuple(LoadResult(load.name, "out_of_scope", None, remark=reason) for load in check.loads)
    set_out_loads(w, check.loads, loads)
    return replace(
        result,
        status="out_of_scope",
        loads=loads,
        warnings=(reason, *result.warnings),
        not_checked=("any resistance",),
        chapters=w.chapters,
        figures={**result.figures, **material_figures(material, law_of(SILENT, material), check.omega, None)},
    )


def _finite(values: dict[str, float]) -> dict[str, float]:
    return {key: float(value) for key, value in values.items() if np.isfinite(value)}


def _values(design: Design) -> dict[str, float]:
    section, law = design.section, design.section.law
    terms = {"fy": law.fy, "fu": law.fu, "eps_y": law.eps_y, "eps_u": law.eps_u, "E_sh": law.E_sh}
    values = {key: float(term) for key, term in (terms | {"strain_ratio_cap": section.cap}).items()}
    for key, action in section.actions.items():
        values[f"{key}_csm_Rd"] = float(action.resistance) / scale_of(action.resistance.unit)
        if key != "Nt":
            limits = action.limits
            values[f"sigma_cr_{key}"], values[f"Lb_{key}"] = (
                limits.critical.stress[0],
                limits.critical.half_wavelength[0],
            )
            values[f"lambda_{key}"], values[f"strain_ratio_{key}"] = limits.lam[0], limits.r[0]
    for direction, resistance in design.shear.resistances.items():
        values[f"V{direction}_pl_Rd"] = float(resistance.plastic) / 1e3
        if resistance.buckling is not None:
            values[f"V{direction}_bw_Rd"] = float(resistance.buckling) / 1e3
    return _finite(values)


def _headlines(design: Design) -> tuple[Headline, ...]:
    actions = [design.section.actions[key] for key in working.distinct_actions(design.section)]
    terms = [action.resistance for action in actions] + [design.shear.resistances["z"].plastic]
    return tuple(
        Headline(term.symbol, "out of scope" if np.isnan(term.value) else quantity(term.value, term.unit))
        for term in terms
    )


def _basis(design: Design, geometry: Geometry) -> tuple[str, ...]:
    check, section = design.check, design.section
    edition = "2013 (AG)" if check.edition == "2013" else "2023 (GYW)"
    if section.is_tube:
        buckling = f"Tube base curve of {'2019' if section.depends_on_psi else '2016'}."
    else:
        buckling = f"Local buckling: {METHODS[check.sigma_cr if isinstance(check.sigma_cr, str) else 'fsm'].lower()}."
    entered = " Entered buckling stresses are marked where they are used." if section.buckling.entered else ""
    drawn = " The loads are given about the drawn axes." if check.axes == "drawn" and geometry.angle else ""
    return (
        f"Continuous Strength Method, edition {edition}. {buckling}{entered}",
        f"Interaction rule: {design.interaction.title}. "
        f"γ_{{M0}} = {check.gamma_M0:g}, γ_{{M1}} = {check.gamma_M1:g}, Ω = {check.omega:g}, ν = 0.3.",
        SIGNS + drawn,
    )


def load_results(loads: tuple[Load, ...], verdicts: Verdicts) -> tuple[LoadResult, ...]:
    limits = verdicts.csm.limits
    columns = {
        "sigma_cr": limits.critical.stress,
        "Lb": limits.critical.half_wavelength,
        "lambda": limits.lam,
        "strain_ratio": limits.r,
        "shear_ratio": verdicts.shear,
    }
    table = np.column_stack([verdicts.utilisation, *columns.values()])
    rows = np.where(np.isfinite(table), table, None).tolist()  # type: ignore[call-overload]
    return tuple(
        LoadResult(
            load.name,
            status_of(utilisation),
            utilisation,
            {key: value for key, value in zip(columns, values, strict=True) if value is not None},
            reason or rule,
        )
        for load, (utilisation, *values), reason, rule in zip(loads, rows, verdicts.reasons, verdicts.rule, strict=True)
    )


def with_loads(result: Result, design: Design, loads: tuple[LoadResult, ...], view: View) -> Result:
    """The verdict. A check with a load out of scope has a utilisation only if another load fails."""
    governing = governing_load(loads)
    if governing is None:
        nothing_holds = all(action.reason for key, action in design.section.actions.items() if key != "Nt")
        return replace(result, status="out_of_scope" if nothing_holds else "no_verdict")
    load = design.check.loads[governing]
    among = f" (the worst of {len(loads):,})" if len(loads) > 1 else ""
    return replace(
        result,
        subject=(*result.subject, ("Governing load", f"{escape(load.label)}: {working.describe_load(load)}{among}")),
        status=worst(load.status for load in loads),
        utilisation=loads[governing].utilisation,
        loads=loads,
        governing=governing,
        focus=view.focus if view.focus is not None and view.focus < len(loads) else governing,
    )


def set_out_resistances(w: Working, design: Design, forces: Array) -> None:
    working.set_out_actions(w, design.section)
    working.set_out_shear(w, design, forces)


def set_out_loads(w: Working, loads: tuple[Load, ...], results: tuple[LoadResult, ...]) -> None:
    if not loads:
        return
    w.chapter("All loads")
    order = list(range(len(loads)))
    if len(loads) > _PRINTED_LOADS:
        order = sorted(order, key=lambda row: -np.inf if (u := results[row].utilisation) is None else -u)
        counts = [sum(result.status == status for result in results) for status in ("pass", "fail", "out_of_scope")]
        w.say(
            f"{len(loads):,} loads were checked: {counts[0]:,} pass, {counts[1]:,} fail and {counts[2]:,} are out of "
            f"scope. The table lists the governing {_PRINTED_LOADS}."
        )
        half = [row for row in order if results[row].utilisation is None][: _PRINTED_LOADS // 4]
        order = (half + [row for row in order if results[row].utilisation is not None] + order[len(half) :])[
            :_PRINTED_LOADS
        ]
    used = [name for name in COMPONENTS if any(getattr(loads[row], name) for row in order)]
    rows = tuple(
        (
            escape(loads[row].label),
            *(as_entered(round(getattr(loads[row], name), 3)) for name in used),
            "" if results[row].utilisation is None else results[row].remark,
            utilisation_text(results[row].utilisation),
            VERDICTS[results[row].status],
        )
        for row in order
    )
    titles = (f"{Load.about(name).label} ({Load.about(name).unit})" for name in used)
    w.add(Table(("Load", *titles, "Rule", "Utilisation", "Verdict"), rows, f"l{'r' * len(used)}lrl"))


def warnings(design: Design, forces: Array, verdicts: Verdicts, loads: tuple[LoadResult, ...]) -> list[str]:
    section, notes = design.section, []
    beyond = [load for load in loads if load.status == "out_of_scope"]
    notes += [f"Load {escape(load.name)} is out of scope. {load.remark}" for load in beyond[:3]]
    if len(beyond) > 3:
        notes.append(f"{len(beyond) - 3:,} more loads are out of scope.")
    actions = {ACTION_NAMES[key].title: section.actions[key] for key in working.distinct_actions(section)}
    notes += [f"{title} is out of scope. {action.reason}" for title, action in actions.items() if action.reason]
    criticals = [verdicts.csm.limits.critical, *(action.limits.critical for action in actions.values())]
    lowest = min(each.distortional[~each.is_distortional].min(initial=np.inf) for each in criticals)
    if lowest < float(section.law.fy) / DISTORTION_LIMIT**2:
        notes.append(
            f"A distortional mode at {quantity(lowest, 'MPa')} is under f_{{y}}/0.56^{{2}}. It is not the lowest, but "
            "it can reduce the resistance and the CSM does not cover it: check it separately."
        )
    if design.check.sigma_cr == "formula" and any("fsm" in each.source for each in criticals):
        notes.append("Where we hold no verified formula for σ_{cr}, finite strips are used; the working says where.")
    if twisted := np.count_nonzero(forces[:, 5]):
        notes.append(f"{twisted:,} of the loads carry torsion, which is not checked.")
    return notes + ([cold_forming.WARNING] if design.check.cold_forming else [])


def not_checked(design: Design, forces: Array) -> tuple[str, ...]:
    shape = design.section.geometry.shape
    covered = {RHS: [], ISection: [3], Channel: [3]}.get(type(shape), [3, 4])
    return NOT_CHECKED + (("shear buckling of outstands and curved walls",) if forces[:, covered].any() else ())


def _in_view(design: Design, forces: Array, focus: int | None) -> tuple[Array, str]:
    """The forces that the figures show, and whose they are: the load in focus, or else a moment about y."""
    if focus is None or not forces[focus, :3].any():
        return direction_of("My"), "bending about y"
    return forces[focus, :3], f"load {escape(design.check.loads[focus].name[:24])}"


def quick_figures(design: Design, forces: Array, focus: int | None) -> dict[str, Figure]:
    section = design.section
    shown, whose = _in_view(design, forces, focus)
    limits = section.limits(shown[None])
    keys = [key for key in working.distinct_actions(section) if key != "Nt"]
    marks = [(section.actions[key].limits, *draw.ACTION_MARKS[key]) for key in keys]
    if whose.startswith("load"):
        marks.append((limits, whose.removeprefix("load ") or "Selected load", "second", "diamond"))
    limit = None if limits.reasons[0] else (whose, float(limits.r[0]))
    figures = material_figures(section.material, section.law, float(section.cap), limit)
    return figures | {"base_curve": draw.base_curve_figure(section, marks)}


def add_diagrams(w: Working, design: Design, forces: Array, verdicts: Verdicts, focus: int | None) -> Drawings:
    """Places the slower figures on the sheet, and returns how to draw each."""
    section = design.section
    shown, whose = _in_view(design, forces, focus)
    r = float(section.limits(shown[None]).r[0])
    diagrams = Diagrams(design, forces[:, :3], verdicts.utilisation, focus)

    def buckling(under: Array, name: str, suffix: str = "") -> dict[str, Figure]:
        found = section.buckling.finite_strips(under)
        if found is None:
            return {}
        return {
            f"signature{suffix}": draw.signature_figure(found, float(section.law.E), name),
            f"mode{suffix}": draw.mode_figure(section.geometry, found, under, name),
        }

    w.chapter("Diagrams")
    has_My, has_Mz = forces[:, 1].any(), forces[:, 2].any()
    interaction = ["mn_y"] * bool(has_My or not has_Mz) + ["mn_z"] * bool(has_Mz) + ["mm"] * bool(has_My and has_Mz)
    w.add(Figures(("base_curve", *interaction)))
    w.add(Figures(("signature", "mode")))
    if design.interaction.rule == "integration":
        w.add(Figures(("zones", "profile")))
    return {
        ("mn_y",): lambda: {"mn_y": diagrams.moment_axial("y")},
        ("mn_z",): lambda: {"mn_z": diagrams.moment_axial("z")},
        ("rules_y",): lambda: {"rules_y": diagrams.moment_axial("y", with_other_rules=True)},
        ("rules_z",): lambda: {"rules_z": diagrams.moment_axial("z", with_other_rules=True)},
        ("mm",): lambda: {"mm": diagrams.moment_moment()},
        ("zones", "profile"): lambda: {} if np.isnan(r) else stresses.limit_figures(section, shown, r, whose),
        ("curvature",): lambda: {"curvature": None if np.isnan(r) else stresses.moment_curvature(section, shown, r)},
        ("signature", "mode"): partial(buckling, shown, whose),
        **{
            (f"signature_{key}", f"mode_{key}"): partial(
                buckling, direction_of(key), ACTION_NAMES[key].title.lower(), f"_{key}"
            )
            for key in draw.ACTION_MARKS
        },
    }
