"""Runs or sizes a whole project."""

from collections.abc import Sequence

from csmstudio.checks.kinds import complete
from csmstudio.checks.section.inputs import SectionInputs
from csmstudio.checks.sizing import Bounds, Sizing, size
from csmstudio.checks.staging import View
from csmstudio.errors import InputError
from csmstudio.project.document import Project
from csmstudio.sections.catalogue import entries
from csmstudio.working.result import Result


def run_project(project: Project) -> list[Result]:
    """One Result for each check, in order."""
    return [complete(check, project.library, View(figures=())) for check in project.checks]


def size_project(project: Project, catalogues: Sequence[str], bounds: Bounds) -> list[Sizing]:
    """One check that cannot be sized, such as one without loads, does not stop the others."""
    for catalogue in catalogues:
        entries(catalogue)
    checks = [check for check in project.checks if isinstance(check, SectionInputs)]
    if not checks:
        raise InputError("the project has no section or member check to size")
    sizings = []
    for check in checks:
        try:
            sizings.append(size(check, project.library, catalogues, bounds))
        except InputError as error:
            sizings.append(Sizing(check.name, [], [], [f"Not sized: {error}."]))
    return sizings
