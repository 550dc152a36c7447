"""Landscapes from QUBOs and graphs. None of their libraries is imported."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hammingball import _core
from hammingball._arguments import checks, naming, numerics
from hammingball._arguments.matrices import Entries, entries_at, labels_in, quadratic_entries
from hammingball._arguments.naming import Names, is_dict
from hammingball._building.builder import Builder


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
    return naming.is_integer(label) and bool(label >= 0)


def _builder(
    n: int,
    d: int,
    maximise: checks.Directions,
    variable_names: Sequence[Hashable] | None,
    objective_names: Sequence[Hashable] | None,
) -> Builder:
    if d == 0:
        raise ValueError("there must be at least one objective")
    builder = Builder(n, checks.directions(maximise, d, objective_names))
    builder.labels = {"variable_names": variable_names, "objective_names": objective_names}
    return builder


def _is_one_qubo(qubos: Any) -> bool:
    if isinstance(qubos, list | tuple):
        return bool(qubos) and not is_dict(qubos[0]) and np.ndim(qubos[0]) == 1
    return is_dict(qubos) or np.ndim(qubos) != 3


def _size_of(matrix: Any, name: str) -> int:
    shape = matrix.shape if hasattr(matrix, "shape") else numerics.reals(matrix, name).values.shape
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(f"{name} must be a square matrix, not of shape {shape}")
    return int(shape[0])


def _labelled_axes(matrix: Any) -> list[Any]:
    """The labels of a DataFrame's rows and columns. Mere row numbers give way to the other axis."""
    axes = list(matrix.axes) if naming.is_pandas(matrix) else []
    if all(map(naming.is_default_index, axes)):
        return []
    for own, other in ((0, 1), (1, 0)):
        if set(axes[own]) == set(axes[other]) or not all(map(naming.is_integer, axes[own])):
            continue
        if naming.match_as_text(axes[own], axes[other]):
            axes[own] = axes[own].map(str)
        elif naming.is_default_index(axes[own]) or not any(map(naming.is_integer, axes[other])):
            axes[own] = axes[other]
    return axes


def _entries(qubo: Any, variables: Names, name: str) -> Entries:
    if not is_dict(qubo):
        axes = _labelled_axes(qubo)
        for labels in axes:
            variables.order(labels, name, strict=True)  # Here a table must name them all.
        return entries_at(
            qubo, [variables.places(labels, name) for labels in axes], variables.count, name
        )
    if variables.names is None and not all(map(_is_index, labels_in(qubo, name))):
        raise ValueError("give variable_names to combine matrices with dicts of named variables")
    return quadratic_entries(qubo, variables, name)


def _variables_of(qubos: dict[str, Any], names: Sequence[Hashable] | None) -> Names:
    """The names given, or else those of the first DataFrame, or else those in the dicts."""
    matrices = {name: qubo for name, qubo in qubos.items() if not is_dict(qubo)}
    sizes = sorted({_size_of(matrix, name) for name, matrix in matrices.items()})
    if len(sizes) > 1:
        raise ValueError(f"qubos must have one size, but have {sizes[0]} and {sizes[1]} variables")
    if names is None and (axes := next(filter(None, map(_labelled_axes, matrices.values())), [])):
        names = Numbering(axes[0].tolist()).names if axes[0].is_unique else axes[0]
    if names is not None or sizes:
        return Names("variable", sizes[0] if sizes else len(names or ()), names)
    labels = {label: None for name, qubo in qubos.items() for label in labels_in(qubo, name)}
    if all(map(_is_index, labels)):
        return Names("variable", int(max(labels, default=-1)) + 1, None)
    return Names("variable", len(labels), labels)


def from_qubo(
    qubos: Any,
    *,
    maximise: checks.Directions = False,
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
        variable_names = naming.listed(variable_names)
    variables = _variables_of(named, variable_names)
    builder = _builder(variables.count, len(named), maximise, variables.names, objective_names)
    for i, (name, qubo) in enumerate(named.items()):
        rows, columns, (values, precision) = _entries(qubo, variables, name)
        builder.add_quadratic(rows, columns, values, i)
        builder.note_precision(precision, i)
    return builder.build()


def from_graphs(
    graphs: Any,
    *,
    weight: str | None = "weight",
    maximise: checks.Directions = True,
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
        values, precision = numerics.reals(weights, f"the weights of graphs[{i}]")
        builder.add_cuts(ends, values, i)
        builder.note_precision(precision, i)
    return builder.build()
