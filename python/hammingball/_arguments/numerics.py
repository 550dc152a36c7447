"""Users' numbers, of any type, as arrays that remember how precise they were."""

import decimal
import enum
import math
import numbers
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hammingball import _core

LARGEST_WHOLE = 2**53 - 1
OVERFLOWS = "would overflow: whole numbers must stay below 2**53"
INTEGRALITY = 1e-5  # How far from whole a MIP solver lets an integer variable be.


class Precision(enum.IntEnum):
    """As in grid.hpp. A mixture counts as the largest."""

    WHOLE = 0
    DOUBLE = 1
    LONGER = 2
    SINGLE = 3
    HALF = 4


class Numbers(NamedTuple):
    values: NDArray[Any]
    precision: Precision


_NARROW = {"float32": Precision.SINGLE, "float16": Precision.HALF}
_SCALAR_TYPES = (numbers.Real, decimal.Decimal, np.bool_)


def _is_recognisable(number: float, exact: Fraction) -> bool:
    """Whether the engine can tell from the double what was meant."""
    simple = abs(exact.numerator) * exact.denominator <= 2**40
    return simple or exact in (Fraction(number), Fraction(f"{number:.15g}"))


def scalar(value: Any, name: str, *, bound: bool = False) -> tuple[float, Precision]:
    """A `bound` may be infinite, or a whole number too large to keep: no sum gets that far."""
    if type(value) is float and math.isfinite(value):
        return value, Precision.DOUBLE
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if not isinstance(value, _SCALAR_TYPES):
        raise TypeError(f"{name} must be a number, not {value!r}")
    try:
        number = float(value)
    except OverflowError:
        raise ValueError(f"{name} is so large that it would overflow") from None
    if math.isnan(number) or (math.isinf(number) and not bound):
        raise ValueError(f"{name} must be {'a number' if bound else 'finite'}, not {value}")
    if isinstance(value, numbers.Integral | np.bool_):
        if abs(number) > LARGEST_WHOLE and not bound:
            raise ValueError(f"{name} {OVERFLOWS}")
        return number, Precision.WHOLE
    if isinstance(value, np.float32 | np.float16):
        return number, _NARROW[value.dtype.name]
    ratio = getattr(value, "as_integer_ratio", None)
    if isinstance(value, float) or math.isinf(number) or ratio is None:
        return number, Precision.DOUBLE
    recognisable = _is_recognisable(number, Fraction(*ratio()))
    return number, Precision.DOUBLE if recognisable else Precision.LONGER


def _place(name: str, shape: tuple[int, ...], flat_index: int) -> str:
    index = ", ".join(map(str, np.unravel_index(flat_index, shape))) if shape else ""
    return f"{name}[{index}]" if index else name


def _one_by_one(items: NDArray[np.object_], name: str, bound: bool) -> Numbers:
    values, precision = [], Precision.WHOLE
    for index, item in enumerate(items.flat):
        try:
            number, own = scalar(item, name, bound=bound)
        except (TypeError, ValueError) as error:
            cause = str(error).removeprefix(name)
            raise type(error)(_place(name, items.shape, index) + cause) from None
        values.append(number)
        precision = max(precision, own)
    whole = precision == Precision.WHOLE and max(map(abs, values), default=0) <= LARGEST_WHOLE
    return Numbers(np.array(values, np.int64 if whole else float).reshape(items.shape), precision)


def _precision_of(given: Any, array: NDArray[Any]) -> Precision:
    """numpy gives a mixture the widest of its types, so this looks at the parts."""
    if array.dtype.kind != "f":
        return Precision.WHOLE
    kinds = {array.dtype.name}
    if hasattr(given, "dtypes"):
        kinds |= {str(dtype).lower() for dtype in np.ravel(given.dtypes)}
    parts = [given] if isinstance(given, list | tuple) else []
    while parts:
        if set(map(type, part := parts.pop())) <= {float, int}:
            continue
        kinds |= {str(item.dtype) for item in part if hasattr(item, "dtype")}
        parts += [item for item in part if isinstance(item, list | tuple)]
    longer = array.itemsize > 8 and (array != array.astype(np.float64)).any()
    narrow = (own for kind, own in _NARROW.items() if any(kind in each for each in kinds))
    return max(narrow, default=Precision.LONGER if longer else Precision.DOUBLE)


