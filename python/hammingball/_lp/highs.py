"""The process that HiGHS runs in. It is a script, and imports nothing of the package.

Requests and replies are pickles on the standard streams. A request names a method of `Server`.
Programs are maximised, as in the engine, and a positive dual prices a row's upper bound.
"""

import contextlib
import os
import pickle
import queue
import sys
import threading
import time
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]
Indices = NDArray[np.integer[Any]]
Reply = dict[str, Any]
Status = highspy.HighsModelStatus

WHOLE = 1e-6  # A value this near 0 or 1 counts as whole.
LARGEST_COST = 1024  # HiGHS's tolerances are absolute, and made for about this size.
LARGEST_UNSCALED = 2**20
# In columns per row. With very many, the LP works on a core and prices the rest.
SIFTING_FROM = 20
CORE_SIZE = 8
FEWEST_ROWS = 50  # A program with fewer counts as having so many, for these two.
FEWEST_PRICED = 100  # Columns that one round of pricing may take in.
# Rough costs in seconds, from which a repeatable run reckons its time.
REQUEST_COST, LP_COST, MIP_COST, NODE_COST = 5e-4, 3e-4, 2e-2, 1e-4
ITERATION_COST, ITERATION_COST_PER_NONZERO = 2e-6, 2.5e-9
MIP_SLOWDOWN, ITERATIONS_PER_NODE, ITERATIONS_TO_START = 4, 10, 5
MIP_OPTIONS = {
    "mip_rel_gap": 0.0,
    # These cost more than they save on programs that are small and solved once.
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_pscost_minreliable": 0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


class Clock:
    """The time of one request. In a repeatable run it is reckoned from the work done."""

    def __init__(self, seconds: float, repeatable: bool) -> None:
        self.seconds, self.repeatable = seconds, repeatable
        self._started, self._reckoned = time.perf_counter(), REQUEST_COST

    @property
    def used(self) -> float:
        return self._reckoned if self.repeatable else time.perf_counter() - self._started

    def run(self, highs: Any, *, mip: bool = False) -> Any:
        per_iteration = ITERATION_COST + ITERATION_COST_PER_NONZERO * highs.getNumNz()
        per_iteration *= MIP_SLOWDOWN if mip else 1
        per_node = NODE_COST + ITERATIONS_PER_NODE * per_iteration
        left = max(self.seconds - self.used, NODE_COST)
        if self.repeatable:
            name, cost = (
                ("mip_max_nodes", per_node) if mip else ("simplex_iteration_limit", per_iteration)
            )
            highs.setOptionValue(name, int(min(left / cost + 1, 2**30)))
        else:
            highs.setOptionValue("time_limit", highs.getRunTime() + left)
        highs.run()
        info = highs.getInfo()
        iterations = ITERATIONS_TO_START + max(info.simplex_iteration_count, 0)
        self._reckoned += (MIP_COST if mip else LP_COST) + per_iteration * iterations
        self._reckoned += NODE_COST * max(info.mip_node_count, 0)
        return highs.getModelStatus()


def shrinking(largest: Reals) -> Reals:
    """Powers of two that bring large coefficients within HiGHS's range."""
    return np.ldexp(1.0, -np.maximum(np.frexp(largest / LARGEST_UNSCALED)[1], 0))


class Halt(Exception):
    """Ends a search before its tree is exhausted."""


def depth_first(highs: Any, clock: Clock, explore: Callable[[], int | None]) -> bool:
    """Branches on the columns that `explore` names, to 1 first. Tells whether it saw every node.

    On small programs this is several times as fast as the MIP solver, which starts with cuts.
    """
    path: list[tuple[int, int]] = []
    with contextlib.suppress(Halt):
        while clock.used < clock.seconds:
            if (column := explore()) is not None:
                path.append((column, 1))
            else:
                while path and path[-1][1] == 0:
                    highs.changeColBounds(path.pop()[0], 0, 1)
                if not path:
                    return True
                path[-1] = (path[-1][0], 0)
            column, value = path[-1]
            highs.changeColBounds(column, value, value)
    for column, _ in path:
        highs.changeColBounds(column, 0, 1)
    return False


def is_feasible(status: Any) -> bool:
    if status not in (Status.kOptimal, Status.kInfeasible):
        raise Halt
    return bool(status == Status.kOptimal)


def branch(highs: Any, clock: Clock, sizes: Reals) -> tuple[bool, Reals | None]:
    """Whether it has seen every node, and the best solution."""
    best, least_cost = None, np.inf
    highs.setOptionValue("presolve", "off")

    def explore() -> int | None:
        nonlocal best, least_cost
        if not is_feasible(clock.run(highs)) or highs.getObjectiveValue() > least_cost - WHOLE:
            return None
        x = np.array(highs.getSolution().col_value)
        fractions = np.minimum(x, 1 - x)
        if fractions.max() > WHOLE:
            return int((fractions * sizes * (fractions > WHOLE)).argmax())
        best, least_cost = x, highs.getObjectiveValue()
        return None

    return depth_first(highs, clock, explore), best


def branch_and_cut(highs: Any, clock: Clock) -> tuple[bool, Reals | None]:
    """The same by the MIP solver."""
    places = np.arange(highs.getNumCol(), dtype=np.int32)
    highs.changeColsIntegrality(len(places), places, np.ones(len(places), np.uint8))
    for name, value in MIP_OPTIONS.items():
        highs.setOptionValue(name, value)
    if clock.run(highs, mip=True) == Status.kInfeasible:
        return True, None
    solution = highs.getSolution()
    return False, np.array(solution.col_value) if solution.value_valid else None


class Program:
    """The engine's linear model, by columns."""

    def __init__(self, arrays: dict[str, Any]) -> None:
        self.num_variables: int = arrays["num_variables"]
        self.gains: Reals = arrays["gains"].T.astype(float)
        self.constants: Reals = arrays["constants"].astype(float)
        self.starts, self.rows = arrays["starts"].astype(np.int64), arrays["rows"].astype(np.int32)
        self.num_columns, self.num_rows = len(self.starts) - 1, len(arrays["lower"])
        self.owners = np.repeat(np.arange(self.num_columns), np.diff(self.starts))
        largest = np.zeros(self.num_rows)
        np.maximum.at(largest, self.rows, abs(arrays["coefficients"]))
        self.row_scales = shrinking(largest)
        self.coefficients = arrays["coefficients"] * self.row_scales[self.rows]
        self.lower, self.upper = (arrays[side] * self.row_scales for side in ("lower", "upper"))

    def costs(self, weights: Reals) -> tuple[Reals, float]:
        """What HiGHS minimises, and its multiple of the weighted sum."""
        gains = (weights[:, None] * self.gains).sum(axis=0)
        factor = -LARGEST_COST / (abs(gains).max() or 1)
        return factor * gains, factor

    def new_solver(self, used: Reals | float = 0) -> Any:
        """With the rows, less what fixed columns use of them, but no column yet."""
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 1)
        empty = np.zeros(self.num_rows, np.int32)
        highs.addRows(
            self.num_rows, self.lower - used, self.upper - used, 0, empty, empty, np.zeros(0)
        )
        return highs

    def add_columns(self, highs: Any, columns: Indices, costs: Reals) -> None:
        count, lengths = len(columns), self.starts[columns + 1] - self.starts[columns]
        starts = np.cumsum(lengths) - lengths
        entries = np.repeat(self.starts[columns] - starts, lengths) + np.arange(lengths.sum())
        bounds = np.zeros(count), np.ones(count)
        matrix = (
            len(entries),
            starts.astype(np.int32),
            self.rows[entries],
            self.coefficients[entries],
        )
        if highs.addCols(count, costs[columns], *bounds, *matrix) == highspy.HighsStatus.kError:
            raise RuntimeError("HiGHS refused the model")


