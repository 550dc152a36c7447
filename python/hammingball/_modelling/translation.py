"""From a program to a landscape: a builder if it is binary, and otherwise a mixed one."""

import math
from collections.abc import Hashable, Sequence

import numpy as np
from numpy.typing import NDArray

from hammingball import _core
from hammingball._arguments import checks, naming
from hammingball._arguments.naming import VariableKind
from hammingball._arguments.numerics import LARGEST_WHOLE, Precision, widened
from hammingball._building.builder import Builder, Rows
from hammingball._building.stores import Constraints
from hammingball._mixed.form import MixedModel
from hammingball._mixed.landscape import MixedLandscape
from hammingball._modelling import noise
from hammingball._modelling.program import Column, Program, Row, RowKind, Terms
from hammingball._modelling.sides import sides_of, sizes_of
from hammingball._modelling.stand_ins import without_stand_ins


def translated(program: Program) -> Builder | MixedLandscape:
    """Without an objective, any feasible solution is a best one."""
    terms, precision = _meant_terms(program)
    columns, terms = without_stand_ins(program, terms)
    if not columns:
        raise ValueError("the model has no variables, or only ones with a single value")
    is_plain = all(row.kind == RowKind.SUM for row in program.rows)
    if is_plain and all(column.is_binary for column in columns):
        return _builder_of(program, columns, terms.sorted_by_row(), precision)
    return _mixed(program, columns, terms, precision)


def landscape_of(program: Program) -> _core.Landscape:
    outcome = translated(program)
    return outcome.build() if isinstance(outcome, Builder) else outcome


def mixed_landscape_of(program: Program) -> MixedLandscape:
    """With every column in its place, for callers whose users count on that."""
    return _mixed(program, program.columns, *_meant_terms(program))


def _meant_terms(program: Program) -> tuple[Terms, Precision]:
    """It also snaps the bounds of the columns."""
    terms, precision = program.terms()
    if program.has_noise and precision == Precision.DOUBLE:
        terms = _without_noise(program, terms)
    for column in program.columns:
        column.snap()
    return terms, precision


def _mixed(
    program: Program, columns: list[Column], terms: Terms, precision: Precision
) -> MixedLandscape:
    for column in columns:
        if not column.is_used and column.lower == column.upper and column.is_integer:
            column.lower = column.upper = round(column.lower)  # A fraction there must do no harm.
    terms = terms._replace(values=widened(terms.values, precision))
    return MixedLandscape(MixedModel.of(columns, program.rows, terms), program.source_format)


def _builder_of(
    program: Program, columns: list[Column], terms: Terms, precision: Precision
) -> Builder:
    precisions = _precisions(terms, len(program.rows), precision)
    goals = {i: row for i, row in enumerate(program.rows) if row.maximise is not None}
    builder = Builder(len(columns), [bool(row.maximise) for row in goals.values()] or [False])
    for objective, index in enumerate(goals):
        own = terms.select(terms.rows == index)
        builder.add_products(own.products, own.values, objective)
        builder.precisions[objective] = precisions[index]

    names = _add_constraints(builder, program, terms, precisions)
    bounds = bounds_of(columns)
    bounds.add_to(builder)
    goal_names = naming.first_of_each(row.name for row in goals.values())
    builder.labels = {
        "variable_names": [column.name for column in columns],
        "variable_kinds": np.array(
            [0 if c.is_used else VariableKind.UNUSED for c in columns], np.uint8
        ),
        "objective_names": goal_names if goals and None not in goal_names else None,
        "constraint_names": naming.first_of_each(names + bounds.names),
    }
    return builder


def set_goals(
    program: Program, maximise: checks.Directions, names: Sequence[Hashable] | None, count: int
) -> list[int]:
    """Adds so many objectives, from a user's arguments, and returns their rows."""
    if count == 0:
        raise ValueError("there must be at least one objective")
    labels = naming.Names("objective", count, names).names
    return [
        program.add_row(Row(labels[i] if labels else None, maximise=flag))
        for i, flag in enumerate(checks.directions(maximise, count, labels))
    ]


def _without_noise(program: Program, terms: Terms) -> Terms:
    """An objective keeps its smallest terms, which may be there to break ties."""
    is_limit = np.array([row.maximise is None for row in program.rows], bool)[terms.rows]
    is_residue = noise.is_residue(terms.values, sizes_of(terms, len(program.rows))[terms.rows])
    return terms._replace(values=noise.cleaned(terms.values)).select(~(is_limit & is_residue))


def _precisions(terms: Terms, num_rows: int, overall: Precision) -> NDArray[np.int64]:
    """A row of whole values counts as whole, unless they are reals too large for that."""
    is_real = np.bincount(terms.rows, terms.values % 1, num_rows) > 0
    if overall != Precision.WHOLE:
        is_real |= np.bincount(terms.rows, abs(terms.values), num_rows) > LARGEST_WHOLE
    return np.where(is_real, max(overall, Precision.DOUBLE), Precision.WHOLE)


def _add_constraints(
    builder: Builder, program: Program, terms: Terms, precisions: NDArray[np.int64]
) -> list[Hashable]:
    """A row of nothing but constants is left out if it holds."""
    rows, is_constant = program.rows, terms.products.lengths == 0
    lower, upper = sides_of(program, terms)
    lengths = np.bincount(terms.rows[~is_constant], minlength=len(rows))
    has_constants = np.bincount(terms.rows[is_constant], minlength=len(rows)) > 0
    keep = np.array([row.maximise is None for row in rows], bool)
    keep &= ~has_constants | (lengths > 0) | (lower > 0) | (upper < 0)
    own = terms.select(keep[terms.rows] & ~is_constant)
    builder.add_constraints(
        Rows(lengths[keep], own.values), own.products, lower[keep], upper[keep], precisions[keep]
    )
    return [row.name for row, kept in zip(rows, keep, strict=True) if kept]


def bounds_of(columns: list[Column]) -> Constraints:
    """For binary columns whose bounds leave them one value, or none."""
    constraints = Constraints()
    for index, column in enumerate(columns):
        if not column.is_used and column.lower != 1:
            continue
        if column.lower > 0:
            name = f"{column.name} >= {column.lower:g}"
            constraints.add([2 * index], [1], (column.lower, math.inf), name=name)
        if column.upper < 1:
            name = f"{column.name} <= {column.upper:g}"
            constraints.add([2 * index], [1], (-math.inf, column.upper), name=name)
    return constraints
