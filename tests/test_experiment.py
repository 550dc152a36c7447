import contextlib
import csv
import json
import shutil
import subprocess
import sys
import time
from pathlib import Path

import distributed
import moocore
import numpy as np
import pytest

import hammingball as hb
from reference import command, volume
from samples import SAMPLES

PLAN = """
instances = ["mnk:n=100,k=3,objectives=2,seed=1", "data/small.mcnf"]
runs = 2

[[solvers]]
name = "=<b>$short$</b>/.."
algorithm = "sweep"
max_moves = 300

[[solvers]]
name = "long"
max_moves = 3000
"""


def grid(instances=("maxsat:n=80",), runs=3, **settings):
    solver = {"name": "a", "algorithm": "sweep", "max_moves": 2000} | settings
    return {"instances": list(instances), "runs": runs, "solvers": [solver]}


def fronts(folder):
    return {
        path.name: hb.load_result(path).front.solutions.tolist() for path in folder.glob("*.npz")
    }


def wait_until(condition):
    for _ in range(1200):
        if condition():
            return
        time.sleep(0.05)
    pytest.fail("gave up waiting")


def test_a_plan_runs_resumes_and_reports(tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data/small.mcnf").write_text(SAMPLES["mcnf"].text)
    (tmp_path / "plan.toml").write_text(PLAN)
    out = tmp_path / "out"
    assert "8 made" in command("experiment", tmp_path / "plan.toml", "--out", out).stderr
    results = [hb.load_result(path) for path in out.rglob("*.npz")]
    assert len({result.settings["seed"] for result in results}) == 8
    assert {result.settings["threads"] for result in results} == {1}
    assert "0 made, 8 kept" in command("experiment", tmp_path / "plan.toml", "--out", out).stderr

    assert command("report", out).returncode == 0
    page = (out / "report.html").read_text()
    assert "&lt;b&gt;" in page
    assert "<b>" not in page
    assert (
        page.count('src="data:image/png')
        == page.count("src=")
        == len(list(out.glob("figures/*")))
        == 7
    )
    assert (out / "runs.csv").read_text().count("'=<b>") == 4


@pytest.mark.parametrize("instance", ["maxsat:n=80", "mnk:n=80", "mnk:n=30,objectives=3"])
def test_indicators_agree_with_moocore_in_either_direction(tmp_path, instance):
    hb.run_experiment(grid([instance]), tmp_path, workers=1)
    hb.write_report(tmp_path)
    rows = list(csv.DictReader((tmp_path / "runs.csv").read_text().splitlines()))
    results = [hb.load_result(tmp_path / row["file"]) for row in rows]
    maximise = list(results[0].front.maximise)
    points = [result.front.objectives for result in results]
    combined = moocore.filter_dominated(np.concatenate(points), maximise=maximise)
    for row, own in zip(rows, points, strict=True):
        assert float(row["hypervolume"]) == pytest.approx(volume(own, results[0].mean, maximise))
        assert float(row["igd_plus"]) == pytest.approx(
            moocore.igd_plus(own, combined, maximise=maximise)
        )
        assert float(row["epsilon"]) == pytest.approx(
            moocore.epsilon_additive(own, combined, maximise=maximise)
        )


def test_changed_settings_and_instances_are_never_mixed_in(tmp_path):
    instance, out = tmp_path / "instance.npz", tmp_path / "out"

    def run(seed, moves):
        hb.write(hb.mnk_landscape(n=50, seed=seed), instance)
        summary = hb.run_experiment(grid([instance], max_moves=moves), out, workers=1)
        assert [hb.load_result(path).moves for path in out.rglob("*.npz")] == [moves] * 3
        return summary.finished, summary.stale

    assert [run(1, 500), run(1, 600), run(2, 600), run(1, 500)] == [(3, 0), (3, 3), (3, 3), (0, 3)]


def test_it_resumes_after_kill_9(tmp_path):
    plan = 'instances = ["mnk:n=300"]\nruns = 8\n'
    plan += '[[solvers]]\nname = "a"\nalgorithm = "sweep"\ntime_limit = 0.2\n'
    (tmp_path / "plan.toml").write_text(plan)
    program = [sys.executable, "-m", "hammingball", "experiment", "plan.toml", "--out", "."]
    with subprocess.Popen(program, cwd=tmp_path, stderr=subprocess.PIPE) as process:
        wait_until(lambda: any(tmp_path.glob("*.npz")))
        process.kill()
        process.communicate(timeout=60)  # Returns once the workers have let go of stderr too.
    before = fronts(tmp_path)
    summary = hb.run_experiment(tmp_path / "plan.toml", tmp_path)
    assert (summary.kept, summary.finished) == (len(before), 8 - len(before))
    assert before.items() <= fronts(tmp_path).items()


def test_a_failed_run_does_not_stop_the_others(tmp_path):
    plan = grid(["mubqp:n=80", "mnk:n=10"], runs=2, algorithm="exact")
    summary = hb.run_experiment(plan, tmp_path)
    assert (summary.finished, len(summary.failures)) == (2, 2)
    assert "too wide" in summary.failures[0]
    assert "2 of 4 runs" in hb.write_report(tmp_path).read_text()


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        (grid(time_limt=1), "did you mean 'time_limit'"),
        (grid() | {"run": 3}, "did you mean 'runs'"),
        (grid(radius=0), "radius must be at least 1"),
        (grid(threads=2), "threads must be 1"),
        (grid(max_points=2), "max_points"),
        (grid(["mnk:n=9", "mnk:n=9"]), "used twice"),
        (grid(["mnk:n=9", "mnk:n=2"]), "k must be at most 1"),
    ],
)
def test_the_whole_plan_is_checked_before_anything_runs(tmp_path, plan, message):
    with pytest.raises(ValueError, match=message):
        hb.run_experiment(plan, tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_folder_of_version_1_reports_and_resumes(tmp_path):
    folder = shutil.copytree(
        Path(__file__).parent / "fixtures/version1/experiment", tmp_path / "old"
    )
    assert "1 of 1 runs" in hb.write_report(folder).read_text()
    assert hb.run_experiment(grid(runs=1), folder).kept == 1


def test_dask_gives_the_same_fronts_although_a_worker_is_killed(tmp_path):
    plan = grid(["mnk:n=300", tmp_path / "instance.npz"], runs=6, max_moves=500_000)
    hb.write(hb.spin_glass(12), tmp_path / "instance.npz")
    hb.run_experiment(plan, tmp_path / "local")
    with contextlib.ExitStack() as stack:

        def dask(*arguments):
            options = [
                "--host",
                "127.0.0.1",
                "--no-dashboard",
                "--dashboard-address",
                "127.0.0.1:0",
            ]
            process = subprocess.Popen(
                [sys.executable, "-m", "dask", *arguments, *options], cwd=tmp_path
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        contact = tmp_path / "scheduler.json"
        dask("scheduler", "--port", "0", "--scheduler-file", contact)
        wait_until(lambda: contact.exists() and contact.read_text().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        workers = [dask("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)]
        with distributed.Client(address) as client:
            client.wait_for_workers(2, timeout=60)
        summary = hb.run_experiment(
            plan,
            tmp_path / "cluster",
            scheduler=address,
            callback=lambda so_far: so_far.finished == 3 and workers[0].kill(),
        )
        assert workers[0].wait(60) == -9
    assert (summary.finished, summary.failures) == (12, [])
    assert fronts(tmp_path / "cluster") == fronts(tmp_path / "local")
