"""The thread that talks to Dask, so that a slow scheduler cannot hold up the limits or Ctrl-C."""

import contextlib
import logging
import pickle
import queue
import secrets
import threading
import time
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

from hammingball._cluster.sector import run_sector
from hammingball._errors import import_extra
from hammingball._version import __version__

LOG = logging.getLogger("hammingball")

_POLL_SECONDS, _ROSTER_SECONDS = 0.025, 0.25


class Roster(NamedTuple):
    threads: dict[str, int]  # By each worker's address.


class Failure(NamedTuple):
    number: int
    error: BaseException | None  # None if its worker was lost.


def hold(value: object) -> object:
    """As a task, which unlike scattered data needs no worker yet and outlives any."""
    return value


class Link(threading.Thread):
    """`events` gets what the sectors say, and the two messages above."""

    def __init__(self, client: Any, landscape: bytes) -> None:
        super().__init__(daemon=True)
        self.events: queue.SimpleQueue[object] = queue.SimpleQueue()
        self.bytes_in = self.bytes_out = 0
        self._distributed = import_extra("distributed", "cluster", "solving on a cluster")
        self._client, self._landscape = client, landscape
        self._name = f"hammingball-{secrets.token_hex(8)}"
        self._jobs: queue.SimpleQueue[Callable[[], None] | None] = queue.SimpleQueue()
        self._futures: dict[int, Any] = {}
        self._downlinks: dict[int, Any] = {}

    @property
    def is_up(self) -> bool:
        return self.is_alive() and self._client.status == "running"

    def launch(self, number: int, address: str) -> None:
        self._jobs.put(lambda: self._launch(number, address))

    def send(self, numbers: list[int], message: object) -> None:
        content = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
        self._jobs.put(lambda: self._send(numbers, content))

    def drop(self, number: int) -> None:
        self._jobs.put(lambda: self._drop(number))

    def close(self) -> None:
        """It cancels the sectors that are left."""
        self._jobs.put(None)

    def run(self) -> None:
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                self._held = self._client.submit(hold, self._landscape, pure=False)
            with contextlib.closing(self._distributed.Queue(self._name, self._client)) as uplink:
                self._serve(uplink)
                for number in list(self._downlinks):
                    self._drop(number)
                self._held.cancel()
        except Exception:  # Whatever it is, it must not cost the front so far.
            LOG.debug("the link to the Dask scheduler has failed", exc_info=True)

    def _serve(self, uplink: Any) -> None:
        next_roster = 0.0
        while True:
            if time.perf_counter() >= next_roster:
                self.events.put(Roster(self._client.nthreads()))
                next_roster = time.perf_counter() + _ROSTER_SECONDS
            with contextlib.suppress(queue.Empty):
                job = self._jobs.get(timeout=_POLL_SECONDS)
                while job is not None:
                    job()
                    job = self._jobs.get_nowait()
                return
            for content in uplink.get(batch=True):
                self.bytes_in += len(content)
                self.events.put(pickle.loads(content))
            self._report_failures()

    def _report_failures(self) -> None:
        for number, future in list(self._futures.items()):
            if future.status in ("error", "cancelled"):
                error = future.exception() if future.status == "error" else None
                is_lost = isinstance(error, self._distributed.KilledWorker | OSError)
                self.events.put(Failure(number, None if is_lost else error))
                self._drop(number)

    def _launch(self, number: int, address: str) -> None:
        name = f"{self._name}-{number}"
        self._downlinks[number] = self._distributed.Queue(name, self._client)
        self._futures[number] = self._client.submit(
            run_sector,
            self._held,
            __version__,
            number,
            self._name,
            name,
            key=name,
            workers=[address],
        )

    def _send(self, numbers: list[int], content: bytes) -> None:
        for number in self._downlinks.keys() & numbers:
            self._downlinks[number].put(content)
            self.bytes_out += len(content)

    def _drop(self, number: int) -> None:
        if number in self._downlinks:
            self._futures.pop(number).release()
            with contextlib.closing(self._downlinks.pop(number)) as downlink:
                downlink.get(batch=True)  # A lost worker never lets go of its queue.
