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
from hammingball._modelling.translation import set_goals, translated


def from_dimod(
    models: Any,
    *,
    constraints: Any = None,
    maximise: checks.Directions = False,
    objective_names: Sequence[Hashable] | None = None,
) -> _core.Landscape:
    """Each model's energy is one objective, minimised unless `maximise` says otherwise.

    Offsets and labels are kept. Solutions are always 0 and 1; for spins those stand for -1 and +1,
    and `Result.assignment` gives them as such.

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
    program.columns = [Column(label, 0, 1, is_integer=True) for label in numbering.places]
    spins = np.ones(len(numbering), bool)
    for model in everything:
        spins[numbering.of(_declare(model, program, numbering))] = False
    goals = set_goals(program, maximise, objective_names, len(objectives))
    for row, model in zip(goals, objectives, strict=True):
        if not _has_one_kind(model):
            _add_quadratic(model, program, row, numbering)
    for model in {id(model): model for model in filter(_is_constrained, everything)}.values():
        _add_constraints(model, program, numbering)

    builder = translated(program)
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


def _declare(model: Any, program: Program, numbering: Numbering) -> list[Hashable]:
    """Takes the bounds of the model's variables, and returns those that are no spins."""
    if _has_one_kind(model):
        return [] if model.vartype.name == "SPIN" else list(model.variables)
    kinds = {label: _kind_of(model, label) for label in model.variables}
    for label, kind in kinds.items():
        if kind == "SPIN":
            continue
        own = Column(label, model.lower_bound(label), model.upper_bound(label), kind != "REAL")
        own.snap()
        if not own.is_binary:
            raise ValueError(label)
        column = program.columns[numbering.places[label]]
        column.lower, column.upper = max(column.lower, own.lower), min(column.upper, own.upper)
    return [label for label, kind in kinds.items() if kind != "SPIN"]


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
        _add_quadratic(constraint.lhs, program, program.add_row(row), numbering)


def _add_quadratic(model: Any, program: Program, row: int, numbering: Numbering) -> None:
    """For a model whose variables each have a kind of their own. A spin is 2x - 1."""

    def parts(label: Hashable) -> Iterator[tuple[int, tuple[int, ...]]]:
        is_spin = _kind_of(model, label) == "SPIN"
        yield 2 if is_spin else 1, (2 * numbering.places[label],)
        if is_spin:
            yield -1, ()

    program.add_term(row, model.offset, ())
    factors = {label: list(parts(label)) for label in model.variables}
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
