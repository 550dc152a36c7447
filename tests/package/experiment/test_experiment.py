import csv
import shutil
import subprocess
import sys
from pathlib import Path

import moocore
import numpy as np
import pytest

import hammingball as hb
from hammingball._experiment import analysis, figures, folders
from hammingball._results.indicators import hypervolume
from plans import fronts, grid, wait_until
from reference import beyond_worst, command, linear_model, volume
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
    program += ["--workers", "1"]
    with subprocess.Popen(program, cwd=tmp_path, stderr=subprocess.PIPE) as process:
        wait_until(lambda: any(tmp_path.glob("*.npz")))
        process.kill()
        process.communicate(timeout=60)  # Returns once the workers have let go of stderr too.
    before = fronts(tmp_path)
    assert 0 < len(before) < 8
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


@pytest.mark.parametrize("version", [1, 2])
def test_a_stored_folder_reports_and_resumes(tmp_path, version):
    stored = Path(__file__).parents[2] / f"fixtures/version{version}/experiment"
    folder = shutil.copytree(stored, tmp_path / "old")
    assert "1 of 1 runs" in hb.write_report(folder).read_text()
    assert hb.run_experiment(grid(runs=1), folder).kept == 1


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
def test_a_plan_is_decoded_or_its_encoding_is_named(tmp_path, encoding):
    text = 'instances = ["mnk:n=9"]\ntitle = "café"\n[[solvers]]\nname = "a"\n'
    (tmp_path / "plan.toml").write_text(text, encoding)
    if encoding == "cp1252":
        with pytest.raises(ValueError, match="encoding is wrong: line 2 is not UTF-8"):
            hb.run_experiment(tmp_path / "plan.toml", tmp_path)
    else:
        hb.run_experiment(tmp_path / "plan.toml", tmp_path)
        assert folders.read_manifest(tmp_path)[0] == "café"


def test_with_constraints_the_report_measures_from_beyond_the_worst_values(tmp_path):
    # Some points lie beyond the mean of f, and most do not.
    model = linear_model([range(1, 11), range(10, 0, -1)])
    model.add_linear_constraint(range(10), upper=6)
    hb.write(model.build(), tmp_path / "instance.npz")
    hb.run_experiment(grid([tmp_path / "instance.npz"], runs=1), tmp_path / "out")
    hb.write_report(tmp_path / "out")
    (row,) = csv.DictReader((tmp_path / "out/runs.csv").read_text().splitlines())
    points = hb.load_result(tmp_path / "out" / row["file"]).front.objectives
    assert float(row["hypervolume"]) == pytest.approx(volume(points, beyond_worst(points, True)))


def test_time_per_move_joins_only_instances_of_one_family(tmp_path):
    specs = ["mnk:n=20", "mnk:n=30,k=3,seed=2", "mnk:n=40,k=2", "maxsat:n=50"]
    hb.run_experiment(grid([{"files": s, "name": s[::-1]} for s in specs], runs=1), tmp_path)
    instances = [analysis.analyse(tmp_path, [job]) for job in folders.read_manifest(tmp_path)[1]]
    lines = figures.time_per_move(instances, {"a": "C0"}).axes[0].lines
    assert [list(line.get_xdata()) for line in lines] == [[20, 30], [40], [50]]


@pytest.mark.parametrize("blocks", [(4, 4), (5, 5, 5, 5), (20, 20)])
def test_an_estimated_hypervolume_is_within_its_stated_error(blocks):
    # The volume of a product of fronts is the product of their volumes.
    rng, points, true = np.random.default_rng(0), np.empty((1, 0)), 1
    for d in blocks:
        part = rng.random((int(700 ** (1 / len(blocks))) if d < 20 else 9, d)) ** 2 + 0.01
        points = np.hstack([np.repeat(points, len(part), axis=0), np.tile(part, (len(points), 1))])
        true *= volume(part, np.zeros(d))
    estimate, error = hypervolume(points, np.zeros(sum(blocks)), [True] * sum(blocks))
    assert abs(estimate / true - 1) < error < 0.05
