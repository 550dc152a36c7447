"""The entry to the searches."""

import math
import time
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from hammingball import _core
from hammingball._arguments import checks
from hammingball._display.notebook import showing_progress
from hammingball._mixed.landscape import MixedLandscape, fingerprint_of
from hammingball._results.result import HISTORY, Interrupted, Progress, Result, StepReport
from hammingball._solving.binary import search_bits
from hammingball._solving.initial import Initial, start_from
from hammingball._solving.mixed import search_mixed
from hammingball._solving.task import Controls, Task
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


def solve(
    landscape: _core.Landscape,
    *,
    time_limit: float | None = None,
    max_moves: int | None = None,
    algorithm: str = "auto",
    radius: int | None = None,
    pivot: str | None = None,
    seed: int = 0,
    threads: int | None = None,
    initial: Initial | None = None,
    max_points: int | None = None,
    callback: Callable[[Progress], object] | None = None,
) -> Result:
    """Searches for the Pareto front.

    Parameters
    ----------
    time_limit : float, optional
        In seconds, set-up included. It is used in full, unless the front is proven
        complete. With neither limit, a run ends once its front has stalled, or after 10 seconds;
        `math.inf` lifts that.
    max_moves : int, optional
        With the same seed and threads, a run that this limit ends repeats exactly.
    algorithm : {"auto", "sweep", "multistart", "exact"}
        "multistart" is the paper's, "sweep" the best local search here, and "exact" a proof.
        "auto" proves what is cheap to prove, and sweeps otherwise. With constraints, "auto" and
        "exact" also use linear programming and a SAT solver. They use the latter for MaxSAT too.
    radius : int, optional
        The most variables in a move. By default it is chosen from the landscape.
    pivot : {"random", "recent", "best"}, optional
        Which improving move a climb takes; see `HammingBallClimber`.
    threads : int, optional
        By default, every available core, within a cgroup's CPU quota.
    initial : Result, ParetoArchive or solutions, optional
        The search carries on from the feasible ones, and the front can only get better. Those that
        carry names are matched by name. A RuntimeWarning says if some are infeasible, or if the run
        stops before all are evaluated.
    max_points : int, optional
        Thins the front on a grid, keeping the best point in each objective.
    callback : callable, optional
        Gets a `Progress` about five times a second. A true return value stops the run. Without one,
        a notebook shows a progress bar.

    Raises
    ------
    TooLargeError
        If the moves of this radius, or an exact solution, would not fit. If that turns out only
        after a search, the error has the front so far in its `result`.
    Interrupted
        On Ctrl-C, with the front so far in its `result`.

    Examples
    --------
    >>> result = solve(Landscape([[0], [1]], [[[0, 1], [1, 0]], [[0, 0], [2, 2]]]))
    >>> result.front.objectives
    array([[3., 2.],
           [2., 3.]])
    >>> result.exact
    True
    """
    settings = checked_settings(
        time_limit=time_limit,
        max_moves=max_moves,
        algorithm=algorithm,
        radius=radius,
        pivot=pivot,
        seed=seed,
        threads=threads,
        max_points=max_points,
    )
    if callback is not None and not callable(callback):
        raise TypeError(f"callback must be callable, not {callback!r}")
    with showing_progress(settings, callback) as watcher:
        ends_at_stall = time_limit is None and max_moves is None
        return run(
            checks.landscape(landscape), settings, initial, watcher, ends_at_stall=ends_at_stall
        )


def run(
    landscape: _core.Landscape,
    settings: dict[str, Any],
    initial: Initial | None = None,
    callback: Callable[[Progress], object] | None = None,
    trace: list[Decision] | None = None,
    **controls: Any,
) -> Result:
    """`trace` gets the run's decisions. The other keywords are the fields of `Controls`."""
    started = time.perf_counter()
    report = None if callback is None else lambda *values: callback(Progress(*values))
    task = Task(settings, started, report, Controls(**controls))
    if isinstance(landscape, MixedLandscape):
        outcome = search_mixed(landscape, task, initial)
    else:
        start = None if initial is None else start_from(initial, landscape, task.halfway)
        outcome = search_bits(landscape, task, start)
    taken, infeasible = outcome.pop("initial_taken"), outcome.pop("initial_infeasible")
    given, bar_to_proof = outcome.pop("initial_given"), outcome.pop("bar_to_proof")
    exception, out_of_reach = outcome.pop("exception"), outcome.pop("proof_out_of_reach")
    decisions, refusal = outcome.pop("trace"), outcome.pop("refusal")
    if trace is not None:
        trace.extend(map(Decision._make, decisions))
    outcome["history"] = np.array(outcome["history"], HISTORY)
    outcome["steps"] = tuple(map(StepReport._make, outcome["steps"]))
    miss = outcome.pop("closest_miss")
    result = Result(
        **outcome,
        least_violation=None if miss is None else float(landscape.violation(miss)),
        violated=() if miss is None else tuple(landscape.violated(miss)),
        settings=settings,
        mean=landscape.mean,
        num_variables=landscape.num_variables,
        variable_names=landscape.variable_names,
        objective_names=landscape.objective_names,
        spin=landscape.spin,
        _variable_kinds=landscape._variable_kinds,
        _fingerprint=fingerprint_of(landscape),
        seconds=time.perf_counter() - started,
    )
    if taken < given:
        message = f"the run had time for only {taken:,} of the {given:,} initial solutions"
        warnings.warn(message, RuntimeWarning, stacklevel=3)
    if infeasible:
        message = f"{infeasible:,} of the {taken:,} initial solutions were infeasible, and left out"
        warnings.warn(message, RuntimeWarning, stacklevel=3)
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
