"""Hypervolume for any number of objectives, in a time that suits a summary."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import moocore
import numpy as np
from numpy.typing import NDArray

from hammingball import _core
from hammingball._building.draws import Draws

Points = NDArray[np.float64]

# Up to this many points, moocore's exact algorithm takes about a second.
_EXACT_UP_TO = {1: np.inf, 2: np.inf, 3: np.inf, 4: 20_000, 5: 1500, 6: 250, 7: 90, 8: 50}
_MOOCORE_OBJECTIVES = 31
_COMPARISONS = 5e9  # Of one coordinate with another: about a second.


class Volume(NamedTuple):
    value: float
    error: float = 0  # Of an estimate: three standard errors, as a share of the value.


def _gains(points: Points, reference: Points, maximise: Sequence[bool]) -> Points:
    gains = (points - reference) * np.where(maximise, 1, -1)
    return gains[(gains > 0).all(axis=1)]


def reference_to_show(
    points: Points, reference: Points, mean: Points, maximise: Sequence[bool]
) -> tuple[Points, str]:
    """The reference and what it is, or one that shows more than 0 if no point lies beyond it."""
    if len(points) and not len(_gains(points, reference, maximise)):
        reference = _core.beyond_worst(points, maximise)
    from_mean = np.array_equal(reference, mean)
    return reference, "the mean of f" if from_mean else "just beyond the worst values of the front"


def hypervolume(points: Points, reference: Points, maximise: Sequence[bool]) -> Volume:
    gains = _gains(points, reference, maximise)
    count, d = gains.shape
    if count == 0 or d == 1:
        return Volume(float(gains.max(initial=0)))
    if count <= _EXACT_UP_TO.get(d, 12) and d <= _MOOCORE_OBJECTIVES:
        return Volume(float(moocore.hypervolume(-gains, ref=np.zeros(d))))
    return _estimate(gains)


def _estimate(gains: Points) -> Volume:
    """Karp and Luby's estimate of a union: draw a box by its volume and a place in it, and count
    the boxes that hold the place. moocore's estimates come with no error, and fall far short with
    many objectives, where nearly all the volume lies in few directions.
    """
    logs = np.log(gains).sum(axis=1)
    volumes = np.exp(logs - logs.max())
    samples = int(np.clip(_COMPARISONS / gains.size, 500, 20_000))
    draws = Draws(0)
    boxes = np.searchsorted(np.cumsum(volumes)[:-1], draws.uniform(samples) * volumes.sum())
    columns = np.ascontiguousarray((gains / gains.max(axis=0)).T, np.float32)
    places = columns.T[boxes] * draws.uniform(samples, len(columns)).astype(np.float32)
    shares = np.array([1 / (columns >= place[:, None]).all(axis=0).sum() for place in places])
    with np.errstate(over="ignore"):
        value = np.exp(logs.max() + math.log(volumes.sum() * shares.mean()))
    # One more place, in one box alone, stands for the rare ones that the sample may have missed.
    variance = shares.var() / samples + (1 / samples) ** 2
    return Volume(float(value), 3 * math.sqrt(variance) / float(shares.mean()))
