"""LP files in CPLEX's format, with Gurobi's several objectives and general constraints."""

import math
import re

from hammingball._building.builder import Builder
from hammingball._errors import FormatError
from hammingball._formats.lp_headings import BOUND, GOAL_LABEL, HEADING, RELATION, SENSE, Headings
from hammingball._formats.lp_logic import LogicSections
from hammingball._formats.lp_sums import NAME, Sums
from hammingball._formats.program_text import NO_PRIORITY, ProgramReader, decoded, make_binary
from hammingball._formats.source import Source
from hammingball._mixed.landscape import MixedLandscape
from hammingball._modelling.program import Column, Row

_LABEL = re.compile(rb"\s*+([^\s:]++)[ \t]*+:")
_ATTRIBUTE = re.compile(rb"(?i)\s*+(priority|weight|abstol|reltol)\s*+=\s*+(\S++)")
_FIELDS = dict(
    zip((b"priority", b"weight", b"abstol", b"reltol"), NO_PRIORITY._fields, strict=True)
)
_LEFT_SIDE = re.compile(rb"\s*+(%s)\s*+(%s)(?![<>=])" % (BOUND, RELATION))
_BOUNDED = re.compile(
    rb"\s*+(%s)(?:\s*+(%s)\s*+(%s)|\s++((?i:free))(?!\S))?" % (NAME, RELATION, BOUND)
)
_WORD = re.compile(rb"\S+")
_GLPK_CONSTANT = re.compile(rb"\\\* constant term = (\S+) \*\\")
_LP_SOLVE_GOAL = re.compile(rb"(?i)\s*+%s\s*+:" % SENSE)
_LP_SOLVE_MARKS = re.compile(rb"(?i)\s*+/[*/]")
# A declaration, or the label of a row.
_LP_SOLVE_LINE = re.compile(
    rb"(?im)^[ \t]*+(?:(?:int|bin|sec|sin|free)[ \t]++[a-z_][^\s,;]*+[ \t]*+[,;]"
    rb"|(?!%s|soft)[a-z_]\w*+:)" % SENSE
)


def recognise(source: Source) -> bool:
    start = rb"(?i)(?:\s*+\\[^\r\n]*+)*+\s*+%s(?!\S)(?!\s*+:)" % SENSE
    return re.match(start, source.plain_text) is not None


def refuse_lp_solve(source: Source) -> None:
    """Its files can pass for OPB, though their variables are continuous unless they say not."""
    text = source.plain_text
    if _LP_SOLVE_GOAL.match(text):
        is_its = source.suffix == ".lp" or _LP_SOLVE_LINE.search(text) is not None
    else:
        is_its = _LP_SOLVE_MARKS.match(text) is not None and b";" in text
    if is_its:
        raise source.error(
            1,
            "the LP dialect of lp_solve is not supported; have `lp_solve -wfmps` write an "
            "MPS file. If this is OPB, give --format opb (format= in Python)",
        )


def read(source: Source) -> Builder | MixedLandscape:
    refuse_lp_solve(source)
    return _Reader(source).read()


