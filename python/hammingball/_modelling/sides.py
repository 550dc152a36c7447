"""The bounds of a program's rows, as they were meant."""

from collections import defaultdict

import numpy as np

from hammingball._arguments.numerics import meant_sum, snapped
from hammingball._modelling import noise
from hammingball._modelling.noise import Reals
from hammingball._modelling.program import Program, Terms

_FINER_THAN_TYPED = 5e-10


def sizes_of(terms: Terms, num_rows: int) -> Reals:
    """Of each row's largest number."""
    sizes = np.zeros(num_rows)
    np.maximum.at(sizes, terms.rows, abs(terms.values))
    return sizes


def sides_of(program: Program, terms: Terms) -> tuple[Reals, Reals]:
    """With the rows' constants moved over."""
    lower = np.array([row.lower for row in program.rows], float)
    upper = np.array([row.upper for row in program.rows], float)
    is_constant = terms.products.lengths == 0
    constants = defaultdict(list)
    for index, value in zip(terms.rows[is_constant], terms.values[is_constant], strict=True):
        constants[index].append(-value)
    for index, values in constants.items():
        lower[index], upper[index] = (meant_sum(side[index], *values) for side in (lower, upper))

    if (lower != np.floor(lower)).any() or (upper != np.floor(upper)).any():
        _snap_fixings(terms.select(~is_constant), lower, upper)
        _allow_for_noise(program, terms, lower, upper)
    return lower, upper


def _snap_fixings(terms: Terms, lower: Reals, upper: Reals) -> None:
    """A row such as x = 0.9999999999 or x >= 1e-12 holds a variable to a solver's value."""
    is_alone = np.bincount(terms.rows, minlength=len(lower))[terms.rows] == 1
    for index in terms.rows[is_alone & (abs(terms.values) == 1)].tolist():
        if lower[index] == upper[index]:
            lower[index] = upper[index] = snapped(lower[index])
        for side in (lower, upper):
            side[index] = snapped(side[index], _FINER_THAN_TYPED)


def _allow_for_noise(program: Program, terms: Terms, lower: Reals, upper: Reals) -> None:
    own = terms.select(terms.products.lengths > 0)
    sizes, with_constants = (sizes_of(each, len(lower)) for each in (own, terms))
    of_decimals, of_fractions = (
        np.bincount(own.rows[~fits], minlength=len(lower)) == 0
        for fits in (noise.is_short(own.values, sizes[own.rows]), noise.is_fraction(own.values))
    )
    has_reals = ~(of_decimals | of_fractions)
    sizes[sizes == 0] = 1
    is_equality = lower == upper  # Nobody types one that just misses every sum.
    for side, outward in ((lower, -1), (upper, 1)):
        is_real = side != np.floor(side)
        rows = np.flatnonzero(is_real & ~has_reals & (is_equality | program.has_noise))
        shorts = noise.short_bounds(side[rows], sizes[rows], of_decimals[rows])
        moves = outward * (shorts - side[rows]) > 0
        for row, short in zip(rows[moves].tolist(), shorts[moves].tolist(), strict=True):
            if is_equality[row] or noise.looks_computed(side[row], short, with_constants[row] or 1):
                side[row] = short
        if program.has_noise and not program.is_printed:
            loose = is_real & has_reals
            side[loose] = noise.loosened(side[loose], outward, with_constants[loose])
