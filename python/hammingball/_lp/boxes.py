"""Searches the boxes between the points of the front. When all are empty, it is complete."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hammingball import _core
from hammingball._lp.remote import Remote
from hammingball._lp.seeds import Bound, Seeds

Values = NDArray[np.int64]

MOST_BOXES = 20_000
MOST_POINTS = 2 * MOST_BOXES
MOST_COMPARISONS = 2**28  # Of two values, to split the boxes at one point.
COMPARISONS_AT_ONCE = 2**20  # A few milliseconds, after which the run may have stopped.
# Seconds, for a repeatable run.
SECONDS_PER_POINT = 1e-4  # Of splitting boxes.
SECONDS_PER_ENTRY = 5e-9  # Of checking a ray.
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
        self.overflowed = False  # They have become too many, and are no longer kept up.
        self._points = self.corners[:0]

    def __len__(self) -> int:
        return len(self.corners)

    def keep(self, which: NDArray[np.bool_]) -> None:
        self.corners, self.attempts = self.corners[which], self.attempts[which]

    def add(self, point: Values, pause: Callable[[], None] = lambda: None) -> None:
        """Splits the boxes that hold the point, or sets `overflowed`. Long work calls `pause`."""
        if self.overflowed or (self._points >= point).all(axis=1).any():
            return
        self._points = np.vstack([self._points, point])
        inside = np.asarray((self.corners <= point).all(axis=1))
        if not inside.any():
            raise RuntimeError("a solution lies in a box that was closed")
        parents, rivals = (
            self.corners[inside],
            self.corners[(self.corners <= point + 1).all(axis=1)],
        )
        if len(parents) * rivals.size > MOST_COMPARISONS:
            self.overflowed = True
            return
        # A child has one value raised past the point. It lies within any rival that is above its
        # parent in that value alone.
        is_needed = np.ones(parents.shape, bool)
        step = COMPARISONS_AT_ONCE // rivals.size + 1
        for first in range(0, len(parents), step):
            above = rivals > parents[first : first + step, None]
            parent, rival = np.nonzero(above.sum(axis=2) == 1)
            is_needed[first + parent, above[parent, rival].argmax(axis=1)] = False
            pause()
        objectives, origins = np.nonzero(is_needed.T)
        self.overflowed = len(self) - len(parents) + len(origins) > MOST_BOXES
        if self.overflowed:
            return
        children = parents[origins]
        children[np.arange(len(children)), objectives] = point[objectives] + 1
        self.keep(~inside)
        self.corners = np.vstack([self.corners, children])
        self.attempts = np.pad(self.attempts, (0, len(children)))


class Boxes:
    def __init__(self, remote: Remote, seeds: Seeds, program: dict[str, Any]) -> None:
        gains, constants = program["gains"], program["constants"]
        self.open = OpenBoxes(constants + np.minimum(gains, 0).sum(axis=0))
        self.closed = 0  # By searching them.
        self._has_branched = False  # To close a box.
        self._searches = 0
        self.finished = False
        self._remote, self._seeds = remote, seeds
        self._num_variables: int = program["num_variables"]
        self._magnitudes = abs(constants) + abs(gains.astype(float)).sum(axis=0) + 1
        self._first_core = FIRST_CORE + CORE_PER_ROW * min(len(program["lower"]), len(gains))
        self._seen: set[bytes] = set()

    def update(self, turn: _core.Consultation) -> None:
        """Takes in the front's new points, and ends the run if no box is left."""
        self.open.overflowed |= turn.num_points > MOST_POINTS
        for point in () if self.open.overflowed else turn.front():
            if (key := point.tobytes()) not in self._seen and not self.open.overflowed:
                self._seen.add(key)
                self.open.add(point, lambda: turn.charge(0))
                turn.charge(SECONDS_PER_POINT)
        self.finished = self.open.overflowed
        if self.finished:
            return
        self.open.keep(self._rooms(turn).min(axis=1) >= 0)
        if not self.open and turn.allows_proof:
            turn.declare_complete(by_mip=self._has_branched)
        self.finished = not self.open or self.open.attempts.min() >= MOST_ATTEMPTS

    def work(self, turn: _core.Consultation, seconds: float) -> float:
        """Searches one of the least tried boxes, and returns the share of hypervolume gained."""
        rooms = self._rooms(turn)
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
        proof = turn.begin_proof(proven, corner, free)
        program, reply = proof.program(), {}
        if attempts >= ATTEMPTS_WITHOUT_CUTS:
            reply = self._remote.ask(turn, "cut_box", seconds, program, bound.weights)
        if attempts < ATTEMPTS_WITHOUT_CUTS or (reply.get("seems_empty") and not proof.failed):
            reply = self._branch(turn, proof, program, bound, min(seconds, turn.left))
        if "x" in reply:
            fixed[free] = reply["x"]
            return {"empty": False, "x": fixed[: self._num_variables]}
        self._has_branched |= proof.complete
        return {"empty": proof.complete}

    def _branch(
        self,
        turn: _core.Consultation,
        proof: _core.BranchingProof,
        program: dict[str, Any],
        bound: Bound,
        seconds: float,
    ) -> dict[str, Any]:
        """Has HiGHS branch, and hands its steps to the proof. Returns its last reply."""
        end = turn.spent + seconds
        ask = self._remote.ask
        reply = ask(turn, "branch_box", seconds, program, bound.weights, not proof.failed)
        while True:
            for step in reply.get("steps", ()):
                if isinstance(step, int):
                    proof.branch(step)
                else:
                    proof.prune(step)
                    turn.charge(SECONDS_PER_ENTRY * len(program["rows"]))
            if proof.failed or not reply.get("goes_on") or turn.spent >= end:
                return reply
            reply = ask(turn, "go_on", end - turn.spent)

    def _normals(self) -> NDArray[np.float64]:
        return np.array([bound.normal for bound in self._seeds.bounds])

    def _rooms(self, turn: _core.Consultation) -> NDArray[np.float64]:
        """Per box and half-space, at least how far the corner lies within it."""
        normals, heights = self._normals(), np.array([bound.height for bound in self._seeds.bounds])
        heights += ROUNDING * ((normals * self._magnitudes).sum(axis=1) + abs(heights))
        # Not a matrix product, whose rounding would depend on the machine.
        used = np.zeros((len(self.open), len(normals)))
        for values, normal in zip(self.open.corners.T, normals.T, strict=True):
            used += values[:, None] * normal
            turn.charge(0)
        return np.asarray(heights - used)
