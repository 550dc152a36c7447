"""Searches the boxes between the points of the front. When all are empty, it is complete."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hammingball import _core
from hammingball._lp.remote import Remote
from hammingball._lp.seeds import Bound, Seeds

Values = NDArray[np.int64]

MOST_BOXES = 20_000
SECONDS_PER_POINT = 1e-4  # Of splitting boxes, for a repeatable run.
# Each failed attempt at a box multiplies these.
FIRST_CORE = 200  # Columns, beyond two per row.
FIRST_SECONDS = 0.25
GROWTH = 4
MOST_ATTEMPTS = 12
ROUNDING = 1e-12  # Far more than doubles can lose of a weighted sum.


class OpenBoxes:
    """Where a point that the front lacks could still be: in at least one box, whose values are all
    at least its corner's. The corners are Klamroth, Lacour and Vanderpooten's local bounds."""

    def __init__(self, floor: Values) -> None:
        self.corners = floor[None, :].copy()
        self.attempts = np.zeros(1, int)
        self._points = self.corners[:0]

    def __len__(self) -> int:
        return len(self.corners)

    def keep(self, which: NDArray[np.bool_]) -> None:
        self.corners, self.attempts = self.corners[which], self.attempts[which]

    def add(self, point: Values) -> None:
        if (self._points >= point).all(axis=1).any():
            return
        self._points = np.vstack([self._points, point])
        inside = (self.corners <= point).all(axis=1)
        if not inside.any():
            raise RuntimeError("a solution lies in a box that HiGHS had called empty")
        parents = self.corners[inside]
        self.keep(~inside)
        parts = [self.corners]
        for objective, value in enumerate(point + 1):
            children = parents.copy()
            children[:, objective] = value
            rivals = np.vstack([children, self.corners[self.corners[:, objective] == value]])
            holders = (rivals[None, :] <= children[:, None]).all(axis=2).sum(axis=1)
            parts.append(children[holders == 1])  # Each holds itself.
        self.corners = np.vstack(parts)
        self.attempts = np.pad(self.attempts, (0, len(self) - len(self.attempts)))


class Boxes:
    def __init__(self, remote: Remote, seeds: Seeds, program: dict[str, Any]) -> None:
        gains, constants = program["gains"], program["constants"]
        self.open = OpenBoxes(constants + np.minimum(gains, 0).sum(axis=0))
        self.closed_by_mip = 0
        self.finished = False
        self._remote, self._seeds = remote, seeds
        self._magnitudes = abs(constants) + abs(gains.astype(float)).sum(axis=0) + 1
        self._first_core = FIRST_CORE + 2 * min(len(program["lower"]), len(gains))
        self._seen: set[tuple[int, ...]] = set()

    def update(self, turn: _core.Consultation) -> None:
        """Takes in the front's new points, and ends the run if no box is left."""
        front = turn.front()
        for point, key in zip(front, map(tuple, front.tolist()), strict=True):
            if key not in self._seen and len(self.open) <= MOST_BOXES:
                self._seen.add(key)
                self.open.add(point)
                turn.charge(SECONDS_PER_POINT)
        self.finished = len(self.open) > MOST_BOXES
        if self.finished:
            return
        self.open.keep(self._rooms().min(axis=1) >= 0)
        if not self.open and turn.allows_proof(by_mip=self.closed_by_mip > 0):
            turn.declare_complete(by_mip=self.closed_by_mip > 0)
        self.finished = not self.open or self.open.attempts.min() >= MOST_ATTEMPTS

    def work(self, turn: _core.Consultation, seconds: float) -> float:
        """Searches the roomiest of the least tried boxes, and returns the share gained."""
        rooms = self._rooms()
        box = np.lexsort((-rooms.min(axis=1), self.open.attempts))[0]
        bound, corner = self._seeds.bounds[rooms[box].argmin()], self.open.corners[box]
        growth = GROWTH ** int(self.open.attempts[box])
        self.open.attempts[box] += 1

        # No solution in the box can afford to go against a reduced gain beyond this.
        room = self._room_under(bound, corner[None, :])[0]
        reduced_gains = turn.evaluate_bound(bound.weights, bound.duals)[2]
        fixed, prices = reduced_gains > 0, abs(reduced_gains)
        undecided = max(np.count_nonzero(prices <= room), 1)
        whole = undecided <= 2 * growth * self._first_core
        free = np.argsort(prices, kind="stable")[
            : undecided if whole else growth * self._first_core
        ]
        if not whole:
            near = turn.solution_near(corner, bound.weights)
            free = np.union1d(free, np.flatnonzero(near != fixed[: len(near)]))

        seconds = min(seconds, growth * FIRST_SECONDS)
        reply = self._remote.ask(
            turn, "search_box", seconds, bound.weights, corner, np.sort(free), fixed
        )
        if reply["empty"] and whole:
            self.open.keep(np.arange(len(self.open)) != box)
            self.closed_by_mip += 1
        gain = turn.offer(reply["x"], bound.weights) if "x" in reply else 0.0
        self.update(turn)
        return gain

    def _room_under(self, bound: Bound, corners: Values) -> NDArray[np.float64]:
        margin = ROUNDING * ((bound.normal * self._magnitudes).sum() + abs(bound.height))
        room: NDArray[np.float64] = bound.height + margin - (corners * bound.normal).sum(axis=1)
        return room

    def _rooms(self) -> NDArray[np.float64]:
        """Per box and half-space, how far the corner lies within it, in extents."""
        extents = self._seeds.directions.extents
        return np.column_stack(
            [
                self._room_under(bound, self.open.corners) / (bound.normal * extents).sum()
                for bound in self._seeds.bounds
            ]
        )
