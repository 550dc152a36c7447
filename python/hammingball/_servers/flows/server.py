"""The requests that the search for flows answers."""

from typing import Any

from ..clock import Clock
from ..milp import Milp
from ..serving import Reply
from .search import Search, Unbounded


class Server:
    def load(self, clock: Clock, problem: dict[str, Any]) -> Reply:
        self._search = Search(
            Milp(*problem["milp"]), *(problem[key] for key in ("seed", "sector", "tolerance"))
        )
        self._turns = self._search.turns(problem["starts"])
        return {}

    def work(self, clock: Clock, slice_seconds: float) -> Reply:
        """The clock has the rest of the run, but it answers after a slice, with what is new."""
        search, reply = self._search, dict[str, Any](finished=True)
        search.clock = clock
        try:
            for _ in self._turns:
                if clock.used >= min(slice_seconds, clock.seconds):
                    reply["finished"] = False
                    break
        except Unbounded as error:
            reply["unbounded"] = error.args[0]
        search.elapsed += clock.used
        pieces, search.tracer.news = search.tracer.news, []
        half_spaces, search.relaxation.half_spaces = search.relaxation.half_spaces, []
        return reply | {
            "corners": {c.serial: (c.places, c.values) for piece in pieces for c in piece},
            "pieces": [(first.serial, second.serial) for first, second in pieces],
            "half_spaces": half_spaces,
            "gain": search.tracer.gain,
            "steps": {step.name: step.seconds for step in search.steps},
        }
