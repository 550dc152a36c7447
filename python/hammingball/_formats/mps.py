"""MPS and MOP files, free or in fixed columns. Every N row is an objective."""

import math
import re
from collections.abc import Callable

from hammingball._arguments.numerics import meant_sum
from hammingball._building.builder import Builder
from hammingball._errors import FormatError
from hammingball._formats.program_text import ProgramReader, decoded, make_binary
from hammingball._formats.source import Source
from hammingball._modelling.program import Row

NEGATED = b"* hammingball: the opposite of this row is the objective: "

_FIELDS = [slice(*ends) for ends in ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))]
_FIXED_LINE = re.compile(rb" .{2} .{8}  .{8}  .{12}   .{8}  .{12} *")
_SENSES = {b"MAX": True, b"MAXIMIZE": True, b"MAXIMISE": True}
_SENSES |= {b"MIN": False, b"MINIMIZE": False, b"MINIMISE": False}
_GUROBI_GOAL = 6  # Words: N, the name, a priority, a weight and two tolerances.
_VALUED_BOUNDS = (b"UP", b"LO", b"FX", b"LI", b"UI", b"SC", b"SI")
_PLAIN_BOUNDS = (b"BV", b"FR", b"MI", b"PL")
_UNSUPPORTED_WITH_NAME = (b"QSECTION", b"CSECTION", b"OBJNAME")

Words = list[bytes]


def recognise(source: Source) -> bool:
    starts = [words[0] for words in source.head[:4]]
    return bool(starts) and starts[0] in (b"name", b"objsense", b"rows") and b"rows" in starts


def read(source: Source) -> Builder:
    """Only a file whose names have spaces needs its columns."""
    free = _Reader(source, bytes.split)
    try:
        return free.read()
    except FormatError as error:
        indented = (line for line in free.text.split(b"\n") if line.startswith(b" "))
        if not all(_FIXED_LINE.fullmatch(line.ljust(61)) for line in indented):
            raise
        try:
            return _Reader(source, _fixed_fields).read()
        except FormatError as other:
            raise (other if (other.line or 0) > (error.line or 0) else error) from None


def _fixed_fields(line: bytes) -> Words:
    if not line.startswith(b" "):
        return [word.strip() for word in line.split(maxsplit=1)]
    return [word for field in _FIELDS if (word := line[field].strip())]


