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
        self._first_ceiling = objective.ceiling
        self._least_weight = 2**62
        self._unpaid: list[int] = []  # The assumptions.
        self._has_new_cores = False
        self._spent = 0.0
        self._pace = 0.0  # At which the ceiling has lately fallen, since cores grow ever harder.
        self._assume_more()

    def step(self, exchange: Exchange, seconds: float, best: int, patience: float) -> float:
        """Looks for one core. `best` is the highest value that is known.

        It goes on past its `patience`, in seconds, only if at its pace the ceiling soon comes down
        to that value. Returns the share of that way that this step has made.
        """
        start, before = exchange.now + self._oracle.loading_seconds, self._objective.ceiling
        if before > best:
            self._find_core(exchange, seconds)
        seconds = max(exchange.now - start, 0)
        self._spent += seconds
        ceiling = max(self._objective.ceiling, best)
        fall, kept = max(before - ceiling, 0), (1 - seconds / (self._spent or 1)) ** 2
        self._pace = kept * self._pace + (1 - kept) * fall / (seconds or 1)
        budget = exchange.parameter("subsolver_useful_share") * exchange.length - self._spent
        is_in_reach = ceiling - best < self._pace * budget
        self.is_over |= ceiling == best or (self._spent >= patience and not is_in_reach)
        return fall / (self._first_ceiling - best) if is_in_reach and fall else 0

    def _find_core(self, exchange: Exchange, seconds: float) -> None:
        values, core = self._oracle.solve(exchange, self._unpaid, seconds, shrinks=True)
        if values is not None:
            self._assume_more()
        elif core is not None and not 0 < len(core) <= LARGEST_CORE:
            self.is_over = True
        elif core is not None:
            self._objective.take_core([-literal for literal in core])
            taken = set(core)
            self._unpaid = [literal for literal in self._unpaid if literal not in taken]
            self._has_new_cores = True

    def _assume_more(self) -> None:
        literals, weights = self._objective.next_costs()
        if not self._has_new_cores:
            lighter = weights[weights < self._least_weight]
            self.is_over = not len(lighter)
            self._least_weight = (int(lighter.max(initial=0)) + 1) // 2
        self._unpaid = np.negative(literals[weights >= self._least_weight]).tolist()
        self._has_new_cores = False
