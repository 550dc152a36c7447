"""Allows for the floating-point sums that PuLP and dimod make before we see a model.

There 5.1 x - 5 x is 0.09999999999999964 x, and 0.1 x + 100 <= 100.1 has a bound just below 0.1.
The solvers that those libraries are made for do not mind.
"""

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]

_DIGITS = 6  # Those of a short decimal, after its first and after the point.
_NOISE = 1e-12  # As a share of the numbers that were added up.
_LARGEST_NOISE = 1e-9


def _short_neighbours(values: Reals, sizes: Reals, share: float) -> Reals:
    """The nearest short decimals, where they are within this share of their own last place."""
    scales = 10.0 ** np.clip(_DIGITS - np.floor(np.log10(sizes + 1e-300)), _DIGITS, 22)
    with np.errstate(over="ignore", invalid="ignore"):
        short = np.round(values * scales) / scales
        return np.where(abs(short - values) * scales <= share, short, values)


def cleaned(coefficients: Reals) -> Reals:
    """One arbitrary real in a million moves, and then only in its thirteenth digit."""
    is_whole = coefficients % 1 == 0
    return np.where(
        is_whole, coefficients, _short_neighbours(coefficients, abs(coefficients), 5e-7)
    )


def widened(bounds: Reals, outward: int, sizes: Reals) -> Reals:
    """`sizes` are those of the largest number in each row. A bound of few digits stays as it is."""
    is_long = np.array([bound != float(f"{bound:.12g}") for bound in bounds.tolist()], bool)
    is_long |= abs(bounds) < _NOISE * sizes  # It is what is left when the rest has cancelled.
    loose = bounds + outward * np.minimum(_NOISE * np.maximum(sizes, abs(bounds)), _LARGEST_NOISE)
    short = _short_neighbours(bounds, sizes, 1e-3)
    return np.where(is_long, outward * np.maximum(outward * loose, outward * short), bounds)
