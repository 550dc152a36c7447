"""Time, memory and cores. A time limit is tested with a margin of a second."""

import contextlib
import math
import os
import subprocess
import sys
import time

import numpy as np
import pytest

import hammingball as hb
from hammingball import _core
from hammingball._solving import search
from reference import assert_solutions_match, linear_model, volume

LIMIT = 0.2
MARGIN = 1


@contextlib.contextmanager
def in_time():
    start = time.perf_counter()
    yield
    assert time.perf_counter() - start < LIMIT + MARGIN


def many_row_knapsack(n, rows, d=1):
    rng = np.random.default_rng(0)
    model = linear_model(rng.integers(10, 100, (d, n)))
    for _ in range(rows):
        model.add_linear_constraint(range(n), rng.integers(10, 100, n), upper=20 * n)
    return model.build()


def long_clauses():
    rng, model = np.random.default_rng(0), linear_model([np.arange(1600) % 11 - 5], False)
    model.add_term(0, [0, 1], 20)  # Or else every term could be at its best, which ends a run.
    for clause in range(2000):
        variables = (800 * (clause % 2) + rng.permutation(800)[:400]).tolist()
        model.add_clause(0, variables[:200], negated=variables[200:])
    return model.build()


SLOW = {
    "long clauses": long_clauses,
    "wide tables to eliminate": lambda: many_row_knapsack(24, 300),
    "slow flips to enumerate": lambda: many_row_knapsack(22, 3000, 2),
    "large fronts to eliminate": lambda: hb.mnk_landscape(n=300, objectives=4),
    "many objectives": lambda: hb.mnk_landscape(n=25, objectives=12),
}


@pytest.mark.parametrize("name", SLOW)
def test_the_time_limit_is_kept_and_leaves_a_front(name):
    landscape = SLOW[name]()
    for algorithm in ("auto", "sweep") if name == "long clauses" else ("auto", "exact"):
        with in_time():
            result = hb.solve(landscape, algorithm=algorithm, time_limit=LIMIT, threads=1)
        assert (result.stop_reason, result.exact) == ("time_limit", False)
        assert LIMIT <= result.seconds < LIMIT + MARGIN


@pytest.mark.parametrize("form", [lambda front: front, lambda front: front.solutions])
@pytest.mark.filterwarnings("ignore:the run had time")
def test_the_time_limit_covers_initial_solutions(form):
    landscape = hb.mnk_landscape(n=20_000)
    initial = form(hb.solve(landscape, algorithm="sweep", max_moves=1_000_000, threads=1).front)
    with in_time():
        result = hb.solve(landscape, time_limit=LIMIT, threads=1, initial=initial)
    assert result.stop_reason == "time_limit"


def test_initial_solutions_that_find_no_time_are_owned_up_to():
    landscape, solutions = hb.mnk_landscape(n=50_000), np.zeros((2000, 50_000), np.int8)
    with pytest.warns(RuntimeWarning, match="of the 2,000 initial solutions"):
        result = hb.solve(landscape, time_limit=1e-6, initial=solutions)
    assert not result.front.solution(0).any()


@pytest.mark.parametrize("d", [2, 5, 9, 40])
def test_the_time_limit_covers_a_gap(d):
    landscape = hb.mnk_landscape(n=20_000 if d == 2 else 11, k=2, objectives=d)
    points = hb.solve(landscape, max_moves=50_000, threads=1).front.objectives
    reference = points.min(axis=0) - 1
    with in_time(), contextlib.suppress(hb.TooLargeError):  # The time may not suffice for any.
        gap = hb.optimality_gap(landscape, points[::2], reference=reference, time_limit=LIMIT)
        assert 0 < gap <= 1


@pytest.mark.parametrize("algorithm", ["auto", "exact"])
def test_a_proof_that_is_cut_short_leaves_a_searched_front(algorithm):
    options = {"algorithm": algorithm, "max_moves": 300_000, "threads": 1}
    assert hb.solve(many_row_knapsack(25, 30), **options).front.objectives.tolist() == [[631]]
    chain = hb.mnk_landscape(n=2000)
    result = hb.solve(chain, **options)
    swept = hb.solve(chain, algorithm="sweep", max_moves=20_000, threads=1)
    assert (result.exact, result.moves) == (False, 300_000)
    assert volume(result.front.objectives, chain.mean) > 0.97 * volume(
        swept.front.objectives, chain.mean
    )
    assert_solutions_match(chain, result.front)


@pytest.mark.parametrize("algorithm", ["auto", "exact"])
def test_a_proof_that_is_interrupted_leaves_a_searched_front(algorithm):
    landscape = hb.mnk_landscape(n=300, objectives=3)
    result = hb.solve(
        landscape, algorithm=algorithm, time_limit=600, callback=lambda so_far: so_far.moves > 0
    )
    assert result.stop_reason == "interrupted"
    assert (result.front.objectives.max(axis=0) > 1.25 * landscape.mean).all()


