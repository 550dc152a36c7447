"""A mixed-integer program in HiGHS, under changing weights and bounds."""

import math
from typing import Any, NamedTuple

import highspy
import numpy as np

from ..clock import Clock
from ..highs.program import LARGEST_COST, Status, shrinking
from ..highs.running import run
from ..milp import Milp, Reals

_DUAL_SIMPLEX, _PRIMAL_SIMPLEX = 1, 4
_FEASIBILITY = 1e-8  # A hundredth of what solutions are checked to.


class Optimum(NamedTuple):
    x: Reals
    point: Reals


class Solver:
    """As a linear program it starts each solve from the last one's basis."""

    def __init__(self, milp: Milp) -> None:
        self.milp, self.highs = milp, highspy.Highs()
        self.integers = np.flatnonzero(milp.integer).astype(np.int32)
        self.status = Status.kNotset
        self._columns = np.arange(len(milp.lower), dtype=np.int32)
        self._bounds = milp.lower[self.integers], milp.upper[self.integers]
        self._weights, self._factor = np.zeros(len(milp.costs)), 1.0
        self._has_new_bounds = True
        largest = np.zeros(len(milp.row_lower))
        np.maximum.at(largest, milp.rows, abs(milp.values))
        self._row_scales = scales = shrinking(largest)

        self.set_options(output_flag=False, threads=1, primal_feasibility_tolerance=_FEASIBILITY)
        self.highs.addVars(len(milp.lower), milp.lower, milp.upper)
        starts = np.searchsorted(milp.rows, np.arange(len(scales))).astype(np.int32)
        entries = len(milp.values), starts, milp.columns.astype(np.int32)
        sides = milp.row_lower * scales, milp.row_upper * scales
        status = self.highs.addRows(len(scales), *sides, *entries, milp.values * scales[milp.rows])
        if status == highspy.HighsStatus.kError:
            raise RuntimeError("HiGHS refused the model")

    def set_options(self, **options: object) -> None:
        for name, value in options.items():
            self.highs.setOptionValue(name, value)

    def set_weights(self, weights: Reals) -> None:
        if (weights != self._weights).any():
            costs = weights @ self.milp.costs
            self._weights, self._factor = weights, LARGEST_COST / (abs(costs).max() or 1)
            self.highs.changeColsCost(len(costs), self._columns, self._factor * costs)

    def bound_integers(self, lower: Reals, upper: Reals) -> None:
        changed = np.flatnonzero((lower != self._bounds[0]) | (upper != self._bounds[1]))
        if len(changed):
            self._bounds, self._has_new_bounds = (lower.copy(), upper.copy()), True
            places = self.integers[changed]
            self.highs.changeColsBounds(len(changed), places, lower[changed], upper[changed])

    def free_integers(self) -> None:
        self.bound_integers(self.milp.lower[self.integers], self.milp.upper[self.integers])

    def solve(self, clock: Clock, cutoff: float = math.inf) -> Optimum | None:
        """It may give up once the weighted sum is sure to exceed the cutoff."""
        self.set_options(
            simplex_strategy=_DUAL_SIMPLEX if self._has_new_bounds else _PRIMAL_SIMPLEX,
            objective_bound=self._factor * (cutoff - float(self._weights @ self.milp.constants)),
        )
        self.status = run(self.highs, clock)
        self._has_new_bounds = self.status != Status.kOptimal
        if self.status != Status.kOptimal:
            return None
        x = np.array(self.highs.getSolution().col_value)
        x[self.integers] = np.clip(x[self.integers], *self._bounds)
        return Optimum(x, self.milp.costs @ x + self.milp.constants)

    @property
    def duals(self) -> Reals:
        """Of the last solve, for the weighted sum. A positive one prices a lower side."""
        duals: Reals = np.array(self.highs.getSolution().row_dual)
        return duals * self._row_scales / self._factor

    @property
    def reduced_costs(self) -> Reals:
        """Of the integers."""
        costs: Reals = np.array(self.highs.getSolution().col_dual)[self.integers]
        return costs / self._factor

    def limit_objective(self, objective: int, most: float) -> None:
        costs = self.milp.costs[objective]
        places = np.flatnonzero(costs).astype(np.int32)
        scale = 1 / (abs(costs).max() or 1)
        side = scale * (most - self.milp.constants[objective])
        self.highs.addRow(-math.inf, side, len(places), places, scale * costs[places])

    def branch(self, clock: Clock, seconds: float, start: Reals | None = None) -> list[Reals]:
        """Solves it as a MIP, and returns the patterns found, the best first."""
        count = len(self.integers)
        self.highs.changeColsIntegrality(count, self.integers, np.ones(count, np.uint8))
        self.set_options(mip_improving_solution_save=True, mip_rel_gap=1e-6)
        if start is not None:
            self.highs.setSolution(len(start), self._columns, start)
        own = Clock(min(seconds, clock.left), clock.repeatable)
        self.status = run(self.highs, own, mip=True)
        clock.reckon(own.used)
        last: Any = self.highs.getSolution()
        found = [last] * last.value_valid + self.highs.getSavedMipSolutions()[::-1]
        return [np.rint(np.array(each.col_value)[self.integers]) + 0.0 for each in found]
