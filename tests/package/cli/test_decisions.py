"""From a saved front to a decision, on the command line."""

import numpy as np
import pytest

import hammingball as hb
from hammingball._cli import main


@pytest.fixture
def call(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    model = hb.Model(
        5, maximise=[True, False], variable_names=list("abcde"), objective_names=["gain", "cost"]
    )
    model.add_linear("gain", [5, 5, 9, 2, 30])
    model.add_linear("cost", [1, 1, 3, 1, 20])
    hb.write(model.build(), "model.npz")
    hb.solve(model.build()).save("run.npz")

    def run(line):
        status = main(line.split())
        return status, *capsys.readouterr()

    return run


def test_solve_takes_a_region_and_says_how_near_it_came(call):
    status, out, err = call("solve model.npz --lower gain=10 --upper cost=4")
    assert (status, out) == (0, "14 4\n12 3\n10 2\n")
    assert "3 points with gain >= 10 and cost <= 4; complete front there, proven" in err
    status, out, err = call("solve model.npz --lower gain=53")
    assert (status, out) == (1, "")
    assert "the nearest found has gain = 51, cost = 26, which misses by 2 in gain" in err


def test_choose_by_priorities(call):
    assert call("choose run.npz --priorities gain,cost --tolerance gain=0.05")[1] == "a\nb\nc\ne\n"


def test_a_representative_can_be_taken_by_its_number(call):
    result = hb.load_result("run.npz")
    heading, *lines = call("choose run.npz --representatives 3")[1].splitlines()
    table, rows = np.loadtxt(lines), result.representatives(3)
    assert heading == "point\tgain\tcost"
    assert np.array_equal(table, np.c_[rows, result.front.objectives[rows]])
    assert call(f"choose run.npz --point {rows[1]}")[1].split() == [
        k for k, v in result.assignment(rows[1]).items() if v
    ]
    assert (
        np.loadtxt(call("choose run.npz --representatives 3 --upper cost=6")[1].splitlines()[1:])[
            :, 2
        ].max()
        <= 6
    )


def test_alternatives_come_one_per_line(call):
    rule = "choose run.npz --upper cost=4 --weight gain=1"
    _, out, err = call(f"{rule} --alternatives 5 --instance model.npz")
    assert {out, call(rule)[1].replace("\n", "\t", 1)} == {"a\tc\n", "b\tc\n"}
    assert "1 alternative found" in err


def test_plot_compares_saved_fronts(call, tmp_path):
    call("solve model.npz --upper cost=4 -o cheap.npz")
    assert call("plot run.npz cheap.npz -o both.svg")[0] == 0
    assert "cheap (5 points)" in (tmp_path / "both.svg").read_text("utf-8")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("choose run.npz --file-priorities", "had no priorities"),
        ("choose run.npz --priority joy", "expected one of 'gain', 'cost'"),
        ("choose run.npz --point 0 --weight gain=1", "--point cannot go with --weight"),
        ("choose run.npz --representatives 2 --point 0", "cannot go with --point"),
        ("choose run.npz --point 99", "--point must be at most"),
        ("choose run.npz --alternatives 2", "give it with --instance"),
        ("choose run.npz --alternatives 2 --instance mnk:n=5", "not a result of this instance"),
        ("solve model.npz --lower joy=1", "with one of 'gain', 'cost'"),
        ("solve mnk:n=5 --checkpoint run.npz", "another problem"),
        ("solve model.npz --checkpoint-seconds 3", "needs --checkpoint"),
        ("plot run.npz run.npz --label a -o a.png", "one entry for each of the 2"),
    ],
)
def test_bad_options_are_named(call, line, cause):
    status, _, err = call(line)
    assert status == 2
    assert cause in err
