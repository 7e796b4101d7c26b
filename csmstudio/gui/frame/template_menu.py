"""A menu of frame templates, each asking for its dimensions."""

import functools
from collections.abc import Callable

from PySide6.QtWidgets import QMenu, QWidget

from csmstudio.checks.frame.templates import OPTIONS, TEMPLATES, FrameTemplate
from csmstudio.gui.widgets import action
from csmstudio.working.figures import Figure


def template_menu(parent: QWidget, use: Callable[[FrameTemplate], None]) -> QMenu:
    def ask(kind: type[FrameTemplate]) -> None:
        from csmstudio.checks.frame.model_figure import model_figure
        from csmstudio.gui.template_dialog import TemplateDialog

        def draw(template: FrameTemplate) -> Figure:
            frame = template.frame("section", "material")
            return model_figure(frame, frame.loads[0])

        dialog = TemplateDialog(parent, kind.title, kind(), draw, OPTIONS)
        if dialog.exec():
            use(dialog.template)
        dialog.deleteLater()

    menu = QMenu("&Frame", parent)
    menu.addActions([action(parent, f"{kind.title}…", functools.partial(ask, kind)) for kind in TEMPLATES])
    return menu
