"""Landscapes from other libraries' objects. None of those libraries is imported."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hammingball import _checks, _core, _labels, _numbers
from hammingball._builder import Builder, Rows, literals, spin_products
from hammingball._labels import Names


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


def _is_index(label: Any) -> bool:
    return _labels.is_integer(label) and bool(label >= 0)


def _builder(
    n: int,
    d: int,
    maximise: _checks.Directions,
    variable_names: Sequence[Hashable] | None,
    objective_names: Sequence[Hashable] | None,
) -> Builder:
    if d == 0:
        raise ValueError("there must be at least one objective")
    builder = Builder(n, _checks.directions(maximise, d, objective_names))
    builder.labels = {"variable_names": variable_names, "objective_names": objective_names}
    return builder


class _Entries(NamedTuple):
    rows: NDArray[Any]
    columns: NDArray[Any]
    numbers: _numbers.Numbers


def _is_dict(qubo: Any) -> bool:
    return isinstance(qubo, Mapping) and not hasattr(qubo, "tocoo")  # scipy's DOK format is both.


def _is_one_qubo(qubos: Any) -> bool:
    if isinstance(qubos, list | tuple):
        return bool(qubos) and not _is_dict(qubos[0]) and np.ndim(qubos[0]) == 1
    return _is_dict(qubos) or np.ndim(qubos) != 3


def _size_of(matrix: Any, name: str) -> int:
    shape = matrix.shape if hasattr(matrix, "shape") else _numbers.reals(matrix, name).values.shape
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(f"{name} must be a square matrix, not of shape {shape}")
    return int(shape[0])


def _labelled_axes(matrix: Any) -> list[Any]:
    """The labels of a DataFrame's rows and columns. Mere row numbers give way to the other axis."""
    axes = list(matrix.axes) if _labels.is_pandas(matrix) else []
    if all(map(_labels.is_default_index, axes)):
        return []
    for own, other in ((0, 1), (1, 0)):
        if set(axes[own]) == set(axes[other]) or not all(map(_labels.is_integer, axes[own])):
            continue
        if set(axes[own].map(str)) == set(axes[other]):  # As a CSV file gives them back.
            axes[own] = axes[own].map(str)
        elif _labels.is_default_index(axes[own]) or not any(map(_labels.is_integer, axes[other])):
            axes[own] = axes[other]
    return axes


def _matrix_entries(matrix: Any, variables: Names, name: str) -> _Entries:
    if hasattr(matrix, "tocoo"):
        matrix = matrix.tocoo()
        return _Entries(matrix.row, matrix.col, _numbers.reals(matrix.data, name))
    for axis, labels in enumerate(_labelled_axes(matrix)):
        if (order := variables.order(labels, name, strict=True)) is not None:
            matrix = matrix.take(order, axis=axis)
    values, precision = _numbers.reals(matrix, name)
    rows, columns = np.nonzero(values)
    return _Entries(rows, columns, _numbers.Numbers(values[rows, columns], precision))


def _dict_entries(qubo: Mapping[Any, Any], variables: Names, name: str) -> _Entries:
    labels = _labels_in(qubo, name)
    if variables.names is None and not all(map(_is_index, labels)):
        raise ValueError("give variable_names to combine matrices with dicts of named variables")
    places = {label: variables.find(label, name) for label in labels}
    ends = np.array([[places[a], places[b]] for a, b in qubo], np.int64).reshape(-1, 2)
    return _Entries(ends[:, 0], ends[:, 1], _numbers.reals(list(qubo.values()), name))


def _labels_in(qubo: Mapping[Any, Any], name: str) -> dict[Any, None]:
    for key in qubo:
        if not isinstance(key, tuple) or len(key) != 2:
            raise ValueError(f"the keys of {name} must be pairs of variables, not {key!r}")
    return dict.fromkeys(label for key in qubo for label in key)


def _variables_of(qubos: dict[str, Any], names: Sequence[Hashable] | None) -> Names:
    """The names given, or else those of the first DataFrame, or else those in the dicts."""
    matrices = {name: qubo for name, qubo in qubos.items() if not _is_dict(qubo)}
    sizes = sorted({_size_of(matrix, name) for name, matrix in matrices.items()})
    if len(sizes) > 1:
        raise ValueError(f"qubos must have one size, but have {sizes[0]} and {sizes[1]} variables")
    if names is None and (axes := next(filter(None, map(_labelled_axes, matrices.values())), [])):
        names = Numbering(axes[0].tolist()).names if axes[0].is_unique else axes[0]
    if names is not None or sizes:
        return Names("variable", sizes[0] if sizes else len(names or ()), names)
    labels = {label: None for name, qubo in qubos.items() for label in _labels_in(qubo, name)}
    if all(map(_is_index, labels)):
        return Names("variable", int(max(labels, default=-1)) + 1, None)
    return Names("variable", len(labels), labels)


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
        A square numpy or scipy.sparse matrix, a DataFrame, or a dict from pairs of variables to
        coefficients. Both triangles count. A DataFrame's labels, and keys other than non-negative
        integers, are the variables' names.

    Examples
    --------
    >>> from_qubo([np.array([[1, 2], [0, -4]]), {(0, 0): 7}]).evaluate([1, 1])
    array([-1.,  7.])
    """
    several = [qubos] if _is_one_qubo(qubos) else list(qubos)
    named = {f"qubos[{i}]": qubo for i, qubo in enumerate(several)}
    if variable_names is not None and not isinstance(variable_names, str):
        variable_names = _labels.listed(variable_names)
    variables = _variables_of(named, variable_names)
    builder = _builder(variables.count, len(named), maximise, variables.names, objective_names)
    for i, (name, qubo) in enumerate(named.items()):
        entries = _dict_entries if _is_dict(qubo) else _matrix_entries
        rows, columns, (values, precision) = entries(qubo, variables, name)
        builder.add_quadratic(rows, columns, values, i)
        builder.note_precision(precision, i)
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
        values, precision = _numbers.reals(weights, f"the weights of graphs[{i}]")
        builder.add_cuts(ends, values, i)
        builder.note_precision(precision, i)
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
            values, precision = _numbers.reals(biases, f"the biases of models[{i}]")
            builder.note_precision(precision, i)
            variables, values = variables[values != 0], values[values != 0].astype(np.float64)
            if model.vartype.name == "BINARY" or variables.size == 0:
                builder.add_products(Rows.regular(literals(variables)), values, i)
                continue
            order = variables.shape[1]
            _checks.size(order, "the order of a spin term", 0, _core.MAX_TABLE_WIDTH)
            _core.require_memory(32.0 * len(values) * 2**order, "the tables of the spin terms")
            builder.add_tables(Rows.regular(variables), values[:, None] * spin_products(order), i)
    return builder.build()
