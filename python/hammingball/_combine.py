"""Puts the objectives of several landscapes side by side, without rounding them again."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hammingball import _checks, _core
from hammingball._builder import START_FIELDS, starts


def combine(
    landscapes: Sequence[_core.Landscape], maximise: _checks.Directions | None, source_format: str
) -> _core.Landscape:
    """The landscapes must have the same variables. Their constraints all hold in the result."""
    total = sum(landscape.num_objectives for landscape in landscapes)
    _checks.size(total, "the number of objectives", 1, _core.MAX_OBJECTIVES)
    states = [_in_order_of(landscapes[0], landscape) for landscape in landscapes]
    first = 0
    for state in states:
        d = len(state["maximise"])
        for name in ("tables", "coefficients"):
            _core.require_memory(
                24 * len(states) * total * (len(state[name]) // d), "the objectives"
            )
            state[name] = np.pad(state[name].reshape(-1, d), [(0, 0), (first, total - first - d)])
        first += d

    joined = dict(states[0], source_format=source_format)
    for name, field in states[0].items():
        if name in START_FIELDS:
            joined[name] = starts(np.concatenate([np.diff(state[name]) for state in states]))
        elif isinstance(field, np.ndarray):
            joined[name] = np.concatenate([state[name].ravel() for state in states])
    names = [name for landscape in landscapes for name in landscape.objective_names or ()]
    joined["objective_names"] = names if len(set(names)) == total else None
    if maximise is not None:
        joined["maximise"] = np.array(
            _checks.directions(maximise, total, joined["objective_names"])
        )
    return _core.landscape_from_state(joined)


def _in_order_of(model: _core.Landscape, landscape: _core.Landscape) -> dict[str, Any]:
    """The landscape's state, with its named variables numbered as in `model`."""
    state = _core.landscape_state(landscape)
    if model.variable_names and landscape.variable_names not in (None, model.variable_names):
        place = {name: index for index, name in enumerate(model.variable_names)}
        new = np.array([place[name] for name in state["variable_names"]], np.uint32)
        state["scope_variables"] = new[state["scope_variables"]]
        for name in ("product_literals", "constraint_literals"):
            state[name] = 2 * new[state[name] // 2] + state[name] % 2
    return state
