"""Each way of closing a box, forced alone, against enumeration."""

import itertools

import numpy as np
import pytest
from hypothesis import given

import hammingball as hb
from hammingball import _core
from hammingball._lp import box_relaxations, branching, directions
from hammingball._subsolvers import session
from problems import assignment, knapsack, linear_problem, planted_equalities
from reference import LogicProblem, RandomProblem, as_set, assert_solutions_match, pareto_set, seeds
from solvers import Local, by_lp, by_sat, left_to, solve_with

pytestmark = pytest.mark.engine


@pytest.fixture(autouse=True)
def quick(monkeypatch, local_solvers):
    monkeypatch.setattr(directions, "MOST_DIRECTIONS", 4)


def any_problem(seed):
    d = 1 + seed % 3
    kinds = [LogicProblem(seed, d), RandomProblem(seed, 7, d, reach=5, planted=True)]
    return linear_problem(seed, min(d, 2), n=9) if seed % 5 < 3 else kinds[seed % 5 - 3]


def assert_complete(result, problem):
    assert (result.exact, result.lp_failure, result.sat_failure) == (True, None, None)
    assert as_set(result.front.objectives) == problem.front()
    if result.feasible:
        assert_solutions_match(problem.landscape(), result.front)


@given(seeds)
def test_branch_and_bound_proves_the_true_front(tally, seed):
    problem = any_problem(seed)
    result = left_to({"branch_and_bound"}, problem.landscape(), 10**6, {"box_own_rows": 2000})
    if tally(result.proof == "mip") or result.exact:
        assert_complete(result, problem)


@given(seeds)
def test_branch_and_bound_is_right_where_floating_point_cannot_tell(tally, seed):
    landscape, true = planted_equalities(np.random.default_rng(seed))
    result = left_to({"branch_and_bound"}, landscape, 10**7)
    # Presolve may leave no row, and then it has nothing to do.
    has_rows = ("fill", "constraint_weighting") in _core.strategy(landscape)[2]
    tally(has_rows and result.proof == "mip")
    if has_rows or result.exact:
        assert (result.exact, as_set(result.front.objectives)) == (True, true)


@given(seeds)
def test_a_relaxation_closes_only_empty_boxes(tally, seed):
    """One point of the front is withheld, so one box must stay open."""
    d, relax = 2 + seed % 3, box_relaxations.BoxRelaxations.relax
    costs = np.random.default_rng(seed).integers(0, 3, (d, 4, 4))
    landscape, closed = assignment(costs), []
    solutions = np.eye(4, dtype=int)[list(itertools.permutations(range(4)))].reshape(-1, 16)
    values = solutions @ costs.reshape(d, 16).T
    true = pareto_set(values, [False] * d)
    is_known = (values != min(true)).any(axis=1)

    def counted(own, exchange, box):
        before = exchange.num_open_boxes
        bound = relax(own, exchange, box)
        closed.append(before - exchange.num_open_boxes)
        return bound

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(box_relaxations.BoxRelaxations, "relax", counted)
        patch.setattr(_core.Exchange, "offer", lambda *_: 0)
        subsolvers = {"lp_relaxations", "lp_boxes"}
        result = left_to(subsolvers, landscape, 100_000, initial=solutions[is_known])
    tally(sum(closed) and as_set(result.front.objectives) != true)
    assert as_set(result.front.objectives) == true or not result.exact


# The request that each way makes of HiGHS, and what forces it.
WAYS = {
    "branch_warm": ({"box_enumeration_seconds": 0}, 0),
    "branch_box": ({"box_enumeration_seconds": 0}, 1),
    "cut_box": ({"box_enumeration_seconds": 0, "box_attempts_without_cuts": 0}, 1),
    "relax_box": ({"box_enumeration_seconds": 1}, 1),  # Enumeration does the rest.
}


@pytest.mark.parametrize("way", WAYS)
@given(seed=seeds)
def test_each_way_of_highs_proves_the_true_front(tally, monkeypatch, way, seed):
    parameters, warm_share = WAYS[way]
    problem, requests = any_problem(seed), set()

    class Watched(Local):
        def ask(self, exchange, method, *arguments):
            requests.add(method)
            return super().ask(exchange, method, *arguments)

    monkeypatch.setattr(session, "Remote", Watched)
    monkeypatch.setattr(branching, "WARM_SHARE", warm_share)
    result = by_lp(problem.landscape(), 2 * 10**6, parameters)
    if tally(way in requests and result.exact) or result.exact:
        assert_complete(result, problem)


@pytest.mark.parametrize("boosting", [0, 1])
@pytest.mark.parametrize("allowance", [0, 300, 10**6])
@given(seed=seeds)
def test_clause_learning_proves_the_true_front(tally, seed, allowance, boosting):
    problem = any_problem(seed)
    parameters = {"sat_allowance": allowance, "sat_boosting_share": boosting}
    # Nearly all cases need a quarter of these moves, but a rare one would go on for minutes.
    result = by_sat(problem.landscape(), 2 * 10**6, parameters)
    if tally(result.proof == "sat") or result.exact:
        assert_complete(result, problem)


@given(seeds)
def test_clause_learning_needs_no_boxes(tally, monkeypatch, seed):
    """As when the objectives are so many that the boxes cannot be kept."""
    monkeypatch.setattr(_core.Exchange, "next_box", lambda *_: None)
    problem = LogicProblem(seed, 2 + seed % 5)
    problem.tables = [(scope, table % 4) for scope, table in problem.tables[:3] if len(scope) < 4]
    problem.products = [(scope, wanted, values % 9) for scope, wanted, values in problem.products]
    result = by_sat(problem.landscape(), 10**8)
    if tally(result.proof == "sat") or result.exact:  # Presolve may leave it nothing to do.
        assert_complete(result, problem)


@pytest.mark.lengthy
def test_clause_learning_proves_a_front_of_very_many_objectives():
    problem = RandomProblem(3, 6, 60, planted=True)
    problem.tables = []
    problem.products = [
        (np.array([v]), np.ones(1, int), problem.rng.integers(-9, 10, 60)) for v in range(6)
    ]
    result = by_sat(problem.landscape())
    assert (result.proof, len(result.front) > 10) == ("sat", True)
    assert_complete(result, problem)


def test_boxes_go_to_the_method_that_closes_them_fastest():
    def method(name, seconds_per_box):
        def work(exchange, seconds):
            exchange.charge(seconds_per_box)
            if (box := exchange.next_box(_core.Method.CLAUSE_LEARNING)) is None:
                return _core.Outlook.finished()
            exchange.close_refuted(box.corner)
            closed[name] += 1
            return _core.Outlook(useful=False)

        return session.Subsolver(name, work, settles_boxes=True)

    closed = {"slow": 0, "fast": 0}
    methods = [method("slow", 0.05), method("fast", 0.005)]
    landscape = knapsack(40, 3)
    front = hb.solve(landscape, max_moves=10**9).front
    outcome = solve_with(methods, landscape, max_moves=10**8, initial=front)
    seconds = {"slow": 0.05 * closed["slow"], "fast": 0.005 * closed["fast"]}
    assert (outcome["proof"], closed["slow"] > 0) == ("sat", True)
    assert seconds["fast"] > 3 * seconds["slow"]
