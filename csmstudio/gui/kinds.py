"""For each kind of check: how a new one starts, and its editor, imported only when it is needed."""

import importlib
from collections.abc import Callable
from typing import NamedTuple

from csmstudio.gui.editor import Editor
from csmstudio.project import edits
from csmstudio.project.document import Project


class Kind(NamedTuple):
    title: str
    starter: Callable[[], Project] | None  # a frame starts from a template instead
    editor_name: str

    def editor(self) -> type[Editor]:
        module, name = self.editor_name.split(":")
        editor: type[Editor] = getattr(importlib.import_module(f"csmstudio.gui.{module}"), name)
        return editor


KINDS = {
    "section": Kind("&Section check", edits.new_section_check, "section_editor:SectionEditor"),
    "member": Kind("&Member check", edits.new_member_check, "member_editor:MemberEditor"),
    "frame": Kind("&Frame", None, "frame.editor:FrameEditor"),
    "composite": Kind("&Composite beam", edits.new_composite_check, "composite_editor:CompositeEditor"),
    "tests": Kind("&Test evaluation", edits.new_specimens_check, "specimens_editor:SpecimensEditor"),
}
