"""The limits and the front hold whatever the SAT solver does."""

import os
import subprocess
import sys
import time

import numpy as np
import pytest

import hammingball as hb
from reference import all_solutions, as_set, assert_solutions_match, command, pareto_set
from solvers import by_sat


def soft_clauses(n, count, seed=0):
    """Too wide for elimination, and without constraints, so only the SAT solver can prove it."""
    rng, model = np.random.default_rng(seed), hb.Model(n, maximise=[True, True])
    for objective in [0, 1] * count:
        variables, split = rng.choice(n, 3, replace=False), rng.binomial(3, 0.5)
        model.add_clause(objective, variables[:split], negated=variables[split:])
    return model.build()


EASY, HARD = (70, 160), (300, 2000)


def test_maxsat_without_constraints_is_proven_as_enumeration_has_it():
    landscape = soft_clauses(14, 60)
    result = by_sat(landscape)
    assert result.proof == "sat"
    true = pareto_set(landscape.evaluate(all_solutions(14)), [True, True])
    assert as_set(result.front.objectives) == true


@pytest.mark.parametrize("algorithm", ["auto", "exact"])
def test_wide_maxsat_is_proven_and_the_result_says_how(algorithm, tmp_path):
    result = hb.solve(soft_clauses(*EASY), algorithm=algorithm, max_moves=10**8, threads=1)
    assert (result.exact, result.proof, result.sat_failure) == (True, "sat", None)
    result.save(tmp_path / "run.npz")
    assert hb.load_result(tmp_path / "run.npz").proof == "sat"


def test_exact_still_refuses_what_the_solver_cannot_prove():
    with pytest.raises(hb.TooLargeError, match=r"found no proof.*width.*sweep") as caught:
        hb.solve(soft_clauses(*HARD), algorithm="exact", time_limit=0.6)
    assert caught.value.result.feasible


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("import pysat_is_missing", "No module named 'pysat_is_missing'"),
        pytest.param(
            "solver.Server.solve = lambda *_: os.abort()", "status -6", marks=pytest.mark.linux
        ),
        pytest.param(
            "solver.Server.solve = lambda *_: bytes(2**30)", "MemoryError", marks=pytest.mark.linux
        ),
        ("solver.Server.solve = lambda *_: {'core': [10**6]}", "not assumed"),
    ],
)
def test_a_failure_costs_only_the_proof(tampered, monkeypatch, tmp_path, code, cause):
    monkeypatch.setenv("HAMMINGBALL_MEMORY_LIMIT", "2e8")
    tampered("glucose", code)
    landscape = soft_clauses(*EASY)
    result = hb.solve(landscape, max_moves=3_000_000, threads=1)
    assert cause in result.sat_failure
    assert (result.exact, result.stop_reason) == (False, "max_moves")
    assert_solutions_match(landscape, result.front)
    result.save(tmp_path / "run.npz")
    assert hb.load_result(tmp_path / "run.npz").sat_failure == result.sat_failure


def test_a_solution_that_breaks_a_constraint_is_not_believed(tampered):
    tampered("glucose", "solver.Server.solve = lambda *_: {'x': bytes(40)}")
    model = hb.Model(40)
    model.add_linear(0, range(40))
    model.add_linear_constraint(range(40), range(1, 41), lower=300, upper=300)
    assert "not feasible" in by_sat(model.build(), 10**6).sat_failure


def test_the_summary_tells_of_a_failure(tmp_path, monkeypatch):
    (tmp_path / "pysat.py").write_text("raise ImportError('broken')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    hb.write(soft_clauses(*EASY), path := tmp_path / "maxsat.npz")
    done = command("solve", path, "--max-moves", 3_000_000, "--threads", 1)
    assert done.returncode == 0
    assert "SAT failed" in done.stderr
    assert "ImportError: broken" in done.stderr


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("code", ["", "solver.Server.solve = lambda *_: time.sleep(600)"])
def test_the_time_limit_holds(tampered, threads, code):
    processes, started = tampered("glucose", code), time.perf_counter()
    result = by_sat(soft_clauses(*HARD), None, time_limit=1, threads=threads)
    assert (result.stop_reason, time.perf_counter() - started < 3) == ("time_limit", True)
    assert [process.poll() is None for process in processes] == [False]


def test_ctrl_c_is_answered_while_it_works(tampered, hang_then_ctrl_c):
    processes = tampered("glucose", f"solver.Server.solve = {hang_then_ctrl_c}")
    with pytest.raises(hb.Interrupted) as caught:
        hb.solve(soft_clauses(*HARD), algorithm="exact", max_moves=10**10)
    assert caught.value.result.feasible
    assert processes[0].poll() is not None


@pytest.mark.parametrize("threads", [1, 2])
def test_a_run_with_a_move_limit_repeats_in_silence(tampered, threads, capfd):
    def run():
        result = hb.solve(soft_clauses(*EASY), max_moves=10**8, threads=threads)
        return result.proof, result.moves, result.front.solutions.tolist()

    first = run()
    tampered(
        "glucose",
        "search = solver.Server._search\n"
        "solver.Server._search = lambda *a: print(time.sleep(0.001)) or search(*a)",
    )
    assert (first[0], first) == ("sat", run())
    assert capfd.readouterr() == ("", "")


def test_the_solver_stays_out_of_the_users_process(tmp_path):
    hb.write(soft_clauses(*EASY), tmp_path / "maxsat.npz")
    code = (
        "import sys, hammingball as hb\n"
        "result = hb.solve(hb.read('maxsat.npz'), max_moves=10**8)\n"
        "print(result.proof, 'pysat' in sys.modules, 'pysolvers' in sys.modules)"
    )
    output = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    assert output == "sat False False\n"
