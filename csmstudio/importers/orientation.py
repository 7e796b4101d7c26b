"""Puts imported loads on a check. How the analysis model's axes lie on the section is not in the table."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from csmstudio.checks.section.inputs import Imported, Load, SectionInputs
from csmstudio.importers.forces import ReadLoads
from csmstudio.sections.geometry import Geometry
from csmstudio.working.terms import Array


class Orientation(NamedTuple):
    """What is left as None is checked both ways."""

    minor: str | None = None  # "as-read" or "reversed": the sign of Mz and Vy
    axes: str | None = None  # "principal" or "drawn"


def doubts(loads: Sequence[Load], geometry: Geometry) -> tuple[bool, bool]:
    """Whether the sign of the minor moment matters, and whether the axes do."""
    has_minor = any(load.Mz or (load.Vy and geometry.angle) for load in loads)
    return has_minor and not geometry.mirrors_z, bool(geometry.angle) and any(
        load.My or load.Mz or load.Vy or load.Vz for load in loads
    )


def _reversed(load: Load, tag: str = "") -> Load:
    return load.model_copy(update={"name": load.name + tag, "Mz": 0 - load.Mz, "Vy": 0 - load.Vy})


def _turned(load: Load, rotation: Array, tag: str) -> Load:
    (Mz, My), (Vy, Vz) = (np.array([[load.Mz, load.My], [load.Vy, load.Vz]]) @ rotation).round(9).tolist()
    return load.model_copy(update={"name": (load.name + tag)[:200], "My": My, "Mz": Mz, "Vy": Vy, "Vz": Vz})


def with_imported(
    check: SectionInputs,
    geometry: Geometry,
    read: ReadLoads,
    file: str,
    orientation: Orientation,
    keeps_old: bool = False,
) -> SectionInputs:
    loads, warnings = list(read.loads), list(read.warnings)
    sign_matters, axes_matter = doubts(loads, geometry)
    if orientation.minor == "reversed":
        loads = list(map(_reversed, loads))
    elif orientation.minor is None and sign_matters:
        loads += [_reversed(load, " (−Mz)") for load in loads if load.Mz or load.Vy]
        warnings.append(
            "The section is not symmetric about z and the sign of Mz was not confirmed, so both signs are checked."
        )
    rotation = geometry.rotation if check.axes == "principal" else geometry.rotation.T
    if axes_matter and orientation.axes is None:
        loads += [
            _turned(load, rotation, f" ({'drawn' if check.axes == 'principal' else 'principal'} axes)")
            for load in loads
        ]
        warnings.append("It was not confirmed whether the table's axes are principal or as drawn, so both are checked.")
    elif axes_matter and orientation.axes != check.axes:
        loads = [_turned(load, rotation, "") for load in loads]
        warnings.append(f"The table's forces were turned from the {orientation.axes} axes to the {check.axes} ones.")
    if not geometry.mirrors_y and any(load.My for load in loads):
        warnings.append(
            "The section is not symmetric about y: a positive My in the table is taken to compress its top as drawn."
        )
    if check.kind == "member" and len({(load.member, load.station) for load in loads}) > len(
        {load.member for load in loads}
    ):
        warnings.append(
            "A member check takes each row as the largest forces along the member. Peaks of My and Mz at "
            "different stations are not combined."
        )
    source = f"{file}: {read.source}"[:2000].encode(errors="replace").decode()
    earlier = check.imports if keeps_old else ()
    record = Imported(source=source, warnings=tuple(each[:2000] for each in warnings))
    return check.changed(loads=(*(check.loads if keeps_old else ()), *loads), imports=(*earlier, record))
