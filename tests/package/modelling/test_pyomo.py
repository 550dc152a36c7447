"""The shapes that Pyomo's models take, against Pyomo's own values."""

import numpy as np
import pyomo.environ as pyo
import pytest
from hypothesis import given
from pyomo import kernel

import hammingball as hb
from reference import all_solutions, seeds


def binaries(n=3):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(n), domain=pyo.Binary)
    return model, model.x


def assert_agrees(model):
    landscape = hb.from_pyomo(model)
    for bits in all_solutions(len(model.x)).tolist():
        model.x.set_values(dict(enumerate(bits)))
        goals = [goal() for goal in model.component_data_objects(pyo.Objective)]
        assert landscape.evaluate(bits) == pytest.approx(goals, rel=1e-12, abs=1e-9)


@given(seeds)
def test_expressions_that_share_parts_and_have_pinned_variables_keep_their_meaning(seed):
    rng, (model, x) = np.random.default_rng(seed), binaries()
    model.pinned = pyo.Var(range(3), initialize=lambda _, i: [1, 3, 2][i])
    model.pinned[0].bounds = (1, 1)
    model.pinned[1].fix()
    model.pin = pyo.Constraint(expr=5 - 2 * model.pinned[2] == 1)
    model.scale = pyo.Param(mutable=True, initialize=4)
    model.named = pyo.Expression(range(8))
    parts = [*x.values(), *model.pinned.values(), model.scale]
    operations = [
        lambda a, b: a + b,
        lambda a, b: a - 0.5 * b,
        lambda a, b: (1 - a) * b,
        lambda a, b: -a / model.scale,
        lambda a, b: (a / 4) ** 2,
        lambda a, b: a * pyo.sqrt(model.scale * model.pinned[1] ** 2),
        lambda a, b: pyo.Expr_if(model.scale >= 2, a, pyo.exp(b)),
        lambda a, b: a / model.pinned[0],
    ]
    for i in range(8):
        operation, (a, b) = rng.choice(operations), rng.integers(len(parts), size=2)
        model.named[i] = operation(parts[a], parts[b])
        parts.append(model.named[i] if i % 2 else model.named[i].expr)
    model.first = pyo.Objective(expr=parts[-1] + parts[-2] + x[0])
    model.second = pyo.Objective(expr=parts[-2] - parts[-3])
    assert_agrees(model)


def test_depth_and_sharing_cost_no_more_than_size():
    model, x = binaries(5000)
    model.total = pyo.Expression(range(5000), rule=lambda m, t: x[t] + (m.total[t - 1] if t else 0))
    doubled = x[0]
    for _ in range(200):  # Walking every path would take 2**200 steps.
        doubled = pyo.Expression(expr=0.5 * doubled + 0.5 * doubled)
        model.add_component(f"part{_}", doubled)
    model.first, model.second = pyo.Objective(expr=model.total[4999]), pyo.Objective(expr=doubled)
    assert hb.from_pyomo(model).evaluate(np.ones(5000, int)).tolist() == [5000, 1]
    model.rate = level = pyo.Param(mutable=True, initialize=2)
    for _ in range(200):
        level = 0.5 * level + 0.5 * level
    model.cap = pyo.Constraint(expr=x[0] + x[1] + x[2] <= level)
    assert hb.from_pyomo(model).is_feasible(np.tri(4, 5000)).tolist() == [True, True, False, False]
    model.third = pyo.Objective(expr=pyo.exp(doubled))
    with pytest.raises(ValueError, match=r"'third' is no polynomial: it has exp"):
        hb.from_pyomo(model)


def test_the_objectives_are_the_given_the_active_or_all():
    model, x = binaries()
    model.gain = pyo.Objective(expr=x[0], sense=pyo.maximize)
    model.costs = pyo.Objective([1, 2], rule=lambda _, i: x[i])
    model.idle = pyo.Block()
    model.idle.goal = pyo.Objective(expr=x[1])
    model.idle.deactivate()
    model.costs.deactivate()

    def names(objectives=None):
        return hb.from_pyomo(model, objectives=objectives).objective_names

    assert names() == names(model.gain) == names("gain") == ("gain",)
    assert names(model.costs) == ("costs[1]", "costs[2]")
    assert names([model.costs[2], "gain"]) == ("costs[2]", "gain")
    model.gain.deactivate()
    assert names() == ("gain", "costs[1]", "costs[2]")
    assert hb.from_pyomo(model).maximise == (True, False, False)
    for wrong, error in (("x", ValueError), ([], ValueError), (x[0] + x[1], TypeError)):
        with pytest.raises(error, match="objective"):
            names(wrong)
    with pytest.raises(ValueError, match="no part of this model"):
        hb.from_pyomo(binaries()[0], model.gain)


def test_a_block_reads_and_sets_its_parents_variables():
    model, x = binaries()
    model.parts = pyo.Block([0])
    part = model.parts[0]
    part.y = pyo.Var(domain=pyo.Binary)
    part.cost = pyo.Objective(expr=x[0] + 2 * x[1] - part.y)
    part.need = pyo.Constraint(expr=x[0] + x[1] >= 1)
    hb.solve(hb.from_pyomo(part)).load_into(part, 0)
    assert [each.value for each in (*x.values(), part.y)] == [1, 0, None, 1]
    part.deactivate()
    with pytest.raises(ValueError, match="deactivated"):
        hb.from_pyomo(part, part.cost)


def test_unused_variables_are_ignored_and_get_no_value(tmp_path):
    model, x = binaries(60)
    model.spare, model.count = pyo.Var(), pyo.Var(domain=pyo.Integers)
    model.spare.fix()
    model.gain = pyo.Objective(expr=x[0] + 0 * x[1] - x[0] * x[2], sense=pyo.maximize)
    landscape = hb.from_pyomo(model)
    hb.solve(landscape, algorithm="sweep", max_moves=500).save(tmp_path / "run.npz")
    (result := hb.load_result(tmp_path / "run.npz")).load_into(model, 0)
    assert model.gain() == 1
    assert {each.value for each in [model.spare, model.count, *list(x.values())[3:]]} == {None}
    assert not result.front.solutions[:, 3:].any()
    extended = hb.Model.from_landscape(landscape)
    extended.add_term(0, ["x[9]"], 1)
    hb.solve(extended.build()).load_into(model, 0)
    assert (x[8].value, x[9].value) == (None, 1)


def test_a_fixed_variable_counts_only_where_it_is_used():
    model, x = binaries()
    model.tiny = pyo.Var()
    model.tiny.fix(5e-10)
    x[1].fix(0.5, skip_validation=True)
    model.gain = pyo.Objective(expr=1e10 * model.tiny * x[0], sense=pyo.maximize)
    assert hb.solve(hb.from_pyomo(model), algorithm="multistart").front.objectives == 5


def test_a_fault_counts_only_in_the_branch_that_is_taken():
    model, x = binaries()
    model.rate = rate = pyo.Param(mutable=True, initialize=0)
    model.gain = pyo.Objective(expr=pyo.Expr_if(rate >= 0, x[1], pyo.log(rate) * x[0]))
    assert hb.from_pyomo(model).evaluate([1, 1, 0]) == 1
    rate.value = -1
    with pytest.raises(ValueError, match="'gain' cannot be multiplied out"):
        hb.from_pyomo(model)


def test_the_kernel_is_refused_by_name():
    with pytest.raises(TypeError, match=r"pyomo\.kernel"):
        hb.from_pyomo(kernel.block())
