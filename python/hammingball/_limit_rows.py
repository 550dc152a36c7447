"""Checks the arguments of linear constraints, and puts them in the form of the store."""

import math
from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hammingball import _labels, _matrices, _numbers
from hammingball._builder import Rows, literals
from hammingball._labels import Names
from hammingball._numbers import LARGEST_WHOLE, Precision

_OVERFLOW = "would overflow: their sum must stay below 2**53"


class Block(NamedTuple):
    literals: Rows
    coefficients: NDArray[Any]
    bounds: tuple[NDArray[Any], NDArray[Any]]
    precision: Precision
    names: list[Hashable]


def _joint(precision: Precision, *of_bounds: Precision) -> Precision:
    """A real bound does not make whole coefficients real."""
    return max([precision, *(own for own in of_bounds if own > Precision.DOUBLE)])


def _require_a_bound(lower: object, upper: object) -> None:
    if lower is None and upper is None:
        raise ValueError("a constraint needs lower, upper or both")


def one(
    coefficients: Any, length: int, lower: float | None, upper: float | None
) -> tuple[list[float], tuple[float, float], Precision]:
    if type(coefficients) in (int, float):
        number, precision = _numbers.scalar(coefficients, "coefficients")
        row = [number] * length
    else:
        values, precision = _numbers.reals(coefficients, "coefficients")
        if values.shape not in ((), (length,)):
            raise ValueError(f"coefficients must have shape ({length},), not {values.shape}")
        row = np.full(length, values, float).tolist()
    if precision == Precision.WHOLE and sum(map(abs, row)) > LARGEST_WHOLE:
        raise ValueError(f"coefficients {_OVERFLOW}")
    _require_a_bound(lower, upper)
    least, of_least = _numbers.scalar(-math.inf if lower is None else lower, "lower", bound=True)
    most, of_most = _numbers.scalar(math.inf if upper is None else upper, "upper", bound=True)
    if least > most:
        raise ValueError(f"lower ({lower}) must not exceed upper ({upper})")
    return row, (least, most), _joint(precision, of_least, of_most)


def many(
    matrix: Any, lower: Any, upper: Any, names: Iterable[Hashable] | None, variables: Names
) -> Block:
    count, (rows, columns, numbers) = _matrices.linear_entries(matrix, variables, "matrix")
    values = numbers.values.astype(np.float64)
    sums = np.bincount(rows, abs(values), count)
    if numbers.precision == Precision.WHOLE and (sums > LARGEST_WHOLE).any():
        raise ValueError(f"the coefficients in row {sums.argmax()} of matrix {_OVERFLOW}")
    labels = _row_labels(matrix)
    own_names = _checked_names(names, labels, count)

    _require_a_bound(lower, upper)
    least, of_least = _side(lower, "lower", -math.inf, labels, own_names)
    most, of_most = _side(upper, "upper", math.inf, labels, own_names)
    if (least > most).any():
        row = int((least > most).argmax())
        raise ValueError(
            f"lower ({least[row]:g}) must not exceed upper ({most[row]:g}) in row {row}"
        )

    order = np.argsort(rows, kind="stable")
    order = order[values[order] != 0]
    members = Rows(np.bincount(rows[order], minlength=count), literals(columns[order]))
    precision = _joint(numbers.precision, of_least, of_most)
    return Block(members, values[order], (least, most), precision, own_names)


def _row_labels(matrix: Any) -> list[Hashable] | None:
    is_table = _labels.is_pandas(matrix) and matrix.ndim == 2
    if not is_table or _labels.is_default_index(matrix.index) or not matrix.index.is_unique:
        return None
    return _labels.listed(matrix.index)


def _checked_names(
    names: Iterable[Hashable] | None, labels: list[Hashable] | None, count: int
) -> list[Hashable]:
    if names is None:
        return labels if labels and not any(map(_labels.is_integer, labels)) else [None] * count
    given = [names] if isinstance(names, str) else _labels.listed(names)
    if len(given) != count:
        raise ValueError(f"names has {len(given)} entries, but matrix has {count} rows")
    return given


def _side(
    bound: Any, argument: str, default: float, labels: list[Hashable] | None, names: list[Hashable]
) -> _numbers.Numbers:
    count = len(names)
    are_names = None not in names and len(set(names)) == count
    keys = labels or (names if are_names else None)
    bound = _labels.arrange(bound, argument, "row", count, keys)
    values, precision = _numbers.bounds(bound, argument, default)
    if values.shape not in ((), (count,)):
        raise ValueError(
            f"{argument} must be a number or have shape ({count},), not {values.shape}"
        )
    return _numbers.Numbers(np.broadcast_to(values, count), precision)
