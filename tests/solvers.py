"""Runs that leave the work to some of the steps or subsolvers."""

import importlib
import math
import time

from hammingball import _core
from hammingball._servers.clock import Clock
from hammingball._servers.serving import answer
from hammingball._solving.initial import start_from
from hammingball._solving.search import Controls, checked_settings, run

BOX_SUBSOLVERS = {"lp_boxes", "lp_branching", "clause_learning"}


class Local:
    """A solver in this process, since starting one for each of hundreds of cases takes minutes."""

    def __init__(self, solver, problem):
        self.server = importlib.import_module(f"hammingball._servers.{solver.module}").Server()
        if problem is not None:
            self.server.load(None, problem)

    def ask(self, exchange, method, seconds, *arguments):
        reply = answer(self.server, method, Clock(seconds, exchange.repeatable), arguments)
        exchange.charge(reply["seconds"])
        return reply

    is_ready = True
    close = wait_until_ready = lambda *_: None


def sweep(landscape, moves, initial=None, **controls):
    settings = checked_settings(algorithm="sweep", max_moves=moves, threads=1)
    return run(landscape, settings, initial, **controls)


def annealed(landscape, moves):
    """Without the steps that would hide a poor anneal."""
    others = {"iterated_local_search", "reannealing", "large_neighbourhood_search"}
    return sweep(landscape, moves, disabled_steps=others)


def moves_of(result, name):
    return sum(step.moves for step in result.steps if step.name == name)


def left_to(
    subsolvers, landscape, moves=10**9, parameters=None, initial=None, region=None, **options
):
    """With no other proof, and no step of the search to find points for them."""
    settings = checked_settings(max_moves=moves, **{"threads": 1} | options)
    own_rows = {} if "branch_and_bound" in subsolvers else {"box_own_rows": 0}
    return run(
        landscape,
        settings,
        initial,
        region=region,
        subsolvers_alone=True,
        disabled_steps=_core.step_names(),
        disabled_subsolvers=(BOX_SUBSOLVERS | {"lp_relaxations", "mip_feasibility"}) - subsolvers,
        parameters=own_rows | (parameters or {}),
    )


def by_lp(landscape, moves=10**9, parameters=None, **options):
    return left_to({"lp_relaxations", "lp_branching"}, landscape, moves, parameters, **options)


def by_sat(landscape, moves=10**9, parameters=None, **options):
    return left_to({"clause_learning"}, landscape, moves, parameters, **options)


def solve_with(
    subsolvers,
    landscape,
    *,
    callback=None,
    threads=1,
    max_moves=None,
    time_limit=None,
    initial=None,
    **controls,
):
    """The engine's own account of a run with these subsolvers in place of the usual ones."""
    settings = checked_settings(max_moves=max_moves, time_limit=time_limit, threads=threads)
    steering = Controls(**{"parameters": {"box_own_rows": 0}} | controls)
    start = None if initial is None else start_from(initial, None, landscape, math.inf)
    started = time.perf_counter()
    return _core.solve(landscape, settings, started, start, callback, steering, subsolvers)
