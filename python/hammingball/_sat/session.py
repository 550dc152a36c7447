"""The life of the SAT solver within one run."""

from hammingball._core import Exchange, Outlook, SatFit, TooLargeError
from hammingball._sat.oracle import GLUCOSE, Oracle
from hammingball._sat.p_minimal import PMinimalSearch
from hammingball._subsolvers.session import Session, Subsolver, has_too_many_boxes


class SatSession(Session):
    def __init__(self) -> None:
        super().__init__(GLUCOSE)
        self._fit: SatFit | None = None
        self._search: PMinimalSearch | None = None

    @property
    def subsolvers(self) -> list[Subsolver]:
        return [self._subsolver("clause_learning", self._work, settles_boxes=True)]

    def _work(self, exchange: Exchange, seconds: float) -> Outlook:
        if self._fit is None:
            self._fit = exchange.sat_fit()
        if self._fit is SatFit.NONE or not exchange.allows_proof:
            return self._retire()
        is_wanted = self._fit is SatFit.GOOD or exchange.is_urgent or exchange.has_stalled
        if not is_wanted or has_too_many_boxes(exchange):
            return Outlook(useful=False, waits=True)
        if self._remote is None and (outlook := self._too_soon(exchange)):
            return outlook
        remote = self._remote or self._launch(exchange, exchange.num_variables)
        if self._is_starting(exchange):
            return Outlook(useful=True, waits=True)
        try:
            self._search = self._search or PMinimalSearch(Oracle(remote, exchange.formula()))
            return self._search.work(exchange, seconds)
        except TooLargeError:
            return self._retire()
