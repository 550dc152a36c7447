"""What a search of the user's own is built from."""

import copy
import itertools
import pickle
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hammingball as hb
from reference import RandomProblem, seeds

pytestmark = pytest.mark.engine
radii = st.integers(1, 3)
PIVOTS = ["random", "recent", "best"]
FIXTURE = Path(__file__).parents[2] / "fixtures" / "version6" / "climbers.pickle"


@given(seeds)
def test_interactions_are_the_pairs_that_a_subfunction_reads(seed):
    problem = RandomProblem(seed, constrained=True)
    pairs = [list(move) for move in problem.connected_moves(2) if len(move) == 2]
    found = problem.landscape().interactions()
    assert (found.shape, found.tolist()) == ((len(pairs), 2), pairs)


@pytest.mark.parametrize("upper", [1, [1] * 39 + [7]])
def test_interactions_cover_long_products_and_mixed_models(upper):
    model = hb.Model(40, upper=upper)
    model.add_term(0, range(5, 35), 1)
    for pair in ([39, 0], [39, 39], [5, 6], [1, 5]):
        model.add_term(0, pair, 2)
    model.add_linear_constraint([1, 2, 39], upper=2)
    expected = sorted([(0, 39), (1, 5), *itertools.combinations(range(5, 35), 2)])
    assert list(map(tuple, model.build().interactions().tolist())) == expected


@given(seeds, radii)
def test_moves_and_scores_are_those_of_evaluation(either_path, seed, radius):
    problem = RandomProblem(seed)
    climber = hb.HammingBallClimber(problem.landscape(), radius=radius, seed=seed)
    moves = [tuple(move.tolist()) for move in climber.moves()]
    assert sorted(moves) == sorted(problem.connected_moves(radius))
    assert moves[: problem.n] == [(i,) for i in range(problem.n)]
    for max_moves in (0, 1, None):
        climber.climb(max_moves=max_moves)
        climber.flip(np.flatnonzero(problem.rng.random(problem.n) < 0.3))
        expected = problem.scores(climber.solution, moves) * problem.signs
        assert np.array_equal(climber.scores(), expected)


@pytest.mark.parametrize("pivot", PIVOTS)
def test_a_climb_in_parts_is_the_whole_climb(pivot):
    landscape = hb.mnk_landscape(n=300)
    whole, parts = (hb.HammingBallClimber(landscape, pivot=pivot, seed=4) for _ in range(2))
    count, archive = whole.climb(), hb.ParetoArchive(2)
    assert parts.climb(archive, max_moves=0) == 0
    assert np.array_equal(archive.solution(0), parts.solution)
    assert [parts.climb(max_moves=7) for _ in range(count // 7)] == [7] * (count // 7)
    assert parts.climb(max_moves=7) == count % 7
    assert np.array_equal(parts.solution, whole.solution)
    with pytest.raises(ValueError, match="max_moves must be at least 0"):
        parts.climb(max_moves=-1)


def make_random_call(climber, rng):
    """Makes one of the calls that change a climber, and tells where that leads."""
    n = climber.landscape.num_variables
    calls = [
        climber.step,
        climber.reset,
        lambda: climber.climb(max_moves=int(rng.integers(n // 2))),
        lambda: climber.climb(max_moves=int(rng.integers(n // 2))),
        lambda: climber.flip(rng.choice(n, n // 10, replace=False)),
        lambda: climber.set_weights(rng.random(2) + 0.01),
        lambda: climber.score([1, 2]),
    ]
    calls[rng.integers(len(calls))]()
    return climber.solution.tobytes()


# With many moves, the random pivot draws its picks ahead.
@pytest.mark.parametrize("spec", [{"n": 60}, {"n": 2500}, {"n": 90, "model": "random"}])
@pytest.mark.parametrize("pivot", PIVOTS)
def test_a_copy_makes_the_same_moves_and_looking_changes_none(pivot, spec):
    landscape = hb.mnk_landscape(**spec)
    untouched, climber = (hb.HammingBallClimber(landscape, pivot=pivot, seed=2) for _ in range(2))
    ways = itertools.cycle([copy.copy, copy.deepcopy, lambda c: pickle.loads(pickle.dumps(c))])
    twin = copy.copy(climber)
    for turn in range(90):
        paths = [
            make_random_call(each, np.random.default_rng(turn))
            for each in (untouched, climber, twin)
        ]
        assert paths[0] == paths[1] == paths[2]
        climber.scores()
        twin = next(ways)(climber) if turn % 2 else twin
    assert copy.deepcopy(climber).landscape is landscape


def test_stored_climbers_of_version_6_carry_on():
    stored = pickle.loads(FIXTURE.read_bytes())
    assert len(stored) == len(PIVOTS)
    for climber, weights, start, end in stored:
        assert (climber.weights.tolist(), climber.solution.tolist()) == (weights, start)
        climber.climb()
        assert climber.solution.tolist() == end != start


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        ({"version": 99}, "newer"),
        ({"landscape": 3}, "no landscape"),
        ({"solution": None}, "no 'solution'"),
        ({"solution": [0, 1]}, "shape"),
        ({"scored_size": 9}, "inconsistent"),
        ({"weak_sizes": 2}, "inconsistent"),
        ({"order": np.array([10**9], np.uint32)}, "improving moves"),
        ({"draws": np.zeros(1, np.uint32)}, "improving moves"),
    ],
)
def test_a_damaged_climber_is_refused(damage, cause):
    climber = hb.HammingBallClimber(hb.mnk_landscape(n=40))
    climber.step()
    blank = hb.HammingBallClimber.__new__(hb.HammingBallClimber)
    with pytest.raises(ValueError, match=cause):
        blank.__setstate__(climber.__getstate__() | damage)
