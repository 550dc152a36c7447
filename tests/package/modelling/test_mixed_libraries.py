"""Integer and continuous variables of Pyomo, PuLP and dimod, and of the files that they write."""

import math

import dimod
import pulp
import pyomo.environ as pyo
import pytest
from hypothesis import given

import hammingball as hb
from drafts import INTEGERS, LOWER, NAMES, UPPER, Draft, total
from hammingball._modelling.loading import load
from reference import seeds

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:pulp")


def bounds_of(name):
    return tuple(bound if math.isfinite(bound) else None for bound in (LOWER[name], UPPER[name]))


def in_pyomo(draft):
    model = pyo.ConcreteModel()
    for name in NAMES:
        domain = pyo.Integers if name in INTEGERS else pyo.Reals
        model.add_component(name, pyo.Var(domain=domain, bounds=bounds_of(name)))
    x = {name: model.component(name) for name in NAMES}
    for i, (terms, flag) in enumerate(zip(draft.goals, draft.maximise, strict=True)):
        sense = pyo.maximize if flag else pyo.minimize
        model.add_component(f"goal{i}", pyo.Objective(expr=total(terms, x), sense=sense))
    for name, rule in draft.rules.items():
        if rule.kind == "sos1":
            members = [x[member] for member in rule.members]
            row = pyo.SOSConstraint(rule=lambda _, own=members: (own, [0, 1]), sos=1)
        else:
            row = pyo.Constraint(expr=total(rule.terms, x) <= rule.side)
        model.add_component(name, row)
    return model


def in_pulp(draft):
    problem = pulp.LpProblem("test", pulp.LpMaximize if draft.maximise[0] else pulp.LpMinimize)
    x = {
        name: problem.add_variable(
            name, *bounds_of(name), cat="Integer" if name in INTEGERS else "Continuous"
        )
        for name in NAMES
    }
    problem += total(draft.goals[0], x)
    for name, rule in draft.rules.items():
        if rule.kind == "sos1":
            problem.sos1[name] = {x[member]: i for i, member in enumerate(rule.members)}
        else:
            problem += total(rule.terms, x) <= rule.side, name
    return problem, x


def in_dimod(draft):
    model = dimod.ConstrainedQuadraticModel()
    x = {name: dimod.Binary(name) for name in NAMES[:2]}
    for name in NAMES[2:]:
        lower, upper = max(LOWER[name], -1e30), UPPER[name]
        make = dimod.Integer if name in INTEGERS else dimod.Real
        x[name] = make(name, lower_bound=lower, upper_bound=upper if upper < math.inf else None)
    for name, rule in draft.rules.items():
        model.add_constraint(total(rule.terms, x) <= rule.side, label=name)
    return model, [total(terms, x) for terms in draft.goals]


needs_sets = pytest.mark.skipif(
    not hasattr(pulp.LpProblem("any"), "sos1"), reason="this PuLP keeps its sets to itself"
)


@given(seeds)
def test_pyomo_models_keep_their_meaning(seed):
    draft = Draft(seed, degree=3, logic=["sos1"])
    draft.check(hb.from_pyomo(in_pyomo(draft)))


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@given(seed=seeds)
def test_files_from_pyomo_keep_their_meaning(tmp_path, suffix, seed):
    draft, path = Draft(seed, d=1, logic=["sos1"]), tmp_path / f"model.{suffix}"
    in_pyomo(draft).write(str(path), io_options={"symbolic_solver_labels": True})
    landscape = hb.read(path)
    if "c_e_ONE_VAR_CONSTANT" in landscape.constraint_names:
        draft.rules["c_e_ONE_VAR_CONSTANT"] = draft.rules["r0"]._replace(terms={})
    draft.check(landscape, lambda name: name.removeprefix("c_u_").removesuffix("_"))


