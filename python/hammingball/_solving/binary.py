"""Runs the engine, with the outside solvers beside it."""

from hammingball import _core
from hammingball._lp import HighsSession, PatternSession
from hammingball._sat import SatSession
from hammingball._solving.initial import Start
from hammingball._solving.task import Outcome, Task


def search_bits(landscape: _core.Landscape, task: Task, start: Start | None) -> Outcome:
    with (
        HighsSession() as highs,
        SatSession() as sat,
        PatternSession(task.controls.milp, task.settings["seed"], highs) as patterns,
    ):
        subsolvers = (highs.subsolvers if landscape.num_constraints else []) + sat.subsolvers
        subsolvers += patterns.subsolvers
        outcome = _core.solve(
            landscape,
            task.settings,
            task.started,
            start,
            task.callback,
            task.controls,
            [each for each in subsolvers if each.name not in task.controls.disabled_subsolvers],
        )
    return outcome | {
        "initial_given": 0 if start is None else start.given,
        "lp_failure": highs.failure or patterns.failure,
        "sat_failure": sat.failure,
        "bar_to_proof": highs.bar_to_proof,
    }
