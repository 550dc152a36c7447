"""Landscapes from other libraries' objects. None of those libraries is imported."""

import numbers
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hammingball import _checks, _core
from hammingball._builder import Builder, Rows, literals, spin_products


class Numbering:
    """Numbers the variables. The labels 0 to n - 1, in any order, are their own numbers."""

    def __init__(self, labels: Iterable[Hashable]) -> None:
        order = list(dict.fromkeys(labels))
        plain = all(_is_index(label) for label in order) and set(order) == set(range(len(order)))
        self.names = None if plain else order
        self.places = {label: i for i, label in enumerate(range(len(order)) if plain else order)}

    def __len__(self) -> int:
        return len(self.places)

    def of(self, labels: Iterable[Hashable]) -> NDArray[np.int64]:
        return np.fromiter(map(self.places.__getitem__, labels), np.int64)


def _is_index(label: object) -> bool:
    return isinstance(label, numbers.Integral) and not isinstance(label, bool) and int(label) >= 0


def _builder(
    n: int,
    d: int,
    maximise: _checks.Directions,
    variable_names: Sequence[Hashable] | None,
    objective_names: Sequence[Hashable] | None,
) -> Builder:
    if d == 0:
        raise ValueError("there must be at least one objective")
    builder = Builder(n, _checks.directions(maximise, d))
    builder.labels = {"variable_names": variable_names, "objective_names": objective_names}
    return builder


class _Entries(NamedTuple):
    size: int
    rows: NDArray[Any]
    columns: NDArray[Any]
    values: NDArray[Any]


def _matrix_entries(matrix: Any, name: str) -> _Entries:
    sparse = hasattr(matrix, "tocoo")
    matrix = matrix.tocoo() if sparse else _checks.reals(matrix, name)
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"{name} must be a square matrix, not of shape {matrix.shape}")
    if sparse:
        return _Entries(matrix.shape[0], matrix.row, matrix.col, _checks.reals(matrix.data, name))
    rows, columns = np.nonzero(matrix)
    return _Entries(len(matrix), rows, columns, matrix[rows, columns])


def _is_one_qubo(qubos: Any) -> bool:
    if isinstance(qubos, list | tuple):
        return bool(qubos) and not isinstance(qubos[0], Mapping) and np.ndim(qubos[0]) == 1
    return isinstance(qubos, Mapping) or np.ndim(qubos) != 3


def from_qubo(
    qubos: Any,
    *,
    maximise: _checks.Directions = False,
    variable_names: Sequence[Hashable] | None = None,
    objective_names: Sequence[Hashable] | None = None,
) -> _core.Landscape:
    """The objectives x @ Q @ x, minimised unless `maximise` says otherwise.

    Parameters
    ----------
    qubos : a QUBO, or a sequence with one per objective
        A square numpy or scipy.sparse matrix, or a dict from pairs of variables to coefficients.
        Both triangles count. Keys other than non-negative integers become the variables' names.

    Examples
    --------
    >>> from_qubo([np.array([[1, 2], [0, -4]]), {(0, 0): 7}]).evaluate([1, 1])
    array([-1.,  7.])
    """
    qubos = [qubos] if _is_one_qubo(qubos) else list(qubos)
    dicts = {i: qubo for i, qubo in enumerate(qubos) if isinstance(qubo, Mapping)}
    entries = {i: _matrix_entries(q, f"qubos[{i}]") for i, q in enumerate(qubos) if i not in dicts}
    sizes = sorted({matrix.size for matrix in entries.values()})
    if len(sizes) > 1:
        raise ValueError(f"qubos must have one size, but have {sizes[0]} and {sizes[1]} variables")
    for key in (key for qubo in dicts.values() for key in qubo):
        if not isinstance(key, tuple) or len(key) != 2:
            raise ValueError(f"the keys of qubos must be pairs of variables, not {key!r}")

    labels = dict.fromkeys(label for qubo in dicts.values() for key in qubo for label in key)
    if variable_names is None and not all(map(_is_index, labels)):
        if entries:
            raise ValueError(
                "give variable_names to combine matrices with dicts of named variables"
            )
        variable_names = list(labels)
    named = () if variable_names is None else variable_names
    n = sizes[0] if sizes else len(named) or int(max(labels, default=-1)) + 1
    places = {label: label for label in labels if _is_index(label) and label < n}
    places |= {name: place for place, name in enumerate(named)}
    if unknown := [label for label in labels if label not in places]:
        raise ValueError(f"qubos: {unknown[0]!r} is not one of the {n} variables")

    builder = _builder(n, len(qubos), maximise, variable_names, objective_names)
    for i, qubo in dicts.items():
        ends = np.array([[places[a], places[b]] for a, b in qubo], np.int64).reshape(-1, 2)
        values = _checks.reals(list(qubo.values()), f"qubos[{i}]")
        entries[i] = _Entries(n, ends[:, 0], ends[:, 1], values)
    for i, (_, rows, columns, values) in entries.items():
        builder.add_quadratic(rows, columns, values, i)
    return builder.build()


