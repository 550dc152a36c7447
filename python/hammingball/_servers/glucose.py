"""The SAT solver: Glucose 4 (Audemard and Simon), through python-sat.

Literals are numbered as in DIMACS files.
"""

import itertools
import math
import threading

from pysat.solvers import Glucose4

from .clock import Clock
from .serving import Reply

# Rough costs in seconds, from which a repeatable run reckons its time.
CLAUSE_COST, PROPAGATION_COST, CONFLICT_COST, CALL_COST = 1e-6, 1e-7, 2e-5, 5e-5
CONFLICTS_TO_SHRINK = 100  # For each literal that a core might do without.


class Server:
    def __init__(self) -> None:
        self.solver = Glucose4()
        self.num_variables = 0
        self.reckoned = 0.0

    def load(self, clock: Clock, num_variables: int) -> Reply:
        """A solution is made of so many variables."""
        self.num_variables = num_variables
        return {}

    def solve(
        self,
        clock: Clock,
        clauses: tuple[bytes, bytes],
        assumptions: list[int],
        seconds: float,
        shrinks: bool,
    ) -> Reply:
        """Adds all the clauses, and then searches for so many seconds.

        It gives a solution `x`, or a `core` of assumptions that cannot all hold, or neither.
        """
        starts, literals = (memoryview(part).cast("i") for part in clauses)
        for start, end in itertools.pairwise(starts):
            self.solver.add_clause(literals[start:end].tolist())
        clock.reckon(CLAUSE_COST * len(starts))
        clock.seconds = clock.used + seconds
        assumptions = list(dict.fromkeys(assumptions))  # Glucose has room for a level per variable.

        alarm = threading.Timer(min(seconds, threading.TIMEOUT_MAX), self.solver.interrupt)
        if not clock.repeatable:
            alarm.start()
        try:
            verdict = self._search(clock, assumptions)
            if verdict is None:
                return {}
            if verdict:
                model = self.solver.get_model()[: self.num_variables]
                return {"x": bytes([literal > 0 for literal in model])}
            core = self._core(assumptions)
            return {"core": self._shrunk(clock, core) if shrinks else core}
        finally:
            alarm.cancel()
            if not clock.repeatable:
                alarm.join()
            self.solver.clear_interrupt()

    def _search(
        self, clock: Clock, assumptions: list[int], conflicts: float = math.inf
    ) -> bool | None:
        most = 2**31 - 1
        left = max(clock.left, 0) if clock.repeatable else math.inf
        self.solver.conf_budget(int(min(conflicts, left / CONFLICT_COST + 1, most)))
        self.solver.prop_budget(int(min(left / PROPAGATION_COST + 1, most)))
        verdict: bool | None = self.solver.solve_limited(assumptions, expect_interrupt=True)
        work = self.solver.accum_stats()
        reckoned = PROPAGATION_COST * work["propagations"] + CONFLICT_COST * work["conflicts"]
        clock.reckon(CALL_COST + reckoned - self.reckoned)
        self.reckoned = reckoned
        return verdict

    def _core(self, assumptions: list[int]) -> list[int]:
        core = set(self.solver.get_core() or ())
        return [literal for literal in assumptions if literal in core]

    def _shrunk(self, clock: Clock, core: list[int]) -> list[int]:
        """Drops the literals that are quickly shown to be needless."""
        kept = 0
        while kept < len(core) > 1 and clock.has_time:
            rest = core[:kept] + core[kept + 1 :]
            if self._search(clock, rest, CONFLICTS_TO_SHRINK) is False:
                smaller = self._core(rest)
                kept, core = len(set(core[:kept]) & set(smaller)), smaller
            else:
                kept += 1
        return core
