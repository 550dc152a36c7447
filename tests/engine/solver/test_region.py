"""Runs on a region of interest, against enumeration."""

import itertools

import numpy as np
import pytest
from hypothesis import given

import hammingball as hb
from hammingball._results.region import Region
from hammingball._solving.search import checked_settings, run
from problems import knapsack, linear_problem
from programs import KINDS, Program, depots
from reference import RandomProblem, as_set, assert_solutions_match, at_most, covers, seeds, volume
from solvers import left_to

pytestmark = pytest.mark.engine


def draw_region(front, d, seed):
    """Limits on either side, at or beside the values of one point; and the points within."""
    rng, points = np.random.default_rng(seed), np.reshape(sorted(front), (-1, d))
    centre = points[len(points) // 2] if len(points) else np.zeros(d)
    ends = centre + [[-1], [1]] * rng.choice([0, 0, 0, 0.5, 3], (2, d))
    is_set = rng.random((2, d)) < 0.5 / d
    is_set[rng.integers(2), 0] = True
    lower, upper = np.where(is_set, ends, [[-np.inf], [np.inf]])
    if seed % 8 == 7:
        lower[0], upper[0] = centre[0] + 0.25, centre[0] + 0.5
    return lower, upper, as_set(points[((points >= lower) & (points <= upper)).all(axis=1)])


def with_wide_front(seed, d, n):
    """The first problem from this seed on that has several points, and those."""
    problems = (linear_problem(each, d, n) for each in itertools.count(seed))
    return next((each, front) for each in problems if len(front := each.front()) > 3)


@pytest.mark.parametrize("constrained", [False, True])
@given(seeds)
def test_a_proof_gives_just_the_part_of_the_front_within(tally, constrained, seed):
    problem = RandomProblem(seed, 5 + seed % 5, 1 + (seed + 1) % 5)
    problem = with_wide_front(seed, 2 + seed % 3, 9)[0] if constrained else problem
    front, landscape = problem.front(), problem.landscape()
    lower, upper, within = draw_region(front, problem.d, seed)
    result = hb.solve(landscape, lower=lower, upper=upper, max_moves=10**7, threads=1 + seed % 2)
    assert result.exact
    assert as_set(result.front.objectives) == within
    assert_solutions_match(landscape, result.front, may_be_empty=not within)
    assert (result.nearest is not None) == bool(front and not within)
    tally(within != front)


@pytest.mark.parametrize(
    "subsolvers", ["branch_and_bound", "lp_relaxations lp_branching", "clause_learning"]
)
@at_most(25)
@given(seeds)
def test_the_boxes_prove_the_region_alone(local_solvers, tally, subsolvers, seed):
    problem, front = with_wide_front(seed, 2 + seed % 2, 10)
    landscape = problem.landscape()
    lower, upper, within = draw_region(front, problem.d, seed)
    result = left_to(set(subsolvers.split()), landscape, region=Region(tuple(lower), tuple(upper)))
    assert result.exact
    assert as_set(result.front.objectives) == within
    tally(within and within != front and result.proof in ("duals", "mip", "sat"))


@at_most(25)
@given(seeds)
def test_a_gap_holds_for_the_region(local_solvers, tally, seed):
    problem, front = with_wide_front(seed, 2 + seed % 2, 12)
    lower, upper, within = draw_region(front, problem.d, seed)
    result = left_to(
        {"lp_relaxations"}, problem.landscape(), region=Region(tuple(lower), tuple(upper))
    )
    if tally(result.gap is not None and within and result.feasible):
        ours, true = (
            volume(points, result.reference, problem.maximise)
            for points in (result.front.objectives, np.array(list(within)))
        )
        assert ours >= (1 - result.gap) * true - 1e-9


@pytest.mark.parametrize("algorithm", ["sweep", "multistart"])
@at_most(25)
@given(seeds)
def test_a_search_returns_only_true_points_within(tally, algorithm, seed):
    problem = RandomProblem(seed, d=2 + seed % 3, planted=algorithm == "sweep" and seed % 2 == 0)
    landscape = problem.landscape()
    lower, upper, within = draw_region(problem.front(), problem.d, seed)
    options = {"algorithm": algorithm, "max_moves": 20_000, "threads": 1 + seed % 3}
    result = hb.solve(landscape, lower=lower, upper=upper, **options)
    points = result.front.objectives
    assert ((points >= lower) & (points <= upper)).all()
    assert_solutions_match(landscape, result.front, may_be_empty=True)
    tally(within and as_set(points) == within)


@at_most(25)
@given(seeds)
def test_a_mixed_model_has_its_region_in_the_users_units(tally, seed):
    program = Program(list(KINDS)[seed % len(KINDS)], seed)
    front = program.front()
    lower, upper, within = draw_region(front, len(program.goals), seed)
    limits = {"lower": lower - 1e-7, "upper": upper + 1e-7}
    result = hb.solve(program.landscape(), **limits, max_moves=10**7, threads=1)
    assert result.exact
    assert as_set(np.round(result.front.objectives, 9)) == within
    tally(within != front)


@pytest.mark.lengthy
@pytest.mark.parametrize("d", [2, 3])
def test_the_same_moves_give_the_region_a_better_front(d):
    landscape = hb.mnk_landscape(1600, objectives=d, model="random", seed=2)
    options = {"algorithm": "sweep", "max_moves": 1_500_000, "threads": 1}
    whole = hb.solve(landscape, **options).front.objectives
    gains = whole - landscape.mean
    lower = landscape.mean + 0.9 * gains[gains.min(axis=1).argmax()]
    focused = hb.solve(landscape, lower=lower, **options)
    assert volume(focused.front.objectives, lower) > 1.05 * volume(whole, lower)
    assert np.array_equal(focused.reference, lower)


@pytest.mark.lengthy
def test_true_flows_fill_the_region_or_say_how_near_they_came():
    landscape, options = depots(1, 4, 8)[0], {"max_moves": 10**6, "threads": 1}
    whole = hb.solve(landscape, **options).front.objectives
    upper = whole.min(axis=0) + 0.7 * np.ptp(whole, axis=0)
    result = hb.solve(landscape, upper=upper, **options)
    assert (result.front.objectives <= upper).all()
    assert volume(result.front.objectives, upper, False) > 0.9999 * volume(whole, upper, False) > 0
    missed = hb.solve(landscape, upper=[whole[:, 0].min() - 1, None], **options)
    assert not missed.feasible
    assert missed.nearest[0] == pytest.approx(whole[:, 0].min())


@pytest.mark.lengthy
def test_a_segment_is_cut_to_the_region_before_its_points_are_spaced():
    model = hb.Model(1, maximise=[True, False], upper=10, integer=False)
    for objective in (0, 1):
        model.add_linear(objective, [1])
    limits = {"lower": [None, 4], "upper": [4.1, None]}
    front = hb.solve(model.build(), **limits, max_points=20, max_moves=10**6, threads=1).front
    assert len(front) > 15
    assert np.allclose(front.objectives, np.linspace(4.1, 4, len(front))[:, None])
    assert np.allclose(front.solutions[:, 0], front.objectives[:, 0])


def test_a_limit_that_evaluate_gave_admits_its_own_point():
    model = hb.Model(2, maximise=False, lower=1, upper=3)
    model.add_linear(0, [0.1, 0.2])
    landscape = model.build()
    (limit,) = landscape.evaluate([1, 1])
    assert limit > 0.3
    assert hb.solve(landscape, lower=[limit]).front.objectives.tolist() == [[0.3]]


def test_an_empty_region_says_how_near_the_front_comes():
    landscape = knapsack(n=12)
    best = hb.solve(landscape).front.objectives[0]
    result = hb.solve(landscape, lower={0: best[0] + 3})
    assert (result.exact, result.feasible, result.nearest) == (True, False, tuple(best))
    assert (result.lower, result.upper) == ((best[0] + 3, -np.inf), (np.inf, np.inf))
    with pytest.raises(ValueError, match=r"the front has none, proven.*misses by 3 in f0"):
        result.best()


def test_a_closer_look_keeps_what_was_known_there():
    landscape = hb.mnk_landscape(300, model="random")
    first = hb.solve(landscape, max_moves=100_000, threads=1)
    points = first.front.objectives
    lower = points[[2 * len(points) // 3, len(points) // 3], [0, 1]]
    closer = run(
        landscape,
        checked_settings(max_moves=1000),
        first,
        region=Region(tuple(lower), (np.inf,) * 2),
    )
    assert covers(closer.front.objectives, points[(points >= lower).all(axis=1)])
    assert closer.front.add([-1, 1e9])  # The floor does not outlast the run.


@pytest.mark.parametrize(
    ("limits", "cause"),
    [
        ({"lower": [5, None], "upper": [4, None]}, "no value of f0 is at least 5 and at most 4"),
        ({"lower": [np.inf, 0]}, "no value of f0"),
        ({"upper": [1]}, "one number for each of the 2 objectives"),
        ({"lower": {2: 0}}, "out of range"),
        ({"lower": [np.nan, 0]}, "lower"),
    ],
)
def test_bad_limits_are_named(limits, cause):
    with pytest.raises(ValueError, match=cause):
        hb.solve(knapsack(n=5), **limits)
