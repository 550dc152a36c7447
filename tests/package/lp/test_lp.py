"""What linear programming finds and proves, against enumeration and dynamic programming."""

import itertools
import time

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hammingball as hb
from hammingball._lp import directions
from hammingball._servers.highs import box, box_relaxation, server
from hammingball._solving.gap import prove_gap
from hammingball._solving.search import checked_settings
from problems import assignment, costs_of, knapsack, linear_problem
from reference import (
    LogicProblem,
    RandomProblem,
    all_solutions,
    as_set,
    assert_solutions_match,
    beyond_worst,
    command,
    covers,
    linear_model,
    pareto_set,
    seeds,
    volume,
)
from solvers import by_lp, left_to

pytestmark = pytest.mark.engine

# Each makes one method settle the boxes.
METHODS = {
    "enumeration": {},
    "branching": {"box_enumeration_seconds": 0},
    "cuts": {"box_enumeration_seconds": 0, "box_attempts_without_cuts": 0},
    "cores": {"box_enumeration_seconds": 0, "box_core": 1, "box_core_per_row": 0},
}


@pytest.fixture(autouse=True)
def quick(monkeypatch, local_solvers):
    monkeypatch.setattr(directions, "MOST_DIRECTIONS", 32)


def gap_by_lp(landscape, points, reference=None):
    return prove_gap(
        landscape,
        points,
        reference,
        checked_settings(time_limit=60),
        time.perf_counter(),
        subsolvers_alone=True,
    )


@pytest.mark.parametrize("method", METHODS)
def test_a_front_called_complete_is_complete(method):
    proofs = set()
    for seed, d in enumerate([1, 2, 3, 2, 2] + [3, 4] * (method == "enumeration")):
        problem = linear_problem(seed, d)
        landscape = problem.landscape()
        result = by_lp(landscape, parameters=METHODS[method], threads=1 + seed % 2)
        assert (result.exact, result.gap, result.lp_failure) == (True, 0, None)
        assert (result.algorithm, result.stop_reason) == ("exact", "complete")
        assert as_set(result.front.objectives) == problem.front()
        assert_solutions_match(landscape, result.front)
        proofs.add(result.proof)
    assert ("mip" in proofs) == (method != "enumeration")


@given(seeds, st.booleans())
def test_whatever_it_claims_of_any_model_is_true(tally, seed, logic):
    problem = LogicProblem(seed) if logic else RandomProblem(seed, 8, reach=5, planted=True)
    result = by_lp(problem.landscape(), 400_000 if seed % 2 else 20_000)
    found, true = result.front.objectives, np.array(list(problem.front()))
    assert result.lp_failure is None
    assert covers(true, found, problem.maximise)
    tally(result.proof in ("duals", "mip"))
    if result.exact:
        assert as_set(found) == as_set(true)


@given(seeds, st.sampled_from([2, 3]))
def test_a_run_that_is_cut_short_claims_no_less_than_its_true_gap(tally, seed, d):
    problem = linear_problem(seed, d)
    result = left_to({"lp_relaxations"}, problem.landscape(), 400_000)
    found, true = result.front.objectives, np.array(list(problem.front()))
    if tally(not result.exact and result.gap is not None):
        ours, best = (volume(p, result.reference, problem.maximise) for p in (found, true))
        assert result.gap >= 1 - ours / best - 1e-12


@given(seeds, st.sampled_from([2, 2, 3]))
def test_the_gap_is_never_below_the_true_one(tally, seed, d):
    problem = linear_problem(seed, d)
    true = np.array(sorted(problem.front()))
    if not tally(len(true) > 1):
        return
    some = true[problem.rng.random(len(true)) < problem.rng.choice([0.5, 1])]
    reference = beyond_worst(true, problem.maximise)
    ours = volume(some, reference, problem.maximise) if len(some) else 0
    missing = 1 - ours / volume(true, reference, problem.maximise)
    assert missing - 1e-12 <= gap_by_lp(problem.landscape(), some, reference) <= 1


