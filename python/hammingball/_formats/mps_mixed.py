"""The lines that an MPS file needs for the domains and the logical rows of a mixed model."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from hammingball._formats.mps_lines import entry
from hammingball._modelling.program import Column, Program, Row, RowKind


def bound_lines(name: str, column: Column) -> Iterator[str]:
    """Readers differ on the default upper bound of an integer, so it always gets both."""
    lower, upper = column.lower, column.upper
    bounds: list[tuple[str] | tuple[str, float]] = []
    if column.is_integer and (lower, upper) == (0, 1):
        bounds = [("BV",)]
    elif (lower, upper) == (-math.inf, math.inf):
        bounds = [("FR",)]
    elif lower == upper:
        bounds = [("FX", lower)]
    else:
        if lower != 0 or upper < 0 or column.is_integer:
            bounds.append(("MI",) if lower == -math.inf else ("LO", lower))
        if upper < math.inf or column.is_integer:
            bounds.append(("PL",) if upper == math.inf else ("UP", upper))
    return (f" {kind} {entry('BND', name, *value).lstrip()}" for kind, *value in bounds)


def logic_lines(
    program: Program, rows: Sequence[tuple[int, str]], columns: Sequence[str]
) -> Iterator[str]:
    """`rows` has the number in the program, and the name in the file, of each logical row."""
    terms, _ = program.terms()
    is_listed = [program.rows[row].kind >= RowKind.SOS1 for row in terms.rows.tolist()]
    owners, (_, literals), values = terms.select(terms.values * is_listed != 0)
    members: dict[int, list[tuple[int, float]]] = defaultdict(list)
    for owner, *member in zip(owners.tolist(), literals.tolist(), values.tolist(), strict=True):
        members[owner].append(tuple(member))

    sections: dict[str, list[str]] = {"SOS": [], "INDICATORS": [], "GENCONS": []}
    taken = set(columns)
    for index, name in rows:
        row, own = program.rows[index], members[index]
        if row.kind == RowKind.INDICATOR:
            words = entry(name, columns[row.subject // 2], 1 - row.subject % 2)
            sections["INDICATORS"].append(f" IF {words.lstrip()}")
        elif row.kind == RowKind.SOS1:
            weighted = (entry(columns[each // 2], i) for i, (each, _) in enumerate(own, 1))
            sections["SOS"] += (f" S1 {name}", *weighted)
        else:
            kind, operands, constant = _function_of(row, own)
            sections["GENCONS"].append(f" {kind} {name}")
            sections["GENCONS"] += (entry(columns[each // 2]) for each in (row.subject, *operands))
            if math.isfinite(constant):  # It must not pass for a column that has a numeral as name.
                is_name = entry(constant).strip() in taken
                sections["GENCONS"].append(entry(f"{constant:+.17e}" if is_name else constant))
    for heading, lines in sections.items():
        yield from (heading, *lines) if lines else ()


def _function_of(row: Row, members: list[tuple[int, float]]) -> tuple[str, list[int], float]:
    literals, values = [each for each, _ in members], [each for _, each in members]
    is_largest = row.kind == RowKind.MAXIMUM
    if all(literal % 2 == 0 for literal in (row.subject, *literals)):
        if set(values) <= {1}:
            return ("MAX", literals, row.lower) if is_largest else ("MIN", literals, row.upper)
        if is_largest and sorted(values) == [-1, 1] and len(set(literals)) == 1 and row.lower <= 0:
            return "ABS", literals[:1], math.inf
    raise ValueError(f"MPS cannot hold the coefficients of the constraint {row.name!r}; use .npz")
