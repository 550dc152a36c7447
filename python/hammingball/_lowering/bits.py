"""Writes an integer program in bits, for the binary engine."""

import functools
import itertools
import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from hammingball import _core
from hammingball._arguments.numerics import Precision
from hammingball._building.builder import Builder, Rows
from hammingball._lowering.integers import NO_BOUND, IntegerProgram, WholeRow
from hammingball._lowering.linear import CONSTANT, Number, Row, Sum
from hammingball._mixed.decoders import AffineDecoder

Polynomial = dict[tuple[int, ...], Number]  # From products of the bits' literals.

_BYTES_PER_TERM = 300


def bit_weights(extent: int) -> list[int]:
    """Powers of two, and then what is left. Their sums are just the numbers from 0 to `extent`, so
    no row has to bound them. integers/bit_code.cpp has the same rule."""
    powers = [2**k for k in range(extent.bit_length() - 1)]
    return [*powers, extent - sum(powers)] if extent else []


class BitEncoding:
    def __init__(self, program: IntegerProgram) -> None:
        self._program = program
        self._weights = [
            [] if factors else bit_weights(grid.upper - grid.lower)
            for grid, factors in zip(program.grids, program.factors, strict=True)
        ]
        self._firsts = [0, *itertools.accumulate(map(len, self._weights))]
        self._num_bits = max(self._firsts[-1], 1)
        self._column = functools.cache(self._expand_column)
        self._num_terms = 0

    def landscape(
        self, maximise: Sequence[bool], objectives: Sequence[WholeRow], rows: Sequence[WholeRow]
    ) -> _core.Landscape:
        """What is not exact in whole numbers goes to the engine as reals, for it to round."""
        builder = Builder(self._num_bits, maximise)
        for i, (given, whole) in enumerate(zip(self._program.objectives, objectives, strict=True)):
            terms = self._expand(dict(whole.terms) if whole.is_exact else given)
            values = np.array(list(terms.values()), np.int64 if whole.is_exact else np.float64)
            builder.add_products(_products(list(terms)), values if maximise[i] else -values, i)
            builder.divisors[i] = int(whole.scale) if whole.is_exact else 1

        sums, sides = [], []
        for row, whole in zip(self._program.rows, rows, strict=True):
            if whole.is_exact:
                lower = whole.lower if whole.lower > -NO_BOUND else -math.inf
                row = Row(
                    dict(whole.terms), lower, whole.upper if whole.upper < NO_BOUND else math.inf
                )
            sums.append(self._expand(row.terms))
            constant = sums[-1].pop((), 0)
            sides.append((row.lower - constant, row.upper - constant))
        coefficients = np.array([a for terms in sums for a in terms.values()], np.float64)
        lowers, uppers = np.array(sides, np.float64).reshape(-1, 2).T
        builder.add_constraints(
            Rows(np.array(list(map(len, sums)), np.int64), coefficients),
            _products([product for terms in sums for product in terms]),
            lowers,
            uppers,
            [Precision.WHOLE if row.is_exact else Precision.DOUBLE for row in rows],
        )
        return builder.build()

    def decoder(self, dtype: np.dtype[np.generic]) -> AffineDecoder:
        sums, divisors = [], []
        for terms in self._program.variables:
            whole = self._program.whole(Row(terms))
            sums.append(self._expand(dict(whole.terms) if whole.is_exact else terms))
            divisors.append(whole.scale if whole.is_exact else 1)
        products = _products([product for terms in sums for product in terms])
        return AffineDecoder(
            owners=np.repeat(np.arange(len(sums)), list(map(len, sums))),
            lengths=products.lengths,
            literals=products.items,
            weights=np.array([a for terms in sums for a in terms.values()], np.float64),
            divisors=np.array(divisors, np.float64),
            dtype=dtype,
        )

    def _expand(self, terms: Sum) -> Polynomial:
        total: Polynomial = defaultdict(int)
        for column, coefficient in terms.items():
            for product, weight in self._column(column).items():
                total[product] += coefficient * weight
        self._require_room(len(total))
        return {product: value for product, value in total.items() if value}

    def _expand_column(self, column: int) -> Polynomial:
        if column == CONSTANT:
            return {(): 1}
        if not (factors := self._program.factors[column]):
            bits = enumerate(self._weights[column], self._firsts[column])
            terms: Polynomial = {(2 * bit,): weight for bit, weight in bits}
            return terms | ({(): lower} if (lower := self._program.grids[column].lower) else {})
        total: Polynomial = {(): 1}
        for factor in map(self._literal, factors):
            self._require_room(len(total) * len(factor))
            earlier, total = total, defaultdict(int)
            for (left, a), (right, b) in itertools.product(earlier.items(), factor.items()):
                total[tuple(sorted({*left, *right}))] += a * b
        return total

    def _literal(self, literal: int) -> Polynomial:
        terms = self._column(literal // 2)
        if literal % 2 == 0:
            return terms
        has_bit = bool(self._weights[literal // 2])
        return {(2 * self._firsts[literal // 2] + 1,): 1} if has_bit else {(): 1 - terms.get((), 0)}

    def _require_room(self, count: int) -> None:
        before, self._num_terms = self._num_terms, self._num_terms + count
        if self._num_terms.bit_length() > before.bit_length():
            _core.require_memory(_BYTES_PER_TERM * self._num_terms, "the model in bits")


def _products(products: list[tuple[int, ...]]) -> Rows:
    lengths = np.fromiter(map(len, products), np.int64, len(products))
    return Rows(lengths, np.fromiter(itertools.chain.from_iterable(products), np.int64))
