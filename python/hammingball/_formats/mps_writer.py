"""Writes free MPS files."""

import dataclasses
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from hammingball import _core
from hammingball._arguments.naming import objective_labels, variable_labels
from hammingball._formats.mps import NEGATED
from hammingball._formats.polynomials import (
    Polynomial,
    Product,
    constraints_of,
    merged,
    objectives_of,
)
from hammingball._io.files import StrPath, replacing
from hammingball._results.export import format_number

_LONGEST_NAME = 240
# Some readers take these for a heading, or for a set, wherever they stand.
_RESERVED = re.compile(
    r"(?i)name|objsense|objname|rows|columns|rhs|ranges?|bounds?|bnd|rng|endata|sos|sets|quadobj"
    r"|qc?matrix|[qc]section|indicators|gencons|max|min|'marker'"
)


def write(landscape: _core.Landscape, path: StrPath) -> None:
    state = _core.landscape_state(landscape)
    objectives, given = objectives_of(state), constraints_of(state)
    names = landscape.constraint_names or [None] * len(given)
    row_names = objective_labels(landscape.objective_names, len(objectives))
    constraints = []
    for i, (row, name) in enumerate(zip(given, names, strict=True)):
        parts = _as_ranges(row)
        constraints += parts
        row_names += [f"c{i}" if name is None else str(name)] * len(parts)
    column_names = variable_labels(landscape.variable_names, landscape.num_variables)

    most = 2 if len(objectives) == 1 else 1  # Quadratic sections belong to one objective.
    if any(each.degree > most for each in objectives) or any(row.degree > 2 for row in constraints):
        links, count = _linearise(objectives + constraints, len(column_names))
        constraints += links
        row_names += [f"link{i}" for i in range(len(links))]
        column_names += [f"product{i}" for i in range(count)]
    for each in objectives + constraints:
        each.terms = merged(_without_negations(each.terms))
    model = _Model(objectives, constraints, _usable(row_names), _usable(column_names))
    with replacing(path) as file:
        file.writelines(f"{line}\n".encode() for line in model.lines(landscape.maximise))


def _as_ranges(row: Polynomial) -> list[Polynomial]:
    """A range can be neither empty nor without ends."""
    if row.lower == math.inf or row.upper == -math.inf:
        return [Polynomial({}, lower=1)]
    if row.lower > row.upper:
        return [dataclasses.replace(row, upper=math.inf), dataclasses.replace(row, lower=-math.inf)]
    return [] if (row.lower, row.upper) == (-math.inf, math.inf) else [row]


def _side_of(row: Polynomial) -> tuple[str, float]:
    """The kind of row, and its right-hand side in steps.

    Of a range it is the end nearer to 0, so that the other end follows without cancelling digits.
    """
    lower, upper = row.sides
    if lower == upper:
        return "E", lower
    return ("L", upper) if abs(upper) < abs(lower) else ("G", lower)


def _usable(names: Iterable[str]) -> list[str]:
    """Distinct, in ASCII and without spaces."""
    taken: dict[str, int] = {}  # How often each has been asked for.
    for name in names:
        stem = re.sub(r"[^!-~]|^[*$]", "_", name[:_LONGEST_NAME])
        usable = stem = stem + "_" * (not stem or bool(_RESERVED.fullmatch(stem)))
        while usable in taken:
            taken[stem] += 1
            usable = f"{stem}_{taken[stem]}"
        taken[usable] = 1
    return list(taken)


def _linearise(polynomials: list[Polynomial], num_variables: int) -> tuple[list[Polynomial], int]:
    """Gives each product a variable. Returns the rows that tie those down, and their number."""
    stand_ins: dict[Product, Product] = {}
    for each in polynomials:
        for product in each.terms:
            if len(product) > 1:
                stand_ins.setdefault(product, (2 * (num_variables + len(stand_ins)),))
        each.terms = {
            stand_ins.get(product, product): steps for product, steps in each.terms.items()
        }
    links = []
    for product, own in stand_ins.items():
        links += [Polynomial({own: 1, (literal,): -1}, upper=0) for literal in product]
        links.append(
            Polynomial({own: -1} | {(literal,): 1 for literal in product}, upper=len(product) - 1)
        )
    return links, len(stand_ins)


