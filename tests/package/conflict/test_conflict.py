"""Conflicts, against enumeration and counting."""

import contextlib
import copy
import math
import time

import numpy as np
import pytest
from hypothesis import given

import hammingball as hb
from hammingball._conflict import deletion, judges
from reference import LogicProblem, all_solutions, command, seeds
from solvers import Local


def crowded(seed):
    """Rows that were drawn for two different solutions."""
    problem, other = LogicProblem(seed), LogicProblem(seed + 8)
    problem.clauses += other.clauses
    problem.limits += other.limits
    return problem


def can_hold(problem, rows):
    part, first = copy.copy(problem), len(problem.clauses)
    part.clauses = [problem.clauses[row] for row in rows if row < first]
    part.limits = [problem.limits[row - first] for row in rows if row >= first]
    return part.feasible(all_solutions(problem.n)).any()


@pytest.mark.engine
@pytest.mark.parametrize("judge", [judges.Engine, judges.ClauseLearning, judges.Branching])
@given(seed=seeds)
def test_each_judge_alone_finds_an_irreducible_conflict(tally, monkeypatch, judge, seed):
    monkeypatch.setattr(judges, "Remote", Local)
    monkeypatch.setattr(deletion, "judges_of", lambda *a: contextlib.nullcontext([judge(*a)]))
    problem = crowded(seed)
    rows = hb.find_conflict(problem.landscape(), time_limit=60)
    tally(len(rows) > 1)
    assert can_hold(problem, range(len(problem.clauses + problem.limits))) == (not rows)
    assert not rows or not can_hold(problem, rows)
    assert all(can_hold(problem, set(rows) - {row}) for row in rows)


def roster(nurses, days, most):
    """Each of three shifts a day needs two nurses."""
    cells = np.arange(nurses * days * 3).reshape(nurses, days, 3)
    model = hb.Model(cells.size)
    for day, shift in np.ndindex(days, 3):
        model.add_linear_constraint(cells[:, day, shift], lower=2, name=("cover", day, shift))
    for nurse, own in enumerate(cells):
        model.add_linear_constraint(own.ravel(), upper=most, name=f"contract {nurse}")
        for shifts in own:
            model.add_linear_constraint(shifts, upper=1)
    return model.build()


@pytest.mark.parametrize(("nurses", "days", "most"), [(8, 7, 5), (11, 28, 15)])
def test_too_few_nurses_show_as_contracts_and_enough_shifts(nurses, days, most):
    conflict = hb.find_conflict(roster(nurses, days, most))
    assert [name for name in conflict if isinstance(name, str)] == [
        f"contract {nurse}" for nurse in range(nurses)
    ]
    assert len(conflict) == nurses + nurses * most // 2 + 1
    assert hb.find_conflict(roster(nurses + 1, days, most)) == []


def test_a_landscape_without_constraints_has_no_conflict():
    assert hb.find_conflict(hb.mnk_landscape(20)) == []


def test_when_time_ends_the_set_is_larger_and_still_a_conflict(monkeypatch):
    decide, questions = deletion.Panel.decide, []

    def slow(panel, rows, patience):
        questions.append(rows)
        if len(questions) > 3:
            raise judges.OutOfTime
        return decide(panel, rows, patience)

    monkeypatch.setattr(deletion.Panel, "decide", slow)
    with pytest.warns(RuntimeWarning, match="some may be needless"):
        conflict = hb.find_conflict(roster(8, 7, 5), time_limit=100)
    assert sum(isinstance(name, tuple) for name in conflict) == 21 < len(conflict) - 7


def test_the_time_limit_holds_and_nothing_unproven_is_claimed():
    rng, model = np.random.default_rng(0), hb.Model(2000)
    for _ in range(9000):
        variables, split = rng.choice(2000, 3, replace=False), rng.binomial(3, 0.5)
        model.add_hard_clause(variables[:split], negated=variables[split:])
    started = time.perf_counter()
    with pytest.warns(RuntimeWarning, match="may not conflict at all"):
        assert hb.find_conflict(model.build(), time_limit=1) == list(range(9000))
    assert time.perf_counter() - started < 3


def test_the_engine_goes_on_alone_if_no_process_starts(monkeypatch):
    monkeypatch.setattr(judges, "Remote", lambda *_: 1 / 0)
    monkeypatch.setattr(deletion, "LEAST_SECONDS", 1e-5)
    assert len(hb.find_conflict(roster(8, 7, 5))) == 29


@pytest.mark.parametrize("limit", [0, -1, math.nan, "1"])
def test_a_bad_time_limit_is_refused(limit):
    with pytest.raises((ValueError, TypeError), match="time_limit"):
        hb.find_conflict(roster(8, 7, 5), time_limit=limit)


def test_the_command_line_prints_the_conflict(tmp_path):
    hb.write(roster(8, 7, 5), tmp_path / "roster.npz")
    done = command("solve", tmp_path / "roster.npz", "--time-limit", 100)
    assert (done.returncode, done.stdout) == (1, "")
    assert "conflict of 29 constraints, which no solution meets; none can be left" in done.stderr
    assert "\n  'contract 7'\n" in done.stderr
