"""Keeps the front and the limits of a run on a cluster."""

import contextlib
import math
import pickle
import queue
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from hammingball import _core
from hammingball._arguments import checks
from hammingball._cluster.link import LOG, Failure, Link, Roster
from hammingball._cluster.messages import Delivery, Hello, Order, Report, Stop, interval_at
from hammingball._cluster.outcomes import joined
from hammingball._cluster.staff import Posting, Staff
from hammingball._errors import warn
from hammingball._results.indicators import default_reference
from hammingball._results.result import Result
from hammingball._solving.collectors import collector_for
from hammingball._solving.history import History, Reals
from hammingball._solving.initial import Initial, moves_behind
from hammingball._solving.mixed import check_settings
from hammingball._solving.search import search_here
from hammingball._solving.task import Controls, Hatch, Outcome, Task

# A sector needs only some neighbours for its own points. Giving each all would cost every worker as
# much as the hub, so only a small front is shared whole.
_POINTS_IN_DELIVERY, _POINTS_AT_START = 512, 4096
_POLL_SECONDS, _REPORT_SECONDS = 0.02, 0.2
_PARTING_SECONDS = 1.0  # After a stop, for the sectors' last points.
# These add up to a margin. Sectors end that long before the time limit, and the hub may go on
# merging their points after it.
_CLOSING_SHARE, _CLOSING_SECONDS = 0.01, 0.05
_SEED_STEP = 0x9E3779B97F4A7C15


def search_on(
    client: Any,
    threads: int | None,
    landscape: _core.Landscape,
    task: Task,
    initial: Initial | None,
    earlier: Result | None,
) -> Outcome:
    check_settings(landscape, task.settings)
    return _Hub(client, threads, landscape, task).solve(initial, earlier)


