"""Sparse programs of no kind at all. Whatever the lowering takes for finite must be."""

import itertools
import math

import numpy as np
from hypothesis import given
from scipy.optimize import linprog

import hammingball as hb
from hammingball._lowering import Finite
from reference import covers, seeds

WHOLE, REAL = 2, 3


def sparse(rng, shape, density):
    numbers = [-3, -2, -1, -1, -0.5, 0.1, 1 / 3, 1, 1, 2, 5]
    return rng.choice(numbers, shape) * (rng.random(shape) < density)


def arbitrary(seed):
    rng, n = np.random.default_rng(seed), WHOLE + REAL
    lower = np.r_[rng.integers(-2, 1, WHOLE), rng.choice([-math.inf, -1.5, 0, 0], REAL)]
    upper = np.r_[rng.integers(1, 3, WHOLE), rng.choice([math.inf, 2.25, 7, 30], REAL)]
    costs = np.c_[sparse(rng, (2, WHOLE), 0.9), abs(sparse(rng, (2, REAL), 0.4))]
    costs[:, WHOLE:] *= rng.choice([1, 1, -1], REAL)
    rows = np.c_[sparse(rng, (4, WHOLE), 0.8), sparse(rng, (4, REAL), 0.4)]
    sums = rows @ np.clip(rng.integers(-1, 3, n), lower, upper)
    is_equality = rng.random(4) < 0.15
    sides = np.where(is_equality, sums, sums + rng.choice([-4, 0, 0, 0.5, 0.5, 3], 4))
    model = hb.Model(
        n, maximise=[False] * 2, lower=lower, upper=upper, integer=np.arange(n) < WHOLE
    )
    for objective, row in enumerate(costs):
        model.add_linear(objective, row)
    model.add_linear_constraints(rows, np.where(is_equality, sides, -math.inf), sides)
    program = {"A_ub": rows, "b_ub": sides, "A_eq": rows[is_equality], "b_eq": sides[is_equality]}
    return model.build(), costs, program


def corners(landscape, costs, program):
    """The ends of the front of each pattern, and a point between them."""
    bounds = np.c_[landscape.lower, landscape.upper]
    for pattern in itertools.product(*(range(int(a), int(b) + 1) for a, b in bounds[:WHOLE])):
        own = np.r_[np.c_[pattern, pattern], bounds[WHOLE:]]
        ends = [linprog(np.array(w) @ costs, **program, bounds=own) for w in ([99, 1], [1, 99])]
        assert all(end.status in (0, 2) for end in ends), "it is unbounded"
        if ends[0].success:
            yield from (costs @ (t * ends[0].x + (1 - t) * ends[1].x) for t in (0, 0.37, 1))


@given(seeds)
def test_a_front_that_is_called_complete_covers_every_pattern(tally, seed):
    landscape, costs, program = arbitrary(seed)
    if not isinstance(landscape._lowered, Finite):
        tally(False)
        return
    result = hb.solve(landscape, threads=1, max_moves=10**7)
    points, solutions = result.front.objectives, result.front.solutions
    true = np.array(list(corners(landscape, costs, program)))
    assert (result.exact, result.feasible) == (True, len(true) > 0)
    if not tally(result.feasible):
        return
    assert (solutions @ program["A_ub"].T <= program["b_ub"] + 1e-9).all()
    assert np.allclose(solutions @ program["A_eq"].T, program["b_eq"])
    assert ((landscape.lower <= solutions) & (solutions <= landscape.upper)).all()
    assert np.allclose(solutions @ costs.T, points)
    assert covers(points - 1e-6, true, False)
