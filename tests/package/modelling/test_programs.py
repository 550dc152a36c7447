"""Models of Pyomo, PuLP, dimod and HiGHS, and their files, against those libraries' own values."""

import itertools
from types import SimpleNamespace
from typing import NamedTuple

import dimod
import highspy
import numpy as np
import pulp
import pyomo.environ as pyo
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hammingball as hb
from reference import RandomProblem, all_solutions, as_set, command, seeds
from samples import SAMPLES

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:pulp")
N = 5
NAMES = [f"v{i}" for i in range(N)]
EVERYTHING = [dict(zip(NAMES, x, strict=True)) for x in all_solutions(N).tolist()]


class Limit(NamedTuple):
    terms: dict
    lower: float | None
    upper: float | None


class RandomProgram:
    """In quarters, so that the other libraries' floats are exact."""

    def __init__(self, seed, degree, d=1):
        self.rng = rng = np.random.default_rng(seed)
        self.degree = degree
        self.maximise = (rng.random(d) < 0.5).tolist()
        self.goals = [self.terms() | {(i,): i + 1 for i in range(N)} for _ in range(d)]
        self.limits = []
        for _ in range(rng.integers(1, 4)):
            terms = self.terms()
            middle = self.sum(terms, rng.integers(0, 2, N).tolist())
            sides = [
                (middle - 2, None),
                (None, middle + 1.25),
                (middle - 3, middle + 2),
                (middle, middle),
            ]
            self.limits.append(Limit(terms, *sides[rng.choice(4, p=[0.3, 0.3, 0.3, 0.1])]))
        self.fixed = {0: int(rng.integers(2))} if rng.random() < 0.3 else {}

    def terms(self):
        lengths = [1, *self.rng.integers(0, self.degree + 1, 4)]
        return {
            tuple(self.rng.choice(N, length, replace=False).tolist()): int(self.rng.integers(1, 20))
            / int(self.rng.choice([-4, -1, 1, 2]))
            for length in lengths
        }

    @staticmethod
    def sum(terms, x):
        total = 0
        for product, value in terms.items():
            for variable in product:
                value = value * x[variable]
            total = total + value
        return total

    def sides(self):
        """Each as a library's comparison, given its variables."""
        for terms, lower, upper in self.limits:
            if lower == upper:
                yield lambda x, t=terms, b=lower: self.sum(t, x) == b
                continue
            if lower is not None:
                yield lambda x, t=terms, b=lower: self.sum(t, x) >= b
            if upper is not None:
                yield lambda x, t=terms, b=upper: self.sum(t, x) <= b

    def pyomo(self):
        model = pyo.ConcreteModel()
        for name in NAMES:
            model.add_component(name, pyo.Var(domain=pyo.Binary))
        x = [model.component(name) for name in NAMES]
        for variable, value in self.fixed.items():
            x[variable].bounds = (value, value)
        for i, (terms, flag) in enumerate(zip(self.goals, self.maximise, strict=True)):
            sense = pyo.maximize if flag else pyo.minimize
            model.add_component(f"goal{-i}", pyo.Objective(expr=self.sum(terms, x), sense=sense))
        model.limits = pyo.ConstraintList()
        for terms, lower, upper in self.limits:
            model.limits.add((lower, self.sum(terms, x), upper))
        return model

    def pulp(self):
        problem = pulp.LpProblem("test", pulp.LpMaximize if self.maximise[0] else pulp.LpMinimize)
        x = [problem.add_variable(name, cat="Binary") for name in NAMES]
        for variable, value in self.fixed.items():
            x[variable].bounds(value, value)
        problem += self.sum(self.goals[0], x)
        for side in self.sides():
            problem += side(x)
        return problem, x

    def highs(self):
        solver = silent_highs()
        x = [solver.addBinary(name=name) for name in NAMES]
        for variable, value in self.fixed.items():
            solver.changeColBounds(variable, value, value)
        for terms, lower, upper in self.limits:
            bounds = (-np.inf if lower is None else lower, np.inf if upper is None else upper)
            solver.addConstr(bounds[0] <= self.sum(terms, x) <= bounds[1])
        sense = highspy.ObjSense.kMaximize if self.maximise[0] else highspy.ObjSense.kMinimize
        solver.setObjective(self.sum(self.goals[0], x), sense)
        return solver


def silent_highs():
    solver = highspy.Highs()
    solver.silent()
    return solver


