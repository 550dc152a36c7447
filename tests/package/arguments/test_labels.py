"""Whatever carries names is matched by them, or refused."""

import datetime

import dimod
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

import hammingball as hb
from reference import as_set, assert_solutions_match, covers, linear_model, seeds

NAMES = [list("abcd"), [7, 2, 5, 0], [2, 0, 3, 1], [("x", 1), "b", 3, 0.5]]
names = st.sampled_from(NAMES)


def powers(names, **options):
    """The first objective spells out the solution, and the second counts its ones."""
    return linear_model(
        [[1, 2, 4, 8], [1, 1, 1, 1]], [True, False], variable_names=names, **options
    )


@given(names, st.permutations(range(4)), st.integers(0, 15))
def test_a_solution_with_names_is_read_by_them(names, order, number):
    model = powers(names)
    model.add_hard_clause([names[0]])
    landscape = model.build()
    given = {names[i]: number >> i & 1 for i in order}
    series = pd.Series(list(given.values()), pd.Index(list(given), tupleize_cols=False))
    for x in (given, series, series.astype("Int8"), [given], [series], series.to_frame().T):
        assert landscape.evaluate(x).flat[0] == number
        assert landscape.is_feasible(x) == number % 2
        if number % 2:
            front = hb.solve(landscape, algorithm="sweep", max_moves=0, initial=x).front
            assert covers(front.objectives, [[number, number.bit_count()]], [True, False])
    climber = hb.HammingBallClimber(powers(names).build())
    climber.reset(given)
    assert climber.objectives[0] == number


@pytest.mark.parametrize(
    ("names", "x", "message"),
    [
        (list("abcd"), dict.fromkeys("abc", 1), "no entry for the variable 'd'"),
        (list("abcd"), pd.Series(1, list("abce")), "no variable is called 'e'"),
        (list("abcd"), pd.Series(1, list("abcdd")), "'d' is repeated"),
        ([7, 2, 5, 0], dict.fromkeys(range(4), 1), "no variable is called 1"),
        ([1, 2, 3, 4], pd.Series([1, 0, 0, 0]), "no variable is called 0"),
        ([0, 1, 2, 3], dict.fromkeys([False, True, 2, 3], 1), "no variable is called False"),
    ],
)
def test_a_solution_with_other_names_is_refused(names, x, message):
    landscape = powers(names).build()
    for call in (landscape.evaluate, landscape.violation, lambda x: hb.alternatives(landscape, x)):
        with pytest.raises(ValueError, match=message):
            call(x)


def test_labels_that_cannot_be_names_leave_the_order_alone():
    named, plain = powers(list("abcd")).build(), linear_model([[1, 2, 4, 8]]).build()
    assert named.evaluate(pd.Series([1, 0, 0, 0]))[0] == 1
    assert plain.evaluate(pd.Series([1, 0, 0, 0], list("dcba"))) == 1
    assert plain.evaluate(pd.Series([1, 0, 0, 0], [3, 2, 1, 0])) == 8
    assert plain.evaluate(scipy.sparse.dok_array(np.array([[0, 1, 0, 0]]))) == 2


@given(seeds, names)
def test_frames_are_matched_by_name(seed, names):
    rng = np.random.default_rng(seed)
    matrices, x = rng.integers(-9, 10, (2, 4, 4)), rng.integers(0, 2, 4)
    index = pd.Index(names, tupleize_cols=False)
    frames = [
        pd.DataFrame(q, index, index).iloc[rng.permutation(4), rng.permutation(4)] for q in matrices
    ]
    for options in ({}, {"variable_names": names}):
        values = hb.from_qubo(frames, **options).evaluate(dict(zip(names, x, strict=True)))
        assert np.array_equal(values, x @ matrices @ x)


def test_frames_with_other_names_are_refused():
    frame = pd.DataFrame(np.eye(2), list("ab"), list("ab"))
    for qubos, options in (
        ([frame, frame.rename(index={"b": "c"}, columns={"b": "c"})], {}),
        (frame.rename(columns={"b": "c"}), {}),
        (frame, {"variable_names": ["a", "c"]}),
    ):
        with pytest.raises(ValueError, match="no variable is called"):
            hb.from_qubo(qubos, **options)
    assert hb.from_qubo(pd.DataFrame(np.eye(2)), variable_names=[1, 2]).variable_names == (1, 2)


def test_where_names_are_integers_an_unknown_one_is_no_position():
    model = hb.Model(4, variable_names=[0, 2, 5, 7], objective_names=[2024])
    for call in (
        lambda: model.add_term(2024, [1], 5),
        lambda: model.add_term(0, [2], 5),
        lambda: model.add_linear_constraint([3], upper=1),
        lambda: hb.from_qubo({(1, 1): 5}, variable_names=[0, 2]),
    ):
        with pytest.raises(ValueError, match="is called"):
            call()


def test_coefficients_are_matched_to_their_variables():
    table = pd.DataFrame({"name": list("cab"), "cost": [4, 1, 2]}, index=[2, 1, 0])
    by_name = table.set_index("name").cost
    for variables, coefficients in (
        (list("abc"), by_name),
        (list("abc"), by_name.to_dict()),
        (table.name, table.cost),
    ):
        model = powers(list("abcd"))
        model.add_linear_constraint(variables, coefficients, upper=0)
        assert model.build().violation(np.eye(4)).tolist() == [1, 2, 4, 0]
    with pytest.raises(ValueError, match="'c' is not among the variables given"):
        model.add_linear_constraint(list("ab"), by_name, upper=0)


