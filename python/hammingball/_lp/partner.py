"""Shares the run's time between the search and linear programming."""

import math
from types import TracebackType
from typing import Any, Self

import numpy as np

from hammingball import _core
from hammingball._lp.boxes import FIRST_SECONDS, Boxes
from hammingball._lp.remote import Overrun, Remote
from hammingball._lp.seeds import Seeds

NOMINAL_SECONDS = 10  # A run without limits is taken to last this long, or four times its age.
STARTING_SECONDS = 0.4  # HiGHS is taken to be ready after this, where the clock must not decide.

# Shares of the run. Each is taken whether or not it pays.
FIRST_RELAXATION = 0.06
RELAXATIONS = 0.15
TRIAL = 0.03
TRIAL_WHEN_STALLED = 0.07
FINDERS_SHARE = 0.8  # For boxes, where HiGHS has found most of a small front.
# The same where the search has found nothing feasible, or a proof is all that is wanted.
URGENT = 0.4
HOPELESS = 0.5  # A first relaxation that is foreseen to take this much is not begun.

LOOSE = 0.15  # In extents. Half-spaces so far from the front are not worth refining.
BOX_OVER_RELAXATION = 8  # In time. A trial that would not cover one box is not begun.
MOSTLY = 0.4  # Of the front.
LEAST_GAIN = 1e-3  # Of the hypervolume. Work pays if a whole run of it would gain this.
MOST_MISSES = 5  # In a row, after which an earlier gain no longer counts.
FRUITLESS_SECONDS = 0.3  # Until a box has been settled, a trial is so much shorter.
PROOF_SHARE = 0.7  # Of the time left, that a proof may be foreseen to take.
PROOF_OVER_SPENT = 4  # Sooner than that, more search is the cheaper way to the missing points.
POINTS_PER_SECOND = 50  # Of the run. A larger front has too many boxes, and each too small.
UNSETTLED = 0.05  # While the search gains this much between turns, its boxes are soon out of date.


class Account:
    """What one kind of work has cost, and how fast it has lately gained."""

    MEMORY = 0.7

    def __init__(self, work: Seeds | Boxes) -> None:
        self.seconds = 0.0
        self.successes = self.misses = 0  # The misses are those since the last success.
        self._work = work
        self._recent_gain = self._recent_seconds = 0.0

    @property
    def pace(self) -> float:
        return self._recent_gain / self._recent_seconds if self._recent_seconds else 0

    def work(self, turn: _core.Consultation, seconds: float) -> None:
        start = turn.spent
        gain = self._work.work(turn, min(seconds, turn.left))
        cost = turn.spent - start
        self.seconds += cost
        self.successes += gain > 0
        self.misses = 0 if gain > 0 else self.misses + 1
        self._recent_gain = self.MEMORY * self._recent_gain + gain
        self._recent_seconds = self.MEMORY * self._recent_seconds + cost


def _horizon(turn: _core.Consultation) -> float:
    length = turn.spent + turn.left
    return length if math.isfinite(length) else max(NOMINAL_SECONDS, 4 * turn.spent)


def _pays(account: Account, turn: _core.Consultation) -> bool:
    least = max(turn.pace / 2, LEAST_GAIN / _horizon(turn))
    return account.misses < MOST_MISSES and account.pace > least


def _is_last_chance(turn: _core.Consultation) -> bool:
    return 3 * turn.interval > turn.left


def _foreseen_seconds(program: dict[str, Any]) -> float:
    """For the first relaxation: about an iteration per row."""
    return len(program["lower"]) * (2e-6 + 2.5e-9 * len(program["rows"]))


