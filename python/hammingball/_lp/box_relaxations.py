"""Gives each open box a relaxation of its own, which closes it or bounds it as tightly as any."""

from hammingball._core import Exchange, Method, OpenBox, Outlook
from hammingball._lp.relaxations import Bound, Relaxations
from hammingball._subsolvers.remote import Remote
from hammingball._subsolvers.session import has_too_many_boxes


class BoxRelaxations:
    def __init__(self, remote: Remote, relaxations: Relaxations) -> None:
        self.count = 0
        self._remote, self._relaxations = remote, relaxations

    def work(self, exchange: Exchange, seconds: float) -> Outlook:
        """Relaxes the next box."""
        if exchange.has_few_rows() or not exchange.allows_proof:
            return Outlook.finished()  # With few rows, the engine is faster by itself.
        if not self.are_affordable(exchange) or has_too_many_boxes(exchange):
            return Outlook(useful=False, waits=True)
        if not exchange.catch_up(seconds):
            return Outlook(useful=False)
        box = exchange.next_box(Method.RELAXATION)
        if box is None:
            return Outlook.finished()
        if box.attempts:
            return Outlook(useful=False, waits=True)
        self.relax(exchange, box)
        return Outlook(useful=False)

    def are_affordable(self, exchange: Exchange) -> bool:
        relaxations, most = self._relaxations, exchange.parameter("box_seconds")
        return relaxations.solved > 0 and relaxations.seconds_per_relaxation < most

    def relax(self, exchange: Exchange, box: OpenBox) -> Bound | None:
        """Closes the boxes beyond its bound. Gives None if the time was too short."""
        self.count += 1
        seconds = min(exchange.parameter("box_seconds"), exchange.left)
        extents = self._relaxations.directions.extents
        reply = self._remote.ask(exchange, "relax_box", seconds, box.corner, extents)
        if "duals" not in reply:
            return None
        proven = exchange.evaluate_bound(reply["weights"], reply["duals"])
        exchange.close_beyond(proven)
        return Bound(reply["weights"], reply["duals"], proven.normal, proven.height)
