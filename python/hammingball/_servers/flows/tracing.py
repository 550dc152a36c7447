"""Follows the fronts of patterns by the dichotomic method of Aneja and Nair (1979).

The *chord* between two corners of one pattern is feasible. The weights that make it level either
find a corner beyond it, or show that it is a segment of that pattern's front. Chords guide the
search, but only corners and such segments are reported.
"""

import heapq
import itertools
import math

import numpy as np

from ..clock import Clock
from ..milp import Milp, Reals
from .envelope import NUM_RAYS, Corner, Envelope, Piece, Rays, directions
from .lattice import Cell, Lattice
from .solver import Solver

_NEAR = 0.999  # A pattern that is so near the envelope may cross it close by.
_MOST_REMEMBERED = 500_000


class Tracer:
    """`found` is the envelope of all chords. It exists once there is a corner."""

    found: Envelope
    rays: Rays
    _reported: Envelope

    def __init__(
        self, milp: Milp, lattice: Lattice, random: np.random.Generator, tolerance: float
    ) -> None:
        """A chord counts as a segment if no objective alone could gain more than the tolerance, as
        a share of its value or else of its extent."""
        self._tolerance = tolerance
        self.solver, self.lattice = Solver(milp), lattice
        self.news: list[Piece] = []
        self.gain = 0.0  # Of `found`, in all.
        self.extremes: list[Corner] = []  # The best in each objective.
        self._directions = directions(len(milp.costs), random)
        self._serials = itertools.count()
        self._tried: set[int] = set()
        self._corners: dict[int, Corner] = {}  # The promising ones among them.
        self._joined: set[tuple[int, int]] = set()
        self._chords: list[tuple[float, int, Piece]] = []  # A heap, the most promising first.
        self._loose_ends: list[tuple[float, int, Corner]] = []  # Likewise.

    @property
    def has_chords(self) -> bool:
        return bool(self._chords)

    @property
    def has_loose_ends(self) -> bool:
        return bool(self._loose_ends)

    def has_tried(self, pattern: Reals, cell: Cell) -> bool:
        return _key(pattern, cell) in self._tried

    def visit(self, clock: Clock, pattern: Reals, cell: Cell, cutoff: float = math.inf) -> None:
        """Solves for a pattern. If that comes near the envelope, the corner is a loose end."""
        if len(self._tried) > _MOST_REMEMBERED:
            self._tried, self._corners, self._joined = set(), {}, set()
        before, key = self.gain, _key(pattern, cell)
        if key in self._corners or not (corner := self._corner_at(clock, pattern, cell, cutoff)):
            return
        if self._is_near(corner):
            heapq.heappush(self._loose_ends, (before - self.gain, corner.serial, corner))
        else:
            del self._corners[key]

    def follow(self, clock: Clock) -> None:
        """Joins the most gainful loose end to its pattern's corners for neighbouring weights."""
        while self._loose_ends:
            earlier_loss, _, corner = heapq.heappop(self._loose_ends)
            if not self._is_near(corner):
                continue
            for cell in self.lattice.neighbours(corner.cell):
                before = self.gain
                other = self._corner_at(clock, corner.pattern, cell)
                if other is None or not self._join(corner, other):
                    continue
                loss = earlier_loss / 4 if self._are_same(corner, other) else before - self.gain
                if loss < 0:
                    heapq.heappush(self._loose_ends, (loss, next(self._serials), other))
            return

    def refine(self, clock: Clock) -> None:
        """Splits the chord that may add the most, and its parts while they are about as good."""
        while self._chords:
            _, serial, chord = heapq.heappop(self._chords)
            promise = self._promise(chord)
            if promise > 0 and self._chords and promise < -self._chords[0][0] / 2:
                heapq.heappush(self._chords, (-promise, serial, chord))
            elif promise > 0:
                break
        else:
            return
        stack = [chord]
        while stack:
            for part in self._split(clock, stack.pop()):
                own = self._promise(part)
                if own > promise / 8 and clock.has_time:
                    stack.append(part)
                elif own > 0:
                    heapq.heappush(self._chords, (-own, next(self._serials), part))

    def _is_near(self, corner: Corner) -> bool:
        return self.found.nearness(self.rays.to_point(corner.point)) >= _NEAR

    def _are_same(self, first: Corner, second: Corner) -> bool:
        return bool((abs(first.point - second.point) <= 1e-9 * self.lattice.extents).all())

    def _corner_at(
        self, clock: Clock, pattern: Reals, cell: Cell, cutoff: float = math.inf
    ) -> Corner | None:
        self._tried.add(key := _key(pattern, cell))
        if key in self._corners or not clock.has_time:
            return self._corners.get(key)
        if corner := self._solve(clock, pattern, self.lattice.weights(cell), cell, cutoff):
            self._corners[key] = corner
        return corner

    def _solve(
        self, clock: Clock, pattern: Reals, weights: Reals, cell: Cell, cutoff: float = math.inf
    ) -> Corner | None:
        self.solver.bound_integers(pattern, pattern)
        self.solver.set_weights(weights)
        if (optimum := self.solver.solve(clock, cutoff)) is None:
            return None
        places = np.flatnonzero(optimum.x).astype(np.int32)
        serial, values = next(self._serials), optimum.x[places]
        corner = Corner(serial, pattern, cell, weights, optimum.point, places, values)
        is_extreme = self._stretch_rays(corner)
        reach = self.rays.to_point(corner.point)
        # A point between two rays may be new though it adds nothing along either.
        spacing = NUM_RAYS ** (-1 / max(len(cell) - 1, 1))
        if is_extreme or self.found.nearness(reach) > 1 - 4 * spacing:
            self.news.append((corner, corner))
        self._reported.add((corner, corner), reach)
        self.gain += self.found.add((corner, corner), reach)
        return corner

    def _stretch_rays(self, corner: Corner) -> bool:
        """Keeps the reference a little beyond the extremes, and tells if this is a new one."""
        d, earlier = len(corner.point), self.extremes
        ends = (self.lattice.weights(self.lattice.end(i)) for i in range(d))
        self.extremes = [
            corner if not earlier or end @ (corner.point - earlier[i].point) < 0 else earlier[i]
            for i, end in enumerate(ends)
        ]
        if all(each is not corner for each in self.extremes):
            return False
        points = np.array([each.point for each in self.extremes])
        ideal, nadir = points.min(axis=0), points.max(axis=0)
        # Past two objectives, the extremes do not show how far the front goes.
        sizes = np.maximum(nadir - ideal, 0.01 * self.lattice.extents)
        reference = nadir + 0.1 * max(d - 1, 1) ** 2 * sizes
        if not earlier or (abs(reference - self.rays.reference) > 0.05 * sizes).any():
            own = [(each, each) for each in self.extremes if each is not corner]
            pieces = (self.found.pieces(), self._reported.pieces()) if earlier else ([], [])
            self.rays = Rays(self._directions, ideal, reference)
            self.found, self._reported = (Envelope(self.rays, each + own) for each in pieces)
        return True

    def _join(self, first: Corner, second: Corner) -> bool:
        """False if they were joined already."""
        key = min(first.serial, second.serial), max(first.serial, second.serial)
        if key in self._joined:
            return False
        self._joined.add(key)
        if promise := self._promise((first, second), is_new=True):
            heapq.heappush(self._chords, (-promise, next(self._serials), (first, second)))
        return True

    def _promise(self, chord: Piece, *, is_new: bool = False) -> float:
        """The most that the front between its ends could add to what has been reported."""
        first, second = chord
        if self._are_same(first, second):
            return 0
        if is_new:
            self.gain += self.found.add(chord, self.rays.to_piece(chord))
        limit = np.minimum(self.rays.to_plane(first), self.rays.to_plane(second))
        limit = np.minimum(limit, self.rays.to_point(np.minimum(first.point, second.point)))
        promise = self._reported.gain(np.where(limit >= self.found.reach * (1 - 1e-9), limit, 0))
        # Without integers there is nothing else to do, so even the shortest chord gets its turn.
        return promise if len(self.solver.integers) else promise + 1e-12

    def _split(self, clock: Clock, chord: Piece) -> list[Piece]:
        first, second = chord
        weights, headroom = levelling(chord)
        sizes = np.minimum(*(abs(end.point - self.solver.milp.constants) for end in chord))
        room = self._tolerance * (weights * np.minimum(sizes, self.lattice.extents)).min()
        room += 1e-12 * weights @ abs(first.point)
        middle = first
        if headroom > room:
            if not (
                found := self._solve(clock, first.pattern, weights, self.lattice.nearest(weights))
            ):
                return []
            middle = found
        if weights @ (first.point - middle.point) <= room:
            self.news.append(chord)
            self._reported.add(chord, self.rays.to_piece(chord))
            return []
        parts = [(first, middle), (middle, second)]
        for part in parts:
            self.gain += self.found.add(part, self.rays.to_piece(part))
        return parts


def levelling(chord: Piece) -> tuple[Reals, float]:
    """The weights that make it level, and how far beyond it the planes through its ends meet."""
    first, second = chord
    way = second.point - first.point
    rise, fall = max(float(first.weights @ way), 0), max(-float(second.weights @ way), 0)
    share = rise / (rise + fall or 1)
    return first.weights + share * (second.weights - first.weights), share * fall


def _key(pattern: Reals, cell: Cell) -> int:
    return hash((pattern.tobytes(), cell))
