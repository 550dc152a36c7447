"""Takes out the variables that an equality defines, such as totals and stock levels."""

from collections import defaultdict

from hammingball._lowering.linear import CONSTANT, LinearProgram, Row, Sum, add_to, quotient

_MOST_FILL = 12  # As a multiple of the entries that there were.
_FREE_ENTRIES = 200_000


def substitute(program: LinearProgram) -> dict[int, Sum]:
    """Returns the definitions, in the columns that are left.

    The row that defined a variable stays, and holds its sum within the variable's bounds. Where
    the rows would fill up, the remaining variables stay too.
    """
    return _Eliminator(program).run()


class _Eliminator:
    def __init__(self, program: LinearProgram) -> None:
        self._program, self._columns = program, program.columns
        self._sums = program.objectives + [row.terms for row in program.rows]
        self._uses: dict[int, set[int]] = defaultdict(set)
        for place, terms in enumerate(self._sums):
            for column in terms:
                self._uses[column].add(place)
        self._factors = program.factors()
        self._room = _MOST_FILL * sum(map(len, self._sums)) + _FREE_ENTRIES

    def run(self) -> dict[int, Sum]:
        first = len(self._program.objectives)
        equalities = [
            (place, row)
            for place, row in enumerate(self._program.rows, first)
            if row.lower == row.upper
        ]
        equalities.sort(key=lambda each: len(self._continuous_in(each[1].terms)))
        defining: dict[int, Row] = {}
        for place, row in equalities:
            pivot = self._choose_pivot(row)
            if pivot is None or (fill := len(row.terms) * len(self._uses[pivot])) > self._room:
                continue
            self._room -= fill
            self._eliminate(pivot, row, place)
            defining[pivot] = row
        definitions = {column: dict(row.terms) for column, row in defining.items()}
        for row in self._program.rows:
            row.move_constant_over()
        return definitions

    def _continuous_in(self, terms: Sum) -> list[int]:
        return [j for j in terms if j != CONSTANT and not self._columns[j].is_integer]

    def _choose_pivot(self, row: Row) -> int | None:
        terms = row.terms
        if continuous := self._continuous_in(terms):
            return min(continuous, key=lambda j: (abs(terms[j]) != 1, len(self._uses[j])))
        # An integer counts as defined if it stands alone: in its kind, or on its side.
        columns = [j for j in terms if j != CONSTANT]
        general = [j for j in columns if not self._columns[j].is_binary]
        positives = sum(terms[j] > 0 for j in columns)
        for j in general:
            is_alone = 1 in (len(general), positives if terms[j] > 0 else len(columns) - positives)
            if (
                is_alone
                and not (self._columns[j].factors or j in self._factors)
                and all(number % terms[j] == 0 for number in (row.lower, *terms.values()))
            ):
                return j
        return None

    def _eliminate(self, pivot: int, row: Row, place: int) -> None:
        assert not isinstance(row.lower, float)
        terms, coefficient = row.terms, row.terms.pop(pivot)
        add_to(terms, {CONSTANT: -row.lower})
        terms.update({j: quotient(-a, coefficient) for j, a in terms.items()})
        row.lower, row.upper = self._columns[pivot].lower, self._columns[pivot].upper
        for other in sorted(self._uses.pop(pivot) - {place}):
            if factor := self._sums[other].pop(pivot, 0):
                add_to(self._sums[other], terms, factor)
                for column in terms:
                    self._uses[column].add(other)
