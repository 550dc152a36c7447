"""A landscape as a pymoo problem. It needs pymoo."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from hammingball._arguments import checks
from hammingball._core import Landscape
from hammingball._errors import import_extra
from hammingball._mixed.landscape import MixedLandscape

if TYPE_CHECKING:
    from pymoo.core.problem import Problem
else:
    Problem = import_extra("pymoo.core.problem", "bench", "the pymoo adapter").Problem

__all__ = ["LandscapeProblem"]


class LandscapeProblem(Problem):  # type: ignore[misc]
    """Evaluates a whole population at once.

    pymoo minimises, so its F is the objectives times `signs`, which is -1 for the maximised ones.
    All constraints together are one inequality, their total violation.

    The variables of a mixed landscape need bounds. Binaries and integers are rounded before they
    are evaluated, since most of pymoo's operators make reals; `solutions` does the same for a
    result.
    """

    def __init__(self, landscape: Landscape) -> None:
        self.landscape = checks.landscape(landscape)
        self.signs = np.where(landscape.maximise, -1.0, 1.0)
        domains: dict[str, Any] = {"xl": 0, "xu": 1, "vtype": bool}
        if isinstance(landscape, MixedLandscape):
            domains = _domains_of(landscape)
        super().__init__(
            n_var=landscape.num_variables,
            n_obj=landscape.num_objectives,
            n_ieq_constr=min(landscape.num_constraints, 1),
            **domains,
        )

    def solutions(self, x: Any) -> NDArray[Any]:
        """The solutions that pymoo's X stands for."""
        if isinstance(self.landscape, MixedLandscape):
            reals = np.asarray(x, np.float64)
            return np.where(self.landscape.integer, np.rint(reals), reals)
        given = np.asarray(x)
        return given > 0.5 if given.dtype.kind == "f" else given

    def _evaluate(self, x: NDArray[Any], out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        points, violations = self._measure(self.solutions(x))
        out["F"] = points * self.signs
        if self.landscape.num_constraints:
            out["G"] = violations

    def _measure(self, solutions: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
        """Their objectives and violations."""
        return self.landscape.evaluate(solutions), np.asarray(self.landscape.violation(solutions))


def _domains_of(landscape: MixedLandscape) -> dict[str, Any]:
    is_open = np.isinf(landscape.lower) | np.isinf(landscape.upper)
    if is_open.any():
        name = landscape._model.label(int(is_open.argmax()))
        raise ValueError(f"pymoo needs a lower and an upper bound on the variable {name!r}")
    vtype = int if landscape.integer.all() else float
    return {"xl": landscape.lower.copy(), "xu": landscape.upper.copy(), "vtype": vtype}
