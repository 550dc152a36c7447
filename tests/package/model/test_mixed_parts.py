"""Models with integer and continuous variables, against sums that Python works out."""

import copy
import itertools
import pickle

import numpy as np
import pytest
from hypothesis import given

import hammingball as hb
from drafts import Draft
from reference import RandomProblem, all_solutions, seeds


def small():
    names = ["on", "off", "count", "flow"]
    return hb.Model(4, variable_names=names, upper=[1, 1, 5, None], integer=[1, 1, 1, 0])


@given(seeds)
def test_terms_and_logical_constraints_mean_what_they_say(seed):
    draft = Draft(seed, degree=3).with_linear_rules()
    model = draft.model()
    draft.check(landscape := model.build())
    draft.check(pickle.loads(pickle.dumps(model)).build())
    draft.check(copy.deepcopy(model).build())
    draft.check(hb.Model.from_landscape(landscape).build())


def test_arrays_give_squares_of_integers():
    rng = np.random.default_rng(0)
    vector, square, rows = (rng.integers(-5, 6, shape) for shape in (3, (3, 3), (2, 3)))
    model = hb.Model(3, lower=-2, upper=2)
    model.add_linear(0, vector)
    model.add_quadratic(0, square)
    model.add_linear_constraints(rows, -3, [2, 4])
    x, landscape = np.array(list(itertools.product(range(-2, 3), repeat=3))), model.build()
    assert np.array_equal(landscape.evaluate(x)[:, 0], x @ vector + ((x @ square) * x).sum(axis=1))
    holds = ((x @ rows.T >= -3) & (x @ rows.T <= [2, 4])).all(axis=1)
    assert np.array_equal(landscape.is_feasible(x), holds)


def test_tables_and_clauses_work_on_the_binaries_of_a_mixed_model():
    model = small()
    model.add_table(0, ["off", "on"], [0.1, 0.2, 0, 0.7])
    model.add_function(0, ["on"], lambda on: 10 - 30 * on)
    model.add_table(0, [], [2])
    model.add_clause(0, ["on"], 100, negated=["off"])
    model.add_term(0, ["count", "on", "count", "on"], 1000, negated=["off"])
    model.add_hard_clause(["on", "off"], name="either")
    landscape = model.build()
    for on, off in itertools.product((0, 1), repeat=2):
        value = [0.1, 0.2, 0, 0.7][off + 2 * on] + 12 - 30 * on + 100 * (on or not off)
        value += 9000 * on * (1 - off)
        assert landscape.evaluate([on, off, 3, 0]) == pytest.approx([value], abs=1e-9)
        assert landscape.violated([on, off, 3, 0]) == ([] if on or off else ["either"])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda m: m.add_table(0, ["on", "count"], [0, 1, 2, 3]), "'count' is not binary"),
        (lambda m: m.add_function(0, ["flow"], abs), "'flow' is not binary"),
        (lambda m: m.add_clause(0, ["count"]), "'count' is not binary"),
        (lambda m: m.add_hard_clause(negated=["flow"]), "'flow' is not binary"),
        (lambda m: m.add_term(0, ["on"], 1, negated=["count"]), "'count' is not binary"),
        (lambda m: m.add_indicator_constraint("count", ["flow"], upper=1), "'count' is not binary"),
        (lambda m: m.add_indicator_constraint("on", ["flow"], upper=1, value=2), "0 or 1"),
        (lambda m: m.add_sos1(["flow", "flow"]), "'flow' is repeated"),
        (lambda m: m.add_maximum("flow", []), "must not be empty"),
        (lambda m: m.add_minimum("flow", ["on"], np.nan), "constant must be finite"),
        (lambda m: m.fix("count", 1.5), "whole for the integer variable 'count'"),
        (lambda m: m.fix("count", 6), "from 0 to 5 for 'count'"),
    ],
)
def test_a_refused_call_names_the_cause_and_changes_nothing(call, message):
    with pytest.raises(ValueError, match=message):
        call(model := small())
    assert (model.build().num_subfunctions, model.build().num_constraints) == (0, 0)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"lower": [0, 2]}, "variable 1 has no whole value"),
        ({"lower": 0.2, "upper": 0.8}, "variable 0 has no whole value"),
        ({"lower": np.inf, "upper": np.inf, "integer": False}, "variable 0 has no value"),
        ({"upper": [1, 2, 3]}, r"upper must be one value or have shape \(2,\)"),
        ({"upper": np.nan}, "upper must not be NaN"),
        ({"integer": "yes"}, "integer must be a bool"),
        ({"integer": [0, 2]}, "integer must be a bool"),
        ({"integer": None}, "integer must be a bool"),
    ],
)
def test_bad_domains_are_refused(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        hb.Model(2, **options)


def test_binary_domains_give_a_binary_landscape_however_they_are_spelled():
    landscape = hb.Model(3, lower=[0, 0.5, -0.5], upper=np.ones(3), integer=[True] * 3).build()
    assert type(landscape) is hb.Landscape
    assert np.array_equal(landscape.is_feasible(x := all_solutions(3)), x[:, 1] == 1)
    assert landscape.violated([0, 0, 0]) == ["x1 >= 1"]


def test_every_variable_keeps_its_place_and_the_bounds_are_copied():
    upper = np.array([1.0, 4.0, 2.0])
    model = hb.Model(3, lower=[0, 0, 2], upper=upper)
    upper[:] = 9
    assert model.build().upper.tolist() == [1, 4, 2]


def test_integers_and_reals_can_be_fixed():
    model = small()
    model.fix("count", 2.9999999)
    model.fix("flow", 0.25)
    assert model.build().violated([[0, 0, 3, 0.25], [0, 0, 2, 1]]) == [
        [],
        ["count = 3", "flow = 0.25"],
    ]


def test_narrow_floats_are_the_decimals_that_they_print_as():
    model = hb.Model(2, upper=9)
    model.add_linear(0, np.float32([0.1, 0]))
    model.add_linear_constraints(np.float32([0.1, 0.2]), np.float32(0.3), np.float32(0.3))
    assert model.build().evaluate([1, 1]).tolist() == [0.1]
    assert model.build().is_feasible([[1, 1], [3, 0], [2, 0]]).tolist() == [True, True, False]


@given(seeds)
def test_a_binary_landscape_can_be_given_a_logical_constraint(seed):
    problem = RandomProblem(seed, n=5, constrained=True)
    model, x = hb.Model.from_landscape(problem.landscape()), all_solutions(5)
    model.add_sos1([0, 1, 2])
    model.add_term(0, [3], 7)
    expected = problem.evaluate(x) + np.outer(7 * x[:, 3], np.arange(problem.d) == 0)
    assert np.array_equal(model.build().evaluate(x), expected)
    holds = problem.feasible(x) & (x[:, :3].sum(axis=1) <= 1)
    assert np.array_equal(model.build().is_feasible(x), holds)


def test_a_mixed_landscape_can_be_extended():
    (first := small()).add_linear_constraint(["count"], upper=3, name="few")
    model = hb.Model.from_landscape(first.build())
    with pytest.raises(ValueError, match="another constraint is called 'few'"):
        model.add_sos1(["on"], name="few")
    model.add_term(0, ["count", "count"], 2)
    model.add_linear_constraint(["flow"], lower=1, name="some")
    assert model.build().evaluate([0, 0, 4, 0]) == 32
    assert model.build().violated([0, 0, 4, 0]) == ["few", "some"]
