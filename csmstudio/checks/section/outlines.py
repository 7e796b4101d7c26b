"""Traces interaction diagrams. Every point is a load of utilisation 1, so the rules' jumps show as they are."""

from collections.abc import Callable

import numpy as np

from csmstudio.working.terms import Array

Utilisation = Callable[[Array], Array]  # of rows of (N, My, Mz); NaN where out of scope
_BEND = 0.012  # of the diagram's size: a point this far from its neighbours' chord gets more points beside it


def _refined(point_at: Callable[[Array], Array], angles: Array, passes: int) -> Array:
    """Points round a diagram of about unit size, closer together at corners, jumps and the ends of the scope."""
    points = point_at(angles)
    for _ in range(passes):
        chords, offsets = points[2:] - points[:-2], points[1:-1] - points[:-2]
        crossed = np.abs(chords[:, 0] * offsets[:, 1] - chords[:, 1] * offsets[:, 0])
        is_bent = np.pad(crossed > _BEND * np.hypot(*chords.T), 1)
        is_missing = np.isnan(points[:, 0])
        is_long = np.hypot(*np.diff(points, axis=0).T) > 2 * _BEND
        split = np.flatnonzero(((is_bent[:-1] | is_bent[1:]) & is_long) | (is_missing[:-1] != is_missing[1:]))
        if not split.size:
            break
        middles = (angles[split] + angles[split + 1]) / 2
        angles, points = np.insert(angles, split + 1, middles), np.insert(points, split + 1, point_at(middles), axis=0)
    return points


def _unit(angles: Array) -> Array:
    return np.column_stack([np.cos(angles), np.sin(angles)]).round(12)


def moment_axial(utilisation: Utilisation, sizes: Array, column: int, both_signs: bool) -> Array:
    """Rows of (M, N) in N and mm. `sizes` are typical values of N, My and Mz; `column` picks the moment."""

    def point_at(angles: Array) -> Array:
        forces = np.zeros((len(angles), 3))
        forces[:, [column, 0]] = _unit(angles) * sizes[[column, 0]]
        return _unit(angles) / utilisation(forces)[:, None]

    angles = np.linspace(-np.pi / 2, 3 * np.pi / 2, 33) if both_signs else np.linspace(-np.pi / 2, np.pi / 2, 17)
    return _refined(point_at, angles, 2 if both_signs else 4) * sizes[[column, 0]]


def moment_moment(utilisation: Utilisation, sizes: Array, N: float, mirrors: tuple[bool, bool]) -> Array | None:
    """Rows of (My, Mz) at a fixed N, or None where N alone leaves nothing. `mirrors`: is My, is Mz symmetric?"""
    alone = float(utilisation(np.array([[N, 0, 0]]))[0])
    if not alone < 0.995:
        return None

    def point_at(angles: Array) -> Array:
        """Secant steps inside a bracket; at a jump the bracket closes on its safe side."""
        directions = _unit(angles)
        low, high = np.zeros(len(angles)), np.full(len(angles), np.inf)
        before, at_before = low.copy(), low + alone
        size = np.full(len(angles), (1 - alone**1.5) * 0.95)
        rows = np.arange(len(angles))
        for attempt in range(14):
            moments = directions[rows] * size[rows, None] * sizes[1:]
            found = utilisation(np.column_stack([np.full(len(rows), N), moments]))
            is_done = np.isnan(found) | (np.abs(found - 1) < 2e-3)
            low[rows] = np.where(np.isnan(found), np.nan, np.where(is_done | (found < 1), size[rows], low[rows]))
            high[rows] = np.where(found > 1, size[rows], high[rows])
            with np.errstate(all="ignore"):
                secant = size[rows] + (1 - found) * (size[rows] - before[rows]) / (found - at_before[rows])
            halfway = np.where(np.isinf(high[rows]), 1.5 * low[rows], (low[rows] + high[rows]) / 2)
            is_inside = (low[rows] < secant) & (secant < np.minimum(high[rows], 3 * size[rows])) & (attempt < 6)
            before[rows], at_before[rows] = size[rows], found
            size[rows] = np.where(is_inside, secant, halfway)
            rows = rows[~is_done & (high[rows] - low[rows] > 2e-3)]
            if not rows.size:
                break
        return directions * low[:, None]

    start = -np.pi / 2 if mirrors == (True, False) else 0.0
    quarters = 4 // ((1 + mirrors[0]) * (1 + mirrors[1]))
    angles = start + np.linspace(0, quarters * np.pi / 2, 1 + quarters * (8 if quarters < 4 else 6))
    points = _refined(point_at, angles, 1 if quarters == 1 else 0) * sizes[1:]
    if mirrors[0]:
        points = np.vstack([points, points[::-1] * [-1, 1]])
    return np.vstack([points, points[::-1] * [1, -1]]) if mirrors[1] else points