def judged_by_pyomo(model, x):
    for name, value in x.items():
        model.component(name).value = value
    bounded = all(v.lb <= v.value <= v.ub for v in model.component_data_objects(pyo.Var))
    holds = all(limit.slack() >= 0 for limit in model.limits.values())
    return [pyo.value(goal) for goal in model.component_objects(pyo.Objective)], bounded and holds


def judged_by_pulp(problem, objectives, x):
    problem.assignVarsVals(x)
    return list(map(pulp.value, objectives)), problem.valid()


def judged_by_highs(solver, x):
    solver.ensureColwise()
    lp = solver.getLp()
    values, matrix = np.array([x[name] for name in lp.col_names_]), lp.a_matrix_
    terms = np.repeat(values, np.diff(matrix.start_)) * matrix.value_
    sums = np.bincount(np.array(matrix.index_, int), terms, lp.num_row_)
    sides = [(lp.col_lower_, values, lp.col_upper_), (lp.row_lower_, sums, lp.row_upper_)]
    holds = all(((lower <= middle) & (middle <= upper)).all() for lower, middle, upper in sides)
    return [values @ lp.col_cost_ + lp.offset_], holds


def agree(landscape, judge, solutions=EVERYTHING):
    """Tells whether there are both feasible solutions and others."""
    values, feasible = zip(*map(judge, solutions), strict=True)
    assert np.array_equal(landscape.evaluate(solutions), values)
    assert landscape.is_feasible(solutions).tolist() == list(feasible)
    return len(set(feasible)) == 2


@given(seeds)
def test_pyomo_polynomials_keep_their_meaning(tally, seed):
    program = RandomProgram(seed, degree=4, d=3)
    landscape = hb.from_pyomo(model := program.pyomo())
    assert landscape.maximise == tuple(program.maximise)
    assert landscape.objective_names == ("goal0", "goal-1", "goal-2")
    tally(agree(landscape, lambda x: judged_by_pyomo(model, x)))


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@given(seed=seeds)
def test_files_from_pyomo_keep_their_meaning(tally, tmp_path, suffix, seed):
    program, path = RandomProgram(seed, degree=2), tmp_path / f"model.{suffix}"
    (model := program.pyomo()).write(str(path), io_options={"symbolic_solver_labels": True})
    landscape = hb.read(path)
    assert landscape.maximise == tuple(program.maximise)
    tally(agree(landscape, lambda x: judged_by_pyomo(model, x)))


@given(seeds)
def test_pulp_problems_keep_their_meaning(tally, seed):
    program = RandomProgram(seed, degree=1, d=2)
    problem, x = program.pulp()
    assert hb.from_pulp(problem).maximise == (program.maximise[0],)
    agree(hb.from_pulp(problem), lambda x: judged_by_pulp(problem, [problem.objective], x))
    goals = {"sum": program.sum(program.goals[1], x), "one": x[2]}
    landscape = hb.from_pulp(problem, goals, maximise={"one": True, "sum": False})
    assert (landscape.objective_names, landscape.maximise) == (("sum", "one"), (False, True))
    tally(agree(landscape, lambda x: judged_by_pulp(problem, goals.values(), x)))


@pytest.mark.parametrize("writer", ["writeLP", "writeMPS"])
@given(seed=seeds)
def test_files_from_pulp_keep_their_meaning(tally, tmp_path, writer, seed):
    program = RandomProgram(seed, degree=1)
    problem, _ = program.pulp()
    problem.setObjective(problem.objective - problem.objective.constant)  # It is not written.
    getattr(problem, writer)(str(tmp_path / "model"))
    landscape = hb.read(tmp_path / "model")
    assert landscape.maximise == tuple(program.maximise)
    tally(agree(landscape, lambda x: judged_by_pulp(problem, [problem.objective], x)))


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@given(seed=seeds)
def test_files_from_highs_keep_their_meaning(tally, tmp_path, suffix, seed):
    program, path = RandomProgram(seed, degree=1), tmp_path / f"model.{suffix}"
    (solver := program.highs()).writeModel(str(path))
    landscape = hb.read(path)
    assert landscape.maximise == tuple(program.maximise)
    tally(agree(landscape, lambda x: judged_by_highs(solver, x)))


