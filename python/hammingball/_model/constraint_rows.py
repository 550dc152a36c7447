"""Checks the arguments of linear constraints, and puts them in the form of the store."""

import math
from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hammingball._arguments import matrices, naming, numerics
from hammingball._arguments.naming import Names
from hammingball._arguments.numerics import LARGEST_WHOLE, Precision
from hammingball._building.builder import Rows, literals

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
        number, precision = numerics.scalar(coefficients, "coefficients")
        row = [number] * length
    else:
        values, precision = numerics.reals(coefficients, "coefficients")
        if values.shape not in ((), (length,)):
            raise ValueError(f"coefficients must have shape ({length},), not {values.shape}")
        row = np.full(length, values, float).tolist()
    if precision == Precision.WHOLE and sum(map(abs, row)) > LARGEST_WHOLE:
        raise ValueError(f"coefficients {_OVERFLOW}")
    _require_a_bound(lower, upper)
    least, of_least = numerics.scalar(-math.inf if lower is None else lower, "lower", bound=True)
    most, of_most = numerics.scalar(math.inf if upper is None else upper, "upper", bound=True)
    if least > most:
        raise ValueError(f"lower ({lower}) must not exceed upper ({upper})")
    return row, (least, most), _joint(precision, of_least, of_most)


def many(
    matrix: Any, lower: Any, upper: Any, names: Iterable[Hashable] | None, variables: Names
) -> Block:
    count, (rows, columns, numbers) = matrices.linear_entries(matrix, variables, "matrix")
    values = numbers.values.astype(np.float64)
    sums = np.bincount(rows, abs(values), count)
    if numbers.precision == Precision.WHOLE and (sums > LARGEST_WHOLE).any():
        raise ValueError(f"the coefficients in row {sums.argmax()} of matrix {_OVERFLOW}")
    index = matrix.index if naming.is_pandas(matrix) and matrix.ndim == 2 else None
    own_names = _checked_names(names, index, count)

    _require_a_bound(lower, upper)
    least, of_least = _side(lower, "lower", -math.inf, index, own_names)
    most, of_most = _side(upper, "upper", math.inf, index, own_names)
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


def _checked_names(names: Iterable[Hashable] | None, index: Any, count: int) -> list[Hashable]:
    if names is None:
        usable = index is not None and index.is_unique and not any(map(naming.is_integer, index))
        return naming.listed(index) if usable else [None] * count
    given = [names] if isinstance(names, str) else naming.listed(names)
    if len(given) != count:
        raise ValueError(f"names has {len(given)} entries, but matrix has {count} rows")
    return given


def _in_order_of_rows(bound: Any, argument: str, index: Any, names: list[Hashable]) -> Any:
    """By the table's own row labels if it has those, and else by the rows' names."""
    if not (naming.is_pandas(bound) or naming.is_dict(bound)):
        return bound
    if index is not None and naming.is_pandas(bound) and bound.index.equals(index):
        return bound
    are_names = None not in names and len(set(names)) == len(names)
    if index is None or (are_names and set(bound.keys()) != set(index)):
        return naming.arrange(bound, argument, "row", len(names), names if are_names else None)
    if not index.is_unique:
        raise ValueError(f"{argument} cannot be matched to rows whose labels are repeated")
    return naming.arrange(bound, argument, "row", len(names), naming.listed(index))


def _side(
    bound: Any, argument: str, default: float, index: Any, names: list[Hashable]
) -> numerics.Numbers:
    count = len(names)
    values, precision = numerics.bounds(
        _in_order_of_rows(bound, argument, index, names), argument, default
    )
    if values.shape not in ((), (count,)):
        raise ValueError(
            f"{argument} must be a number or have shape ({count},), not {values.shape}"
        )
    return numerics.Numbers(np.broadcast_to(values, count), precision)
