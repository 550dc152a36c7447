"""Puts the variables that their rows determine in order, each on the grid of its values."""

import math
from collections import defaultdict
from fractions import Fraction
from typing import NamedTuple

from hammingball._lowering.bounds import Bounds
from hammingball._lowering.directions import Side
from hammingball._lowering.linear import (
    Limit,
    LinearProgram,
    Number,
    Sum,
    common_step,
    quotient,
    size_of,
)

_MOST_STEPS = 2**36  # From 0 to a variable's furthest value.
_ROUNDED_STEPS = 2**28  # This leaves as many digits to the coefficients of its rows.


class Grid(NamedTuple):
    """A variable is `step` times a whole number from `lower` to `upper`."""

    lower: int
    upper: int
    step: Number = 1  # Negative for a computed variable that wants to rise.
    rank: int = 0  # Computed variables read those of lower ranks, and in a cycle of their own.
    is_rounded: bool = False  # Its true values may lie between the steps.


def grids_of(
    program: LinearProgram,
    sides: list[Side],
    columns: list[int],
    directions: dict[int, int],
    bounds: Bounds,
) -> dict[int, Grid] | None:
    """For all the `columns`, or None if some have no finite set of values that matter."""
    while True:
        supports = _supports(sides, directions)
        sources = {
            j: {i for terms, _ in own for i in terms if i in directions and i != j}
            for j, own in supports.items()
        }
        groups = _strong_components(sources)
        unruly = [
            j for group in groups if not _is_longest_path(program, group, supports) for j in group
        ]
        if not unruly:
            break
        integers = {j for j in unruly if program.columns[j].is_integer}
        if not integers:
            return None
        directions = {j: way for j, way in directions.items() if j not in integers}

    grids: dict[int, Grid] = {}
    for j in columns:
        if j not in directions:
            factors = program.columns[j].factors
            lower, upper = (
                bounds.of_product(factors) if factors else (bounds.lower[j], bounds.upper[j])
            )
            if math.isinf(upper - lower):
                return None
            grids[j] = Grid(math.floor(lower), math.ceil(upper))
    placer = _Placer(program, bounds, directions, supports, grids)
    return grids if all(placer.place(group, rank) for rank, group in enumerate(groups, 1)) else None


def _supports(sides: list[Side], directions: dict[int, int]) -> dict[int, list[Side]]:
    supports: dict[int, list[Side]] = {j: [] for j in directions}
    for side in sides:
        for j, a in side[0].items():
            if a * directions.get(j, 0) < 0:
                supports[j].append(side)
    return supports


def _strong_components(sources: dict[int, set[int]]) -> list[list[int]]:
    """Each comes after those that it reads. This is Kosaraju's method."""
    readers = defaultdict(list)
    for node, own in sources.items():
        for source in sorted(own):
            readers[source].append(node)
    finished, seen = [], set()
    for root in sources:
        path = [] if root in seen else [(root, iter(readers[root]))]
        seen.add(root)
        while path:
            if (node := next((each for each in path[-1][1] if each not in seen), -1)) >= 0:
                seen.add(node)
                path.append((node, iter(readers[node])))
            else:
                finished.append(path.pop()[0])
    groups = []
    for root in reversed(finished):
        group = [root] if root in seen else []
        seen.discard(root)
        for node in group:
            group += (new := sorted(sources[node] & seen))
            seen.difference_update(new)
        groups += [group] if group else []
    return groups


def _is_longest_path(
    program: LinearProgram, group: list[int], supports: dict[int, list[Side]]
) -> bool:
    """Within a cycle, each support must set one variable a given distance beyond one other."""
    members = set(group)
    return len(group) == 1 or (
        len({program.columns[j].is_integer for j in group}) == 1
        and all(
            [abs(a) for i, a in terms.items() if i in members] in ([size], [size, size])
            for j in group
            for terms, _ in supports[j]
            for size in [abs(terms[j])]
        )
    )


class _Placer:
    """It reckons with each variable times its direction, so that they all want to fall."""

    def __init__(
        self,
        program: LinearProgram,
        bounds: Bounds,
        directions: dict[int, int],
        supports: dict[int, list[Side]],
        grids: dict[int, Grid],
    ) -> None:
        self._program, self._bounds = program, bounds
        self._directions, self._supports, self._grids = directions, supports, grids
        self._has_rounded = False

    def place(self, group: list[int], rank: int) -> bool:
        members = set(group)
        is_integer = self._program.columns[group[0]].is_integer
        least = {j: max(self._stated(j)[0], self._derived(j)[0]) for j in group}
        numbers = [end for j in group if not isinstance(end := self._stated(j)[0], float)]
        start, length = max(least.values()), Fraction(0)
        for j in group:
            longest_arc: Number = 0
            for terms, limit in self._supports[j]:
                others = {i: a for i, a in terms.items() if i not in members}
                size = size_of(terms[j])
                low, high = (quotient(end - limit, size) for end in self._ends(others))
                if not is_integer:
                    parts = (a * self._grids[i].step for i, a in others.items())
                    numbers.append(quotient(common_step([limit, *parts]), size))
                if len(others) + 1 == len(terms):
                    least[j], start = max(least[j], low), max(start, high)
                else:
                    longest_arc = max(longest_arc, math.ceil(high))
            length += longest_arc
        if -math.inf in least.values():
            return False

        most = {j: min(math.ceil(start) + length, self._stated(j)[1]) for j in group}
        furthest = max(max(end, -end) for ends in (least, most) for end in ends.values())
        step = 1 if is_integer else common_step(numbers) or 1
        is_rounded = not is_integer and furthest > _MOST_STEPS * step
        if is_rounded:
            step = Fraction(2) ** math.frexp(furthest / _ROUNDED_STEPS)[1]
        self._has_rounded |= is_rounded
        for j in group:
            # What was derived for the true values need not hold for rounded ones.
            end = most[j] if self._has_rounded else min(most[j], self._derived(j)[1])
            if end < self._stated(j)[1]:
                end = min(end + step * len(group) * self._has_rounded, self._stated(j)[1])
            upper = math.floor(Fraction(end) / step)
            lower = math.floor(Fraction(least[j]) / step)
            if not isinstance(stated := self._stated(j)[0], float):
                # Without a solution, the derived bounds may lie outside the stated ones.
                first = math.ceil(Fraction(stated) / step)
                lower, upper = max(lower, first), max(upper, first)
            signed = quotient(step, self._directions[j])
            self._grids[j] = Grid(min(lower, upper), upper, signed, rank, is_rounded)
        return True

    def _stated(self, j: int) -> tuple[Limit, Limit]:
        column = self._program.columns[j]
        is_turned = self._directions[j] < 0
        return (-column.upper, -column.lower) if is_turned else (column.lower, column.upper)

    def _derived(self, j: int) -> tuple[float, float]:
        lower, upper = float(self._bounds.lower[j]), float(self._bounds.upper[j])
        return (-upper, -lower) if self._directions[j] < 0 else (lower, upper)

    def _ends(self, terms: Sum) -> tuple[Number, Number]:
        least: Number = 0
        most: Number = 0
        for j, a in terms.items():
            grid = self._grids[j]
            ends = a * grid.step * grid.lower, a * grid.step * grid.upper
            least, most = least + min(ends), most + max(ends)
        return least, most
