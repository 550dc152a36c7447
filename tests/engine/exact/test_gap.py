import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hammingball as hb
from reference import RandomProblem, beyond_worst, linear_model, seeds, volume

pytestmark = pytest.mark.engine


def true_gap(points, front, reference, maximise):
    return 1 - volume(points, reference, maximise) / volume(front, reference, maximise)


def windowed_chain(seed, n, constrained):
    """Two objectives of small width with a large front, and a limit on every window of five."""
    rng, model = np.random.default_rng(seed), hb.Model(n, maximise=[True, False])
    for first in range(n - 4):
        for objective, unit in enumerate([1, np.sqrt(2)]):
            model.add_table(objective, range(first, first + 3), rng.integers(0, 100, 8) * unit)
            model.add_term(objective, [first], (300 if objective else 100) * unit * constrained)
        if constrained:
            model.add_linear_constraint(range(first, first + 5), lower=3)
    return model.build()


@given(seeds, st.integers(2, 6), st.booleans())
def test_on_small_problems_the_gap_is_the_true_one(tally, seed, d, constrained):
    problem = RandomProblem(seed, 9, d, constrained=constrained, planted=constrained)
    landscape, front = problem.landscape(), np.array(sorted(problem.front()))
    reference = beyond_worst(front, problem.maximise) if constrained else landscape.mean
    assert hb.optimality_gap(landscape, front) == 0
    assert (
        np.allclose(hb.solve(landscape).reference, reference, rtol=1e-9, atol=0) or len(front) == 1
    )
    gap = hb.optimality_gap(landscape, front[1::2])
    if tally(len(front) > 1 and volume(front, reference, problem.maximise) > 0):
        least = true_gap(front[1::2], front, reference, problem.maximise)
        assert gap > 0
        assert least - 1e-13 <= gap <= least + 1e-9
    else:
        assert gap == 1


@pytest.mark.lengthy
@given(seeds, st.booleans())
def test_the_gap_from_weighted_optima_is_never_below_the_true_one(tally, seed, constrained):
    landscape, maximise = windowed_chain(seed, 100, constrained), [True, False]
    front = hb.solve(landscape, algorithm="exact", time_limit=120).front.objectives
    # Too few moves for the exact front, but enough for some proven optima.
    result = hb.solve(landscape, max_moves=160_000, threads=1)
    assert tally(not result.exact) == (result.gap > 0)
    assert (
        0 <= true_gap(result.front.objectives, front, result.reference, maximise) <= result.gap < 1
    )
    expected = beyond_worst(front, maximise) if constrained else landscape.mean
    assert np.allclose(result.reference, expected, rtol=1e-12)


@pytest.mark.lengthy
def test_a_poor_front_of_a_large_constrained_problem_has_a_large_gap():
    landscape = windowed_chain(0, 1500, constrained=True)
    good = hb.solve(landscape, max_moves=1_000_000, threads=1)
    for poor in (good.front.objectives[:1], good.front.objectives[::500]):
        lost = true_gap(poor, good.front.objectives, good.reference, [True, False])
        assert lost < hb.optimality_gap(landscape, poor, time_limit=3) < lost + good.gap + 0.01


@pytest.mark.parametrize("d", [1, 2])
def test_with_constraints_the_history_is_measured_from_the_reference(d):
    # So hard that the first entry cannot hold the final front, however late it is made.
    model = hb.Model.from_landscape(hb.mnk_landscape(1000, objectives=d, model="random"))
    model.add_linear_constraint(range(1000), upper=480)
    result = hb.solve(model.build(), algorithm="sweep", max_moves=300_000, threads=1)
    points, volumes = result.front.objectives, result.history["hypervolume"]
    assert np.array_equal(result.reference, beyond_worst(points, True))
    assert volumes[-1] == pytest.approx(volume(points, result.reference) if d == 2 else 1)
    assert (np.diff(volumes) >= 0).all()
    assert volumes[0] < volumes[-1] or len(volumes) < 3


