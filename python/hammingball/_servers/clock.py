"""The time of one request."""

import time

REQUEST_COST = 5e-4  # In seconds, for a repeatable run.


class Clock:
    """In a repeatable run, the time is reckoned from the work done."""

    def __init__(self, seconds: float, repeatable: bool) -> None:
        self.seconds, self.repeatable = seconds, repeatable
        self._started, self._reckoned = time.perf_counter(), REQUEST_COST

    @property
    def used(self) -> float:
        return self._reckoned if self.repeatable else time.perf_counter() - self._started

    @property
    def left(self) -> float:
        return self.seconds - self.used

    @property
    def has_time(self) -> bool:
        return self.left > 0

    def reckon(self, seconds: float) -> None:
        self._reckoned += seconds
