"""Experiments on a real Dask scheduler with real workers, all on this machine."""

import signal
import subprocess
import sys

import pytest

import hammingball as hb
from clusters import values_sent
from plans import fronts, grid, wait_until


def test_the_fronts_are_the_same_although_a_worker_is_killed(tmp_path, cluster):
    plan = grid(["mnk:n=300", tmp_path / "instance.npz"], runs=6, max_moves=500_000)
    hb.write(hb.spin_glass(12), tmp_path / "instance.npz")
    workers = [cluster.start_worker() for _ in range(2)]
    hb.run_experiment(plan, tmp_path / "local")
    client = cluster.client()
    client.wait_for_workers(2, timeout=60)
    summary = hb.run_experiment(
        plan,
        tmp_path / "cluster",
        scheduler=cluster.address,
        callback=lambda so_far: so_far.finished == 3 and workers[0].kill(),
    )
    assert workers[0].wait(60) == -9
    assert (summary.finished, summary.failures) == (12, [])
    assert fronts(tmp_path / "cluster") == fronts(tmp_path / "local")
    assert values_sent(client) == 3  # Two landscapes and a solver.


def test_runs_that_a_restart_loses_are_made_again(tmp_path, cluster, caplog):
    worker = cluster.start_worker()

    def restart(so_far):
        if so_far.finished == 1 and worker.poll() is None:
            for process in (cluster.scheduler, worker):
                process.kill()
                process.wait()
            cluster.start_scheduler()
            cluster.start_worker()

    plan = grid(runs=6, max_moves=500_000)
    summary = hb.run_experiment(plan, tmp_path / "out", scheduler=cluster.address, callback=restart)
    assert (summary.finished, summary.failures) == (6, [])
    assert "the scheduler restarted" in caplog.text


@pytest.mark.linux
def test_it_says_that_there_is_no_worker_and_ctrl_c_cancels_the_runs(ctrl_c, tmp_path, cluster):
    plan = 'instances = ["mnk:n=300"]\nruns = 3\n'
    plan += '[[solvers]]\nname = "a"\nalgorithm = "sweep"\ntime_limit = 600\n'
    (tmp_path / "plan.toml").write_text(plan)
    program = [sys.executable, "-m", "hammingball", "experiment", "plan.toml", "--out", "out"]
    program += ["--scheduler", cluster.address]
    client = cluster.client()

    def running():
        tasks = client.run(lambda dask_worker: list(dask_worker.active_keys))
        return [key for keys in tasks.values() for key in keys if "solve" in key]

    with subprocess.Popen(program, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        cluster.stack.callback(process.kill)
        assert "has no worker" in process.stderr.readline()
        cluster.start_worker()
        wait_until(running)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
    wait_until(lambda: not running())
