"""Puts the objectives of several landscapes side by side, without rounding them again."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hammingball import _core
from hammingball._arguments import checks, naming
from hammingball._building.builder import START_FIELDS, starts


def combine(
    landscapes: Sequence[_core.Landscape], maximise: checks.Directions | None, source_format: str
) -> _core.Landscape:
    """The landscapes must have the same variables. Their constraints all hold in the result."""
    total = sum(landscape.num_objectives for landscape in landscapes)
    checks.size(total, "the number of objectives", 1, _core.MAX_OBJECTIVES)
    states = [state_in_order_of(landscapes[0], landscape) for landscape in landscapes]
    first = 0
    for state in states:
        d = len(state["maximise"])
        for name in ("tables", "coefficients"):
            _core.require_memory(
                24 * len(states) * total * (len(state[name]) // d), "the objectives"
            )
            state[name] = np.pad(state[name].reshape(-1, d), [(0, 0), (first, total - first - d)])
        first += d

    arrays = [name for name, field in states[0].items() if isinstance(field, np.ndarray)]
    arrays.remove("variable_kinds")
    joined = states[0] | concatenated(states, arrays) | {"source_format": source_format}
    joined["priorities"] = None
    names = [name for landscape in landscapes for name in landscape.objective_names or ()]
    joined["objective_names"] = names if len(set(names)) == total else None
    if maximise is not None:
        joined["maximise"] = np.array(checks.directions(maximise, total, joined["objective_names"]))
    return _core.landscape_from_state(joined)


def concatenated(states: Sequence[dict[str, Any]], arrays: Sequence[str]) -> dict[str, Any]:
    """These arrays of the states, one after another, and the names of all their constraints."""
    joined: dict[str, Any] = {
        name: starts(np.concatenate([np.diff(state[name]) for state in states]))
        if name in START_FIELDS
        else np.concatenate([state[name].ravel() for state in states])
        for name in arrays
    }
    names = (
        name
        for state in states
        for name in state["constraint_names"] or [None] * len(state["lower"])
    )
    return joined | {"constraint_names": naming.first_of_each(names)}


def state_in_order_of(model: _core.Landscape, landscape: _core.Landscape) -> dict[str, Any]:
    """The landscape's state, with its named variables numbered as in `model`."""
    state = _core.landscape_state(landscape)
    if model.variable_names and landscape.variable_names not in (None, model.variable_names):
        place = {name: index for index, name in enumerate(model.variable_names)}
        new = np.array([place[name] for name in state["variable_names"]], np.uint32)
        state["scope_variables"] = new[state["scope_variables"]]
        for name in ("product_literals", "constraint_literals"):
            state[name] = 2 * new[state[name] // 2] + state[name] % 2
    return state
