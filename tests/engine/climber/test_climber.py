import collections
import contextlib
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import chisquare

import hammingball as hb
from reference import RandomProblem, as_set, assert_solutions_match, pareto_set, seeds

pytestmark = pytest.mark.engine
radii = st.integers(1, 4)
pivots = st.sampled_from(["random", "recent", "best"])


def best_bucket(problem, x, moves, weights):
    """The moves that Algorithm 2 may take, and whether they are strong."""
    scores = problem.scores(x, moves)
    improving = np.flatnonzero(scores @ weights > 0)
    ranks = {moves[i]: (bool((scores[i] < 0).any()), len(moves[i])) for i in improving}
    best = min(ranks.values(), default=(True, 0))
    return {move for move, rank in ranks.items() if rank == best}, not best[0]


@given(seeds, radii)
def test_stored_moves_are_the_connected_sets(seed, radius):
    problem = RandomProblem(seed)
    climber = hb.HammingBallClimber(problem.landscape(), radius=radius)
    assert climber.num_scores == len(problem.connected_moves(radius))


@pytest.mark.parametrize(("radius", "per_variable"), [(1, 1), (2, 4), (3, 13)])
def test_adjacent_mnk_stores_the_papers_number_of_scores(radius, per_variable):
    climber = hb.HammingBallClimber(hb.mnk_landscape(n=500, k=3), radius=radius)
    assert climber.num_scores == 500 * per_variable


@given(seeds, radii)
def test_every_score_is_right_after_any_flips(either_path, seed, radius):
    problem = RandomProblem(seed)
    climber = hb.HammingBallClimber(problem.landscape(), radius=radius, seed=seed)
    for _ in range(3):
        climber.climb()
        climber.flip(np.flatnonzero(problem.rng.random(problem.n) < 0.4))
        moves = problem.ball(3)
        expected = problem.scores(climber.solution, moves) * problem.signs
        assert np.array_equal([climber.score(move) for move in moves], expected)
        assert np.array_equal(climber.objectives, problem.evaluate(climber.solution))


@given(seeds, radii, pivots, st.sampled_from([None, 19]))
def test_each_step_takes_the_class_and_size_that_the_paper_says(
    either_path, seed, radius, pivot, n
):
    problem = RandomProblem(seed, n, reach=n and 7)
    moves = problem.connected_moves(radius := min(radius, 3 if n else 4))
    climber = hb.HammingBallClimber(problem.landscape(), radius=radius, pivot=pivot, seed=seed)
    for _ in range(4):
        weights = problem.rng.integers(1, 4, problem.d)
        climber.set_weights(weights)
        while allowed := best_bucket(problem, climber.solution, moves, weights)[0]:
            assert tuple(climber.step()) in allowed
        assert climber.step() is None
        assert (problem.scores(climber.solution, problem.ball(radius)) @ weights <= 0).all()
        climber.flip(np.flatnonzero(problem.rng.random(problem.n) < 0.5))


@pytest.mark.parametrize("pivot", ["random", "recent"])
def test_a_climb_that_fetches_ahead_ends_at_a_local_optimum(pivot):
    landscape, weights = hb.mnk_landscape(17_000), (2, 3)
    climber = hb.HammingBallClimber(landscape, radius=2, pivot=pivot)
    assert climber.num_scores > 2**16  # With fewer, the recent pivot fetches nothing.
    climber.set_weights(weights)
    assert climber.climb() > 0
    assert np.array_equal(climber.objectives, landscape.evaluate(climber.solution))
    fresh = hb.HammingBallClimber(landscape, radius=2, pivot="best")
    fresh.reset(climber.solution, weights)
    assert fresh.step() is None


def assert_steps_are_nearly_best(climber, scores_of, moves, weights):
    """Returns the number of steps at which some move of the bucket was too poor."""
    telling = 0
    while True:
        scores = scores_of(climber.solution)
        gains = scores @ weights
        if (step := climber.step()) is None:
            assert gains.max(initial=0) <= 0
            return telling
        ranks = [((score < 0).any(), len(move)) for move, score in zip(moves, scores, strict=True)]
        taken = moves.index(tuple(step))
        rivals = gains[[rank == ranks[taken] for rank in ranks] & (gains > 0)]
        assert 2 * gains[taken] >= rivals.max()
        telling += 2 * rivals.min() < rivals.max()


