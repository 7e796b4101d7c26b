"""The kinds of check, and running any of them."""

import importlib
from collections.abc import Iterator

from csmstudio.checks.composite.inputs import CompositeCheck
from csmstudio.checks.frame.inputs import FrameCheck
from csmstudio.checks.inputs import Library
from csmstudio.checks.member.inputs import MemberCheck
from csmstudio.checks.section.inputs import SectionCheck
from csmstudio.checks.specimens.inputs import SpecimensCheck
from csmstudio.checks.staging import View
from csmstudio.working.result import Result

AnyCheck = SectionCheck | MemberCheck | FrameCheck | CompositeCheck | SpecimensCheck


def stages(check: AnyCheck, library: Library, view: View) -> Iterator[Result]:
    """Ever more complete Results. A caller that no longer needs them just stops asking."""
    # Each kind's calculation is imported only when it is needed, so that the window opens sooner.
    run = importlib.import_module(f"{type(check).__module__.removesuffix('inputs')}run").run
    try:
        yield from run(check, library, view)
    except ArithmeticError as error:
        yield Result(check.name, check.kind, "error", warnings=(f"The calculation failed: {error}.",))
