"""Keeps the limits of a run with true flows, and puts its outcome together."""

import math
import time
from typing import Any

import moocore
import numpy as np

from hammingball import _core
from hammingball._flows.gap import gap_of
from hammingball._flows.pieces import Pieces
from hammingball._flows.worker import Worker
from hammingball._lowering import Flows
from hammingball._mixed.form import MixedModel, Reals
from hammingball._solving.task import Outcome, Task

DEFAULT_POINTS = 5000
SEGMENT_TOLERANCE = 3e-5  # What the flows alone may still gain at a point, as a share.
SECONDS_PER_MOVE = 2.0**-21  # What the engine counts for a move of an outside solver.

_MOST_WORKERS = 8  # Each has a process with its own copies of the model.
_POLL_SECONDS, _REPORT_SECONDS = 0.01, 0.2
_CLOSING_SECONDS = 0.03  # For the last replies, and as much again for filling the segments.
_LEAST_STALL_SECONDS = 1.0


def search_flows(model: MixedModel, flows: Flows, task: Task, initial: Reals) -> Outcome:
    return _Run(model, flows, task, initial).solve()


class _Run:
    def __init__(self, model: MixedModel, flows: Flows, task: Task, initial: Reals) -> None:
        self._model, self._task, self._initial = model, task, initial
        self._signs = np.where(model.maximise, -1.0, 1.0)
        self._pieces = Pieces(model)
        self._pieces.add_solutions(initial)
        self._sketches: list[tuple[float, int, int, Reals]] = []
        seconds, moves = task.settings["time_limit"] or math.inf, task.settings["max_moves"]
        closing = min(_CLOSING_SECONDS, seconds / 20)
        self._end = task.started + seconds - closing

        count = min(task.settings["threads"], _MOST_WORKERS) if flows.milp.integer.any() else 1
        patterns = flows.statement.extended(initial)[:, flows.milp.integer]
        bounds = flows.milp.lower[flows.milp.integer], flows.milp.upper[flows.milp.integer]
        starts = list(np.unique(np.clip(patterns, *bounds) + 0.0, axis=0)) if patterns.size else []
        quota = None if moves is None else moves * SECONDS_PER_MOVE / count
        # A maximum equals its largest operand only where nothing can be gained.
        tolerance = 0 if flows.statement.extrema else SEGMENT_TOLERANCE
        self._workers = []
        for i in range(count):
            problem: dict[str, Any] = {
                "milp": tuple(flows.milp),
                "starts": starts,
                "tolerance": tolerance,
            }
            problem |= {"seed": [task.settings["seed"], i], "sector": (i / count, (i + 1) / count)}
            self._workers.append(Worker(model, flows, problem, self._end - closing, quota))

    def solve(self) -> Outcome:
        exception: BaseException | None = None
        try:
            for worker in self._workers:
                worker.start()
            reason = self._supervise()
        except BaseException as error:  # The front must not be lost with it.
            reason, exception = "interrupted", error
        for worker in self._workers:
            worker.stop.set()
        for worker in filter(Worker.is_alive, self._workers):
            worker.join()
        for worker in self._workers:
            if worker.unbounded is not None:
                raise ValueError(
                    f"{self._model.describe_row(worker.unbounded)} is unbounded: it can get better "
                    "without end, so some bound or constraint is missing"
                )
        return self._outcome() | {"stop_reason": reason, "exception": exception}

    @property
    def _seconds(self) -> float:
        return time.perf_counter() - self._task.started

    @property
    def _moves(self) -> int:
        moves = round(sum(worker.seconds for worker in self._workers) / SECONDS_PER_MOVE)
        limit = self._task.settings["max_moves"]
        return moves if limit is None else min(moves, int(limit))

    def _supervise(self) -> str:
        """Returns the reason to stop."""
        next_report, callback, workers = _POLL_SECONDS, self._task.callback, self._workers
        while busy := [worker for worker in workers if worker.is_alive()]:
            busy[0].join(max(min(_POLL_SECONDS, self._end - time.perf_counter()), 0))
            if time.perf_counter() >= self._end:
                return "time_limit"
            if any(worker.is_finished for worker in workers) and not workers[0].repeatable:
                return "stalled"
            if self._seconds >= next_report:
                next_report = self._seconds + _REPORT_SECONDS
                points = np.vstack([self._pieces.points, *(each.pieces.points for each in workers)])
                self._sketch(points)
                if callback and callback(*self._progress(-1, self._reference(points))):
                    return "interrupted"
                if self._task.controls.ends_at_stall and self._has_stalled():
                    return "stalled"
        if any(worker.is_finished or worker.failure for worker in workers):
            return "stalled"
        return "max_moves" if workers[0].repeatable else "time_limit"

    def _has_stalled(self) -> bool:
        factor = next(row[1] for row in _core.parameters() if row[0] == "stall_factor")
        gained = max(worker.gained_at for worker in self._workers) - self._task.started
        return bool(self._seconds > max(factor * gained, _LEAST_STALL_SECONDS))

    def _sketch(self, points: Reals) -> None:
        """The history keeps some points, since its reference is known only at the end."""
        most_entries, most_points = 256, 512
        if len(self._sketches) >= most_entries:
            del self._sketches[1::2]
        order = np.argsort(points[:, 0])[:: len(points) // most_points + 1]
        self._sketches.append((self._seconds, self._moves, len(points), points[order]))

    def _progress(self, index: int, reference: Reals) -> tuple[float, int, int, float]:
        seconds, moves, count, points = self._sketches[index]
        if len(reference) > 2 or not len(points):
            return seconds, moves, count, math.nan if len(reference) > 2 else 0.0
        if len(reference) == 1:
            return seconds, moves, count, max(float(reference[0] - points.min()), 0.0)
        return seconds, moves, count, float(moocore.hypervolume(points, ref=reference))

    def _reference(self, points: Reals) -> Reals:
        d = points.shape[1]
        return _core.beyond_worst(points, [False] * d) if len(points) else np.zeros(d)

    def _outcome(self) -> Outcome:
        model, workers = self._model, self._workers
        self._pieces.merge(worker.pieces for worker in workers)
        wanted = self._task.settings["max_points"] or DEFAULT_POINTS + len(self._initial)
        front, is_thinned = self._pieces.front(wanted)
        points = front.objectives * self._signs
        reference = self._reference(points)
        self._sketches.append((self._seconds, self._moves, len(points), points))
        steps = {
            name: sum(each.steps.get(name, 0) for each in workers) for name in workers[0].steps
        }
        ready = min(
            (each.ready_at for each in workers if each.ready_at), default=time.perf_counter()
        )
        nearest = np.nan_to_num(np.clip(0, model.lower, model.upper), posinf=0, neginf=0)
        return {
            "front": front,
            "algorithm": "sweep",
            "exact": False,
            "thinned": is_thinned,
            "gap": gap_of([h for each in workers for h in each.half_spaces], points, reference),
            "closest_miss": None if len(points) else nearest,
            "radius": 0,
            "reference": reference * self._signs + 0.0,
            "initial_taken": len(self._initial),
            "initial_infeasible": 0,
            "moves": self._moves,
            "setup_seconds": ready - self._task.started,
            "history": [self._progress(i, reference) for i in range(len(self._sketches))],
            "steps": [(name, s, round(s / SECONDS_PER_MOVE), 0) for name, s in steps.items() if s],
            "trace": [],
            "lp_failure": next((each.failure for each in workers if each.failure), None),
            **dict.fromkeys(["refusal", "proof_out_of_reach", "bar_to_proof"]),
        }
