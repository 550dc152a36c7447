"""Fronts that outlast their runs."""

import errno
import os
import subprocess
import sys

import numpy as np
import pytest

import hammingball as hb
from plans import wait_until
from problems import knapsack
from programs import Program, depots
from reference import command, covers, linear_model


def presolved():
    """The engine searches other variables than the user's."""
    model = hb.Model.from_landscape(knapsack(200))
    for i in range(0, 40, 2):
        model.add_linear_constraint([i, i + 1], lower=1, upper=1)
    model.fix(50, 1)
    return model.build()


LANDSCAPES = {
    "plain": lambda: hb.mnk_landscape(400, objectives=3, model="random"),
    "presolved": presolved,
    "integers": lambda: Program("makespan", 1, size=30).landscape(),
    "flows": lambda: depots(1, 12, 20)[0],
}


def saved_during_a_run(landscape, path, **options):
    """The first that has points, and the run's result."""
    seen = []

    def watch(_):
        seen.extend(filter(lambda r: r.feasible, [hb.load_result(path)] if path.exists() else []))
        return seen

    options |= {"checkpoint": path, "checkpoint_seconds": 0.01, "callback": watch}
    result = hb.solve(landscape, algorithm="sweep", time_limit=100, **options)
    return seen[0], result


@pytest.mark.engine
@pytest.mark.parametrize(("kind", "threads"), [*((k, 2) for k in LANDSCAPES), ("presolved", 1)])
def test_a_checkpoint_holds_true_solutions_and_a_run_carries_on_from_it(tmp_path, kind, threads):
    landscape, path = LANDSCAPES[kind](), tmp_path / "run.npz"
    saved, result = saved_during_a_run(landscape, path, threads=threads)
    rows = range(0, len(saved.front), len(saved.front) // 50 + 1)
    solutions, points = (
        np.array(list(map(saved.front.solution, rows))),
        saved.front.objectives[rows],
    )
    assert np.allclose(landscape.evaluate(solutions), points)
    assert landscape.is_feasible(solutions).all()
    assert (saved.exact, saved.stop_reason) == (False, "interrupted")
    assert np.array_equal(hb.load_result(path).front.objectives, result.front.objectives)

    saved.save(path)
    again = hb.solve(landscape, algorithm="sweep", max_moves=100, checkpoint=path)
    room = 1e-6 * np.where(landscape.maximise, 1, -1)
    assert covers(again.front.objectives + room, points, landscape.maximise)
    assert hb.load_result(path).moves == saved.moves + again.moves


def test_it_holds_only_the_region_and_is_refused_for_another(tmp_path):
    landscape, path = knapsack(200), tmp_path / "run.npz"
    middle = np.median(
        hb.solve(landscape, algorithm="sweep", max_moves=50_000).front.objectives[:, 0]
    )
    saved, _ = saved_during_a_run(landscape, path, upper=[middle, None])
    assert saved.front.objectives[:, 0].max() <= middle == saved.upper[0]
    with pytest.raises(ValueError, match="checkpoint of another region"):
        hb.solve(landscape, checkpoint=path)


def test_what_is_no_checkpoint_of_the_problem_is_refused_and_left_alone(tmp_path):
    path = tmp_path / "run.npz"
    hb.solve(knapsack(8), checkpoint=path)
    content = path.read_bytes()
    with pytest.raises(ValueError, match="checkpoint of another problem"):
        hb.solve(knapsack(8, seed=1), checkpoint=path)
    assert hb.solve(knapsack(8), checkpoint=path, max_moves=0).exact
    assert path.read_bytes() == content
    with pytest.raises(ValueError, match=r"is an \.npz file"):
        hb.solve(knapsack(8), checkpoint=tmp_path / "run.csv")
    hb.write(knapsack(8), path)
    with pytest.raises(hb.FormatError, match="it holds a landscape"):
        hb.solve(knapsack(8), checkpoint=path)
    with pytest.raises(FileNotFoundError):
        hb.solve(knapsack(8), checkpoint=tmp_path / "missing" / "run.npz")
    with pytest.raises(ValueError, match="checkpoint_seconds must be positive"):
        hb.solve(knapsack(8), checkpoint=path, checkpoint_seconds=0)


def test_initial_solutions_count_beside_a_checkpoint(tmp_path):
    landscape = linear_model([range(50), range(50)], [True, False]).build()
    options = {"algorithm": "sweep", "checkpoint": tmp_path / "run.npz"}
    hb.solve(landscape, initial=np.ones(50), max_moves=0, **options)
    points = hb.solve(landscape, initial=np.zeros(50), max_moves=0, **options).front.objectives
    assert points[[0, -1], 0].tolist() == [sum(range(50)), 0]


def test_a_full_disk_costs_neither_the_run_nor_the_last_file(tmp_path, monkeypatch):
    landscape, path, attempts = knapsack(200), tmp_path / "run.npz", []
    hb.solve(landscape, algorithm="sweep", max_moves=1000, checkpoint=path)
    content = path.read_bytes()

    def refuse(descriptor):
        attempts.append(descriptor)
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", refuse)
    options = {"checkpoint": path, "checkpoint_seconds": 0.01, "callback": lambda _: attempts[1:]}
    with pytest.warns(RuntimeWarning, match="could not be written.*No space left"):
        result = hb.solve(landscape, algorithm="sweep", time_limit=100, **options)
    assert result.feasible
    assert (os.listdir(tmp_path), path.read_bytes()) == (["run.npz"], content)


def test_a_callback_that_fails_leaves_the_front_behind(tmp_path):
    with pytest.raises(ZeroDivisionError):
        hb.solve(
            knapsack(200),
            algorithm="sweep",
            checkpoint=tmp_path / "a.npz",
            callback=lambda p: p.points and 1 / 0,
        )
    assert hb.load_result(tmp_path / "a.npz").feasible


def test_the_same_command_carries_on_after_a_kill(tmp_path):
    path = tmp_path / "run.npz"
    arguments = ["solve", "mnk:n=500,model=random", "--checkpoint", path, "--threads", "1"]
    options = ["--time-limit", "100", "--checkpoint-seconds", "0.3"]
    with subprocess.Popen([sys.executable, "-m", "hammingball", *arguments, *options]) as process:
        wait_until(path.exists)
        process.kill()
    saved = hb.load_result(path).front.objectives
    again = command(*arguments, "--max-moves", 1)
    assert len(saved) > 10
    assert covers(np.loadtxt(again.stdout.splitlines()), saved)
