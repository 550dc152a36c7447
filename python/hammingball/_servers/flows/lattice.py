"""The weights that patterns are tried with. They are few, so that no work is done twice."""

from collections.abc import Iterator

import numpy as np

from ..milp import Reals

Cell = tuple[int, ...]  # Per objective, how many rungs its weight is below the largest.

# They are close together at the top, and the last only breaks ties.
_RUNGS = np.exp([-0.35 * k * (1 + (k / 6) ** 2) for k in range(11)])
_LAST = len(_RUNGS) - 1


class Lattice:
    def __init__(self, extents: Reals) -> None:
        self.extents = extents
        self.centre: Cell = (0,) * len(extents)

    def weights(self, cell: Cell) -> Reals:
        return _RUNGS[list(cell)] / self.extents

    def nearest(self, weights: Reals) -> Cell:
        shares = np.maximum(weights * self.extents / (weights * self.extents).max(), _RUNGS[-1])
        return tuple(abs(np.log(shares[:, None] / _RUNGS)).argmin(axis=1).tolist())

    def end(self, objective: int) -> Cell:
        return tuple(0 if i == objective else _LAST for i in range(len(self.extents)))

    def spread(self) -> list[Cell]:
        """The centre, the ends, and then some cells on the way to each end."""
        d = len(self.extents)
        cells = (
            tuple(rung * (j != i) for j in range(d)) for rung in (0, _LAST, 2, 4) for i in range(d)
        )
        return list(dict.fromkeys(cells))

    def neighbours(self, cell: Cell) -> Iterator[Cell]:
        seen = {cell}
        for i in range(len(cell)):
            for step in (-1, 1):
                moved = [rung + step * (j == i) for j, rung in enumerate(cell)]
                other = tuple(rung - min(moved) for rung in moved)
                if max(other) <= _LAST and other not in seen:
                    seen.add(other)
                    yield other
