"""Where runs are made: in local processes or on a Dask cluster, behind one interface."""

import contextlib
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from multiprocessing.connection import Connection
from typing import NamedTuple

from hammingball._errors import import_extra


class Pool(NamedTuple):
    executor: Executor
    slots: Callable[[], int]  # How many runs to keep submitted.


def _follow_parent(lifeline: Connection) -> None:
    """Ends this process as soon as the parent lets go, or is killed."""

    def wait() -> None:
        with contextlib.suppress(EOFError):
            lifeline.recv()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait, daemon=True).start()


@contextlib.contextmanager
def local_pool(workers: int) -> Iterator[Pool]:
    context = multiprocessing.get_context("spawn")
    lifeline, held_end = context.Pipe(duplex=False)
    executor = ProcessPoolExecutor(workers, context, _follow_parent, (lifeline,))
    with lifeline, held_end, executor:
        try:
            yield Pool(executor, lambda: workers)
        except BaseException:
            held_end.close()
            raise


@contextlib.contextmanager
def dask_pool(address: str) -> Iterator[Pool]:
    distributed = import_extra("distributed", "cluster", "running on a scheduler")
    try:
        client = distributed.Client(address, timeout=15, set_as_default=False)
    except OSError:
        raise ConnectionError(f"no Dask scheduler answers at {address}") from None
    with client:
        # Twice the threads, so that a cluster that scales on demand sees work waiting.
        yield Pool(client.get_executor(pure=False), lambda: 2 * sum(client.nthreads().values()) + 2)