def reals(values: Any, name: str, *, bound: bool = False) -> Numbers:
    """A finite array of a numeric dtype. With `bound`, whole numbers may have any size."""
    if np.ma.is_masked(values):
        raise ValueError(f"{name} has masked entries; fill them in")
    if hasattr(values, "tocoo"):
        _core.require_memory(
            values.dtype.itemsize * math.prod(values.shape), f"{name} as a dense array"
        )
    try:
        array = np.asarray(values.toarray() if hasattr(values, "tocoo") else values)
    except ValueError:
        raise ValueError(f"{name} must be an array with a regular shape") from None
    if array.dtype == object:
        array, precision = _one_by_one(array, name, bound)
        precision = max(precision, _precision_of(values, array)) if precision else precision
    elif array.dtype.kind in "biuf":
        precision = (
            _precision_of(array if bound else values, array) if array.size else Precision.WHOLE
        )
    else:
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")

    if array.size == 0 or array.dtype == bool:
        return Numbers(array, precision)
    largest = max(abs(float(array.min())), abs(float(array.max())))
    if not math.isfinite(largest):
        place = _place(name, array.shape, int(np.isfinite(array.astype(np.float64)).argmin()))
        argument = name.partition("[")[0]
        raise ValueError(f"{argument} must be finite, but {place} is a NaN or an infinity")
    # In a list with reals, numpy has rounded a large whole number without a word.
    may_be_whole = precision == Precision.WHOLE or isinstance(values, list | tuple)
    if largest > LARGEST_WHOLE and may_be_whole and not bound:
        _one_by_one(np.asarray(array if hasattr(values, "tocoo") else values, object), name, bound)
    return Numbers(array, precision)


def bounds(values: Any, name: str, default: float) -> Numbers:
    """Like `reals`, but infinities are allowed, and None stands for the `default`."""
    is_nullable = hasattr(getattr(values, "dtype", None), "na_value") and values.isna().any()
    array = values.to_numpy(object, na_value=None) if is_nullable else np.asarray(values)
    if array.dtype == object:
        pairs = [scalar(default if x is None else x, name, bound=True) for x in array.flat]
        numbers = np.reshape([number for number, _ in pairs], array.shape)
        return Numbers(numbers, max((own for _, own in pairs), default=Precision.WHOLE))
    finite = array[~np.isinf(array)] if array.dtype.kind == "f" else array
    if finite.dtype.kind == "f" and np.isnan(finite).any():
        raise ValueError(f"{name} must not be NaN; an infinity or None stands for no bound")
    precision = reals(values if np.ma.is_masked(values) else finite, name, bound=True).precision
    return Numbers(array.astype(np.float64), precision)


def widened(values: NDArray[Any], precisions: Any) -> NDArray[np.float64]:
    """Narrow floats as the decimals that they print as, so that a float32 of 0.1 is 0.1."""
    result = np.array(values, np.float64)
    for kind, precision in _NARROW.items():
        if np.any(is_narrow := np.equal(precisions, precision)):
            with np.errstate(over="ignore"):
                narrow = result.astype(kind)
            own = is_narrow & (narrow == result) & (result != np.floor(result))
            result[own] = narrow[own].astype(str).astype(np.float64)
    return result


def snapped(number: float, tolerance: float = INTEGRALITY) -> float:
    """The whole number beside a solver's value, if there is one."""
    is_near = math.isfinite(number) and 0 < abs(number - round(number)) <= tolerance
    return round(number) if is_near else number


def meant(number: float) -> Fraction:
    """The simple fraction that the digits begin, or else the decimal that the number prints as."""
    if fraction := _core.meant_fraction(number):
        return Fraction(fraction[0], fraction[1] * 10 ** fraction[2])
    return Fraction(repr(float(number)))


def meant_sum(*numbers: float) -> float:
    """So that 1000.3 - 1000.1 is 0.2, and 0.333333333333 + 0.333333333333 is two thirds."""
    if not all(map(math.isfinite, numbers)):
        return sum(numbers)
    return float(sum(map(meant, numbers)))