def _without_negations(terms: dict[Product, int]) -> Iterator[tuple[Product, int]]:
    for product, steps in terms.items():
        parts: list[tuple[Product, int]] = [((), steps)]
        for literal in product:
            times_x = [((*part, literal & ~1), value) for part, value in parts]
            parts = parts + [(part, -value) for part, value in times_x] if literal % 2 else times_x
        yield from parts


def _entry(*words: str | float) -> str:
    texts = (word if isinstance(word, str) else format_number(word) for word in words)
    return ("    " + "  ".join(f"{text:8}" for text in texts)).rstrip()


class _Model:
    def __init__(
        self,
        objectives: list[Polynomial],
        constraints: list[Polynomial],
        row_names: list[str],
        column_names: list[str],
    ) -> None:
        self._objectives = dict(zip(row_names, objectives, strict=False))
        self._constraints = dict(zip(row_names[len(objectives) :], constraints, strict=True))
        self._columns = column_names

    def lines(self, maximise: tuple[bool, ...]) -> Iterator[str]:
        """The format has one direction. Where they differ, the maximised objectives are negated."""
        for (name, objective), flag in zip(self._objectives.items(), maximise, strict=True):
            if flag and not all(maximise):
                objective.step, objective.offset = -objective.step, -objective.offset
                yield NEGATED.decode() + name
        yield "NAME          hammingball"
        if all(maximise):
            yield from ("OBJSENSE", "    MAX")
        yield "ROWS"
        yield from (f" N  {name}" for name in self._objectives)
        for name, row in self._constraints.items():
            yield f" {_side_of(row)[0]}  {name}"
        yield from self._column_lines()
        yield from self._side_lines()
        yield "BOUNDS"
        yield from (f" BV BND       {name}" for name in self._columns)
        yield from self._quadratic_lines()
        yield "ENDATA"

    def _column_lines(self) -> Iterator[str]:
        entries = defaultdict(list)
        for name, row in (self._objectives | self._constraints).items():
            for product, steps in row.terms.items():
                if len(product) == 1:
                    entries[product[0] // 2].append((name, row.number(steps)))
        yield from ("COLUMNS", _entry("MARKER", "'MARKER'", "'INTORG'"))
        for variable, column in enumerate(self._columns):
            for entry in entries[variable] or [(next(iter(self._objectives)), 0)]:
                yield _entry(column, *entry)
        yield _entry("MARKER", "'MARKER'", "'INTEND'")

    def _side_lines(self) -> Iterator[str]:
        yield "RHS"
        sides = {name: -row.constant for name, row in self._objectives.items()}
        sides |= {name: row.number(_side_of(row)[1]) for name, row in self._constraints.items()}
        yield from (_entry("RHS", name, side) for name, side in sides.items() if side)
        if ranges := [
            _entry("RNG", name, row.number(row.upper - row.lower))
            for name, row in self._constraints.items()
            if -math.inf < row.lower < row.upper < math.inf
        ]:
            yield from ("RANGES", *ranges)

    def _quadratic_lines(self) -> Iterator[str]:
        for name, row in (self._objectives | self._constraints).items():
            is_objective = name in self._objectives
            if row.degree == 2:
                yield "QUADOBJ" if is_objective else f"QCMATRIX   {name}"
            for product, steps in sorted(row.terms.items()):
                if len(product) == 2:
                    a, b = (self._columns[literal // 2] for literal in product)
                    value = row.number(steps)
                    if is_objective:
                        yield _entry(a, b, value)
                    else:
                        yield from (_entry(a, b, value / 2), _entry(b, a, value / 2))
