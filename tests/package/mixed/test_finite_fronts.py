"""Models whose integers determine all else, against enumeration."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given

import hammingball as hb
from hammingball import _core
from hammingball._solving.search import checked_settings, run
from programs import KINDS, Program, assert_solutions_are_tight
from reference import as_set, at_most, covers, seeds
from solvers import BOX_SUBSOLVERS, Local, left_to

LINEAR = [kind for kind in KINDS if kind != "products"]


def assert_proves_the_front(program, landscape, signs=1):
    result = hb.solve(landscape, threads=1, max_moves=10**7)
    assert result.exact
    assert as_set(np.round(result.front.objectives * signs, 9)) == program.front()
    return result


@pytest.mark.engine
@pytest.mark.parametrize("kind", KINDS)
@given(seeds)
def test_the_front_is_proven_and_no_variable_is_slack(tally, kind, seed):
    program = Program(kind, seed)
    result = assert_proves_the_front(program, program.landscape())
    assert_solutions_are_tight(program, result)
    tally(len(result.front) > 1)


@pytest.mark.parametrize("kind", LINEAR)
@at_most(20)
@given(seeds)
def test_an_lp_file_gives_the_enumerated_front(tmp_path, kind, seed):
    program = Program(kind, seed)
    (tmp_path / "a.lp").write_text(program.lp_text())
    landscape = hb.read(tmp_path / "a.lp")
    signs = np.where(np.equal(landscape.maximise, program.maximise), 1, -1)
    assert_proves_the_front(program, landscape, signs)


@pytest.mark.parametrize("kind", LINEAR)
@at_most(20)
@given(seeds)
def test_an_mps_file_gives_the_enumerated_front(tmp_path, kind, seed):
    program = Program(kind, seed)
    hb.write(program.landscape(), tmp_path / "a.mps")
    landscape = hb.read(tmp_path / "a.mps")
    signs = np.where(np.equal(landscape.maximise, program.maximise), 1, -1)
    assert_proves_the_front(program, landscape, signs)


@pytest.mark.engine
@pytest.mark.parametrize("kind", KINDS)
@at_most(20)
@given(seeds)
def test_integer_annealing_alone_finds_true_points(tally, kind, seed):
    program = Program(kind, seed)
    options = checked_settings(algorithm="sweep", max_moves=20_000, threads=1, seed=seed)
    others = _core.step_names() - {"integer_annealing"}
    result = run(program.landscape(), options, disabled_steps=others)
    assert_solutions_are_tight(program, result)
    front, points = program.front(), np.round(result.front.objectives, 9)
    assert bool(front) == result.feasible
    assert not front or covers(np.array(list(front)), points, program.maximise)
    tally(as_set(points) == front and any(s.name == "integer_annealing" for s in result.steps))


@pytest.mark.engine
@pytest.mark.parametrize("kind", ["makespan", "chain", "deviations"])
@at_most(20)
@given(seeds)
def test_branch_and_bound_alone_proves_it_with_a_coarse_objective(kind, seed):
    program = Program(kind, seed)
    fine = seed % 2  # Either objective may be the coarse one.
    program.goals = program.goals[:: 1 if fine else -1]
    program.maximise = program.maximise[:: 1 if fine else -1]
    program.goals[fine] = {p: 100 * a + program.draw(0, 9) for p, a in program.goals[fine].items()}
    result = left_to({"branch_and_bound"}, program.landscape())
    assert result.exact
    assert as_set(np.round(result.front.objectives, 9)) == program.front()


def test_highs_finds_true_points_in_the_users_own_columns(monkeypatch):
    monkeypatch.setattr("hammingball._subsolvers.session.Remote", Local)
    gains, only = (
        0,
        {
            "disabled_steps": _core.step_names(),
            "parameters": {"box_own_rows": 0, "relaxation_dive_shortfall": 1},
        },
    )
    only["disabled_subsolvers"] = BOX_SUBSOLVERS
    for seed in range(2):
        program = Program("chain", seed, size=60)
        result = run(program.landscape(), checked_settings(max_moves=3 * 10**6, threads=1), **only)
        assert result.lp_failure is None
        assert_solutions_are_tight(program, result)
        gains += sum(step.points for step in result.steps if step.name == "lp_patterns")
    assert gains


def test_a_search_that_is_cut_short_reports_no_slack():
    program = Program("chain", 1, size=40)
    result = hb.solve(program.landscape(), algorithm="sweep", max_moves=100_000, threads=1)
    assert len(result.front) > 3
    assert_solutions_are_tight(program, result)


def test_a_run_with_a_move_limit_repeats():
    landscape = Program("makespan", 2, size=40).landscape()
    first, second = (hb.solve(landscape, max_moves=100_000, threads=2, seed=3) for _ in "12")
    assert np.array_equal(first.front.solutions, second.front.solutions)


def test_initial_solutions_are_in_the_users_variables_and_lose_their_slack():
    program = Program("makespan", 5, size=30)
    landscape = program.landscape()
    earlier = hb.solve(landscape, algorithm="sweep", max_moves=100_000, threads=1)
    slack = [earlier.assignment(i) for i in range(len(earlier.front))]
    for x, name in itertools.product(slack, program.formulas):
        x[name] += 0.25
    for initial in (earlier, slack):
        result = hb.solve(landscape, algorithm="sweep", max_moves=1, threads=1, initial=initial)
        assert covers(result.front.objectives, earlier.front.objectives, program.maximise)
        assert_solutions_are_tight(program, result)


def clashing():
    model = hb.Model(
        3,
        maximise=[False],
        variable_names=[*"ijt"],
        upper=[9, 9, math.inf],
        integer=[True, True, False],
    )
    model.add_term(0, ["t"], 1)
    model.add_linear_constraint([*"ijt"], [1, 1, -1], None, 0, name="total")
    model.add_linear_constraint([*"ij"], [1, -1], None, 20, name="idle")
    model.add_linear_constraint([*"ij"], [2, 2], 7, 7.5, name="odd")
    return model.build()


def test_infeasibility_is_proven_and_explained_in_the_users_names():
    result = hb.solve(clashing(), threads=1)
    assert (result.exact, result.feasible, result.violated) == (True, False, ("odd",))
    assert hb.find_conflict(clashing()) == ["odd"]


def test_what_cannot_take_a_mixed_landscape_says_so():
    with pytest.raises((TypeError, ValueError), match="MixedLandscape"):
        hb.HammingBallClimber(clashing())
    with pytest.raises(ValueError, match="multistart"):
        hb.solve(clashing(), algorithm="multistart")


@pytest.mark.parametrize("is_conditional", [False, True])
@pytest.mark.parametrize("count", [2, 3, 6])
def test_a_side_that_was_computed_from_a_solution_is_met_by_it(count, is_conditional):
    for seed in range(8):
        rng = np.random.default_rng(seed)
        weights, chosen = rng.uniform(-5, 5, count), np.r_[1, rng.integers(-2, 3, count - 1)]
        lower, upper = np.r_[0, [-2] * (count - 1)], np.r_[1, [2] * (count - 1)]
        model = hb.Model(count, maximise=[True], lower=lower, upper=upper)
        model.add_linear(0, np.eye(count)[0])
        row = list(range(count)), weights, weights @ chosen, weights @ chosen
        if is_conditional:
            model.add_indicator_constraint(0, *row)
        else:
            model.add_linear_constraint(*row)
        result = hb.solve(model.build(), threads=1, max_moves=10**6)
        assert result.front.solutions.tolist() == [chosen.tolist()]


def test_a_variable_that_a_condition_ties_to_a_real_is_not_rounded():
    model = hb.Model(3, maximise=[True, False], upper=[1, 3, 30], integer=[True, True, False])
    model.add_linear(0, [1, 1, 0])
    model.add_linear(1, [0, 0, 1])
    model.add_indicator_constraint(0, [1, 2], [math.pi, -math.e], -math.sqrt(2), -math.sqrt(2))
    result = hb.solve(model.build(), threads=1, max_moves=10**6)
    assert np.allclose(
        sorted(result.front.objectives.tolist()),
        [[3, 0], [4, (3 * math.pi + math.sqrt(2)) / math.e]],
    )


def test_a_maximum_among_its_own_operands_may_exceed_the_others():
    model = hb.Model(2, maximise=[True, False], upper=[2, 5], integer=[True, False])
    model.add_linear(0, [0, 1])
    model.add_linear(1, [1, 1])
    model.add_maximum(1, [0, 1])
    result = hb.solve(model.build(), threads=1, max_moves=10**6, max_points=6)
    assert not result.exact
    assert np.allclose(np.sort(result.front.objectives[:, 0])[[0, -1]], [0, 5])
