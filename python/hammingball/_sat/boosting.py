"""Core boosting of one objective. sat/soft_objective.hpp explains it."""

import numpy as np

from hammingball._core import Exchange, SoftObjective
from hammingball._sat.oracle import Oracle

LARGEST_CORE = 1000  # The totalizer of a larger one costs more than it tells.


class CoreBoosting:
    """Assumes that no cost is paid, and takes each core that refutes this.

    Dear costs come first, since their cores lower the ceiling most. The counters of new cores join
    once the other costs have no core left, which keeps cores small (Berg and Järvisalo, 2017).
    """

    def __init__(self, oracle: Oracle, objective: SoftObjective) -> None:
        self.is_over = False
        self._oracle, self._objective = oracle, objective
        self._least_weight = 2**62
        self._unpaid: list[int] = []
        self._has_new_cores = False
        self._wasted = 0.0  # Since the last core.
        self._assume_more()

    def step(self, exchange: Exchange, seconds: float, best: int) -> None:
        """`best` is the highest value that is known."""
        patience, start = exchange.parameter("sat_boosting_seconds"), exchange.now
        if self._objective.ceiling <= best or self._wasted >= patience:
            self.is_over = True
            return
        seconds = min(seconds, patience - self._wasted)
        answer = self._oracle.solve(exchange, self._unpaid, seconds, shrinks=True)
        if answer.values is not None:
            self._assume_more()
        elif answer.core is None:
            self._wasted += seconds
        elif 0 < len(answer.core) <= LARGEST_CORE:
            self._objective.take_core([-literal for literal in answer.core])
            core = set(answer.core)
            self._unpaid = [literal for literal in self._unpaid if literal not in core]
            self._has_new_cores, self._wasted = True, 0
        else:
            self.is_over = True

    def _assume_more(self) -> None:
        literals, weights = self._objective.next_costs()
        if not self._has_new_cores:
            lighter = weights[weights < self._least_weight]
            self.is_over = not len(lighter)
            self._least_weight = (int(lighter.max(initial=0)) + 1) // 2
        self._unpaid = np.negative(literals[weights >= self._least_weight]).tolist()
        self._has_new_cores = False
