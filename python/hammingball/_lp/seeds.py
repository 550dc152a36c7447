"""Relaxes weighted sums. Each gives the engine a half-space, and perhaps a solution."""

import statistics
from typing import Any, NamedTuple

import numpy as np

from hammingball import _core
from hammingball._lp.directions import Directions, Reals
from hammingball._lp.remote import Remote

LEAST_TOLERANCE = 2e-4  # Of the volume.
TOLERANCE_OVER_SHORTFALL = 0.05  # Finer half-spaces would hardly change a gap that large.
DIVING_SHORTFALL = 2e-3  # Nearer the bound than this, the search needs no help.
LEADING_SHORTFALL = 2e-4
LEAD_MEMORY = 4  # Relaxations.
SPARE_DIVES = 2  # That may fail, beyond two for each that gains.
DIVE_OVER_SLOWEST = 4  # A dive's time, as a multiple of the slowest relaxation's.
LEAST_DIVE_SECONDS = 0.02
MOST_POINTS_MEASURED = 2000


class Bound(NamedTuple):
    """A half-space, and what the engine has worked it out from."""

    weights: Reals
    duals: Reals
    normal: Reals
    height: float


class Seeds:
    def __init__(self, remote: Remote, extents: Reals, *, bounds_only: bool) -> None:
        self.directions = Directions(extents)
        self.bounds: list[Bound] = []
        self.finished = False
        self._last_lead = -LEAD_MEMORY
        self._remote, self._bounds_only = remote, bounds_only
        self._spare_dives = SPARE_DIVES
        self._relaxation_seconds: list[float] = []  # Without the dives.

    @property
    def solved(self) -> int:
        return len(self._relaxation_seconds)

    @property
    def seconds_per_relaxation(self) -> float:
        return statistics.fmean(self._relaxation_seconds or [0])

    @property
    def leads(self) -> bool:
        """Whether an optimum or a dive has lately given a solution well beyond the front."""
        return self.solved < self._last_lead + LEAD_MEMORY

    def shortfall(self, turn: _core.Consultation, latest: int = 5) -> float:
        """Roughly how far the front is from the latest half-spaces, in extents, from 0 to 1."""
        if not self.bounds or not turn.num_points:
            return float(not turn.num_points)
        front = turn.front(turn.num_points // MOST_POINTS_MEASURED + 1)
        extents = self.directions.extents
        if self.solved <= len(extents):  # The corners have not told the extents yet.
            extents = np.maximum(np.ptp(front, axis=0) if len(front) > 1 else abs(front[0]), 1)
        shares = (
            (bound.height - (front * bound.normal).sum(axis=1).max())
            / (bound.normal * extents).sum()
            for bound in self.bounds[-latest:]
        )
        return float(np.clip(statistics.median(shares), 0, 1))

    def work(self, turn: _core.Consultation, seconds: float) -> float:
        """Relaxes the next weighted sum, and returns the share of hypervolume gained."""
        shortfall = self.shortfall(turn) if turn.num_points else 0
        weights = self.directions.next(max(LEAST_TOLERANCE, TOLERANCE_OVER_SHORTFALL * shortfall))
        if weights is None:
            self.finished = True
            return 0
        reply = self._remote.ask(turn, "relax", seconds, weights)
        if "ray" in reply:
            self._prove_infeasible(turn, 0 * weights, reply["ray"])
        else:
            proven = turn.prove_bound(weights, reply["duals"])
            self.bounds.append(Bound(weights, reply["duals"], proven.normal, proven.height))
        if "values" not in reply:
            # One that was cut short goes on from its basis next time.
            self.finished = not reply.get("cut_short")
            self._last_lead = -LEAD_MEMORY
            return 0
        self._relaxation_seconds.append(reply["seconds"])
        self.directions.record(reply["values"])
        return 0 if self._bounds_only else self._seed(turn, weights, reply, seconds)

    def _prove_infeasible(self, turn: _core.Consultation, zeros: Reals, ray: Reals) -> None:
        if turn.evaluate_bound(zeros, ray).height < 0:
            turn.prove_bound(zeros, ray)
            turn.declare_complete(by_mip=False)

    def _seed(
        self, turn: _core.Consultation, weights: Reals, reply: dict[str, Any], seconds: float
    ) -> float:
        shortfall = self.shortfall(turn, latest=1)
        if "x" in reply:
            if shortfall > LEADING_SHORTFALL:
                self._last_lead = self.solved
            return turn.offer(reply["x"], weights)
        if self._spare_dives <= 0 or shortfall < DIVING_SHORTFALL:
            return 0
        if turn.num_points:
            slowest = max(self._relaxation_seconds)
            seconds = min(seconds, DIVE_OVER_SLOWEST * slowest + LEAST_DIVE_SECONDS)
        dive = self._remote.ask(turn, "dive", seconds)
        gain = turn.offer(dive["x"], weights) if "x" in dive else 0
        self._spare_dives += 2 if gain > 0 else -1
        if gain > 0:
            self._last_lead = self.solved
        return gain
