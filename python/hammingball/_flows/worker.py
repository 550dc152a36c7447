"""One process that searches a sector of the front, and the thread that listens to it."""

import contextlib
import math
import threading
import time
from typing import Any

from hammingball._flows.gap import HalfSpace, half_space
from hammingball._flows.pieces import Pieces
from hammingball._lowering import Flows
from hammingball._mixed.form import MixedModel
from hammingball._subsolvers.remote import Overrun, Remote, Solver

FLOWS = Solver("HiGHS", "flows.server", ("highspy", "numpy"), starting_seconds=0.25)

_SLICE_SECONDS = 0.1  # A stop loses the work since the last reply.
_LONGEST = 1e6  # In seconds, for a run without a limit.
_NOTABLE_GAIN = 1e-4  # Of the hypervolume.


class _Stopped(Exception):
    pass


class Worker(threading.Thread):
    """It is the `Timekeeper` of its own requests."""

    length = math.inf

    def __init__(
        self,
        model: MixedModel,
        flows: Flows,
        problem: dict[str, Any],
        deadline: float,
        quota: float | None,
    ) -> None:
        """It works until the deadline on `time.perf_counter`, or for a quota of reckoned time."""
        super().__init__(daemon=True)
        self._flows, self._problem, self._deadline, self._quota = flows, problem, deadline, quota
        self.repeatable = quota is not None
        self.stop = threading.Event()
        self.pieces = Pieces(model)
        self.half_spaces: list[HalfSpace] = []
        self.steps: dict[str, float] = {}
        self.seconds = 0.0  # That its process has worked.
        self.ready_at: float | None = None
        self.gained_at = math.inf  # When it last gained notably.
        self.is_finished = False  # Nothing is left for it to try.
        self.unbounded: int | None = None
        self.failure: str | None = None

    def charge(self, seconds: float, /) -> None:
        self.seconds += seconds
        if self.stop.is_set() and not seconds:
            raise _Stopped

    def run(self) -> None:
        try:
            with contextlib.closing(Remote(FLOWS, self._problem)) as remote:
                remote.wait_until_ready(self, _LONGEST)
                self.ready_at = time.perf_counter()
                self._listen(remote)
        except (_Stopped, Overrun):
            pass
        except Exception as error:  # Whatever it is, it must not cost the front so far.
            self.failure = str(error) or type(error).__name__

    def _listen(self, remote: Remote) -> None:
        noted = 0.0
        while not (self.is_finished or self.stop.is_set()) and (left := self._left()) > 0:
            reply = remote.ask(self, "work", min(left, _LONGEST), _SLICE_SECONDS)
            self.pieces.add_reply(reply)
            self.half_spaces += (half_space(self._flows, *each) for each in reply["half_spaces"])
            self.steps, self.unbounded = reply["steps"], reply.get("unbounded")
            self.is_finished = reply["finished"]
            if reply["gain"] > noted + _NOTABLE_GAIN:
                noted, self.gained_at = reply["gain"], time.perf_counter()

    def _left(self) -> float:
        if self._quota is not None:
            return self._quota - self.seconds
        return self._deadline - time.perf_counter()
