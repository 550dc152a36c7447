"""The life of an outside solver within one run."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

from hammingball._core import Exchange, Outlook
from hammingball._subsolvers.remote import Overrun, Remote, Solver

Work = Callable[[Exchange, float], Outlook]

# In seconds.
SHORTEST_RUN = 0.45  # About a million moves. A shorter run would spend its time on the start.
LEAST_AGE = 0.03  # Many runs are proven by then, and need no process.
PATIENCE = 10  # For the process to start.


@dataclass
class Subsolver:
    """What the engine takes. See subsolvers/subsolver.hpp."""

    name: str
    work: Work
    settles_boxes: bool = False

    def __call__(self, exchange: Exchange, seconds: float) -> Outlook:
        return self.work(exchange, seconds)


def has_too_many_boxes(exchange: Exchange) -> bool:
    """For a solver that takes a request per box."""
    affordable = exchange.length / exchange.parameter("box_seconds_per_point")
    return exchange.num_points > affordable and not (exchange.is_urgent or exchange.has_stalled)


class Session:
    """Owns the solver's process, and keeps its failures from the run.

    Afterwards, `failure` says if it has failed.
    """

    def __init__(self, solver: Solver) -> None:
        self.failure: str | None = None
        self._solver = solver
        self._remote: Remote | None = None
        self._started = 0.0
        self.is_retired = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._retire()

    def _subsolver(self, name: str, work: Work, *, settles_boxes: bool = False) -> Subsolver:
        def guarded(exchange: Exchange, seconds: float) -> Outlook:
            try:
                if not self.is_retired:
                    return work(exchange, seconds)
            except Overrun:
                pass
            except Exception as error:  # Whatever it is, it must not cost the search's front.
                self.failure = str(error) or type(error).__name__
            return self._retire()

        return Subsolver(name, guarded, settles_boxes)

    def _retire(self) -> Outlook:
        self.is_retired = True
        if self._remote is not None:
            self._remote.close()
        return Outlook.finished()

    @staticmethod
    def _too_soon(exchange: Exchange) -> Outlook | None:
        """An outlook if the run is too young or too short for a process."""
        is_short = exchange.length < SHORTEST_RUN
        if (is_short or exchange.now < LEAST_AGE) and not exchange.wants_proof:
            return Outlook(useful=not is_short, waits=True)
        return None

    def _launch(self, exchange: Exchange, problem: object) -> Remote:
        self._remote, self._started = Remote(self._solver, problem), exchange.now
        return self._remote

    def _is_starting(self, exchange: Exchange) -> bool:
        """The search keeps the time meanwhile. In a repeatable run the clock must not decide."""
        assert self._remote is not None
        age = exchange.now - self._started
        if exchange.repeatable:
            usual = min(self._solver.starting_seconds, exchange.now / 2)
            if age < usual and not exchange.wants_proof:
                return True
        elif age < PATIENCE and not self._remote.is_ready:
            return True
        self._remote.wait_until_ready(exchange, 0)
        return False
