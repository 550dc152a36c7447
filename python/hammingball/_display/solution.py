"""One solution of a front, in words."""

import math
import textwrap
from typing import TYPE_CHECKING

import numpy as np

from hammingball._arguments.naming import objective_labels, variable_labels

if TYPE_CHECKING:
    from hammingball._results.result import Result

_WIDTH = 100
_UNBROKEN = "\0"  # Stands for the spaces within an entry while lines are filled.


def one_line(label: str) -> str:
    return label if label.isprintable() else repr(label)


def readable(value: float, extent: float) -> str:
    """With the digits that tell it from others that spread so widely. Whole numbers stay whole."""
    if value % 1 == 0 and abs(value) < 1e15:
        return f"{value + 0.0:.0f}"
    lead = math.log10(abs(value) / extent) if 0 < extent < math.inf else 2
    digits = max(5, 5 + math.floor(lead), math.floor(math.log10(abs(value))) + 1)
    return f"{value:.{min(digits, 15)}g}"


def describe_objectives(result: "Result", row: int) -> list[str]:
    points = result.front.objectives
    labels = objective_labels(result.objective_names, points.shape[1])
    lines = []
    for label, values in zip(labels, points.T, strict=True):
        numbers = (values[row], values.min(), values.max())
        value, least, most = (readable(float(each), float(np.ptp(values))) for each in numbers)
        lines.append(f"{one_line(label)} = {value} (the front has {least} to {most})")
    return lines


def describe_solution(result: "Result", row: int, most: int | None) -> str:
    solution = result.front.solution(row)
    labels = variable_labels(result.variable_names, result.num_variables)
    places, is_binary = np.flatnonzero(solution).tolist(), solution.dtype == np.int8
    entries = [
        one_line(labels[i]) + ("" if is_binary else f" = {readable(float(solution[i]), 0)}")
        for i in places[:most]
    ]
    if rest := len(places) - len(entries):
        entries.append(f"and {rest:,} more")
    state = "1" if is_binary else "not 0"
    heading = f"{len(places):,} of {len(solution):,} variables are {state}{':' * bool(places)}"
    text = ", ".join(entry.replace(" ", _UNBROKEN) for entry in entries)
    lines = textwrap.wrap(text, _WIDTH - 2, break_long_words=False, break_on_hyphens=False)
    listing = (f"  {line}".replace(_UNBROKEN, " ") for line in lines)
    return "\n".join([*describe_objectives(result, row), heading, *listing])