def test_objectives_are_matched_by_name():
    directions = pd.Series({"cost": False, "gain": True})
    options = {"maximise": directions, "objective_names": ["gain", "cost"]}
    table = pd.DataFrame({"cost": [0, 1], "gain": [0, 5]})
    landscape = hb.Landscape([[0]], [table], **options)
    assert landscape.maximise == hb.Model(1, **options).build().maximise == (True, False)
    assert landscape.evaluate([1]).tolist() == [5, 1]
    gap = hb.optimality_gap(landscape, table[1:], reference={"cost": 2, "gain": -1})
    assert gap == pytest.approx(1 / 7)
    climber = hb.HammingBallClimber(landscape)
    climber.set_weights({"cost": 9, "gain": 1})
    assert climber.weights.tolist() == [1, 9]


@pytest.mark.parametrize("n", [6, 2000])
def test_an_earlier_result_is_matched_by_name(tmp_path, n):
    days = [datetime.date(2000, 1, 1) + datetime.timedelta(i) for i in range(n)]
    rng = np.random.default_rng(0)
    columns, order = rng.integers(-99, 99, (2, n)), rng.permutation(n)
    first = linear_model(columns, variable_names=days).build()
    same = linear_model(columns[:, order], variable_names=[days[i] for i in order]).build()
    hb.solve(first, algorithm="sweep", max_moves=50_000, threads=1).save(tmp_path / "run.npz")
    earlier = hb.load_result(tmp_path / "run.npz")
    resumed = hb.solve(same, initial=earlier, algorithm="sweep", max_moves=0).front
    assert as_set(resumed.objectives) == as_set(earlier.front.objectives)
    assert_solutions_match(same, resumed)
    with pytest.raises(ValueError, match="no variable is called"):
        hb.solve(linear_model(columns, variable_names=range(1, n + 1)).build(), initial=earlier)


def test_the_same_numbers_under_other_names_are_another_landscape():
    gains, names = [[1, -1] * 20], [f"v{i}" for i in range(40)]
    earlier = hb.solve(linear_model(gains, variable_names=names).build())
    swapped = linear_model(gains, variable_names=["v1", "v0", *names[2:]]).build()
    resumed = hb.solve(swapped, initial=earlier, algorithm="sweep", max_moves=0)
    assert resumed.assignment(0) == earlier.assignment(0)
    assert (earlier.front.objectives.item(), resumed.front.objectives.item()) == (20, 18)


def test_spins_go_back_in():
    model = dimod.generators.ran_r(3, 5, seed=1).relabel_variables(dict(enumerate("abcde")))
    landscape = hb.from_dimod(model)
    spins = hb.solve(landscape).assignment(0)
    assert set(spins.values()) == {-1, 1}
    for x in (
        spins,
        pd.Series(spins),
        list(spins.values()),
        dimod.ExactSolver().sample(model).first.sample,
    ):
        assert landscape.evaluate(x) == model.energy(spins)
        assert landscape.is_feasible(x)
        resumed = hb.solve(landscape, initial=x, algorithm="sweep", max_moves=0)
        assert resumed.front.objectives == model.energy(spins)
    with pytest.raises(ValueError, match="only the spins"):
        landscape.evaluate([-1, 0, 1, 1, 1])
    with pytest.raises(ValueError, match="only 0 and 1"):
        hb.mnk_landscape(n=4).evaluate([-1, 1, 1, 1])


def test_row_numbers_are_labels_only_where_the_columns_have_the_same():
    plain = pd.DataFrame(np.diag([1, 2, 3]))
    lettered = pd.DataFrame(np.diag([1, 2, 9, 3]), columns=list("abcd")).iloc[[0, 1, 3], [0, 1, 3]]
    from_csv = pd.DataFrame(np.diag([1, 2, 3]), [1, 2, 3], list("123"))[list("312")]
    for frame in (plain.iloc[[2, 0, 1]], plain[[2, 0, 1]], lettered, from_csv):
        assert hb.from_qubo(frame).evaluate(np.eye(3)).ravel().tolist() == [1, 2, 3]


def test_numbered_coefficients_that_could_mean_two_things_are_refused():
    model = hb.Model(4)
    with pytest.raises(ValueError, match="pass a dict or an array"):
        model.add_linear_constraint([2, 1, 0], pd.Series([5, 1, 3]), upper=4)
    with pytest.raises(ValueError, match="no entry for the variable 2"):
        model.add_linear_constraint([0, 1, 2], pd.Series([9, 1, 1], [3, 1, 0]), upper=4)


def test_each_row_of_a_list_is_matched_by_its_own_names():
    rows = [[0, 0, 0, 1], pd.Series([1, 0, 0, 0], list("dcba"))]
    assert powers(list("abcd")).build().evaluate(rows)[:, 0].tolist() == [8, 8]


@pytest.mark.parametrize(
    ("variables", "objectives", "expected"),
    [
        (["cost", "b"], ["cost"], ["cost (objective)", "cost", "b"]),
        (["f0", "f0 (objective)"], None, ["f0 (objective) (objective)", "f0", "f0 (objective)"]),
        (None, ["x1"], ["x1 (objective)", "x0", "x1"]),
        ([1, "1"], ["gain"], ["gain", "1", "1 (variable)"]),
    ],
)
def test_no_two_columns_share_a_heading(tmp_path, variables, objectives, expected):
    result = hb.solve(hb.Model(2, variable_names=variables, objective_names=objectives).build())
    hb.write_front(result, tmp_path / "front.csv")
    assert (tmp_path / "front.csv").read_text().splitlines()[0].split(",") == expected
    assert list(map(str, result.to_frame().columns)) == expected
