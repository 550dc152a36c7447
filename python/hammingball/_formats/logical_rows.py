"""Special ordered sets and general constraints, which mean the same in LP and in MPS files."""

import math

from hammingball._formats.program_text import ProgramReader, decoded
from hammingball._modelling.program import Row, RowKind

FUNCTIONS = (b"MAX", b"MIN", b"ABS", b"AND", b"OR")


class LogicalRows:
    """Adds them to the reader's program. An error is about the reader's line."""

    def __init__(self, reader: ProgramReader) -> None:
        self._reader, self._program = reader, reader.program
        self._members: set[tuple[int, int]] = set()

    def open_set(self, kind: bytes, name: bytes | None) -> int:
        if kind.upper() != b"S1":
            raise self._reader.error(
                f"the special ordered set{_called(name)} is of type SOS{decoded(kind[1:])}, which "
                "is not supported; only SOS1 is"
            )
        return self._program.add_row(Row(decoded(name) if name else None, kind=RowKind.SOS1))

    def add_member(self, row: int, literal: int) -> None:
        """The weights only order the members, which means nothing in a set of type 1."""
        if (row, literal) in self._members:
            name = self._program.columns[literal // 2].name
            raise self._reader.error(f"{name!r} comes twice in this special ordered set")
        self._members.add((row, literal))
        self._program.add_term(row, 1, (literal,))

    def require_function(self, kind: bytes, name: bytes | None) -> None:
        if kind.upper() not in FUNCTIONS:
            raise self._reader.error(
                f"the general constraint{_called(name)} is of type {decoded(kind[:40])}, which is "
                f"not supported; only {', '.join(map(decoded, FUNCTIONS))} are"
            )

    def add_function(
        self,
        kind: bytes,
        name: bytes | None,
        result: int,
        literals: list[int],
        constants: list[float],
    ) -> None:
        """Over binaries, AND is the minimum and OR is the maximum."""
        kind = kind.upper()
        row = Row(decoded(name) if name else None, subject=result)
        if kind not in (b"MAX", b"MIN") and (constants or (kind == b"ABS" and len(literals) != 1)):
            takes = "one variable" if kind == b"ABS" else "variables"
            raise self._reader.error(f"{decoded(kind)} takes {takes} and nothing else")
        if kind in (b"AND", b"OR"):
            for literal in (result, *literals):
                self._reader.require_binary(literal, f"in {decoded(kind)}")
        if kind in (b"MIN", b"AND"):
            row.kind, row.upper = RowKind.MINIMUM, min(constants, default=math.inf)
        else:
            row.kind, row.lower = RowKind.MAXIMUM, max(constants, default=-math.inf)
        if not (literals or math.isfinite(row.lower) or math.isfinite(row.upper)):
            raise self._reader.error(f"{decoded(kind)} has nothing to be taken of")
        index = self._program.add_row(row)
        for literal in dict.fromkeys(literals):
            self._program.add_term(index, 1, (literal,))
        if kind == b"ABS":
            self._program.add_term(index, -1, literals)


def _called(name: bytes | None) -> str:
    return f" {decoded(name[:255])!r}" if name else ""
