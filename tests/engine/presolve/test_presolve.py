import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hammingball as hb
from reference import (
    LogicProblem,
    all_solutions,
    as_set,
    assert_solutions_match,
    command,
    covers,
    linear_model,
    seeds,
)

pytestmark = pytest.mark.engine


@given(seeds, st.sampled_from(["sweep", "exact", "auto"]), st.integers(1, 2))
def test_the_front_comes_back_in_the_users_variables(tally, seed, algorithm, threads):
    problem = LogicProblem(seed)
    tally(len(problem.front()) > 1)
    landscape = problem.landscape()
    result = hb.solve(landscape, algorithm=algorithm, max_moves=40_000, threads=threads)
    assert as_set(result.front.objectives) == problem.front()
    assert result.front.solutions.shape[1] == problem.n
    assert_solutions_match(landscape, result.front, may_be_empty=not problem.front())
    assert result.failing_constraint is None or not problem.front()


@given(seeds)
def test_a_contradiction_is_proven_with_the_least_violation(tally, seed):
    problem = LogicProblem(seed)
    scope = problem.rng.permutation(problem.n)[:2]
    problem.clauses += [(scope[[i]], 1 - problem.hidden[scope[[i]]]) for i in (0, 1)]
    landscape = problem.landscape()
    result = hb.solve(landscape, algorithm="sweep", max_moves=100_000, threads=1)
    assert as_set(result.front.objectives) == problem.front()
    if tally(result.failing_constraint is not None):
        assert (result.feasible, result.exact, result.stop_reason) == (False, True, "complete")
        assert 0 <= result.failing_constraint < landscape.num_constraints
        least = landscape.violation(all_solutions(problem.n)).min()
        assert result.least_violation == pytest.approx(least)


@given(seeds, st.sampled_from([0, 200]))
@pytest.mark.filterwarnings("ignore:.*initial solutions were infeasible")
def test_initial_solutions_go_through_presolve_and_back(tally, seed, moves):
    problem = LogicProblem(seed)
    landscape = problem.landscape()
    x = all_solutions(problem.n)
    feasible = x[problem.feasible(x)][::3]
    if tally(len(feasible) > 1):
        initial = np.vstack([feasible, x[:5]])
        front = hb.solve(landscape, algorithm="sweep", max_moves=moves, initial=initial).front
        assert covers(front.objectives, problem.evaluate(feasible), problem.maximise)
        assert_solutions_match(landscape, front)


def pair_chain(n):
    rng = np.random.default_rng(0)
    model = hb.Model(n, maximise=[True, True])
    for objective, first in np.ndindex(2, n - 1):
        model.add_table(objective, [first, first + 1], rng.integers(0, 9, 4))
    return model


@pytest.mark.lengthy
@pytest.mark.parametrize("algorithm", ["sweep", "exact"])
def test_a_row_that_cannot_fail_changes_nothing(algorithm):
    model = pair_chain(100)
    free = hb.solve(model.build(), algorithm=algorithm, max_moves=2_000_000, threads=1)
    model.add_linear_constraint(range(100), upper=100)
    result = hb.solve(model.build(), algorithm=algorithm, max_moves=2_000_000, threads=1)
    assert np.array_equal(result.front.objectives, free.front.objectives)
    assert result.exact == (algorithm == "exact")


def test_a_long_row_that_fixings_settle_is_no_bar_to_a_proof():
    model = pair_chain(100)
    model.add_linear_constraint(range(100), upper=98)
    for variable in (10, 50):
        model.add_hard_clause([], negated=[variable])
    result = hb.solve(model.build(), algorithm="exact")
    assert result.exact
    assert not result.front.solutions[:, [10, 50]].any()


def test_the_failing_constraint_belongs_to_the_contradiction(tmp_path):
    n = 300
    model = linear_model(np.ones((2, n), int))
    for variable in range(100, 200):
        model.add_hard_clause([variable, variable + 100])
    model.add_hard_clause([0])
    for variable in range(50):
        model.add_hard_clause([variable + 1], negated=[variable])
    model.add_linear_constraint(range(100), upper=50)
    result = hb.solve(model.build(), algorithm="sweep", max_moves=100_000)
    assert (result.feasible, result.exact) == (False, True)
    assert 100 <= result.failing_constraint <= 151

    result.save(tmp_path / "run.npz")
    assert hb.load_result(tmp_path / "run.npz").failing_constraint == result.failing_constraint
    hb.write(model.build(), tmp_path / "model.npz")
    done = command("solve", tmp_path / "model.npz", "--algorithm", "sweep", "--max-moves", 100_000)
    assert "infeasible, proven" in done.stderr
    assert f"constraint {result.failing_constraint} fails" in done.stderr
