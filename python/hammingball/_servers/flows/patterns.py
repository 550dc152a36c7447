"""Three ways to find patterns. Each hands what it finds to the tracer."""

import numpy as np
from numpy.typing import NDArray

from ..clock import Clock
from ..highs.program import WHOLE, Status
from ..milp import Milp, Reals
from .envelope import Corner
from .lattice import Cell
from .solver import Optimum, Solver
from .tracing import Tracer

HalfSpace = tuple[Reals, Reals]  # Weights, and the duals of their relaxation.

_TOLERATED_LOSS = 0.01  # In extents. A neighbour that is worse by more is given up.
_NEIGHBOURS_PER_TURN = 8
_PAIRED = 48  # Steps up, and as many down.
_LARGEST_DENSE = 4_000_000  # Entries.


class Relaxation:
    """Dives from the optimum of the linear relaxation, rounding one integer after another."""

    def __init__(self, milp: Milp, random: np.random.Generator) -> None:
        self.solver, self._random = Solver(milp), random
        self.half_spaces: list[HalfSpace] = []

    def solve(self, clock: Clock, weights: Reals) -> Optimum | None:
        self.solver.free_integers()
        self.solver.set_weights(weights)
        if optimum := self.solver.solve(clock):
            self.half_spaces.append((weights, self.solver.duals))
        return optimum

    def dive(self, clock: Clock, weights: Reals) -> Reals | None:
        """Returns a pattern."""
        solver, optimum = self.solver, self.solve(clock, weights)
        lower, upper = solver.milp.lower[solver.integers], solver.milp.upper[solver.integers]
        x = self._descend(clock, optimum, lower, upper)
        return None if x is None else np.rint(x[solver.integers]) + 0.0

    def round(
        self, clock: Clock, x: Reals, weights: Reals, is_free: NDArray[np.bool_]
    ) -> Reals | None:
        """A whole solution that differs from `x` only in the free integers and in the flows."""
        solver, milp = self.solver, self.solver.milp
        if (abs(x - np.rint(x))[milp.integer] <= WHOLE).all():
            return x
        lower, upper = (
            np.where(is_free, side, x)[milp.integer] for side in (milp.lower, milp.upper)
        )
        solver.bound_integers(lower, upper)
        solver.set_weights(weights)
        return self._descend(clock, solver.solve(clock), lower, upper)

    def _descend(
        self, clock: Clock, optimum: Optimum | None, lower: Reals, upper: Reals
    ) -> Reals | None:
        solver = self.solver
        while optimum is not None:
            values = optimum.x[solver.integers]
            loose = np.flatnonzero(abs(values - np.rint(values)) > WHOLE)
            if not len(loose):
                return optimum.x
            # Rounding up opens a site or a machine, which seldom makes the rest infeasible.
            order = loose[
                np.argsort(-(values[loose] % 1) * self._random.uniform(0.7, 1, len(loose)))
            ]
            chosen, earlier = order[: len(loose) // 8 + 1], lower.copy()
            lower[chosen] = np.ceil(values[chosen])
            solver.bound_integers(lower, upper)
            if (optimum := solver.solve(clock)) is None and clock.has_time:
                lower, upper[order[0]] = earlier, np.floor(values[order[0]])
                solver.bound_integers(lower, upper)
                optimum = solver.solve(clock)
        return None


class Neighbours:
    """Steps one integer, or one up and one down, in the order of their reduced costs."""

    def __init__(self, milp: Milp, tracer: Tracer, random: np.random.Generator) -> None:
        self._tracer, self._random = tracer, random
        self._lower, self._upper = milp.lower[milp.integer], milp.upper[milp.integer]
        is_pure = np.bincount(milp.rows, ~milp.integer[milp.columns], len(milp.row_lower)) == 0
        is_pure &= is_pure.sum() * len(self._lower) <= _LARGEST_DENSE
        own = is_pure[milp.rows]
        # The rows without flows tell at once that a pattern is infeasible.
        self._uses = np.zeros((len(self._lower), is_pure.sum()))
        columns, rows = np.cumsum(milp.integer) - 1, np.cumsum(is_pure) - 1
        self._uses[columns[milp.columns[own]], rows[milp.rows[own]]] = milp.values[own]
        self._sides = milp.row_lower[is_pure] - WHOLE, milp.row_upper[is_pure] + WHOLE

    def explore(self, clock: Clock, pattern: Reals, cell: Cell) -> None:
        tracer, weights = self._tracer, self._tracer.lattice.weights(cell)
        tracer.visit(clock, pattern, cell)
        tracer.solver.bound_integers(pattern, pattern)
        tracer.solver.set_weights(weights)
        if (base := tracer.solver.solve(clock)) is None:
            return
        basis, sums, left = (
            tracer.solver.highs.getBasis(),
            pattern @ self._uses,
            _NEIGHBOURS_PER_TURN,
        )
        for up, down in self._moves(pattern, tracer.solver.reduced_costs):
            other, new_sums = pattern.copy(), sums
            for place, step in ((up, 1), (down, -1)):
                if place >= 0:
                    other[place] += step
                    new_sums = new_sums + step * self._uses[place]
            is_broken = ((new_sums < self._sides[0]) | (new_sums > self._sides[1])).any()
            if is_broken or tracer.has_tried(other, cell):
                continue
            tracer.solver.highs.setBasis(basis)
            tracer.visit(clock, other, cell, float(weights @ base.point) + _TOLERATED_LOSS)
            if (left := left - 1) == 0 or not clock.has_time:
                return

    def _moves(self, pattern: Reals, costs: Reals) -> list[tuple[int, int]]:
        """Places to step up and down, or -1 for none. A move costs at least its reduced costs."""
        sides = []
        for sign, has_room in ((1, pattern < self._upper), (-1, pattern > self._lower)):
            places = np.flatnonzero(has_room)
            noisy = sign * costs[places] * self._random.uniform(0.7, 1, len(places))
            order = np.argsort(noisy)[:_PAIRED]
            sides.append((np.append(places[order], -1), np.append(noisy[order], 0)))
        (ups, up_costs), (downs, down_costs) = sides
        bounds = up_costs[:, None] + down_costs
        if self._random.random() < 0.5:  # The many pairs must not crowd out the single steps.
            bounds[:-1, :-1] = np.inf
        order = np.argsort(bounds, axis=None)[: (bounds < _TOLERATED_LOSS).sum()]
        first, second = np.divmod(order, len(downs))
        return list(zip(ups[first].tolist(), downs[second].tolist(), strict=True))


class Branching:
    """Solves a MIP in some of the integers: first those in which the relaxation or a neighbour on
    the front differs from the pattern (Danna, Rothberg and Le Pape, 2005). It frees more of them
    after each MIP that ends in time, and fewer after each that does not."""

    def __init__(
        self, milp: Milp, tracer: Tracer, relaxation: Relaxation, random: np.random.Generator
    ) -> None:
        self._milp, self._tracer, self._relaxation, self._random = milp, tracer, relaxation, random
        self._size = 16.0
        self.has_solved_all = False  # The last MIP had no integer fixed, and it ended in time.

    def find_any(self, clock: Clock, seconds: float, weights: Reals) -> list[Reals]:
        solver = Solver(self._milp)
        solver.set_weights(weights)
        solver.set_options(mip_max_improving_sols=1, random_seed=int(self._random.integers(2**30)))
        patterns = solver.branch(clock, seconds)
        self.has_solved_all = solver.status == Status.kInfeasible
        return patterns

    def improve(
        self,
        clock: Clock,
        seconds: float,
        corner: Corner,
        cell: Cell,
        rival: Reals,
        *,
        is_limited: bool = False,
    ) -> None:
        """Weighted sums miss a hollow of the front, so it may limit one objective instead."""
        pattern, weights = corner.pattern, self._tracer.lattice.weights(cell)
        solver = Solver(self._milp)
        lower, upper = self._milp.lower[solver.integers], self._milp.upper[solver.integers]
        is_free = np.ones(len(pattern), bool)
        if self._size < len(pattern) and (relaxed := self._relaxation.solve(clock, weights)):
            differs = (abs(relaxed.x[solver.integers] - pattern) > WHOLE) | (rival != pattern)
            ranks = abs(self._relaxation.solver.reduced_costs).argsort().argsort() + 1.0
            keys = ranks * self._random.exponential(size=len(pattern)) * np.where(differs, 0.01, 1)
            is_free[np.argsort(keys)[int(self._size) :]] = False
        solver.bound_integers(np.where(is_free, lower, pattern), np.where(is_free, upper, pattern))
        solver.set_options(mip_heuristic_run_feasibility_jump=False, mip_allow_restart=False)
        start: Reals | None = corner.solution(len(self._milp.lower))
        if is_limited:
            limited = int(self._random.integers(len(cell)))
            step = self._tracer.lattice.extents[limited] * 10 ** self._random.uniform(-4, -1)
            solver.limit_objective(limited, corner.point[limited] - step)
            weights = weights * np.where(np.arange(len(cell)) == limited, 0.1, 1)
            start = None
        solver.set_weights(weights)
        for found in solver.branch(clock, seconds, start)[:3]:
            self._tracer.visit(clock, found, cell)
        has_ended = solver.status in (Status.kOptimal, Status.kInfeasible)
        self.has_solved_all = has_ended and bool(is_free.all())
        self._size = float(
            np.clip(self._size * (1.2 if has_ended else 0.6), 4, 2 * len(pattern) + 4)
        )
