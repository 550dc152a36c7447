"""Hands the steps of HiGHS's branching to the engine, which checks them."""

from typing import Any

from hammingball._core import BranchingProof
from hammingball._subsolvers.remote import Timekeeper

SECONDS_PER_ENTRY = 5e-9  # Of checking a ray, for a repeatable run.


def check_steps(run: Timekeeper, proof: BranchingProof, reply: dict[str, Any]) -> bool:
    """Tells whether the search has more to give."""
    for step in reply.get("steps", ()):
        if isinstance(step, int):
            proof.branch(step)
        else:
            proof.prune(step)
            run.charge(SECONDS_PER_ENTRY * proof.num_entries)
    return reply.get("goes_on", False) and not proof.failed
