"""LP files in CPLEX's format, with Gurobi's several objectives and with quadratic terms."""

import math
import re

from hammingball._builder import Builder
from hammingball._errors import FormatError
from hammingball._formats.program_text import NUMBER, ProgramReader, decoded, make_binary
from hammingball._formats.source import Source
from hammingball._modelling.program import Column, Row

_SENSE = rb"(?:min|max)(?:imi[sz]e|imum)?"
_SECTIONS = {
    "objectives": _SENSE + rb"(?:[ \t]+multi-objectives?)?",
    "constraints": rb"subject[ \t]+to|such[ \t]+that|s\.t\.?|st\.?|lazy[ \t]+constraints",
    "unsupported": rb"general[ \t]+cons(?:traints?|trs?)|gencons|user[ \t]+cuts|sos[12]?"
    rb"|pwl(?:obj)?|semi(?:s|-continuous)?|scenario",
    "bounds": rb"bounds?",
    "binaries": rb"bin(?:ary|aries)?",
    "generals": rb"gen(?:erals?)?|integers?",
    "end": rb"end",
}
_KEYWORDS = b"|".join(b"(?P<%s>%s)" % (key.encode(), words) for key, words in _SECTIONS.items())
# Before a colon or a relation, the word is a name.
_HEADING = re.compile(rb"(?im)^[ \t]*+(?:%s)(?!\S)(?![ \t]*+[:<>=*^])" % _KEYWORDS)

_PLAIN = rb"[^\s+\-*^<>=:\[\]]*+"
_NAME = rb"[^\s\d.,;/+\-*^<>=:\[\]]%s(?:\[[^\s\]]{0,255}+\]%s)*+" % (_PLAIN, _PLAIN)
_RELATION = rb"<=?|=<|>=?|=>|==?"
_BOUND = rb"[-+]?\s*+(?:%s|(?i:inf(?:inity)?))(?![^\s<>=])" % NUMBER
_TERM = re.compile(
    rb"\s*+([-+][-+\s]*+)?(?:(\[)|(%s)?\s*+(?:(%s)(?:\s*+(?:(\^)\s*+2(?![\d.])|\*\s*+(%s)))?)?)"
    % (NUMBER, _NAME, _NAME)
)
_CLOSING = re.compile(rb"\](\s*+/\s*+2(?![\d.]))?")
_LABEL = re.compile(rb"\s*+([^\s:]++)[ \t]*+:")
_GOAL_LABEL = re.compile(rb"(?m)^[ \t]*+[^\s:]++[ \t]*+:")
_ATTRIBUTE = re.compile(rb"(?i)\s*+(priority|weight|abstol|reltol)\s*+=\s*+(\S++)")
_LEFT_SIDE = re.compile(rb"\s*+(%s)\s*+(%s)(?![<>=])" % (_BOUND, _RELATION))
_RIGHT_SIDE = re.compile(rb"(?m)(?<![<>=])(%s)\s*+(%s)[ \t]*+$" % (_RELATION, _BOUND))
_BOUNDED = re.compile(
    rb"\s*+(%s)(?:\s*+(%s)\s*+(%s)|\s++((?i:free))(?!\S))?" % (_NAME, _RELATION, _BOUND)
)
_WORD = re.compile(rb"\S+")

_Terms = list[tuple[float, tuple[int, ...]]]  # Coefficients, with their literals.


def recognise(source: Source) -> bool:
    start = rb"(?i)(?:\s*+\\[^\r\n]*+)*+\s*+%s(?!\S)(?!\s*+:)" % _SENSE
    return re.match(start, source.plain_text) is not None


def read(source: Source) -> Builder:
    return _Reader(source).read()


