"""Picks one point of a front."""

from collections.abc import Mapping, Sequence, Set
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hammingball._arguments.naming import Names, is_pandas, listed, objective_labels
from hammingball._results.region import Points, Region, per_objective

Rows = NDArray[np.intp]

_NOISE = 1e-14  # As a share of the numbers, in their weighted sums and tolerances.


class Priority(NamedTuple):
    """What a Gurobi or CPLEX file says of an objective.

    Higher levels come first, and the objectives of one level are added up by their weights. Later
    levels may cost that sum its largest tolerance: an amount, or a share of its best value.
    """

    level: float
    weight: float
    absolute_tolerance: float
    relative_tolerance: float


def choose(
    points: Points,
    maximise: Sequence[bool],
    objectives: Names,
    *,
    weights: Any = None,
    lower: Any = None,
    upper: Any = None,
    priorities: Any = None,
    tolerances: Any = None,
) -> int:
    """As `Result.best`. The limits narrow the front, then the priorities, then the weights."""
    importance = per_objective(weights, "weights", objectives, 1 if weights is None else 0)
    if not (np.isfinite(importance).all() and importance.min() >= 0 < importance.max()):
        raise ValueError("weights must be finite and not negative, and one must be above 0")
    region, ranked = (
        Region.of(lower, upper, objectives),
        _ranked(priorities, tolerances, objectives),
    )
    if len(points) == 0:
        raise ValueError("the front is empty: no feasible solution was found")
    rows = rows_within(points, region, objective_labels(objectives.names, objectives.count))
    levels = sorted({priority.level for priority in ranked.values()}, reverse=True)
    if weights is None and len(ranked) < objectives.count:
        importance[list(ranked)] = 0
    # With nothing left to gain by them, the tolerances only shape what later levels can choose.
    strictly = levels[-1:] + levels[:-1] if weights is None and importance.all() else []
    gains = np.where(maximise, points, -points)
    for level, is_strict in [*((each, False) for each in levels), *((s, True) for s in strictly)]:
        members = {i: priority for i, priority in ranked.items() if priority.level == level}
        rows = rows[_is_near_best(gains[rows], members, is_strict)]
    return _compromise(gains, rows, importance)


def _compromise(gains: Points, rows: Rows, importance: Points) -> int:
    """The point whose largest weighted regret is least, by Chebyshev's rule.

    A regret runs from 0 at the front's best value to 1 at its worst, so units do not matter.
    """
    extents = np.ptp(gains, axis=0)
    regrets = (gains.max(axis=0) - gains[rows]) / np.where(extents > 0, extents, 1)
    weighted = regrets * (importance / importance.max())
    # Rounded, so that the last digits of a change of units cannot break a tie.
    keys = np.round([regrets.sum(axis=1), weighted.sum(axis=1), weighted.max(axis=1)], 14)
    return int(rows[np.lexsort(keys)[0]])


def _is_near_best(gains: Points, level: dict[int, Priority], is_strict: bool) -> NDArray[np.bool_]:
    parts = gains[:, list(level)] * [abs(priority.weight) for priority in level.values()]
    sums = parts.sum(axis=1)
    best = sums.max()
    allowed = [max(p.absolute_tolerance, p.relative_tolerance * abs(best)) for p in level.values()]
    loss = 0 if is_strict else max(allowed)
    if loss or len(level) > 1:
        loss += _NOISE * abs(parts).max()
    return np.asarray(best - sums <= loss)


def _ranked(priorities: Any, tolerances: Any, objectives: Names) -> dict[int, Priority]:
    """By the objectives' numbers."""
    if priorities is None:
        if tolerances is not None:
            raise ValueError("tolerances need priorities")
        return {}
    is_unordered = isinstance(priorities, Mapping | Set) or is_pandas(priorities)
    if is_unordered or isinstance(priorities, str) or not hasattr(priorities, "__iter__"):
        raise TypeError(f"priorities must list objectives, the first first, not {priorities!r}")
    entries = listed(priorities)
    if entries and all(isinstance(entry, Priority) for entry in entries):
        if len(entries) != objectives.count:
            raise ValueError(f"priorities must have an entry for all {objectives.count} objectives")
        ranked = dict(enumerate(entries))
    else:
        places = objectives.places(entries, "priorities").tolist()
        ranked = {place: Priority(-rank, 1, 0, 0) for rank, place in enumerate(places)}
    shares = per_objective(tolerances, "tolerances", objectives, 0)
    if not (np.isfinite(shares).all() and shares.min() >= 0):
        raise ValueError("tolerances must be finite and not negative")
    for i in np.flatnonzero(shares).tolist():
        if i not in ranked:
            raise ValueError(f"tolerances: {objectives.label(i)!r} is not among the priorities")
        ranked[i] = ranked[i]._replace(relative_tolerance=shares[i])
    return ranked


def rows_within(points: Points, region: Region, labels: list[str]) -> Rows:
    """A limit that fails by itself is named before one that fails only with others."""
    rows, met = np.arange(len(points)), list[str]()
    for limit in sorted(region.limits, key=lambda limit: bool(limit.admits(points).any())):
        if not (admitted := limit.admits(points[rows])).any():
            among = f" with {' and '.join(met)}" if met else ""
            values = points[rows, limit.objective]
            word, value = ("largest", values.max()) if limit.sign > 0 else ("least", values.min())
            text = limit.describe(labels)
            raise ValueError(f"no point{among} has {text}; the {word} is {value:.15g}")
        rows = rows[admitted]
        met.append(limit.describe(labels))
    return rows
