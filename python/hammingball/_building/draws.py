"""Random numbers from the engine's generator, so that a seed gives one instance everywhere."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hammingball import _core
from hammingball._arguments import checks

_CHUNK = 1 << 18


class Draws:
    def __init__(self, seed: int) -> None:
        self._seed = checks.integer(seed, "seed", 0, checks.MAX_SEED)
        self._used = 0

    def uniform(self, *shape: int) -> NDArray[np.float64]:
        """Reals in [0, 1)."""
        result = np.empty(math.prod(shape))
        for first in range(0, len(result), _CHUNK):
            part = result[first : first + _CHUNK]
            # The stream lies far from those of the search threads.
            words = _core.random_words(self._seed, 2**32, self._used, len(part))
            part[:] = (words >> 11) * 2.0**-53
            self._used += len(part)
        return result.reshape(shape)

    def below(self, bound: int, *shape: int) -> NDArray[np.int64]:
        return (self.uniform(*shape) * bound).astype(np.int64)

    def distinct(self, taken: NDArray[Any], count: int, bound: int) -> NDArray[np.int64]:
        """Lengthens each row of `taken` by `count` numbers below `bound` that it does not hold."""
        rows = taken.astype(np.int64)
        for _ in range(count):
            drawn = self.below(bound - rows.shape[1], len(rows))
            for column in np.sort(rows, axis=1).T:
                drawn += drawn >= column
            rows = np.column_stack([rows, drawn])
        return rows

    def correlated(self, count: int, d: int, rho: float) -> NDArray[np.float64]:
        """Rows of d uniform reals in [0, 1), any two of which have the correlation rho."""
        rho = checks.real(rho, "rho")
        # Normals with the correlation 2 sin(pi rho / 6) give uniforms with the correlation rho.
        least = -1.0 if d <= 2 else 6 / math.pi * math.asin(-0.5 / (d - 1))
        if not least <= rho <= 1:
            raise ValueError(
                f"rho={rho} is impossible for {d} objectives: it must be from "
                f"{math.ceil(least * 1e4) / 1e4:g} to 1"
            )
        result = self.uniform(count, d)
        if rho == 0 or d == 1:
            return result
        r = rho if abs(rho) == 1 else 2 * math.sin(math.pi * rho / 6)
        own, shared = math.sqrt(1 - r), math.sqrt(max(1 + (d - 1) * r, 0))
        for first in range(0, count, _CHUNK):
            part = result[first : first + _CHUNK]
            normal = np.sqrt(-2 * np.log1p(-part)) * np.cos(2 * np.pi * self.uniform(*part.shape))
            mean = normal.mean(axis=1, keepdims=True)
            mixed = (own * (normal - mean) + shared * mean).ravel() / -math.sqrt(2)
            levels = np.fromiter(map(math.erfc, mixed), np.float64, len(mixed)) / 2
            # Nine digits hide the differences between maths libraries.
            part[:] = np.minimum(levels.round(9), 1 - 1e-9).reshape(part.shape)
        return result
