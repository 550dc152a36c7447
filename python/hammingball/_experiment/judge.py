"""Evaluates what another solver proposes, so that no figure of a report rests on its word."""

import time
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hammingball import _core
from hammingball._mixed.archive import MixedArchive
from hammingball._mixed.decoders import SegmentDecoder
from hammingball._mixed.evaluation import checked_solutions
from hammingball._mixed.landscape import MixedLandscape
from hammingball._results.indicators import default_reference
from hammingball._results.plain import plain_result
from hammingball._results.records import HISTORY
from hammingball._results.result import Result
from hammingball._solving.history import History
from hammingball._solving.initial import ArchiveRows
from hammingball._solving.task import labels_of

_ANSWER = "the solver's answer"
_NUMBERS_AT_ONCE = 2**22


class Judge:
    """Keeps the feasible solutions that nothing dominates. Its clock starts when it is made."""

    def __init__(self, landscape: _core.Landscape) -> None:
        self._landscape = landscape
        self._signs = np.where(landscape.maximise, -1.0, 1.0)
        self._archive = _core.ParetoArchive(landscape.num_objectives, maximise=landscape.maximise)
        # An archive holds only bits, so mixed solutions are kept here, by their points.
        self._mixed: dict[tuple[float, ...], NDArray[Any]] = {}
        self._history = History()
        self._started = time.perf_counter()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    def offer(self, solutions: Any) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Returns their objectives and violations."""
        landscape = self._landscape
        if isinstance(landscape, MixedLandscape):
            x = np.atleast_2d(checked_solutions(landscape._model, solutions, _ANSWER))
        else:
            x = np.atleast_2d(_core.checked_solutions(landscape, solutions, _ANSWER))
        points, violations = landscape.evaluate(x), np.asarray(landscape.violation(x))
        rows = np.flatnonzero(violations == 0)
        if isinstance(landscape, MixedLandscape):
            for row in rows[self._archive.add(points[rows])]:
                self._mixed[tuple(points[row].tolist())] = x[row].copy()
        else:
            self._archive.add(points[rows], x[rows])
        return points, violations

    def take(self, answer: Any) -> None:
        """A result, an archive or solutions."""
        if answer is None:
            raise TypeError("the solver returned None, not a result, an archive or solutions")
        front = answer.front if isinstance(answer, Result) else answer
        if isinstance(front, _core.ParetoArchive):
            rows, size = ArchiveRows(front), _NUMBERS_AT_ONCE // self._landscape.num_variables + 1
            for first in range(0, len(front), size):
                self.offer(rows[first : first + size])
        elif not hasattr(answer, "__len__") or len(answer):
            self.offer(answer)

    def note_progress(self, seconds: float, moves: int, *, is_last: bool = False) -> None:
        points = self._archive.objectives * self._signs
        self._history.add(seconds, moves, len(points), points, whole=is_last)

    def result(self, seconds: float, moves: int, **known: Any) -> Result:
        self.note_progress(seconds, moves, is_last=True)
        reference = default_reference(self._landscape, self._archive.objectives)
        return plain_result(
            self._front(),
            seconds=seconds,
            moves=moves,
            reference=reference,
            history=np.array(self._history.entries(reference * self._signs), HISTORY),
            **labels_of(self._landscape, None),
            **known,
        )

    def _front(self) -> _core.ParetoArchive:
        if not isinstance(self._landscape, MixedLandscape):
            return self._archive
        model, points = self._landscape._model, self._archive.objectives
        solutions = (self._mixed[tuple(point)] for point in points.tolist())
        corners = [(np.flatnonzero(x).astype(np.int32), x[x != 0]) for x in solutions]
        ends = np.arange(len(points)).repeat(2).reshape(-1, 2)  # Segments of no length.
        shares = np.zeros(len(points))
        decoder = SegmentDecoder.of(corners, ends, shares, model.num_variables, model.dtype)
        return MixedArchive._of_segments(points, model.maximise, decoder)