class _Hub:
    def __init__(
        self, client: Any, threads: int | None, landscape: _core.Landscape, task: Task
    ) -> None:
        self._threads, self._landscape, self._task = threads, landscape, task
        self._limit = float(task.settings["time_limit"] or math.inf)
        self._closing = min(_CLOSING_SHARE * self._limit, _PARTING_SECONDS) + _CLOSING_SECONDS
        self._front = collector_for(landscape, task)
        self._link = Link(client, pickle.dumps(landscape))
        self._staff = Staff(self._link, task.settings["max_moves"])
        self._history = History()
        self._signs = np.where(landscape.maximise, -1.0, 1.0)
        self._to_repair: Initial | None = None
        self._earlier_moves = 0
        self._mark = 0  # Of the points that have been handed out.
        self._serial_seconds = 0.0
        self._is_stopping = False
        self._has_warned = False

    def solve(self, initial: Initial | None, earlier: Result | None) -> Outcome:
        tally = self._take(initial, earlier)
        if on_window := self._task.controls.on_window:
            on_window(self._front)
        exception: BaseException | None = None
        self._link.start()
        try:
            reason = self._supervise()
        except BaseException as error:  # The front must not be lost with it.
            reason, exception = "interrupted", error
        if self._link.is_up:
            with contextlib.suppress(Exception, KeyboardInterrupt):
                self._part()
        trouble = (
            None if self._link.is_up else "the Dask scheduler was lost; this is the front so far"
        )
        if reason == "time_limit" and not self._staff.moves:
            trouble = "no worker of the cluster reported in time"
        self._link.close()
        outcome = self._outcome(reason) | tally | {"exception": exception}
        self._link.join(_CLOSING_SECONDS)
        if trouble:
            warn(trouble)
        return outcome

    @property
    def _seconds(self) -> float:
        return time.perf_counter() - self._task.started

    def _without_search(self, **controls: Any) -> Task:
        own = Controls(region=self._task.controls.region, searches=False, **controls)
        return self._task._replace(callback=None, controls=own)

    def _take(self, initial: Initial | None, earlier: Result | None) -> Outcome:
        """Evaluates them here, so that no lost worker can take them along. Returns the counts."""
        if initial is None and earlier is None:
            return {}
        hatches: list[Hatch] = []
        task = self._without_search(on_hatch=hatches.append)
        outcome = search_here(self._landscape, task, initial, earlier)
        for parcel in hatches[0].collect():
            self._front.add(parcel)
        self._to_repair = initial if outcome["initial_infeasible"] else None
        self._earlier_moves = moves_behind(earlier or initial, self._landscape)
        return {key: value for key, value in outcome.items() if key.startswith("initial_")}

    def _supervise(self) -> str:
        """Returns the reason to stop."""
        next_report = next_delivery = 0.0
        while (now := self._seconds) < self._limit:
            self._attend(min(_POLL_SECONDS, self._limit - now), self._limit + self._closing)
            if not self._link.is_up:
                return "interrupted"
            outcomes = [posting.outcome for posting in self._staff.current]
            reasons = [outcome["stop_reason"] for outcome in outcomes if outcome]
            if "complete" in reasons or any(o and o["proof_out_of_reach"] for o in outcomes):
                return "complete" if "complete" in reasons else "interrupted"
            if reasons and len(reasons) == len(outcomes):
                return next((each for each in reasons if each != "stalled"), "stalled")
            if now >= next_delivery:
                next_delivery = now + interval_at(now, self._limit - now)
                self._deliver()
            if now >= next_report:
                next_report = now + _REPORT_SECONDS
                if self._report():
                    return "interrupted"
        return "time_limit"

    def _part(self) -> None:
        self._is_stopping = True
        self._link.send(self._staff.listeners, Stop())
        end = min(self._seconds + _PARTING_SECONDS, self._limit + 2 * self._closing)
        while self._staff.listeners and self._seconds < end:
            self._attend(_POLL_SECONDS, end)

    def _attend(self, patience: float, end: float) -> None:
        """Handles one event, if one comes. Merging is cut short at `end`."""
        try:
            event = self._link.events.get(timeout=patience)
        except queue.Empty:
            return
        if isinstance(event, Report):
            self._merge(event, end)
        elif isinstance(event, Failure):
            self._staff.release(self._staff.postings[event.number])
            if event.error is not None:
                raise event.error
        elif isinstance(event, Hello) and not self._is_stopping:
            self._instruct(self._staff.postings[event.number])
        elif isinstance(event, Roster) and not self._is_stopping:
            if not event.threads and not self._has_warned:
                LOG.warning("the Dask scheduler has no worker; waiting for one")
                self._has_warned = True
            self._staff.review(event.threads, self._seconds, self._limit - self._seconds)

    def _merge(self, report: Report, end: float) -> None:
        start, posting = self._seconds, self._staff.postings[report.number]
        is_proof = report.outcome is not None and report.outcome.get("proof") is not None
        for parcel in report.parcels:
            self._front.add(parcel, math.inf if is_proof else end - self._seconds)
        posting.moves = report.moves
        self._serial_seconds += self._seconds - start
        if (outcome := report.outcome) is None:
            return
        if self._seconds > end and not is_proof:
            outcome["gap"] = None  # It may count on points that were left out.
        # A sector that has stopped unasked has lost its worker or its connection.
        has_failed = outcome["stop_reason"] == "interrupted" and not outcome["proof_out_of_reach"]
        if self._is_stopping or not has_failed or posting not in self._staff.current:
            posting.outcome = outcome
        self._staff.release(posting)
        if not isinstance(outcome["exception"], OSError | None):
            raise outcome["exception"]

    def _instruct(self, posting: Posting) -> None:
        """The first sector alone runs the proofs and the outside solvers."""
        settings, (index, count) = self._task.settings, posting.sector
        left = max(self._limit - self._seconds - self._closing, _POLL_SECONDS)
        leads = index == 0 or settings["algorithm"] == "multistart"
        settings = settings | {
            "time_limit": None if left == math.inf else left,
            "max_moves": posting.max_moves,
            "algorithm": settings["algorithm"] if leads else "sweep",
            "seed": (settings["seed"] + posting.number * _SEED_STEP) & checks.MAX_SEED,
            "threads": min(self._threads or posting.threads, _core.MAX_THREADS),
        }
        controls = self._task.controls._replace(
            sector=posting.sector, on_window=None, parameters=dict(self._task.controls.parameters)
        )
        parcel, _ = self._front.sample(0, _POINTS_AT_START)
        moves = (self._earlier_moves + self._staff.moves) // count
        initial = self._to_repair if index == 0 else None
        posting.has_begun, posting.threads = True, settings["threads"]
        self._link.send([posting.number], Order(settings, controls, parcel, moves, initial))

    def _deliver(self) -> None:
        start = self._seconds
        parcel, self._mark = self._front.sample(self._mark, _POINTS_IN_DELIVERY)
        if parcel is not None:
            self._link.send(self._staff.listeners, Delivery(parcel))
        self._serial_seconds += self._seconds - start

    def _minimised(self, points: Callable[[], Reals]) -> Reals:
        """Past two objectives there is no hypervolume to need them for."""
        d = len(self._signs)
        return points() * self._signs if d <= 2 else np.empty((0, d))

    def _report(self) -> bool:
        points = self._minimised(self._front.points)
        reference = default_reference(self._landscape, points * self._signs) * self._signs
        if (region := self._task.controls.region) is not None:
            reference = np.minimum(reference, region.worst_costs(self._signs))
        self._history.add(self._seconds, self._staff.moves, len(self._front), points)
        callback = self._task.callback
        return bool(callback and callback(*self._history.entry(-1, reference)))

    def _outcome(self, reason: str) -> Outcome:
        outcome = joined(self._front.search(self._without_search()), self._staff, self._landscape)
        count, link = len(outcome["front"]), self._link
        points = self._minimised(lambda: outcome["front"].objectives)
        self._history.add(self._seconds, self._staff.moves, count, points, whole=True)
        LOG.debug("the exchange took %d bytes in, and gave %d out", link.bytes_in, link.bytes_out)
        threads = sum(posting.threads for posting in self._staff.current)
        return outcome | {
            "stop_reason": "complete" if outcome.get("proof") else reason,
            "history": self._history.entries(outcome["reference"] * self._signs),
            "steps": [*outcome["steps"], ("exchange", self._serial_seconds, 0, 0)],
            "settings": self._task.settings | {"threads": max(threads, 1)},
        }
