import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hammingball as hb
from reference import (
    RandomProblem,
    all_solutions,
    as_set,
    assert_solutions_match,
    pareto_set,
    seeds,
)

pytestmark = pytest.mark.engine


def assert_proves(landscape, expected, **options):
    result = hb.solve(landscape, time_limit=120, **{"algorithm": "exact"} | options)
    assert (result.exact, result.stop_reason, result.gap) == (True, "complete", 0)
    assert as_set(result.front.objectives) == expected
    assert_solutions_match(landscape, result.front, may_be_empty=not expected)
    return result


@given(seeds, st.booleans(), st.integers(1, 3), st.sampled_from(["exact", "auto"]))
def test_enumeration_gives_the_true_front(seed, constrained, threads, algorithm):
    problem = RandomProblem(seed, constrained=constrained)
    assert_proves(problem.landscape(), problem.front(), threads=threads, algorithm=algorithm)


@given(seeds, st.booleans(), st.integers(1, 6))
def test_elimination_gives_the_true_front(tally, seed, constrained, reach):
    problem = RandomProblem(seed, 15, reach=reach, constrained=constrained)
    tally(constrained and problem.front())
    assert assert_proves(problem.landscape(), problem.front()).radius == 0


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("d", [1, 2])
def test_elimination_takes_rows_longer_than_one_piece_of_its_tables(tmp_path, seed, d):
    rng, x = np.random.default_rng(seed), all_solutions(19)
    scopes = [rng.permutation(13)[:size] for size in [1] * 30 + [2] * 5 + [3] * 5]
    terms = [(s, rng.integers(0, 2, len(s)), rng.integers(-9, 10)) for s in scopes]
    terms += [([v], [1], 1) for v in range(13)]
    sums = sum(c * (x[:, s] == wanted).all(axis=1) for s, wanted, c in terms)
    goals = rng.integers(-9, 10, (d, 19))
    lines = [f"max: {' '.join(f'{c} x{v + 1}' for v, c in enumerate(goal))};" for goal in goals]
    for scope, wanted, coefficient in terms:
        factors = (f"{'' if on else '~'}x{v + 1}" for v, on in zip(scope, wanted, strict=True))
        lines.append(f"{coefficient} {' '.join(factors)}")
    (tmp_path / "row.opb").write_text("\n".join([*lines, f"= {sums[999 * seed]};"]))
    front = pareto_set(x[sums == sums[999 * seed]] @ goals.T, True)
    assert assert_proves(hb.read(tmp_path / "row.opb"), front).radius == 0


@given(seeds, st.integers(1, 4))
def test_elimination_handles_the_mirror_symmetry_of_cuts(seed, d):
    rng = np.random.default_rng(seed)
    edges = np.array(nx.gnm_random_graph(15, int(rng.integers(5, 20)), seed).edges)
    weights, x = rng.integers(-9, 10, (len(edges), d)), all_solutions(15)
    landscape = hb.Landscape(edges, weights[:, None] * np.c_[[0, 1, 1, 0]], num_variables=15)
    assert_proves(landscape, pareto_set((x[:, edges[:, 0]] != x[:, edges[:, 1]]) @ weights, True))


@pytest.mark.parametrize("d", [2, 3, 4])
def test_fronts_of_independent_parts_add_up(d):
    parts = np.random.default_rng(d).integers(0, 1000, (5, 2**8, d))
    sums = np.zeros((1, d))
    for part in parts[: 7 - d]:
        sums = np.array(list(pareto_set((sums[:, None] + part).reshape(-1, d), True)))
    scopes = np.arange(8 * (7 - d)).reshape(-1, 8)
    assert_proves(hb.Landscape(scopes, parts[: 7 - d], num_variables=40), as_set(sums))


def test_a_large_tree_is_cut_completely():
    tree = nx.random_labeled_tree(20_000, seed=1)
    assert_proves(hb.from_graphs(tree), {(19_999,)})
    assert_proves(hb.from_graphs(nx.complete_bipartite_graph(2, 20_000)), {(40_000,)})


def test_a_wide_landscape_is_refused_with_its_width():
    with pytest.raises(hb.TooLargeError, match=r'width found is 59.*"sweep"'):
        hb.solve(hb.from_graphs(nx.complete_graph(60)), algorithm="exact")


def test_a_large_random_graph_is_refused_by_a_lower_bound():
    with pytest.raises(hb.TooLargeError, match=r"width found is at least [3-6]\d,"):
        hb.solve(hb.mnk_landscape(n=20_000, model="random"), algorithm="exact")


def test_elimination_keeps_the_memory_limit(monkeypatch):
    landscape = hb.mnk_landscape(n=400)
    monkeypatch.setenv("HAMMINGBALL_MEMORY_LIMIT", "1e6")
    with pytest.raises(hb.TooLargeError, match="memory limit"):
        hb.solve(landscape, algorithm="exact", time_limit=120)


def test_a_thinned_front_is_not_called_exact():
    result = hb.solve(hb.mnk_landscape(n=40), algorithm="exact", max_points=5)
    assert (result.stop_reason, result.thinned, result.exact) == ("complete", True, False)


@given(seeds, st.sampled_from([3, 11]), st.integers(2, 4), st.sampled_from(["exact", "auto"]))
def test_a_thinned_complete_run_holds_only_true_points(tally, seed, k, d, algorithm):
    landscape = hb.mnk_landscape(12, k, d, rho=-0.2, seed=seed)
    front = pareto_set(landscape.evaluate(all_solutions(12)), True)
    options = {"algorithm": algorithm, "initial": all_solutions(12)[::99], "time_limit": 60}
    thin = hb.solve(landscape, max_points=d + 2, **options)
    assert as_set(thin.front.objectives) <= front
    assert thin.thinned == tally(len(front) > d + 2)
    assert_proves(landscape, front, algorithm=algorithm, max_points=max(len(front), d + 1))


@pytest.mark.parametrize("threads", [1, 2])
def test_an_enumeration_that_memory_thins_holds_only_true_points(monkeypatch, threads):
    landscape = hb.mnk_landscape(14, 9, 4, model="random", rho=-0.3)
    front = pareto_set(landscape.evaluate(all_solutions(14)), True)
    monkeypatch.setenv("HAMMINGBALL_MEMORY_LIMIT", "2e5")
    result = hb.solve(landscape, algorithm="exact", time_limit=60, threads=threads)
    assert (result.stop_reason, result.thinned) == ("complete", True)
    assert as_set(result.front.objectives) < front


@pytest.mark.lengthy
def test_solutions_are_traced_back_through_millions_of_partial_ones():
    landscape = hb.mnk_landscape(300)
    result = hb.solve(landscape, algorithm="exact", threads=1)
    assert result.proof == "elimination"
    assert_solutions_match(landscape, result.front)
