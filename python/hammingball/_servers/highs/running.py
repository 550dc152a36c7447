"""Holds HiGHS to the time of a request."""

from typing import Any

from ..clock import Clock

# Rough costs in seconds, from which a repeatable run reckons its time.
LP_COST, MIP_COST, NODE_COST = 3e-4, 2e-2, 1e-4
MIP_SLOWDOWN, ITERATIONS_PER_NODE, ITERATIONS_TO_START = 4, 10, 5


def iteration_seconds(nonzeros: int) -> float:
    return 2e-6 + 2.5e-9 * nonzeros


def run(highs: Any, clock: Clock, *, mip: bool = False) -> Any:
    """Returns the status."""
    per_iteration = iteration_seconds(highs.getNumNz())
    per_iteration *= MIP_SLOWDOWN if mip else 1
    per_node = NODE_COST + ITERATIONS_PER_NODE * per_iteration
    left = max(clock.left, NODE_COST)
    if clock.repeatable:
        name, cost = (
            ("mip_max_nodes", per_node) if mip else ("simplex_iteration_limit", per_iteration)
        )
        highs.setOptionValue(name, int(min(left / cost + 1, 2**30)))
    else:
        highs.setOptionValue("time_limit", highs.getRunTime() + left)
    highs.run()
    if clock.repeatable:
        info = highs.getInfo()
        iterations = ITERATIONS_TO_START + max(info.simplex_iteration_count, 0)
        clock.reckon((MIP_COST if mip else LP_COST) + per_iteration * iterations)
        clock.reckon(NODE_COST * max(info.mip_node_count, 0))
    return highs.getModelStatus()
