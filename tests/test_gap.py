import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hammingball as hb
from reference import RandomProblem, seeds, volume

pytestmark = pytest.mark.engine


@given(seeds, st.integers(2, 4), st.booleans())
def test_on_small_problems_the_gap_is_the_true_one(seed, d, constrained):
    problem = RandomProblem(seed, d=d, constrained=constrained)
    landscape, front = problem.landscape(), np.reshape(sorted(problem.front()), (-1, d))
    whole = len(front) and volume(front, landscape.mean, problem.maximise)
    true_gap = 1 - volume(front[::2], landscape.mean, problem.maximise) / whole if whole else 0
    assert hb.optimality_gap(landscape, front[::2]) == pytest.approx(true_gap, abs=1e-9)


@given(seeds, st.booleans())
def test_the_gap_from_weighted_optima_is_never_below_the_true_one(seed, constrained):
    problem = RandomProblem(seed, 60, 2, reach=4, constrained=constrained)
    landscape = problem.landscape()
    front = hb.solve(landscape, algorithm="exact", time_limit=120).front.objectives
    # Too few moves for the exact front, but enough for some proven optima.
    result = hb.solve(landscape, max_moves=5000, threads=1)
    if result.gap is not None and len(front):
        whole, reached = (
            volume(points, landscape.mean, problem.maximise)
            for points in (front, result.front.objectives)
        )
        assert reached >= (1 - result.gap) * whole * (1 - 1e-12)


def test_a_long_chain_gets_a_tight_gap():
    landscape = hb.mnk_landscape(n=2000)
    result = hb.solve(landscape, max_moves=1_000_000)
    assert not result.exact
    assert 0 < result.gap < 0.01


def test_the_bound_holds_for_a_better_front_than_the_one_judged():
    landscape = hb.mnk_landscape(n=2000)
    poor, good = (
        hb.solve(landscape, algorithm=name, max_moves=200_000).front
        for name in ("multistart", "sweep")
    )
    lost = 1 - volume(poor.objectives, landscape.mean) / volume(good.objectives, landscape.mean)
    assert lost < hb.optimality_gap(landscape, poor) < lost + 0.1


def test_where_no_bound_is_available_it_says_so():
    wide, many = hb.mnk_landscape(n=500, model="random"), hb.mubqp_landscape(100, 3)
    with pytest.raises(hb.TooLargeError, match=r"no bound is available.*width"):
        hb.optimality_gap(wide, [wide.mean])
    with pytest.raises(ValueError, match=r"no bound is available.*two objectives"):
        hb.optimality_gap(many, [many.mean])
    assert hb.solve(wide, max_moves=1000).gap is None


def test_points_that_cannot_be_attained_are_refused():
    with pytest.raises(ValueError, match="cannot attain"):
        hb.optimality_gap(hb.mnk_landscape(n=10), [[1e6, 1e6]])
