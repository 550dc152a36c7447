"""A program whose columns are all bounded whole numbers, as the engine's integer steps take it."""

import dataclasses
import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from hammingball._building.builder import starts
from hammingball._lowering.computed import Grid
from hammingball._lowering.linear import CONSTANT, Limit, LinearProgram, Number, Row, Sum, size_of

LARGEST_SUM = 2**51
NO_BOUND = 2**62


class WholeRow(NamedTuple):
    """A row times `scale`."""

    terms: dict[int, int]
    lower: int
    upper: int
    scale: Number
    is_exact: bool


@dataclasses.dataclass
class IntegerProgram:
    """Its objectives are maximised."""

    grids: list[Grid]
    factors: list[tuple[int, ...]]
    objectives: list[Sum]
    rows: list[Row]
    variables: list[Sum]  # The user's, in the columns.
    is_integer: list[bool]  # Per column, whether the user's own variable is.
    sources: list[int]  # Per column, its place in the program that it was made from.

    @classmethod
    def of(
        cls,
        program: LinearProgram,
        grids: dict[int, Grid],
        definitions: dict[int, Sum],
        num_variables: int,
    ) -> "IntegerProgram":
        sources = sorted(grids)
        places = {source: place for place, source in enumerate(sources)} | {CONSTANT: CONSTANT}
        steps = {j: grid.step for j, grid in grids.items()} | {CONSTANT: 1}

        def on_grid(terms: Sum, sign: int = 1) -> Sum:
            return {places[j]: sign * a * steps[j] for j, a in terms.items()}

        result = cls(
            [grids[j] for j in sources],
            [
                tuple(2 * places[f // 2] + f % 2 for f in program.columns[j].factors)
                for j in sources
            ],
            [on_grid(terms, -1) for terms in program.objectives],
            [],
            [on_grid(definitions.get(j, {j: 1})) for j in range(num_variables)],
            [program.columns[j].is_integer for j in sources],
            sources,
        )
        for row in program.rows:
            result._add_row(Row(on_grid(row.terms), row.lower, row.upper, row.origin))
        return result

    def __post_init__(self) -> None:
        # No partial sum of a column's bits, or of a product's, is larger.
        own = [abs(grid.lower) + grid.upper - grid.lower for grid in self.grids]
        self._sizes = [
            math.prod(max(own[literal // 2], 1) for literal in factors) if factors else size
            for size, factors in zip(own, self.factors, strict=True)
        ]

    def magnitude(self, terms: Sum) -> Number:
        total: Number = 0
        for j, a in terms.items():
            total += size_of(a) * (1 if j == CONSTANT else self._sizes[j] or 1)
        return total

    def whole(self, row: Row) -> WholeRow:
        """Rounded, if the sums would otherwise be too large."""
        scale: Number = math.lcm(*(a.denominator for a in row.terms.values()))
        magnitude, error = self.magnitude(row.terms), Fraction(0)
        is_exact = max(magnitude, 1) * scale <= LARGEST_SUM
        if not is_exact:
            scale = Fraction(2) ** (math.frexp(LARGEST_SUM / max(magnitude, 1e-200))[1] - 1)
        terms = {j: round(a * scale) for j, a in row.terms.items()}
        if not is_exact and row.lower == row.upper:
            error += self.magnitude({j: a * scale - terms[j] for j, a in row.terms.items()}) + 1
        return WholeRow(
            {j: a for j, a in terms.items() if a},
            -_floor(error - row.lower * scale),
            _floor(error + row.upper * scale),
            scale,
            is_exact,
        )

    def arrays(self, objectives: Sequence[WholeRow], rows: Sequence[WholeRow]) -> dict[str, Any]:
        """See integers/integer_model.hpp."""
        all_rows = [*objectives, *rows]
        entries = [[each for each in row.terms.items() if each[0] != CONSTANT] for row in all_rows]
        return {
            "lower": np.array([grid.lower for grid in self.grids], np.int64),
            "upper": np.array([grid.upper for grid in self.grids], np.int64),
            "ranks": np.array([grid.rank for grid in self.grids], np.uint32),
            "factor_starts": starts(np.array(list(map(len, self.factors)))),
            "factors": np.array([f for each in self.factors for f in each], np.uint32),
            "row_starts": starts(np.array(list(map(len, entries)))),
            "row_columns": np.array([j for row in entries for j, _ in row], np.uint32),
            "row_coefficients": np.array([a for row in entries for _, a in row], np.int64),
            "row_lower": np.array([row.lower for row in all_rows], np.int64),
            "row_upper": np.array([row.upper for row in all_rows], np.int64),
            "constants": np.array([row.terms.get(CONSTANT, 0) for row in objectives], np.int64),
            "scales": np.array([row.scale for row in objectives], np.float64),
        }

    def _add_row(self, row: Row) -> None:
        """Without the sides that cannot fail. A row that computes a column has only one side."""
        grids = self.grids
        ends = [(a * grids[j].lower, a * grids[j].upper) for j, a in row.terms.items()]
        if row.lower != row.upper or not ends:
            row.lower = -math.inf if sum(map(min, ends)) >= row.lower else row.lower
            row.upper = math.inf if sum(map(max, ends)) <= row.upper else row.upper
        parts = [row]
        if any(grids[j].rank for j in row.terms):
            parts = [
                dataclasses.replace(row, lower=-math.inf),
                dataclasses.replace(row, upper=math.inf),
            ]
        self.rows += (part for part in parts if (part.lower, part.upper) != (-math.inf, math.inf))


def _floor(limit: Limit) -> int:
    return math.floor(max(min(limit, NO_BOUND), -NO_BOUND // 2))
