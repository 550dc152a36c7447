"""Answers requests. They and the replies are pickles on the standard streams."""

import os
import pickle
import queue
import sys
import threading
from typing import Any

from .clock import Clock

Reply = dict[str, Any]


def answer(server: object, method: str, clock: Clock, arguments: tuple[object, ...]) -> Reply:
    """A request names a method of the server. One that names none is a greeting."""
    reply: Reply = getattr(server, method)(clock, *arguments) if method else {}
    return reply | {"seconds": clock.used}


def serve(server: object) -> None:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Nothing that a library prints may end up among the replies.
    replies.write(f"\n{sys.argv[1]}\n".encode())  # What came before this line was printed earlier.
    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        """Even in the middle of a solve, the process ends with its parent."""
        try:
            while True:
                requests.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        method, limit, arguments = requests.get()
        reply = answer(server, method, Clock(*limit), arguments)
        pickle.dump(reply, replies, pickle.HIGHEST_PROTOCOL)
        replies.flush()
