"""What runs on a Dask worker."""

import contextlib
import math
import pickle
import time
from typing import Any

from hammingball._cluster.messages import Delivery, Hello, Order, Report, Stop, interval_at
from hammingball._errors import import_extra
from hammingball._solving.collectors import collector_for
from hammingball._solving.search import search_here
from hammingball._solving.task import Hatch, Task
from hammingball._version import __version__

_POLL_SECONDS = 0.01


def run_sector(landscape: bytes, version: str, number: int, uplink: str, downlink: str) -> None:
    """The last two are the names of queues on the scheduler."""
    distributed = import_extra("distributed", "cluster", "solving on a cluster")
    worker, client = distributed.get_worker(), distributed.get_client()
    if version != __version__:
        raise ValueError(f"a worker has hammingball {__version__}, but the client has {version}")
    with (
        contextlib.closing(distributed.Queue(uplink, client)) as up,
        contextlib.closing(distributed.Queue(downlink, client)) as down,
    ):
        task = worker.state.tasks[worker.get_current_task()]
        _Sector(number, up, down, task, worker).search(pickle.loads(landscape))


class _Sector:
    def __init__(self, number: int, up: Any, down: Any, dask_task: Any, worker: Any) -> None:
        self._number, self._up, self._down = number, up, down
        self._dask_task, self._worker = dask_task, worker
        self._hatch: Hatch | None = None
        self._order: Order | None = None
        self._is_stopped = False
        self._due = 0.0

    def search(self, landscape: Any) -> None:
        self._send(Hello(self._number))
        while self._order is None and self._listen():
            time.sleep(_POLL_SECONDS)
        if (order := self._order) is None:
            return
        controls = order.controls._replace(on_hatch=self._open)
        task = Task(order.settings, time.perf_counter(), self._trade, controls)
        if order.initial is not None:
            outcome = search_here(landscape, task, order.initial, None)
        else:
            start = collector_for(landscape, task)
            if order.parcel is not None:
                start.add(order.parcel)
            outcome = start.search(task, order.moves)
        del outcome["front"]
        self._send(Report(self._number, outcome["moves"], self._collect(), outcome))

    def _open(self, hatch: Hatch) -> None:
        self._hatch = hatch

    def _collect(self) -> list[Any]:
        return self._hatch.collect() if self._hatch else []

    def _trade(self, seconds: float, moves: int, _points: int, _hypervolume: float) -> bool:
        """The run's callback."""
        if seconds >= self._due and self._order is not None:
            left = (self._order.settings["time_limit"] or math.inf) - seconds
            self._due = seconds + interval_at(seconds, left)
            self._send(Report(self._number, moves, self._collect()))
        return not self._listen()

    def _send(self, message: Hello | Report) -> None:
        self._up.put(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))

    def _listen(self) -> bool:
        """Tells whether to go on. Dask cannot stop a task that has begun, so it looks itself."""
        if self._dask_task.state == "cancelled" or self._worker.status.name.startswith("clos"):
            return False
        for message in map(pickle.loads, self._down.get(batch=True)):
            if isinstance(message, Order):
                self._order = message
            elif isinstance(message, Delivery) and self._hatch is not None:
                self._hatch.deliver(message.parcel)
            self._is_stopped |= isinstance(message, Stop)
        return not self._is_stopped
