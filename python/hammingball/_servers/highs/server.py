"""The requests that HiGHS answers."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..clock import Clock
from ..serving import Reply
from .box import Box
from .box_relaxation import BoxRelaxation
from .program import CUT_SHORT, Program, Reals, Status, make_whole
from .relaxation import Relaxation
from .running import run


class Server:
    """A request names one of its methods."""

    box: Box
    program: Program
    relaxation: Relaxation
    box_relaxation: BoxRelaxation | None = None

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

    def find_solution(self, clock: Clock) -> Reply:
        """The costs guide it, but it stops at the first solution."""
        program = self.program
        weights = 1 / np.maximum(np.sqrt((program.gains**2).sum(axis=1)), 1)
        highs = program.new_solver(program.costs(weights)[0])
        make_whole(highs)
        highs.setOptionValue("mip_max_improving_sols", 1)
        run(highs, clock, mip=True)
        solution = highs.getSolution()
        return {"x": self._bits(np.array(solution.col_value))} if solution.value_valid else {}

    def relax_box(self, clock: Clock, corner: Reals, extents: Reals) -> Reply:
        if self.box_relaxation is None:
            self.box_relaxation = BoxRelaxation(self.program, extents)
        return self.box_relaxation.solve(clock, corner)

    def branch_warm(self, clock: Clock) -> Reply:
        """The next part of the search of the box that was relaxed last."""
        assert self.box_relaxation is not None
        return self.box_relaxation.branch(clock)

    def cut_box(self, clock: Clock, arrays: dict[str, Any], weights: Reals, proves: bool) -> Reply:
        return Box(Program(arrays), weights, proves=proves).branch_and_cut(clock)

    def branch_box(
        self, clock: Clock, arrays: dict[str, Any], weights: Reals, proves: bool
    ) -> Reply:
        self.box = Box(Program(arrays), weights, proves=proves)
        return self.box.branch(clock)

    def go_on(self, clock: Clock) -> Reply:
        """With the next part of the search of `branch_box`."""
        return self.box.branch(clock)

    def _bits(self, x: Reals) -> NDArray[np.bool_]:
        return x[: self.program.num_variables] > 0.5