class _Reader(ProgramReader):
    """Each method reads a stretch of the text, from `start` to `end`."""

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.text = re.sub(rb"\\[^\n]*", b"", self.text)
        self._counted = 0  # Where `line` was last worked out.
        self._binaries: list[Column] = []

    def read(self) -> Builder:
        heading = _HEADING.search(self.text)
        if (
            heading is None
            or heading.lastgroup != "objectives"
            or self._has_words(0, heading.start())
        ):
            raise self._unexpected_at(0, "'Minimize' or 'Maximize'")
        while heading.lastgroup != "end":
            following = self._next_heading(heading)
            self._read_section(heading, following.start() if following else len(self.text))
            if following is None:
                raise self.truncated("End")
            heading = following
        if self._has_words(heading.end(), len(self.text)):
            raise self._unexpected_at(heading.end(), "nothing after 'End'")
        for column in self._binaries:
            make_binary(column)
        return self.builder("lp")

    def _next_heading(self, current: re.Match[bytes]) -> re.Match[bytes] | None:
        """A variable may be called "bin" or "end"."""
        lists_names = current.lastgroup in ("bounds", "binaries", "generals")
        for heading in _HEADING.finditer(self.text, current.end()):
            is_name = lists_names and heading[0].strip() in self.literals
            if not is_name or not self._has_words(heading.end(), len(self.text)):
                return heading
        return None

    def _read_section(self, heading: re.Match[bytes], end: int) -> None:
        kind, start = heading.lastgroup, heading.end()
        if kind == "objectives":
            labels = [label.start() for label in _GOAL_LABEL.finditer(self.text, start, end)]
            edges = labels if labels and not self._has_words(start, labels[0]) else [start, *labels]
            for first, last in zip(edges, [*edges[1:], end], strict=True):
                self._read_objective(first, last, b"max" in heading[0].lower())
        elif kind == "constraints":
            self._read_constraints(start, end)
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
        while attribute := _ATTRIBUTE.match(self.text, start, end):
            self._go_to(start := attribute.end())
            value = self.bound(attribute[2])
            maximise ^= self.is_reversed_by(value if attribute[1].lower() == b"weight" else 1)
        self._read_sum(start, end, self.program.add_row(Row(name, maximise=maximise)))

    def _read_constraints(self, start: int, end: int) -> None:
        if (arrow := self.text.find(b"->", start, end)) >= 0:
            self._go_to(arrow)
            raise self.error("indicator constraints, with '->', are not supported")
        for side in _RIGHT_SIDE.finditer(self.text, start, end):
            name, start = self._label(start, side.start())
            row = Row(name)
            self._limit(row, side[1], side[2])
            if left := _LEFT_SIDE.match(self.text, start, side.start()):
                self._limit(row, left[2], left[1], is_mirrored=True)
                start = left.end()
                if (b"<" in left[2], b">" in left[2]) != (b"<" in side[1], b">" in side[1]):
                    raise self._unexpected_at(side.start(), "the same relation on both sides")
            self._read_sum(start, side.start(), self.program.add_row(row))
            start = side.end()
        if self._has_words(start, end):
            start = self._label(start, end)[1]
            left = _LEFT_SIDE.match(self.text, start, end)
            self._read_sum(left.end() if left else start, end, self.program.add_row(Row()))
            raise self._unexpected_at(end, "a relation and a number")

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
            if word[0] not in self.literals and not re.fullmatch(_NAME, word[0]):
                raise self._unexpected_at(word.start(), "the name of a variable")
            self._go_to(word.start())
            column = self.column(word[0])
            column.is_integer = True
            if are_binary:
                self._binaries.append(column)

    def _read_sum(self, start: int, end: int, row: int) -> None:
        terms: _Terms = []
        if self._has_words(stop := self._read_terms(start, end, terms, may_nest=True), end):
            raise self._unexpected_at(
                stop, "'+' or '-' and a term, or a relation and a number that end the line"
            )
        for value, literals in terms:
            self.program.add_term(row, value, literals)

    def _read_terms(self, start: int, end: int, terms: _Terms, *, may_nest: bool) -> int:
        """Returns where they end."""
        first = start
        while term := _TERM.match(self.text, start, end):
            signs, opening, number, name, square, other = term.groups()
            if not (number or name or (opening and may_nest)) or not (signs or start == first):
                break
            self._go_to(term.start(3) if number else term.end())
            sign, start = -1 if signs and signs.count(b"-") % 2 else 1, term.end()
            if opening:
                start = self._read_brackets(start, end, terms, sign)
                continue
            literals: tuple[int, ...] = (self.declare(name),) if name else ()
            if square or other:
                literals += (self.declare(other or name),)
            terms.append((sign * self.number(number) if number else sign, literals))
        return start

    def _read_brackets(self, start: int, end: int, terms: _Terms, sign: int) -> int:
        inner: _Terms = []
        stop = self._read_terms(start, end, inner, may_nest=False)
        word = _WORD.search(self.text, stop, end)
        if not (closing := word and _CLOSING.match(self.text, word.start(), end)):
            raise self._unexpected_at(stop, "'+' or '-' and a term, or ']'")
        factor = sign / 2 if closing[1] else sign
        terms.extend((factor * value, literals) for value, literals in inner)
        return closing.end()

    def _label(self, start: int, end: int) -> tuple[str | None, int]:
        label = _LABEL.match(self.text, start, end)
        return (decoded(label[1]), label.end()) if label else (None, start)

    def _limit(
        self, item: Row | Column, relation: bytes, number: bytes, *, is_mirrored: bool = False
    ) -> None:
        bound = self.bound(b"".join(number.split()))
        if (b">" if is_mirrored else b"<") not in relation:
            item.lower = bound
        if (b"<" if is_mirrored else b">") not in relation:
            item.upper = bound

    def _has_words(self, start: int, end: int) -> bool:
        return _WORD.search(self.text, start, end) is not None

    def _go_to(self, place: int) -> None:
        if place < self._counted:
            self.line = 1 + self.text.count(b"\n", 0, place)
        else:
            self.line += self.text.count(b"\n", self._counted, place)
        self._counted = place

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
