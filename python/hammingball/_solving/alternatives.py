"""Other solutions that are as good as a given one.

The objectives become constraints, and the number of variables that differ from the given solution
is maximised. Each solution that is found is then ruled out, and the search repeated. This is
modelling to generate alternatives (Brill, Chang and Hopkins, 1982).
"""

import math
import time
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hammingball import _core
from hammingball._arguments import checks
from hammingball._mixed.evaluation import TOLERANCE, checked_solutions
from hammingball._mixed.landscape import MixedLandscape
from hammingball._modelling.program import Column, Row, RowKind
from hammingball._modelling.reopening import program_of
from hammingball._modelling.translation import landscape_of, mixed_landscape_of
from hammingball._results.result import Interrupted
from hammingball._solving.search import checked_settings, run

Reals = NDArray[np.float64]

_REACH = 1000  # How far an integer may go on a side where it has no bound.
_SHORTEST_SEARCH = 0.25  # In seconds.
_NOISE = 1e-12  # As a share of an objective that is added up in floating point.


def alternatives(
    landscape: _core.Landscape,
    solution: Any,
    count: int = 10,
    *,
    time_limit: float = 10.0,
    seed: int = 0,
    threads: int | None = None,
) -> NDArray[Any]:
    """Up to `count` other feasible solutions that are no worse in any objective, a row each.

    Those that differ from `solution` in the most variables come first. Only binary and integer
    variables count as a difference. On a small problem there are fewer than `count` only if no more
    exist. On a large one the search may miss some, so an empty array proves nothing.

    Parameters
    ----------
    solution : (n,) array, or a dict by name
        It must be feasible.
    time_limit : float
        In seconds. It ends sooner if it has found enough, or no more come.

    Examples
    --------
    >>> alternatives(Landscape([[0, 1]], [[0, 1, 1, 0]]), [1, 0]).tolist()
    [[0, 1]]
    """
    started, count = time.perf_counter(), checks.integer(count, "count", 0)
    settings = checked_settings(time_limit=time_limit, seed=seed, threads=threads)
    deadline = started + (settings["time_limit"] or math.inf)
    problem, least = _Problem(checks.landscape(landscape), solution), _SHORTEST_SEARCH
    found: list[Reals] = []
    while len(found) < count and problem.has_choices and time.perf_counter() < deadline:
        search = problem.build()
        if (left := deadline - time.perf_counter()) <= 0:
            break
        seconds = min(max(left / (count - len(found)), least), left)
        settings["time_limit"] = None if seconds == math.inf else seconds
        try:
            result = run(search, settings, problem.start(), ends_at_stall=True)
        except Interrupted:
            raise KeyboardInterrupt from None
        if result.feasible and result.front.objectives[0, 0] > 0:
            other = problem.rule_out(result.front.solution(0))
            found += [other] if problem.is_as_good(other) else []
        elif result.stop_reason == "time_limit":
            least = 2 * seconds
        else:
            break
    found.sort(key=problem.distance, reverse=True)
    dtype = landscape._model.dtype if isinstance(landscape, MixedLandscape) else np.int8
    return np.array(found).reshape(-1, landscape.num_variables).astype(dtype)


class _Problem:
    """Its first variables are the user's."""

    def __init__(self, landscape: _core.Landscape, solution: Any) -> None:
        self._landscape, self._given = landscape, _checked(landscape, solution)
        self._values, self._signs = (
            landscape.evaluate(self._given),
            np.where(landscape.maximise, 1, -1),
        )
        self._program = program = program_of(landscape)
        for row, value, error in zip(program.rows, self._values, landscape.rounding, strict=False):
            row.lower, row.upper = (
                (value - error, math.inf) if row.maximise else (-math.inf, value + error)
            )
            row.maximise = None
        for row in program.rows:
            row.name = None
        for index, column in enumerate(program.columns):
            column.name = index
            if column.is_integer and column.lower == -math.inf:
                column.lower = self._given[index] - _REACH
            if column.is_integer and column.upper == math.inf:
                column.upper = self._given[index] + _REACH
        self._choices = [
            j
            for j, c in enumerate(program.columns)
            if c.is_integer and c.is_used and c.lower < c.upper
        ]
        self._is_unused = np.array([not column.is_used for column in program.columns])
        # Per integer, side and value, the literal of a binary that pushes it past that value.
        self._switches: dict[tuple[int, int, float], int] = {}
        self._add_difference(Row(maximise=True), self._given)

    @property
    def has_choices(self) -> bool:
        return bool(self._choices)

    def build(self) -> _core.Landscape:
        is_mixed = isinstance(self._landscape, MixedLandscape)
        return (mixed_landscape_of if is_mixed else landscape_of)(self._program)

    def start(self) -> Reals:
        """The given solution, which stays feasible here."""
        switches = [side * (self._given[j] - value) > 0 for j, side, value in self._switches]
        return np.append(self._given, switches)

    def rule_out(self, solution: NDArray[Any]) -> Reals:
        """Returns it in the user's variables."""
        own = np.where(self._is_unused, self._given, solution[: len(self._given)])
        self._add_difference(Row(lower=1), own)
        return own

    def is_as_good(self, solution: Reals) -> bool:
        landscape, room = self._landscape, 0.0
        if isinstance(landscape, MixedLandscape):
            room = _NOISE if landscape.integer.all() else TOLERANCE
        losses = self._signs * (self._values - landscape.evaluate(solution))
        is_feasible = bool(landscape.is_feasible(solution))
        return is_feasible and bool((losses <= room * np.maximum(abs(self._values), 1)).all())

    def distance(self, solution: Reals) -> int:
        return int((solution != self._given)[self._choices].sum())

    def _add_difference(self, row: Row, solution: Reals) -> None:
        """The most that its sum can be is the number of variables that differ from the solution."""
        index = self._program.add_row(row)
        for j in self._choices:
            column, value = self._program.columns[j], float(solution[j])
            if column.is_binary:
                self._program.add_term(index, 1, [2 * j + int(value)])
                continue
            for side, bound in ((-1, column.lower), (1, column.upper)):
                if value != bound:
                    self._program.add_term(index, 1, [self._switch(j, side, value)])

    def _switch(self, j: int, side: int, value: float) -> int:
        if (key := (j, side, value)) not in self._switches:
            program = self._program
            literal = self._switches[key] = program.add_column(
                Column(len(program.columns), 0, 1, True)
            )
            row = Row(lower=side * value + 1, kind=RowKind.INDICATOR, subject=literal)
            program.add_term(program.add_row(row), side, [2 * j])
        return self._switches[key]


def _checked(landscape: _core.Landscape, solution: Any) -> Reals:
    if isinstance(landscape, MixedLandscape):
        values = checked_solutions(landscape._model, solution, "solution")
    else:
        values = _core.checked_solutions(landscape, solution, "solution").astype(np.float64)
    if values.ndim != 1:
        raise ValueError(f"solution must be one solution, not {len(values)} of them")
    if broken := landscape.violated(values):
        raise ValueError(f"solution is infeasible: it breaks the constraint {broken[0]!r}")
    return values
