"""The process that HiGHS runs in. It is a script, and imports nothing of the package.

Requests and replies are pickles on the standard streams. A request names a method of `Server`.
Programs are maximised, as in the engine, and a positive dual prices a row's upper bound. HiGHS is
sometimes wrong, so the engine checks all that a proof needs.
"""

import os
import pickle
import queue
import sys
import threading
import time
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]
Indices = NDArray[np.integer[Any]]
Reply = dict[str, Any]
Status = highspy.HighsModelStatus
CUT_SHORT = (Status.kTimeLimit, Status.kIterationLimit)

WHOLE = 1e-6  # A value this near 0 or 1 counts as whole.
LARGEST_COST = 1024  # HiGHS's tolerances are absolute, and made for about this size.
LARGEST_UNSCALED = 2**20
# In columns per row. With very many, the LP works on a core and prices the rest.
SIFTING_FROM = 20
CORE_SIZE = 8
FEWEST_ROWS = 50  # A program with fewer counts as having so many, for these two.
FEWEST_PRICED = 100  # Columns that one round of pricing may take in.
MOST_MULTIPLIERS = 2**20  # In one reply. A longer proof comes in parts.
ROUNDING = 1e-14  # More than doubles tend to lose of a sum.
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

    @property
    def has_time(self) -> bool:
        return self.used < self.seconds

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


class Tree:
    """The present node of a depth-first search, which sets each column to 1 before 0."""

    def __init__(self, highs: Any) -> None:
        self.highs = highs
        self.path: dict[int, int] = {}
        self.exhausted = False

    def branch(self, column: int, value: int = 1) -> None:
        self.path[column] = value
        self.highs.changeColBounds(column, value, value)

    def prune(self) -> None:
        while self.path:
            column, value = self.path.popitem()
            if value == 1:
                return self.branch(column, 0)
            self.highs.changeColBounds(column, 0, 1)
        self.exhausted = True
        return None

    def return_to_root(self) -> None:
        while self.path:
            self.highs.changeColBounds(self.path.popitem()[0], 0, 1)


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

    def new_solver(self, costs: Reals) -> Any:
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 1)
        empty = np.zeros(self.num_rows, np.int32)
        highs.addRows(self.num_rows, self.lower, self.upper, 0, empty, empty, np.zeros(0))
        self.add_columns(highs, np.arange(self.num_columns), costs)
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
        self.costs = self.reduced_costs = self.x = np.zeros(program.num_columns)
        self.program, self.highs = program, program.new_solver(self.costs)
        self.highs.setOptionValue("presolve", "off")  # It would lose the basis.
        self.duals = np.zeros(program.num_rows)
        self.core: Indices = np.arange(program.num_columns)
        self.sifts = program.num_columns > SIFTING_FROM * max(program.num_rows, FEWEST_ROWS)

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
        tree = Tree(self.highs)
        while clock.has_time and not (whole or tree.exhausted):
            if (status := self.solve(clock)) == Status.kInfeasible:
                tree.prune()
            elif status != Status.kOptimal:
                break
            elif (place := self.most_promising_fraction()) is None:
                whole = True
            else:
                tree.branch(place)
        tree.return_to_root()
        if len(self.core) == size:
            self.highs.setBasis(basis)
        return whole


