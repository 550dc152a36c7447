"""The life of HiGHS within one run."""

import numpy as np

from hammingball._core import Exchange, Outlook
from hammingball._lp.branching import Branching
from hammingball._lp.relaxations import Relaxations
from hammingball._servers.highs.running import iteration_seconds
from hammingball._subsolvers.remote import Solver
from hammingball._subsolvers.session import PATIENCE, Session, Subsolver

HIGHS = Solver("HiGHS", "highs.server", ("highspy", "numpy"), starting_seconds=0.25)
HOPELESS = 0.5  # Of the run. A first relaxation that is foreseen to take this much is not begun.


class HighsSession(Session):
    """With `bounds_only` nothing else runs, and all the time goes to half-spaces."""

    def __init__(self, *, bounds_only: bool = False) -> None:
        super().__init__(HIGHS)
        self._bounds_only = bounds_only
        self._relaxations: Relaxations | None = None
        self._branching: Branching | None = None

    @property
    def subsolvers(self) -> list[Subsolver]:
        works = {"lp_relaxations": self._relax, "lp_boxes": self._relax_box, "lp_branching": self._branch}
        every = [self._subsolver(name, work) for name, work in works.items()]
        return every[:1] if self._bounds_only else every

    @property
    def bar_to_proof(self) -> str:
        """Why no proof has come of it."""
        if self.failure is not None or not (self._relaxations and self._relaxations.bounds):
            return f"linear programming failed: {self.failure or 'HiGHS gave no bound'}"
        return "too many boxes between the points stay open, or the front was thinned"

    def _relax(self, exchange: Exchange, seconds: float) -> Outlook:
        if self._remote is None and (outlook := self._start(exchange)):
            return outlook
        assert self._remote is not None
        assert self._relaxations is not None
        if self._bounds_only:
            self._remote.wait_until_ready(exchange, min(seconds, PATIENCE))
        elif self._is_starting(exchange):
            return Outlook(useful=True, waits=True)
        outlook = self._relaxations.work(exchange, seconds)
        return self._retire() if self._relaxations.is_hopeless(exchange) else outlook

    def _start(self, exchange: Exchange) -> Outlook | None:
        """Returns an outlook if it has not started HiGHS."""
        if not self._bounds_only and (outlook := self._too_soon(exchange)):
            return outlook
        if (program := exchange.program()) is None:
            return self._retire()
        # The first relaxation takes about an iteration per row.
        foreseen = len(program["lower"]) * iteration_seconds(len(program["rows"]))
        if foreseen > HOPELESS * exchange.length and not exchange.is_urgent:
            return Outlook(useful=False, least_seconds=foreseen)
        remote = self._launch(exchange, program)
        spreads = np.maximum(np.sqrt((program["gains"].astype(float) ** 2).sum(axis=0)), 1)
        self._relaxations = Relaxations(remote, spreads, bounds_only=self._bounds_only)
        self._branching = Branching(remote, self._relaxations, program)
        return None

    def _relax_box(self, exchange: Exchange, seconds: float) -> Outlook:
        if self._branching is None:
            return Outlook(useful=False, waits=True)
        return self._branching.relax_next(exchange, seconds)

    def _branch(self, exchange: Exchange, seconds: float) -> Outlook:
        if self._branching is None:
            return Outlook(useful=False, waits=True)
        return self._branching.work(exchange, seconds)
