"""Takes the turns that the engine gives to linear programming."""

import math
from types import TracebackType
from typing import Any, Self

import numpy as np

from hammingball import _core
from hammingball._lp.boxes import Boxes
from hammingball._lp.remote import Overrun, Remote
from hammingball._lp.seeds import Seeds
from hammingball._lp.timetable import URGENT, Timetable, horizon_of, is_hopeless, should_come_back

LEAST_PATIENCE = 2  # Seconds, for HiGHS to start.


class Partner:
    """The engine calls it for each turn. Afterwards, `failure` says if HiGHS has failed, and
    `bar_to_proof` why it has ended a run that only a proof would have ended.

    With `bounds_only` it has one turn, and spends it all on half-spaces. With `eager` it works as
    if the run were long.
    """

    def __init__(self, *, bounds_only: bool = False, eager: bool = False) -> None:
        self.failure: str | None = None
        self.bar_to_proof: str | None = None
        self._bounds_only, self._eager = bounds_only, eager
        self._takes_all = bounds_only or eager
        self._remote: Remote | None = None
        self._retired = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: type[BaseException] | BaseException | TracebackType | None) -> None:
        self._retire()

    def __call__(self, turn: _core.Consultation) -> bool:
        """Tells whether the run has stopped."""
        try:
            self._try_turn(turn)
            if turn.wants_proof and turn.left == math.inf and (bar := self._find_bar(turn)):
                self.bar_to_proof = bar
                turn.give_up()  # With no limit, nothing else would end the run.
        except _core.Stopped:
            return True
        return False

    def _try_turn(self, turn: _core.Consultation) -> None:
        try:
            if not self._retired:
                self._take_turn(turn)
        except Overrun:
            self._retire()
        except Exception as error:  # Whatever it is, it must not cost the search's front.
            self.failure = str(error) or type(error).__name__
            self._retire()

    def _find_bar(self, turn: _core.Consultation) -> str | None:
        if self._retired or (self._seeds.finished and not self._seeds.bounds):
            return f"linear programming failed: {self.failure or 'HiGHS gave no bound'}"
        if not turn.allows_proof:
            return "the front was thinned, or an objective was rounded"
        return "too many boxes between the points stay open" if self._boxes.finished else None

    def _retire(self) -> None:
        self._retired = True
        if self._remote is not None:
            self._remote.close()

    def _is_urgent(self, turn: _core.Consultation) -> bool:
        return self._takes_all or turn.wants_proof or not turn.num_points

    def _take_turn(self, turn: _core.Consultation) -> None:
        is_urgent = self._is_urgent(turn)
        if self._remote is None:
            program = turn.program()
            if not is_urgent and is_hopeless(turn, program):
                self._retired = math.isfinite(turn.left)
                return
            self._start(program, turn.spent)
        assert self._remote is not None
        if not self._takes_all and should_come_back(turn, self._remote, is_urgent=is_urgent):
            return
        self._remote.wait_until_ready(turn, max(URGENT * horizon_of(turn), LEAST_PATIENCE))
        self._relax(turn)
        if self._seeds.solved == 0 and not self._is_urgent(turn):
            self._retire()
        elif self._seeds.bounds and not self._bounds_only:
            self._search_boxes(turn)

    def _start(self, program: dict[str, Any], now: float) -> None:
        self._remote = Remote(program)
        spreads = np.sqrt((program["gains"].astype(float) ** 2).sum(axis=0))
        self._seeds = Seeds(self._remote, np.maximum(spreads, 1), bounds_only=self._bounds_only)
        self._boxes = Boxes(self._remote, self._seeds, program)
        self._timetable = Timetable(self._seeds, self._boxes, now)

    def _relax(self, turn: _core.Consultation) -> None:
        while not self._seeds.finished:
            seconds = (
                horizon_of(turn)
                if self._takes_all
                else self._timetable.for_relaxation(turn, is_urgent=self._is_urgent(turn))
            )
            if seconds <= 0:
                return
            solved = self._seeds.solved
            self._timetable.relaxing.work(turn, seconds)
            if self._seeds.solved == solved:
                return

    def _search_boxes(self, turn: _core.Consultation) -> None:
        is_urgent = self._is_urgent(turn)
        trial = self._timetable.for_trial(turn, is_urgent=is_urgent)
        if self._boxes.finished or not (trial or is_urgent):
            return
        self._boxes.update(turn)
        while not self._boxes.finished:
            seconds = self._timetable.for_box(
                turn, trial, is_urgent=is_urgent, is_eager=self._eager
            )
            if seconds <= 0:
                return
            self._timetable.boxing.work(turn, seconds)
