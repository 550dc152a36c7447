"""One run on the workers of a Dask cluster.

Each worker searches a *sector* of the weights. The *hub*, in the user's process, gathers their new
points and hands a sample of them to all. This is an island model, with the hub's front as the only
state that has to last.
"""

import contextlib
import functools
from collections.abc import Callable, Iterator
from typing import Any

from hammingball._cluster.hub import search_on
from hammingball._errors import import_extra
from hammingball._solving.task import Outcome

_CONNECTING_SECONDS = 15


@contextlib.contextmanager
def on_cluster(client: Any, threads: int | None) -> Iterator[Callable[..., Outcome]]:
    """What takes the place of `search_here`. `threads` are those of each worker."""
    distributed = import_extra("distributed", "cluster", "solving on a cluster")
    with contextlib.ExitStack() as stack:
        if isinstance(address := client, str):
            try:
                client = distributed.Client(
                    address, timeout=_CONNECTING_SECONDS, set_as_default=False
                )
            except OSError:
                raise ConnectionError(f"no Dask scheduler answers at {address}") from None
            stack.enter_context(client)
        if not isinstance(client, distributed.Client) or client.asynchronous:
            raise TypeError(
                f"client must be a synchronous distributed.Client or an address, not {client!r}"
            )
        if client.status != "running":
            raise ValueError(f"client is {client.status}")
        yield functools.partial(search_on, client, threads)
