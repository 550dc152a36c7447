"""The fronts that go into one picture."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from hammingball import _core
from hammingball._arguments.naming import objective_labels
from hammingball._results.result import Result

Front = Result | _core.ParetoArchive
Fronts = Front | Sequence[Front] | Mapping[Any, Front]

# Told apart by most people with colour blindness (after Okabe and Ito), and then by their marks.
COLOURS = ("#2166ac", "#e69f00", "#cc79a7", "#009e73", "#56b4e9", "#7a5230", "#555555", "#b8a900")


class Scenario(NamedTuple):
    label: str
    colour: str
    archive: _core.ParetoArchive
    result: Result | None


def scenarios_of(fronts: Fronts, labels: Sequence[Any] | None) -> list[Scenario]:
    if isinstance(fronts, Mapping):
        fronts, labels = list(fronts.values()), list(fronts) if labels is None else labels
    given = list(fronts) if isinstance(fronts, list | tuple) else [fronts]
    if not given:
        raise ValueError("front must hold at least one result")
    labels = [f"front {i + 1}" for i in range(len(given))] if labels is None else labels
    if isinstance(labels, str) or len(labels) != len(given):
        raise ValueError(f"labels must have one entry for each of the {len(given)} fronts")
    scenarios: list[Scenario] = []
    for i, (label, front) in enumerate(zip(labels, given, strict=True)):
        result = front if isinstance(front, Result) else None
        archive = result.front if result else front
        if not isinstance(archive, _core.ParetoArchive):
            raise TypeError(
                f"front must be a Result or a ParetoArchive, not {type(front).__name__}"
            )
        scenarios.append(Scenario(str(label), COLOURS[i % len(COLOURS)], archive, result))
    for scenario in scenarios:
        names = _names([scenario])
        is_alike = scenario.archive.maximise == scenarios[0].archive.maximise
        if not is_alike or names not in (None, _names(scenarios)):
            raise ValueError(
                f"{scenario.label!r} cannot be compared with the others: their objectives must "
                "have the same names, order and directions"
            )
    return scenarios


def objectives_of(scenarios: Sequence[Scenario]) -> list[str]:
    return _names(scenarios) or objective_labels(None, scenarios[0].archive.num_objectives)


def _names(scenarios: Sequence[Scenario]) -> list[str] | None:
    named = (each.result.objective_names for each in scenarios if each.result)
    return next((list(map(str, names)) for names in named if names), None)
