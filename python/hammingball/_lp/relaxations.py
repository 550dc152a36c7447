"""Relaxes weighted sums. Each gives the engine a half-space, and perhaps a solution."""

import statistics
from typing import NamedTuple

import numpy as np

from hammingball import _core
from hammingball._core import Exchange, Outlook
from hammingball._lp.directions import Directions, Reals
from hammingball._subsolvers.remote import Remote

TOLERANCE_OVER_SHORTFALL = 0.05  # Finer half-spaces would hardly change a gap that large.
SPARE_DIVES = 2  # So many dives may fail, and two more for each that gains.
LEAST_DIVE_SECONDS = 0.02
MOST_POINTS_MEASURED = 2000


class Bound(NamedTuple):
    """A half-space, and what the engine has worked it out from."""

    weights: Reals
    duals: Reals
    normal: Reals
    height: float


class Relaxations:
    def __init__(self, remote: Remote, extents: Reals, *, bounds_only: bool) -> None:
        self.directions = Directions(extents)
        self.bounds: list[Bound] = []
        self.finished = False
        self.is_loose = False  # The latest half-spaces lie far from the front.
        self._remote, self._bounds_only = remote, bounds_only
        self._spare_dives = SPARE_DIVES
        self._relaxation_seconds: list[float] = []  # Without the dives.
        self._seconds_of_first = 0.0
        self._fruitless_seconds = 0.0  # Since a dive last gained.

    @property
    def solved(self) -> int:
        return len(self._relaxation_seconds)

    @property
    def seconds_per_relaxation(self) -> float:
        return statistics.fmean(self._relaxation_seconds or [0])

    def is_hopeless(self, exchange: Exchange) -> bool:
        """Whether the first relaxation has failed, or takes too long to be of help."""
        is_slow = self._seconds_of_first > self._patience(exchange) and not exchange.is_urgent
        return not self.solved and (self.finished or is_slow)

    def _patience(self, exchange: Exchange) -> float:
        return exchange.parameter("relaxation_patience") * exchange.length

    def shortfall(self, exchange: Exchange, latest: int = 5) -> float:
        """Roughly how far the front is from the latest half-spaces, in extents, from 0 to 1."""
        if not self.bounds or not exchange.num_points:
            return float(not exchange.num_points)
        front = exchange.front(exchange.num_points // MOST_POINTS_MEASURED + 1)
        extents = self.directions.extents
        if self.solved <= len(extents):  # The corners have not told the extents yet.
            extents = np.maximum(np.ptp(front, axis=0) if len(front) > 1 else abs(front[0]), 1)
        shares = (
            (bound.height - (front * bound.normal).sum(axis=1).max())
            / (bound.normal * extents).sum()
            for bound in self.bounds[-latest:]
        )
        return float(np.clip(statistics.median(shares), 0, 1))

    def work(self, exchange: Exchange, seconds: float) -> Outlook:
        """Relaxes the next weighted sum."""
        shortfall = self.shortfall(exchange) if exchange.num_points else 0
        tolerance = exchange.parameter("relaxation_tolerance")
        weights = self.directions.next(max(tolerance, TOLERANCE_OVER_SHORTFALL * shortfall))
        if not self.solved:  # Each start costs HiGHS much, so the first may overdraw its time.
            seconds = max(seconds, min(exchange.now, self._patience(exchange), exchange.left))
        start, spare_dives = exchange.now, self._spare_dives
        self.finished = weights is None or not self._relax(exchange, weights, seconds)
        has_gained = self._spare_dives > spare_dives
        self._fruitless_seconds = (
            0 if has_gained else self._fruitless_seconds + exchange.now - start
        )
        if self.finished:
            return Outlook.finished()
        self.is_loose = shortfall >= exchange.parameter("relaxation_loose")
        is_bounded = len(self.directions.extents) <= _core.MAX_BOUNDED_OBJECTIVES
        # Loose bounds may only mean a poor front, until dives have failed to better it.
        has_hope = self._spare_dives > 0 and self._fruitless_seconds < self._patience(exchange)
        is_useful = has_hope if self.is_loose else is_bounded
        return Outlook(
            useful=is_useful or not self.solved, least_seconds=self.seconds_per_relaxation
        )

    def _relax(self, exchange: Exchange, weights: Reals, seconds: float) -> bool:
        """Tells whether there is any point in going on."""
        reply = self._remote.ask(exchange, "relax", seconds, weights)
        if "ray" in reply:
            if exchange.evaluate_bound(0 * weights, reply["ray"]).height < 0:
                exchange.prove_bound(0 * weights, reply["ray"])
            return False
        proven = exchange.prove_bound(weights, reply["duals"])
        self.bounds.append(Bound(weights, reply["duals"], proven.normal, proven.height))
        self._seconds_of_first += 0 if self.solved else reply["seconds"]
        if "values" not in reply:
            # One that was cut short goes on from its basis next time.
            return bool(reply.get("cut_short"))
        self._relaxation_seconds.append(reply["seconds"])
        self.directions.record(reply["values"])
        if self._bounds_only:
            return True
        if "x" in reply:
            exchange.offer(reply["x"], weights)
        else:
            self._dive(exchange, weights, seconds)
        return True

    def _dive(self, exchange: Exchange, weights: Reals, seconds: float) -> None:
        # A dive that is cut short finds nothing, so it may overdraw its time.
        slowest = max(self._seconds_of_first, *self._relaxation_seconds)
        length = exchange.parameter("relaxation_dive_length") * slowest + LEAST_DIVE_SECONDS
        if self._spare_dives <= 0 or not self._is_worth_a_dive(exchange, length):
            return
        seconds = min(length if exchange.num_points else max(2 * length, seconds), exchange.left)
        dive = self._remote.ask(exchange, "dive", seconds)
        gains = "x" in dive and exchange.offer(dive["x"], weights) > 0
        self._spare_dives += 2 if gains else -1

    def _is_worth_a_dive(self, exchange: Exchange, seconds: float) -> bool:
        """It can gain no more than the shortfall, and takes its time from further half-spaces. So
        only a loose bound is worth the whole run, and a closer one that much less of it."""
        price = min(seconds / exchange.length, 1) * exchange.parameter("relaxation_loose")
        least = max(price, exchange.parameter("relaxation_dive_shortfall"))
        return self.shortfall(exchange, latest=1) >= least
