"""The entries of users' vectors and matrices: dense, sparse, labelled, or as dicts."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hammingball import _labels, _numbers
from hammingball._labels import Names


class Entries(NamedTuple):
    rows: NDArray[Any]
    columns: NDArray[Any]
    numbers: _numbers.Numbers


def is_dict(matrix: Any) -> bool:
    return isinstance(matrix, Mapping) and not hasattr(matrix, "tocoo")  # scipy's DOK is both.


def labelled_axes(matrix: Any) -> list[Any]:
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


def labels_in(qubo: Mapping[Any, Any], name: str) -> dict[Any, None]:
    for key in qubo:
        if not isinstance(key, tuple) or len(key) != 2:
            raise ValueError(f"the keys of {name} must be pairs of variables, not {key!r}")
    return dict.fromkeys(label for key in qubo for label in key)


def _nonzeros(matrix: Any, name: str) -> tuple[tuple[int, ...], Entries]:
    """The shape, and the entries. A vector counts as one row."""
    if hasattr(matrix, "tocoo") and matrix.ndim == 2:
        matrix = matrix.tocoo()
        return matrix.shape, Entries(matrix.row, matrix.col, _numbers.reals(matrix.data, name))
    values, precision = _numbers.reals(matrix, name)
    if values.ndim not in (1, 2):
        raise ValueError(f"{name} must have one or two dimensions, not the shape {values.shape}")
    rows, columns = np.nonzero(table := np.atleast_2d(values))
    return values.shape, Entries(rows, columns, _numbers.Numbers(table[rows, columns], precision))


def linear_entries(matrix: Any, variables: Names, name: str) -> tuple[int, Entries]:
    """The number of rows, and the entries with their variables as columns."""
    if _labels.has_labelled_rows(matrix):
        return len(matrix), _stacked(matrix, variables, name)
    places, values = variables.some(matrix, name)
    shape, entries = _nonzeros(values, name)
    if places is not None:
        if is_dict(matrix) and len(shape) != 1:
            raise ValueError(f"{name} must give one number for each variable that it names")
        entries = entries._replace(columns=places[entries.columns])
    elif shape[-1] != variables.count:
        raise ValueError(f"{name} has the shape {shape}, but there are {variables.count} variables")
    return shape[0] if len(shape) == 2 else 1, entries


def _stacked(rows: Any, variables: Names, name: str) -> Entries:
    parts = [vector_entries(row, variables, f"{name}[{i}]") for i, row in enumerate(rows)]
    return Entries(
        np.repeat(np.arange(len(parts)), [len(part.columns) for part in parts]),
        np.concatenate([part.columns for part in parts]),
        _numbers.Numbers(
            np.concatenate([part.numbers.values for part in parts]),
            max(part.numbers.precision for part in parts),
        ),
    )


def vector_entries(vector: Any, variables: Names, name: str) -> Entries:
    count, entries = linear_entries(vector, variables, name)
    if count != 1:
        raise ValueError(f"{name} must be one row of numbers, not {count}")
    return entries


def quadratic_entries(matrix: Any, variables: Names, name: str) -> Entries:
    """With variables as rows and columns. A dict or a DataFrame need not name all."""
    if is_dict(matrix):
        places = {label: variables.find(label, name) for label in labels_in(matrix, name)}
        ends = np.array([[places[a], places[b]] for a, b in matrix], np.int64).reshape(-1, 2)
        return Entries(ends[:, 0], ends[:, 1], _numbers.reals(list(matrix.values()), name))
    shape, (rows, columns, numbers) = _nonzeros(matrix, name)
    axes = [variables.places(labels, name) for labels in labelled_axes(matrix)]
    expected = tuple(map(len, axes)) or (variables.count, variables.count)
    if shape != expected or len(shape) != 2:
        raise ValueError(f"{name} must be a square matrix of shape {expected}, not {shape}")
    if axes:
        rows, columns = axes[0][rows], axes[1][columns]
    return Entries(rows, columns, numbers)
