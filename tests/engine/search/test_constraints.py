import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hammingball as hb
from reference import (
    RandomProblem,
    all_solutions,
    as_set,
    assert_solutions_match,
    linear_model,
    pareto_set,
    seeds,
    volume,
)
from solvers import moves_of

pytestmark = pytest.mark.engine


@given(seeds)
def test_feasibility_is_exact_for_decimals(seed):
    problem = RandomProblem(seed, constrained=True)
    x = all_solutions(problem.n)
    assert np.array_equal(problem.landscape().is_feasible(x), problem.feasible(x))


def test_thirds_add_up_to_one():
    model = hb.Model(4)
    model.add_linear_constraint(range(4), 1 / 3, lower=1, upper=1)
    x = all_solutions(4)
    assert np.array_equal(model.build().is_feasible(x), x.sum(axis=1) == 3)


@given(seeds, st.booleans())
def test_sweep_finds_the_feasible_front_of_a_small_problem(tally, seed, planted):
    problem = RandomProblem(seed, constrained=True, planted=planted)
    tally(problem.front())
    landscape = problem.landscape()
    result = hb.solve(landscape, algorithm="sweep", max_moves=60_000, threads=1)
    assert as_set(result.front.objectives) == problem.front()
    assert result.proof in (None, "bound" if problem.front() else "presolve")
    assert_solutions_match(landscape, result.front, may_be_empty=not problem.front())


def test_a_single_feasible_point_is_found_from_an_infeasible_start():
    rng = np.random.default_rng(0)
    model, hidden = linear_model(rng.integers(1, 9, (60, 2)).T), rng.integers(0, 2, 60)
    for i in range(59):
        total = hidden[i] + hidden[i + 1]
        model.add_linear_constraint([i, i + 1], lower=total, upper=total)
    result = hb.solve(model.build(), algorithm="sweep", max_moves=100_000)
    assert result.front.solutions.tolist() == [hidden.tolist()]


@pytest.mark.parametrize(("n", "rows", "largest"), [(12, 2, 50), (20, 1, 1000), (30, 2, 50)])
@pytest.mark.parametrize("seed", range(4))
def test_a_few_equalities_do_not_trap_the_search_in_a_cycle(n, rows, largest, seed):
    rng = np.random.default_rng(seed)
    model = linear_model(rng.integers(1, 99, (2, n)))
    matrix = rng.integers(-largest, largest, (rows, n))
    totals = matrix @ rng.integers(0, 2, n)
    model.add_linear_constraints(matrix, totals, totals)
    result = hb.solve(model.build(), algorithm="sweep", max_moves=50_000, threads=1)
    assert result.feasible
    assert (result.front.solutions @ matrix.T == totals).all()


@pytest.mark.parametrize("seed", range(4))
def test_the_search_goes_on_to_the_whole_front_under_an_equality(seed):
    rng, x = np.random.default_rng(seed), all_solutions(18).astype(int)
    gains, sizes = rng.integers(1, 99, (2, 18)), rng.integers(-200, 200, 18)
    total = sizes @ rng.integers(0, 2, 18)
    model = linear_model(gains)
    model.add_linear_constraint(range(18), sizes, total, total)
    front = hb.solve(model.build(), algorithm="sweep", max_moves=300_000, threads=1).front
    assert as_set(front.objectives) == pareto_set(x[x @ sizes == total] @ gains.T, True)


def test_infeasibility_is_claimed_only_when_proven():
    model = linear_model(np.ones((2, 12), int))
    model.add_linear_constraint(range(12), 2, lower=7, upper=7)
    for algorithm, proven in (("sweep", False), ("exact", True), ("auto", True)):
        result = hb.solve(model.build(), algorithm=algorithm, max_moves=50_000)
        assert (result.feasible, result.exact, result.least_violation) == (False, proven, 1)
        assert result.front.solutions.shape == (0, 12)


