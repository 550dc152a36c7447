"""Models with true flows, against scipy's MIP solver."""

import math
import time

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

import hammingball as hb
from programs import depots
from reference import as_set, covers, pareto_set, volume

MOVES = 1_000_000


def least(landscape, costs, rows, weights, limits=math.inf):
    constraints = [LinearConstraint(*rows), LinearConstraint(costs, ub=limits)]
    bounds = Bounds(landscape.lower, landscape.upper)
    options = {"mip_rel_gap": 0}
    whole = landscape.integer
    found = milp(
        weights @ costs, constraints=constraints, bounds=bounds, integrality=whole, options=options
    )
    return found.fun


@pytest.mark.parametrize("seed", range(6))
def test_the_points_are_true_and_fill_the_front(seed):
    landscape, costs, rows = depots(seed)
    result = hb.solve(landscape, max_moves=MOVES, threads=1 + seed % 2, max_points=2000)
    points, solutions = result.front.objectives, result.front.solutions
    assert (result.exact, result.proof, result.lp_failure) == (False, None, None)
    assert len(points) <= 2000
    assert as_set(points) == pareto_set(points, [False, False])
    assert np.allclose(solutions @ costs.T, points)
    assert np.isin(solutions[:, :3], [0, 1]).all()
    sums = solutions @ rows[0].T
    assert ((sums >= rows[1] - 1e-6) & (sums <= rows[2] + 1e-6)).all()

    # The epsilon-constraint method also reaches the points on a non-convex stretch.
    assert points[:, 1].min() == pytest.approx(least(landscape, costs, rows, np.eye(2)[1]), 1e-4)
    for limit in np.linspace(points[:, 1].min(), points[:, 1].max(), 12) + 1e-6:
        best = least(landscape, costs, rows, np.eye(2)[0], [math.inf, limit])
        found = points[points[:, 1] <= limit, 0].min()
        assert best - 1e-4 <= found <= best + 0.005 * np.ptp(points[:, 0]) + 1e-4


@pytest.mark.parametrize("d", [1, 3])
def test_other_numbers_of_objectives_reach_every_weighted_optimum(d):
    landscape, costs, rows = depots(1, d=d)
    points = hb.solve(landscape, max_moves=2 * MOVES, threads=1).front.objectives
    for weights in np.random.default_rng(0).dirichlet([1] * d, 8):
        best = least(landscape, costs, rows, weights)
        assert best - 1e-6 <= (points @ weights).min() <= 1.002 * best


def test_the_gap_is_never_smaller_than_what_a_longer_run_gains():
    landscape, *_ = depots(3, sites=12, customers=20)
    short, long = (hb.solve(landscape, max_moves=m, threads=1) for m in (MOVES // 10, 2 * MOVES))
    own, best = (volume(r.front.objectives, short.reference, False) for r in (short, long))
    assert 0 < 1 - own / best <= short.gap < 1


def triangle(upper=math.inf, maximise=False):
    """Minimises x and y, with x + 2 y >= 2 and 2 x + y >= 2."""
    model = hb.Model(2, maximise=[False, maximise], integer=False, upper=upper)
    for i in range(2):
        model.add_term(i, [i], 1)
        model.add_linear_constraint([i, 1 - i], [1, 2], 2, None)
    return model.build()


def test_a_linear_program_gets_its_corners_and_the_segments_between():
    result = hb.solve(triangle(), max_points=200)
    points = result.front.objectives
    assert {(0, 2), (0.666667, 0.666667), (2, 0)} <= as_set(points.round(6))
    assert np.allclose(np.minimum(points @ [1, 2], points @ [2, 1]), 2)
    assert 150 <= len(points) <= 200
    assert np.diff(np.sort(points[:, 0])).max() < 0.03
    assert not result.exact
    assert 0 <= result.gap < 0.01


def test_an_unbounded_objective_is_an_error():
    with pytest.raises(ValueError, match=r"objective .* is unbounded"):
        hb.solve(triangle(maximise=True))


def test_infeasible_flows_are_not_called_proven():
    result = hb.solve(triangle(upper=0.5), time_limit=20)
    assert (result.feasible, result.exact) == (False, False)
    assert result.violated


def test_a_proof_is_refused():
    with pytest.raises(ValueError, match="true flows"):
        hb.solve(triangle(), algorithm="exact")


def test_a_run_with_a_move_limit_repeats_and_can_be_resumed():
    landscape, *_ = depots(4, sites=8, customers=10)
    first, second = (hb.solve(landscape, max_moves=MOVES // 4, threads=2) for _ in "12")
    assert np.array_equal(first.front.solutions, second.front.solutions)
    resumed = hb.solve(landscape, max_moves=1, initial=first)
    assert covers(resumed.front.objectives - 1e-6, first.front.objectives, False)


def test_the_time_limit_is_kept_and_a_callback_stops_it():
    landscape, *_ = depots(5, sites=40, customers=60)
    started = time.perf_counter()
    assert hb.solve(landscape, time_limit=1, threads=1).stop_reason == "time_limit"
    assert time.perf_counter() - started < 5
    result = hb.solve(landscape, time_limit=60, threads=1, callback=lambda now: now.points > 0)
    assert (result.stop_reason, result.feasible) == ("interrupted", True)


def test_a_failure_of_highs_is_reported(tampered):
    tampered("flows.server", "solver.Server.work = lambda *_: os._exit(3)")
    result = hb.solve(triangle(), time_limit=20)
    assert "status 3" in result.lp_failure
