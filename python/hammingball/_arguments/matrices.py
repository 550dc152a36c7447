"""The entries of users' vectors and matrices: dense, sparse, labelled, or as dicts."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hammingball import _core
from hammingball._arguments import naming, numerics
from hammingball._arguments.naming import Names, is_dict

_BYTES_PER_ENTRY = 64  # At the peak, on its way into a model.


class Entries(NamedTuple):
    rows: NDArray[Any]
    columns: NDArray[Any]
    numbers: numerics.Numbers


def labels_in(qubo: Iterable[Any], name: str) -> dict[Any, None]:
    for key in qubo:
        if not isinstance(key, tuple) or len(key) != 2:
            raise ValueError(f"the keys of {name} must be pairs of variables, not {key!r}")
    return dict.fromkeys(label for key in qubo for label in key)


def _require_room(count: int, name: str) -> None:
    _core.require_memory(_BYTES_PER_ENTRY * count, f"the entries of {name}")


def _nonzeros(matrix: Any, name: str) -> tuple[tuple[int, ...], Entries]:
    """The shape, and the entries. A vector counts as one row."""
    if hasattr(matrix, "tocoo") and matrix.ndim == 2:
        _require_room(matrix.nnz, name)
        matrix = matrix.tocoo()
        return matrix.shape, Entries(matrix.row, matrix.col, numerics.reals(matrix.data, name))
    values, precision = numerics.reals(matrix, name)
    if values.ndim not in (1, 2):
        raise ValueError(f"{name} must have one or two dimensions, not the shape {values.shape}")
    _require_room(int(np.count_nonzero(values)), name)
    rows, columns = np.nonzero(table := np.atleast_2d(values))
    return values.shape, Entries(rows, columns, numerics.Numbers(table[rows, columns], precision))


def linear_entries(matrix: Any, variables: Names, name: str) -> tuple[int, Entries]:
    """The number of rows, and the entries with their variables as columns."""
    if naming.has_labelled_rows(matrix):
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
    _require_room(sum(len(row) for row in rows if hasattr(row, "keys")), name)
    parts = [vector_entries(row, variables, f"{name}[{i}]") for i, row in enumerate(rows)]
    return Entries(
        np.repeat(np.arange(len(parts)), [len(part.columns) for part in parts]),
        np.concatenate([part.columns for part in parts]),
        numerics.Numbers(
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
    """With variables as rows and columns. What has labels need not name all."""
    if naming.is_pandas(matrix) and matrix.ndim == 1 and matrix.index.nlevels == 2:
        return _pair_entries(matrix.index, matrix, variables, name)
    if is_dict(matrix):
        return _pair_entries(matrix, list(matrix.values()), variables, name)
    is_table = naming.is_pandas(matrix) and matrix.ndim == 2
    return entries_at(
        matrix, _places_of(matrix, variables, name) if is_table else [], variables.count, name
    )


def entries_at(matrix: Any, axes: list[NDArray[np.intp]], size: int, name: str) -> Entries:
    """`axes` has the variable of each row and of each column. Without them, all stand in order."""
    shape, (rows, columns, numbers) = _nonzeros(matrix, name)
    expected = tuple(map(len, axes)) or (size, size)
    if shape != expected:
        raise ValueError(f"{name} must be a square matrix of shape {expected}, not {shape}")
    return (
        Entries(axes[0][rows], axes[1][columns], numbers)
        if axes
        else Entries(rows, columns, numbers)
    )


def _pair_entries(pairs: Any, values: Any, variables: Names, name: str) -> Entries:
    places = {label: variables.find(label, name) for label in labels_in(pairs, name)}
    ends = np.array([[places[a], places[b]] for a, b in pairs], np.int64).reshape(-1, 2)
    numbers = numerics.reals(values, name)
    if numbers.values.ndim != 1:
        raise ValueError(f"{name} must give one number for each pair of variables")
    return Entries(ends[:, 0], ends[:, 1], numbers)


def _places_of(table: Any, variables: Names, name: str) -> list[NDArray[np.intp]]:
    rows, columns = table.axes
    if naming.match_as_text(rows, columns):
        rows = rows.map(str)
    down, across = (variables.locate(axis, name) for axis in (rows, columns))
    if down is not None and across is not None:
        return [down, across]
    if down is None and across is None:
        is_reordered = (
            rows.is_unique
            and len(columns) == len(rows) == variables.count
            and set(rows) == set(columns)
        )
        return [np.arange(len(rows)), rows.get_indexer(columns)] if is_reordered else []
    (plain, labelled), places = (
        ((rows, columns), across) if down is None else ((columns, rows), down)
    )
    assert places is not None
    if any(map(naming.is_integer, labelled)):  # Then the other numbers are labels too.
        return [variables.places(axis, name) for axis in (rows, columns)]
    if not naming.is_default_index(plain) and len(plain) != variables.count:
        raise ValueError(f"{name} must have the names of variables on both axes")
    return [places, places]
