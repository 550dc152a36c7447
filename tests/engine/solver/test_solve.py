"""What every algorithm promises."""

import math
import signal
import threading

import numpy as np
import pytest

import hammingball as hb
from reference import as_set, assert_solutions_match, covers, pareto_set, random_solutions

pytestmark = pytest.mark.engine
searches = pytest.mark.parametrize("algorithm", ["multistart", "sweep", "auto"])
FAMILIES = {
    "chain": lambda: hb.mnk_landscape(n=300),
    "random reals": lambda: hb.mnk_landscape(n=100, objectives=3, q=None, model="random"),
    "wide tables": lambda: hb.mnk_landscape(n=60, k=6, objectives=4, model="random"),
    "dense": lambda: hb.mubqp_landscape(70),
    "clauses": lambda: hb.maxsat_landscape(120),
    "torus": lambda: hb.spin_glass(6, 3, 1),
}


@searches
@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("threads", [1, 3])
def test_a_move_limit_repeats_exactly_on_both_paths(monkeypatch, algorithm, family, threads):
    landscape, results = FAMILIES[family](), []
    moves = 2000 if algorithm == "multistart" else 20_000  # Its moves are larger, and far dearer.
    for portable in "01":
        monkeypatch.setenv("HAMMINGBALL_PORTABLE", portable)
        results.append(hb.solve(landscape, algorithm=algorithm, max_moves=moves, threads=threads))
    first, second = results
    assert (first.moves, first.stop_reason, first.exact) == (moves, "max_moves", False)
    assert np.array_equal(first.front.solutions, second.front.solutions)
    assert_solutions_match(landscape, first.front)
    assert as_set(first.front.objectives) == pareto_set(first.front.objectives, landscape.maximise)


@pytest.mark.lengthy
@searches
def test_threads_that_synchronise_many_times_still_repeat_exactly(algorithm):
    landscape = hb.mnk_landscape(n=500, model="random", k=2)
    options = {"algorithm": algorithm, "max_moves": 500_000, "threads": 3, "radius": 1}
    fronts = [hb.solve(landscape, seed=seed, **options).front.solutions for seed in (1, 1, 2)]
    assert np.array_equal(fronts[0], fronts[1])
    assert not np.array_equal(fronts[0], fronts[2])


@pytest.mark.parametrize("algorithm", ["multistart", "sweep", "auto", "exact"])
@pytest.mark.parametrize("limit", [{"max_moves": 0}, {"max_moves": 3}, {"time_limit": 1e-6}])
def test_a_run_that_ends_at_once_still_has_a_solution(algorithm, limit):
    landscape = hb.mnk_landscape(n=5000)
    result = hb.solve(landscape, algorithm=algorithm, **limit)
    assert (result.stop_reason, result.exact) == (*limit, False)
    assert len(result.front) > 0
    assert 0 <= result.setup_seconds <= result.seconds
    assert_solutions_match(landscape, result.front)


@pytest.mark.lengthy
@pytest.mark.parametrize("make", [hb.mnk_landscape, hb.maxsat_landscape])
def test_a_large_run_that_ends_during_set_up_has_a_true_point(make):
    landscape = make(210_000)
    front = hb.solve(landscape, time_limit=1e-6).front
    assert len(front) > 0
    assert_solutions_match(landscape, front)


@searches
def test_a_flat_landscape_has_one_point(algorithm):
    landscape = hb.Landscape([], [], num_variables=50, maximise=[True, False])
    assert hb.solve(landscape, algorithm=algorithm, max_moves=500).front.objectives.tolist() == [
        [0, 0]
    ]


@pytest.mark.parametrize("algorithm", ["multistart", "sweep", "auto", "exact"])
def test_ctrl_c_keeps_the_front_and_other_threads_run_meanwhile(ctrl_c, algorithm):
    landscape, started = hb.mnk_landscape(n=3000), threading.Event()
    threading.Thread(target=lambda: started.wait() and signal.raise_signal(signal.SIGINT)).start()
    with pytest.raises(hb.Interrupted) as caught:
        hb.solve(landscape, algorithm=algorithm, time_limit=60, callback=lambda _: started.set())
    assert caught.value.result.stop_reason == "interrupted"
    assert len(caught.value.result.front) > 0


def test_a_callback_sees_progress_and_can_stop_the_run():
    seen = []

    def callback(progress):
        seen.append(progress)
        return len(seen) > 1 and progress.points > 0

    landscape = hb.mnk_landscape(n=500, model="random")
    result = hb.solve(landscape, time_limit=math.inf, threads=2, callback=callback)
    assert result.stop_reason == "interrupted"
    assert 0 < seen[-1].moves <= result.moves
    assert result.history["points"][-1] == len(result.front)
    for field in ("seconds", "hypervolume"):
        assert (np.diff(result.history[field]) >= 0).all()
    assert_solutions_match(landscape, result.front)


