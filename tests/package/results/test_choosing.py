"""From a front to one solution: best, to_frame, the choose command, and notebooks."""

import numpy as np
import pytest
from hypothesis import given
from jupyter_client.manager import run_kernel

import hammingball as hb
from reference import command, seeds


def result_of(points, maximise, **names):
    """Variable i alone is 1 in the solution behind points[i]."""
    model = hb.Model(len(points), maximise=maximise, **names)
    for objective, column in enumerate(np.transpose(points)):
        model.add_linear(objective, column)
    model.add_linear_constraints(np.ones(len(points)), 1, 1)
    return hb.solve(model.build(), threads=1)


@pytest.fixture(scope="module")
def plans():
    return result_of(
        [[100, 0.9], [90, 0.5], [70, 0.3], [40, 0.2], [0, 0.1]],
        [True, False],
        variable_names=["bold", "brisk", ("even", 2), "line\nbreak", "idle"],
        objective_names=["gain", "<b>risk=$a$"],
    )


@given(seeds)
def test_the_compromise_has_the_least_largest_regret_in_any_units(seed):
    rng = np.random.default_rng(seed)
    points, weights = rng.integers(0, 1000, (12, 3)), rng.random(3)
    result = result_of(points, [True] * 3)
    front = result.front.objectives
    regrets = (front.max(axis=0) - front) / np.maximum(np.ptp(front, axis=0), 1)
    for steering in (np.ones(3), weights):
        worst = (regrets * steering).max(axis=1)
        assert worst[result.best(steering)] == pytest.approx(worst.min())
    other = result_of(points * [-1e6, 0.001, 1] + [5, 0, -70], [False, True, True])
    assert other.assignment(other.best()) == result.assignment(result.best())


@pytest.mark.parametrize(
    ("options", "gain"),
    [
        ({}, 70),
        ({"weights": {"gain": 1}}, 100),
        ({"weights": [3, 1]}, 90),
        ({"weights": {1: 5}}, 0),
        ({"lower": {"gain": 71}}, 90),
        ({"weights": {"gain": 1}, "upper": [None, 0.2]}, 40),
    ],
)
def test_weights_and_limits_steer_the_choice(plans, options, gain):
    assert plans.front.objectives[plans.best(**options), 0] == gain


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"lower": {"gain": 101}}, "^no point has gain >= 101; the largest is 100$"),
        (
            {"lower": [80, None], "upper": [None, 0.05]},
            "^no point has .* <= 0.05; the least is 0.1$",
        ),
        (
            {"lower": [80, None], "upper": [None, 0.4]},
            "with gain >= 80 has .* <= 0.4; the least is 0.5",
        ),
        ({"weights": {"gian": 1}}, "no objective is called 'gian'"),
        ({"weights": [1, -1]}, "not negative"),
        ({"weights": [0, 0]}, "above 0"),
        ({"upper": 3}, "each of the 2 objectives"),
        ({"upper": [np.nan, 1]}, "NaN"),
    ],
)
def test_a_choice_that_cannot_be_made_says_why(plans, options, message):
    with pytest.raises(ValueError, match=message):
        plans.best(**options)


def test_the_frame_has_the_objectives_and_then_the_variables(plans):
    frame = plans.to_frame()
    assert list(frame) == [*plans.objective_names, *plans.variable_names]
    assert np.array_equal(frame, np.c_[plans.front.objectives, np.eye(5)])
    assert list(plans.to_frame(variables=False)) == list(plans.objective_names)
    glass = hb.spin_glass(3)
    frame = hb.solve(glass).to_frame()
    assert set(np.ravel(frame.loc[:, "x0":])) == {-1, 1}
    assert np.array_equal(glass.evaluate(frame.loc[:, "x0":]), frame[["f0", "f1"]])


def test_an_empty_front_has_no_rows_and_no_best():
    model = hb.Model(2)
    model.add_linear_constraint([0, 1], lower=3, name="<three>")
    result = hb.solve(model.build())
    assert result.to_frame().shape == (0, 3)
    assert "&lt;three&gt;" in result._repr_html_()
    with pytest.raises(ValueError, match="front is empty"):
        result.best()


ALL_OF_THE_BOLDEST = "bold\t1\nbrisk\t0\n('even', 2)\t0\n'line\\nbreak'\t0\nidle\t0\n"


@pytest.mark.parametrize(
    ("flags", "status", "output", "message"),
    [
        ([], 0, "('even', 2)\n", "gain = 70 (the front has 0 to 100)"),
        (["--weights", "3,1"], 0, "brisk\n", "point 1 of 5"),
        (["--weight", "gain=1", "--upper", "<b>risk=$a$=0.2"], 0, "'line\\nbreak'\n", "gain = 40"),
        (["--weight", "0=1", "--all"], 0, ALL_OF_THE_BOLDEST, "gain = 100"),
        (["--lower", "gain=101"], 2, "", "no point has gain >= 101"),
        (["--lower", "cost=1"], 2, "", "with one of 'gain'"),
        (["--lower", "gain=much"], 2, "", "'much' is not a number"),
    ],
)
def test_the_command_prints_the_chosen_variables(plans, tmp_path, flags, status, output, message):
    plans.save(tmp_path / "run.npz")
    done = command("choose", "run.npz", *flags, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (status, output)
    assert message in done.stderr


def test_a_results_table_keeps_names_as_text(plans):
    table = plans._repr_html_()
    assert "&lt;b&gt;risk" in table
    assert "<td>70</td><td>0.3</td><td>best()</td>" in table


def test_a_notebook_shows_progress_a_table_and_a_picture():
    def shown_by(code):
        messages = []
        reply = kernel.execute_interactive(code, output_hook=messages.append, timeout=120)
        assert reply["content"]["status"] == "ok"
        return [message["content"]["data"] for message in messages if "data" in message["content"]]

    with run_kernel() as kernel:
        shown_by("import hammingball as hb; problem = hb.mnk_landscape(300, model='random')")
        bar, *_, cleared, table = shown_by("(result := hb.solve(problem, time_limit=2, threads=1))")
        assert "<progress" in bar["text/html"]
        assert cleared["text/html"] == ""
        assert 3 < table["text/html"].count("<tr>") < 10
        assert shown_by("hb.plot_front(result)")[0]["image/png"].startswith("iVBOR")