@given(seeds, st.sampled_from(["BINARY", "SPIN", "both"]))
def test_constrained_dimod_models_keep_their_meaning(tally, seed, kind):
    program = RandomProgram(seed, degree=2, d=2)
    spins = {name: kind == "SPIN" or (kind == "both" and i % 2) for i, name in enumerate(NAMES)}
    x = [(dimod.Spin if spins[name] else dimod.Binary)(name) for name in NAMES]
    model = dimod.ConstrainedQuadraticModel()
    model.set_objective(program.sum(program.goals[0], x))
    for side in program.sides():
        model.add_constraint(side(x))
    second = program.sum(program.goals[1], x)

    def judge(bits):
        sample = {name: 2 * bit - 1 if spins[name] else bit for name, bit in bits.items()}
        return [model.objective.energy(sample), second.energy(sample)], model.check_feasible(sample)

    landscape = hb.from_dimod([model.objective, second], constraints=model)
    assert (landscape.spin, landscape.constraint_names) == (
        kind == "SPIN",
        tuple(model.constraints),
    )
    tally(agree(landscape, judge))
    agree(hb.from_dimod(model), lambda bits: (judge(bits)[0][:1], judge(bits)[1]))


def test_a_one_hot_group_of_dimod_keeps_its_label():
    model = dimod.ConstrainedQuadraticModel()
    model.add_discrete(["red", "green", "blue"], label="colour")
    model.set_objective(-dimod.Binary("green") - 2 * dimod.Binary("blue"))
    landscape = hb.from_dimod(model)
    assert hb.solve(landscape).assignment(0) == {"red": 0, "green": 0, "blue": 1}
    assert landscape.violated([1, 1, 0]) == ["colour"]


def test_pyomo_products_powers_blocks_and_fixed_variables_keep_their_meaning():
    model = pyo.ConcreteModel()
    model.x = x = pyo.Var(range(2000), domain=pyo.Binary)
    model.level = pyo.Var(initialize=2.5)
    model.level.fix()
    x[3].fix(1)
    model.scale = pyo.Param(mutable=True, initialize=4)
    model.pair = pyo.Expression(expr=x[0] + 2 * x[1] - x[3])
    model.part = pyo.Block()
    model.part.none = pyo.Objective(expr=pyo.prod(1 - x[i] for i in range(4, 60)))
    model.part.cube = pyo.Objective(expr=-((model.pair + model.level * x[2]) ** 3) / model.scale)
    model.part.idle = pyo.Constraint(expr=x[0] == 1)
    model.part.idle.deactivate()
    landscape = hb.from_pyomo(model)
    assert landscape.objective_names == ("part.none", "part.cube")
    assert landscape.num_subfunctions < 20
    for bits in itertools.product((0, 1), (0, 1), (0, 1), [1], (0, 1)):
        x.set_values(dict(enumerate(solution := [*bits] + [0] * 1995)))
        assert landscape.evaluate(solution).tolist() == [model.part.none(), model.part.cube()]
        assert landscape.is_feasible(solution)
    assert landscape.violated([0] * 2000) == ["x[3] >= 1"]


@pytest.mark.parametrize(
    "rule",
    [
        lambda x: 5.1 * x[0] - 5 * x[0] + 19.99 * x[1] - 19.9 * x[1] >= 0.19,
        lambda x: x[0] * np.float32(0.1) + x[1] * np.float32(0.2) == 0.3,
        lambda x: (x[0] + 1000.1) * (x[1] + 1000.1) - 1000.1**2 >= 2000,
        lambda x: x[0] / 3 + 2 * x[1] / 3 == 1,
    ],
)
def test_decimals_stay_exact_through_pyomo(rule):
    landscape = pyomo_with(rule=lambda x: pyo.Constraint(expr=rule(x)))
    assert landscape.is_feasible(all_solutions(2)).tolist() == [False, False, False, True]


@pytest.mark.parametrize("row", ["2 <= x + y <= 1", "x + y >= inf", "x + y <= -inf"])
@pytest.mark.parametrize("suffix", ["mps", "opb"])
def test_an_empty_range_stays_empty_when_written(tmp_path, row, suffix):
    (tmp_path / "a.lp").write_text(f"min x\nst\n{row}\nbin x y\nend")
    hb.write(hb.read(tmp_path / "a.lp"), tmp_path / f"a.{suffix}")
    assert not hb.read(tmp_path / f"a.{suffix}").is_feasible(all_solutions(2)).any()


def pyomo_with(**components):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(2), domain=pyo.Binary)
    for name, make in components.items():
        model.add_component(name, make(model.x))
    return hb.from_pyomo(model)


def pyomo_using(**options):
    odd = pyo.Var(**options)
    return pyomo_with(odd=lambda x: odd, goal=lambda x: pyo.Objective(expr=odd + x[0]))