def test_an_error_in_the_callback_ends_the_run():
    with pytest.raises(ZeroDivisionError):
        hb.solve(
            hb.mnk_landscape(n=500), algorithm="sweep", time_limit=60, callback=lambda _: 1 / 0
        )


@searches
@pytest.mark.parametrize("form", [lambda r: r, lambda r: r.front, lambda r: r.front.solutions])
def test_initial_solutions_are_never_lost(algorithm, form):
    landscape = hb.mnk_landscape(n=200, model="random")
    earlier = hb.solve(landscape, max_moves=30_000)
    points = earlier.front.objectives
    later = hb.solve(landscape, algorithm=algorithm, max_moves=500, seed=5, initial=form(earlier))
    assert covers(later.front.objectives, points)
    assert np.array_equal(earlier.front.objectives, points)
    assert_solutions_match(landscape, later.front)


def test_many_initial_solutions_are_evaluated_by_their_differences():
    landscape = hb.mnk_landscape(n=3000)
    near = hb.solve(landscape, algorithm="sweep", max_moves=150_000, threads=1).front.solutions
    solutions = np.vstack([near, random_solutions(3000), near[::-7]])
    assert len(solutions) > 400
    front = hb.solve(landscape, algorithm="sweep", max_moves=0, initial=solutions).front
    assert as_set(front.objectives) == pareto_set(landscape.evaluate(solutions), True)
    assert_solutions_match(landscape, front)


def test_a_result_of_another_landscape_or_an_edited_one_is_evaluated_again():
    landscape = hb.mnk_landscape(n=50)
    foreign = hb.solve(hb.mnk_landscape(n=50, seed=2), max_moves=2000)
    edited = hb.solve(landscape, max_moves=2000)
    edited.front.add([1e9, 1e9], [0] * 50)
    for initial in (foreign, edited):
        assert_solutions_match(landscape, hb.solve(landscape, max_moves=9, initial=initial).front)


@pytest.mark.parametrize(("d", "max_points"), [(2, 3), (2, 20), (3, 50), (6, 7), (6, 200)])
def test_max_points_thins_the_front_and_keeps_its_extremes(d, max_points):
    landscape = hb.mnk_landscape(n=200, objectives=d)
    options = {"algorithm": "multistart", "max_moves": 20_000, "threads": 2}
    whole = hb.solve(landscape, **options)
    thin = hb.solve(landscape, max_points=max_points, **options)
    points = thin.front.objectives
    assert (whole.thinned, thin.thinned) == (False, True)
    assert max_points // 4 <= len(points) <= max_points
    assert np.array_equal(points.max(axis=0), whole.front.objectives.max(axis=0))
    assert as_set(points) == pareto_set(points, True)
    assert_solutions_match(landscape, thin.front)


@pytest.mark.lengthy
def test_a_searched_front_that_fits_max_points_stays_whole():
    for seed in range(10):
        landscape = hb.mnk_landscape(n=14, k=9, model="random", rho=-0.5, seed=seed)
        options = {"algorithm": "sweep", "max_moves": 20_000, "threads": 1}
        whole = hb.solve(landscape, **options).front.objectives
        fitted = hb.solve(landscape, max_points=len(whole), **options)
        assert (fitted.front.objectives.tolist(), fitted.thinned) == (whole.tolist(), False)


def test_a_thinned_result_does_not_thin_the_run_that_resumes_it():
    landscape = hb.mnk_landscape(n=200)
    thin = hb.solve(landscape, max_moves=5000, max_points=10)
    resumed = hb.solve(landscape, max_moves=5000, seed=1, initial=thin)
    assert not resumed.thinned
    assert covers(resumed.front.objectives, thin.front.objectives)


def test_a_front_that_outgrows_the_memory_limit_is_thinned(monkeypatch):
    landscape = hb.mnk_landscape(n=200, objectives=6)
    monkeypatch.setenv("HAMMINGBALL_MEMORY_LIMIT", "1e6")
    assert hb.solve(landscape, algorithm="sweep", max_moves=50_000, threads=1).thinned


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"time_limit": -1}, ValueError),
        ({"time_limit": np.nan}, ValueError),
        ({"max_moves": 1.5}, TypeError),
        ({"algorithm": "swep"}, ValueError),
        ({"radius": 0}, ValueError),
        ({"pivot": "first"}, ValueError),
        ({"seed": -1}, ValueError),
        ({"threads": 0}, ValueError),
        ({"max_points": 2}, ValueError),
        ({"initial": [[0, 1]]}, ValueError),
        ({"callback": 3}, TypeError),
    ],
)
def test_bad_options_are_named(options, error):
    with pytest.raises(error, match=next(iter(options))):
        hb.solve(hb.mnk_landscape(n=10), **options)
