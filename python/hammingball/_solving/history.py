"""The history of a run that is kept in Python. All objectives are minimised."""

import math

import moocore
import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]
Entry = tuple[float, int, int, float]  # The fields of `Progress`.

_MOST_ENTRIES, _MOST_POINTS = 256, 512


class History:
    """It keeps some points of each front, since the reference is known only at the end."""

    def __init__(self) -> None:
        self._sketches: list[tuple[float, int, int, Reals]] = []

    def add(
        self, seconds: float, moves: int, count: int, points: Reals, *, whole: bool = False
    ) -> None:
        if len(self._sketches) >= _MOST_ENTRIES:
            del self._sketches[1::2]
        stride = 1 if whole else len(points) // _MOST_POINTS + 1
        self._sketches.append((seconds, moves, count, points[np.argsort(points[:, 0])[::stride]]))

    def entry(self, index: int, reference: Reals) -> Entry:
        seconds, moves, count, points = self._sketches[index]
        if len(reference) > 2 or not len(points):
            return seconds, moves, count, math.nan if len(reference) > 2 else 0.0
        if len(reference) == 1:
            return seconds, moves, count, max(float(reference[0] - points.min()), 0.0)
        return seconds, moves, count, float(moocore.hypervolume(points, ref=reference))

    def entries(self, reference: Reals) -> list[Entry]:
        return [self.entry(i, reference) for i in range(len(self._sketches))]
