"""What is shown and stored of a mixed model is in the user's variables."""

import csv
import json
import pickle
from pathlib import Path

import numpy as np
import pyomo.environ as pyo
import pytest

import hammingball as hb
from programs import Program
from reference import command

FIXTURES = Path(__file__).parents[2] / "fixtures" / "version4"


def fixture_model(*, flows):
    """What the files in fixtures/version4 were made from. It must not change."""
    model = hb.Model(
        4,
        maximise=[False, True],
        variable_names=["on", "crates", "late", "bulk"],
        objective_names=["cost", "load"],
        lower=[0, -1, 0, 0],
        upper=[1, 4, np.inf, 1.5 * flows],
        integer=[True, True, False, False],
    )
    model.add_linear("cost", [3, 2, 1, 5])
    model.add_linear("load", [0, 1, 0, 1])
    model.add_linear_constraint(["crates", "late"], [0.5, -1], None, 1, name="time")
    model.add_indicator_constraint("on", ["crates"], [1], None, 1, value=0, name="van")
    return model.build()


FINITE = [[-1, 0], [0, 0], [1, 0], [2, 0], [3, 0.5], [4, 1]]  # The crates, and how late they are.


def assert_same_front(first, second):
    assert np.array_equal(first.objectives, second.objectives)
    assert np.array_equal(first.solutions, second.solutions)
    assert first.solutions.dtype == second.solutions.dtype


@pytest.mark.parametrize("name", ["finite", "flows"])
def test_files_of_version_4_open_whole(name):
    landscape = fixture_model(flows=name == "flows")
    pickled_landscape, archive, pickled = pickle.loads((FIXTURES / f"{name}.pickle").read_bytes())
    result = hb.load_result(FIXTURES / f"{name}.result.npz")
    points, solutions = result.front.objectives, result.front.solutions
    for front in (archive, pickled.front):
        assert_same_front(front, result.front)
    for stored in (landscape, hb.read(FIXTURES / f"{name}.npz"), pickled_landscape):
        assert np.allclose(stored.evaluate(solutions), points)
        assert stored.is_feasible(solutions).all()
        assert stored.violated([0, 5, 0, 0]) == ["time", "van", "crates <= 4"]
        assert np.array_equal(stored.upper, landscape.upper)
    exported = json.loads((FIXTURES / f"{name}.json").read_text())
    assert exported["version"] == 4
    assert [point["solution"] for point in exported["points"]] == solutions.tolist()
    assert result.exact == (name == "finite")
    assert sorted(solutions[:, 1:3].tolist()) == FINITE if result.exact else len(points) > 20


@pytest.mark.parametrize("flows", [False, True])
def test_a_result_is_saved_pickled_and_framed_whole(tmp_path, flows):
    result = hb.solve(fixture_model(flows=flows), max_moves=300_000, threads=1)
    result.save(tmp_path / "result.npz")
    for again in (hb.load_result(tmp_path / "result.npz"), pickle.loads(pickle.dumps(result))):
        assert_same_front(again.front, result.front)
        assert again.assignment(1) == result.assignment(1)
    frame = result.to_frame()
    assert list(frame) == ["cost", "load", "on", "crates", "late", "bulk"]
    assert np.array_equal(frame, np.c_[result.front.objectives, result.front.solutions])
    assert list(result.assignment(0).values()) == result.front.solution(0).tolist()


@pytest.mark.parametrize("field", ["decoder_literals", "decoder_owners", "decoder_weights"])
def test_damaged_solutions_are_refused(tmp_path, field):
    with np.load(FIXTURES / "finite.result.npz") as stored:
        arrays = {key: stored[key][:-1] if key.endswith(field) else stored[key] for key in stored}
    np.savez(tmp_path / "result.npz", **arrays)
    with pytest.raises(ValueError, match="stored solutions are damaged"):
        hb.load_result(tmp_path / "result.npz")


def test_a_solution_is_loaded_into_a_pyomo_model():
    model = pyo.ConcreteModel()
    model.n, model.t = pyo.Var(domain=pyo.Integers, bounds=(2, 5)), pyo.Var()
    model.half = pyo.Constraint(expr=model.t >= model.n / 2)
    model.time = pyo.Objective(expr=model.t)
    model.count = pyo.Objective(expr=model.n, sense=pyo.maximize)
    result = hb.solve(hb.from_pyomo(model))
    result.load_into(model, result.best([0, 1]))
    assert (model.n.value, model.t.value) == (5, 2.5)


def test_the_command_line_tells_how_variables_are_treated_and_writes_their_values(tmp_path):
    program, paths = Program("makespan", 0), [tmp_path / n for n in ("a.lp", "a.csv", "a.npz")]
    paths[0].write_text(program.lp_text())
    assert "1 continuous, computed" in command("info", paths[0]).stdout
    summary = command("solve", paths[0], "-o", paths[1]).stderr
    assert "1 continuous, computed" in summary
    with open(paths[1], newline="") as table:
        rows = list(csv.DictReader(table))
    assert len(rows) == len(program.front())
    for row in rows:
        best = program.completed({name: float(row[name]) for name in program.ranges})
        assert {name: float(row[name]) for name in best} == {n: float(v) for n, v in best.items()}
    command("solve", paths[0], "-o", paths[2])
    assert "y8" in "".join(command("choose", paths[2]).stdout.split())
