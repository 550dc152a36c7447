"""Checks of arguments. Each error names the argument."""

import decimal
import difflib
import math
import numbers
from collections.abc import Collection, Hashable, Sequence

import numpy as np

from hammingball import _core
from hammingball._arguments import naming

Directions = bool | Sequence[bool]
MAX_SEED = 2**64 - 1


def integer(value: object, name: str, least: int, most: int | None = None) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} must be an integer, not {value!r}")
    if int(value) < least:
        raise ValueError(f"{name} must be at least {least}, not {value}")
    if most is not None and int(value) > most:
        raise ValueError(f"{name} must be at most {most}, not {value}")
    return int(value)


def size(value: object, name: str, least: int, limit: int) -> int:
    """Like `integer`, where the upper bound is a limit of this package and not of the meaning."""
    count = integer(value, name, least)
    if count > limit:
        raise _core.TooLargeError(f"{name} is {count}, past the limit of {limit}")
    return count


def real(value: object, name: str, *, finite: bool = True) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real | decimal.Decimal):
        raise TypeError(f"{name} must be a number, not {value!r}")
    try:
        number = float(value)
    except OverflowError:
        raise ValueError(f"{name} is so large that it would overflow") from None
    if math.isnan(number) or (finite and math.isinf(number)):
        raise ValueError(f"{name} must be {'finite' if finite else 'a number'}, not {value}")
    return number


def directions(
    maximise: Directions, num_objectives: int | None = None, names: Sequence[Hashable] | None = None
) -> list[bool]:
    if names is not None:
        maximise = naming.arrange(maximise, "maximise", "objective", len(names), names)
    flags = np.asarray(maximise)
    if flags.dtype != bool or flags.ndim > 1:
        raise TypeError(f"maximise must be a bool, or one bool per objective, not {maximise!r}")
    if flags.ndim == 0:
        return [bool(flags)] * (num_objectives or 1)
    if num_objectives not in (None, len(flags)):
        raise ValueError(f"maximise has {len(flags)} entries for {num_objectives} objectives")
    return [bool(flag) for flag in flags]


def choice(value: object, name: str, known: Collection[str]) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{name} must be one of {', '.join(known)}, not {value!r}")
    if value not in known:
        nearest = difflib.get_close_matches(value, known, n=1)
        hint = f"did you mean {nearest[0]!r}? " if nearest else ""
        raise ValueError(f"unknown {name} {value!r}; {hint}The choices are {', '.join(known)}")
    return value


def landscape(value: object) -> _core.Landscape:
    if not isinstance(value, _core.Landscape):
        hint = "; call its build()" if hasattr(value, "build") else ""
        raise TypeError(f"landscape must be a Landscape, not {type(value).__name__}{hint}")
    return value
