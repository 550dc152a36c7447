"""Chooses the weighted sums to relax."""

import itertools

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]

TIE_BREAK = 1e-3  # The weight of the other objectives at a corner.
MOST_DIRECTIONS = 256
SPLIT_FROM = 0.25  # Of the largest error. Edges are split in batches, and visited in a tour.


class Directions:
    """A mesh of weights, whose edges are halved where the relaxed front is least known.

    It begins with the centre, which says most if no other is solved, and then the corners.
    """

    def __init__(self, extents: Reals) -> None:
        d = len(extents)
        self.extents = extents  # Of the relaxed front, once the corners are solved.
        corners = [] if d == 1 else list(np.maximum(np.eye(d), TIE_BREAK))
        self._weights = [direction / extents for direction in [np.ones(d), *corners]]
        self._values: list[Reals] = []
        self._edges = set(itertools.combinations(range(len(self._weights)), 2))
        if d == 2:
            self._edges.remove((1, 2))

    def next(self, tolerance: float) -> Reals | None:
        """None once the mesh misses less than this share of the volume."""
        if len(self._values) == len(self._weights):
            self._refine(tolerance)
        return self._weights[len(self._values)] if len(self._values) < len(self._weights) else None

    def record(self, values: Reals) -> None:
        """The relaxed optimum for the last weights."""
        self._values.append(values)
        if len(self._values) > len(values) > 1:
            self.extents = np.maximum(np.ptp(self._values, axis=0), 1)

    def _refine(self, tolerance: float) -> None:
        if not self._edges:
            return
        directions = np.array(self._weights) * self.extents
        directions /= np.sqrt((directions**2).sum(axis=1, keepdims=True))
        points = np.array(self._values) / self.extents
        edges = np.array(sorted(self._edges))
        turns, chords = (array[edges[:, 0]] - array[edges[:, 1]] for array in (directions, points))
        # The volume between an arc and the tangents at its ends.
        sizes = np.sqrt((chords**2).sum(axis=1)) ** (points.shape[1] - 1)
        errors = (turns * chords).sum(axis=1) * sizes / 12
        if errors.sum() <= tolerance:
            return
        worst = np.argsort(-errors, kind="stable")[: max(MOST_DIRECTIONS - len(points), 0)]
        chosen = edges[worst[errors[worst] >= SPLIT_FROM * errors.max()]].tolist()
        # Each LP starts from the basis of the last, so near ones should follow each other.
        here = directions[-1]
        while chosen:
            middles = directions[chosen].mean(axis=1)
            nearest = int(((middles - here) ** 2).sum(axis=1).argmin())
            here = middles[nearest]
            a, b = chosen.pop(nearest)
            self._split(a, b, here / self.extents)

    def _split(self, a: int, b: int, weights: Reals) -> None:
        def neighbours(end: int) -> set[int]:
            return {sum(edge) - end for edge in self._edges if end in edge}

        new = len(self._weights)
        self._weights.append(weights)
        self._edges |= {(other, new) for other in {a, b} | neighbours(a) & neighbours(b)}
        self._edges.remove((a, b))
