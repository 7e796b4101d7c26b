"""The signature curve: the lowest buckling stress at each half-wavelength, and its true minima."""

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.linalg.blas import dsbmv
from scipy.linalg.lapack import dpbtrf, dpbtrs

from csmstudio.buckling.strips import Matrices
from csmstudio.working.terms import Array

_TOLERANCE = 2e-4  # proven; the Rayleigh quotient that is returned is far closer
_FLAT = 2e-3  # the slope, on logarithmic axes, that counts as a minimum
NEVER = 1e3  # a strain this large stands for no buckling at all


class Point(NamedTuple):
    length: float
    strain: float  # σcr/E
    slope: float  # d ln(strain) / d ln(length)
    mode: Array


class Signature:
    """The curve of one section under one stress plane, whose peak on the mid-line is 1."""

    def __init__(self, matrices: Matrices, plane: Array) -> None:
        self._shape = matrices.shape
        self._band = matrices.shape[1] - 1
        geometric = (plane @ matrices.geometric.reshape(3, -1)).reshape(2, -1)
        self._parts = np.vstack([matrices.stiffness, geometric])
        # Without symmetry, so that it has a share in every mode.
        self._seed = np.sin(np.arange(1.0, matrices.shape[0] + 1) ** 2)
        self._last: Point | None = None

    def _matrix(self, *weights: float) -> Array:
        combined: Array = np.dot(weights, self._parts)
        return combined.reshape(self._shape).T

    def _form(self, matrix: Array, x: Array) -> float:
        return float(x.dot(dsbmv(self._band, 1.0, matrix, x, lower=1)))

    def _factor(self, k2: float, shift: float) -> Array | None:
        """The Cholesky factor of K − shift G. That it exists proves that no eigenvalue lies below the shift."""
        matrix = self._matrix(1.0, k2, k2 * k2, -shift * k2, -shift * k2 * k2)
        factor, failed = dpbtrf(matrix, lower=1, overwrite_ab=1)
        return None if failed else factor

    def is_above(self, length: float, strain: float) -> bool:
        return self._factor((math.pi / length) ** 2, strain) is not None

    def at(self, length: float, near: Point | None = None) -> Point:
        """Shifted inverse iteration from a neighbour's mode, inside a bracket that Cholesky factors prove."""
        near = near or self._last
        k2 = (math.pi / length) ** 2
        G = self._matrix(0.0, 0.0, 0.0, k2, k2 * k2)
        x, low, high, failed = self._seed, 0.0, NEVER, False
        shift = 1e-3
        if near is not None and near.strain < NEVER:
            x = near.mode + 1e-6 * self._seed if len(near.mode) == len(x) else x
            step = math.log(length / near.length)
            shift = near.strain * math.exp(near.slope * step) * (0.9995 - min(0.1 * abs(step), 0.5))
        Gx, energy = dsbmv(self._band, 1.0, G, x, lower=1), 0.0
        for _ in range(200):
            if high - low < 1e-3 * _TOLERANCE * low and energy > 0:
                quotient = high  # at very long waves round-off blurs the eigenvalue by more than the tolerance
                break
            factor = self._factor(k2, shift)
            if factor is None:
                high, failed = shift, True
                shift = math.sqrt(low * high) if low else 0.7 * high
                continue
            low, quotient, change = shift, math.inf, math.inf
            for _ in range(4):
                x = dpbtrs(factor, Gx, lower=1)[0]
                stored = float(x.dot(Gx))
                Gx = dsbmv(self._band, 1.0, G, x, lower=1)
                energy = float(x.dot(Gx))
                if energy > 0:
                    change, quotient = abs(quotient - shift - stored / energy), shift + stored / energy
                if change < 0.3 * _TOLERANCE * shift or quotient - shift < _TOLERANCE * shift or abs(energy) > 1e50:
                    break
            norm = math.sqrt(x.dot(x))
            x, Gx, energy = x / norm, Gx / norm, energy / norm**2
            if quotient - low <= _TOLERANCE * low:
                break
            if low > NEVER / 2:
                return Point(length, NEVER, 0.0, x)
            if quotient < high:
                high = quotient
                shift = max(high * (1 - 0.5 * _TOLERANCE) - 3 * change, (low + high) / 2)
            else:  # the vector still belongs to a higher mode
                x = x + 0.1 * self._seed
                Gx = dsbmv(self._band, 1.0, G, x, lower=1)
                shift = math.sqrt(low * high) if failed else min(4 * low, math.sqrt(low * high))
        else:
            raise ArithmeticError("the finite strip eigenvalue did not converge")
        change_with_k = self._form(self._matrix(0.0, k2, 2 * k2 * k2, -quotient * k2, -2 * quotient * k2 * k2), x)
        self._last = Point(length, quotient, -2 * change_with_k / (quotient * energy), x)
        return self._last

    def descend(self, near: Point) -> Point | None:
        """A minimum close to `near`, by secant steps."""
        point, curvature = self.at(near.length, near), 3.0
        for _ in range(5):
            if abs(point.slope) < 0.02 * min(curvature, 1):
                return point
            step = min(max(-point.slope / curvature, -0.15), 0.15)
            following = self.at(point.length * math.exp(step), point)
            point, curvature = following, (following.slope - point.slope) / step
            if curvature <= 0:
                break
        return None

    def minima(self, points: Iterable[Point]) -> list[Point]:
        """The true minima between neighbouring points."""
        return [found for left, right in pairwise(points) for found in self._between(left, right, 8)]

    def _between(self, left: Point, right: Point, depth: int) -> list[Point]:
        if max(left.strain, right.strain) >= NEVER:
            return []
        span = math.log(right.length / left.length)
        share = _dip(math.log(right.strain / left.strain), left.slope * span, right.slope * span)
        if share is None:
            return []
        if not depth:
            return [min(left, right, key=lambda point: point.strain)] if left.slope < 0 <= right.slope else []
        middle = self.at(left.length * math.exp(share * span), left if share < 0.5 else right)
        if abs(middle.slope) < _FLAT and self._is_minimum(middle, left, right):
            return [middle]
        return self._between(left, middle, depth - 1) + self._between(middle, right, depth - 1)

    def _is_minimum(self, flat: Point, left: Point, right: Point) -> bool:
        """A flat point may also be a maximum or a ledge. Past a minimum, the curve rises again."""
        if left.slope < 0 <= right.slope and flat.strain <= min(left.strain, right.strain):
            return True
        downhill = 1 if flat.slope < 0 else -1
        return self.at(flat.length * 1.03**downhill, flat).slope * downhill > 0


def _dip(rise: float, first: float, last: float) -> float | None:
    """Where, from 0 to 1, the cubic with this rise and these end slopes has a minimum."""
    a, b = 3 * (first + last - 2 * rise), 3 * rise - 2 * first - last
    discriminant = b * b - a * first
    if discriminant <= 0 or b + math.sqrt(discriminant) == 0:
        return 0.5 if first < 0 <= last else None
    share = -first / (b + math.sqrt(discriminant)) if first else -2 * b / a if a > 0 else 0.0
    return share if 0 < share <= 1 else 0.5 if first < 0 <= last else None
