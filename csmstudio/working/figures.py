"""A figure as plain data, described once and drawn by the window and by the sheet."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from csmstudio.working.terms import Array

Ink = Literal["main", "second", "third", "fourth", "text", "guide", "fail", "metal"]
Dash = Literal["solid", "dashed", "dotted", "dash-dot"]
Marker = Literal["circle", "square", "triangle", "diamond", "cross", "ring"]

# Series differ by dash or marker too, so that a monochrome print reads the same.
INKS: dict[Ink, str] = {
    "main": "#1462b8",
    "second": "#c2570c",
    "third": "#2b7d4b",
    "fourth": "#8048b0",
    "text": "#1f2630",
    "guide": "#7b8594",
    "fail": "#c62828",
    "metal": "#c3d3e6",
}
DASHES: dict[Dash, tuple[float, ...]] = {"solid": (), "dashed": (4, 2.5), "dotted": (1, 2), "dash-dot": (5, 2, 1, 2)}


def points(x: ArrayLike, y: ArrayLike) -> Array:
    return np.column_stack(np.broadcast_arrays(np.atleast_1d(x), np.atleast_1d(y))).astype(float)


@dataclass(frozen=True, eq=False)
class Curve:
    """A polyline. A row of NaN lifts the pen."""

    points: Array
    name: str = ""
    ink: Ink = "main"
    dash: Dash = "solid"
    weight: float = 1.0


@dataclass(frozen=True, eq=False)
class Marks:
    points: Array
    name: str = ""
    ink: Ink = "main"
    marker: Marker = "circle"


@dataclass(frozen=True, eq=False)
class Area:
    """Filled by the even-odd rule, so later rings may be holes."""

    rings: tuple[Array, ...]
    name: str = ""
    ink: Ink = "metal"
    opacity: float = 1.0
    outlined: bool = True


@dataclass(frozen=True)
class Label:
    """Text beside a point. `side` says where it lies from the point: (1, 0) is to the right, (0, 0) centred on it."""

    x: float
    y: float
    text: str
    side: tuple[int, int] = (0, 0)
    ink: Ink = "text"


Element = Curve | Marks | Area | Label


@dataclass(frozen=True)
class Axis:
    title: str
    low: float
    high: float
    logarithmic: bool = False


@dataclass(frozen=True)
class Figure:
    """A plot, or without axes a drawing to scale."""

    title: str
    elements: tuple[Element, ...]
    axes: tuple[Axis, Axis] | None = None
    caption: str = ""

    @property
    def legend(self) -> list[Curve | Marks | Area]:
        return [element for element in self.elements if not isinstance(element, Label) and element.name]

    def extent(self) -> tuple[Array, Array]:
        """The lower-left and upper-right corners of all that is drawn."""
        every = np.vstack([np.zeros((0, 2)), *(array for element in self.elements for array in _arrays(element))])
        return np.nanmin(every, axis=0), np.nanmax(every, axis=0)


def _arrays(element: Element) -> tuple[Array, ...]:
    match element:
        case Area():
            return element.rings
        case Label():
            return (points(element.x, element.y),)
    return (element.points,)


def pen_up(*strokes: ArrayLike) -> Array:
    """Several polylines as the points of one Curve."""
    gap = np.full((1, 2), np.nan)
    return np.vstack([part for stroke in strokes for part in (np.asarray(stroke, dtype=float), gap)])


def axis_over(title: str, *values: ArrayLike, margin: float = 0.07) -> Axis:
    """An axis that holds zero and all of `values`."""
    every = np.concatenate([[0.0], *(np.ravel(each) for each in values)])
    low, high = float(np.nanmin(every)), float(np.nanmax(every))
    room = margin * (high - low or 1.0)
    return Axis(title, low - room if low < 0 else 0.0, high + room)
