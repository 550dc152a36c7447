"""dimod's quadratic, polynomial and constrained models. dimod itself is not imported."""

import itertools
import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hammingball import _core
from hammingball._arguments import checks, numerics
from hammingball._arguments.naming import VariableKind
from hammingball._building.builder import Builder, Rows, literals, spin_products
from hammingball._building.convert import Numbering
from hammingball._modelling.program import Column, Program, Row
from hammingball._modelling.translation import mixed_landscape_of, set_goals, translated

_BYTES_PER_TERM = 200


def from_dimod(
    models: Any,
    *,
    constraints: Any = None,
    maximise: checks.Directions = False,
    objective_names: Sequence[Hashable] | None = None,
) -> _core.Landscape:
    """Each model's energy is one objective, minimised unless `maximise` says otherwise.

    Offsets, labels and bounds are kept. A solution has 0 and 1 for the -1 and +1 of a spin, and
    `Result.assignment` gives them as such.

    Parameters
    ----------
    models : a model, or a sequence with one per objective
        BinaryQuadraticModel, QuadraticModel or BinaryPolynomial. A ConstrainedQuadraticModel gives
        its objective and its constraints.
    constraints : ConstrainedQuadraticModel, optional
        Its constraints hold, and its objective is not used.
    """
    given = list(models) if isinstance(models, list | tuple) else [models]
    if constraints is not None and not _is_constrained(constraints):
        raise TypeError("constraints must be a dimod ConstrainedQuadraticModel")
    everything = given if constraints is None else [*given, constraints]
    objectives = [model.objective if _is_constrained(model) else model for model in given]
    numbering = Numbering(label for model in everything for label in _labels_of(model))

    program = Program()
    program.columns = _columns_of(everything, numbering)
    is_mixed = not all(column.is_binary for column in program.columns)
    goals = set_goals(program, maximise, objective_names, len(objectives))
    for row, model in zip(goals, objectives, strict=True):
        if is_mixed or not _has_one_kind(model):
            _add_terms(model, program, row, numbering)
    for model in {id(model): model for model in filter(_is_constrained, everything)}.values():
        _add_constraints(model, program, numbering)

    if is_mixed:
        return mixed_landscape_of(program)
    builder = translated(program)
    assert isinstance(builder, Builder)
    spins = np.array([column.is_spin for column in program.columns], bool)
    builder.labels |= {"variable_names": numbering.names, "spin": bool(spins.all())}
    if not spins.all():
        builder.labels["variable_kinds"] = (VariableKind.SPIN * spins).astype(np.uint8)
    for objective, model in enumerate(objectives):
        if _has_one_kind(model):
            _add_whole(model, builder, objective, numbering)
    return builder.build()


def _is_constrained(model: Any) -> bool:
    return hasattr(model, "constraints") and hasattr(model, "discrete")


def _has_one_kind(model: Any) -> bool:
    return hasattr(model.vartype, "name")


def _labels_of(model: Any) -> list[Hashable]:
    if not (hasattr(model, "vartype") and hasattr(model, "variables")):
        raise TypeError(
            "models must be dimod BinaryQuadraticModels, QuadraticModels, BinaryPolynomials or "
            "ConstrainedQuadraticModels"
        )
    if not isinstance(model.variables, set):
        return list(model.variables)
    # A polynomial's variables are a set, whose order would change from run to run.
    try:
        return sorted(model.variables)
    except TypeError:
        return sorted(model.variables, key=repr)


def _kind_of(model: Any, label: Hashable) -> str:
    return str((model.vartype if _has_one_kind(model) else model.vartype(label)).name)


def _columns_of(models: list[Any], numbering: Numbering) -> list[Column]:
    """The bounds of all models hold. A variable is a spin only if it is one in all that have it."""
    columns: dict[Hashable, Column] = {}
    spins: set[Hashable] = set()
    for model in models:
        for own in _own_columns(model):
            label = own.name
            column = columns.setdefault(label, own)
            if own.is_spin:
                spins.add(label)
            if column is own:
                continue
            is_clash = label in spins and not (column.is_binary and own.is_binary)
            if is_clash or column.is_integer != own.is_integer:
                raise ValueError(f"the models give the variable {label!r} different types")
            column.lower, column.upper = max(column.lower, own.lower), min(column.upper, own.upper)
            column.is_spin &= own.is_spin
    return [columns[label] for label in numbering.places]


