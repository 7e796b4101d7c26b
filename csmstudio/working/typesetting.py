"""Lays a printed line out as glyphs and strokes, broken to a width. The window and the sheet both draw these.

Lengths are in the caller's units, x to the right and y up from the baseline.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from csmstudio.working.markup import runs
from csmstudio.working.printing import RELATIONS, Atom, Fenced, Fraction, Governing, Line, Node, Power, Root, Sign

Measure = Callable[[str, bool], float]  # the width of upright or italic text of size 1
_MACRON = "\u0304"
_SCRIPT, _AXIS, _ASCENT, _DESCENT = 0.72, 0.3, 0.8, 0.25


class Glyphs(NamedTuple):
    x: float
    y: float
    text: str
    size: float
    italic: bool


Stroke = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Box:
    width: float
    ascent: float = 0
    descent: float = 0
    glyphs: tuple[Glyphs, ...] = ()
    strokes: tuple[Stroke, ...] = ()
    starts: str = ""  # the sign that this box is, before which a line may break

    @property
    def height(self) -> float:
        return self.ascent + self.descent


def _placed(parts: Sequence[tuple[float, float, Box]], width: float, strokes: Iterable[Stroke] = ()) -> Box:
    return Box(
        width,
        max(y + box.ascent for _, y, box in parts),
        max(box.descent - y for _, y, box in parts),
        tuple(each._replace(x=each.x + x, y=each.y + y) for x, y, box in parts for each in box.glyphs),
        (*strokes, *(tuple((a + x, b + y) for a, b in each) for x, y, box in parts for each in box.strokes)),
    )


def _row(boxes: Iterable[Box]) -> Box:
    parts, x = [], 0.0
    for box in boxes:
        parts.append((x, 0.0, box))
        x += box.width
    return _placed(parts, x)


def _inline(fraction: Fraction) -> Line:
    def side(line: Line) -> Line:
        return line if len(line) == 1 and not isinstance(line[0], Fraction) else (Fenced(line),)

    return (*side(fraction.above), Atom("/"), *side(fraction.below))


@dataclass(frozen=True)
class Typesetter:
    measure: Measure
    size: float
    width: float
    is_script: bool = False

    def lines(self, line: Line) -> list[Box]:
        """Breaks before an equals sign where it can, else before an operator. Later lines are indented."""
        indent = Box(1.5 * self.size)
        rows: list[list[Box]] = [[]]

        def fits(boxes: list[Box]) -> bool:
            return sum(box.width for box in (*rows[-1], *boxes)) <= self.width

        for form in _split(self._boxes(line), lambda sign: sign == "=" or sign in RELATIONS):
            if rows[-1] and not fits(form):
                rows.append([indent])
            for piece in _split(form, bool):
                if len(rows[-1]) > 1 and not fits(piece):
                    rows.append([indent, indent])
                rows[-1] += piece
        return [_row(row) for row in rows]

    def text(self, markup: str, is_symbol: bool = False) -> Box:
        parts, strokes, x = [], [], 0.0
        for run in runs(markup):
            size = self.size * (_SCRIPT if run.level else 1)
            italic = is_symbol and not run.level and len(run.text) <= 2
            y = {-1: -0.2, 0: 0, 1: 0.38}[run.level] * self.size
            for index, text in enumerate(run.text.split(_MACRON)):
                if index:
                    strokes.append(((x - 0.55 * size, y + 0.9 * size), (x - 0.05 * size, y + 0.9 * size)))
                width = self.measure(text, italic) * size
                glyphs = (Glyphs(0, 0, text, size, italic),) if text else ()
                parts.append((x, y, Box(width, _ASCENT * size, _DESCENT * size, glyphs)))
                x += width
        return _placed(parts or [(0, 0, Box(0))], x, strokes)

    def _boxes(self, line: Line) -> list[Box]:
        return [box for node in line for box in self._node(node)]

    def _node(self, node: Node) -> list[Box]:
        size, too_wide = self.size, 0.8 * self.width
        match node:
            case Atom():
                return [self.text(node.markup, node.is_symbol)]
            case Sign(text=""):
                return [Box(0.22 * size, starts=" ")]
            case Sign(text=","):
                return [self.text(","), Box(0.35 * size, starts=" ")]
            case Sign():
                gap = Box((0.3 if node.text in ("=", *RELATIONS) else 0.17) * size)
                return [replace(_row([gap, self.text(node.text), gap]), starts=node.text)]
            case Fraction():
                box = self._fraction(node)
                return self._boxes(_inline(node)) if self.is_script or box.width > too_wide else [box]
            case Power():
                base = self._boxes(node.base)
                exponent = _row(replace(self, size=size * _SCRIPT, is_script=True)._boxes(node.exponent))
                rise = max(base[-1].ascent - 0.42 * size, 0.38 * size)
                return [*base, _placed([(0.05 * size, rise, exponent)], exponent.width + 0.05 * size)]
            case Root():
                box = self._root(_row(self._boxes(node.inside)))
                return [box] if box.width <= too_wide else self._node(Power((Fenced(node.inside),), (Atom("0.5"),)))
            case Fenced():
                inside = self._boxes(node.inside)
                return [self._fence(node.fences[0], inside), *inside, self._fence(node.fences[1], inside)]
            case Governing():
                inside = self._boxes(node.inside)
                y = -max(box.descent for box in inside)
                return [replace(box, strokes=(*box.strokes, ((0, y), (box.width, y))), descent=-y) for box in inside]

    def _fraction(self, fraction: Fraction) -> Box:
        above, below = _row(self._boxes(fraction.above)), _row(self._boxes(fraction.below))
        axis, gap = _AXIS * self.size, 0.14 * self.size
        width = max(above.width, below.width) + 4 * gap
        parts = [
            ((width - above.width) / 2, axis + gap + above.descent, above),
            ((width - below.width) / 2, axis - 1.5 * gap - below.ascent, below),
        ]
        return _placed(parts, width, [((gap, axis), (width - gap, axis))])

    def _root(self, inside: Box) -> Box:
        size = self.size
        top, bottom, end = inside.ascent + 0.14 * size, -inside.descent, inside.width + 0.8 * size
        hook = bottom + 0.45 * size
        sign = ((0.05 * size, hook - 0.1 * size), (0.17 * size, hook), (0.36 * size, bottom), (0.64 * size, top))
        box = _placed([(0.72 * size, 0, inside)], end + 0.05 * size, [(*sign, (end, top))])
        return replace(box, ascent=top + 0.05 * size)

    def _fence(self, character: str, inside: list[Box]) -> Box:
        top, bottom = max(box.ascent for box in inside), -max(box.descent for box in inside)
        if top - bottom < 1.6 * self.size:
            return self.text(character)
        width = 0.5 * self.size
        bulge = {"(": -1, ")": 1, "|": 0}[character] * 0.26 * self.size
        heights = [step / 8 for step in range(-8, 9)]
        curve = tuple((width / 2 + bulge * (0.5 - h * h), (top + bottom + h * (top - bottom)) / 2) for h in heights)
        return Box(width, top, -bottom, strokes=(curve,))


def _split(boxes: list[Box], breaks_before: Callable[[str], bool]) -> list[list[Box]]:
    groups: list[list[Box]] = [[]]
    for box in boxes:
        if groups[-1] and breaks_before(box.starts):
            groups.append([])
        groups[-1].append(box)
    return groups
