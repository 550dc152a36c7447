"""Puts what a model has gathered into a program, where the engine's binary form cannot hold it."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from hammingball import _core
from hammingball._arguments.numerics import Precision, widened
from hammingball._building.builder import Rows, literals
from hammingball._building.stores import Constraints, LogicalRows, Products
from hammingball._modelling.program import Program, Row, RowKind

_BYTES_PER_LITERAL = 64  # At the peak, while the landscape is built.


def add_products(program: Program, row: int, terms: Products, precision: Precision) -> None:
    products = Rows(np.array(terms.lengths), np.array(terms.literals))
    _add_terms(program, row, widened(np.array(terms.numbers), precision), products)


def add_table(
    program: Program, row: int, scope: Sequence[int], table: NDArray[np.float64], own: Precision
) -> None:
    """Each entry is a product that names all the scope, so that no sum has to be rounded."""
    entries = np.flatnonzero(table)
    _core.require_memory(_BYTES_PER_LITERAL * len(entries) * len(scope), "the table as products")
    is_zero = (entries[:, None] >> np.arange(len(scope))) % 2 == 0
    _add_terms(program, row, widened(table[entries], own), Rows.regular(literals(scope, is_zero)))


def add_constraints(program: Program, store: Constraints) -> None:
    first, precisions = len(program.rows), np.array(store.precisions)
    owners = np.repeat(np.arange(len(precisions)), store.lengths)
    lower, upper = (widened(np.array(side), precisions) for side in (store.lower, store.upper))
    program.rows += map(Row, store.names, lower.tolist(), upper.tolist())
    if isinstance(store, LogicalRows):
        for row, kind, subject in zip(
            program.rows[first:], store.kinds, store.subjects, strict=True
        ):
            row.kind, row.subject = RowKind(kind), subject
            if subject >= 0:
                program.columns[subject // 2].is_used = True
    values = widened(np.array(store.coefficients), precisions[owners])
    _add_terms(program, first + owners, values, Rows.regular(np.array(store.literals)[:, None]))


def _add_terms(
    program: Program, rows: int | NDArray[np.int64], values: NDArray[np.float64], products: Rows
) -> None:
    program.add_terms(np.broadcast_to(rows, len(values)), values, products)
    for variable in np.unique(products.items // 2).tolist():
        program.columns[variable].is_used = True
