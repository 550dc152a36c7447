"""The public partition crossover, against a list of all children."""

import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import hammingball as hb
from reference import RandomProblem, assert_solutions_match, seeds

pytestmark = pytest.mark.engine


def family(seed, d=None):
    problem = RandomProblem(seed, 16, d, reach=2)
    first, second = problem.rng.integers(0, 2, (2, problem.n))
    graph = nx.Graph(move for move in problem.connected_moves(2) if len(move) == 2)
    graph.add_nodes_from(range(problem.n))
    parts = list(nx.connected_components(graph.subgraph(np.flatnonzero(first != second))))
    masks = np.array([[v in part for v in range(problem.n)] for part in parts], int)
    choices = np.array(list(itertools.product((0, 1), repeat=len(parts))), int)
    return problem, first, second, first ^ choices @ masks.reshape(-1, problem.n)


@given(seeds)
def test_the_crossover_gives_the_best_of_all_children(either_path, seed):
    problem, first, second, children = family(seed)
    weights, parents = problem.rng.integers(1, 9, problem.d), [first.copy(), second.copy()]
    child = hb.partition_crossover(problem.landscape(), first, second, weights=weights)
    heights = problem.evaluate(children) * problem.signs @ weights
    best = children[heights == heights.max()]
    assert child.tolist() == best[(best != first).sum(axis=1).argmin()].tolist()
    assert np.array_equal(parents, [first, second])


@given(seeds)
def test_with_two_objectives_the_archive_gets_the_best_child_for_all_weights(tally, seed):
    problem, first, second, children = family(seed, 2)
    landscape, archive = problem.landscape(), hb.ParetoArchive(2, maximise=problem.maximise)
    hb.partition_crossover(landscape, first, second, weights=[2, 3], archive=archive)
    tally(len(archive) > 1)
    assert_solutions_match(landscape, archive)
    assert set(map(tuple, archive.solutions.tolist())) <= set(map(tuple, children.tolist()))
    weights = np.array([(i, 40 - i) for i in range(41)]).T * problem.signs[:, None]
    best = (problem.evaluate(children) @ weights).max(axis=0)
    assert np.array_equal((archive.objectives @ weights).max(axis=0), best)


def test_with_more_objectives_the_archive_gets_the_best_child_in_each():
    problem, first, second, children = family(5, 4)
    archive = hb.ParetoArchive(4, maximise=problem.maximise)
    hb.partition_crossover(problem.landscape(), first, second, archive=archive)
    ideal = (problem.evaluate(children) * problem.signs).max(axis=0)
    assert len(archive) > 1
    assert np.array_equal((archive.objectives * problem.signs).max(axis=0), ideal)


def test_parents_and_weights_are_matched_by_name():
    landscape = hb.Landscape(
        [[0], [1]], [[[0, 1], [1, 0]]] * 2, variable_names=["a", "b"], objective_names=["on", "off"]
    )
    parents = {"b": 1, "a": 0}, {"a": 1, "b": 0}
    child = hb.partition_crossover(landscape, *parents, weights={"off": 1, "on": 2})
    assert child.tolist() == [1, 1]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"second": [0, 1]}, r"second must have shape \(5,\)"),
        ({"first": [2] * 5}, "first must hold only 0 and 1"),
        ({"weights": [1, 0]}, "positive"),
        ({"archive": hb.ParetoArchive(2, maximise=False)}, "archive must match"),
        ({"archive": []}, "must be a ParetoArchive"),
        ({"landscape": hb.Model(5, upper=3).build()}, "MixedLandscape"),
        ({"landscape": RandomProblem(1, 5, 2, planted=True).landscape()}, "constraints"),
    ],
)
def test_bad_arguments_are_named(change, cause):
    arguments = {"landscape": hb.mnk_landscape(n=5), "first": [0] * 5, "second": [1] * 5}
    with pytest.raises((ValueError, TypeError), match=cause):
        hb.partition_crossover(**arguments | change)
