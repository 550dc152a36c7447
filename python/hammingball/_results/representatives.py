"""A few points that stand for a whole front.

This is the k-centre problem: the furthest point should be near one of them. The start is Gonzalez's
farthest-first rule (1985), which is within twice the best distance. Each centre then moves to the
middle of the points that it stands for.
"""

import numpy as np
from numpy.typing import NDArray

from hammingball._results.region import Points

Rows = NDArray[np.intp]

_MOST_ROUNDS = 40
_MOST_WORK = 10**8  # In coordinates, for the rounds together: under a second.


def representatives(points: Points, count: int) -> Rows:
    """Their rows, in rising order. Distances are in the front's extents."""
    if count >= len(points):
        return np.arange(len(points))
    extents = np.ptp(points, axis=0)
    scaled = (points - points.min(axis=0)) / np.where(extents > 0, extents, 1)
    best = centres = _farthest_first(scaled, count)
    least = np.inf
    for _ in range(min(_MOST_ROUNDS, _MOST_WORK // (count * scaled.size))):
        owners, radius = _cells(scaled, centres)
        if radius < least:
            best, least = centres, radius
        cells = (np.flatnonzero(owners == each) for each in range(count))
        centres = np.array([cell[_middle(scaled[cell])] for cell in cells if len(cell)])
        if len(centres) < count or (centres == best).all():
            break
    return np.sort(best)


def _squares(points: Points, centre: Points) -> Points:
    offsets = points - centre
    return np.asarray(np.einsum("ij,ij->i", offsets, offsets))


def _middle(points: Points) -> int:
    return int(_squares(points, (points.min(axis=0) + points.max(axis=0)) / 2).argmin())


def _farthest_first(points: Points, count: int) -> Rows:
    centres, squares = [_middle(points)], np.full(len(points), np.inf)
    while len(centres) < count:
        squares = np.minimum(squares, _squares(points, points[centres[-1]]))
        squares[centres[-1]] = -1
        centres.append(int(squares.argmax()))
    return np.array(centres)


def _cells(points: Points, centres: Rows) -> tuple[Rows, float]:
    """The nearest centre of each point, and the largest squared distance to one."""
    owners, least = np.zeros(len(points), np.intp), np.full(len(points), np.inf)
    for index, centre in enumerate(centres):
        squares = _squares(points, points[centre])
        owners[squares < least] = index
        least = np.minimum(least, squares)
    return owners, float(least.max())