def _own_columns(model: Any) -> list[Column]:
    if not _has_one_kind(model):
        return [_column_of(model, label) for label in model.variables]
    is_spin = model.vartype.name == "SPIN"
    return [Column(label, 0, 1, is_integer=True, is_spin=is_spin) for label in model.variables]


def _column_of(model: Any, label: Hashable) -> Column:
    if (kind := _kind_of(model, label)) == "SPIN":
        return Column(label, 0, 1, is_integer=True, is_spin=True)
    bounds = float(model.lower_bound(label)), float(model.upper_bound(label))
    column = Column(label, *bounds, is_integer=kind != "REAL")
    column.snap()
    return column


def _add_constraints(model: Any, program: Program, numbering: Numbering) -> None:
    for label, constraint in model.constraints.items():
        if constraint.lhs.is_soft():
            raise ValueError(
                f"the constraint {label!r} is soft, which is not supported; make it hard, or make "
                "its violation an objective"
            )
        sense, bound = constraint.sense.value, constraint.rhs
        row = Row(
            label, -math.inf if sense == "<=" else bound, math.inf if sense == ">=" else bound
        )
        _add_terms(constraint.lhs, program, program.add_row(row), numbering)


def _add_terms(model: Any, program: Program, row: int, numbering: Numbering) -> None:
    """Term by term, which suits variables of any kinds. A spin is 2x - 1."""

    def parts(label: Hashable) -> Iterator[tuple[int, tuple[int, ...]]]:
        is_spin = _kind_of(model, label) == "SPIN"
        yield 2 if is_spin else 1, (2 * numbering.places[label],)
        if is_spin:
            yield -1, ()

    factors = {label: list(parts(label)) for label in model.variables}
    if not hasattr(model, "iter_quadratic"):
        for term, bias in model.items():
            own = sorted(factors[label] for label in term)
            _core.require_memory(_BYTES_PER_TERM * math.prod(map(len, own)), "a product of spins")
            for choice in itertools.product(*own):
                factor = math.prod(number for number, _ in choice)
                program.add_term(row, factor * bias, [x for _, part in choice for x in part])
        return
    program.add_term(row, model.offset, ())
    for label, bias in model.iter_linear():
        for factor, product in factors[label]:
            program.add_term(row, factor * bias, product)
    for u, v, bias in model.iter_quadratic():
        for (a, first), (b, second) in itertools.product(factors[u], factors[v]):
            program.add_term(row, a * b * bias, first + second)


def _add_whole(model: Any, builder: Builder, objective: int, numbering: Numbering) -> None:
    """For a model whose variables are all of one kind. Spins become tables, which are symmetric."""
    for variables, biases in _terms_by_order(model, numbering):
        values, precision = numerics.reals(biases, f"the biases of models[{objective}]")
        builder.note_precision(precision, objective)
        variables, values = variables[values != 0], values[values != 0].astype(np.float64)
        if model.vartype.name == "BINARY" or variables.size == 0:
            builder.add_products(Rows.regular(literals(variables)), values, objective)
            continue
        order = variables.shape[1]
        checks.size(order, "the order of a spin term", 0, _core.MAX_TABLE_WIDTH)
        _core.require_memory(32.0 * len(values) * 2**order, "the tables of the spin terms")
        tables = values[:, None] * spin_products(order)
        builder.add_tables(Rows.regular(variables), tables, objective)


def _terms_by_order(model: Any, numbering: Numbering) -> list[tuple[NDArray[Any], Any]]:
    """For each order of term, the variables in rows and the coefficients."""
    if hasattr(model, "to_numpy_vectors"):
        labels = list(model.variables)
        linear, (rows, columns, quadratic), offset = model.to_numpy_vectors(labels)
        places = numbering.of(labels)
        return [
            (np.empty((1, 0)), [offset]),
            (places[:, None], linear),
            (places[np.stack([rows, columns], axis=1)], quadratic),
        ]
    by_order = defaultdict(list)
    for term in model:
        by_order[len(term)].append(term)
    return [
        (
            np.sort(numbering.of(v for term in terms for v in term).reshape(len(terms), order)),
            [model[term] for term in terms],
        )
        for order, terms in by_order.items()
    ]
