"""Runs a whole project."""

from csmstudio.checks.kinds import complete
from csmstudio.checks.staging import View
from csmstudio.project.document import Project
from csmstudio.working.result import Result


def run_project(project: Project) -> list[Result]:
    """One Result for each check, in order."""
    return [complete(check, project.library, View(figures=())) for check in project.checks]
