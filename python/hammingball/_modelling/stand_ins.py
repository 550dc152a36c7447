"""Takes out the columns that writers of files make up, where the format lacks a way to say a thing.

A column with one possible value stands for a constant, and one that no row has is dropped. LP files
state a range as an equality with a column of its own: Gurobi and CPLEX call it "Rg" and the row's
name, and GLPK "~r_" and the row's number.
"""

import itertools
import math
import re
from fractions import Fraction

import numpy as np

from hammingball._arguments.numerics import meant, meant_sum
from hammingball._building.builder import Rows
from hammingball._modelling.program import Column, Program, Row, RowKind, Terms

_RANGE = re.compile(r"(MPS_)?Rg.+|~r_\d+", re.DOTALL)
_CONSTANTS = ("ONE_VAR_CONSTANT", "__dummy", "Constant")  # Of Pyomo, PuLP and Gurobi.


def without_stand_ins(program: Program, terms: Terms) -> tuple[list[Column], Terms]:
    """The columns that stay, and the terms over those alone.

    The constants and unused columns of a user's own go only if that leaves sums of binaries, or if
    a library's model ignores them. Only a binary column may be negated.
    """
    is_binary = np.array([column.is_binary for column in program.columns], bool)
    if is_binary.all():
        return program.columns, terms
    lengths, literals = terms.products
    columns, owners = literals // 2, np.repeat(np.arange(len(lengths)), lengths)
    terms_per_row = np.bincount(terms.rows[lengths > 0], minlength=len(program.rows))
    constants = np.bincount(terms.rows, terms.values * (lengths == 0), len(program.rows))
    by_column = np.argsort(columns, kind="stable")
    starts = np.searchsorted(columns[by_column], np.arange(len(is_binary) + 1))
    subjects = {row.subject // 2 for row in program.rows}
    is_mixed = any(row.kind != RowKind.SUM for row in program.rows)
    made_up: dict[int, Fraction] = {}
    pinned: dict[int, Fraction] = {}

    def uses_of(index: int) -> list[int]:
        return list(owners[by_column[starts[index] : starts[index + 1]]].tolist())

    for index in np.flatnonzero(~is_binary).tolist():
        column, uses = program.columns[index], uses_of(index)
        if len(uses) == 1 and lengths[uses[0]] == 1 and index not in subjects:
            row, coefficient = program.rows[terms.rows[uses[0]]], terms.values[uses[0]]
            if _is_range(column, row, coefficient):
                _widen(column, row, coefficient)
                made_up[index] = Fraction(0)
                continue
        may_leave = index not in subjects and _may_be_idle(column, has_terms=bool(uses))
        may_leave = may_leave and all(program.rows[i].kind == RowKind.SUM for i in terms.rows[uses])
        if is_mixed and not may_leave:
            continue
        alone = [use for use in uses if lengths[use] == terms_per_row[terms.rows[use]] == 1]
        own = zip(terms.rows[alone], terms.values[alone], strict=True)
        value = _only_value(column, [(program.rows[i], a, constants[i]) for i, a in own])
        is_needed = value is None and (bool(uses) or column.lower > column.upper)
        is_mixed |= is_needed
        (made_up if may_leave and not is_needed else pinned)[index] = value or Fraction(0)

    leaving = made_up if is_mixed else made_up | pinned
    factors: dict[int, Fraction] = {}  # Of the terms that have stand-ins.
    for index, value in leaving.items():
        for use in uses_of(index):
            factors[use] = factors.get(use, 1) * value
    values = terms.values.copy()
    for use, factor in factors.items():
        values[use] = meant(values[use]) * factor

    stays = np.ones(len(is_binary), bool)
    stays[list(leaving)] = False
    places = np.cumsum(stays) - 1
    for row in program.rows:
        if row.subject >= 0:
            row.subject = 2 * int(places[row.subject // 2]) + row.subject % 2
    is_read = stays[columns]
    products = Rows(
        np.bincount(owners[is_read], minlength=len(lengths)),
        (2 * places[columns] + literals % 2)[is_read],
    )
    return list(itertools.compress(program.columns, stays)), Terms(terms.rows, products, values)


def _may_be_idle(column: Column, *, has_terms: bool) -> bool:
    """Named like a writer's stand-in for a constant, or a library's variable that takes no part."""
    if column.line is not None:
        return column.name in _CONSTANTS
    return not has_terms and (column.lower == column.upper or not column.is_used)


def _is_range(column: Column, row: Row, coefficient: float) -> bool:
    name = str(column.name)
    is_named_so = name.lower() == f"rg{row.name}".lower() or (
        column.line is not None and _RANGE.fullmatch(name) is not None
    )
    is_equality = row.kind == RowKind.SUM and row.lower == row.upper
    return is_named_so and not column.is_integer and is_equality and abs(coefficient) == 1


def _widen(column: Column, row: Row, coefficient: float) -> None:
    least, most = (
        (column.lower, column.upper) if coefficient > 0 else (-column.upper, -column.lower)
    )
    row.lower, row.upper = meant_sum(row.lower, -most), meant_sum(row.upper, -least)


def _only_value(column: Column, own_rows: list[tuple[Row, float, float]]) -> Fraction | None:
    """`own_rows` are those that hold the column alone, with its coefficient and a constant.

    They stay, as rows of constants. So if one contradicts the value, the problem is infeasible.
    """
    lower, upper = column.lower, column.upper
    for row, coefficient, constant in sorted(
        own_rows, key=lambda own: own[0].lower != own[0].upper
    ):
        if abs(coefficient) == 1:
            row.lower, row.upper = column.snapped(row.lower), column.snapped(row.upper)
        sides = (meant_sum(side, -constant) for side in (row.lower, row.upper))
        least, most = sorted(_quotient(side, coefficient) for side in sides)
        if lower < upper:
            lower, upper = min(max(lower, least), upper), max(min(upper, most), lower)
    if lower != upper or not math.isfinite(lower) or (column.is_integer and lower % 1):
        return None
    return meant(lower)


def _quotient(side: float, coefficient: float) -> float:
    return float(meant(side) / meant(coefficient)) if math.isfinite(side) else side / coefficient