def dimod_with(term, **options):
    model = dimod.ConstrainedQuadraticModel()
    model.add_constraint(term + dimod.Binary("x") <= 1, label="rule", **options)
    return hb.from_dimod(model)


@pytest.mark.parametrize(
    ("convert", "message"),
    [
        (lambda: pyomo_with(odd=lambda x: pyo.SOSConstraint(var=x, sos=2)), "'odd' is an SOS2"),
        (lambda: pyomo_using(domain=pyo.RangeSet(0, 6, 2)), "domain of the variable 'odd'"),
        (lambda: pyomo_with(odd=lambda x: pyo.Objective(expr=pyo.exp(x[0]))), "'odd' is no poly"),
        (
            lambda: pyomo_with(odd=lambda x: pyo.Objective(expr=np.nan * x[0])),
            "'odd' must be finite",
        ),
        (lambda: hb.from_pyomo(pyo.AbstractModel()), "create_instance"),
        (lambda: dimod_with(0, weight=2), "'rule' is soft"),
    ],
)
def test_what_cannot_be_honoured_is_refused_by_name(convert, message):
    with pytest.raises(ValueError, match=message):
        convert()


def test_a_solution_goes_back_into_the_users_model():
    program = RandomProgram(3, degree=1, d=2)
    model, (problem, x) = program.pyomo(), program.pulp()
    model.two = pyo.Var(bounds=(2, 2))
    result = hb.solve(hb.from_pyomo(model))
    goals = [program.sum(terms, x) for terms in program.goals]
    for i, point in enumerate(result.front.objectives.tolist()):
        result.load_into(model, i)
        result.load_into(problem, i)
        assert [goal() for goal in model.component_objects(pyo.Objective)] == point
        assert (list(map(pulp.value, goals)), problem.valid()) == (point, True)
    assert model.two.value == 2
    other = pyo.ConcreteModel()
    other.v0 = pyo.Var()
    with pytest.raises(ValueError, match="no variable called 'v1'"):
        result.load_into(other, 0)
    assert other.v0.value is None


def test_constants_move_to_the_bounds_without_rounding(tmp_path):
    (path := tmp_path / "a.lp").write_text("min x\nst\n0.2 x + 1000000.1 = 1000000.3\nbin x\nend")
    assert hb.read(path).is_feasible([[0], [1]]).tolist() == [False, True]


@pytest.mark.parametrize(
    ("kind", "extent", "feasible"),
    [("E", 1, [2, 3]), ("E", -1, [1, 2]), ("L", -1, [1, 2]), ("G", -1, [2, 3]), ("G", 0, [2])],
)
def test_ranges_and_names_with_spaces_in_fixed_columns_are_read(tmp_path, kind, extent, feasible):
    def line(code, *fields):
        return " {:2} {:8}  {:8}  {:>12}".format(code, *fields, "", "").rstrip()

    lines = ["NAME          A MODEL", "ROWS", line("N", "COST"), line(kind, "ROW 1"), "COLUMNS"]
    lines += [line("", f"X {i}", "ROW 1", str(i)) for i in (1, 2)]
    lines += ["RHS", line("", "", "ROW 1", "2"), "RANGES", line("", "MY SET", "ROW 1", str(extent))]
    lines += ["BOUNDS", *(line("BV", "", f"X {i}") for i in (1, 2)), "ENDATA"]
    (path := tmp_path / "a.mps").write_text("\n".join(lines))
    landscape = hb.read(path)
    assert (landscape.variable_names, landscape.constraint_names) == (("X 1", "X 2"), ("ROW 1",))
    assert np.flatnonzero(landscape.is_feasible(all_solutions(2))).tolist() == feasible


def test_the_summary_says_that_priorities_are_ignored(tmp_path):
    (tmp_path / "a.lp").write_text(SAMPLES["lp with several objectives"].text)
    summary = command("solve", "a.lp", cwd=tmp_path).stderr
    assert "a negative weight reverses" in summary


@given(seeds, st.booleans())
def test_a_written_opb_file_is_the_same_problem(tmp_path, seed, in_tenths):
    problem = RandomProblem(seed, constrained=True)
    landscape, x = (
        problem.landscape([0.1] * problem.d if in_tenths else None),
        all_solutions(problem.n),
    )
    hb.write(landscape, tmp_path / "a.opb")
    again = hb.read(tmp_path / "a.opb")
    assert again.maximise == landscape.maximise
    assert np.array_equal(again.evaluate(x), landscape.evaluate(x))
    assert np.array_equal(again.is_feasible(x), problem.feasible(x))


