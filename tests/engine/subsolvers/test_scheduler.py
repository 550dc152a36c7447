"""How subsolvers get their time, tried with some that only pretend to work."""

import threading
import time

import numpy as np
import pytest

import hammingball as hb
from hammingball import _core
from hammingball._subsolvers.session import Subsolver
from problems import knapsack
from reference import as_set
from solvers import solve_with

pytestmark = pytest.mark.engine
PARAMETERS = {name: value for name, value, *_ in _core.parameters()}


def idler(name, *, useful):
    def work(exchange, seconds):
        exchange.charge(min(seconds, 0.002))
        return _core.Outlook(useful=useful)

    return Subsolver(name, work)


def shares_of(outcome):
    totals = {}
    for _, arm, _, seconds, _ in outcome["trace"]:
        totals[arm] = totals.get(arm, 0) + seconds
    return {arm: seconds / sum(totals.values()) for arm, seconds in totals.items()}


def test_a_subsolver_that_gains_nothing_gets_the_floor_of_its_prospect():
    subsolvers = [idler("doubtful", useful=False), idler("useful", useful=True)]
    shares = shares_of(solve_with(subsolvers, knapsack(1000), max_moves=1_000_000))
    assert shares["doubtful"] == pytest.approx(PARAMETERS["subsolver_trial_share"], rel=0.3)
    assert shares["useful"] == pytest.approx(PARAMETERS["subsolver_useful_share"], rel=0.3)


def test_a_subsolver_that_gains_faster_than_the_search_gets_most_of_the_time():
    landscape = knapsack(300)
    good = hb.solve(landscape, algorithm="sweep", max_moves=400_000, threads=1).front.solutions
    solutions = iter(np.random.default_rng(0).permutation(good))

    def work(exchange, seconds):
        exchange.charge(0.001)
        exchange.offer(next(solutions, good[0]), [1.0, 1.0])
        return _core.Outlook(useful=False)

    controls = {"disabled_steps": _core.step_names()}
    outcome = solve_with([Subsolver("finder", work)], landscape, max_moves=100_000, **controls)
    assert shares_of(outcome)["finder"] > 0.5


@pytest.mark.parametrize("threads", [1, 2, 3])
def test_a_move_limit_repeats_however_slow_a_subsolver_is(threads):
    landscape = knapsack(300)
    good = hb.solve(landscape, algorithm="sweep", max_moves=400_000, threads=1).front.solutions

    def front(delay):
        solutions, seen = iter(good), []

        def work(exchange, seconds):
            time.sleep(delay)
            exchange.charge(0.002)
            seen.append((exchange.now, exchange.num_points))
            exchange.offer(next(solutions, good[0]), [1.0, 1.0])
            return _core.Outlook(useful=True)

        moves = 150_000 * threads
        outcome = solve_with([Subsolver("s", work)], landscape, max_moves=moves, threads=threads)
        assert (outcome["moves"], len(seen) > 3) == (moves, True)
        return outcome["front"].solutions.tolist(), seen

    assert front(0) == front(0.003)


@pytest.mark.parametrize("threads", [2, 3])
def test_while_a_subsolver_works_the_search_goes_on_in_every_sector(threads):
    landscape, began, moves = knapsack(3000), threading.Event(), []
    first = []

    def hang(exchange, seconds):
        if not exchange.num_points:
            return _core.Outlook(useful=True, waits=True)
        first.append(exchange.front())
        began.set()
        while True:  # It never calls back but to hear of the stop.
            time.sleep(0.01)
            exchange.charge(0)

    def watch(seconds, count, points, volume):
        moves.extend([count] * began.is_set())
        return len(moves) > 1 and count > moves[0] + 300_000

    options = {"time_limit": 50, "threads": threads, "callback": watch}
    outcome = solve_with([Subsolver("hung", hang)], landscape, **options)
    assert outcome["stop_reason"] == "interrupted"
    # The two ends of the front lie in different sectors.
    assert (outcome["front"].objectives.max(axis=0) > first[0].max(axis=0)).all()


def test_a_subsolver_cannot_call_a_front_complete_by_giving_up():
    finished = Subsolver("s", lambda *_: _core.Outlook.finished())
    outcome = solve_with([finished], knapsack(), max_moves=50_000)
    assert (outcome["exact"], outcome["proof"], outcome["moves"]) == (False, None, 50_000)


def test_an_error_in_a_subsolver_reaches_the_caller():
    for threads in (1, 2):
        with pytest.raises(ZeroDivisionError):
            solve_with(
                [Subsolver("s", lambda *_: 1 / 0)], knapsack(), time_limit=50, threads=threads
            )


@pytest.mark.parametrize("threads", [1, 2])
def test_elimination_in_slices_proves_what_it_proves_at_once(threads):
    landscape = hb.mnk_landscape(120)
    at_once = hb.solve(landscape, algorithm="exact", max_moves=10**9)
    in_slices, again = (hb.solve(landscape, max_moves=10**9, threads=threads) for _ in range(2))
    assert (in_slices.exact, in_slices.proof, in_slices.moves) == (True, "elimination", again.moves)
    assert as_set(in_slices.front.objectives) == as_set(at_once.front.objectives)
    assert sum(step.points for step in in_slices.steps if "elimination" not in step.name) > 0


@pytest.mark.parametrize("threads", [1, 4, 16])
def test_under_a_move_limit_more_threads_cost_no_proof(threads):
    assert hb.solve(hb.mnk_landscape(50), max_moves=500_000, threads=threads).exact
    assert hb.solve(knapsack(40), algorithm="exact", max_moves=10**6, threads=threads).exact
