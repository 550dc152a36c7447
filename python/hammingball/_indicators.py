"""Hypervolume for any number of objectives, in a time that suits a summary."""

from collections.abc import Sequence

import moocore
import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]

# Up to this many points, moocore's exact algorithm takes about a second.
_EXACT_UP_TO = {1: np.inf, 2: np.inf, 3: np.inf, 4: 20_000, 5: 1500, 6: 250, 7: 90, 8: 50}


def is_exact(points: Points) -> bool:
    return len(points) <= _EXACT_UP_TO.get(points.shape[1], 12)


def _gains(points: Points, reference: Points, maximise: Sequence[bool]) -> Points:
    gains = (points - reference) * np.where(maximise, 1, -1)
    return gains[(gains > 0).all(axis=1)]


def exact_hypervolume(points: Points, reference: Points, maximise: Sequence[bool]) -> float:
    gains = _gains(points, reference, maximise)
    if len(gains) == 0 or gains.shape[1] == 1:
        return float(gains.max(initial=0))
    return float(moocore.hypervolume(-gains, ref=np.zeros(gains.shape[1])))


def hypervolume(points: Points, reference: Points, maximise: Sequence[bool]) -> float:
    """An estimate where `is_exact` is false, and NaN past moocore's 31 objectives."""
    d = points.shape[1]
    if d > 31:
        return np.nan
    gains = _gains(points, reference, maximise)
    if is_exact(points) or len(gains) == 0:
        return exact_hypervolume(points, reference, maximise)
    scales = gains.max(axis=0)
    samples = int(np.clip(2e8 / gains.size, 256, 100_000))
    share = moocore.hv_approx(-gains / scales, ref=np.zeros(d), nsamples=samples)
    return float(share * scales.prod())


def reference_point(points: Points, mean: Points, maximise: Sequence[bool]) -> tuple[Points, str]:
    """The mean of f, unless constraints keep every point short of it, and which it is."""
    if len(_gains(points, mean, maximise)) or not len(points):
        return mean, "the mean of f"
    worst = np.where(maximise, points.min(axis=0), points.max(axis=0))
    extent = np.ptp(points, axis=0)
    margin = np.where(extent > 0, extent / 10, 1)
    return worst - np.where(maximise, margin, -margin), "just beyond the worst values of the front"
