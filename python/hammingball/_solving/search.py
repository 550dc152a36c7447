"""One run, from its checked settings to its result."""

import math
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from hammingball import _core
from hammingball._arguments import checks
from hammingball._errors import warn
from hammingball._mixed.landscape import MixedLandscape
from hammingball._results.records import HISTORY, Progress, StepReport
from hammingball._results.result import Interrupted, Result
from hammingball._solving.binary import search_bits
from hammingball._solving.checkpoint import Checkpoint
from hammingball._solving.initial import Initial, start_from
from hammingball._solving.mixed import search_mixed
from hammingball._solving.task import Controls, Outcome, Task, labels_of
from hammingball._system import available_cores

ALGORITHMS = ("auto", "sweep", "multistart", "exact")
PIVOTS = ("random", "recent", "best")
DEFAULT_SECONDS = 10.0


class Decision(NamedTuple):
    """Some time that an allocator gave to a part of a round or to a subsolver."""

    start: float
    arm: str
    share: float
    seconds: float
    gain: float  # Roughly, as a share of the hypervolume.


def checked_settings(
    *,
    time_limit: float | None = None,
    max_moves: int | None = None,
    algorithm: str = "auto",
    radius: int | None = None,
    pivot: str | None = None,
    seed: int = 0,
    threads: int | None = None,
    max_points: int | None = None,
) -> dict[str, Any]:
    """The options of `solve` as plain values, with the defaults that need no landscape."""

    def optional(value: int | None, name: str, least: int, most: int = 2**63 - 1) -> int | None:
        return None if value is None else checks.integer(value, name, least, most)

    if time_limit is not None:
        time_limit = checks.real(time_limit, "time_limit", finite=False)
        if time_limit <= 0:
            raise ValueError(f"time_limit must be positive, not {time_limit}")
    elif max_moves is None:
        time_limit = DEFAULT_SECONDS
    return {
        "time_limit": None if time_limit == math.inf else time_limit,
        "max_moves": optional(max_moves, "max_moves", 0),
        "algorithm": checks.choice(algorithm, "algorithm", ALGORITHMS),
        "radius": optional(radius, "radius", 1),
        "pivot": None if pivot is None else checks.choice(pivot, "pivot", PIVOTS),
        "seed": checks.integer(seed, "seed", 0, checks.MAX_SEED),
        "threads": optional(threads, "threads", 1, _core.MAX_THREADS) or available_cores(),
        "max_points": optional(max_points, "max_points", 1),
    }


def search_here(
    landscape: _core.Landscape, task: Task, initial: Initial | None, earlier: Result | None
) -> Outcome:
    """`earlier` is the checkpoint of an earlier run."""
    if isinstance(landscape, MixedLandscape):
        return search_mixed(landscape, task, initial, earlier)
    return search_bits(landscape, task, start_from(initial, earlier, landscape, task.halfway))


def run(
    landscape: _core.Landscape,
    settings: dict[str, Any],
    initial: Initial | None = None,
    callback: Callable[[Progress], object] | None = None,
    trace: list[Decision] | None = None,
    *,
    checkpoint: Checkpoint | None = None,
    search: Callable[..., Outcome] = search_here,
    **controls: Any,
) -> Result:
    """`trace` gets the run's decisions. The other keywords are the fields of `Controls`."""
    started = time.perf_counter()
    report = None if callback is None else lambda *values: callback(Progress(*values))
    task = Task(settings, started, report, Controls(**controls))
    task = task if checkpoint is None else checkpoint.watching(task)
    outcome = search(landscape, task, initial, checkpoint.earlier if checkpoint else None)
    outcome.setdefault("settings", settings)
    taken, infeasible = outcome.pop("initial_taken"), outcome.pop("initial_infeasible")
    given, bar_to_proof = outcome.pop("initial_given"), outcome.pop("bar_to_proof")
    exception, out_of_reach = outcome.pop("exception"), outcome.pop("proof_out_of_reach")
    decisions, refusal = outcome.pop("trace"), outcome.pop("refusal")
    if trace is not None:
        trace.extend(map(Decision._make, decisions))
    outcome["history"] = np.array(outcome["history"], HISTORY)
    outcome["steps"] = tuple(map(StepReport._make, outcome["steps"]))
    miss, nearest = outcome.pop("closest_miss"), outcome.pop("nearest")
    result = Result(
        **outcome,
        least_violation=None if miss is None else float(landscape.violation(miss)),
        violated=() if miss is None else tuple(landscape.violated(miss)),
        nearest=None if nearest is None else tuple(nearest.tolist()),
        **labels_of(landscape, task.controls.region),
        seconds=time.perf_counter() - started,
    )
    if checkpoint is not None:
        checkpoint.finish(result)
    if taken < given:
        message = f"the run had time for only {taken:,} of the {given:,} initial solutions"
        warn(message)
    if infeasible:
        message = (
            f"{infeasible:,} of the {taken:,} initial solutions were infeasible; the search set "
            "out to repair them"
        )
        warn(message)
    if isinstance(exception, KeyboardInterrupt):
        raise Interrupted(result)
    if exception is not None:
        raise exception
    if refusal and (out_of_reach or result.stop_reason in ("time_limit", "max_moves")):
        raise _too_large(f"the SAT solver found no proof, and {refusal}", result)
    if out_of_reach and result.proof is None:
        raise _too_large(f"no proof is in reach: {bar_to_proof}; set a time limit", result)
    return result


def _too_large(message: str, result: Result) -> _core.TooLargeError:
    error = _core.TooLargeError(message)
    error.result = result
    return error