@pytest.mark.parametrize("d", [2, 3])
def test_where_the_relaxation_is_whole_the_gap_is_that_to_the_convex_hull(monkeypatch, d):
    from scipy.spatial import ConvexHull

    monkeypatch.setattr(directions, "MOST_DIRECTIONS", 256)
    costs = costs_of(d, d, 6, 6)
    values = costs[:, range(6), list(itertools.permutations(range(6)))].sum(axis=2).T
    true = np.array(list(pareto_set(values, [False] * d)))
    reference = beyond_worst(true, [False] * d)
    shadows = [np.where(mask, reference, true) for mask in itertools.product([0, 1], repeat=d)]
    expected = 1 - volume(true, reference, False) / ConvexHull(np.vstack(shadows)).volume
    assert expected - 1e-9 <= gap_by_lp(assignment(costs), true, reference) <= expected + 0.01


@pytest.mark.parametrize("maximise", [True, False])
@pytest.mark.parametrize("offset", [0, -2000, 2000])
def test_with_one_objective_the_gap_is_relative_to_the_bound(maximise, offset):
    sign = 1 if maximise else -1
    model = linear_model([sign * np.array([60, 100, 120, 10])], maximise)
    model.add_term(0, [], offset)
    model.add_linear_constraint(range(4), [10, 20, 30, 25], upper=50)
    landscape = model.build()
    found, best, relaxed = (sign * value + offset for value in (160, 220, 240))
    assert hb.optimality_gap(landscape, [[found]]) == pytest.approx(60 / abs(best))
    assert hb.optimality_gap(landscape, [[best]]) == 0
    assert gap_by_lp(landscape, [[found]]) == pytest.approx(80 / abs(relaxed))


def test_no_share_is_claimed_across_zero():
    model = linear_model([[60, 100, 120]])
    model.add_term(0, [], -200)
    model.add_linear_constraint(range(3), [10, 20, 30], upper=50)
    assert gap_by_lp(model.build(), [[-40]]) == np.inf


def test_infeasibility_is_proven_by_duals_or_by_branching():
    pigeons = linear_model(np.ones((2, 56), int))
    cells = np.arange(56).reshape(8, 7)
    for pigeon in cells:
        pigeons.add_linear_constraint(pigeon, lower=1)
    for hole in cells.T:
        pigeons.add_linear_constraint(hole, upper=1)
    # An odd cycle has a perfect matching only in halves.
    cycle = linear_model(np.ones((2, 45), int))
    for node in range(15):
        edges = [3 * (end % 15) + copy for end in (node, node + 1) for copy in range(3)]
        cycle.add_linear_constraint(edges, lower=1, upper=1)
    for model, proofs in ((pigeons, {"duals"}), (cycle, {"duals", "mip"})):
        result = by_lp(model.build())
        assert (result.feasible, result.exact, result.stop_reason) == (False, True, "complete")
        assert result.proof in proofs
        assert result.least_violation >= 1
    assert gap_by_lp(pigeons.build(), np.empty((0, 2))) == 0


