"""Finds the variables that only ever want to be as small, or as large, as their rows allow.

Give each such variable a direction: 1 if it wants to fall, and -1 if it wants to rise. A side of a
row *supports* a variable if it keeps it from going that way. If no side supports two of them, then
for any values of the others they have one solution that is best in every objective: the least
element of Cottle and Veinott (1972). Maxima, slacks, absolute values and start times are all such.
"""

import math
from collections import defaultdict
from collections.abc import Iterable

from hammingball._lowering.linear import Limit, LinearProgram, Number, Sum

Side = tuple[Sum, Number]  # terms <= limit.


def sides_of(program: LinearProgram) -> list[Side]:
    sides: list[tuple[Sum, Limit]] = [(row.terms, row.upper) for row in program.rows]
    sides += (
        ({j: -a for j, a in row.terms.items()}, -row.lower)
        for row in program.rows
        if row.lower > -math.inf
    )
    return [(terms, limit) for terms, limit in sides if not isinstance(limit, float)]


def pinned_extrema(program: LinearProgram) -> set[int]:
    """The continuous results of integers alone. Objectives that disagree cannot move them."""
    owners = {each.origin: each.column for each in program.extrema}
    loose = {
        row.origin
        for row in program.rows
        if row.origin in owners
        and any(j != owners[row.origin] and not program.columns[j].is_integer for j in row.terms)
    }
    # A result that is among its own operands may be anything beyond the others.
    loose |= {e.origin for e in program.extrema if any(e.column in each for each in e.operands)}
    return {
        j
        for origin, j in owners.items()
        if origin not in loose and not program.columns[j].is_integer
    }


def find_directions(
    program: LinearProgram, sides: list[Side], columns: Iterable[int], pinned: set[int]
) -> dict[int, int] | None:
    """For all the continuous `columns` and some of the integers. None if there are true flows."""
    falls, rises = (each.tolist() for each in program.cost_signs())
    wishes = {j: falls[j] - rises[j] for j in columns if j in pinned or not (falls[j] and rises[j])}
    continuous = [j for j in columns if not program.columns[j].is_integer]
    if not wishes.keys() >= set(continuous):
        return None
    search = _Directions(sides, continuous)
    if not search.assign({j: wishes[j] for j in continuous if wishes[j]}):
        return None
    for j in continuous:
        column = program.columns[j]
        first = -1 if column.lower == -math.inf < -column.upper else 1
        if j not in search.found and not (search.assign({j: first}) or search.assign({j: -first})):
            return None

    busy = program.factors() | {j for r in program.rows if r.lower == r.upper for j in r.terms}
    integers = {
        j: wish or 1
        for j, wish in wishes.items()
        if program.columns[j].is_integer and not program.columns[j].factors and j not in busy
    }
    return search.found | _unrivalled(program, sides, integers, search.found)


class _Directions:
    """That a side supports at most one is a problem of 2-SAT, so propagation decides it."""

    def __init__(self, sides: list[Side], columns: list[int]) -> None:
        self.found: dict[int, int] = {}
        self._entries: dict[int, list[tuple[Number, Sum]]] = {j: [] for j in columns}
        for terms, _ in sides:
            own = {j: a for j, a in terms.items() if j in self._entries}
            for j, a in own.items():
                self._entries[j].append((a, own))

    def assign(self, given: dict[int, int]) -> bool:
        """With all that follows, or else not at all."""
        new, waiting = dict(given), list(given)
        while waiting:
            column = waiting.pop()
            for coefficient, side in self._entries[column]:
                if coefficient * new[column] > 0:
                    continue
                for other, a in side.items():
                    direction, known = 1 if a > 0 else -1, new.get(other, self.found.get(other))
                    if known is None:
                        new[other] = direction
                        waiting.append(other)
                    elif known != direction and other != column:
                        return False
        self.found |= new
        return True


def _unrivalled(
    program: LinearProgram, sides: list[Side], candidates: dict[int, int], taken: dict[int, int]
) -> dict[int, int]:
    """The candidates that have some support, and the best claim to each side that supports them."""
    counts: dict[int, int] = defaultdict(int)
    for terms, _ in sides:
        for j in terms:
            counts[j] += 1

    def claim(j: int) -> tuple[bool, ...] | tuple[bool, bool, int]:
        column = program.columns[j]
        is_open = math.inf in (column.upper, -column.lower)
        return (False,) if column.is_binary else (True, is_open, -counts[j])

    winners, losers = set(), set()
    for terms, _ in sides:
        rivals = [j for j, a in terms.items() if a * candidates.get(j, 0) < 0]
        rivals.sort(key=claim)
        is_free = all(a * taken.get(j, 0) >= 0 for j, a in terms.items())
        if rivals and is_free and (len(rivals) == 1 or claim(rivals[-1]) > claim(rivals[-2])):
            winners.add(rivals.pop())
        losers.update(rivals)
    return {j: candidates[j] for j in sorted(winners - losers)}
