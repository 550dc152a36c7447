"""How far some segments reach along rays from a reference point.

The mean of reach ** d over the rays is proportional to the hypervolume (Deng and Zhang, 2019), so
this measures gains for any number d of objectives, and for segments as well as for points.
"""

import itertools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..milp import Indices, Reals
from .lattice import Cell

NUM_RAYS = 2048


class Corner(NamedTuple):
    """The optimum of a weighted sum, for one pattern."""

    serial: int
    pattern: Reals
    cell: Cell  # The nearest to its weights.
    weights: Reals
    point: Reals
    places: NDArray[np.int32]  # The solution's entries that are not 0.
    values: Reals

    def solution(self, num_columns: int) -> Reals:
        x = np.zeros(num_columns)
        x[self.places] = self.values
        return x


Piece = tuple[Corner, Corner]  # A segment, or the same corner twice.


def directions(d: int, random: np.random.Generator) -> Reals:
    """A column per ray, evenly over the sphere, by rising first coordinate."""
    if d == 2:
        angles = (np.arange(NUM_RAYS) + 0.5) * np.pi / 2 / NUM_RAYS
        return np.array([np.sin(angles), np.cos(angles)])
    rays = abs(random.normal(size=(d, NUM_RAYS if d > 1 else 1)))
    rays /= np.sqrt((rays**2).sum(axis=0))
    return np.ascontiguousarray(rays[:, np.argsort(rays[0])])


class Rays:
    def __init__(self, unit_directions: Reals, ideal: Reals, reference: Reals) -> None:
        self.ideal, self.reference = ideal, reference
        self.steps = unit_directions * (reference - ideal)[:, None]
        self._inverses = 1 / self.steps

    def to_point(self, point: Reals) -> Reals:
        return np.asarray(np.maximum(self._lengths(point).min(axis=0), 0))

    def to_piece(self, piece: Piece) -> Reals:
        """Along each ray the furthest is an end, or a place where two objectives limit it alike."""
        if piece[0] is piece[1]:
            return self.to_point(piece[0].point)
        first, last = (self._lengths(corner.point) for corner in piece)
        reach, change = np.maximum(first.min(axis=0), last.min(axis=0)), last - first
        for i, j in itertools.combinations(range(len(first)), 2):
            shares = np.clip((first[j] - first[i]) / (change[i] - change[j] + 1e-300), 0, 1)
            reach = np.maximum(reach, (first + shares * change).min(axis=0))
        return np.asarray(np.maximum(reach, 0))

    def to_plane(self, corner: Corner) -> Reals:
        """No solution of the corner's pattern is beyond it."""
        height = corner.weights @ (self.reference - corner.point)
        return np.maximum(height / (corner.weights @ self.steps), 0)

    def _lengths(self, point: Reals) -> Reals:
        return (self.reference - point)[:, None] * self._inverses


class Envelope:
    def __init__(self, rays: Rays, pieces: list[Piece]) -> None:
        self._rays, self._pieces = rays, list[Piece]()
        self.reach = np.full(rays.steps.shape[1], 1e-9)
        self._owners: Indices = np.zeros(len(self.reach), np.int64)
        for piece in pieces:
            self.add(piece, rays.to_piece(piece))

    def owner(self, ray: int) -> Piece:
        return self._pieces[int(self._owners[ray])]

    def pieces(self) -> list[Piece]:
        """Those that are on it. It forgets the others."""
        used, self._owners = np.unique(self._owners, return_inverse=True)
        self._pieces = [self._pieces[index] for index in used.tolist()]
        return self._pieces[:]

    def gain(self, reach: Reals) -> float:
        """Roughly the share of the hypervolume that it would add."""
        better, d = np.flatnonzero(reach > self.reach * (1 + 1e-9)), len(self._rays.ideal)
        if not len(better):
            return 0
        return float((1 - (self.reach[better] / reach[better]) ** d).sum()) / len(reach)

    def add(self, piece: Piece, reach: Reals) -> float:
        if gain := self.gain(reach):
            self._owners[reach > self.reach] = len(self._pieces)
            self._pieces.append(piece)
            self.reach = np.maximum(self.reach, reach)
            if len(self._pieces) > 4 * NUM_RAYS:
                self.pieces()
        return gain

    def nearness(self, reach: Reals) -> float:
        """1 if it just touches the envelope."""
        return float((reach / self.reach).max())
