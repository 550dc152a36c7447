"""The limits and the front hold whatever HiGHS does."""

import os
import subprocess
import sys
import time

import numpy as np
import pytest

import hammingball as hb
from hammingball._lp import branching
from hammingball._solving.search import checked_settings, run
from problems import independent_set, knapsack
from reference import assert_solutions_match, command, volume
from solvers import by_lp


def prove_by_highs(landscape):
    """With no limit."""
    settings = checked_settings(algorithm="exact", time_limit=np.inf)
    others = {
        "disabled_subsolvers": {"clause_learning", "lp_boxes"},
        "parameters": {"box_own_rows": 0},
    }
    return run(landscape, settings, callback=lambda progress: progress.seconds > 60, **others)


def solved(**options):
    landscape = knapsack(300)
    result = hb.solve(landscape, **{"max_moves": 1_200_000, "threads": 1} | options)
    assert len(result.front) > 50
    assert_solutions_match(landscape, result.front)
    return result


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("import highspy_is_missing", "No module named 'highspy_is_missing'"),
        pytest.param(
            "solver.Server.relax = lambda *_: os.abort()", "status -6", marks=pytest.mark.linux
        ),
        ("solver.Server.relax = lambda *_: {'duals': solver.np.full(1, float('nan'))}", "finite"),
        pytest.param(
            "solver.Server.relax = lambda *_: bytes(2**30)", "MemoryError", marks=pytest.mark.linux
        ),
    ],
)
def test_a_failure_costs_only_the_bound(tampered, monkeypatch, tmp_path, code, cause):
    monkeypatch.setenv("HAMMINGBALL_MEMORY_LIMIT", "2e8")
    tampered("highs.server", code)
    result = solved()
    assert cause in result.lp_failure
    assert (result.gap, result.exact, result.stop_reason) == (None, False, "max_moves")
    result.save(tmp_path / "run.npz")
    assert hb.load_result(tmp_path / "run.npz").lp_failure == result.lp_failure
    with pytest.raises(hb.TooLargeError, match="linear programming failed"):
        hb.optimality_gap(knapsack(300), result.front)


def test_the_summary_tells_of_a_failure(tmp_path, monkeypatch):
    (tmp_path / "highspy.py").write_text("raise ImportError('broken')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    hb.write(knapsack(300), path := tmp_path / "knapsack.npz")
    done = command("solve", path, "--max-moves", 1_200_000, "--threads", 1)
    assert done.returncode == 0
    assert "LP failed" in done.stderr
    assert "ImportError: broken" in done.stderr
    # With no limit and no other solver the run has to end, but not without its front.
    (tmp_path / "pysat.py").write_text("raise ImportError('broken')")
    hb.write(independent_set(), path)
    done = command(
        "solve", path, "--algorithm=exact", "--time-limit=inf", "-o", tmp_path / "run.npz"
    )
    assert (done.returncode, "no proof is in reach" in done.stderr) == (2, True)
    assert len(hb.load_result(tmp_path / "run.npz").front) == len(done.stdout.splitlines()) > 0


@pytest.mark.parametrize("entry", ["", ".", "absolute"])
def test_no_script_of_the_working_folder_is_run(tmp_path, monkeypatch, entry):
    for module in ("queue", "highspy", "sitecustomize"):
        (tmp_path / f"{module}.py").write_text("open('ran', 'w')")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [str(tmp_path) if entry == "absolute" else entry, *sys.path])
    assert solved().lp_failure is None
    assert not (tmp_path / "ran").exists()


def test_output_at_start_up_does_no_harm(tampered):
    tampered(
        "highs.server",
        "print('Welcome\\n\\x80 to the cluster', end='', flush=True); print('unflushed')",
    )
    assert solved().lp_failure is None


def test_a_proof_without_a_limit_ends_when_it_is_out_of_reach(tampered):
    tampered("highs.server", "solver.Server.relax = lambda *_: os.abort()")
    with pytest.raises(hb.TooLargeError, match=r"no proof is in reach.*status -6") as caught:
        prove_by_highs(knapsack(300))
    assert (caught.value.result.feasible, caught.value.result.exact) == (True, False)
    assert hb.TooLargeError("any other").result is None


