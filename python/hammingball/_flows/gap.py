"""Turns the duals of relaxations into a proven limit on what a front lacks.

Any multipliers bound a weighted sum from below, by weak duality. The bound is worked out here, with
more than its rounding error taken off (Neumaier and Shcherbina, 2004), so nothing rests on HiGHS.
"""

import math

import moocore
import numpy as np

from hammingball import _core
from hammingball._lowering import Flows
from hammingball._mixed.form import Reals

HalfSpace = tuple[Reals, float]  # No solution has a lower weighted sum.

_EPSILON = 2.0**-50
_SAFETY = 1e-9  # Of a volume or a distance, for the rounding in working it out.
_MOST_PLANES = {2: 400, 3: 100}  # More would take longer than they are worth.


def half_space(flows: Flows, weights: Reals, duals: Reals) -> HalfSpace:
    """The bound is -inf where it would need a bound on a variable that has none."""
    milp, n = flows.milp, len(flows.milp.lower)
    sides = np.where(duals > 0, milp.row_lower, milp.row_upper)
    duals, sides = (np.where(np.isfinite(sides), each, 0) for each in (duals, sides))
    priced = duals[milp.rows] * milp.values
    reduced = weights @ milp.costs - np.bincount(milp.columns, priced, n)
    sizes = weights @ abs(milp.costs) + np.bincount(milp.columns, abs(priced), n)
    errors = _EPSILON * (np.bincount(milp.columns, minlength=n) + len(weights) + 2) * sizes
    with np.errstate(invalid="ignore"):  # 0 times a missing bound counts as 0.
        ends = np.array(
            [(reduced + e) * bound for e in (-errors, errors) for bound in flows.bounds]
        )
    least = np.where(np.isnan(ends), 0, ends).min(axis=0)
    terms = np.concatenate([least, duals * sides, weights * milp.constants])
    if not np.isfinite(terms).all():
        return weights, -math.inf
    return weights, math.fsum(terms.tolist()) - _EPSILON * float(abs(terms).sum())


def gap_of(half_spaces: list[HalfSpace], points: Reals, reference: Reals) -> float | None:
    """As `Result.gap`. All objectives are minimised."""
    d = len(reference)
    known = [(weights, bound) for weights, bound in half_spaces if math.isfinite(bound)]
    if not known or not len(points) or d > _core.MAX_BOUNDED_OBJECTIVES:
        return None
    weights, bounds = (np.array(each) for each in zip(*known, strict=True))
    if d == 1:
        best, bound = float(points[0, 0]), float((bounds / weights[:, 0]).max())
        return max(best - bound, 0) / abs(bound) + _SAFETY if best * bound > 0 else math.inf
    # All of the true front that lies beyond the reference is within this box.
    heights = weights @ reference - bounds + _SAFETY * (weights @ abs(reference) + abs(bounds))
    with np.errstate(divide="ignore", invalid="ignore"):
        sides = np.nanmin(heights[:, None] / weights, axis=0)
    if not (np.isfinite(sides) & (sides > 0)).all():
        return None
    step = len(known) // _MOST_PLANES[d] + 1
    normals = np.pad(weights[::step] * sides, ((0, 0), (0, 3 - d)))
    most = _core.volume_under(normals.tolist(), heights[::step].tolist())
    held = moocore.hypervolume((points - reference) / sides, ref=np.zeros(d))
    return float(np.clip(1 - held / most, 0, 1 - _SAFETY)) + _SAFETY if most > 0 else None
