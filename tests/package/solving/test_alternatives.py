"""Solutions that are as good as a given one, against enumeration."""

import itertools
import time

import numpy as np
import pytest
from hypothesis import given

import hammingball as hb
from programs import Program
from reference import RandomProblem, all_solutions, as_set, at_most, linear_model, seeds


def assert_are_the_most_different(found, given, others, count):
    def distances(rows):
        return [int((row != given).sum()) for row in rows]

    assert len(as_set(found)) == len(found)
    assert as_set(found) <= as_set(others)
    assert distances(found) == sorted(distances(others), reverse=True)[:count]


@given(seeds)
def test_they_are_the_most_different_of_all_that_are_as_good(tally, seed):
    problem = RandomProblem(seed, 2 + seed % 6, planted=seed % 2 == 0)
    x, count = all_solutions(problem.n), 1 + seed % 7
    x = x[problem.feasible(x)]
    gains, row = problem.evaluate(x) * problem.signs, seed % len(x)
    others = x[(gains >= gains[row]).all(axis=1) & (np.arange(len(x)) != row)]
    found = hb.alternatives(problem.landscape(), x[row], count, threads=1, time_limit=np.inf)
    assert found.dtype == np.int8
    assert_are_the_most_different(found, x[row], others, count)
    tally(len(others) > count)


@pytest.mark.parametrize("kind", ["integers", "makespan", "conditions"])
@at_most(15)
@given(seeds)
def test_in_a_mixed_model_the_integers_differ(tally, kind, seed):
    program = Program(kind, seed, size=3)
    choices = (
        dict(zip(program.ranges, each, strict=True))
        for each in itertools.product(*program.ranges.values())
    )
    feasible = [x for x in map(program.completed, choices) if program.holds(x)]
    if not feasible:
        tally(False)
        return
    gains = np.array(list(map(program.point, feasible))) * np.where(program.maximise, 1, -1)
    row, landscape = seed % len(feasible), program.landscape()
    rows = np.array([[float(x[name]) for name in program.domains] for x in feasible])
    decisions = [name in program.ranges for name in program.domains]
    others = rows[(gains >= gains[row]).all(axis=1) & (np.arange(len(rows)) != row)]
    found = hb.alternatives(landscape, rows[row], 3, threads=1, time_limit=np.inf)
    assert landscape.is_feasible(found).all()
    assert_are_the_most_different(
        found[:, decisions], rows[row, decisions], others[:, decisions], 3
    )
    tally(len(others))


def test_real_values_tie_as_they_were_meant():
    landscape = linear_model([[0.1, 0.2, 0.3], [0.1, 0.2, 0.3]], [True, False]).build()
    assert hb.alternatives(landscape, [0, 0, 1]).tolist() == [[1, 1, 0]]


def test_a_large_problem_gives_some_within_the_time_limit():
    model = linear_model([np.arange(400) % 4])
    model.add_linear_constraint(range(400), upper=50)
    landscape, given = model.build(), (np.arange(400) % 4 == 3) & (np.arange(400) < 200)
    start = time.perf_counter()
    found = hb.alternatives(landscape, given, 10**6, time_limit=2, threads=1)
    assert time.perf_counter() - start < 10
    assert set(landscape.evaluate(found).flat) == {150}
    assert (found[0] != given).sum() == 100


def test_a_solution_that_is_no_start_is_refused():
    model = linear_model([[1, 1]])
    model.add_linear_constraint([0, 1], upper=1, name="one")
    with pytest.raises(ValueError, match="breaks the constraint 'one'"):
        hb.alternatives(model.build(), [1, 1])
    with pytest.raises(ValueError, match="one solution"):
        hb.alternatives(model.build(), [[1, 0], [0, 1]])