class Relaxation:
    """One LP that stays alive, so that each solve starts from the last basis."""

    def __init__(self, program: Program) -> None:
        self.program, self.highs = program, program.new_solver()
        self.highs.setOptionValue("presolve", "off")  # It would lose the basis.
        self.costs = self.reduced_costs = self.x = np.zeros(program.num_columns)
        self.duals = np.zeros(program.num_rows)
        self.core: Indices = np.arange(program.num_columns)
        self.sifts = program.num_columns > SIFTING_FROM * max(program.num_rows, FEWEST_ROWS)
        program.add_columns(self.highs, self.core, self.costs)

    def set_costs(self, costs: Reals) -> None:
        self._prune()
        self.costs = costs
        places = np.arange(len(self.core), dtype=np.int32)
        self.highs.changeColsCost(len(places), places, costs[self.core])

    def solve(self, clock: Clock) -> Any:
        program = self.program
        while True:
            status = clock.run(self.highs)
            solution = self.highs.getSolution()
            if solution.dual_valid:
                self.duals = np.array(solution.row_dual)
            if status != Status.kOptimal:
                return status
            self.x = np.zeros(program.num_columns)
            self.x[self.core] = solution.col_value
            if not self.sifts or not self._price():
                return status

    def _price(self) -> bool:
        """Takes in the most promising columns, and tells whether there were any."""
        program = self.program
        paid = program.coefficients * self.duals[program.rows]
        self.reduced_costs = self.costs - np.bincount(program.owners, paid, program.num_columns)
        wanted = self.reduced_costs < -WHOLE
        wanted[self.core] = False
        columns = np.flatnonzero(wanted)
        columns = columns[np.argsort(self.reduced_costs[columns], kind="stable")]
        columns = columns[: CORE_SIZE * program.num_rows // 2 + FEWEST_PRICED]
        program.add_columns(self.highs, columns, self.costs)
        self.core = np.concatenate([self.core, columns])
        return len(columns) > 0

    def _prune(self) -> None:
        size = CORE_SIZE * max(self.program.num_rows, FEWEST_ROWS)
        if not self.sifts or len(self.core) < 2 * size:
            return
        reduced = self.reduced_costs[self.core]
        dear = reduced > max(np.partition(reduced, size)[size], WHOLE)
        dear &= self.x[self.core] < WHOLE
        self.highs.deleteCols(dear.sum(), np.flatnonzero(dear).astype(np.int32))
        self.core = self.core[~dear]

    def most_promising_fraction(self) -> int | None:
        """A place in the core."""
        x = self.x[self.core] * (self.core < self.program.num_variables)
        x[x > 1 - WHOLE] = 0
        return int(x.argmax()) if x.max() > WHOLE else None

    def dive(self, clock: Clock) -> bool:
        """Sets the largest fraction to 1, again and again. Tells whether x is then whole."""
        basis, size, whole = self.highs.getBasis(), len(self.core), False

        def explore() -> int | None:
            nonlocal whole
            if not is_feasible(self.solve(clock)):
                return None
            if (place := self.most_promising_fraction()) is None:
                whole = True
                raise Halt
            return place

        depth_first(self.highs, clock, explore)
        if len(self.core) == size:
            self.highs.setBasis(basis)
        return whole


class Server:
    program: Program
    relaxation: Relaxation

    def greet(self, clock: Clock) -> Reply:
        return {}

    def load(self, clock: Clock, arrays: dict[str, Any]) -> Reply:
        self.program = Program(arrays)
        self.relaxation = Relaxation(self.program)
        return {}

    def relax(self, clock: Clock, weights: Reals) -> Reply:
        """Gives duals however far it gets; the values of an optimum, and x if that is whole."""
        program, relaxation = self.program, self.relaxation
        costs, factor = program.costs(weights)
        relaxation.set_costs(costs)
        status = relaxation.solve(clock)
        reply: Reply = {"duals": relaxation.duals * program.row_scales / factor}
        reply["cut_short"] = status in (Status.kTimeLimit, Status.kIterationLimit)
        if status == Status.kInfeasible:
            reply["ray"] = -np.asarray(relaxation.highs.getDualRay()[2]) * program.row_scales
        elif status == Status.kOptimal:
            reply["values"] = program.constants + (program.gains * relaxation.x).sum(axis=1)
            if relaxation.most_promising_fraction() is None:
                reply["x"] = self._bits(relaxation.x)
        return reply

    def dive(self, clock: Clock) -> Reply:
        """From the last relaxation."""
        return {"x": self._bits(self.relaxation.x)} if self.relaxation.dive(clock) else {}

    def search_box(
        self,
        clock: Clock,
        weights: Reals,
        corner: Reals,
        free: Indices,
        fixed: NDArray[np.bool_],
        with_cuts: bool,
    ) -> Reply:
        """The best solution with values of at least `corner`. Columns not `free` are as `fixed`."""
        program, x = self.program, fixed.astype(float)
        x[free] = 0
        used = np.bincount(program.rows, program.coefficients * x[program.owners], program.num_rows)
        highs = program.new_solver(np.asarray(used, float))
        program.add_columns(highs, free, program.costs(weights)[0])
        places = np.arange(len(free), dtype=np.int32)
        # Values are whole, so half a step of room keeps every tolerance on the safe side.
        needs = corner - 0.5 - program.constants - (program.gains * x).sum(axis=1)
        for gains, need in zip(program.gains[:, free], needs, strict=True):
            scale, present = shrinking(abs(gains).max()), gains != 0
            highs.addRow(
                need * scale, np.inf, present.sum(), places[present], gains[present] * scale
            )
        sizes = np.sqrt(abs(program.gains[:, free]).sum(axis=0) + 1)
        settled, best = branch_and_cut(highs, clock) if with_cuts else branch(highs, clock, sizes)
        if best is None:
            return {"empty": settled}
        x[free] = best
        return {"empty": False, "x": self._bits(x)}

    def _bits(self, x: Reals) -> NDArray[np.bool_]:
        return x[: self.program.num_variables] > 0.5


def serve() -> None:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Nothing that a library prints may end up among the replies.
    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        """Even in the middle of a solve, the process ends with its parent."""
        try:
            while True:
                requests.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    server = Server()
    while True:
        method, limit, arguments = requests.get()
        clock = Clock(*limit)
        reply = getattr(server, method)(clock, *arguments)
        pickle.dump(reply | {"seconds": clock.used}, replies, pickle.HIGHEST_PROTOCOL)
        replies.flush()


if __name__ == "__main__":
    serve()
