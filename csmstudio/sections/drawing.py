"""Joins drawn plates into a network, and finds what keeps them from being one section."""

import functools
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from csmstudio.working.terms import Array

Segments = tuple[tuple[float, ...], ...]  # y1, z1, y2, z2, t for each plate
_SNAP = 0.01  # of the thinnest plate: ends this close are one point
_MOST_PIECES = 600
_LARGEST = 20_000


class Edge(NamedTuple):
    start: int
    end: int
    t: float


@dataclass(frozen=True, eq=False)
class Network:
    """Straight plates that meet only at their ends."""

    nodes: Array
    edges: tuple[Edge, ...]

    @functools.cached_property
    def neighbours(self) -> dict[int, list[tuple[int, float]]]:
        """For each node, the far end and thickness of every plate that meets there."""
        found = defaultdict(list)
        for start, end, t in self.edges:
            found[start].append((end, t))
            found[end].append((start, t))
        return dict(found)

    def turn(self, node: int) -> float:
        """The change of direction in degrees where two plates meet."""
        (before, _), (after, _) = self.neighbours[node]
        a, b = self.nodes[node] - self.nodes[before], self.nodes[after] - self.nodes[node]
        return abs(float(np.degrees(np.arctan2(cross(a, b), a @ b))))

    def length(self, start: int, end: int) -> float:
        return float(np.hypot(*(self.nodes[end] - self.nodes[start])))


class Fault(NamedTuple):
    plate: int
    reason: str


def cross(a: Array, b: Array) -> Array:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def network_of(segments: Segments) -> Network:
    return _joined(segments)[0]


def faults(segments: Segments) -> list[Fault]:
    """Each plate that is degenerate, lies on another or is not connected, with the reason."""
    table = np.array(segments)
    lengths = np.hypot(*(table[:, 2:4] - table[:, :2]).T)
    short = [Fault(int(i), "has no length") for i in np.flatnonzero(lengths <= 2 * _SNAP * table[:, 4].min())]
    if short:
        return short
    if np.ptp(table[:, :4].reshape(-1, 2), axis=0).max() > _LARGEST:
        return [Fault(int(np.abs(table[:, :4]).max(axis=1).argmax()), "makes the section larger than 20,000 mm")]
    if len(_crossings(table)) > _MOST_PIECES:
        return [Fault(len(table) - 1, f"brings the number of crossings above {_MOST_PIECES}")]
    network, owners = _joined(segments)
    first_owner: dict[frozenset[int], int] = {}
    overlaps = {}
    for edge, owner in zip(network.edges, owners, strict=True):
        other = first_owner.setdefault(frozenset(edge[:2]), owner)
        if other != owner:
            overlaps[owner] = Fault(owner, f"lies on top of plate {other + 1}")
    if overlaps:
        return list(overlaps.values())
    reached, frontier = {0}, [0]
    while frontier:
        fresh = {node for node, _ in network.neighbours[frontier.pop()]} - reached
        reached |= fresh
        frontier += fresh
    apart = sorted({owner for edge, owner in zip(network.edges, owners, strict=True) if edge.start not in reached})
    return [Fault(plate, "is not connected to plate 1: their mid-lines must meet") for plate in apart]


def buried(segments: Segments) -> list[tuple[int, int]]:
    """Each plate whose mid-line runs mostly within another plate's thickness, with that plate."""
    table = np.array(segments)
    lines = np.asarray(shapely.linestrings(table[:, :4].reshape(-1, 2, 2)))
    bodies = shapely.buffer(lines, table[:, 4] / 2, cap_style="flat")
    inner, outer = shapely.STRtree(bodies).query(lines, predicate="intersects")
    inside = shapely.length(shapely.intersection(lines[inner], bodies[outer]))
    is_buried = (inner != outer) & (inside > np.maximum(shapely.length(lines[inner]) / 2, 1.5 * table[outer, 4]))
    return list(zip(inner[is_buried].tolist(), outer[is_buried].tolist(), strict=True))


def _crossings(table: Array) -> Array:
    lines = np.asarray(shapely.linestrings(table[:, :4].reshape(-1, 2, 2)))
    first, second = shapely.STRtree(lines).query(lines, predicate="crosses")
    return shapely.get_coordinates(shapely.intersection(lines[first[first < second]], lines[second[first < second]]))


@functools.lru_cache(maxsize=32)
def _joined(segments: Segments) -> tuple[Network, list[int]]:
    """The plates split wherever they meet, and the plate that each piece came from."""
    table = np.array(segments)
    snap = _SNAP * table[:, 4].min()
    candidates = np.vstack([table[:, :4].reshape(-1, 2), _crossings(table)])
    nodes = candidates[:1]
    for point in candidates[1:]:
        if np.hypot(*(nodes - point).T).min() > snap:
            nodes = np.vstack([nodes, point])
    edges, owners = [], []
    for index, row in enumerate(table):
        length = np.hypot(*(row[2:4] - row[:2]))
        direction = (row[2:4] - row[:2]) / length
        along, aside = (nodes - row[:2]) @ direction, cross(direction, nodes - row[:2])
        on_plate = np.flatnonzero((np.abs(aside) <= snap) & (along >= -snap) & (along <= length + snap))
        for start, end in pairwise(on_plate[np.argsort(along[on_plate])]):
            edges.append(Edge(int(start), int(end), float(row[4])))
            owners.append(index)
    return Network(nodes, tuple(edges)), owners
