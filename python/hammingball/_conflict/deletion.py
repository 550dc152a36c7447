"""The deletion filter (Chinneck and Dravnieks, 1991).

It leaves constraints out for as long as the rest stay infeasible. A constraint without which they
have a solution is needed, and stays.
"""

import contextlib
import math
import time
from collections.abc import Sequence
from typing import NamedTuple

from hammingball import _core
from hammingball._conflict.judges import Deadline, Judge, OutOfTime, Verdict, judges_of
from hammingball._conflict.mixed import MixedJudge
from hammingball._mixed.landscape import MixedLandscape

LEAST_SECONDS = 0.02  # For one judge and one question.
GROWTH = 4


class Conflict(NamedTuple):
    rows: list[int]
    is_proven: bool  # To be infeasible, or, without rows, feasible.
    is_irreducible: bool
    doubt: str | None = None  # What kept it from either, if that was not the time.


class Panel:
    """Asks the judges in turn, for longer and longer. The last to answer is asked first."""

    def __init__(self, judges: Sequence[Judge]) -> None:
        self._judges = list(judges)
        self._usual_seconds = LEAST_SECONDS

    def decide(self, rows: list[int], patience: float) -> Verdict | None:
        """`patience` is the most time for one try, as a multiple of the usual."""
        factor = 1.0
        while rows and factor <= patience:
            for judge in self._judges:
                started = time.perf_counter()
                if (verdict := judge.decide(rows, factor * self._usual_seconds)) is not None:
                    self._usual_seconds = max(2 * (time.perf_counter() - started), LEAST_SECONDS)
                    self._judges.sort(key=lambda other: other is not judge)
                    return verdict
            factor *= GROWTH
        return None if rows else Verdict(feasible=True)


class DeletionFilter:
    def __init__(self, panel: Panel, rows: list[int]) -> None:
        """The rows must be infeasible, and they stay so."""
        self._panel, self._needed, self._untried = panel, list[int](), rows

    @property
    def rows(self) -> list[int]:
        return sorted(self._needed + self._untried)

    def run(self) -> None:
        """After each success it leaves out twice as many, so a small conflict takes few steps."""
        count, patience, put_off = 1, float(GROWTH), 0
        while self._untried:
            left_out, rest = self._untried[:count], self._untried[count:]
            verdict = self._panel.decide(sorted(self._needed + rest), patience)
            if verdict is not None and not verdict.feasible:
                core = set(verdict.core)
                self._untried = [row for row in rest if row in core]
                count = min(2 * count, len(self._untried) // 2 + 1)
            elif count > 1:
                count //= 2
            elif verdict is not None:
                self._needed, self._untried = self._needed + left_out, rest
            else:  # A hard question is put off, since it may be easier with fewer rows.
                self._untried, put_off = rest + left_out, put_off + 1
                if put_off >= len(self._untried):
                    patience, put_off = patience * GROWTH, 0


def reduce_conflict(landscape: _core.Landscape, seconds: float) -> Conflict:
    rows, deadline = list(range(landscape.num_constraints)), Deadline(seconds)
    if not isinstance(landscape, MixedLandscape):
        with judges_of(landscape, deadline) as judges:
            return _reduced(Panel(judges), rows)
    judge = MixedJudge(landscape, deadline)
    conflict = _reduced(Panel([judge]), rows)
    if judge.doubt is None:
        return conflict
    is_proven = conflict.is_proven and bool(conflict.rows)
    return Conflict(conflict.rows or rows, is_proven, is_irreducible=False, doubt=judge.doubt)


def _reduced(panel: Panel, rows: list[int]) -> Conflict:
    deletion = None
    with contextlib.suppress(OutOfTime):
        verdict = panel.decide(rows, math.inf)
        assert verdict is not None
        if verdict.feasible:
            return Conflict([], is_proven=True, is_irreducible=True)
        deletion = DeletionFilter(panel, list(verdict.core))
        deletion.run()
        return Conflict(deletion.rows, is_proven=True, is_irreducible=True)
    return Conflict(deletion.rows if deletion else rows, deletion is not None, is_irreducible=False)