class _Reader(ProgramReader):
    def __init__(self, source: Source, split: Callable[[bytes], Words]) -> None:
        super().__init__(source)
        self._split = split
        self._take: Callable[[Words], None] = self._take_nothing
        self._rows: dict[bytes, int] = {}
        self._kinds: list[bytes] = []
        self._reversed: set[int] = set()
        self._negated = set(re.findall(re.escape(NEGATED) + rb"(\S+)", self.text))
        self._sides: dict[int, float] = {}
        self._ranges: dict[int, float] = {}
        self._set_names: dict[str, bytes] = {}
        self._pairs: set[tuple[int, ...]] = set()
        self._maximise = re.match(rb"(?i)\s*\*\s*SENSE:\s*max", self.text) is not None
        self._is_integer = False
        self._takers: dict[bytes, Callable[[Words], None]] = {
            b"ROWS": self._take_row,
            b"LAZYCONS": self._take_row,
            b"COLUMNS": self._take_column,
            b"RHS": lambda words: self._take_sides(words, self._sides, "RHS"),
            b"RANGES": lambda words: self._take_sides(words, self._ranges, "RANGES"),
            b"BOUNDS": self._take_bound,
            b"QUADOBJ": self._take_triangle,
            b"QMATRIX": lambda words: self._take_pair(words, self._first_goal(), 0.5),
        }

    def read(self) -> Builder:
        lines = enumerate(self.text.split(b"\n"), 1)
        rows = ((n, w) for n, line in lines if (w := self._split(line)) and w[0][:1] != b"*")
        for self.line, words in rows:
            if len(words) > 2 and self._rows:
                self._take(words)
            elif words[0].upper() == b"ENDATA":
                break
            elif not self._opens_section(words):
                self._take(words)
        else:
            raise self.truncated("ENDATA")
        for self.line, words in rows:
            raise self.unexpected("nothing after 'ENDATA'", words[0])
        for index, kind in enumerate(self._kinds):
            self._finish_row(index, kind)
        return self.builder("mps")

    def _opens_section(self, words: Words) -> bool:
        """It goes by the words, since indentation does not always survive."""
        keyword = words[0].upper()
        if keyword == b"NAME" and not self._rows:
            self._take = self._take_nothing
        elif keyword == b"OBJSENSE":
            self._take = self._take_sense
            if words[1:]:
                self._take_sense(words[1:])
        elif keyword == b"QCMATRIX" and len(words) == 2:
            row = self._row(words[1])
            self._take = lambda words: self._take_pair(words, row, 1)
        elif len(words) == 1 and keyword in self._takers:
            self._take = self._takers[keyword]
        elif keyword in _UNSUPPORTED_WITH_NAME or (
            len(words) == 1 and self._rows and keyword.isalpha() and keyword not in _SENSES
        ):
            raise self.error(f"the section {decoded(words[0][:40])!r} is not supported")
        else:
            return False
        return True

    def _take_nothing(self, words: Words) -> None:
        raise self.unexpected("a section such as 'ROWS'", words[0])

    def _take_sense(self, words: Words) -> None:
        if len(words) != 1 or words[0].upper() not in _SENSES:
            raise self.unexpected("'MIN' or 'MAX'", b" ".join(words))
        self._maximise, self._take = _SENSES[words[0].upper()], self._take_nothing

    def _take_row(self, words: Words) -> None:
        kind = words[0].upper()
        has_weight = kind == b"N" and len(words) == _GUROBI_GOAL
        if kind not in (b"N", b"L", b"G", b"E") or not (len(words) == 2 or has_weight):
            raise self.unexpected("N, L, G or E and the name of a row", b" ".join(words))
        if words[1] in self._rows:
            raise self.error(f"two rows are called {decoded(words[1])!r}")
        row = self._rows[words[1]] = self.program.add_row(Row(decoded(words[1])))
        self._kinds.append(kind)
        if words[1] in self._negated or (has_weight and self.is_reversed_by(self.bound(words[3]))):
            self._reversed.add(row)

    def _take_column(self, words: Words) -> None:
        if len(words) not in (3, 5):
            raise self.unexpected("a column, then rows with values", b" ".join(words))
        if words[1].upper() == b"'MARKER'":
            if words[2].upper() not in (b"'INTORG'", b"'INTEND'"):
                raise self.error(f"the marker {decoded(words[2][:40])} is not supported")
            self._is_integer = words[2].upper() == b"'INTORG'"
            return
        if words[0] not in self.literals:
            self.column(words[0]).is_integer = self._is_integer
        literals = (self.literals[words[0]],)
        for name, text in zip(words[1::2], words[2::2], strict=True):
            value = self.number(text)
            self.program.add_term(
                self._row(name), -value if name in self._negated else value, literals
            )

    def _take_sides(self, words: Words, target: dict[int, float], section: str) -> None:
        if not 2 <= len(words) <= 5:
            raise self.unexpected("rows with values", b" ".join(words))
        if len(words) % 2:
            self._require_one_set(words[0], section)
        for name, text in zip(
            words[len(words) % 2 :: 2], words[len(words) % 2 + 1 :: 2], strict=True
        ):
            row = self._row(name)
            is_goal = self._kinds[row] == b"N"
            if row in target or (is_goal and target is self._ranges):
                raise self.error(f"the row {decoded(name)!r} cannot have this entry in {section}")
            target[row] = self.number(text) if is_goal else self.bound(text)
            if name in self._negated:
                target[row] *= -1

    def _take_bound(self, words: Words) -> None:
        kind, rest = words[0].upper(), words[1:]
        if kind in _VALUED_BOUNDS and len(rest) in (2, 3):
            value = self.bound(rest.pop())
        elif kind in _PLAIN_BOUNDS and len(rest) in (1, 2, 3):
            has_value = len(rest) == 3 or (
                len(rest) == 2 and rest[0] in self.literals and rest[1] not in self.literals
            )
            value = self.bound(rest.pop()) if has_value else 0
        else:
            raise self.unexpected("a bound such as 'UP BND x 1'", b" ".join(words))
        if len(rest) == 2:
            self._require_one_set(rest[0], "BOUNDS")
        column = self.program.columns[self._literal(rest[-1]) // 2]
        if kind in (b"SC", b"SI"):
            raise self.error(
                f"the variable {column.name!r} is semi-continuous, which is not supported"
            )
        column.is_integer |= kind in (b"LI", b"UI")
        if kind in (b"LO", b"LI", b"FX"):
            column.lower = value
        if kind in (b"UP", b"UI", b"FX"):
            column.upper = value
        if kind in (b"FR", b"MI") or (kind in (b"UP", b"UI") and value < column.lower == 0):
            column.lower = -math.inf
        if kind in (b"FR", b"PL"):
            column.upper = math.inf
        if kind == b"BV":
            make_binary(column)

    def _take_pair(self, words: Words, row: int, factor: float) -> None:
        if len(words) != 3:
            raise self.unexpected("two columns and a value", b" ".join(words))
        literals = (self._literal(words[0]), self._literal(words[1]))
        self.program.add_term(row, factor * self.number(words[2]), literals)

    def _take_triangle(self, words: Words) -> None:
        """Half of x @ Q @ x, from one triangle of Q."""
        self._take_pair(words, self._first_goal(), 0.5 if words[:1] == words[1:2] else 1)
        pair = tuple(sorted(map(self._literal, words[:2])))
        if pair in self._pairs:
            raise self.error("this pair comes twice; for both triangles, the section is QMATRIX")
        self._pairs.add(pair)

    def _finish_row(self, index: int, kind: bytes) -> None:
        row, side = self.program.rows[index], self._sides.get(index, 0)
        if kind == b"N":
            row.maximise = self._maximise != (index in self._reversed)
            self.program.add_term(index, -side, ())
            return
        row.lower = -math.inf if kind == b"L" else side
        row.upper = math.inf if kind == b"G" else side
        if (extent := self._ranges.get(index)) is None:
            return
        if kind == b"L" or (kind == b"E" and extent < 0):
            row.lower = meant_sum(side, -abs(extent))
        else:
            row.upper = meant_sum(side, abs(extent))

    def _first_goal(self) -> int:
        if b"N" not in self._kinds:
            raise self.error("there is no N row for the quadratic terms")
        return self._kinds.index(b"N")

    def _row(self, name: bytes) -> int:
        if name not in self._rows:
            raise self.unexpected("the name of a row", name)
        return self._rows[name]

    def _literal(self, name: bytes) -> int:
        if name not in self.literals:
            raise self.unexpected("the name of a column", name)
        return self.literals[name]

    def _require_one_set(self, name: bytes, section: str) -> None:
        if self._set_names.setdefault(section, name) != name:
            raise self.error(f"a second set of {section}, {decoded(name[:40])!r}, is not supported")
