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
FIRST_CORE = 200  # Columns, and so many for each row.
CORE_PER_ROW = 2
FIRST_SECONDS = 0.1
FIRST_ENUMERATION_SECONDS = 0.005
GROWTH = 4
MOST_ATTEMPTS = 12
ATTEMPTS_WITHOUT_CUTS = 2
LONGEST_ENUMERATION = 0.04  # In seconds; the other threads wait for it.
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
        inside = np.asarray((self.corners <= point).all(axis=1))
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
        self.closed = 0  # By searching them.
        self._trusts_highs = False  # Whether a proof would rest on it.
        self._searches = 0
        self.finished = False
        self._remote, self._seeds = remote, seeds
        self._magnitudes = abs(constants) + abs(gains.astype(float)).sum(axis=0) + 1
        self._first_core = FIRST_CORE + CORE_PER_ROW * min(len(program["lower"]), len(gains))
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
        if not self.open and self.may_prove(turn):
            turn.declare_complete(by_mip=self._trusts_highs)
        self.finished = not self.open or self.open.attempts.min() >= MOST_ATTEMPTS

    def may_prove(self, turn: _core.Consultation) -> bool:
        return turn.allows_proof(by_mip=self._trusts_highs)

    def work(self, turn: _core.Consultation, seconds: float) -> float:
        """Searches one of the least tried boxes, and returns the share of hypervolume gained."""
        rooms = self._rooms()
        relative = rooms / (self._normals() * self._seeds.directions.extents).sum(axis=1)
        candidates = np.flatnonzero(self.open.attempts == self.open.attempts.min())
        candidates = candidates[np.argsort(-relative[candidates].min(axis=1), kind="stable")]
        # The roomiest may gain most, and a middling one tells what a proof would cost.
        self._searches += 1
        box = candidates[0 if self._searches % 2 else len(candidates) // 2]
        tightest = relative[box].argmin()
        bound = self._seeds.bounds[tightest]
        reply = self._search(turn, box, bound, rooms[box, tightest], seconds)
        self.open.attempts[box] += 1
        if reply["empty"]:
            self.open.keep(np.arange(len(self.open)) != box)
            self.closed += 1
        gain = turn.offer(reply["x"], bound.weights) if "x" in reply else 0.0
        self.update(turn)
        return gain

    def _search(
        self, turn: _core.Consultation, box: int, bound: Bound, room: float, seconds: float
    ) -> dict[str, Any]:
        corner, attempts = self.open.corners[box], int(self.open.attempts[box])
        growth = GROWTH**attempts
        proven = turn.evaluate_bound(bound.weights, bound.duals)
        reply = turn.enumerate_box(
            proven, corner, min(growth * FIRST_ENUMERATION_SECONDS, LONGEST_ENUMERATION)
        )
        if reply["empty"] or "x" in reply:
            return reply

        # No solution in the box can afford to go against a reduced gain beyond the room.
        fixed, prices = proven.reduced_gains > 0, abs(proven.reduced_gains)
        undecided, core = max(np.count_nonzero(prices <= room), 1), growth * self._first_core
        whole = undecided <= 2 * core
        free = np.sort(np.argsort(prices, kind="stable")[: undecided if whole else core])
        if not whole:
            near = turn.solution_near(corner, bound.weights)
            free = np.union1d(free, np.flatnonzero(near != fixed[: len(near)]))
        fair_share = turn.left / len(self.open) if whole else 0
        seconds = min(seconds, max(growth * FIRST_SECONDS, fair_share))
        with_cuts = attempts >= ATTEMPTS_WITHOUT_CUTS
        reply = self._remote.ask(
            turn, "search_box", seconds, bound.weights, corner, free, fixed, with_cuts
        )
        reply["empty"] &= whole
        self._trusts_highs |= reply["empty"]
        return reply

    def _normals(self) -> NDArray[np.float64]:
        return np.array([bound.normal for bound in self._seeds.bounds])

    def _rooms(self) -> NDArray[np.float64]:
        """Per box and half-space, at least how far the corner lies within it."""
        normals, heights = self._normals(), np.array([bound.height for bound in self._seeds.bounds])
        heights += ROUNDING * ((normals * self._magnitudes).sum(axis=1) + abs(heights))
        # Not a matrix product, whose rounding would depend on the machine.
        used = sum(
            values[:, None] * normal
            for values, normal in zip(self.open.corners.T, normals.T, strict=True)
        )
        return np.asarray(heights - used)