def test_wrong_solutions_and_duals_do_no_harm(tampered):
    honest = solved()
    tampered(
        "highs.server",
        "import numpy as np\nrelax, rng = solver.Server.relax, np.random.default_rng(0)\n"
        "def lie(*arguments):\n"
        "    reply = relax(*arguments)\n"
        "    return reply | {'x': np.ones(300, bool), 'duals': reply['duals'] * rng.normal()}\n"
        "solver.Server.relax = lie",
    )
    result = solved()
    ours, known = (volume(r.front.objectives, result.reference) for r in (result, honest))
    assert result.gap > max(honest.gap, 1 - ours / known)


def test_a_false_claim_of_infeasibility_is_not_believed(tampered):
    tampered(
        "highs.server", "solver.Server.relax = lambda *_: dict.fromkeys(['ray', 'duals'], [1.0])"
    )
    result = solved()
    assert (result.exact, result.gap, result.lp_failure) == (False, None, None)


@pytest.mark.parametrize("threads", [1, 2])
def test_the_time_limit_holds_while_highs_hangs(tampered, threads):
    processes = tampered("highs.server", "solver.Server.relax = lambda *_: time.sleep(600)")
    assert solved(time_limit=1, max_moves=None, threads=threads).seconds < 3
    started = time.perf_counter()
    assert by_lp(knapsack(), time_limit=1, threads=threads).stop_reason == "time_limit"
    assert time.perf_counter() - started < 3
    assert [process.poll() is None for process in processes] == [False, False]


def test_ctrl_c_is_answered_while_highs_hangs(tampered, hang_then_ctrl_c):
    processes = tampered("highs.server", f"solver.Server.relax = {hang_then_ctrl_c}")
    with pytest.raises(hb.Interrupted) as caught:
        hb.solve(knapsack(300), max_moves=10**10)
    assert caught.value.result.feasible
    assert processes[0].poll() is not None


@pytest.mark.parametrize("threads", [1, 2])
def test_a_run_with_a_move_limit_repeats(tampered, threads, capfd):
    first = solved(max_moves=1_050_000 * threads, threads=threads)
    tampered(
        "highs.server",
        "relax = solver.Server.relax\n"
        "solver.Server.relax = lambda *a: print(time.sleep(0.002)) or relax(*a)",
    )
    second = solved(max_moves=1_050_000 * threads, threads=threads)
    assert np.array_equal(first.front.solutions, second.front.solutions)
    assert (first.gap, first.moves) == (second.gap, second.moves)
    assert first.gap < 0.02
    assert capfd.readouterr() == ("", "")


def test_the_sweep_and_short_runs_start_no_process(tampered):
    processes = tampered("highs.server", "")
    assert solved(algorithm="sweep").gap is None
    assert solved(max_moves=200_000).gap is None
    hb.solve(hb.mnk_landscape(200, model="random"), max_moves=1_200_000, threads=1)
    assert not processes


def test_highs_stays_out_of_the_users_process():
    code = (
        "import sys, threading, scipy.optimize, hammingball as hb\n"
        "model = hb.Model(50)\n"
        "for v in range(50): model.add_term(0, [v], 1 + v % 7)\n"
        "model.add_linear_constraint(range(50), range(1, 51), upper=400)\n"
        "scipy.optimize.linprog([1], bounds=(0, 1))\n"
        "def job():\n"
        "    result = hb.solve(model.build(), algorithm='exact', time_limit=60)\n"
        "    print(result.exact, 'highspy' in sys.modules)\n"
        "threading.Thread(target=job).start()\n"  # It outlives the main thread.
    )
    output = subprocess.check_output([sys.executable, "-c", code], text=True, timeout=100)
    assert output == "True False\n"


def test_a_proof_without_a_limit_ends_when_its_boxes_stay_open(monkeypatch):
    monkeypatch.setattr(branching.Branching, "_begin", lambda *_: None)
    with pytest.raises(hb.TooLargeError, match="boxes between the points stay open"):
        prove_by_highs(knapsack(40))
