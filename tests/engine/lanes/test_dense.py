"""Dense quadratic landscapes: the exact matrix, and anneals on the rounded one."""

import numpy as np
import pytest
import scipy.linalg
from hypothesis import given
from hypothesis import strategies as st

import hammingball as hb
from reference import all_solutions, assert_solutions_match, seeds
from solvers import annealed

pytestmark = pytest.mark.engine


@given(seeds, st.sampled_from([100, 20_000, 10**6, 10**12]), st.integers(1, 3))
def test_a_dense_matrix_of_any_width_gives_true_points(seed, size, d):
    """Around 16 bits, where two entries may fit and their sum not."""
    matrices = np.random.default_rng(seed).integers(-size, size + 1, (d, 21, 21))
    landscape = hb.from_qubo(matrices, maximise=True)
    front = hb.solve(landscape, algorithm="multistart", radius=1, max_moves=200, threads=1).front
    x = front.solutions.astype(np.int64)
    assert np.array_equal(np.einsum("pi,dij,pj->pd", x, matrices, x), front.objectives)


def planted(seed, penalty):
    """Blocks, solved by enumeration, and dense bonds that cost nothing at their optimum.

    A penalty makes one variable imply another. It would round all other entries to 0.
    """
    rng, everything = np.random.default_rng(seed), all_solutions(12).astype(np.int64)
    bonds = np.triu(rng.integers(-500, 501, (25, 12, 12)), 1)
    blocks = [cut(each) for each in bonds]
    best = np.concatenate(
        [everything[np.einsum("pi,ij,pj->p", everything, q, everything).argmax()] for q in blocks]
    )
    between = np.triu(rng.integers(1, 3, (len(best), len(best))), 1)
    matrix = scipy.linalg.block_diag(*blocks) + cut(
        np.where(best[:, None] == best, -1, 1) * between
    )
    pair = np.flatnonzero(best == 0)[:2]
    matrix[pair[0], pair] += [-penalty, penalty]
    return hb.from_qubo(matrix, maximise=True), best @ matrix @ best


def cut(bonds):
    """The QUBO whose value is the weight of the bonds between unlike variables."""
    return np.diag(bonds.sum(axis=0) + bonds.sum(axis=1)) - 2 * bonds


@pytest.mark.parametrize(("seed", "penalty"), [(0, 0), (1, 0), (0, 10**7)])
def test_anneals_alone_reach_an_optimum_that_restarts_miss(seed, penalty):
    landscape, optimum = planted(seed, penalty)
    assert annealed(landscape, 300_000).front.objectives == optimum
    restarts = hb.solve(landscape, algorithm="multistart", radius=1, max_moves=300_000, threads=1)
    assert restarts.front.objectives < optimum


@pytest.mark.parametrize("objectives", [1, 2, pytest.param(3, marks=pytest.mark.lengthy)])
def test_both_paths_anneal_to_the_same_true_points(objectives, monkeypatch):
    landscape = hb.mubqp_landscape(270, objectives)
    front = annealed(landscape, 20_000).front
    assert_solutions_match(landscape, front)
    monkeypatch.setenv("HAMMINGBALL_PORTABLE", "1")
    assert np.array_equal(annealed(landscape, 20_000).front.solutions, front.solutions)
