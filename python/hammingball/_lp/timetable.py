"""The rules that share the run's time between the search, the relaxations and the boxes."""

import math
from typing import Any

from hammingball import _core
from hammingball._lp.boxes import FIRST_SECONDS, Boxes
from hammingball._lp.remote import Remote
from hammingball._lp.seeds import Seeds

NOMINAL_SECONDS = 10  # A run without limits is taken to last this long, or four times its age.
STARTING_SECONDS = 0.4  # HiGHS is taken to be ready after this, where the clock must not decide.
ITERATION, ITERATION_PER_NONZERO = 2e-6, 2.5e-9  # Seconds, as in highs.py, which is not imported.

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
TRIAL_ALMOST_OVER = 0.75  # The rest of it would be too short for a box.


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


def horizon_of(turn: _core.Consultation) -> float:
    length = turn.spent + turn.left
    return length if math.isfinite(length) else max(NOMINAL_SECONDS, 4 * turn.spent)


def is_hopeless(turn: _core.Consultation, program: dict[str, Any]) -> bool:
    """The first relaxation is foreseen to take about an iteration per row."""
    seconds = len(program["lower"]) * (ITERATION + ITERATION_PER_NONZERO * len(program["rows"]))
    return bool(seconds > HOPELESS * horizon_of(turn))


def should_come_back(turn: _core.Consultation, remote: Remote, *, is_urgent: bool) -> bool:
    """The search keeps the time while HiGHS starts up, unless the next turn is too late."""
    next_turn, horizon = turn.spent + turn.interval, horizon_of(turn)
    if turn.repeatable or is_urgent:
        return bool(next_turn < min(STARTING_SECONDS, horizon / 4))
    return not remote.is_ready and next_turn < horizon / 3


def _pays(account: Account, turn: _core.Consultation) -> bool:
    least = max(turn.pace / 2, LEAST_GAIN / horizon_of(turn))
    return account.misses < MOST_MISSES and account.pace > least


def _is_last_chance(turn: _core.Consultation) -> bool:
    return 3 * turn.interval > turn.left


class Timetable:
    """Says how many seconds the next piece of work may take. There is none unless they exceed 0."""

    def __init__(self, seeds: Seeds, boxes: Boxes, start: float) -> None:
        self._seeds, self._boxes, self._start = seeds, boxes, start
        self.relaxing, self.boxing = Account(seeds), Account(boxes)

    def for_relaxation(self, turn: _core.Consultation, *, is_urgent: bool) -> float:
        horizon, used = horizon_of(turn), self.relaxing.seconds
        if is_urgent:
            # The search may be about to find a solution, so it must not be kept waiting for long.
            return min(max(FIRST_RELAXATION * horizon, 2 * turn.spent), URGENT * horizon - used)
        if self._seeds.solved == 0:
            return FIRST_RELAXATION * horizon
        if _pays(self.relaxing, turn):
            return RELAXATIONS * horizon
        bounded = len(self._seeds.directions.extents) <= _core.MAX_BOUNDED_OBJECTIVES
        useful = bounded and self._seeds.shortfall(turn) < LOOSE
        share = URGENT if self._seeds.leads else RELAXATIONS if useful else TRIAL
        # HiGHS may take twice the time that it is given, so no one relaxation gets a large part.
        return min(share * horizon - used, RELAXATIONS * horizon)

    def for_trial(self, turn: _core.Consultation, *, is_urgent: bool) -> float:
        """What the boxes may have taken by the end of this turn, even if they do not pay."""
        horizon, points = horizon_of(turn), max(turn.num_points, 1)
        so_far = min(turn.spent + turn.interval, horizon)
        if is_urgent:
            return URGENT * so_far
        per_box = BOX_OVER_RELAXATION * self._seeds.seconds_per_relaxation
        found = (self.relaxing.successes + self.boxing.successes) / points
        if found > MOSTLY and points * per_box < horizon:
            return FINDERS_SHARE * horizon
        unsettled = turn.pace * turn.interval > UNSETTLED and not _is_last_chance(turn)
        seconds = max(TRIAL if turn.pace else TRIAL_WHEN_STALLED, URGENT * min(found, 1)) * so_far
        if not (self._boxes.closed or self.boxing.successes):
            seconds = max(seconds - FRUITLESS_SECONDS, min(seconds, FIRST_SECONDS))
        too_many = points > POINTS_PER_SECOND * horizon
        return 0 if unsettled or too_many or seconds < per_box else seconds

    def for_box(
        self, turn: _core.Consultation, trial: float, *, is_urgent: bool, is_eager: bool
    ) -> float:
        if not is_urgent and self._is_search_starved(turn):
            return 0
        if is_eager or _pays(self.boxing, turn) or self._proof_is_near(turn):
            return PROOF_SHARE * min(turn.left, horizon_of(turn))
        used = self.boxing.seconds
        return trial - used if used < TRIAL_ALMOST_OVER * trial else 0

    def _is_search_starved(self, turn: _core.Consultation) -> bool:
        """Boxes outdo a search that has hardly run, and would take the whole of a long run."""
        used = self.boxing.seconds
        searched = turn.spent - self._start - self.relaxing.seconds - used
        return bool(used > FINDERS_SHARE * max(NOMINAL_SECONDS, used + searched + turn.interval))

    def _proof_is_near(self, turn: _core.Consultation) -> bool:
        if not self._boxes.closed or not turn.allows_proof:
            return False
        foreseen = len(self._boxes.open) * self.boxing.seconds / self._boxes.closed
        is_due = (
            _is_last_chance(turn) or turn.wants_proof or foreseen < PROOF_OVER_SPENT * turn.spent
        )
        return is_due and foreseen < PROOF_SHARE * turn.left
