"""Public instances against their published answers."""

import json

import numpy as np
import pytest

import hammingball as hb
from reference import all_solutions, covers, pareto_set, random_solutions, volume


def known_cases(corpus, *prefixes):
    cases = json.loads((corpus / "known.json").read_text())
    assert all(any(case["name"].startswith(prefix) for case in cases) for prefix in prefixes)
    for case in cases:
        if case["name"].startswith(prefixes):
            yield case, hb.read([corpus / file for file in case["files"]], **case.get("read", {}))


def assert_same_front(points, path, maximise):
    known = np.loadtxt(path, ndmin=2)
    assert len(points) == len(known)
    assert covers(points + np.where(maximise, 1e-5, -1e-5), known, maximise)
    assert covers(known + np.where(maximise, 1e-5, -1e-5), points, maximise)


def test_every_file_reads(corpus):
    folders = ("gset", "knapsack", "maxsat", "momaxcut", "mubqp", "qubo", "rmnk")
    paths = [p for folder in folders for p in (corpus / folder).rglob("*") if p.is_file()]
    paths += corpus.glob("applications/*.opb.gz")
    assert len(paths) > 50
    for path in paths:
        assert hb.read(path, problem=1).num_subfunctions > 0


def test_published_values_hold(corpus):
    rmnk = hb.read(corpus / "rmnk/rmnk_0_2_100_1_0.dat")
    assert rmnk.evaluate([1] * 100) == pytest.approx([0.488446864, 0.4930223457], abs=1e-10)
    mubqp = hb.read(corpus / "mubqp/mubqp_0_2_25_0.8_0.dat")
    assert mubqp.evaluate(np.arange(25) % 3 != 0).tolist() == [831, 556]


def test_one_beasley_problem_is_the_same_in_three_formats(corpus):
    x = random_solutions(50)
    expected = hb.read(corpus / "qubo/bqp50.txt", problem=1).evaluate(x)
    assert np.array_equal(hb.read(corpus / "qubo/bqp50_1.qubo").evaluate(x), expected)
    assert np.array_equal(hb.read(corpus / "qubo/bqp50-1.sparse").evaluate(x), -expected)


def test_beasley_optima_are_reached(corpus):
    for problem, best in enumerate([2098, 3702, 4626, 3544, 4012, 3693, 4520, 4216, 3780, 3507], 1):
        landscape = hb.read(corpus / "qubo/bqp50.txt", problem=problem)
        assert hb.solve(landscape, max_moves=100_000).front.objectives.item() == best


def test_enumerating_the_small_files_gives_their_fronts(corpus):
    for case, landscape in known_cases(corpus, "rmnk", "mubqp"):
        values = landscape.evaluate(all_solutions(landscape.num_variables))
        assert_same_front(np.array(list(pareto_set(values, True))), corpus / case["front"], True)


def test_exact_gives_the_published_fronts(corpus):
    names = ("rmnk", "mubqp", "maxcut", "small", "four", "paper", "medium")
    for case, landscape in known_cases(corpus, *names):
        points = hb.solve(landscape, algorithm="exact", time_limit=120).front.objectives
        if "front" in case:
            assert_same_front(points, corpus / case["front"], landscape.maximise)
        else:
            assert volume(points, case["reference"]) == pytest.approx(
                case["hypervolume"], rel=1e-11
            )


@pytest.mark.parametrize(
    ("name", "count", "sums"),
    [
        ("AP_p-3_n-5.mop", 21, [643, 953, 995]),
        ("3AP05.lp", 12, [376, 449, 509]),
        ("gurobi_multiobj.lp", 15, [114, 120, 101, 110]),
    ],
)
def test_lp_and_mps_files_give_their_known_fronts(corpus, name, count, sums):
    points = hb.solve(hb.read(corpus / "milp" / name)).front.objectives
    assert (len(points), points.sum(axis=0).tolist()) == (count, sums)