def test_branching_is_checked_however_large_the_coefficients():
    rng, x = np.random.default_rng(0), all_solutions(10).astype(int)
    profits, sizes = rng.integers(1, 50, (2, 10)), rng.integers(10**12, 10**13, 10)
    # The best solution for equal weights misses the bound by 1, far within HiGHS's tolerance.
    best = max(x[x @ sizes <= sizes.sum() // 2], key=lambda bits: (profits @ bits).sum())
    model = linear_model(profits)
    model.add_linear_constraint(range(10), sizes, upper=best @ sizes - 1)
    result = by_lp(model.build(), parameters=METHODS["branching"])
    assert (result.exact, result.proof, result.lp_failure) == (True, "mip", None)
    true = pareto_set(x[x @ sizes < best @ sizes] @ profits.T, [True, True])
    assert as_set(result.front.objectives) == true


@pytest.mark.parametrize(("length", "dives"), [(1, True), (100, False)])
def test_near_the_bound_a_dive_is_begun_only_if_it_is_short(monkeypatch, length, dives):
    landscape, begun = knapsack(300), []
    found = hb.solve(landscape, algorithm="sweep", max_moves=100_000, threads=1)
    monkeypatch.setattr(server.Server, "dive", lambda *_: begun.append(1) or {})
    parameters = {"relaxation_dive_length": length, "relaxation_dive_shortfall": 0}
    result = left_to({"lp_relaxations"}, landscape, 4_000_000, parameters, found)
    assert result.gap < 0.05
    assert bool(begun) == dives


def test_a_long_proof_comes_in_parts(monkeypatch):
    monkeypatch.setattr(box, "MOST_MULTIPLIERS", 1)
    monkeypatch.setattr(box_relaxation, "MOST_MULTIPLIERS", 1)
    problem = linear_problem(1, 2)
    result = by_lp(problem.landscape(), parameters=METHODS["branching"])
    assert (result.proof, as_set(result.front.objectives)) == ("mip", problem.front())


def test_products_in_rows_and_real_numbers_get_a_true_gap(tmp_path):
    path = tmp_path / "products.opb"
    rng = np.random.default_rng(0)
    costs = rng.integers(-30, 0, (2, 10))
    lines = ["min: " + " ".join(f"{c} x{i + 1}" for i, c in enumerate(row)) + ";" for row in costs]
    lines.append(" ".join(f"+{i} x{i} x{i + 1} -1 ~x{i} x10" for i in range(1, 9)) + " <= 6;")
    path.write_text("\n".join(lines))
    landscape, x = hb.read(path), all_solutions(10)
    true = pareto_set(landscape.evaluate(x[landscape.is_feasible(x)]), [False, False])
    assert as_set(by_lp(landscape).front.objectives) == true

    problem = linear_problem(1, 2)
    units = [np.pi * 1e-7, 1e9 / 7]
    true = np.array(list(problem.front()))
    exactly = gap_by_lp(problem.landscape(), true)
    assert gap_by_lp(problem.landscape(units), true * units) == pytest.approx(exactly, rel=1e-3)


@pytest.mark.lengthy
@pytest.mark.parametrize("algorithm", ["exact", "auto"])
def test_a_wide_knapsack_is_proven_complete(algorithm, tmp_path):
    rng = np.random.default_rng(0)
    profits, sizes = rng.integers(1, 30, (2, 60)), rng.integers(1, 10, 60)
    model = linear_model(profits)
    model.add_linear_constraint(range(60), sizes, upper=150)
    # By dynamic programming: the most of the second profit, for each size and first profit.
    most = np.full((151, profits[0].sum() + 1), -np.inf)
    most[:, 0] = 0
    for (first, second), size in zip(profits.T, sizes, strict=True):
        most[size:, first:] = np.maximum(most[size:, first:], most[:-size, :-first] + second)
    points = [(first, second) for first, second in enumerate(most[-1]) if second >= 0]
    result = hb.solve(model.build(), algorithm=algorithm, max_moves=10**8, threads=1)
    assert (result.exact, result.proof) == (True, "mip")
    assert as_set(result.front.objectives) == pareto_set(points, [True, True])
    result.save(tmp_path / "run.npz")
    assert hb.load_result(tmp_path / "run.npz").proof == "mip"


@pytest.mark.lengthy
def test_a_thinned_front_is_not_called_complete():
    result = by_lp(knapsack(), max_points=5)
    whole = by_lp(knapsack())
    assert (len(result.front) <= 5, result.thinned, result.exact) == (True, True, False)
    assert as_set(result.front.objectives) < as_set(whole.front.objectives)


@pytest.mark.lengthy
def test_with_many_columns_the_core_is_priced_to_the_optimum():
    from scipy.optimize import linear_sum_assignment

    costs = np.random.default_rng(0).integers(0, 10_000, (2, 60, 60))
    result = by_lp(assignment(costs), 1_500_000)
    ends = [matrix[linear_sum_assignment(matrix)].sum() for matrix in costs]
    assert result.front.objectives.min(axis=0) == pytest.approx(ends, rel=1e-3)
    assert result.gap < 0.03


def test_the_summary_names_the_proof(tmp_path):
    hb.write(knapsack(), tmp_path / "knapsack.npz")
    done = command("solve", tmp_path / "knapsack.npz", "--algorithm", "exact", "--time-limit", 100)
    assert "complete front, proven" in done.stderr
    assert "in exact arithmetic" in done.stderr
