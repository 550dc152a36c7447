"""A landscape as polynomials, for the formats and programs that have no tables."""

import dataclasses
import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from hammingball import _core

Product = tuple[int, ...]  # Of literals, in rising order.

_BYTES_PER_TERM = 250
_WIDEST_IN_64_BITS = 9  # Each variable of a table may double its values.


@dataclasses.dataclass
class Polynomial:
    terms: dict[Product, Any]  # In steps, none of them 0. Only a mixed model's are not whole.
    step: Fraction = Fraction(1)
    offset: float = 0
    lower: float = -math.inf  # The bounds of a constraint, in steps.
    upper: float = math.inf

    @property
    def degree(self) -> int:
        return max(map(len, self.terms), default=0)

    @property
    def constant(self) -> float:
        return self.number(self.terms.get((), 0)) + self.offset

    @property
    def sides(self) -> tuple[float, float]:
        """The bounds in steps, with the constant moved over."""
        constant = self.terms.get((), 0)
        return self.lower - constant, self.upper - constant

    def number(self, steps: float) -> float:
        return steps * self.step.numerator / self.step.denominator


def merged(terms: Iterable[tuple[Product, int]]) -> dict[Product, int]:
    total: dict[Product, int] = defaultdict(int)
    for product, steps in terms:
        total[product] += steps
    return {product: steps for product, steps in total.items() if steps}


def objectives_of(state: dict[str, Any]) -> list[Polynomial]:
    _core.require_memory(
        _BYTES_PER_TERM * (len(state["tables"]) + len(state["coefficients"])), "the terms to write"
    )
    d = len(state["maximise"])
    products = _rows(state["product_starts"], state["product_literals"])
    polynomials = []
    for i, divisor in enumerate(state["divisors"]):
        own = zip(products, state["coefficients"][i::d].tolist(), strict=True)
        terms = merged([*own, *_monomials_of_tables(state, i)])
        step = _step(state, "", i) / int(divisor)
        polynomials.append(Polynomial(terms, step, float(state["offsets"][i] / divisor)))
    return polynomials


def constraints_of(state: dict[str, Any]) -> list[Polynomial]:
    _core.require_memory(
        _BYTES_PER_TERM * len(state["constraint_coefficients"]), "the constraints to write"
    )
    products = iter(_rows(state["constraint_product_starts"], state["constraint_literals"]))
    rows = _rows(state["constraint_starts"], state["constraint_coefficients"])
    bounds = zip(_sides(state, "lower"), _sides(state, "upper"), strict=True)
    return [
        Polynomial(
            merged((next(products), steps) for steps in row),
            _step(state, "constraint_", i),
            0,
            *sides,
        )
        for i, (row, sides) in enumerate(zip(rows, bounds, strict=True))
    ]


def _sides(state: dict[str, Any], side: str) -> list[float]:
    """These are the sums that count as feasible, with all that rounding has allowed for."""
    pairs = zip(state[side].tolist(), state[f"given_{side}"].tolist(), strict=True)
    return [steps if math.isfinite(given) else given for steps, given in pairs]


def _rows(starts: Any, items: Any) -> list[tuple[int, ...]]:
    flat, edges = items.tolist(), starts.tolist()
    return [tuple(flat[start:end]) for start, end in itertools.pairwise(edges)]


def _step(state: dict[str, Any], prefix: str, index: int) -> Fraction:
    above, below, exponent = (
        state[prefix + name][index] for name in ("numerators", "denominators", "exponents")
    )
    return Fraction(above) / Fraction(below) / Fraction(10) ** int(exponent)


def _monomials_of_tables(state: dict[str, Any], objective: int) -> Iterator[tuple[Product, int]]:
    """By the Möbius transform."""
    starts = state["scope_starts"].astype(np.int64)
    widths = np.diff(starts)
    firsts = np.cumsum(2**widths) - 2**widths
    values = state["tables"][objective :: len(state["maximise"])]
    for width in np.unique(widths).tolist():
        own = widths == width
        tables = values[firsts[own, None] + np.arange(2**width)]
        tables = tables if width <= _WIDEST_IN_64_BITS else tables.astype(object)
        for bit in range(width):
            halves = tables.reshape(len(tables), -1, 2, 2**bit)
            halves[:, :, 1] -= halves[:, :, 0]
        scopes = 2 * state["scope_variables"][starts[:-1][own, None] + np.arange(width)]
        for subset in np.flatnonzero((tables != 0).any(axis=0)).tolist():
            used = tables[:, subset] != 0
            products = np.sort(scopes[used][:, [bit for bit in range(width) if subset >> bit & 1]])
            yield from zip(
                map(tuple, products.tolist()), tables[used, subset].tolist(), strict=True
            )
