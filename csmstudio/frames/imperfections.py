"""Bows and sway: their sizes, and the directions worth trying."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from csmstudio.eurocode.curves import flexural_curve
from csmstudio.frames.elastic import Elastic
from csmstudio.frames.frame import Frame, Run
from csmstudio.frames.mesh import Mesh
from csmstudio.working.references import paper
from csmstudio.working.steps import SILENT, Working
from csmstudio.working.terms import Array, Term, maximum

SWAY = 1 / 200
EVERY_COMBINATION = 2  # up to this many automatic bows
ONE_BY_ONE = 8  # up to this many, each is also reversed in turn


class Variant(NamedTuple):
    sway: float
    signs: tuple[int, ...]  # of the automatic bows


def automatic_runs(frame: Frame) -> list[Run]:
    """The straight runs between joints or supports whose members have no entered bow."""

    def stops(node: str) -> bool:
        return bool(frame.nodes[node].support) or any(
            frame.members[name].bow is not None for name in frame.meeting[node]
        )

    return [run for run in frame.runs(stops) if frame.members[run[0][0]].bow is None]


def bow_size(w: Working, frame: Frame, run: Run, text: str = "") -> Term:
    profiles = [frame.profiles[name] for name, _ in run]
    curve = max(flexural_curve(each.geometry, each.material, each.axis) for each in profiles)
    length = Term(sum(frame.length(name) for name, _ in run), "L", "mm")
    size = maximum(Term(curve.alpha, "α") / 150, Term(1.0) / 1000) * length
    return w.let("e_{0}", size, text, (paper("WGN", "Eq. 15"), *curve.sources), "mm")


def _half_sine(mesh: Mesh, run: Run) -> Array:
    """Each point's offset for a unit bow to the left of the run."""
    frame, offsets = mesh.frame, np.zeros_like(mesh.points)
    length, start = sum(frame.length(name) for name, _ in run), 0.0
    for name, is_forward in run:
        along = start + (mesh.stations[name] if is_forward else frame.length(name) - mesh.stations[name])
        cos, sin = frame.direction(name) * (1 if is_forward else -1)
        elements = mesh.elements[mesh.spans[name]]
        offsets[[*elements[:, 0], elements[-1, 1]]] = np.outer(np.sin(np.pi * along / length).round(14), [-sin, cos])
        start += frame.length(name)
    return offsets


class Imperfections:
    def __init__(self, elastic: Elastic, sway: float | None) -> None:
        self._elastic, self._mesh, frame = elastic, elastic.mesh, elastic.mesh.frame
        self.runs = automatic_runs(frame)
        self._bows = [float(bow_size(SILENT, frame, run)) * _half_sine(self._mesh, run) for run in self.runs]
        entered = (
            member.bow * _half_sine(self._mesh, [(name, True)]) for name, member in frame.members.items() if member.bow
        )
        self._fixed = self._mesh.points + sum(entered)
        is_level = np.ptp(self._mesh.points[:, 1]) < 1e-9
        self.sways = [0.0] if is_level else [SWAY, -SWAY] if sway is None else [sway]

    def points(self, variant: Variant) -> Array:
        points = self._fixed + sum(sign * bow for sign, bow in zip(variant.signs, self._bows, strict=True))
        heights = self._mesh.points[:, 1] - self._mesh.points[:, 1].min()
        return np.asarray(points + np.outer(variant.sway * heights, [1, 0]))

    def _following(self, displacements: Array) -> Array:
        """For each bow, how far it agrees with the way that its run bends."""
        mesh = self._mesh
        turns = np.diff(displacements[mesh.freedoms[:, [2, 5]]], axis=1)[:, 0]
        lefts = mesh.directions[:, ::-1] * [-1, 1]
        return np.array([-turns @ (bow[mesh.elements].mean(axis=1) * lefts).sum(axis=1) for bow in self._bows])

    def variants(self) -> Iterator[Variant]:
        """All directions of a few bows. Of many: with and against the first-order bending and the buckling mode."""
        if len(self.runs) <= EVERY_COMBINATION:
            choices = list(itertools.product((1, -1), repeat=len(self.runs)))
        else:
            bending, buckling = self._following(self._elastic.displacements), self._elastic.buckling
            mode = bending if buckling is None else self._following(buckling[1])
            is_bent, is_buckled = (np.abs(each) > 1e-6 * np.abs(each).max() for each in (bending, mode))
            patterns = [np.where(is_bent, bending, mode), np.where(is_bent, -bending, -mode)]
            patterns += [np.where(is_buckled, sign * mode, bending) for sign in (1, -1)]
            choices = list(dict.fromkeys(tuple(np.where(each < 0, -1, 1).tolist()) for each in patterns))
        return (Variant(sway, signs) for signs in choices for sway in self.sways)

    @property
    def reversible(self) -> range:
        """The bows to reverse in turn, starting from the worst variant."""
        return range(len(self.runs) if EVERY_COMBINATION < len(self.runs) <= ONE_BY_ONE else 0)
