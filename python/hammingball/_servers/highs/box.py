"""The search of one box."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..clock import Clock
from ..serving import Reply
from .program import CUT_SHORT, WHOLE, Program, Reals, Status, make_whole
from .running import run
from .tree import MOST_MULTIPLIERS, Tree

ROUNDING = 1e-14  # More than doubles tend to lose of a sum.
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
        make_whole(self.highs)
        for name, value in MIP_OPTIONS.items():
            self.highs.setOptionValue(name, value)
        status, solution = run(self.highs, clock, mip=True), self.highs.getSolution()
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
            if not clock.has_time or (status := run(self.highs, clock)) in CUT_SHORT:
                break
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
