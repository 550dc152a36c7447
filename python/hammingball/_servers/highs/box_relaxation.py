"""The relaxation of one box after another."""

import highspy
import numpy as np

from ..clock import Clock
from ..serving import Reply
from .program import CUT_SHORT, WHOLE, Program, Reals, Status
from .running import run
from .tree import MOST_MULTIPLIERS, Tree

MARGIN = 1e-9  # In extents. A node that falls short by less might not pass the engine's check.


class BoxRelaxation:
    """Asks how far beyond a corner the relaxed front lies, in all objectives at once.

    The duals give the half-space that touches the relaxed front there, as in Benson's outer
    approximation (1998). It closes the box if any half-space does. A new corner changes only the
    sides of rows, so the dual simplex method goes on from the last basis.
    """

    def __init__(self, program: Program, extents: Reals) -> None:
        self.program, self.extents = program, extents
        self.row_scales = np.append(program.row_scales, 1 / extents)
        self.sizes = np.sqrt((abs(program.gains).sum(axis=0) + 1) * (np.diff(program.starts) + 1))
        self.highs = program.new_solver(np.zeros(program.num_columns))
        self.highs.setOptionValue("presolve", "off")  # It would lose the basis.
        endless, no_entries = highspy.kHighsInf, (0, np.zeros(0, np.int32), np.zeros(0))
        self.highs.addCol(-1, -endless, endless, *no_entries)  # The distance, in extents.
        for gains in program.gains / extents[:, None]:
            row = np.append(gains, -1)
            columns = np.flatnonzero(row).astype(np.int32)
            self.highs.addRow(0, endless, len(columns), columns, row[columns])
        self.tree = Tree(self.highs)

    def solve(self, clock: Clock, corner: Reals) -> Reply:
        program = self.program
        self.tree.return_to_root()
        self.highs.setOptionValue("objective_bound", highspy.kHighsInf)
        for i, side in enumerate((corner - program.constants) / self.extents):
            self.highs.changeRowBounds(program.num_rows + i, side, highspy.kHighsInf)
        if run(self.highs, clock) != Status.kOptimal:
            return {}
        duals = np.array(self.highs.getSolution().row_dual)
        return {
            "weights": np.maximum(duals[program.num_rows :], 0) / self.extents,
            "duals": -duals[: program.num_rows] * program.row_scales,
        }

    def branch(self, clock: Clock) -> Reply:
        """Searches the last box, and gives a solution or the next steps of a `BranchingProof`."""
        program, tree = self.program, self.tree
        self.highs.setOptionValue("objective_bound", MARGIN)
        steps: list[int | Reals] = []
        while not tree.exhausted and len(steps) * program.num_rows < MOST_MULTIPLIERS:
            if not clock.has_time or (status := run(self.highs, clock)) in CUT_SHORT:
                break
            solution = self.highs.getSolution()
            if status == Status.kInfeasible:
                steps.append(-np.asarray(self.highs.getDualRay()[2]) * self.row_scales)
            elif status != Status.kOptimal or self.highs.getObjectiveValue() > MARGIN:
                steps.append(-np.asarray(solution.row_dual) * self.row_scales)
            else:
                x = np.array(solution.col_value[:-1])
                fractions = np.minimum(x, 1 - x)
                if fractions.max() <= WHOLE:
                    return {"x": x > 0.5}
                steps.append(column := int((fractions * self.sizes * (fractions > WHOLE)).argmax()))
                tree.branch(column)
                continue
            tree.prune()
        return {"steps": steps, "goes_on": not tree.exhausted}
