"""Runs an outside solver in a process of its own.

Only a process can be stopped at any moment, held to a memory limit, and survived if it crashes. It
also keeps our HiGHS apart from the copies in ortools and scipy.
"""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from hammingball import _core, _system

# The child imports `_servers` as a package of its own.
IMPORT = f"""import sys
sys.path.insert(0, {str(Path(__file__).parent.parent)!a})
import _servers.serving
del sys.path[0]
"""
SERVE = "_servers.serving.serve(solver.Server())"
POLL_SECONDS = 0.002  # A stop waits for the next poll.
GRACE_SECONDS = 0.2
GRACE_SHARE = 0.1  # Of the run. However short a request, a solver has to set itself up.
FIRST_LINE = "hammingball: replies follow"  # Start-up scripts may have printed others.


class Solver(NamedTuple):
    name: str
    module: str  # In `_servers`. It has a class `Server`.
    libraries: tuple[str, ...]
    starting_seconds: float


class Timekeeper(Protocol):
    """What a request needs of its run. The engine's exchange is one."""

    @property
    def repeatable(self) -> bool: ...
    @property
    def length(self) -> float: ...
    def charge(self, seconds: float, /) -> None: ...


class Overrun(Exception):
    """A solver has gone far past the time that it was given."""


def _search_path(libraries: tuple[str, ...]) -> list[str]:
    """Ours, without the folders where a user's own queue.py or random.py would be run by mistake.

    Those are the working folder and the main script's, unless the libraries are installed there.
    """
    script = getattr(sys.modules.get("__main__"), "__file__", None)
    own = {os.path.dirname(os.path.realpath(script))} if script else set()
    folders = [folder for folder in map(os.fspath, sys.path) if os.path.isabs(folder)]
    with contextlib.suppress(OSError):  # The working folder may have been removed.
        own.add(os.path.realpath(os.curdir))
        folders = [os.path.abspath(folder) for folder in sys.path]
    return [
        folder
        for folder in folders
        if os.path.realpath(folder) not in own
        or any(next(Path(folder).glob(f"{name}-*.dist-info"), None) for name in libraries)
    ]


class Remote:
    def __init__(self, solver: Solver, problem: object) -> None:
        """Returns at once. The process starts up, and loads the problem if there is one."""
        if not sys.executable or getattr(sys, "frozen", False):
            raise RuntimeError(f"there is no Python interpreter to run {solver.name} in")
        self._name = solver.name
        code = f"{IMPORT}import _servers.{solver.module} as solver\n{SERVE}"
        path = os.pathsep.join(_search_path(solver.libraries))
        one_thread = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"], "1")
        with contextlib.ExitStack() as stack:
            self._errors = stack.enter_context(tempfile.TemporaryFile())
            self._requests: queue.SimpleQueue[tuple[object, Future[Any]] | None]
            self._requests = queue.SimpleQueue()
            self._has_begun = False
            # Not an executor, which refuses work once the main thread has ended.
            self._messenger = threading.Thread(target=self._relay, daemon=True)
            self._messenger.start()
            stack.callback(self._end_messenger)
            self._process = _system.start_shielded(
                [sys.executable, "-P", "-c", code, FIRST_LINE],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._errors,
                env=os.environ | one_thread | {"PYTHONPATH": path},
            )
            stack.callback(self._end_process)
            self._room = _core.memory_limit()
            self._send("", on_done=self._limit_memory)
            self._loading = self._send("" if problem is None else "load", arguments=(problem,))
            self._cleanup = stack.pop_all()

    def close(self) -> None:
        self._cleanup.close()

    @property
    def is_ready(self) -> bool:
        return self._loading.done()

    def wait_until_ready(self, run: Timekeeper, seconds: float) -> None:
        try:
            self._await(run, self._loading, seconds)
        except Overrun:
            raise RuntimeError(f"{self._name} did not start in time") from None

    def ask(
        self, run: Timekeeper, method: str, seconds: float, *arguments: object
    ) -> dict[str, Any]:
        """Calls a method of the solver's `Server`, which may take so many seconds."""
        future = self._send(method, (seconds, run.repeatable), arguments)
        grace = max(GRACE_SECONDS, GRACE_SHARE * run.length)
        reply = self._await(run, future, 2 * seconds + grace)
        run.charge(reply["seconds"])
        return reply

    def _send(
        self,
        method: str,
        limit: tuple[float, bool] = (0, False),
        arguments: tuple[object, ...] = (),
        on_done: Callable[[Future[Any]], None] = lambda _: None,
    ) -> Future[dict[str, Any]]:
        """`on_done` is called before the next request goes out."""
        future: Future[dict[str, Any]] = Future()
        future.add_done_callback(on_done)
        self._requests.put(((method, limit, arguments), future))
        return future

    def _limit_memory(self, greeting: Future[Any]) -> None:
        """The libraries that it has loaded by its first answer do not count."""
        if greeting.exception() is None:
            _system.limit_growth(self._process.pid, self._room)

    def _relay(self) -> None:
        for request, future in iter(self._requests.get, None):
            try:
                future.set_result(self._exchange(request))
            except Exception as error:
                future.set_exception(error)

    def _exchange(self, request: object) -> dict[str, Any]:
        assert self._process.stdin
        assert self._process.stdout
        pickle.dump(request, self._process.stdin, pickle.HIGHEST_PROTOCOL)
        self._process.stdin.flush()
        if not self._has_begun:
            self._has_begun = f"{FIRST_LINE}\n".encode() in self._process.stdout
        reply: dict[str, Any] = pickle.load(self._process.stdout)
        return reply

    def _await(
        self, run: Timekeeper, future: Future[dict[str, Any]], seconds: float
    ) -> dict[str, Any]:
        deadline = time.perf_counter() + seconds
        while not wait([future], POLL_SECONDS).done:
            run.charge(0)
            if time.perf_counter() > deadline and not run.repeatable:
                raise Overrun
        try:
            return future.result()
        except (OSError, EOFError, pickle.UnpicklingError):
            raise RuntimeError(self._cause_of_death()) from None

    def _cause_of_death(self) -> str:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(GRACE_SECONDS / 2)
        self._errors.seek(0)
        lines = self._errors.read().decode(errors="replace").strip().splitlines()
        return (
            lines[-1].strip()
            if lines
            else f"{self._name} ended with status {self._process.returncode}"
        )

    def _end_process(self) -> None:
        self._process.kill()
        self._process.wait()
        self._end_messenger()
        for pipe in filter(None, (self._process.stdin, self._process.stdout)):
            with contextlib.suppress(OSError):
                pipe.close()

    def _end_messenger(self) -> None:
        if self._messenger.is_alive():
            self._requests.put(None)
            self._messenger.join()
