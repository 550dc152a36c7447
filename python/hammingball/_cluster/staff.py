"""Which worker has which sector, as workers come and go."""

import dataclasses
import math

from hammingball._cluster.link import Link
from hammingball._cluster.messages import Stop
from hammingball._solving.task import Outcome

_SETTLING_SECONDS = 3  # A worker that has died is mostly restarted by then.


@dataclasses.dataclass(eq=False)
class Posting:
    """One task on one worker."""

    number: int
    address: str
    threads: int
    sector: tuple[int, int]  # Which of how many.
    max_moves: int | None
    has_begun: bool = False
    moves: int = 0
    outcome: Outcome | None = None
    is_lost: bool = False

    @property
    def is_active(self) -> bool:
        return self.outcome is None and not self.is_lost


class Staff:
    def __init__(self, link: Link, max_moves: int | None) -> None:
        self._link, self._max_moves = link, max_moves
        self.postings: list[Posting] = []  # All that there have been, by number.
        self.current: list[Posting] = []  # The latest of each sector.
        self._mismatch_since = math.inf

    @property
    def moves(self) -> int:
        return sum(posting.moves for posting in self.postings)

    @property
    def listeners(self) -> list[int]:
        return [each.number for each in self.postings if each.is_active and each.has_begun]

    def release(self, posting: Posting) -> None:
        """Its task is over, and without an outcome it is lost."""
        posting.is_lost = posting.outcome is None
        self._link.drop(posting.number)

    def review(self, workers: dict[str, int], now: float, left: float) -> None:
        """A lost sector goes to an idle worker. If the number of workers stays changed, the weights
        are divided anew, while there is time to make up for the work that this cuts short."""
        for posting in self.postings:
            if posting.is_active and posting.address not in workers:
                self.release(posting)
        may_divide = self._max_moves is None and now < left
        differs = may_divide and len(workers) not in (0, len(self.current))
        self._mismatch_since = min(self._mismatch_since, now) if differs else math.inf
        if workers and (not self.current or now > self._mismatch_since + _SETTLING_SECONDS):
            self._divide(workers)
        busy = {posting.address for posting in self.postings if posting.is_active}
        idle = (address for address in workers if address not in busy)
        for lost, address in zip([p for p in self.current if p.is_lost], idle, strict=False):
            moves = None if lost.max_moves is None else max(lost.max_moves - lost.moves, 0)
            self.current[lost.sector[0]] = self._post(address, workers[address], lost.sector, moves)

    def _divide(self, workers: dict[str, int]) -> None:
        self._link.send([each.number for each in self.current], Stop())
        for posting in self.current:
            if not posting.has_begun:
                self.release(posting)
        count, total = len(workers), self._max_moves
        self.current = [
            self._post(*worker, (i, count), None if total is None else (total + i) // count)
            for i, worker in enumerate(workers.items())
        ]
        self._mismatch_since = math.inf

    def _post(
        self, address: str, threads: int, sector: tuple[int, int], max_moves: int | None
    ) -> Posting:
        self.postings.append(Posting(len(self.postings), address, threads, sector, max_moves))
        self._link.launch(self.postings[-1].number, address)
        return self.postings[-1]
