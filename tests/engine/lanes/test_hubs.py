"""Graphs with hubs and leaves: folding, and the temperatures of hubs."""

import networkx as nx
import numpy as np
import pytest

import hammingball as hb
from reference import assert_solutions_match, volume
from solvers import sweep

pytestmark = [pytest.mark.engine, pytest.mark.lengthy]
MOVES = 2_000_000


def cuts(graph, d):
    edges = np.array(graph.edges)
    weights = np.random.default_rng(0).integers(-99, 100, (len(edges), 1, d))
    return hb.Landscape(edges, weights * np.c_[[0, 1, 1, 0]])


def test_a_tree_with_hubs_gets_its_largest_cut():
    tree = nx.barabasi_albert_graph(3000, 1, seed=0)
    landscape = cuts(tree, 1)
    weights = np.random.default_rng(0).integers(-99, 100, len(tree.edges))
    assert sweep(landscape, MOVES).front.objectives == weights.clip(0).sum()


@pytest.mark.parametrize("d", [1, 2])
@pytest.mark.parametrize(
    ("links", "without"), [(2, {"traits_folded_share": 1}), (5, {"lanes_hub_boost": 0})]
)
def test_folding_and_hot_hubs_each_give_a_better_front(links, without, d):
    landscape = cuts(nx.barabasi_albert_graph(4000, links, seed=0), d)
    fronts = [sweep(landscape, MOVES, parameters=each).front for each in (without, {})]
    assert_solutions_match(landscape, fronts[1])
    worse, better = (volume(front.objectives, landscape.mean) for front in fronts)
    assert worse < better
