"""The clauses allow just the solutions and values of the landscape."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pysat.solvers import Minisat22

import hammingball as hb
from hammingball import _core
from hammingball._subsolvers.session import Subsolver
from reference import LogicProblem, RandomProblem, all_solutions, seeds
from solvers import solve_with

pytestmark = pytest.mark.engine


def add(solver, clauses):
    starts, literals = (np.frombuffer(part, np.int32).tolist() for part in clauses)
    solver.append_formula(literals[a:b] for a, b in itertools.pairwise(starts))
    return solver


def literals_of(x):
    return [v if bit else -v for v, bit in enumerate(x.tolist(), 1)]


def in_a_run(landscape, work, allowance):
    """Calls `work` with the exchange and its formula."""
    done = []

    def once(exchange, _):
        done.append(work(exchange, exchange.formula()))
        return _core.Outlook.finished()

    parameters = {"sat_allowance": allowance}
    controls = {"subsolvers_alone": True, "disabled_steps": _core.step_names()}
    solve_with([Subsolver("s", once)], landscape, max_moves=999, parameters=parameters, **controls)
    return done


@given(seeds, st.booleans())
def test_each_selector_stands_for_its_constraint(tally, seed, logic):
    problem = LogicProblem(seed) if logic else RandomProblem(seed, 7, constrained=True)
    landscape = problem.landscape()
    clauses, selectors = _core.selectable_clauses(landscape)
    solver, solutions = add(Minisat22(), clauses), all_solutions(problem.n)[:: problem.n // 4]
    verdicts = [[solver.solve([*literals_of(x), s]) for s in selectors.tolist()] for x in solutions]
    rows = [([clause], []) for clause in problem.clauses] + [([], [row]) for row in problem.limits]
    for column, (problem.clauses, problem.limits) in zip(np.transpose(verdicts), rows, strict=True):
        assert np.array_equal(column, problem.feasible(solutions))
    tally(np.any(verdicts) and not np.all(verdicts))


def test_products_in_a_row_are_tied_on_both_sides(read):
    text = "min: +1 x1;\n+3 x1 x2 -2 ~x2 x3 x4 +2 x4 x5 -1 x1 x2 x5 +1 x3 = 2;\n"
    landscape, solutions = read(text, ".opb"), all_solutions(5)
    clauses, (selector,) = _core.selectable_clauses(landscape)
    solver = add(Minisat22(), clauses)
    a, b, c, d, e = solutions.T.astype(int)
    holds = 3 * a * b - 2 * (1 - b) * c * d + 2 * d * e - a * b * e + c == 2
    assert [solver.solve([*literals_of(x), int(selector)]) for x in solutions] == holds.tolist()


@given(seeds, st.sampled_from([0, 100, 10**6]), st.sampled_from([0, 2, 5, 20]))
def test_a_bound_allows_just_the_solutions_that_meet_it(tally, seed, allowance, num_cores):
    problem = RandomProblem(seed, 3 + seed % 4, 1 + seed % 2)
    problem.tables += RandomProblem(seed + 1, problem.n, problem.d).tables
    rng, solutions = problem.rng, all_solutions(problem.n)

    def check(exchange, formula):
        values = np.array([exchange.evaluate(x) for x in solutions])
        solver, cores = Minisat22(), 0
        for i, own in enumerate(values.T):
            objective = formula.objective(i)
            for _ in range(num_cores):
                unpaid = (-objective.next_costs()[0]).tolist()
                if not add(solver, formula.take_clauses()).solve(unpaid):
                    objective.take_core([-literal for literal in solver.get_core()])
                    cores += 1
            assert objective.ceiling >= own.max()
            for bound in rng.choice(own, 4) + rng.integers(0, 2, 4):
                literal = objective.at_least(bound)
                add(solver, formula.take_clauses())
                allowed = [solver.solve([*literals_of(x), literal]) for x in solutions]
                assert allowed == (own >= bound).tolist()
        return cores

    tally(sum(in_a_run(problem.landscape(), check, allowance)))


def test_only_next_costs_make_a_core():
    def check(_, formula):
        objective = formula.objective(0)
        for core in ([], [10**6], [-int(objective.next_costs()[0][0])]):
            with pytest.raises(ValueError, match="a core must"):
                objective.take_core(core)

    assert in_a_run(hb.mnk_landscape(12), check, 100)


def test_the_clauses_keep_the_memory_limit(monkeypatch):
    model = hb.Model(300)
    for seed in range(10):
        model.add_linear_constraints(np.random.default_rng(seed).integers(1, 999, 300), upper=7e4)
    _core.selectable_clauses(landscape := model.build())
    monkeypatch.setenv("HAMMINGBALL_MEMORY_LIMIT", "1e7")
    with pytest.raises(hb.TooLargeError, match="clauses would be too many"):
        _core.selectable_clauses(landscape)
