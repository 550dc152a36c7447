"""Settles the open boxes with a SAT solver."""

from collections.abc import Sequence

import numpy as np

from hammingball._core import Exchange, Method, Outlook
from hammingball._sat.boosting import CoreBoosting
from hammingball._sat.oracle import Oracle

LOWEST = -(2**62)


class PMinimalSearch:
    """Asks for a solution in a box, and improves it until nothing dominates it.

    This is the search of Soh, Banbara, Tamura and Le Berre (2017), started from the front that is
    known. One solver answers all questions, so what it learns in a box serves for the next.
    """

    def __init__(self, oracle: Oracle) -> None:
        self._oracle, self._formula = oracle, oracle.formula
        self._objectives = [self._formula.objective(i) for i in range(self._formula.num_objectives)]
        self._boosting = [CoreBoosting(oracle, objective) for objective in self._objectives]
        self._is_prepared = False
        self._excluded: set[tuple[int, ...]] = set()
        self._improving: list[int] | None = None
        self._propagates = True

    def work(self, exchange: Exchange, seconds: float) -> Outlook:
        if not exchange.num_points:
            self._oracle.solve(exchange, [], seconds)
            return Outlook(useful=True)
        if not exchange.allows_proof:
            return Outlook.finished()
        for i, boosting in enumerate(self._boosting):
            if not boosting.is_over:
                boosting.step(exchange, seconds, exchange.front()[:, i].max())
                return Outlook(useful=True)
        if not self._is_prepared:
            self._is_prepared, front = True, exchange.front()
            for objective, values in zip(self._objectives, front.T, strict=True):
                self._propagates &= objective.prepare(values.min(), values.max() + 1)
        first = exchange.parameter("sat_seconds")
        if (values := self._improving) is not None:
            self._improving = None
            self._search(exchange, values, min(seconds, first))
            return Outlook(useful=self._propagates)
        box = exchange.next_box(Method.CLAUSE_LEARNING)
        if box is None:
            for point in exchange.front().tolist():
                self._exclude(point)
            self._search(exchange, [LOWEST] * len(self._objectives), seconds)
        else:
            self._search(exchange, box.corner.tolist(), min(seconds, first * 2**min(box.attempts, 20)))
        return Outlook(useful=self._propagates)

    def _bounds(self, values: Sequence[int]) -> list[int]:
        return [o.at_least(value) for o, value in zip(self._objectives, values, strict=True)]

    def _exclude(self, point: list[int]) -> None:
        """From now on, a solution must beat the point in some objective."""
        if tuple(point) not in self._excluded:
            self._excluded.add(tuple(point))
            self._formula.add_clause(self._bounds([value + 1 for value in point]))

    def _search(self, exchange: Exchange, corner: list[int], seconds: float) -> None:
        bounds = self._bounds(corner)
        answer = self._oracle.solve(exchange, bounds, seconds)
        if answer.values is not None:
            self._exclude(answer.values)
            self._improving = answer.values
        elif answer.core:
            # The objectives whose bounds played no part may have any value.
            self._formula.add_clause([-literal for literal in answer.core])
            exchange.close_refuted(np.where(np.isin(bounds, answer.core), corner, LOWEST))
