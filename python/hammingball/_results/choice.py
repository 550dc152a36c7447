"""Picks one point of a front."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hammingball._arguments import numerics
from hammingball._arguments.naming import Names, objective_labels

Points = NDArray[np.float64]


def compromise(
    points: Points,
    maximise: Sequence[bool],
    objectives: Names,
    weights: Any = None,
    lower: Any = None,
    upper: Any = None,
) -> int:
    """The point whose largest weighted regret is least, by Chebyshev's rule.

    A regret runs from 0 at the front's best value to 1 at its worst, so units do not matter.
    """
    importance = _per_objective(weights, "weights", objectives, 1 if weights is None else 0)
    if not (np.isfinite(importance).all() and importance.min() >= 0 < importance.max()):
        raise ValueError("weights must be finite and not negative, and one must be above 0")
    least = _per_objective(lower, "lower", objectives, -math.inf)
    most = _per_objective(upper, "upper", objectives, math.inf)
    if len(points) == 0:
        raise ValueError("the front is empty: no feasible solution was found")
    rows = _within(points, least, most, objective_labels(objectives.names, objectives.count))

    extents = np.ptp(points, axis=0)
    ideal = np.where(maximise, points.max(axis=0), points.min(axis=0))
    regrets = abs(points[rows] - ideal) / np.where(extents > 0, extents, 1)
    weighted = regrets * (importance / importance.max())
    # Rounded, so that the last digits of a change of units cannot break a tie.
    keys = np.round([regrets.sum(axis=1), weighted.sum(axis=1), weighted.max(axis=1)], 14)
    return int(rows[np.lexsort(keys)[0]])


def _per_objective(given: Any, argument: str, objectives: Names, default: float) -> Points:
    result = np.full(objectives.count, float(default))
    if given is not None:
        places, entries = objectives.some(given, argument)
        values = np.atleast_1d(numerics.bounds(entries, argument, default).values)
        if values.shape != (objectives.count if places is None else len(places),):
            raise ValueError(
                f"{argument} must have one number for each of the {objectives.count} objectives, "
                "or be a dict by name"
            )
        result[slice(None) if places is None else places] = values
    return result


def _within(points: Points, lower: Points, upper: Points, labels: list[str]) -> NDArray[np.intp]:
    """A limit that fails by itself is named before one that fails only with others."""
    limits = [
        (i, sign, bound)
        for sign, bounds in ((1, lower), (-1, upper))
        for i, bound in enumerate(bounds)
        if sign * bound > -math.inf
    ]
    limits.sort(key=lambda limit: bool((limit[1] * (points[:, limit[0]] - limit[2]) >= 0).any()))
    rows, met = np.arange(len(points)), list[str]()
    for i, sign, bound in limits:
        values = sign * points[rows, i]
        text = f"{labels[i]} {'>=' if sign > 0 else '<='} {bound:.15g}"
        if values.max() < sign * bound:
            among = f" with {' and '.join(met)}" if met else ""
            nearest = f"the {'largest' if sign > 0 else 'least'} is {sign * values.max():.15g}"
            raise ValueError(f"no point{among} has {text}; {nearest}")
        rows = rows[values >= sign * bound]
        met.append(text)
    return rows
