"""Changes to a list of drawn plates."""

from collections.abc import Collection

import numpy as np

from csmstudio.sections.drawing import Segments
from csmstudio.working.terms import Array


def _segments(table: Array) -> Segments:
    return tuple(map(tuple, (table + 0.0).tolist()))


def with_node_moved(segments: Segments, node: Array, to: Array) -> Segments:
    table = np.array(segments)
    for end in (slice(0, 2), slice(2, 4)):
        table[np.isclose(table[:, end], node).all(axis=1), end] = to
    return _segments(table)


def flipped(segments: Segments, axis: int) -> Segments:
    """Mirrored in the line y = 0 (axis 0) or z = 0 (axis 1)."""
    return _segments(np.array(segments).reshape(-1, 5) * ([-1, 1, -1, 1, 1] if axis == 0 else [1, -1, 1, -1, 1]))


def with_mirror_image(segments: Segments, axis: int) -> Segments:
    """Adds the image of every plate, leaving out any that is there already."""

    def ends(segment: tuple[float, ...]) -> frozenset[tuple[float, ...]]:
        return frozenset({segment[:2], segment[2:4]})

    present = set(map(ends, segments))
    return (*segments, *(image for image in flipped(segments, axis) if ends(image) not in present))


def with_thickness(segments: Segments, chosen: Collection[int], t: float) -> Segments:
    return tuple((*segment[:4], t) if index in chosen else segment for index, segment in enumerate(segments))
