"""The lane kernels against direct evaluation, and the searches that are built on them."""

import numpy as np
import pytest
from hypothesis import given

import hammingball as hb
from hammingball import _core
from hammingball._solving.search import checked_settings, run
from reference import (
    RandomProblem,
    all_solutions,
    as_set,
    assert_solutions_match,
    pareto_set,
    random_solutions,
    seeds,
    volume,
)
from solvers import annealed, moves_of

pytestmark = pytest.mark.engine
LANES = 32


def test_the_lanes_measure_every_kind_of_term_to_their_rounding(tally):
    @given(seeds)
    def check(seed):
        problem = RandomProblem(seed)
        starts = random_solutions(problem.n, LANES)
        _, values = _core.run_lanes(problem.landscape(), starts, np.ones((LANES, problem.d)), [])
        changes = (problem.evaluate(starts) - problem.evaluate(0 * starts[0])) * problem.signs
        extents = np.ptp(problem.evaluate(all_solutions(problem.n)), axis=0)
        if tally(extents.all()):
            # The engine counts in steps of its grid, which here are whole numbers.
            assert (abs(np.transpose(values) - changes) <= 0.03 * extents).all()

    check()


@given(seeds)
def test_both_paths_make_the_same_flips(seed):
    problem = RandomProblem(seed)
    weights = problem.rng.random((LANES, problem.d))
    heats = 10.0 ** np.arange(12, -3, -1)
    outcomes = []
    with pytest.MonkeyPatch.context() as patch:
        for portable in "01":
            patch.setenv("HAMMINGBALL_PORTABLE", portable)
            starts = random_solutions(problem.n, LANES)
            outcomes.append(_core.run_lanes(problem.landscape(), starts, weights, heats))
    assert np.array_equal(outcomes[0][0], outcomes[1][0])
    assert outcomes[0][1] == outcomes[1][1]


