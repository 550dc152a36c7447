"""Priorities and representatives, against plain loops."""

import itertools
import pickle
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given

import hammingball as hb
from reference import RandomProblem, all_solutions, command, linear_model, seeds

GUROBI = """Maximize multi-objectives
 gain: Priority=3 Weight=1 AbsTol=2 RelTol=0.01
  5 a + 4 b + 3 c + d
 cost: Priority=2 Weight=-2 AbsTol=0 RelTol=0
  6 a + 2 b + c + d
 joy: Priority=2 Weight=0.5
  a + b + c + 9 d
Subject To
 two: a + b + c + d <= 2
{}
End
"""
PRIORITIES = ((3, 1, 2, 0.01), (2, -2, 0, 0), (2, 0.5, 0, 0))


@given(seeds)
def test_priorities_choose_as_a_solver_would_among_all_solutions(tally, seed):
    problem, rng = RandomProblem(seed, d=2 + seed % 3, planted=True), np.random.default_rng(seed)
    result, x = hb.solve(problem.landscape(), threads=1), all_solutions(problem.n)
    order = rng.permutation(problem.d).tolist()
    percents = dict(zip(order, rng.choice([0, 10, 50], problem.d).tolist(), strict=True))
    gains = (problem.evaluate(x[problem.feasible(x)]) * problem.signs).tolist()
    for i in order[:-1]:
        best = max(point[i] for point in gains)
        gains = [p for p in gains if p[i] >= best - Fraction(percents[i], 100) * abs(best)]
    wanted = max(gains, key=lambda point: [point[i] for i in order[-1:] + order[:-1]])
    row = result.best(priorities=order, tolerances={i: p / 100 for i, p in percents.items()})
    assert (result.front.objectives[row] * problem.signs).tolist() == wanted
    tally(len(result.front) > 1)


@pytest.fixture(scope="module")
def result():
    columns = np.random.default_rng(0).integers(1, 99, (3, 10))
    model = hb.Model(10, maximise=[True, False, False], objective_names=["gain", "cost", "risk"])
    for name, column in zip(["gain", "cost", "risk"], columns, strict=True):
        model.add_linear(name, column)
    return hb.solve(model.build())


def test_the_weights_or_the_other_objectives_spend_the_last_tolerance(result):
    points, rule = result.front.objectives, {"priorities": ["gain"], "tolerances": [0.3, 0, 0]}
    near = points[points[:, 0] >= 0.7 * points[:, 0].max()]
    assert points[result.best(weights={"risk": 1}, **rule), 2] == near[:, 2].min()
    assert result.best(**rule) == result.best([0, 1, 1], lower={"gain": near[:, 0].min()})
    cheap = points[points[:, 1] <= 100]
    assert points[result.best(priorities=["gain"], upper={"cost": 100}), 0] == cheap[:, 0].max()


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ({"priorities": "gain"}, "must list objectives"),
        ({"priorities": {"gain": 1}}, "must list objectives"),
        ({"priorities": ["gain", "gain"]}, "'gain' is repeated"),
        ({"priorities": ["joy"]}, "no objective is called 'joy'"),
        ({"tolerances": {"gain": 0.1}}, "need priorities"),
        ({"priorities": ["gain"], "tolerances": {"cost": 0.1}}, "'cost' is not among"),
        ({"priorities": ["gain"], "tolerances": {"gain": -1}}, "not negative"),
    ],
)
def test_bad_priorities_are_named(result, rule, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        result.best(**rule)


@pytest.mark.parametrize(
    "kinds",
    ["Binaries\n a b c d", "Bounds\n a <= 1\n b <= 1\n c <= 1\n d <= 2\nGenerals\n a b c d"],
)
def test_a_files_priorities_last_until_the_choice(read, tmp_path, kinds):
    hb.write(pickle.loads(pickle.dumps(read(GUROBI.format(kinds), ".lp"))), tmp_path / "a.npz")
    hb.solve(hb.read(tmp_path / "a.npz")).save(tmp_path / "run.npz")
    result = hb.load_result(tmp_path / "run.npz")
    assert result.priorities == PRIORITIES
    # A gain of 9 may fall to 7, where b and c cost least for their joy.
    assert result.assignment(result.best(priorities=result.priorities)) == {
        "a": 0,
        "b": 1,
        "c": 1,
        "d": 0,
    }
    chosen = command("choose", tmp_path / "run.npz", "--file-priorities").stdout
    assert [line[0] for line in chosen.splitlines()] == ["b", "c"]


def test_an_mps_file_has_them_too(read):
    rows = " N first 2 1 0.5 0.1\n N second 1 -3 0 0\n L one"
    columns = " x first 1 second 1\n x one 1"
    text = f"NAME\nROWS\n{rows}\nCOLUMNS\n{columns}\nRHS\n r one 1\nBOUNDS\n BV b x\nENDATA\n"
    for options in ({}, {"maximise": True}):
        assert hb.solve(read(text, ".mps", **options)).priorities == (
            (2, 1, 0.5, 0.1),
            (1, -3, 0, 0),
        )
    with pytest.raises(hb.FormatError, match="a tolerance at least 0"):
        read(text.replace("0.5", "-0.5"), ".mps")


def furthest(points, rows):
    scaled = points / np.where(np.ptp(points, axis=0) > 0, np.ptp(points, axis=0), 1)
    return np.linalg.norm(scaled[:, None] - scaled[list(rows)], axis=2).min(axis=1).max()


@given(seeds)
def test_representatives_are_within_twice_the_best_distance(tally, seed):
    result, count = hb.solve(RandomProblem(seed, 6, 2 + seed % 2).landscape()), 1 + seed % 3
    points, rows = result.front.objectives, result.representatives(count)
    assert rows.tolist() == sorted(set(rows.tolist()))
    assert len(rows) == min(count, len(points))
    if tally(count < len(points)):
        best = min(
            furthest(points, each) for each in itertools.combinations(range(len(points)), count)
        )
        assert furthest(points, rows) <= 2 * best + 1e-9


def test_representatives_of_a_line_are_evenly_spaced():
    line = hb.solve(linear_model([[1] * 99, [1000] * 99], [True, False]).build())
    assert abs(line.representatives(5) - [10, 30, 50, 70, 90]).max() <= 3


def test_a_solution_is_described_by_its_objectives_and_the_variables_that_are_not_0():
    model = hb.Model(
        3,
        maximise=False,
        variable_names=["a b", "c", "d\n"],
        upper=[9, 1, 9],
        integer=[False, True, True],
    )
    model.add_linear(0, [1, 1, 1000])
    model.add_linear_constraints([[3, 0, 0], [0, 0, 1]], lower=[1, 2])
    result = hb.solve(model.build())
    assert result.describe(0).splitlines() == [
        "f0 = 2000.333 (the front has 2000.333 to 2000.333)",
        "2 of 3 variables are not 0:",
        "  a b = 0.3333333, 'd\\n' = 2",
    ]
    assert result.describe(0, max_variables=1).endswith("a b = 0.3333333, and 1 more")
