"""Takes out the columns that writers of files make up, where the format lacks a way to say a thing.

A column with one possible value stands for a constant. Gurobi states a range as an equality with a
column of its own, called "Rg" and the row's name.
"""

import numpy as np

from hammingball._arguments.numerics import meant_sum
from hammingball._building.builder import Rows
from hammingball._modelling.program import Column, NotBinaryError, Program, Row, Terms


def without_stand_ins(program: Program, terms: Terms) -> tuple[list[Column], Terms]:
    """The binary columns, and the terms over those alone. Any other column is refused."""
    is_binary = np.array([column.is_binary for column in program.columns], bool)
    if is_binary.all():
        return program.columns, terms
    lengths, literals = terms.products
    columns, owners = literals // 2, np.repeat(np.arange(len(lengths)), lengths)
    terms_per_row = np.bincount(terms.rows, minlength=len(program.rows))
    values = terms.values.copy()
    by_column = np.argsort(columns, kind="stable")
    starts = np.searchsorted(columns[by_column], np.arange(len(is_binary) + 1))
    for index in np.flatnonzero(~is_binary):
        uses = owners[by_column[starts[index] : starts[index + 1]]]
        plain = terms.rows[uses[(lengths[uses] == 1) & (terms.values[uses] == 1)]]
        rows = [program.rows[row] for row in plain]
        if len(uses) == len(rows) == 1 and _is_range(program.columns[index], rows[0]):
            _widen(rows[0], program.columns[index])
            values[uses] = 0
        else:
            own = [program.rows[row] for row in plain[terms_per_row[plain] == 1]]
            np.multiply.at(values, uses, _only_value(program.columns[index], own))

    stays = is_binary[columns]
    renumbered = 2 * (np.cumsum(is_binary) - 1)[columns] + literals % 2
    products = Rows(np.bincount(owners[stays], minlength=len(lengths)), renumbered[stays])
    binaries = [column for column in program.columns if column.is_binary]
    return binaries, Terms(terms.rows, products, values)


def _is_range(column: Column, row: Row) -> bool:
    is_named_so = str(column.name).lower() == f"rg{row.name}".lower()
    return is_named_so and not column.is_integer and row.lower == row.upper


def _widen(row: Row, column: Column) -> None:
    row.lower, row.upper = (
        meant_sum(row.lower, -column.upper),
        meant_sum(row.upper, -column.lower),
    )


def _only_value(column: Column, own_rows: list[Row]) -> float:
    """`own_rows` are those that hold the column alone."""
    lower = max([column.lower, *(row.lower for row in own_rows)])
    upper = min([column.upper, *(row.upper for row in own_rows)])
    if lower != upper or not np.isfinite(lower) or (column.is_integer and lower % 1):
        raise NotBinaryError(column)
    return lower