class Partner:
    """The engine calls it for each turn. Afterwards, `failure` says if HiGHS has failed.

    With `bounds_only` it has one turn, and spends it all on half-spaces. With `eager` it works as
    if the run were long.
    """

    def __init__(self, *, bounds_only: bool = False, eager: bool = False) -> None:
        self.failure: str | None = None
        self._bounds_only, self._eager = bounds_only, eager
        self._remote: Remote | None = None
        self._retired = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: type[BaseException] | BaseException | TracebackType | None) -> None:
        self._retire()

    def __call__(self, turn: _core.Consultation) -> bool:
        """Tells whether the run has stopped."""
        try:
            if not self._retired:
                self._take_turn(turn)
        except _core.Stopped:
            return True
        except Overrun:
            self._retire()
        except Exception as error:  # Whatever it is, it must not cost the search's front.
            self.failure = str(error) or type(error).__name__
            self._retire()
        if turn.wants_proof and turn.left == math.inf and (cause := self._bar_to_proof(turn)):
            # With no limit, nothing else would end the run.
            raise _core.TooLargeError(f"no proof is in reach: {cause}; set a time limit")
        return False

    def _bar_to_proof(self, turn: _core.Consultation) -> str | None:
        if self._retired or (self._seeds.finished and not self._seeds.bounds):
            return f"linear programming failed: {self.failure or 'HiGHS gave no bound'}"
        if not self._boxes.may_prove(turn):
            return "the front was thinned, or the coefficients are too large to rely on HiGHS"
        return "too many boxes between the points stay open" if self._boxes.finished else None

    def _retire(self) -> None:
        self._retired = True
        if self._remote is not None:
            self._remote.close()

    def _is_urgent(self, turn: _core.Consultation) -> bool:
        return self._eager or self._bounds_only or turn.wants_proof or not len(turn.front())

    def _take_turn(self, turn: _core.Consultation) -> None:
        horizon = _horizon(turn)
        if self._remote is None:
            program = turn.program()
            if not self._is_urgent(turn) and _foreseen_seconds(program) > HOPELESS * horizon:
                self._retired = math.isfinite(turn.left)
                return
            self._start(turn, program)
        assert self._remote is not None
        if self._should_come_back(turn, self._remote):
            return
        self._remote.wait_until_ready(turn, max(URGENT * horizon, 2))
        self._relax(turn)
        if self._seeds.solved == 0 and not self._is_urgent(turn):
            self._retire()
        elif self._seeds.bounds and not self._bounds_only:
            self._search_boxes(turn)

    def _should_come_back(self, turn: _core.Consultation, remote: Remote) -> bool:
        """The search keeps the time while HiGHS starts up, unless the next turn is too late."""
        next_turn, horizon = turn.spent + turn.interval, _horizon(turn)
        if self._eager or self._bounds_only:
            return False
        if turn.repeatable or self._is_urgent(turn):
            return next_turn < min(STARTING_SECONDS, horizon / 4)
        return not remote.is_ready and next_turn < horizon / 3

    def _start(self, turn: _core.Consultation, program: dict[str, Any]) -> None:
        self._remote = Remote(program)
        spreads = np.sqrt((program["gains"].astype(float) ** 2).sum(axis=0))
        self._seeds = Seeds(self._remote, np.maximum(spreads, 1), bounds_only=self._bounds_only)
        self._boxes = Boxes(self._remote, self._seeds, program)
        self._relaxing, self._boxing = Account(self._seeds), Account(self._boxes)

    def _relax(self, turn: _core.Consultation) -> None:
        while not self._seeds.finished:
            seconds = self._seconds_to_relax(turn)
            if seconds <= 0:
                return
            solved = self._seeds.solved
            self._relaxing.work(turn, seconds)
            if self._seeds.solved == solved:
                return

    def _seconds_to_relax(self, turn: _core.Consultation) -> float:
        horizon, used = _horizon(turn), self._relaxing.seconds
        if self._bounds_only or self._eager:
            return horizon
        if self._is_urgent(turn):
            # The search may be about to find a solution, so it must not be kept waiting for long.
            return min(max(FIRST_RELAXATION * horizon, 2 * turn.spent), URGENT * horizon - used)
        if self._seeds.solved == 0:
            return FIRST_RELAXATION * horizon
        if _pays(self._relaxing, turn):
            return RELAXATIONS * horizon
        bounded = len(self._seeds.directions.extents) <= _core.MAX_BOUNDED_OBJECTIVES
        useful = bounded and self._seeds.shortfall(turn) < LOOSE
        share = URGENT if self._seeds.leads else RELAXATIONS if useful else TRIAL
        return share * horizon - used

    def _seconds_for_trial(self, turn: _core.Consultation) -> float:
        """What the boxes may have taken by the end of this turn, even if they do not pay."""
        horizon, points = _horizon(turn), max(len(turn.front()), 1)
        so_far = min(turn.spent + turn.interval, horizon)
        if self._is_urgent(turn):
            return URGENT * so_far
        per_box = BOX_OVER_RELAXATION * self._seeds.seconds / max(self._seeds.solved, 1)
        found = (self._relaxing.successes + self._boxing.successes) / points
        if found > MOSTLY and points * per_box < horizon:
            return FINDERS_SHARE * horizon
        unsettled = turn.pace * turn.interval > UNSETTLED and not _is_last_chance(turn)
        seconds = max(TRIAL if turn.pace else TRIAL_WHEN_STALLED, URGENT * min(found, 1)) * so_far
        if not (self._boxes.closed or self._boxing.successes):
            seconds = max(seconds - FRUITLESS_SECONDS, min(seconds, FIRST_SECONDS))
        too_many = points > POINTS_PER_SECOND * horizon
        return 0 if unsettled or too_many or seconds < per_box else seconds

    def _search_boxes(self, turn: _core.Consultation) -> None:
        boxes, account, horizon = self._boxes, self._boxing, _horizon(turn)
        trial = self._seconds_for_trial(turn)
        if boxes.finished or not (trial or self._is_urgent(turn)):
            return
        boxes.update(turn)
        while not boxes.finished:
            if self._eager or _pays(account, turn) or self._proof_is_near(turn):
                account.work(turn, PROOF_SHARE * min(turn.left, horizon))
            elif account.seconds < trial * 0.75:
                account.work(turn, trial - account.seconds)
            else:
                return

    def _proof_is_near(self, turn: _core.Consultation) -> bool:
        if not self._boxes.closed or not self._boxes.may_prove(turn):
            return False
        foreseen = len(self._boxes.open) * self._boxing.seconds / self._boxes.closed
        is_due = (
            _is_last_chance(turn) or turn.wants_proof or foreseen < PROOF_OVER_SPENT * turn.spent
        )
        return is_due and foreseen < PROOF_SHARE * turn.left
