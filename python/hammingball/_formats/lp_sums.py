"""The sums of an LP file's objectives and constraints, taken apart as arrays of tokens."""

import itertools
import re
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hammingball._arguments.numerics import LARGEST_WHOLE
from hammingball._building.builder import Rows
from hammingball._errors import FormatError
from hammingball._formats.program_text import NUMBER, ProgramReader, decoded
from hammingball._modelling.program import Row, RowKind

_PLAIN = rb"[^\s+\-*^<>=:\[\]]*+"
NAME = rb"[^\s\d.,;/+\-*^<>=:\[\]]%s(?:\[[^\s\]]{0,255}+\]%s)*+" % (_PLAIN, _PLAIN)
# A line's end and the label of the next line are one token.
_TOKEN = re.compile(
    rb"[ \t]*+(\+|->?|%s|%s|\n(?:[ \t]*+[^\s:]++[ \t]*+:)?|<->|[<>=]++"
    rb"|(?:\^|\]\s*+/)\s*+2(?![\d.])|\S)" % (NUMBER, NAME)
)

BREAK, LABEL, SIGN, NUMERAL, VARIABLE, TIMES, SQUARE, OPEN, CLOSE, RELATION, END, OTHER = range(12)
_BY_FIRST_BYTE = np.full(256, VARIABLE, np.uint8)
for _role, _firsts in (
    *((BREAK, b"\n"), (SIGN, b"+-"), (NUMERAL, b"0123456789."), (TIMES, b"*"), (SQUARE, b"^")),
    *((OPEN, b"["), (CLOSE, b"]"), (RELATION, b"<>="), (OTHER, b",;/:")),
):
    _BY_FIRST_BYTE[list(_firsts)] = _role
_STRAYS = (b".", b"^", b"->")
_RELATIONS = {b"<": -1, b"<=": -1, b"=<": -1, b"=": 0, b"==": 0, b">": 1, b">=": 1, b"=>": 1}
_INFINITIES = (b"inf", b"infinity")

# What may follow each role, once the two sides of a constraint are out of the way.
_GRAMMAR = {
    END: (LABEL, SIGN, NUMERAL, VARIABLE, OPEN, END),
    LABEL: (SIGN, NUMERAL, VARIABLE, OPEN, END),
    SIGN: (SIGN, NUMERAL, VARIABLE, OPEN),
    NUMERAL: (VARIABLE, SIGN, CLOSE, END),
    VARIABLE: (SIGN, TIMES, SQUARE, CLOSE, END),
    TIMES: (VARIABLE,),
    SQUARE: (SIGN, CLOSE, END),
    OPEN: (SIGN, NUMERAL, VARIABLE, CLOSE),
    CLOSE: (SIGN, END),
}
_ALLOWED = np.zeros((OTHER + 1, OTHER + 1), bool)
for _role, _followers in _GRAMMAR.items():
    _ALLOWED[_role, _followers] = True

Indices = NDArray[np.intp]