@given(
    seeds, st.sampled_from(["exact", "auto", "sweep"]), st.sampled_from([6, 13]), st.integers(1, 2)
)
def test_the_least_violation_is_that_of_the_closest_solution(seed, algorithm, n, d):
    rng, x = np.random.default_rng(seed), all_solutions(n).astype(np.int64)
    model, misses = linear_model(np.ones((d, n), int)), 0
    # In ten-thousandths: a row that trillions violate, and rows with bounds between their sums.
    rows = [(np.arange(3), rng.integers(10**12, 10**13, 3) * 10**4, 0, 10**17)]
    for first in range(0, n - 2, 2):
        bound = int(rng.integers(-3, 30)) * 10 + 3
        rows.append((first + np.arange(3), rng.integers(1, 20, 3) * 10, bound, bound))
    for scope, coefficients, lower, upper in rows:
        model.add_linear_constraint(scope, coefficients / 10**4, lower / 10**4, upper / 10**4)
        sums = x[:, scope] @ coefficients
        misses += np.maximum(sums - upper, 0) + np.maximum(lower - sums, 0)
    landscape = model.build()
    result = hb.solve(landscape, algorithm=algorithm, max_moves=100_000, threads=1)
    assert np.allclose(landscape.violation(x), misses / 10**4, rtol=1e-12, atol=0)
    assert not result.feasible
    assert result.least_violation == pytest.approx(misses.min() / 10**4, rel=1e-12)


def test_a_bound_beyond_all_sums_is_missed_by_its_whole_distance():
    model = hb.Model(2)
    model.add_linear_constraint([0, 1], [np.pi, np.e], lower=1e6)
    assert hb.solve(model.build()).least_violation == pytest.approx(1e6 - np.pi - np.e, rel=1e-14)


def test_a_knapsack_comes_close_to_dynamic_programming():
    rng = np.random.default_rng(3)
    profits, sizes = rng.integers(10, 100, (3000, 1)), rng.integers(10, 100, 3000)
    model = linear_model(profits.T)
    model.add_linear_constraint(range(3000), sizes, upper=50_000)
    best = np.zeros(50_001)
    for profit, size in zip(profits[:, 0], sizes, strict=True):
        best[size:] = np.maximum(best[size:], best[:-size] + profit)
    found = hb.solve(model.build(), max_moves=300_000, threads=1).front.objectives.item()
    assert 0.998 * best[-1] <= found <= best[-1]


def test_exchanges_move_along_a_cardinality_and_threads_repeat():
    profits = np.random.default_rng(4).integers(1, 1000, (200, 2))
    model = linear_model(profits.T)
    model.add_linear_constraint(range(200), lower=20, upper=20)
    landscape = model.build()
    result, again = (hb.solve(landscape, max_moves=400_000, threads=2) for _ in range(2))
    first, second = result.front, again.front
    assert moves_of(result, "exchange_moves") > 0
    supported = [
        profits[np.argsort(profits @ [t, 1 - t])[-20:]].sum(axis=0) for t in np.linspace(0, 1, 50)
    ]
    assert volume(first.objectives, [0, 0]) > volume(supported, [0, 0])
    assert np.array_equal(first.solutions, second.solutions)
    assert_solutions_match(landscape, first)


def test_infeasible_initial_solutions_stay_out_of_the_front():
    model = linear_model(np.ones((1, 40), int))
    model.add_linear_constraint(range(40), upper=3)
    result = hb.solve(model.build(), max_moves=0, initial=[[1] * 40, [1] + [0] * 39])
    assert result.front.objectives.tolist() == [[1]]


def test_what_cannot_honour_constraints_refuses_them():
    model = linear_model(np.ones((2, 50), int))
    model.add_linear_constraint(range(50), upper=3)
    with pytest.raises(ValueError, match="constraints"):
        hb.HammingBallClimber(model.build())
    with pytest.raises(ValueError, match="constraints"):
        hb.solve(model.build(), algorithm="multistart")


def test_a_row_too_long_for_elimination_is_left_to_linear_programming():
    model = linear_model(np.ones((2, 50), int))
    model.add_linear_constraint(range(50), upper=3)
    result = hb.solve(model.build(), algorithm="exact", time_limit=60)
    assert (result.front.objectives.tolist(), result.proof) == ([[3, 3]], "duals")
    assert 5 / 9 <= hb.optimality_gap(model.build(), [[2, 2]], reference=[0, 0]) < 0.56


@pytest.mark.parametrize("n", [10, 20_000])
def test_infeasible_initial_solutions_get_a_warning(n):
    model = linear_model([np.ones(n, int)])
    model.add_linear_constraint(range(n), upper=2)
    initial = np.tri(200, n, dtype=np.int8)
    with pytest.warns(RuntimeWarning, match="198 of the 200 initial solutions were infeasible"):
        hb.solve(model.build(), initial=initial, algorithm="sweep", max_moves=10, threads=1)
