"""SIGTERM and SIGHUP, which schedulers, containers and closing terminals send, act as Ctrl-C."""

import contextlib
from collections.abc import Iterator


class Termination:
    """Only the first signal counts: shells and `timeout` send theirs twice."""

    def __init__(self) -> None:
        self.status: int | None = None  # As a shell reports the signal, once one has come.
        self._is_held = False

    @contextlib.contextmanager
    def held(self) -> Iterator[None]:
        """For work that watches `status` itself, or must not be cut short."""
        self._is_held = True
        try:
            yield
        finally:
            self._is_held = False

    def receive(self, status: int) -> None:
        if self.status is None:
            self.status = status
            if not self._is_held:
                raise KeyboardInterrupt
