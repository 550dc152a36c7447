"""Runs a plan, and resumes it."""

import contextlib
import dataclasses
import fcntl
import functools
import pickle
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from concurrent import futures
from pathlib import Path
from typing import Any

from hammingball import _checks, _solve
from hammingball._experiment import jobs as folders
from hammingball._experiment.executors import Pool, dask_pool, local_pool
from hammingball._experiment.jobs import Job
from hammingball._experiment.plan import load_plan
from hammingball._files import PARTIAL_FILES, StrPath
from hammingball._result import Result, load_result


@dataclasses.dataclass
class ExperimentSummary:
    """The numbers of runs in the plan, found finished, made now, and set aside as stale.

    `failures` has one message per run that failed.
    """

    total: int
    kept: int
    stale: int
    finished: int = 0
    failures: list[str] = dataclasses.field(default_factory=list)


def solve_job(landscape: bytes, settings: dict[str, Any], initial: Result | None) -> Result:
    """Runs on a worker. The landscape comes with the task, so no file system need be shared."""
    return _solve.run(pickle.loads(landscape), settings, initial)


@contextlib.contextmanager
def _claimed(folder: Path) -> Iterator[None]:
    folder.mkdir(parents=True, exist_ok=True)
    with open(folder / ".lock", "wb") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise ValueError(f"another experiment is running in {folder}") from None
        except OSError:
            pass  # Some cluster file systems have no locks.
        for partial in folder.glob(PARTIAL_FILES):
            partial.unlink()
        yield


def _completed(
    pool: Pool, waiting: deque[Job], arguments: Callable[[Job], tuple[Any, ...]]
) -> Iterator[tuple[Job, "futures.Future[Result]"]]:
    """Submits jobs as slots come free. If the pool breaks, the rest stay in `waiting`."""
    running: dict[futures.Future[Result], Job] = {}
    while True:
        with contextlib.suppress(futures.BrokenExecutor):
            while waiting and len(running) < pool.slots():
                future = pool.executor.submit(solve_job, *arguments(waiting[0]))
                running[future] = waiting.popleft()
        if not running:
            return
        for future in futures.wait(running, 5, futures.FIRST_COMPLETED).done:
            yield running.pop(future), future


def run_experiment(
    plan: StrPath | Mapping[str, Any],
    out: StrPath,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    callback: Callable[[ExperimentSummary], object] | None = None,
) -> ExperimentSummary:
    """Makes every run of the plan that the folder `out` does not hold yet.

    Local workers are new Python processes, so a script must call this under
    ``if __name__ == "__main__":``.

    Parameters
    ----------
    plan : path or dict
        A TOML file, its content, or the name of a shipped plan such as "figure3-quick".
    workers : int, optional
        How many local processes to use; by default one per core.
    scheduler : str, optional
        The address of a Dask scheduler, to use instead.
    callback : callable, optional
        Gets the summary so far, at the start and after each run.
    """
    if workers is not None and scheduler is not None:
        raise ValueError("give workers or scheduler, not both")
    width = _solve.available_cores() if workers is None else _checks.integer(workers, "workers", 1)
    parsed = load_plan(plan)
    initials = {s.name: load_result(s.initial) for s in parsed.solvers if s.initial is not None}
    jobs = folders.expand(parsed, initials)
    instances = {instance.name: instance for instance in parsed.instances}
    pickled = functools.lru_cache(1)(lambda name: pickle.dumps(instances[name].load()))

    def arguments(job: Job) -> tuple[Any, ...]:
        return pickled(job.instance), job.settings, initials.get(job.solver)

    folder = Path(out)
    with _claimed(folder):
        stale = folders.set_aside_stale(folder, jobs)
        folders.write_manifest(folder, parsed.title, jobs)
        waiting = deque(job for job in jobs if folders.stored_result(folder, job) is None)
        summary = ExperimentSummary(len(jobs), len(jobs) - len(waiting), stale)
        notify = callback or (lambda _: None)
        notify(summary)
        # A process that dies takes its pool's other runs with it, so each gets a second try alone.
        suspects: deque[Job] = deque()
        while waiting or suspects:
            queue = waiting or suspects
            size = min(width, len(waiting)) or 1
            with local_pool(size) if scheduler is None else dask_pool(scheduler) as pool:
                for job, future in _completed(pool, queue, arguments):
                    error = futures.CancelledError() if future.cancelled() else future.exception()
                    if error is None:
                        future.result().save(folder / job.file)
                        summary.finished += 1
                    elif isinstance(error, futures.BrokenExecutor) and queue is waiting:
                        suspects.append(job)
                    else:
                        summary.failures.append(f"{job} failed: {type(error).__name__}: {error}")
                    notify(summary)
    return summary
