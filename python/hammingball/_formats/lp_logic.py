"""The sections of an LP file that have special ordered sets, and Gurobi's general constraints."""

import re
from collections.abc import Callable

from hammingball._errors import FormatError
from hammingball._formats.logical_rows import LogicalRows
from hammingball._formats.lp_sums import NAME
from hammingball._formats.program_text import NUMBER, ProgramReader, decoded

_LABEL = rb"\s*+(?:([^\s:]++)[ \t]*+:(?!:)\s*+)?"
_SET = re.compile(_LABEL + rb"([sS]\d)\s*+::")
_MEMBER = re.compile(rb"\s*+(%s)\s*+:\s*+([-+]?%s)(?![^\s,])\s*+,?" % (NAME, NUMBER))
_FUNCTION = re.compile(_LABEL + rb"(%s)\s*+=\s*+(\w++)\s*+" % NAME)
_MARK = re.compile(rb"[(\[\]),]")
_WORD = re.compile(rb"\S")


class LogicSections:
    """`go_to` moves the reader to the line of a place in its text, and `fault` gives the error for
    a place and for what was expected there."""

    def __init__(
        self,
        reader: ProgramReader,
        go_to: Callable[[int], None],
        fault: Callable[[int, str], FormatError],
    ) -> None:
        self._reader, self._go_to, self._fault = reader, go_to, fault
        self._rows = LogicalRows(reader)

    def read_sets(self, start: int, end: int) -> None:
        text = self._reader.text
        while word := _WORD.search(text, start, end):
            if not (heading := _SET.match(text, start, end)):
                raise self._fault(start, "a set such as 's: S1 :: x:1 y:2'")
            self._go_to(word.start())
            row, start = self._rows.open_set(heading[2], heading[1]), heading.end()
            while member := _MEMBER.match(text, start, end):
                self._go_to(member.start(1))
                self._rows.add_member(row, self._declare(member[1]))
                start = member.end()

    def read_functions(self, start: int, end: int) -> None:
        text = self._reader.text
        while word := _WORD.search(text, start, end):
            self._go_to(word.start())
            if not (head := _FUNCTION.match(text, start, end)):
                line = decoded(text[word.start() : end].partition(b"\n")[0][:40])
                raise self._reader.error(
                    f"the general constraint {line!r} is not supported; expected one such as "
                    "'y = MAX ( a , b )'"
                )
            self._rows.require_function(head[3], head[1])
            result = self._declare(head[2])
            words, start = self._arguments(head.end(), end)
            names = [word for word in words if self._is_name(word)]
            constants = [self._reader.bound(w) for w in words if not self._is_name(w)]
            literals = list(map(self._declare, names))
            self._rows.add_function(head[3], head[1], result, literals, constants)

    def _arguments(self, start: int, end: int) -> tuple[list[bytes], int]:
        """And the place after them. A name may have commas and brackets, as in x(1,2)."""
        text, depth, first = self._reader.text, 0, start + 1
        words = []
        if text[start : start + 1] != b"(":
            raise self._fault(start, "'('")
        for mark in _MARK.finditer(text, first, end):
            if depth == 0 and mark[0] in b",)":
                words.append(re.sub(rb"^([-+])\s+", rb"\1", text[first : mark.start()].strip()))
                first = mark.end()
                if mark[0] == b")":
                    return words, first
            depth += (mark[0] in b"([") - (mark[0] in b")]")
        raise self._reader.error("the '(' of this general constraint is never closed")

    def _is_name(self, word: bytes) -> bool:
        is_infinite = word.lower() in (b"inf", b"infinity", b"nan")
        return word in self._reader.literals or bool(re.fullmatch(NAME, word) and not is_infinite)

    def _declare(self, name: bytes) -> int:
        return self._reader.declare(name, self._reader.line)
