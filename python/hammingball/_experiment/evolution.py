"""Runs an algorithm of pymoo's under an experiment's limits. It needs pymoo."""

import contextlib
import math
from collections.abc import Callable, Iterator
from typing import Any

from numpy.typing import NDArray
from pymoo.core.termination import NoTermination

from hammingball import _core
from hammingball._display.summary import counted
from hammingball._experiment.judge import Judge
from hammingball._results.result import Result
from hammingball.pymoo import LandscapeProblem

_NOTE_GROWTH = 1.1  # Progress is noted each time that the run has become so much longer.


class _JudgedProblem(LandscapeProblem):
    """The engine keeps every point that it meets, so its rival is credited with all of its own."""

    def __init__(self, landscape: _core.Landscape) -> None:
        super().__init__(landscape)
        self.judge = Judge(landscape)
        self.evaluations = 0

    def _measure(self, solutions: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
        self.evaluations += len(solutions)
        return self.judge.offer(solutions)


@contextlib.contextmanager
def _blaming_pymoo(algorithm: Any, landscape: _core.Landscape) -> Iterator[None]:
    """Its errors seldom say that an algorithm does not suit a problem."""
    try:
        yield
    except Exception as error:
        raise ValueError(
            f"pymoo's {type(algorithm).__name__} may not suit a problem with "
            f"{counted(landscape.num_objectives, 'objective')} and "
            f"{counted(landscape.num_constraints, 'constraint')}. It raised "
            f"{type(error).__name__}: {error}"
        ) from None


def set_up(algorithm: Any, landscape: _core.Landscape, seed: int) -> _JudgedProblem:
    problem = _JudgedProblem(landscape)
    with _blaming_pymoo(algorithm, landscape):
        algorithm.setup(problem, termination=NoTermination(), seed=seed, verbose=False)
    return problem


def evolve(
    algorithm: Any,
    landscape: _core.Landscape,
    settings: dict[str, Any],
    cancelled: Callable[[object], bool] | None,
) -> Result:
    """It ends with the generation that reaches a limit. A move is an evaluation."""
    problem = set_up(algorithm, landscape, settings["seed"])
    judge, next_note = problem.judge, 0.0
    while True:
        with _blaming_pymoo(algorithm, landscape):
            algorithm.next()
        seconds, max_moves = judge.seconds, settings["max_moves"]
        endings = {
            "interrupted": cancelled is not None and cancelled(None),
            "max_moves": max_moves is not None and problem.evaluations >= max_moves,
            "time_limit": seconds >= (settings["time_limit"] or math.inf),
            "returned": not algorithm.has_next(),
        }
        if reason := next((name for name, holds in endings.items() if holds), None):
            return judge.result(seconds, problem.evaluations, settings=settings, stop_reason=reason)
        if seconds >= next_note:
            judge.note_progress(seconds, problem.evaluations)
            next_note = _NOTE_GROWTH * seconds
