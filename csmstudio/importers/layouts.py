"""Which column of a force table is which, for the programs we know and for tables typed by hand."""

import functools
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from csmstudio.checks.section.inputs import COMPONENTS
from csmstudio.importers.headings import HeadedTable, cell_at
from csmstudio.importers.numerals import text_of
from csmstudio.importers.splitting import Row
from csmstudio.importers.units import kind_of

FIELDS = ("name", *COMPONENTS, "member", "station")
_FORCE_LIKE = re.compile(
    r"[mvfqnp]([xyz123uv]{1,2}|[yz]?(ed|sd|d|max|min))?|(?!.*ratio).*(moment|shear|force|axial|bending|torsion).*"
)
_STRESS_LIKE = re.compile(r"s(11|22|12|13|max|min|vm)\w*|.*stress.*|(sigma|tau|σ|τ).*|[fm](11|22|12)|[nm]xy")
_HARMLESS = re.compile(r"no|nr|id|row|index|item|count|step|node|station|length|x|.*(utili|ratio).*|unnamed.*")
_JOINTS = {"joint", "node", "nodecase", "nodeno", "point", "support", "jointlabel"}


class Layout(NamedTuple):
    """`keys` gives each field's possible headings, best first."""

    program: str
    signature: Callable[[set[str]], bool]
    positive: str  # the sense of a positive axial force
    keys: Mapping[str, str]


_ROBOT_ROWS = " ".join(
    f"{bar}{node}case{mode}" for bar in ("bar", "member") for node in ("node", "point") for mode in ("", "mode")
)
_CSI = {"N": "p", "My": "m3", "Mz": "m2", "Vy": "v3", "Vz": "v2", "T": "t", "station": "station loc"}
_CSI |= {"name": "outputcase loadcasecombo combo load"}
_LAYOUTS = (
    Layout(
        "ETABS",
        lambda keys: {"story", "p", "m3"} <= keys,
        "tension",
        _CSI | {"member": "column beam brace pier spandrel label uniquename"},
    ),
    Layout(
        "SAP2000",
        lambda keys: {"p", "m3"} <= keys and bool(keys & {"frame", "outputcase"}),
        "tension",
        _CSI | {"member": "frame"},
    ),
    Layout(
        "Robot",
        lambda keys: "fx" in keys and bool(keys & set(_ROBOT_ROWS.split())),
        "compression",
        {"name": _ROBOT_ROWS, "N": "fx", "My": "my", "Mz": "mz", "Vy": "fy", "Vz": "fz", "T": "mx"},
    ),
    Layout(
        "SAF",
        lambda keys: {"resultfor", "sectionat", "n"} <= keys,
        "tension",
        {"name": "loadcombination loadcase", "N": "n", "My": "my", "Mz": "mz", "Vy": "vy", "Vz": "vz", "T": "mx"}
        | {"member": "member", "station": "sectionat"},
    ),
)
_PLAIN = Layout(
    "",
    lambda _: True,
    "",
    {
        "name": "name loadname combination loadcombination combo loadcase case outputcase lc co load id",
        "N": "n ned nsd nx axial axialforce normalforce p",
        "My": "my myed myy",
        "Mz": "mz mzed mzz",
        "Vy": "vy vyed qy",
        "Vz": "vz vzed qz",
        "T": "t ted mt mx torsion",
        "member": "member memberno bar beam element frame",
        "station": "station x dx position location locationx",
    },
)
_KNOWN = {key for layout in (*_LAYOUTS, _PLAIN) for keys in layout.keys.values() for key in keys.split()}


def is_known(key: str) -> bool:
    return key in _KNOWN or bool(_FORCE_LIKE.fullmatch(key))


@dataclass(frozen=True, eq=False)
class ForceTable:
    table: HeadedTable

    @functools.cached_property
    def keys(self) -> list[str]:
        return [heading.key for heading in self.table.headings]

    @functools.cached_property
    def layout(self) -> Layout:
        return next(layout for layout in (*_LAYOUTS, _PLAIN) if layout.signature(set(self.keys)))

    @property
    def has_other_axes(self) -> bool:
        """Fx, Fy, Fz, or Mx without Mz: such a table's My may well be the minor moment."""
        keys = set(self.keys)
        return not self.layout.program and bool(
            keys & {"fx", "fy", "fz"} or (keys & {"mx", "mxx"} and not keys & {"mz", "mzz"})
        )

    def candidates(self, field: str) -> list[int]:
        if field in COMPONENTS and self.has_other_axes:
            return []
        wanted = self.layout.keys.get(field, "").split()
        found = [column for key in wanted for column, own in enumerate(self.keys) if own == key]
        if field == "station":
            return [column for column in found if kind_of(self.table.headings[column].unit) == "length"]
        return [
            column for column in found if field in COMPONENTS or kind_of(self.table.headings[column].unit) != "force"
        ]

    def automatic(self) -> dict[str, int]:
        """The columns that their headings leave in no doubt."""
        found = {field: self.candidates(field) for field in FIELDS}
        columns = {
            field: each[0] for field, each in found.items() if len(each) == 1 or (each and field not in COMPONENTS)
        }
        if "name" not in columns and self.keys and 0 not in columns.values() and not self.table.is_numeric(0):
            columns["name"] = 0
        return columns

    def may_be_a_force(self, column: int, is_one_missing: bool) -> bool:
        """While N, My or Mz has no column, any unexplained one is suspect."""
        heading = self.table.headings[column]
        if heading.unit or not heading.key:
            return kind_of(heading.unit) in ("force", "moment") or (not heading.text and column > 0)
        is_unexplained = is_one_missing and not self.layout.program and not _HARMLESS.fullmatch(heading.key)
        return is_unexplained or bool(_FORCE_LIKE.fullmatch(heading.key))

    @property
    def objection(self) -> str:
        """Why this is no table of the forces along members, if it is not."""
        keys, title = set(self.keys), f"{self.table.raw.title} {self.table.above}".casefold()
        if keys & _JOINTS and "lc" in keys and "beam" in keys:
            return (
                "these are STAAD end forces, whose axial force changes sign between the ends: export the section "
                "forces instead"
            )
        is_nodal = (
            bool(keys & _JOINTS) and bool(keys & {"f1", "fx", "f3", "fz", "rz", "pz"}) and not self.candidates("member")
        )
        if {"f1", "f2", "f3"} <= keys or is_nodal or re.search(r"joint (force|reaction)|reactions", title):
            return "this is a table of joint forces or reactions: export the forces along the members instead"
        if not self.layout.program or "stress" in title:
            units = [each.unit for each in self.table.headings if each.key in ("n", "nx", "mx", "my")]
            is_stress = any(map(_STRESS_LIKE.fullmatch, keys)) and (
                not self.automatic().keys() & set(COMPONENTS) or "stress" in title
            )
            if is_stress or any(kind_of(unit) == "stress" for unit in units):
                return "this is a table of stresses or shell forces: export the forces along the members instead"
        return ""

    def texts(self, rows: list[Row], keys: str) -> list[str]:
        """For each row, the first filled cell under one of these headings."""
        columns = [self.keys.index(key) for key in keys.split() if key in self.keys]
        return [next((text_of(cell) for column in columns if (cell := cell_at(row, column)) != ""), "") for row in rows]
