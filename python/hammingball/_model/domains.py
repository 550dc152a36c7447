"""Checks the bounds and kinds of a model's variables."""

import math
from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hammingball._arguments import numerics
from hammingball._arguments.naming import Names
from hammingball._modelling.program import Column


class Domains(NamedTuple):
    lower: NDArray[np.float64]
    upper: NDArray[np.float64]
    integer: NDArray[np.bool_]

    def are_binary(self, variables: Any = slice(None)) -> NDArray[np.bool_]:
        lower, upper, integer = (each[variables] for each in self)
        return np.asarray(integer & (lower >= 0) & (upper <= 1))

    def columns(self, labels: Iterable[Hashable]) -> list[Column]:
        return list(map(Column, labels, *(each.tolist() for each in self)))

    def checked_value(self, variable: int, value: float, label: object) -> float:
        """For a variable to be fixed at. It may be a solver's, and miss by a little."""
        lower, upper, is_integer = (each[variable].item() for each in self)
        number = Column(label, lower, upper, is_integer).snapped(value)
        if is_integer and number % 1:
            raise ValueError(f"value must be whole for the integer variable {label!r}, not {value}")
        nearest = min(max(number, lower), upper)
        if abs(number - nearest) > numerics.INTEGRALITY:
            raise ValueError(
                f"value must be from {lower:g} to {upper:g} for {label!r}, not {value}"
            )
        return int(nearest) if nearest % 1 == 0 else float(nearest)


def checked(lower: Any, upper: Any, integer: Any, variables: Names) -> Domains | None:
    """None if every variable is a free binary. Integers get whole bounds."""
    if integer is True and type(lower) is type(upper) is int and (lower, upper) == (0, 1):
        return None
    flags = np.asarray(variables.arrange(integer, "integer"))
    if flags.dtype.kind not in "biuO" or not np.isin(flags, (0, 1)).all():
        raise TypeError(f"integer must be a bool, or one bool per variable, not {integer!r}")
    flags = _per_variable(flags.astype(bool), "integer", variables)
    given = _side(lower, "lower", -math.inf, variables), _side(upper, "upper", math.inf, variables)
    least = np.where(flags, np.ceil(given[0] - numerics.INTEGRALITY), given[0]) + 0.0
    most = np.where(flags, np.floor(given[1] + numerics.INTEGRALITY), given[1]) + 0.0
    is_empty = (least > most) | (least == math.inf) | (most == -math.inf)
    if is_empty.any():
        i = int(is_empty.argmax())
        raise ValueError(
            f"the variable {variables.label(i)!r} has no {'whole ' * bool(flags[i])}value from "
            f"lower ({given[0][i]:g}) to upper ({given[1][i]:g})"
        )
    is_plain = flags.all() and (least == 0).all() and (most == 1).all()
    return None if is_plain else Domains(least, most, flags)


def _side(bound: Any, argument: str, default: float, variables: Names) -> NDArray[np.float64]:
    values, precision = numerics.bounds(variables.arrange(bound, argument), argument, default)
    return _per_variable(numerics.widened(values, precision), argument, variables)


def _per_variable(values: NDArray[Any], argument: str, variables: Names) -> NDArray[Any]:
    if values.shape not in ((), (variables.count,)):
        raise ValueError(
            f"{argument} must be one value or have shape ({variables.count},), not {values.shape}"
        )
    return np.broadcast_to(values, variables.count).copy()