@pytest.mark.parametrize(("n", "d"), [(10, 2), (10, 4), (1000, 2)])
@pytest.mark.parametrize("scale", [1e-170, 1e170])
def test_the_gap_does_not_depend_on_the_scale(n, d, scale):
    scopes = (np.arange(n)[:, None] + [0, 1]) % n
    tables = np.random.default_rng(0).integers(0, 100, (n, 4, d))
    landscape = hb.Landscape(scopes, tables)
    x = hb.solve(landscape, max_moves=50_000, threads=1).front.solutions
    x = x[len(x) // 2 :][:2]
    gaps = [
        hb.optimality_gap(each, each.evaluate(x), time_limit=3)
        for each in (landscape, hb.Landscape(scopes, tables * scale))
    ]
    assert gaps[1] == pytest.approx(gaps[0], abs=1e-3 if n > 10 else 1e-9)
    assert 0.1 < gaps[0] < 1


def test_an_empty_volume_is_no_gap_of_zero():
    opposed = linear_model([[1, 2, 4], [-1, -2, -4]]).build()
    assert hb.optimality_gap(opposed, [[0, 0]]) == 1
    for n in (10, 3000):
        landscape = hb.mnk_landscape(n=n)
        poor = landscape.evaluate([[0] * n])
        assert hb.optimality_gap(landscape, poor, reference=[1e9, 1e9], time_limit=3) == 1


def test_in_many_objectives_the_gap_is_a_true_limit_however_short_the_time():
    # Two independent halves: the front is the product of theirs, and so is its volume.
    halves = np.random.default_rng(0).integers(1, 100, (2, 32, 6))
    tables = [np.pad(halves[0], [(0, 0), (0, 6)]), np.pad(halves[1], [(0, 0), (6, 0)])]
    landscape = hb.Landscape([range(5), range(5, 10)], tables)
    points = [[*a, *b] for a in halves[0, ::2] for b in halves[1]]
    least = true_gap(halves[0, ::2], halves[0], np.zeros(6), True)
    assert least <= hb.optimality_gap(landscape, points, reference=[0] * 12, time_limit=1) < 1


@pytest.mark.lengthy
def test_a_long_chain_gets_a_tight_gap():
    landscape = hb.mnk_landscape(n=2000)
    result = hb.solve(landscape, max_moves=1_000_000)
    assert not result.exact
    assert 0 < result.gap < 0.01


@pytest.mark.lengthy
def test_the_bound_holds_for_a_better_front_than_the_one_judged():
    landscape = hb.mnk_landscape(n=2000)
    poor, good = (
        hb.solve(landscape, algorithm=name, max_moves=200_000).front
        for name in ("multistart", "sweep")
    )
    lost = 1 - volume(poor.objectives, landscape.mean) / volume(good.objectives, landscape.mean)
    assert lost < hb.optimality_gap(landscape, poor) < lost + 0.1


@pytest.mark.lengthy
def test_three_objectives_on_a_long_chain_get_a_gap():
    landscape = hb.mnk_landscape(n=400, objectives=3)
    good = hb.solve(landscape, max_moves=3_000_000, threads=1)
    poor = hb.solve(landscape, algorithm="multistart", max_moves=20_000, threads=1).front
    lost = 1 - volume(poor.objectives, good.reference) / volume(
        good.front.objectives, good.reference
    )
    assert 0 < good.gap < 0.1
    assert lost < hb.optimality_gap(landscape, poor, time_limit=1) < lost + 0.15


def test_where_no_bound_is_available_it_says_so():
    wide, many = hb.mnk_landscape(n=500, model="random"), hb.mubqp_landscape(100, 4)
    with pytest.raises(hb.TooLargeError, match=r"no bound is available.*width"):
        hb.optimality_gap(wide, [wide.mean])
    with pytest.raises(ValueError, match=r"no bound is available.*three objectives"):
        hb.optimality_gap(many, [many.mean])
    with pytest.raises(ValueError, match=r"no bound is available.*width"):
        hb.optimality_gap(hb.mubqp_landscape(100, 3), np.empty((0, 3)))
    assert hb.solve(wide, max_moves=1000).gap is None


def test_points_that_cannot_be_attained_are_refused():
    with pytest.raises(ValueError, match="cannot attain"):
        hb.optimality_gap(hb.mnk_landscape(n=10), [[1e6, 1e6]])
    flat = linear_model([[1, 2, 3], [0, 0, 0]]).build()
    for reference in (None, [200, 200]):
        with pytest.raises(ValueError, match="cannot attain"):
            hb.optimality_gap(flat, [[100, 0]], reference=reference)


def test_a_front_that_was_summed_in_floating_point_is_still_whole():
    columns = np.array([[0.1, 0.2, 0.7], [-0.1, -0.2, -0.3]])
    landscape = linear_model(columns).build()
    assert hb.optimality_gap(landscape, hb.solve(landscape).front.solutions @ columns.T) == 0