@pytest.mark.parametrize("unit", [1, 10**9])
@pytest.mark.parametrize("width", range(1, 10))
@pytest.mark.parametrize("kind", ["table", "product"])
def test_each_lane_samples_the_boltzmann_distribution_of_its_own_weights(kind, width, unit):
    n, rng = 9, np.random.default_rng(width)
    model = hb.Model(n, maximise=[True, True])
    for term in range(12):
        scope = rng.permutation(n)[:width]
        for objective in [[0], [1], [0, 1]][term % 3]:
            if kind == "table":
                model.add_table(objective, scope, unit * rng.integers(-100, 100, 2**width))
            else:
                size = unit * int(rng.choice([-1, 1]) * rng.integers(20, 60) * width)
                model.add_term(objective, scope[::2], size, negated=scope[1::2])
    # A lane is never hotter than half of a variable's largest field, so each gets a large one.
    for variable, objective in np.ndindex(n, 2):
        ring = unit * np.array([0, 170, 170, 0])
        model.add_table(objective, [variable, (variable + 1) % n], ring)
    landscape = model.build()
    weights = np.tile([[1, 0.1], [0.1, 1]], (LANES // 2, 1)) / (150 * unit)
    path, _ = _core.run_lanes(landscape, random_solutions(n, LANES), weights, [1] * 1500)

    everything = all_solutions(n)
    for lane in (0, 1):
        heights = landscape.evaluate(everything) @ weights[lane]
        chances = np.exp(heights - heights.max())
        chances /= chances.sum()
        samples = path[100:, lane::2].reshape(-1, n)
        assert np.allclose(samples.mean(axis=0), chances @ everything, atol=0.04)
        sampled = (landscape.evaluate(samples) @ weights[lane]).mean()
        assert sampled == pytest.approx(chances @ heights, abs=0.1)


def test_small_terms_count_beside_large_ones_elsewhere():
    """Each variable has a unit of its own."""
    model = hb.Model(40, maximise=True)
    for first in range(0, 40, 2):
        model.add_table(0, [first, first + 1], np.array([0, 1, 1, 3]) * 4 ** (first // 2))
    starts = random_solutions(40, LANES)
    path, _ = _core.run_lanes(model.build(), starts, np.ones((LANES, 1)), [0])
    assert path.all()


def test_a_hub_with_thousands_of_neighbours_does_not_overflow():
    n = 5000
    scopes = np.column_stack([np.zeros(n - 1, int), np.arange(1, n)])
    landscape = hb.Landscape(scopes, np.tile([[0], [0], [0], [1000]], (n - 1, 1, 1)))
    starts = np.ones((LANES, n), int)
    starts[:, 0] = 0
    path, _ = _core.run_lanes(landscape, starts, np.ones((LANES, 1)), [0])
    assert path[0, :, 0].all()


@pytest.mark.parametrize("helpers", [0, 1, 3])
def test_a_thread_group_samples_coupled_pairs_at_their_known_mean(helpers):
    n, table = 40_000, np.array([200, -100, -100, 100])
    pairs = np.random.default_rng(0).permutation(n).reshape(-1, 2)  # Most join two pieces.
    landscape = hb.Landscape(pairs, np.tile(table[:, None], (n // 2, 1, 1)))
    weights = np.full((LANES, 1), 1 / 100)
    path, _ = _core.run_lanes(landscape, random_solutions(n, LANES), weights, [1] * 30, helpers)
    chances = np.exp(table / 100) / np.exp(table / 100).sum()
    # Threads overlook each other's current pieces, which leaves a group a little warm.
    mean = landscape.evaluate(path[-1]).mean() / (n // 2)
    assert mean == pytest.approx(chances @ table, rel=0.1 if helpers else 0.02)


def test_a_thread_group_loses_no_flip():
    n = 20_000
    scopes = np.random.default_rng(0).permutation(n).reshape(-1, 2)
    landscape = hb.Landscape(scopes, np.tile([[0], [1], [1], [3]], (n // 2, 1, 1)))
    path, _ = _core.run_lanes(landscape, random_solutions(n, LANES), np.ones((LANES, 1)), [0], 3)
    assert path.all()


@pytest.mark.parametrize("threads", [2, 5])
def test_a_timed_run_in_thread_groups_gives_true_solutions(threads):
    landscape = hb.mnk_landscape(6000, model="random")
    options = {"algorithm": "sweep", "time_limit": 600, "threads": threads}
    result = hb.solve(landscape, **options, callback=lambda progress: progress.moves > 10**6)
    assert moves_of(result, "lane_annealing") > 0
    assert_solutions_match(landscape, result.front)


def test_tables_too_wide_for_lanes_are_left_to_the_other_steps():
    landscape = hb.mnk_landscape(30, k=9, model="random")
    result = hb.solve(landscape, algorithm="sweep", max_moves=5000, threads=1)
    assert {"lane_annealing", "simulated_annealing"} & {step.name for step in result.steps} == {
        "simulated_annealing"
    }


@pytest.mark.lengthy
def test_many_threads_pass_over_no_point_of_a_small_front():
    scopes = (np.arange(12)[:, None] + np.arange(3)) % 12
    tables = np.random.default_rng(0).integers(0, 100, (12, 8, 3))
    padded = hb.Landscape(scopes, tables, num_variables=1600)
    front = hb.solve(padded, algorithm="sweep", max_moves=3_000_000, threads=16).front
    points = hb.Landscape(scopes, tables).evaluate(all_solutions(12))
    assert as_set(front.objectives) == pareto_set(points, True)


@pytest.mark.lengthy
@pytest.mark.parametrize("threads", [1, 3])
def test_a_move_limit_leaves_room_to_fill_in_after_the_long_anneal(threads, monkeypatch):
    landscape = hb.mnk_landscape(2000, model="random")
    options = {"algorithm": "sweep", "max_moves": threads * 1_000_000, "threads": threads}
    result = hb.solve(landscape, **options)
    assert moves_of(result, "lane_annealing") > result.moves / 2
    assert len(result.front) > 20 * LANES
    assert_solutions_match(landscape, result.front)
    without = run(landscape, checked_settings(**options), disabled_steps={"lane_annealing"})
    volumes = [volume(each.front.objectives, landscape.mean) for each in (without, result)]
    assert volumes[0] < volumes[1]
    monkeypatch.setenv("HAMMINGBALL_PORTABLE", "1")
    assert np.array_equal(hb.solve(landscape, **options).front.solutions, result.front.solutions)


@pytest.mark.lengthy
@pytest.mark.parametrize("moves", range(40_000, 200_000, 20_000))
def test_any_move_limit_leaves_moves_for_weight_continuation(moves):
    landscape = hb.mnk_landscape(2000, model="random")
    result = hb.solve(landscape, algorithm="sweep", max_moves=moves, threads=1)
    assert moves_of(result, "weight_continuation") > 0


@pytest.mark.lengthy
@pytest.mark.parametrize("objectives", [2, 3])
def test_more_threads_with_as_many_moves_each_give_a_better_front(objectives):
    landscape = hb.mnk_landscape(1600, objectives=objectives, model="random")
    fronts = [
        hb.solve(landscape, algorithm="sweep", max_moves=threads * 300_000, threads=threads).front
        for threads in (1, 4, 16)
    ]
    assert (np.diff([volume(front.objectives, landscape.mean) for front in fronts]) > 0).all()


@pytest.mark.lengthy
@pytest.mark.parametrize("seed", range(3))
def test_lanes_and_multiparent_crossover_reach_the_proven_ground_state_of_a_strip(seed):
    sites = np.arange(8 * 150).reshape(-1, 8)
    bonds = np.vstack([np.c_[lines[:-1].flat, lines[1:].flat] for lines in (sites, sites.T)])
    couplings = np.random.default_rng(seed).integers(-99, 100, (len(bonds), 1, 1))
    landscape = hb.Landscape(bonds, couplings * np.c_[[0, 1, 1, 0]])
    found = annealed(landscape, 10_000_000)
    assert moves_of(found, "multiparent_crossover") > 0
    proven = hb.solve(landscape, algorithm="exact")
    assert proven.exact
    assert found.front.objectives == proven.front.objectives


def test_only_a_scattered_landscape_with_a_better_order_is_renumbered():
    n = 90_000
    pairs = np.lib.stride_tricks.sliding_window_view(np.random.default_rng(0).permutation(n), 2)
    numbers = _core.renumbering(hb.Landscape(pairs, np.tile([[0], [1], [1], [0]], (n - 1, 1, 1))))
    assert np.array_equal(np.sort(numbers), np.arange(n))
    assert np.ptp(numbers[pairs], axis=1).max() <= 2
    for model in ("adjacent", "random"):
        assert len(_core.renumbering(hb.mnk_landscape(n, k=2, model=model))) == 0


@pytest.mark.lengthy
@pytest.mark.parametrize("algorithm", ["sweep", "multistart"])
def test_a_scrambled_chain_comes_back_in_the_users_numbering(algorithm):
    n, rng = 90_000, np.random.default_rng(0)
    pairs = np.lib.stride_tricks.sliding_window_view(rng.permutation(n), 2)
    model = hb.Model(n, maximise=[True, False])
    for pair, (first, second) in zip(pairs, rng.integers(-9, 10, (n - 1, 2)), strict=True):
        model.add_table(0, pair, [0, first, second, 0])
        model.add_term(1, pair[:1], first, negated=pair[1:])
    landscape = model.build()
    options = {"algorithm": algorithm, "threads": 1, "radius": 1, "max_points": 50}
    initial = hb.solve(landscape, max_moves=50_000, **options).front
    front = hb.solve(landscape, max_moves=2_000_000, initial=initial, **options).front
    assert_solutions_match(landscape, front)
    best, before = ((each.objectives * [1, -1]).max(axis=0) for each in (front, initial))
    assert (best >= before).all()