def from_graphs(
    graphs: Any,
    *,
    weight: str | None = "weight",
    maximise: _checks.Directions = True,
    objective_names: Sequence[Hashable] | None = None,
) -> _core.Landscape:
    """Max-Cut: each networkx graph's cut weight is one objective.

    The graphs must have the same nodes. Nodes 0 to n - 1 are the variables' numbers; any others
    become their names, in the first graph's order. An edge without `weight` weighs 1.
    """
    graphs = [graphs] if hasattr(graphs, "edges") else list(graphs)
    if not all(hasattr(graph, "edges") for graph in graphs):
        raise TypeError("graphs must be a networkx graph, or a sequence of them")
    nodes = Numbering(graphs[0].nodes if graphs else ())
    builder = _builder(len(nodes), len(graphs), maximise, nodes.names, objective_names)
    for i, graph in enumerate(graphs):
        if set(graph.nodes) != set(nodes.places):
            raise ValueError(
                f"graphs must have the same nodes, but the {len(nodes)} of graphs[0] differ from "
                f"the {len(graph.nodes)} of graphs[{i}]"
            )
        edges = list(graph.edges(data=True))
        ends = nodes.of(end for edge in edges for end in edge[:2]).reshape(-1, 2)
        weights = [edge[2].get(weight, 1) for edge in edges]
        builder.add_cuts(ends, _checks.reals(weights, f"the weights of graphs[{i}]"), i)
    return builder.build()


def _dimod_terms(model: Any, numbering: Numbering) -> list[tuple[NDArray[Any], Any]]:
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


def _dimod_labels(model: Any) -> list[Hashable]:
    if hasattr(model, "to_numpy_vectors"):
        return list(model.variables)
    # A polynomial's variables are a set, whose order would change from run to run.
    try:
        return sorted(model.variables)
    except TypeError:
        return sorted(model.variables, key=repr)


def from_dimod(
    models: Any,
    *,
    maximise: _checks.Directions = False,
    objective_names: Sequence[Hashable] | None = None,
) -> _core.Landscape:
    """Each BinaryQuadraticModel's or BinaryPolynomial's energy is one objective, minimised.

    Offsets and labels are kept. Solutions are always 0 and 1; for spin models those stand for -1
    and +1, and `Result.assignment` gives the spins.
    """
    models = list(models) if isinstance(models, list | tuple) else [models]
    vartypes = {getattr(getattr(model, "vartype", None), "name", None) for model in models}
    if not vartypes <= {"SPIN", "BINARY"}:
        raise TypeError("models must be dimod BinaryQuadraticModels or BinaryPolynomials")
    numbering = Numbering(label for model in models for label in _dimod_labels(model))
    builder = _builder(len(numbering), len(models), maximise, numbering.names, objective_names)
    builder.labels["spin"] = vartypes == {"SPIN"}
    for i, model in enumerate(models):
        for variables, biases in _dimod_terms(model, numbering):
            values = _checks.reals(biases, f"the biases of models[{i}]").astype(np.float64)
            variables, values = variables[values != 0], values[values != 0]
            if model.vartype.name == "BINARY" or variables.size == 0:
                builder.add_products(Rows.regular(literals(variables)), values, i)
                continue
            order = variables.shape[1]
            _checks.size(order, "the order of a spin term", 0, _core.MAX_TABLE_WIDTH)
            _core.require_memory(32.0 * len(values) * 2**order, "the tables of the spin terms")
            builder.add_tables(Rows.regular(variables), values[:, None] * spin_products(order), i)
    return builder.build()
