"""Solves a mixed landscape in its lowered form, and answers in the user's variables."""

from typing import Any

import numpy as np

from hammingball import _core
from hammingball._flows import search_flows
from hammingball._lowering import Finite, Flows
from hammingball._mixed.archive import MixedArchive
from hammingball._mixed.landscape import MixedLandscape
from hammingball._results.result import Result
from hammingball._solving.binary import search_bits
from hammingball._solving.initial import Initial, Start, mixed_start_from, moves_behind
from hammingball._solving.task import Outcome, Task

# `evaluate` adds up in floating point, so a limit that it gave may just miss its own point.
_LAST_DIGITS = 1e-14


def check_settings(landscape: _core.Landscape, settings: dict[str, Any]) -> None:
    """Raises a ValueError if they do not suit the landscape, which may be of either kind."""
    if not isinstance(landscape, MixedLandscape):
        return _core.check_settings(landscape, settings)
    lowered, algorithm = landscape._lowered, settings["algorithm"]
    if algorithm == "multistart":
        raise ValueError('algorithm "multistart" cannot take a MixedLandscape; use "auto"')
    if algorithm == "exact" and (reason := lowered.bar_to_proof):
        raise ValueError(f'algorithm "exact" cannot prove this front: {reason}; use "auto"')
    if (settings["max_points"] or np.inf) <= landscape.num_objectives:
        raise ValueError(
            "max_points must exceed the number of objectives, since the best point in each is kept"
        )
    return None


def search_mixed(
    landscape: MixedLandscape, task: Task, initial: Initial | None, earlier: Result | None
) -> Outcome:
    check_settings(landscape, task.settings)
    start = mixed_start_from(initial, earlier, landscape, task.halfway)
    if isinstance(lowered := landscape._lowered, Flows):
        outcome = search_flows(landscape._model, lowered, task, start.feasible, start.infeasible)
    else:
        bits = lowered.encode(np.vstack([start.feasible, start.infeasible]))
        packed = np.packbits(bits, axis=1, bitorder="little")
        moves = moves_behind(earlier or initial, landscape)
        outcome = search_finite(landscape, lowered, task, Start(packed, len(packed), moves=moves))
    # Working out its computed variables may have mended a solution already.
    infeasible = max(outcome["initial_infeasible"], len(start.infeasible))
    return outcome | {"initial_given": start.given, "initial_infeasible": infeasible}


def search_finite(landscape: MixedLandscape, lowered: Finite, task: Task, start: Start) -> Outcome:
    controls = task.controls._replace(integers=lowered.integers, milp=lowered.milp)
    if controls.region is not None:
        controls = controls._replace(region=controls.region.widened(_LAST_DIGITS))
    outcome = search_bits(lowered.landscape, task._replace(controls=controls), start)
    outcome["front"] = MixedArchive(_core.archive_state(outcome["front"]), lowered.decoder)
    if (miss := outcome["closest_miss"]) is not None:
        outcome["closest_miss"] = lowered.decoder.decode(miss[None])[0]
    if (row := outcome["failing_constraint"]) is not None:
        own = lowered.program.rows[row].origin - landscape.num_objectives
        outcome["failing_constraint"] = own if own >= 0 else None
    if lowered.bar_to_proof:  # What was proven holds only for the rounded model.
        reason = "stalled" if outcome["stop_reason"] == "complete" else outcome["stop_reason"]
        outcome |= {"exact": False, "proof": None, "gap": None, "stop_reason": reason}
        outcome |= {"algorithm": "sweep", "failing_constraint": None}
    return outcome
