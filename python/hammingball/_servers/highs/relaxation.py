"""The relaxation of the whole program, for one weighted sum after another."""

from typing import Any

import numpy as np

from ..clock import Clock
from .program import WHOLE, Indices, Program, Reals, Status
from .running import run
from .tree import Tree

# In columns per row. With very many, the LP works on a core and prices the rest.
SIFTING_FROM = 20
CORE_SIZE = 8
FEWEST_ROWS = 50  # A program with fewer counts as having so many, for these two.
FEWEST_PRICED = 100  # Columns that one round of pricing may take in.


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
            status = run(self.highs, clock)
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