@needs_sets
@given(seeds)
def test_pulp_problems_keep_their_meaning(seed):
    draft = Draft(seed, degree=1, logic=["sos1"])
    problem, x = in_pulp(draft)
    goals = [total(terms, x) for terms in draft.goals]
    draft.check(hb.from_pulp(problem, goals, maximise=draft.maximise))


@pytest.mark.parametrize("writer", ["writeLP", "writeMPS"])
@given(seed=seeds)
def test_files_from_pulp_keep_their_meaning(tmp_path, writer, seed):
    draft = Draft(seed, degree=1, d=1, logic=[])
    del draft.goals[0][()]  # It is not written.
    getattr(in_pulp(draft)[0], writer)(str(tmp_path / "model"))
    draft.check(hb.read(tmp_path / "model"))


@needs_sets
def test_the_ordered_sets_of_pulp_keep_their_meaning(tmp_path):
    problem = pulp.LpProblem("test")
    x, y = (problem.add_variable(name, 0, 4) for name in "xy")
    problem += x + y
    problem.sos1[0] = {x: 1, y: 2}
    problem.writeLP(str(tmp_path / "a.lp"))
    assert hb.from_pulp(problem).violated([[1, 0], [1, 1]]) == [[], ["sos1[0]"]]
    assert hb.read(tmp_path / "a.lp").is_feasible([[1, 0], [1, 1]]).tolist() == [True, False]
    problem.sos2["pair"] = {x: 1, y: 2}
    with pytest.raises(ValueError, match="'pair' is an SOS2"):
        hb.from_pulp(problem)


@given(seeds)
def test_dimod_models_keep_their_meaning(seed):
    draft = Draft(seed, logic=[])
    model, goals = in_dimod(draft)
    draft.check(hb.from_dimod(goals, constraints=model, maximise=draft.maximise))


def test_spins_and_polynomials_beside_integers_keep_their_meaning():
    s, n = dimod.Spin("s"), dimod.Integer("n", lower_bound=-2, upper_bound=4)
    models = [
        3 * s * n - n * n + s,
        dimod.BQM({"s": 2}, {("s", "t"): -5}, 1, "SPIN"),
        dimod.BinaryPolynomial({("s", "t", "w"): 7, ("t",): 1, (): 2}, "SPIN"),
    ]
    landscape = hb.from_dimod(models)
    for spins in dimod.ExactSolver().sample_ising(dict.fromkeys("stw", 0), {}).samples():
        sample = {name: int(value) for name, value in spins.items()} | {"n": -2}
        assert landscape.evaluate(sample).tolist() == [model.energy(sample) for model in models]


@pytest.mark.parametrize("other", [dimod.Spin("x"), dimod.Real("x")])
def test_a_variable_of_two_types_is_refused(other):
    for models in ([dimod.Integer("x"), other], [other, dimod.Integer("x")]):
        with pytest.raises(ValueError, match="'x' different types"):
            hb.from_dimod(models)


def test_idle_variables_of_a_mixed_pyomo_model_are_left_out():
    model = pyo.ConcreteModel()
    model.n, model.spare, model.rate = pyo.Var(domain=pyo.Integers), pyo.Var(), pyo.Var()
    model.rate.fix(2.5)
    model.cost = pyo.Objective(expr=model.rate * model.n)
    model.cost.deactivate()
    landscape = hb.from_pyomo(model)
    assert (landscape.variable_names, landscape.evaluate([-2])) == (("n",), -5)


def test_integers_are_loaded_as_ints_and_reals_as_floats():
    draft = Draft(0, degree=1, logic=[])
    model, (problem, x) = in_pyomo(draft), in_pulp(draft)
    assignment = dict(zip(NAMES, [1.0, 0.0, -2.0, 7.0, 3.0, 0.75], strict=True))
    load(assignment, model)
    load(assignment, problem)
    for values in ([model.component(n).value for n in NAMES], [x[n].varValue for n in NAMES]):
        assert list(map(repr, values)) == ["1", "0", "-2", "7", "3.0", "0.75"]
