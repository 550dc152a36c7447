"""What a run found, in words."""

import decimal
import math
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from hammingball._arguments.naming import objective_labels

if TYPE_CHECKING:
    from hammingball._results.records import Progress
    from hammingball._results.result import Result

_MOST_NAMED = 8
_LOOSE_GAP = 0.5


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def rounded_up(limit: float, digits: int = 2) -> str:
    """It is still a limit."""
    return f"{float(decimal.Context(digits, decimal.ROUND_UP).create_decimal(limit)):g}"


def describe_progress(progress: "Progress", settings: dict[str, Any]) -> tuple[float, str]:
    """The share of the run that is over, and a line of text."""
    done = max(
        progress.seconds / (settings["time_limit"] or math.inf),
        progress.moves / (settings["max_moves"] or math.inf),
    )
    return done, f"{counted(progress.points, 'point')}, {counted(progress.moves, 'move')}"


def some_of(labels: Sequence[Hashable]) -> str:
    rest = f" and {len(labels) - _MOST_NAMED:,} more" if len(labels) > _MOST_NAMED else ""
    return ", ".join(map(repr, labels[:_MOST_NAMED])) + rest


def describe_front(
    result: "Result", constraint_names: Sequence[Hashable] | None = None, *, brief: bool = False
) -> str:
    """A `brief` description leaves out a gap that is too loose to tell anything."""
    region, labels = result._region, objective_labels(result.objective_names, len(result.mean))
    within = "" if region is None else f" with {region.describe(labels)}"
    if region is not None and not result.feasible:
        return f"no point{within}: {_describe_miss(result, labels)}"
    if not result.feasible:
        return _describe_failure(result, constraint_names)
    size = counted(len(result.front), "point") + within + (", thinned" if result.thinned else "")
    if result.exact:
        return f"{size}; complete front{' there' * bool(within)}, proven"
    if result.gap is None or (brief and result.gap > _LOOSE_GAP):
        return size
    if math.isinf(result.gap):
        return f"{size}; the proven bound gives no relative gap"
    percent = rounded_up(100 * result.gap, 3)
    if result.front.num_objectives == 1:
        return f"{size}; proven gap: within {percent}% of a bound on the optimum"
    return f"{size}; proven gap: at most {percent}% of the hypervolume is missing"


def _describe_miss(result: "Result", labels: Sequence[str]) -> str:
    is_proven = result.stop_reason == "complete"
    verdict = "the front has none, proven" if is_proven else "none found, but there may be one"
    if result.nearest is None or result._region is None:
        return f"{verdict}; nothing feasible was found elsewhere either"
    nearest = np.array(result.nearest)
    values = ", ".join(f"{label} = {x:.10g}" for label, x in zip(labels, nearest, strict=True))
    misses = " and ".join(
        f"{abs(nearest[limit.objective] - limit.value):.6g} in {labels[limit.objective]}"
        for limit in result._region.limits
        if not limit.admits(nearest)
    )
    return f"{verdict}; the nearest found has {values}, which misses by {misses}"


def _describe_failure(result: "Result", names: Sequence[Hashable] | None) -> str:
    is_proven = result.stop_reason == "complete"
    verdict = "infeasible, proven" if is_proven else "none found, but there may be one"
    text = f"no feasible solution: {verdict}"
    if result.least_violation is not None:
        text += f"; least violation {result.least_violation:g}"
    if (index := result.failing_constraint) is not None:
        name = names[index] if names else None
        text += (
            f"; constraint {index} fails, counting from 0"
            if name is None
            else f"; constraint {name!r} fails"
        )
    if result.violated:
        noun = "constraint" if len(result.violated) == 1 else "constraints"
        text += f"; the best attempt broke the {noun} {some_of(result.violated)}"
    return text