class Box:
    """Searches the program of a `BranchingProof` for its best solution, or for that proof.

    The proof's steps are the columns branched on and the rays that prune, in order. Where HiGHS's
    verdict would not pass the engine's check, it branches on until the verdict is plain.
    """

    def __init__(self, program: Program, weights: Reals, *, proves: bool) -> None:
        self.program, self.highs = program, program.new_solver(program.costs(weights)[0])
        self.proves = proves
        self.tree = Tree(self.highs)
        self.sizes = np.sqrt(abs(program.gains).sum(axis=0) + 1)
        self.row_sizes = np.bincount(program.rows, abs(program.coefficients), program.num_rows)
        self.best: Reals | None = None
        self.least_cost = np.inf

    def branch_and_cut(self, clock: Clock) -> Reply:
        """The MIP solver is better at finding a solution, but shows no proof that there is none."""
        places = np.arange(self.program.num_columns, dtype=np.int32)
        self.highs.changeColsIntegrality(len(places), places, np.ones(len(places), np.uint8))
        for name, value in MIP_OPTIONS.items():
            self.highs.setOptionValue(name, value)
        status, solution = clock.run(self.highs, mip=True), self.highs.getSolution()
        x = np.round(solution.col_value)
        if status != Status.kInfeasible and solution.value_valid and not self._broken(x).any():
            return {"x": x > 0.5}
        return {"seems_empty": status in (Status.kInfeasible, Status.kOptimal)}

    def branch(self, clock: Clock) -> Reply:
        """On small programs this is several times as fast as the MIP solver."""
        self.highs.setOptionValue("presolve", "off")
        most_steps = MOST_MULTIPLIERS // self.program.num_rows + 1
        steps: list[int | Reals] = []
        while not self.tree.exhausted and len(steps) < most_steps:
            if not clock.has_time or (status := clock.run(self.highs)) in CUT_SHORT:
                return {} if self.best is None else {"x": self.best > 0.5}
            step = self._step(status)
            if isinstance(step, int):
                self.tree.branch(step)
            else:
                self.tree.prune()
            if self.proves and self.best is None and step is not None:
                steps.append(step)
        if self.best is not None:
            return {"x": self.best > 0.5}
        return {"steps": steps, "goes_on": not self.tree.exhausted}

    def _step(self, status: Any) -> int | Reals | None:
        """A column to branch on, a ray, or None to prune without one."""
        program, path = self.program, self.tree.path
        is_free, x = np.ones(program.num_columns, bool), np.zeros(program.num_columns)
        is_free[list(path)], x[list(path)] = False, list(path.values())
        fractions = np.zeros(len(x))
        if status == Status.kInfeasible:
            if not self.proves or self.best is not None:
                return None
            ray = -np.asarray(self.highs.getDualRay()[2])
            if self._refutes(ray, x, is_free):
                return np.asarray(ray * program.row_scales)
        elif status == Status.kOptimal:
            if self.highs.getObjectiveValue() > self.least_cost - WHOLE:
                return None
            relaxed = np.array(self.highs.getSolution().col_value)
            fractions = np.minimum(relaxed, 1 - relaxed) * is_free
            if fractions.max() > WHOLE:
                return int((fractions * self.sizes * (fractions > WHOLE)).argmax())
            x[is_free] = np.round(relaxed[is_free])
        if not (broken := self._broken(x)).any():
            self.best, self.least_cost = x, self.highs.getObjectiveValue()
            return None
        # One row may be enough to refute the node. If not, it has a column left to branch on.
        row = int(abs(broken).argmax())
        ray = broken * (np.arange(program.num_rows) == row)
        if self._refutes(ray, x, is_free, margin=0):
            return np.asarray(ray * program.row_scales)
        own = program.rows == row
        doubts = (
            abs(program.coefficients[own])
            * ((abs(fractions) + WHOLE) * is_free)[program.owners[own]]
        )
        return int(program.owners[own][doubts.argmax()])

    def _broken(self, x: Reals) -> Reals:
        """Per row, 1 above its bounds and -1 below. Sums of whole numbers are exact."""
        program = self.program
        sums = np.bincount(program.rows, program.coefficients * x[program.owners], program.num_rows)
        return np.asarray(np.sign(sums - np.clip(sums, program.lower, program.upper)))

    def _refutes(
        self, ray: Reals, x: Reals, is_free: NDArray[np.bool_], margin: float = ROUNDING
    ) -> bool:
        """The engine's check, in floating point."""
        program = self.program
        sides = np.where(ray > 0, program.upper, program.lower)
        ray, sides = np.where(np.isinf(sides), 0, (ray, sides))
        uses = np.bincount(program.owners, program.coefficients * ray[program.rows], len(x))
        least = np.where(is_free, np.minimum(uses, 0), uses * x).sum()
        # The engine rounds all multipliers to the last bit of the largest.
        blur = abs(ray) + abs(ray * program.row_scales).max() / program.row_scales * (ray != 0)
        return bool(least - (ray * sides).sum() > margin * (blur * self.row_sizes).sum())


class Server:
    box: Box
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
        reply["cut_short"] = status in CUT_SHORT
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

    def cut_box(self, clock: Clock, arrays: dict[str, Any], weights: Reals) -> Reply:
        return Box(Program(arrays), weights, proves=False).branch_and_cut(clock)

    def branch_box(
        self, clock: Clock, arrays: dict[str, Any], weights: Reals, proves: bool
    ) -> Reply:
        self.box = Box(Program(arrays), weights, proves=proves)
        return self.box.branch(clock)

    def go_on(self, clock: Clock) -> Reply:
        """With the next part of a proof."""
        return self.box.branch(clock)

    def _bits(self, x: Reals) -> NDArray[np.bool_]:
        return x[: self.program.num_variables] > 0.5


def serve() -> None:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Nothing that a library prints may end up among the replies.
    replies.write(f"\n{sys.argv[1]}\n".encode())  # What came before this line was printed earlier.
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
