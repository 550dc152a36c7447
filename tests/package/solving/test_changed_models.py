"""`initial=` after a small change to a model."""

import numpy as np
import pytest

import hammingball as hb
from hammingball import _core
from hammingball._solving.search import checked_settings, run
from programs import depots
from reference import assert_solutions_match, covers, volume

VALUES = np.random.default_rng(0).integers(1, 99, (3, 300))


def named_knapsack(items=range(300), budget=6000, most=1):
    items = list(items)
    model = hb.Model(
        len(items), maximise=[True, True], variable_names=[f"i{i}" for i in items], upper=most
    )
    for objective in (0, 1):
        model.add_linear(objective, VALUES[objective, items])
    model.add_linear_constraints(VALUES[2, items], upper=budget)
    return model.build()


def solve(landscape, moves, initial=None):
    return hb.solve(landscape, algorithm="sweep", max_moves=moves, threads=1, initial=initial)


@pytest.mark.engine
@pytest.mark.parametrize("most", [1, 3])
def test_solutions_that_a_lower_budget_breaks_are_repaired(most):
    old, landscape = (
        solve(named_knapsack(most=most), 300_000),
        named_knapsack(budget=5700, most=most),
    )
    assert not landscape.is_feasible(old.front.solutions).any()
    # With no other step, every point comes from a repair.
    settings = checked_settings(algorithm="sweep", max_moves=300_000, threads=2)
    with pytest.warns(RuntimeWarning, match="infeasible; the search set out to repair"):
        new = run(landscape, settings, old, disabled_steps=_core.step_names())
    assert_solutions_match(landscape, new.front)
    corner = old.front.objectives.min(axis=0) / 2
    assert volume(new.front.objectives, corner) > 0.85 * volume(old.front.objectives, corner)


def test_flows_are_solved_again_for_the_old_integers():
    landscape = depots(1, 12, 15)[0]
    old = hb.solve(landscape, max_moves=10**6, threads=1)
    broken = np.where(landscape.integer, old.front.solutions, 0)
    with pytest.warns(RuntimeWarning, match="infeasible"):
        resumed = hb.solve(landscape, max_moves=200_000, threads=1, initial=broken)
    afresh = hb.solve(landscape, max_moves=200_000, threads=1)
    volumes = [volume(r.front.objectives, old.reference, False) for r in (afresh, old, resumed)]
    assert volumes[0] < 0.95 * volumes[1] < volumes[2]


@pytest.mark.parametrize("most", [1, 3])
@pytest.mark.parametrize(
    "form",
    [
        lambda r: r,
        lambda r: r.to_frame().iloc[:, 2:],
        lambda r: list(map(r.assignment, range(len(r.front)))),
    ],
)
def test_variables_that_come_and_go_are_matched_by_name(form, most):
    old, landscape = (
        solve(named_knapsack(range(40), 800, most), 20_000),
        named_knapsack(range(41, 1, -1), 800, most),
    )
    warning = r"lacks 2 variables.*'i41', 'i40'; it has 2 variables that.*'i0', 'i1'"
    with pytest.warns(RuntimeWarning, match=warning):
        new = solve(landscape, 0, form(old))
    assert covers(new.front.objectives, old.front.solutions[:, 2:] @ VALUES[:2, 2:40].T)


def test_a_variable_that_has_become_binary_starts_at_1():
    old, landscape = (
        solve(named_knapsack(range(30), 600, most=3), 20_000),
        named_knapsack(range(30), 600),
    )
    assert covers(
        solve(landscape, 0, old).front.objectives, landscape.evaluate(old.front.solutions > 0)
    )


def test_a_result_with_no_name_in_common_is_refused():
    with pytest.raises(ValueError, match="no variable is called 'i0', or by any other"):
        solve(named_knapsack(range(5, 10)), 0, solve(named_knapsack(range(5)), 100))