class Sums:
    """A stretch of text that begins on the reader's line. `fault` gives the error for an offset
    into it, and for what was expected there."""

    def __init__(
        self, reader: ProgramReader, text: bytes, fault: Callable[[int, str], FormatError]
    ) -> None:
        self._reader, self._text, self._fault = reader, b"\n%s\n" % text, fault
        tokens = _TOKEN.findall(self._text)
        self._texts: list[bytes] = list(dict.fromkeys(tokens))
        numbers = dict(zip(self._texts, itertools.count()))
        self._which = np.fromiter(map(numbers.__getitem__, tokens), np.intp, len(tokens))
        breaks = self._per_token([text.count(b"\n") for text in self._texts])
        self._lines = reader.line - 1 + np.cumsum(breaks)

        roles = _BY_FIRST_BYTE[[text[0] for text in self._texts]]
        roles[(roles == BREAK) & [len(text) > 1 for text in self._texts]] = LABEL
        roles[[numbers[stray] for stray in _STRAYS if stray in numbers]] = OTHER
        for index in np.flatnonzero(roles == RELATION):
            roles[index] = RELATION if self._texts[index] in _RELATIONS else OTHER
        self._roles = roles[self._which]
        self._values = np.full(len(roles), np.nan)  # Per distinct text.
        self._values[roles == NUMERAL] = list(
            map(float, itertools.compress(self._texts, roles == NUMERAL))
        )
        self._values[[text.lower() in _INFINITIES for text in self._texts]] = np.inf
        self._is_minus = self._which == numbers.get(b"-", -1)
        self._is_arrow = self._which == numbers.get(b"->", -1)
        if b"<->" in numbers:
            reader.line = int(self._lines[(self._which == numbers[b"<->"]).argmax()])
            raise reader.error("an indicator with '<->' is not supported; only one with '->' is")

    def add_objective(self, row: Row) -> None:
        self._roles[-1] = END
        self._add_terms(
            np.flatnonzero(self._roles != BREAK),
            self._reader.program.add_row(row),
            "'+' or '-' and a term",
        )

    def add_constraints(self) -> None:
        """A constraint ends in a relation and a number, and then its line ends too."""
        roles = self._roles
        switches, values = self._take_conditions()
        places = np.append(np.flatnonzero(roles != BREAK), [len(roles) - 1] * 3)
        relations = np.flatnonzero(roles[places] == RELATION)
        numerals, bounds = self._signed_numbers(places, relations + 1)
        is_last = ~np.isnan(bounds) & (roles.take(places[numerals] + 1, mode="clip") <= LABEL)
        ends, numerals, bounds = relations[is_last], numerals[is_last], bounds[is_last]
        senses = self._senses(places[ends])
        lower, upper = np.where(senses >= 0, bounds, -np.inf), np.where(senses <= 0, bounds, np.inf)
        roles[places[ends]] = END
        roles[places[[*numerals, *(ends + 1)]]] = BREAK

        firsts = np.append(0, numerals + 1)
        is_named = roles[places[firsts]] == LABEL
        names = [
            decoded(self._texts[which][:-1].strip()) if named else None
            for which, named in zip(self._which[places[firsts]].tolist(), is_named, strict=True)
        ]
        ranged, lefts, left_bounds = self._take_left_sides(places, firsts + is_named)
        for row, left, bound in zip(
            ranged[ranged < len(ends)], self._senses(lefts), left_bounds, strict=False
        ):
            if left != senses[row] or left == 0:
                raise self._error(
                    places[ends[row]], "the same relation, '<=' or '>=', on both sides"
                )
            (lower if left < 0 else upper)[row] = bound

        program = self._reader.program
        first_row = len(program.rows)
        program.rows += map(Row, names, lower.tolist(), upper.tolist())
        expected = "'+' or '-' and a term, or a relation and a number that end the line"
        self._add_terms(np.flatnonzero(roles != BREAK), first_row, expected)
        self._add_conditions(switches, values, first_row)

    def _take_conditions(self) -> tuple[Indices, NDArray[np.float64]]:
        """Takes out each "b = 1 ->", and gives the places of those variables and their values."""
        if not self._is_arrow.any():
            return np.empty(0, np.intp), np.empty(0)
        places = np.append([0] * 3, np.flatnonzero(self._roles != BREAK))
        parts = places[np.flatnonzero(self._is_arrow[places])[:, None] + np.arange(-3, 1)]
        values = self._values[self._which[parts[:, 2]]]
        good = (self._roles[parts[:, :3]] == (VARIABLE, RELATION, NUMERAL)).all(axis=1)
        good[good] = (self._senses(parts[good, 1]) == 0) & np.isin(values[good], (0, 1))
        if not good.all():
            self._reader.line = int(self._lines[parts[good.argmin(), 3]])
            raise self._reader.error("an indicator must begin like 'b = 1 ->' or 'b = 0 ->'")
        self._roles[parts] = BREAK
        return parts[:, 0], values

    def _add_conditions(
        self, switches: Indices, values: NDArray[np.float64], first_row: int
    ) -> None:
        if not len(switches):
            return
        reader, counted = self._reader, np.flatnonzero(self._roles != BREAK)
        before = np.append(END, self._roles[counted])[np.searchsorted(counted, switches)]
        rows = first_row + np.cumsum(self._roles == END)[switches]
        literals = self._literals(switches) + (values == 0)
        for place, role, index, literal in zip(switches, before, rows, literals, strict=True):
            reader.line = int(self._lines[place])
            row = reader.program.rows[index] if index < len(reader.program.rows) else None
            if row is None or row.kind != RowKind.SUM or role not in (LABEL, END):
                raise reader.error("an indicator must stand at the start of a constraint, alone")
            reader.require_binary(int(literal), "as an indicator")
            row.kind, row.subject = RowKind.INDICATOR, int(literal)

    def _per_token(self, per_text: Any) -> NDArray[Any]:
        return np.asarray(np.asarray(per_text)[self._which])

    def _signed_numbers(
        self, places: Indices, starts: Indices
    ) -> tuple[Indices, NDArray[np.float64]]:
        """Where the numeral is, and the value; NaN where there is none."""
        numerals = starts + (self._roles[places[starts]] == SIGN)
        signs = np.where(self._is_minus[places[starts]], -1, 1)
        return numerals, signs * self._values[self._which[places[numerals]]]

    def _senses(self, relations: Indices) -> NDArray[np.int64]:
        return np.array([_RELATIONS[self._texts[i]] for i in self._which[relations].tolist()], int)

    def _take_left_sides(
        self, places: Indices, starts: Indices
    ) -> tuple[Indices, Indices, NDArray[np.float64]]:
        """The rows that begin with a number and a relation, those relations, and the numbers."""
        numerals, bounds = self._signed_numbers(places, starts)
        rows = np.flatnonzero(~np.isnan(bounds) & (self._roles[places[numerals + 1]] == RELATION))
        for own in (starts[rows], numerals[rows], numerals[rows] + 1):
            self._roles[places[own]] = BREAK
        return rows, places[numerals[rows] + 1], bounds[rows]

    def _add_terms(self, places: Indices, first_row: int, expected: str) -> None:
        """`places` are those of the tokens that count."""
        roles = self._roles[places]
        previous = np.append(END, roles)[:-1]
        depth = np.cumsum((roles == OPEN).astype(int) - (roles == CLOSE))
        good = _ALLOWED[previous, roles] & (depth >= 0) & (depth <= (roles != END))
        if not good.all():
            raise self._error(places[good.argmin()], expected)
        if len(roles) and roles[-1] != END:
            raise self._error(len(self._roles) - 1, expected)

        minuses = np.cumsum(self._is_minus[places])
        before_signs = np.maximum.accumulate(np.where(roles == SIGN, 0, minuses))
        signs = 1 - 2 * ((minuses - np.append(0, before_signs)[:-1]) % 2)
        starts = np.flatnonzero(
            (roles == NUMERAL) | ((roles == VARIABLE) & (previous != NUMERAL) & (previous != TIMES))
        )
        values = signs[starts] * self._coefficients(places[starts])
        if (roles == OPEN).any():
            closings = self._which[places[roles == CLOSE]].tolist()
            factors = signs[roles == OPEN] / [2 if len(self._texts[i]) > 1 else 1 for i in closings]
            values = values * np.where(
                depth[starts], factors[np.cumsum(roles == OPEN)[starts] - 1], 1
            )

        reads = np.flatnonzero((roles == VARIABLE) | (roles == SQUARE))
        lengths = np.diff(np.searchsorted(reads, starts), append=len(reads))
        literals = self._literals(places[reads - (roles[reads] == SQUARE)])
        rows = first_row + np.cumsum(previous == END)[starts] - 1
        self._reader.program.add_terms(rows, values, Rows(lengths, literals))

    def _coefficients(self, starts: Indices) -> NDArray[Any]:
        """Whole if they are all written so."""
        is_numeral, which = self._roles[starts] == NUMERAL, self._which[starts]
        values = np.where(is_numeral, self._values[which], 1)
        for start in starts[values > LARGEST_WHOLE]:
            self._reader.line = int(self._lines[start])
            self._reader.number(self._texts[self._which[start]])
        is_whole = all(self._texts[i].isdigit() for i in np.unique(which[is_numeral]).tolist())
        return values.astype(np.int64) if is_whole else values

    def _literals(self, places: Indices) -> NDArray[np.int64]:
        distinct, firsts = np.unique(self._which[places], return_index=True)
        literals = np.zeros(len(self._texts), np.int64)
        for which, line in zip(
            distinct.tolist(), self._lines[places[firsts]].tolist(), strict=True
        ):
            literals[which] = self._reader.declare(self._texts[which], line)
        return literals[self._which[places]]

    def _error(self, place: int, expected: str) -> FormatError:
        token = next(itertools.islice(_TOKEN.finditer(self._text), place, None))
        return self._fault(max(token.start(1) - 1, 0), expected)