def test_the_best_pivot_takes_at_least_half_of_the_largest_gain(either_path, tally):
    @given(seeds, st.integers(1, 3), st.sampled_from([8, 19]))
    def check(seed, radius, n):
        problem = RandomProblem(seed, n, reach=7)
        moves = problem.connected_moves(radius)
        climber = hb.HammingBallClimber(problem.landscape(), radius=radius, pivot="best", seed=seed)
        telling = 0
        for _ in range(4):
            weights = problem.rng.integers(1, 50, problem.d)
            climber.set_weights(weights)
            climber.flip(np.flatnonzero(problem.rng.random(problem.n) < 0.5))
            telling += assert_steps_are_nearly_best(
                climber, lambda x: problem.scores(x, moves), moves, weights
            )
        tally(telling)

    check()


@pytest.mark.parametrize("density", [0.05, 1])
@pytest.mark.parametrize("d", [1, 2, 5])
def test_the_best_pivot_holds_on_sparse_and_dense_qubos(either_path, density, d):
    landscape = hb.mubqp_landscape(90, objectives=d, density=density)
    climber = hb.HammingBallClimber(landscape, radius=1, pivot="best")
    weights, flips = np.arange(1, d + 1), np.eye(90, dtype=np.int8)
    climber.set_weights(weights)

    def scores_of(x):
        return landscape.evaluate(x ^ flips) - landscape.evaluate(x)

    assert assert_steps_are_nearly_best(climber, scores_of, [(i,) for i in range(90)], weights) > 9


@given(seeds, radii)
def test_a_climb_reports_before_each_weak_move_and_at_the_end(seed, radius):
    problem = RandomProblem(seed)
    landscape, weights = problem.landscape(), problem.rng.integers(1, 9, problem.d)
    moves = problem.connected_moves(radius)
    stepping, climbing = (hb.HammingBallClimber(landscape, radius=radius) for _ in range(2))
    for climber in (stepping, climbing):
        climber.set_weights(weights)
    reported, count = [], -1
    while count < 0 or stepping.step() is not None:
        count += 1
        if not best_bucket(problem, stepping.solution, moves, weights)[1]:
            reported.append(stepping.objectives)
    archive = hb.ParetoArchive(problem.d, maximise=problem.maximise)
    assert climbing.climb(archive) == count
    assert as_set(archive.objectives) == pareto_set(reported, problem.maximise)
    assert_solutions_match(landscape, archive)


def test_random_pivot_is_uniform():
    climber = hb.HammingBallClimber(hb.Landscape(np.arange(20)[:, None], [[0, 1]] * 20), radius=1)
    counts = collections.Counter()
    for _ in range(4000):
        climber.reset(np.arange(20) % 2)
        counts.update(climber.step())
    assert sorted(counts) == list(range(0, 20, 2))
    assert chisquare(list(counts.values())).pvalue > 0.001


@pytest.mark.parametrize("weights", [(1, 1), (1, 3), (3, 1), (1, 100)])
def test_two_unconnected_weak_moves_that_add_up_to_a_strong_one_are_not_missed(weights):
    landscape = hb.Landscape([[0], [1]], [[[0, 0], [-1, 3]], [[0, 0], [3, -1]]])
    climber = hb.HammingBallClimber(landscape, radius=2)
    climber.reset([0, 0], weights)
    assert (climber.num_scores, climber.score([0, 1]).tolist()) == (2, [2, 2])
    assert climber.climb() > 0


