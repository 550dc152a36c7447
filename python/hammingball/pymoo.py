"""A landscape as a pymoo problem. It needs pymoo."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from hammingball._arguments import checks
from hammingball._core import Landscape
from hammingball._errors import import_extra

if TYPE_CHECKING:
    from pymoo.core.problem import Problem
else:
    Problem = import_extra("pymoo.core.problem", "bench", "the pymoo adapter").Problem

__all__ = ["LandscapeProblem"]


class LandscapeProblem(Problem):  # type: ignore[misc]
    """Evaluates a whole population at once.

    pymoo minimises, so its F is the objectives times `signs`, which is -1 for the maximised ones.
    All constraints together are one inequality, their total violation.
    """

    def __init__(self, landscape: Landscape) -> None:
        self.landscape = checks.landscape(landscape)
        self.signs = np.where(landscape.maximise, -1.0, 1.0)
        super().__init__(
            n_var=landscape.num_variables,
            n_obj=landscape.num_objectives,
            n_ieq_constr=min(landscape.num_constraints, 1),
            xl=0,
            xu=1,
            vtype=bool,
        )

    def _evaluate(self, x: NDArray[Any], out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        out["F"] = self.landscape.evaluate(x) * self.signs
        if self.landscape.num_constraints:
            out["G"] = self.landscape.violation(x)
