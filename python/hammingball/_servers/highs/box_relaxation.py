"""The relaxation of one box after another."""

import highspy
import numpy as np

from ..clock import Clock
from ..serving import Reply
from .program import Program, Reals, Status
from .running import run


class BoxRelaxation:
    """Asks how far beyond a corner the relaxed front lies, in all objectives at once.

    The duals give the half-space that touches the relaxed front there, as in Benson's outer
    approximation (1998). It closes the box if any half-space does. A new corner changes only the
    sides of rows, so the dual simplex method goes on from the last basis.
    """

    def __init__(self, program: Program, extents: Reals) -> None:
        self.program, self.extents = program, extents
        self.highs = program.new_solver(np.zeros(program.num_columns))
        self.highs.setOptionValue("presolve", "off")  # It would lose the basis.
        endless, no_entries = highspy.kHighsInf, (0, np.zeros(0, np.int32), np.zeros(0))
        self.highs.addCol(-1, -endless, endless, *no_entries)  # The distance, in extents.
        for gains in program.gains / extents[:, None]:
            row = np.append(gains, -1)
            columns = np.flatnonzero(row).astype(np.int32)
            self.highs.addRow(0, endless, len(columns), columns, row[columns])

    def solve(self, clock: Clock, corner: Reals) -> Reply:
        program = self.program
        for i, side in enumerate((corner - program.constants) / self.extents):
            self.highs.changeRowBounds(program.num_rows + i, side, highspy.kHighsInf)
        if run(self.highs, clock) != Status.kOptimal:
            return {}
        duals = np.array(self.highs.getSolution().row_dual)
        return {
            "weights": np.maximum(duals[program.num_rows :], 0) / self.extents,
            "duals": -duals[: program.num_rows] * program.row_scales,
        }