@pytest.mark.parametrize(
    ("score", "weights", "improves"),
    [
        ((0.3, -0.1), (1, 3), False),
        ((0.003, -1), (1000, 3), False),
        ((3, -1), (0.1, 0.3), False),
        ((10**14 + 1, -(10**14)), (1, 1), True),
        ((10**14, -(10**14) - 1), (1, 1), False),
        ((1e-9, -1), (2e9, 1), True),
    ],
)
def test_the_weighted_sum_is_exact_in_the_users_units(either_path, score, weights, improves):
    climber = hb.HammingBallClimber(hb.Landscape([[0]], [[(0, 0), score]]))
    climber.reset([0], weights)
    assert (climber.step() is not None) == improves


@pytest.mark.parametrize("swing", [8191, 16383, 16384, 32767, 2**29, 2**30, 2**31])
@pytest.mark.parametrize("radius", [1, 2])
def test_scores_at_the_edge_of_a_width_do_not_overflow(either_path, swing, radius):
    parity = np.bitwise_count(np.arange(16)) % 2 * np.int64(swing)
    climber = hb.HammingBallClimber(hb.Landscape([range(4)], [parity]), radius=radius)
    climber.reset([0] * 4)
    for variable in range(4):
        assert (climber.climb(), climber.objectives) == (1, swing)
        climber.flip([variable])


def test_a_long_clause_joins_all_its_variables():
    model = hb.Model(40)
    model.add_term(0, range(30), 1)
    climber = hb.HammingBallClimber(model.build(), radius=2)
    climber.reset([0, 0] + [1] * 38)
    assert (climber.num_scores, climber.step()) == (40 + 30 * 29 // 2, [0, 1])


def test_too_many_moves_are_refused_with_a_radius_that_fits(monkeypatch):
    monkeypatch.setenv("HAMMINGBALL_MEMORY_LIMIT", "1e7")
    with pytest.raises(hb.TooLargeError, match=r"radius 6 needs.*stored moves.*Radius 2 would fit"):
        hb.HammingBallClimber(hb.mubqp_landscape(200), radius=6)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda c: c.set_weights([1, 0]), "weights must be positive"),
        (lambda c: c.set_weights([1, np.nan]), "weights must be finite"),
        (lambda c: c.reset([1] * 8, [1]), "weights must have shape"),
        (lambda c: c.reset([2] * 8), "solution must hold only 0 and 1"),
        (lambda c: c.flip([1, 1]), "variables: 1 is repeated"),
        (lambda c: c.flip([0, 8]), "variables: 8 is out of range"),
        (lambda c: c.score([-1]), "variables: -1 is out of range"),
        (lambda c: c.climb(hb.ParetoArchive(2, maximise=False)), "archive must match"),
    ],
)
def test_bad_arguments_are_named_and_change_nothing(call, message):
    climber = hb.HammingBallClimber(hb.mnk_landscape(n=8))
    before = climber.solution
    with pytest.raises(ValueError, match=message):
        call(climber)
    assert np.array_equal(climber.solution, before)


def test_threads_on_one_climber_and_archive_keep_them_sound():
    landscape = hb.mnk_landscape(n=3000)
    climber, archive = hb.HammingBallClimber(landscape), hb.ParetoArchive(2)

    def work():
        for _ in range(100):
            with contextlib.suppress(RuntimeError):
                climber.reset()
                climber.climb(archive)
                archive.solution(0)

    with ThreadPoolExecutor(3) as pool:
        for future in [pool.submit(work) for _ in range(3)]:
            future.result()
    assert np.array_equal(climber.objectives, landscape.evaluate(climber.solution))
    assert len(archive) > 0
    assert_solutions_match(landscape, archive)


def test_climbers_on_one_landscape_do_not_disturb_each_other():
    alone = hb.HammingBallClimber(hb.mnk_landscape(n=300), radius=2, seed=5)
    landscape = hb.mnk_landscape(n=300)
    first, second, wider = (
        hb.HammingBallClimber(landscape, radius=radius, seed=5) for radius in (2, 2, 3)
    )
    assert wider.num_scores > first.num_scores
    first.climb()
    del first
    assert second.climb() == alone.climb()
    assert np.array_equal(second.solution, alone.solution)
