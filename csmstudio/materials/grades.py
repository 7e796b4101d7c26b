"""The grade library: the product form and the thickness choose fy and fu."""

import csv
import functools
from typing import NamedTuple

from csmstudio.bundled import resource
from csmstudio.errors import InputError
from csmstudio.materials.material import FAMILIES, STAINLESS, Material
from csmstudio.working.markup import escape


class GradeRow(NamedTuple):
    grade: str
    alias: str
    form: str
    t_max: float
    corrosion_class: str
    source: str
    material: Material


@functools.cache
def library() -> tuple[GradeRow, ...]:
    with resource("grades.csv").open(encoding="utf-8") as table:
        return tuple(map(_row, csv.DictReader(table)))


def _row(row: dict[str, str]) -> GradeRow:
    numbers = {key: float(row[key]) for key in ("E", "fy", "fu", "E_k", "n", "t_max") if row[key]}
    material = Material(**{key: row[key] for key in ("family", "grade", "form")}, **numbers)
    return GradeRow(
        row["grade"], row["alias"], row["form"], numbers["t_max"], row["corrosion_class"], row["source"], material
    )


def rows_of(grade: str) -> list[GradeRow]:
    return [row for row in library() if grade and grade.casefold() in (row.grade.casefold(), row.alias.casefold())]


def row_for(grade: str, thickness: float, form: str | None) -> GradeRow | None:
    """The thinnest row of the grade that covers `thickness`, in the given form if that has one."""
    covering = [row for row in rows_of(grade) if thickness <= row.t_max]
    return min(covering, key=lambda row: (row.form != form, row.t_max), default=None)


def best_row(grade: str, thickness: float, form: str | None, family: str) -> GradeRow:
    """The row to take on choosing a grade: one that covers the thickness if any does, and keeps the form if it can."""
    rows = [row for row in rows_of(grade) if row.material.family == family]
    return min(rows, key=lambda row: (max(thickness - row.t_max, 0), row.form != form, row.t_max))


def material_for(grade: str, thickness: float, form: str | None) -> Material:
    forms = list(dict.fromkeys(row.form for row in rows_of(grade)))
    if not forms:
        raise InputError(f'the library has no grade "{grade}"', "grade")
    form = forms[0] if form is None and len(forms) == 1 else form
    if form not in forms:
        raise InputError(f"must be one of {', '.join(map(repr, forms))} for {grade}", "form")
    row = row_for(grade, thickness, form)
    if row is None or row.form != form:
        raise InputError(f"the library has no {grade} {form} as thick as {thickness:g} mm", "thickness")
    return row.material


def at_thickness(material: Material, thickness: float, fabrication: str | None) -> Material:
    """A library grade with the strengths of another thickness. The user's own strengths stay as they are."""
    rows = rows_of(material.grade or "")
    if not any((row.material.fy, row.material.fu) == (material.fy, material.fu) for row in rows):
        return material
    # The same grade of hollow section comes both hot-finished and cold-formed.
    made = "cold_formed" if fabrication == "cold_rolled" else "hot_rolled"
    family = made if any(row.material.family == made for row in rows) else material.family
    row = best_row(material.grade or "", thickness, material.form, family).material
    if (row.form, row.t_max) == (material.form, material.t_max):
        return material
    return material.changed(
        **{field: getattr(row, field) for field in ("family", "fy", "fu", "form", "t_max")}, n=row.n or material.n
    )


def source_row(material: Material) -> GradeRow | None:
    """The library row that `material` still agrees with."""
    fields = ("family", "form", "t_max", "E", "fy", "fu")
    rows = rows_of(material.grade or "")
    return next((row for row in rows if all(getattr(row.material, f) == getattr(material, f) for f in fields)), None)


def describe(material: Material) -> str:
    family = FAMILIES[material.family].title
    row = source_row(material)
    if row is None:
        named = f"{material.grade} (values as entered), " if material.grade else ""
        return f"{named}{family}, fy {material.fy:g} MPa, fu {material.fu:g} MPa"
    alias = f" ({row.alias})" if row.alias else ""
    return f"{row.grade}{alias}, {family.lower()}, {row.form} up to {row.t_max:g} mm"


def corrosion_class(material: Material) -> str:
    """Empty for a grade that has none, or that the library does not know."""
    return next((row.corrosion_class for row in rows_of(material.grade or "")), "")


def corrosion_warning(material: Material) -> str:
    exposure, own = material.exposure, corrosion_class(material)
    if exposure is None or exposure.is_met_by(own):
        return ""
    if exposure.class_needed is None:
        return "The sulphur dioxide is beyond the grade selection procedure: take a specialist's advice on corrosion."
    needs = f"The environment needs corrosion resistance class {exposure.class_needed}"
    if own:
        return f"{needs}, and {escape(material.grade or '')} is only class {own}."
    return f"{needs}, and this material {'has no known class' if material.family in STAINLESS else 'is not stainless'}."