def test_an_enumeration_may_use_all_of_a_move_limit():
    landscape = hb.mubqp_landscape(17)
    assert hb.solve(landscape, algorithm="exact", max_moves=2**17, threads=1).exact


@pytest.mark.parametrize(("n", "d"), [(25, 1), (40, 1), (40, 2)])
@pytest.mark.linux
def test_elimination_counts_its_tables_before_it_takes_them(n, d):
    script = f"""
import contextlib, re, hammingball as hb
peak = lambda: int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) >> 10
model = hb.Model({n}, maximise=[True] * {d})
model.add_linear_constraint(range(24), upper=5)
before = peak()
for algorithm in ("exact", "auto"):
    with contextlib.suppress(hb.TooLargeError):
        hb.solve(model.build(), algorithm=algorithm, max_moves=10**7 // 3, threads=2)
print(peak() - before)"""
    environment = os.environ | {"HAMMINGBALL_MEMORY_LIMIT": "2e7"}
    assert int(subprocess.check_output([sys.executable, "-c", script], env=environment)) < 20


@pytest.mark.parametrize(
    "add",
    [
        lambda matrix: hb.Model(2000).add_linear_constraints(matrix, upper=9),
        lambda matrix: hb.Model(2000).add_quadratic(0, matrix),
        hb.from_qubo,
    ],
)
def test_a_dense_array_is_counted_by_its_entries(monkeypatch, add):
    monkeypatch.setenv("HAMMINGBALL_MEMORY_LIMIT", "2e7")
    add(np.eye(2000, dtype=np.int8))
    with pytest.raises(hb.TooLargeError, match="the entries of"):
        add(np.ones((2000, 2000), np.int8))


def test_rows_that_come_one_by_one_are_counted_together(monkeypatch):
    monkeypatch.setenv("HAMMINGBALL_MEMORY_LIMIT", "2e6")
    model = hb.Model(2000)
    for _ in range(20):
        model.add_linear_constraint(range(2000), upper=9)
    with pytest.raises(hb.TooLargeError, match="the terms of the model"):
        model.add_linear_constraints(np.ones((14, 2000)), upper=9, names=range(14))
    assert model.build().num_constraints == 20


@pytest.mark.parametrize("max_points", [None, 2000])
def test_the_time_limit_holds_with_many_objectives(max_points):
    model = linear_model(np.random.default_rng(0).integers(1, 1000, (100, 40)))
    model.add_linear_constraint(range(40), upper=1 if max_points is None else 10)
    start = time.perf_counter()
    result = hb.solve(model.build(), time_limit=1, max_points=max_points)
    assert time.perf_counter() - start < 1 + MARGIN
    assert 0 < len(result.front) <= (max_points or 40)


def mount(top, folder, options):
    kind = "cgroup" if options else "cgroup2"
    return f"30 20 0:26 {top} {folder} rw shared:4 - {kind} cgroup rw,{options}\n"


@pytest.mark.parametrize(
    ("groups", "mounts", "files", "limits"),
    [
        (
            "0::/pod.slice:runtime:id/run\n",
            mount("/", "/sys/fs/cgroup", ""),
            {
                "sys/fs/cgroup/pod.slice:runtime:id/memory.max": "5000",
                "sys/fs/cgroup/pod.slice:runtime:id/cpu.max": "150000 100000",
                "sys/fs/cgroup/pod.slice:runtime:id/run/memory.max": "max",
                "sys/fs/cgroup/pod.slice:runtime:id/run/cpu.max": "max 100000",
            },
            (5000, 1.5),
        ),
        (
            "4:cpuset,memory:/job\n3:cpu,cpuacct:/box/job\n",
            mount("/", r"/mnt/my\040groups", "cpuset,memory") + mount("/box", "/c", "cpu,cpuacct"),
            {
                "mnt/my groups/job/memory.limit_in_bytes": "7000",
                "c/job/cpu.cfs_quota_us": "50000",
                "c/job/cpu.cfs_period_us": "100000",
                "c/cpu.cfs_quota_us": "-1",
                "c/cpu.cfs_period_us": "100000",
            },
            (7000, 0.5),
        ),
        (
            "4:cpuset,memory:/job\n",
            "",
            {"sys/fs/cgroup/cpuset,memory/job/memory.limit_in_bytes": "9000"},
            (9000, math.inf),
        ),
        ("3:cpuset:/job\n", "", {"sys/fs/cgroup/cpuset/job/cpu.max": "1 1"}, (math.inf, math.inf)),
    ],
)
@pytest.mark.linux
def test_a_cgroups_limits_are_found(tmp_path, groups, mounts, files, limits):
    for name, text in (files | {"proc/self/cgroup": groups, "proc/self/mountinfo": mounts}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert _core.read_cgroup_limits(str(tmp_path)) == limits


@pytest.mark.parametrize(("quota", "threads"), [(0.5, 1), (2.5, 3), (math.inf, 64)])
def test_the_default_threads_respect_a_cpu_quota(monkeypatch, quota, threads):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(_core, "cpu_quota", lambda: quota)
    assert search.checked_settings()["threads"] == threads