class _Reader(ProgramReader):
    """Each method reads a stretch of the text, from `start` to `end`."""

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self._constant = _GLPK_CONSTANT.search(self.text)  # The objective's, in a comment.
        self.text = re.sub(rb"\\[^\n]*", b"", self.text)
        self._counted, self._counted_line = 0, 1  # A place, and its line.
        self._binaries: list[Column] = []
        self._listed: set[bytes] = set()
        self._logic = LogicSections(self, self._go_to, self._unexpected_at)

    def read(self) -> Builder | MixedLandscape:
        heading = HEADING.search(self.text)
        if (
            heading is None
            or heading.lastgroup != "objectives"
            or self._has_words(0, heading.start())
        ):
            raise self._unexpected_at(0, "'Minimize' or 'Maximize'")
        headings = Headings(self.text, self.literals, self._listed)
        while heading.lastgroup != "end":
            following = headings.after(heading)
            self._read_section(heading, following.start() if following else len(self.text))
            if following is None:
                raise self.truncated("End")
            heading = following
        if self._has_words(heading.end(), len(self.text)):
            raise self._unexpected_at(heading.end(), "nothing after 'End'")
        for column in self._binaries:
            make_binary(column)
        if self._constant:
            self.program.add_term(0, self.number(self._constant[1]), ())
        return self.outcome("lp")

    def _read_section(self, heading: re.Match[bytes], end: int) -> None:
        kind, start = heading.lastgroup, heading.end()
        if kind == "objectives":
            labels = [label.start() for label in GOAL_LABEL.finditer(self.text, start, end)]
            edges = labels if labels and not self._has_words(start, labels[0]) else [start, *labels]
            for first, last in zip(edges, [*edges[1:], end], strict=True):
                self._read_objective(first, last, b"max" in heading[0].lower())
        elif kind == "constraints":
            self._sums(start, end).add_constraints()
        elif kind == "sets":
            self._logic.read_sets(start, end)
        elif kind == "functions":
            self._logic.read_functions(start, end)
        elif kind == "bounds":
            self._read_bounds(start, end)
        elif kind != "unsupported":
            self._read_kinds(start, end, are_binary=kind == "binaries")
        elif word := _WORD.search(self.text, start, end):
            self._go_to(start)
            section, entry = decoded(heading[0].strip()), decoded(word[0][:40])
            raise self.error(f"the section {section!r}, which has {entry!r}, is not supported")

    def _read_objective(self, start: int, end: int, maximise: bool) -> None:
        name, start = self._label(start, end)
        stated = {}
        while attribute := _ATTRIBUTE.match(self.text, start, end):
            self._go_to(start := attribute.end())
            stated[_FIELDS[attribute[1].lower()]] = self.bound(attribute[2])
        if stated:
            maximise ^= self.set_priority(len(self.program.rows), NO_PRIORITY._replace(**stated))
        self._sums(start, end).add_objective(Row(name, maximise=maximise))

    def _read_bounds(self, start: int, end: int) -> None:
        while self._has_words(start, end):
            left = _LEFT_SIDE.match(self.text, start, end)
            right = _BOUNDED.match(self.text, left.end() if left else start, end)
            if right is None or not (left or right[2] or right[4]):
                raise self._unexpected_at(start, "a bound such as 0 <= x <= 1")
            self._go_to(right.start(1))
            column, start = self.column(right[1]), right.end()
            if left:
                self._limit(column, left[2], left[1], is_mirrored=True)
            if right[2]:
                self._limit(column, right[2], right[3])
            if right[4]:
                column.lower, column.upper = -math.inf, math.inf

    def _read_kinds(self, start: int, end: int, *, are_binary: bool) -> None:
        for word in _WORD.finditer(self.text, start, end):
            if word[0] not in self.literals and not re.fullmatch(NAME, word[0]):
                raise self._unexpected_at(word.start(), "the name of a variable")
            self._go_to(word.start())
            column = self.column(word[0])
            column.is_integer = True
            self._listed.add(word[0])
            if are_binary:
                self._binaries.append(column)

    def _sums(self, start: int, end: int) -> Sums:
        self._go_to(start)
        return Sums(
            self, self.text[start:end], lambda at, what: self._unexpected_at(start + at, what)
        )

    def _label(self, start: int, end: int) -> tuple[str | None, int]:
        label = _LABEL.match(self.text, start, end)
        return (decoded(label[1]), label.end()) if label else (None, start)

    def _limit(
        self, column: Column, relation: bytes, number: bytes, *, is_mirrored: bool = False
    ) -> None:
        bound = self.bound(b"".join(number.split()))
        if (b">" if is_mirrored else b"<") not in relation:
            column.lower = bound
        if (b"<" if is_mirrored else b">") not in relation:
            column.upper = bound

    def _has_words(self, start: int, end: int) -> bool:
        return _WORD.search(self.text, start, end) is not None

    def _go_to(self, place: int) -> None:
        lines = self.text.count(b"\n", *sorted((self._counted, place)))
        self.line = self._counted_line + (lines if place > self._counted else -lines)
        self._counted, self._counted_line = place, self.line

    def _unexpected_at(self, place: int, expected: str) -> FormatError:
        word = _WORD.search(self.text, place)
        if word is None:
            return self.truncated("End")
        # The whole word shows more, and a number before it may be the real fault.
        start = word.start()
        while start > max(word.start() - 20, 0) and not self.text[start - 1 : start].isspace():
            start -= 1
        self._go_to(start)
        before = self.text[max(place - 20, 0) : place].lower().split()[-1:]
        if before and before[0].lstrip(b"+-") in (b"nan", b"inf", b"infinity"):
            return self.unexpected("a number", before[0])
        return self.unexpected(expected, self.text[start : word.end()])
