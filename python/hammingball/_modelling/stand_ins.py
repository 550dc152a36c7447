"""Takes out the columns that writers of files make up, where the format lacks a way to say a thing.

A column with one possible value stands for a constant, and one that no row has is dropped. LP files
state a range as an equality with a column of its own: Gurobi and CPLEX call it "Rg" and the row's
name, and GLPK "~r_" and the row's number.
"""

import math
import re
from fractions import Fraction

import numpy as np

from hammingball._arguments.numerics import meant, meant_sum
from hammingball._building.builder import Rows
from hammingball._modelling.program import Column, NotBinaryError, Program, Row, Terms

_RANGE = re.compile(r"(MPS_)?Rg.+|~r_\d+", re.DOTALL)


def without_stand_ins(program: Program, terms: Terms) -> tuple[list[Column], Terms]:
    """The binary columns, and the terms over those alone. Any other column is refused.

    Only a binary column may be negated.
    """
    is_binary = np.array([column.is_binary for column in program.columns], bool)
    if is_binary.all():
        return program.columns, terms
    lengths, literals = terms.products
    columns, owners = literals // 2, np.repeat(np.arange(len(lengths)), lengths)
    terms_per_row = np.bincount(terms.rows[lengths > 0], minlength=len(program.rows))
    constants = np.bincount(terms.rows, terms.values * (lengths == 0), len(program.rows))
    factors: dict[int, Fraction] = {}  # Of the terms that have stand-ins.
    by_column = np.argsort(columns, kind="stable")
    starts = np.searchsorted(columns[by_column], np.arange(len(is_binary) + 1))
    for index in np.flatnonzero(~is_binary):
        column = program.columns[index]
        uses = owners[by_column[starts[index] : starts[index + 1]]].tolist()
        if not uses and column.lower <= column.upper:
            continue
        linear = [
            (program.rows[terms.rows[use]], terms.values[use]) for use in uses if lengths[use] == 1
        ]
        if len(uses) == len(linear) == 1 and _is_range(column, *linear[0]):
            _widen(column, *linear[0])
            value = Fraction(0)
        else:
            alone = [use for use in uses if lengths[use] == terms_per_row[terms.rows[use]] == 1]
            own = zip(terms.rows[alone], terms.values[alone], strict=True)
            value = _only_value(column, [(program.rows[i], a, constants[i]) for i, a in own])
        for use in uses:
            factors[use] = factors.get(use, 1) * value
    values = terms.values.copy()
    for use, factor in factors.items():
        values[use] = meant(values[use]) * factor

    stays = is_binary[columns]
    renumbered = 2 * (np.cumsum(is_binary) - 1)[columns] + literals % 2
    products = Rows(np.bincount(owners[stays], minlength=len(lengths)), renumbered[stays])
    binaries = [column for column in program.columns if column.is_binary]
    return binaries, Terms(terms.rows, products, values)


def _is_range(column: Column, row: Row, coefficient: float) -> bool:
    name = str(column.name)
    is_named_so = name.lower() == f"rg{row.name}".lower() or (
        column.line is not None and _RANGE.fullmatch(name) is not None
    )
    return (
        is_named_so and not column.is_integer and row.lower == row.upper and abs(coefficient) == 1
    )


def _widen(column: Column, row: Row, coefficient: float) -> None:
    least, most = (
        (column.lower, column.upper) if coefficient > 0 else (-column.upper, -column.lower)
    )
    row.lower, row.upper = meant_sum(row.lower, -most), meant_sum(row.upper, -least)


def _only_value(column: Column, own_rows: list[tuple[Row, float, float]]) -> Fraction:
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
        raise NotBinaryError(column)
    return meant(lower)


def _quotient(side: float, coefficient: float) -> float:
    return float(meant(side) / meant(coefficient)) if math.isfinite(side) else side / coefficient
