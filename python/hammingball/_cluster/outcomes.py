"""What a run on a cluster may claim, given what its sectors have."""

from collections import defaultdict

import numpy as np

from hammingball import _core
from hammingball._cluster.staff import Staff
from hammingball._solving.task import Outcome

_OF_THE_LEADER = ("algorithm", "radius", "setup_seconds", "trace", "refusal", "bar_to_proof")


def joined(whole: Outcome, staff: Staff, landscape: _core.Landscape) -> Outcome:
    """`whole` is the outcome of the gathered front, without a search."""
    ended = sorted((p for p in staff.postings if p.outcome), key=lambda p: (p.sector[0], -p.number))
    parts = [posting.outcome for posting in ended if posting.outcome]
    outcome = whole | {"moves": staff.moves, "steps": _steps(parts)}
    if not parts:
        return outcome
    leader = next((part for part in parts if part.get("proof")), parts[0])
    outcome |= {key: leader.get(key) for key in (*_OF_THE_LEADER, "proof_out_of_reach")}
    for key in ("lp_failure", "sat_failure", "failing_constraint"):
        outcome[key] = next((part[key] for part in parts if part.get(key) is not None), None)
    misses = [part["closest_miss"] for part in (whole, *parts) if part["closest_miss"] is not None]
    if whole["closest_miss"] is not None:
        outcome["closest_miss"] = min(misses, key=lambda x: float(landscape.violation(x)))

    # The gathered front covers each sector's, so their claims hold for it unless it is thinned.
    outcome["thinned"] = whole["thinned"] or any(part["thinned"] for part in parts)
    if leader.get("proof"):
        exact = leader["exact"] and not whole["thinned"]
        outcome |= {"proof": leader["proof"], "exact": exact, "thinned": not exact}
        outcome["gap"] = 0.0 if exact else None
    elif whole["gap"] is None and leader["gap"] is not None and not whole["thinned"]:
        outcome |= {"gap": leader["gap"], "reference": leader["reference"]}
    return outcome


def _steps(parts: list[Outcome]) -> list[tuple[str, float, int, int]]:
    totals: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(3))
    for part in parts:
        for name, *numbers in part["steps"]:
            totals[name] += numbers
    return [(name, float(s), int(moves), int(p)) for name, (s, moves, p) in totals.items()]
