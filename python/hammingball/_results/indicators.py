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
_SAMPLES = (200, 20_000)  # The fewest and the most.
_QUICK = 0.1  # The share of those seconds that a quick answer takes.
_GOOD_ENOUGH = 0.03


class Volume(NamedTuple):
    value: float
    error: float = 0  # Of an estimate: three standard errors, as a share of the value.


def _gains(points: Points, reference: Points, maximise: Sequence[bool]) -> Points:
    gains = (points - reference) * np.where(maximise, 1, -1)
    return gains[(gains > 0).all(axis=1)]


def default_reference(landscape: _core.Landscape, points: Points) -> Points:
    """The mean, unless there are constraints: feasible points may all be worse than that."""
    if len(points) and landscape.num_constraints:
        return _core.beyond_worst(points, landscape.maximise)
    return landscape.mean


def reference_to_show(
    points: Points, reference: Points, mean: Points, maximise: Sequence[bool]
) -> tuple[Points, str]:
    """The reference and what it is, or one that shows more than 0 if no point lies beyond it."""
    if len(points) and not len(_gains(points, reference, maximise)):
        reference = _core.beyond_worst(points, maximise)
    from_mean = np.array_equal(reference, mean)
    return reference, "the mean of f" if from_mean else "just beyond the worst values of the front"


def hypervolume(
    points: Points, reference: Points, maximise: Sequence[bool], *, quick: bool = False
) -> Volume:
    """moocore's estimates come with no error, so these are our own."""
    gains = _gains(points, reference, maximise)
    count, d = gains.shape
    if count == 0 or d == 1:
        return Volume(float(gains.max(initial=0)))
    share = _QUICK if quick else 1
    if count <= _EXACT_UP_TO.get(d, 12) * share ** (2 / d) and d <= _MOOCORE_OBJECTIVES:
        return Volume(float(moocore.hypervolume(-gains, ref=np.zeros(d))))
    sides = gains.max(axis=0)
    samples = int(np.clip(share * _COMPARISONS / gains.size, *np.multiply(_SAMPLES, (1, share))))
    best = _Estimate(0, math.inf)
    for method in (_by_rays, _by_boxes):
        if best.error > _GOOD_ENOUGH:
            best = min(best, method(gains / sides, samples), key=lambda each: each.error)
    with np.errstate(over="ignore"):
        return Volume(float(np.exp(best.log + np.log(sides).sum())), best.error)


class _Estimate(NamedTuple):
    log: float
    error: float


def _mean_of(shares: Points, log_unit: float) -> _Estimate:
    """Of samples from 0 to 1. One more of 1 stands for the rare ones that they may have missed."""
    if (mean := float(shares.mean())) == 0:
        return _Estimate(0, math.inf)
    variance = shares.var() / len(shares) + (1 / len(shares)) ** 2
    return _Estimate(log_unit + math.log(mean), 3 * math.sqrt(variance) / mean)


def _by_rays(gains: Points, samples: int) -> _Estimate:
    """The volume in polar coordinates: the mean of r**d, where a random ray leaves it at r.

    It suits many points in few objectives. With more, nearly all the volume lies in few directions.
    """
    d, radius = gains.shape[1], np.sqrt((gains**2).sum(axis=1).max())
    uniform = Draws(0).uniform(2, samples, d)
    rays = abs(np.sqrt(-2 * np.log1p(-uniform[0])) * np.cos(2 * np.pi * uniform[1])) + 1e-9
    slopes = (np.sqrt((rays**2).sum(axis=1, keepdims=True)) / rays).astype(np.float32)
    reaches = np.zeros(samples, np.float32)
    for block in np.array_split(gains / radius, gains.size // 2**16 + 1):  # Each fits the cache.
        columns = np.ascontiguousarray(block.T, np.float32)
        own = [(columns * slope[:, None]).min(axis=0).max() for slope in slopes]
        reaches = np.maximum(reaches, own)
    log_orthant = d * math.log(radius * math.sqrt(math.pi) / 2) - math.lgamma(d / 2 + 1)
    return _mean_of(reaches.astype(np.float64) ** d, log_orthant)


def _by_boxes(gains: Points, samples: int) -> _Estimate:
    """Karp and Luby's estimate of a union: draw a box by its volume and a place in it, and count
    the boxes that hold the place. It suits boxes that overlap little, as in many objectives.
    """
    logs = np.log(gains).sum(axis=1)
    volumes = np.exp(logs - logs.max())
    draws = Draws(0)
    boxes = np.searchsorted(np.cumsum(volumes)[:-1], draws.uniform(samples) * volumes.sum())
    columns = np.ascontiguousarray(gains.T, np.float32)
    places = columns.T[boxes] * draws.uniform(samples, len(columns)).astype(np.float32)
    shares = np.array([1 / (columns >= place[:, None]).all(axis=0).sum() for place in places])
    return _mean_of(shares, logs.max() + math.log(volumes.sum()))
