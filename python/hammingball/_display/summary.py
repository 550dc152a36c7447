"""What a run found, in words."""

import math
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hammingball._results.result import Progress, Result

_MOST_NAMED = 8
_LOOSE_GAP = 0.5


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def describe_progress(progress: "Progress", settings: dict[str, Any]) -> tuple[float, str]:
    """The share of the run that is over, and a line of text."""
    done = max(
        progress.seconds / (settings["time_limit"] or math.inf),
        progress.moves / (settings["max_moves"] or math.inf),
    )
    return done, f"{counted(progress.points, 'point')}, {counted(progress.moves, 'move')}"


def _some_of(labels: Sequence[Hashable]) -> str:
    rest = f" and {len(labels) - _MOST_NAMED:,} more" if len(labels) > _MOST_NAMED else ""
    return ", ".join(map(repr, labels[:_MOST_NAMED])) + rest


def describe_front(
    result: "Result", constraint_names: Sequence[Hashable] | None = None, *, brief: bool = False
) -> str:
    """A `brief` description leaves out a gap that is too loose to tell anything."""
    if not result.feasible:
        return _describe_failure(result, constraint_names)
    size = counted(len(result.front), "point") + (", thinned" if result.thinned else "")
    if result.exact:
        return f"{size}; complete front, proven"
    if result.gap is None or (brief and result.gap > _LOOSE_GAP):
        return size
    if math.isinf(result.gap):
        return f"{size}; the proven bound gives no relative gap"
    percent = math.ceil(result.gap * 1e6) / 1e4
    if result.front.num_objectives == 1:
        return f"{size}; proven gap: within {percent:g}% of a bound on the optimum"
    return f"{size}; proven gap: at most {percent:g}% of the hypervolume is missing"


def _describe_failure(result: "Result", names: Sequence[Hashable] | None) -> str:
    is_proven = result.stop_reason == "complete"
    verdict = "infeasible, proven" if is_proven else "none found, but there may be one"
    text = f"no feasible solution: {verdict}; least violation {result.least_violation:g}"
    if (index := result.failing_constraint) is not None:
        name = names[index] if names else None
        text += (
            f"; constraint {index} fails, counting from 0"
            if name is None
            else f"; constraint {name!r} fails"
        )
    if result.violated:
        noun = "constraint" if len(result.violated) == 1 else "constraints"
        text += f"; the best attempt broke the {noun} {_some_of(result.violated)}"
    return text
