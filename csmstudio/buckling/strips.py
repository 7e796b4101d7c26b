"""Finite strip matrices: simply supported ends, one half-wave, membrane and bending stiffness.

With k = π/L and the longitudinal displacement scaled by k, the stiffness is K0 + k² K2 + k⁴ K4 and the geometric
stiffness k² G2 + k⁴ G4, linear in the stress. So the parts are assembled once for a section, with E = 1.
"""

import functools
from collections import deque
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy.linalg.blas import dsbmv

from csmstudio.sections.midline import Midline
from csmstudio.working.terms import NU, Array

Indices = NDArray[np.intp]
_STRIPS_IN_WIDEST, _FEWEST_STRIPS = 6, 4


@dataclass(frozen=True, eq=False)
class Mesh:
    """Each node moves in y, along the member, in z, and rotates, in that order."""

    nodes: Array
    strips: Indices
    t: Array
    folds: Indices
    widest: float


def mesh_of(midline: Midline, refinement: int = 1) -> Mesh:
    widest = max(map(midline.width, midline.walls))
    nodes, thicknesses = list(midline.nodes), []
    strips: list[tuple[int, int]] = []
    for wall in midline.walls:
        width = midline.width(wall)
        count = max(_FEWEST_STRIPS, _STRIPS_IN_WIDEST * min(1.5 * width / widest, 1))
        count = refinement * (count if width > widest / 8 else 2)
        for start, end in pairwise(wall):
            pieces = max(int(np.ceil(count * midline.length(start, end) / width - 1e-6)), 1)
            chain = [start, *range(len(nodes), len(nodes) + pieces - 1), end]
            nodes += list(np.linspace(midline.nodes[start], midline.nodes[end], pieces + 1)[1:-1])
            strips += pairwise(chain)
            thicknesses += [dict(midline.neighbours[start])[end]] * pieces
    order = _narrow_order(len(nodes), strips)
    number = np.argsort(order)
    return Mesh(np.array(nodes)[order], number[np.array(strips)], np.array(thicknesses), number[midline.folds], widest)


def _narrow_order(count: int, strips: list[tuple[int, int]]) -> list[int]:
    """Breadth-first from a far node, which keeps the matrices' band narrow."""
    neighbours: list[list[int]] = [[] for _ in range(count)]
    for a, b in strips:
        neighbours[a].append(b)
        neighbours[b].append(a)
    order = [0]
    for _ in range(2):
        seen, queue = {order[-1]: None}, deque(order[-1:])
        while queue:
            fresh = [node for node in neighbours[queue.popleft()] if node not in seen]
            seen |= dict.fromkeys(fresh)
            queue += fresh
        order = list(seen)
    return order


@dataclass(frozen=True, eq=False)
class Matrices:
    """Lower bands in LAPACK's layout, flattened: 3 × entries, and 3 × 2 × entries for the stresses 1, y and z."""

    mesh: Mesh
    shape: tuple[int, int]  # degrees of freedom, band
    stiffness: Array
    geometric: Array

    def work(self, mode: Array, length: float) -> Array:
        """What each of the stresses 1, y and z does on a mode, up to a common factor."""
        bands = (np.array([1, (np.pi / length) ** 2]) @ self.geometric).reshape(3, *self.shape)
        return np.array([mode @ dsbmv(self.shape[1] - 1, 1.0, band.T, mode, lower=1) for band in bands])

    @functools.cached_property
    def held(self) -> "Matrices":
        """The same section with every fold line held against translation."""
        size, band = self.shape
        free = np.ones(size + band)
        free[4 * self.mesh.folds] = free[4 * self.mesh.folds + 2] = 0
        keep = (free[:size, None] * free[np.arange(size)[:, None] + np.arange(band)]).ravel()
        stiffness = self.stiffness * keep
        stiffness[0, np.flatnonzero(free == 0) * band] = 1
        return Matrices(self.mesh, self.shape, stiffness, self.geometric * keep)


