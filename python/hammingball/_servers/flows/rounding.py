"""The search for flows, on a program whose wide integers stand in for the flows.

An order of hundreds of units is nearly continuous, so the linear program completes a pattern of the
binaries, and a dive then makes the corners of the envelope whole.
"""

from typing import Any

import numpy as np

from ..clock import Clock
from ..milp import Milp, Reals
from ..serving import Reply
from .patterns import Relaxation
from .search import Search

_ROUNDING_SHARE = 0.3  # Of a request.


class Server:
    def load(self, clock: Clock, problem: dict[str, Any]) -> Reply:
        milp = Milp(*problem["milp"])
        self._is_wide = milp.integer & (milp.upper - milp.lower > 1)
        self._random = np.random.default_rng(problem["seed"])
        relaxed = milp._replace(integer=milp.integer & ~self._is_wide)
        self._search = Search(relaxed, [problem["seed"]], (0, 1), tolerance=1e-3)
        self._turns = self._search.turns([])
        self._diver = Relaxation(milp, self._random)
        self._rounded: set[int] = set()
        self._is_finished = False
        return {}

    def work(self, clock: Clock, slice_seconds: float) -> Reply:
        """Returns the solutions that are new. A task that is begun within the slice may go on for
        the time on the clock."""
        search = self._search
        search.clock = clock
        while not self._is_finished and clock.used < (1 - _ROUNDING_SHARE) * slice_seconds:
            self._is_finished = next(self._turns, self) is self
        search.elapsed += clock.used
        search.relaxation.half_spaces.clear()
        corners = search.take_corners(self._rounded)
        solutions: list[Reals] = []
        end = clock.used + _ROUNDING_SHARE * slice_seconds
        for index in self._random.permutation(len(corners)):
            corner = corners[index]
            self._rounded.add(corner.serial)
            x = corner.solution(len(self._is_wide))
            if (whole := self._diver.round(clock, x, corner.weights, self._is_wide)) is not None:
                solutions.append(whole)
            if clock.used > end:
                break
        return {"solutions": solutions, "finished": self._is_finished and not corners}