@given(seeds, st.integers(1, 3), st.integers(1, 2))
def test_a_written_mps_file_has_the_same_front(tally, tmp_path, seed, degree, d):
    landscape = hb.from_pyomo(RandomProgram(seed, degree, d).pyomo())
    hb.write(landscape, tmp_path / "a.mps")
    again = hb.read(tmp_path / "a.mps")
    assert (again.maximise, again.objective_names) == (
        landscape.maximise,
        landscape.objective_names,
    )
    if tally(again.num_variables == N):
        agree(again, lambda x: (landscape.evaluate(x), landscape.is_feasible(x)))
    fronts = [hb.solve(each, threads=1).front.objectives for each in (landscape, again)]
    assert as_set(fronts[0]) == as_set(fronts[1])


@given(seeds)
def test_highs_solves_a_written_mps_file_to_the_optimum(tally, tmp_path, seed):
    problem = RandomProblem(seed, n=6, d=1, constrained=True, planted=True)
    hb.write(problem.landscape(), path := tmp_path / "a.mps")
    if tally("QUADOBJ" not in path.read_text()):  # HiGHS takes no integers with that.
        solver = silent_highs()
        assert solver.readModel(str(path)) != highspy.HighsStatus.kError
        solver.setOptionValue("mip_rel_gap", 0)
        solver.run()
        assert solver.getObjectiveValue() == pytest.approx(min(problem.front())[0], abs=1e-4)


def test_names_that_mps_cannot_hold_stay_distinct(tmp_path):
    names = ["a b", "a_b", "*", "RHS", "", "é\nENDATA", ("t", 1)]
    model = hb.Model(7, variable_names=names, objective_names=["limit"])
    model.add_linear("limit", np.arange(7))
    model.add_linear_constraints(np.ones(7), upper=2, names="limit")
    hb.write(model.build(), tmp_path / "a.mps")
    again = hb.read(tmp_path / "a.mps")
    assert again.variable_names == ("a_b", "a_b_2", "_", "RHS_", "__2", "__ENDATA", "('t',_1)")
    assert hb.solve(again).front.objectives == 11


def test_spins_beside_binaries_come_back_as_spins(tmp_path):
    model = dimod.ConstrainedQuadraticModel()
    model.set_objective(2 * dimod.Spin("s") + dimod.Binary("a") - dimod.Spin("t"))
    landscape = hb.from_dimod(model)
    result, sample = hb.solve(landscape), {"s": -1, "a": 0, "t": 1}
    assert result.assignment(0) == result.to_frame().iloc[0, 1:].to_dict() == sample
    assert landscape.evaluate(sample) == landscape.evaluate({"s": 0, "a": 0, "t": 1}) == -3
    assert hb.solve(landscape, initial=sample).assignment(0) == sample
    with pytest.raises(ValueError, match="where the variables are spins"):
        landscape.evaluate(sample | {"a": -1})
    hb.write_front(result, tmp_path / "front.csv")
    assert (tmp_path / "front.csv").read_text().split() == ["f0,s,a,t", "-3,-1,0,1"]
    extended = hb.Model.from_landscape(hb.read([landscape, landscape]))
    extended.fix("t", -1)
    assert hb.solve(extended.build()).assignment(0) == sample | {"t": -1}


def test_the_objects_of_pulp_4():
    """The real one needs Python 3.12, where the other tests meet it."""

    def variable(i):  # A new object each time.
        return SimpleNamespace(id=i, name=f"y{i}", lowBound=0.0, upBound=1.0, cat="Integer")

    def total(weights, **attributes):  # No Mapping.
        terms = lambda: [(variable(i), weight) for i, weight in enumerate(weights)]  # noqa: E731
        return SimpleNamespace(items=terms, name=None, **attributes)

    problem = SimpleNamespace(
        objective=total([1, 2, 4], constant=0.0),
        sense=-1,
        constraints=lambda: [total([1, 1, 1], constant=-2.0, sense=-1)],
        variables=lambda: list(map(variable, range(4))),
        variablesDict=None,
        has_sos=lambda: False,
    )
    assert hb.solve(hb.from_pulp(problem)).assignment(0) == {"y0": 0, "y1": 1, "y2": 1, "y3": 0}
    problem.has_sos = lambda: True
    with pytest.raises(ValueError, match="special ordered set"):
        hb.from_pulp(problem)