def _shape_functions(b: Array, x: Array) -> dict[str, Array]:
    """Strips × points × 8, for (u, v, w, θ) at each edge; a prime is a derivative across the strip."""
    b, x = np.broadcast_arrays(b[:, None], x[None, :])
    one = np.ones_like(x)

    def at(columns: tuple[int, ...], *values: Array) -> Array:
        table = np.zeros((*x.shape, 8))
        table[..., columns] = np.stack(values, axis=-1)
        return table

    u, v, w = (0, 4), (1, 5), (2, 3, 6, 7)
    return {
        "u": at(u, 1 - x, x),
        "u'": at(u, -one / b, one / b),
        "v": at(v, 1 - x, x),
        "v'": at(v, -one / b, one / b),
        "w": at(w, 1 - 3 * x**2 + 2 * x**3, b * x * (1 - x) ** 2, 3 * x**2 - 2 * x**3, b * x**2 * (x - 1)),
        "w'": at(w, 6 * x * (x - 1) / b, 1 - 4 * x + 3 * x**2, 6 * x * (1 - x) / b, 3 * x**2 - 2 * x),
        "w''": at(w, (12 * x - 6) / b**2, (6 * x - 4) / b, (6 - 12 * x) / b**2, (6 * x - 2) / b),
    }


_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(4)


@functools.lru_cache(maxsize=64)
def matrices_of(midline: Midline, refinement: int = 1) -> Matrices:
    mesh = mesh_of(midline, refinement)
    start, end = mesh.nodes[mesh.strips.T]
    b = np.hypot(*(end - start).T)
    x = (_POINTS + 1) / 2
    turn = np.tile(np.eye(8), (len(b), 1, 1))
    cos, sin = ((end - start) / b[:, None]).T
    for u, w in ((0, 2), (4, 6)):
        turn[:, u, u], turn[:, u, w], turn[:, w, u], turn[:, w, w] = cos, sin, -sin, cos
    N = {name: table @ turn for name, table in _shape_functions(b, x).items()}
    area = (b * mesh.t)[:, None] * _WEIGHTS / 2

    def integral(weight: Array, first: Array, second: Array) -> Array:
        product = (first * weight[..., None]).swapaxes(-1, -2) @ second
        return (product + product.swapaxes(-1, -2)) / 2

    nu = float(NU)
    membrane = area / (1 - nu**2)
    bending = membrane * mesh.t[:, None] ** 2 / 12
    shear = N["u"] + N["v'"]
    stiffness = [
        integral(membrane, N["u'"], N["u'"]) + integral(bending, N["w''"], N["w''"]),
        (1 - nu) / 2 * integral(membrane, shear, shear)
        - 2 * nu * (integral(membrane, N["u'"], N["v"]) + integral(bending, N["w''"], N["w"]))
        + 2 * (1 - nu) * integral(bending, N["w'"], N["w'"]),
        integral(membrane, N["v"], N["v"]) + integral(bending, N["w"], N["w"]),
    ]
    y, z = (start[:, None] + x[:, None] * (end - start)[:, None]).transpose(2, 0, 1)
    geometric = [
        part
        for force in (area, area * y, area * z)
        for part in (integral(force, N["u"], N["u"]) + integral(force, N["w"], N["w"]), integral(force, N["v"], N["v"]))
    ]

    freedoms = (4 * mesh.strips[:, :, None] + np.arange(4)).reshape(-1, 8)
    below = freedoms[:, :, None] - freedoms[:, None, :]
    size, band = 4 * len(mesh.nodes), int(below.max()) + 1
    lower = below >= 0
    places = (freedoms[:, None, :] * band + below)[lower]
    bands = np.array([np.bincount(places, part[lower], size * band) for part in stiffness + geometric], dtype=float)
    return Matrices(mesh, (size, band), bands[:3], bands[3:].reshape(3, 2, -1))
