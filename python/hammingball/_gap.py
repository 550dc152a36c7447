"""A proven limit on what a front still lacks."""

import numpy as np
from numpy.typing import ArrayLike

from hammingball import _checks, _core
from hammingball._indicators import exact_hypervolume
from hammingball._solve import available_cores, checked_settings, run


def optimality_gap(
    landscape: _core.Landscape,
    front: _core.ParetoArchive | ArrayLike,
    *,
    reference: ArrayLike | None = None,
    time_limit: float = 10.0,
) -> float:
    """A proven upper limit on the share of the true hypervolume that `front` misses.

    Where the complete front is cheap to find, this is the true share, for any number of
    objectives. Otherwise it needs two objectives and a small treewidth: proven optima of weighted
    sums then fence in the true front. Constraints are honoured.

    Parameters
    ----------
    front : ParetoArchive or (p, d) array
        Points that the landscape attains.
    reference : (d,) array, optional
        By default, the mean of f.
    time_limit : float
        More time gives a tighter limit.

    Raises
    ------
    TooLargeError
        If the landscape is too wide, or the time too short, for any bound.
    ValueError
        If there are more than two objectives and the complete front is out of reach.
    """
    d = _checks.landscape(landscape).num_objectives
    maximise = landscape.maximise
    if isinstance(front, _core.ParetoArchive):
        if front.maximise != maximise:
            raise ValueError("front must have the landscape's objectives and directions")
        front = front.objectives
    points = _checks.reals(front, "front").astype(np.float64)
    if points.size and (points.ndim != 2 or points.shape[1] != d):
        raise ValueError(f"front must have shape (p, {d}), not {points.shape}")
    origin = landscape.mean if reference is None else _checks.reals(reference, "reference") * 1.0
    if origin.shape != (d,):
        raise ValueError(f"reference must have shape ({d},), not {origin.shape}")
    checked_settings(time_limit=time_limit)

    bound = _exact_bound(landscape, origin, time_limit / 5 if d == 2 else time_limit)
    if bound is None and d == 2:
        try:
            bound = _core.hypervolume_bound(landscape, origin, 0.8 * time_limit, available_cores())
        except _core.TooLargeError as error:
            raise _core.TooLargeError(f"no bound is available: {error}") from None
    if bound is None and d > 2:
        raise ValueError(
            f"no bound is available: with {d} objectives it takes the complete front, which is out "
            "of reach here. Larger landscapes can be bounded only for two objectives"
        )
    if bound is None:
        raise _core.TooLargeError(
            f"no bound is available: the landscape is too wide to prove one in {time_limit:g} s"
        )
    reached = exact_hypervolume(points.reshape(-1, d), origin, maximise)
    if reached > bound * (1 + 1e-6):
        raise ValueError("front has points that this landscape cannot attain")
    return max(1 - reached / bound, 0.0) if bound > 0 else 0.0


def _exact_bound(
    landscape: _core.Landscape, origin: np.typing.NDArray[np.float64], seconds: float
) -> float | None:
    settings = checked_settings(time_limit=seconds) | {"algorithm": "exact if cheap"}
    result = run(landscape, settings)
    if not result.exact:
        return None
    return exact_hypervolume(result.front.objectives, origin, landscape.maximise)
