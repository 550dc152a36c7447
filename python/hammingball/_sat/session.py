"""The life of the SAT solver within one run."""

from hammingball._core import Exchange, Outlook, TooLargeError
from hammingball._sat.oracle import GLUCOSE, Oracle
from hammingball._sat.p_minimal import PMinimalSearch
from hammingball._subsolvers.session import Session, Subsolver, has_too_many_boxes


class SatSession(Session):
    def __init__(self) -> None:
        super().__init__(GLUCOSE)
        self._search: PMinimalSearch | None = None

    @property
    def subsolvers(self) -> list[Subsolver]:
        return [self._subsolver("clause_learning", self._work, settles_boxes=True)]

    def _work(self, exchange: Exchange, seconds: float) -> Outlook:
        if self._remote is None:
            if not (exchange.suits_clause_learning and exchange.allows_proof):
                return self._retire()
            if outlook := self._too_soon(exchange):
                return outlook
            is_long_shot = not (exchange.constrained or exchange.is_urgent or exchange.has_stalled)
            if is_long_shot or has_too_many_boxes(exchange):
                return Outlook(useful=False, waits=True)
            self._launch(exchange, exchange.num_variables)
        assert self._remote is not None
        if self._is_starting(exchange):
            return Outlook(useful=True, waits=True)
        try:
            if self._search is None:
                self._search = PMinimalSearch(Oracle(self._remote, exchange.formula()))
            return self._search.work(exchange, seconds)
        except TooLargeError:
            return self._retire()
