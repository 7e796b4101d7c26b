"""A check gives its numbers first, then the same Result with more and more of its figures."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from csmstudio.working.figures import Figure
from csmstudio.working.result import Result

Drawings = Mapping[tuple[str, ...], Callable[[], Mapping[str, Figure | None]]]  # by the keys that each can give


class View(NamedTuple):
    """What the reader is looking at."""

    focus: int | None = None  # a load; by default the governing one
    figures: Sequence[str] | None = None  # the figures wanted, most urgent first; by default those of the sheet

    def focus_among(self, count: int, default: int | None = None) -> int | None:
        """A focus beyond the last of `count` loads counts as none."""
        return self.focus if self.focus is not None and self.focus < count else default


def with_figures(result: Result, drawings: Drawings, view: View) -> Iterator[Result]:
    yield result
    pending = dict(drawings)
    for wanted in result.sheet_figures if view.figures is None else view.figures:
        for keys in [keys for keys in pending if wanted in keys]:
            drawn = {key: figure for key, figure in pending.pop(keys)().items() if figure is not None}
            result = replace(result, figures={**result.figures, **drawn})
            yield result
