"""Functions, pymoo's algorithms and landscapes in memory, as entries of a plan."""

import csv
import functools
import subprocess
import sys
import threading

import numpy as np
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.ga import GA

import hammingball as hb
from hammingball._experiment import folders, solver_entries
from hammingball._experiment.identity import identity_of
from plans import fronts
from reference import RandomProblem, all_solutions, as_set, assert_solutions_match, pareto_set

SCRIPT = """
import numpy as np
import beside_the_plan

COUNT = {count}

def guess(landscape, seed, density=0.5):
    # {comment}
    return np.random.default_rng(seed).random((COUNT, landscape.num_variables)) < density

guess.helper = beside_the_plan
"""
PLAN = """
instances = ["mnk:n=30"]
[[solvers]]
solver = "mine.py:guess"
density = 0.4
"""


def run_here(target, landscape, **options):
    return solver_entries.outsider_from(target, options).run(landscape, 1, None)


def mixed_model():
    model = hb.Model(2, maximise=[True, False], upper=[9, 4], integer=[True, False])
    model.add_linear(0, [1, 2])
    model.add_quadratic(1, [[1, 0], [0, 0]])
    model.add_linear(1, [0, 3])
    model.add_linear_constraint([0, 1], upper=6)
    return model.build()


def test_only_the_feasible_front_of_an_answer_counts():
    problem = RandomProblem(3, 8, 2, planted=True)
    result = run_here(lambda landscape, seed: all_solutions(8), problem.landscape())
    assert not problem.feasible(all_solutions(8)).all()
    assert as_set(result.front.objectives) == problem.front()
    assert (result.exact, result.gap, result.stop_reason) == (False, None, "returned")


def test_the_points_that_a_solver_claims_are_evaluated_again():
    def boast(landscape, seed):
        archive = hb.ParetoArchive(2)
        archive.add([1e9, 1e9], np.zeros(10))
        return archive

    landscape = hb.mnk_landscape(n=10)
    assert as_set(run_here(boast, landscape).front.objectives) == as_set(
        [landscape.evaluate(np.zeros(10))]
    )


def test_a_mixed_answer_is_stored_in_the_users_variables(tmp_path):
    landscape, x = mixed_model(), np.random.default_rng(0).integers(0, 8, (60, 2)) * [1, 0.3]
    run_here(lambda landscape, seed: x, landscape).save(tmp_path / "run.npz")
    front = hb.load_result(tmp_path / "run.npz").front
    feasible = landscape.evaluate(x[x.sum(axis=1) <= 6])
    assert as_set(front.objectives) == pareto_set(feasible, [True, False])
    assert np.array_equal(landscape.evaluate(front.solutions), front.objectives)
    assert not run_here(lambda landscape, seed: [], landscape).feasible


@pytest.mark.parametrize("make", [lambda: hb.maxsat_landscape(n=30), mixed_model])
def test_pymoo_repeats_by_its_seed_and_stops_at_its_evaluations(make):
    first, second = (run_here(NSGA2(20), make(), max_moves=190) for _ in range(2))
    assert (first.moves, first.stop_reason) == (200, "max_moves")
    assert first.front.solutions.tolist() == second.front.solutions.tolist() != []
    assert_solutions_match(make(), first.front)
    assert first.history["hypervolume"][0] < first.history["hypervolume"][-1]


def test_all_kinds_run_alike_here_and_on_a_cluster(tmp_path, cluster):
    def sweep(landscape, seed, moves):
        return hb.solve(landscape, algorithm="sweep", max_moves=moves, seed=seed, threads=1)

    plan = {
        "instances": [hb.mnk_landscape(n=40), {"name": "mixed", "landscape": mixed_model()}],
        "solvers": [functools.partial(sweep, moves=500), {"solver": NSGA2(10), "max_moves": 30}],
    }
    cluster.start_worker()
    for folder, place in (("here", {"workers": 1}), ("there", {"scheduler": cluster.address})):
        summary = hb.run_experiment(plan, tmp_path / folder, **place)
        assert (summary.finished, summary.failures) == (4, [])
    assert fronts(tmp_path / "here") == fronts(tmp_path / "there")
    assert hb.run_experiment(plan, tmp_path / "here").kept == 4
    hb.write_report(tmp_path / "here")
    rows = csv.DictReader((tmp_path / "here/runs.csv").read_text().splitlines())
    assert [(row["instance"], row["solver"], row["moves"]) for row in rows][:2] == [
        ("landscape 1", "sweep", "500"),
        ("landscape 1", "NSGA2", "30"),
    ]


def test_a_changed_function_runs_again_but_a_changed_comment_does_not(tmp_path):
    (tmp_path / "plan.toml").write_text(PLAN)
    (tmp_path / "beside_the_plan.py").touch()

    def run(count, comment):
        (tmp_path / "mine.py").write_text(SCRIPT.format(count=count, comment=comment))
        summary = hb.run_experiment(tmp_path / "plan.toml", tmp_path / "out")
        return summary.finished, summary.kept

    assert [run(5, "a"), run(5, "b\n"), run(6, "b")] == [(1, 0), (0, 1), (1, 0)]
    (job,) = folders.read_manifest(tmp_path / "out")[1]
    assert (job.solver, job.settings["density"]) == ("guess", 0.4)


def test_an_identity_follows_settings_and_is_the_same_in_every_process():
    def scaled(factor):
        return lambda landscape, seed: factor

    kinds = [NSGA2(10), NSGA2(11), scaled(1), scaled(2), functools.partial(scaled, 1), scaled]
    assert len({identity_of(kind) for kind in kinds}) == len(kinds)
    code = "import numpy\nfrom pymoo.algorithms.moo.nsga2 import NSGA2\n"
    code += "from hammingball._experiment.identity import identity_of\n"
    code += "print(identity_of([NSGA2(10), {'a', 'b', 'c'}, numpy.random.rand]))"
    printed = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert printed.strip() == identity_of([NSGA2(10), {"c", "b", "a"}, np.random.rand])


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda landscape, seed: {}[3], r"raised KeyError: 3 \(in <lambda>, line \d+\)"),
        (lambda landscape, seed: None, "returned None"),
        (lambda landscape, seed: [[0, 1]], "the solver's answer must have shape"),
    ],
)
def test_a_failing_function_is_explained(function, cause):
    with pytest.raises((RuntimeError, TypeError, ValueError), match=cause):
        run_here(function, hb.mnk_landscape(n=9))


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        (lambda landscape: None, r"cannot be called as <lambda>\(landscape, seed=...\)"),
        ({"solver": 3}, "must be a function"),
        ({"solver": "numpy"}, '"file.py:name"'),
        ({"solver": "numpy:nothing"}, "defines no 'nothing'"),
        ({"solver": "missing.py:f"}, "cannot be loaded"),
        (NSGA2, r"such as NSGA2\(\)"),
        ({"solver": NSGA2(), "radius": 2}, "unknown key 'radius'"),
        ({"solver": NSGA2(), "time_limit": np.inf}, "never end"),
        ({"solver": print, "lock": threading.Lock()}, "cannot be sent"),
    ],
)
def test_a_bad_solver_is_refused_before_anything_runs(tmp_path, entry, cause):
    with pytest.raises(ValueError, match=cause):
        hb.run_experiment({"instances": ["mnk:n=9"], "solvers": [entry]}, tmp_path / "out")
    assert not (tmp_path / "out").exists()


WRAPPER = """
class Again:
    def __init__(self, function, times):
        functools.update_wrapper(self, function)
        self.times = times
f = Again(print, NUMBER)
"""


@pytest.mark.parametrize(
    "code",
    [
        "import own_package.part\ndef f(): return own_package.part.N",
        "import own_relay\ndef f(): return own_relay.own_leaf.N",
        "def f():\n    import own_relay",
        "@functools.wraps(print)\ndef f(): return NUMBER",
        "@functools.cache\ndef g(): return NUMBER\ndef f(): return g()",
        "def f(): return f.n\nf.n = NUMBER",
        "class C:\n    @staticmethod\n    def g(): return NUMBER\nf = C()",
        WRAPPER,
    ],
)
def test_a_change_is_noticed_wherever_the_solver_keeps_it(tmp_path, monkeypatch, code):
    (tmp_path / "own_package").mkdir()
    (tmp_path / "own_relay.py").write_text("import own_leaf")
    monkeypatch.syspath_prepend(tmp_path)

    def identity(number):
        for name in ("own_package/part.py", "own_leaf.py"):
            (tmp_path / name).write_text(f"N = {number}")
        namespace = {"__name__": "__main__", "functools": functools}
        exec(code.replace("NUMBER", str(number)), namespace)
        found = identity_of(namespace["f"])
        for name in [name for name in sys.modules if name.startswith("own_")]:
            del sys.modules[name]
        return found

    assert identity(5) == identity(5) != identity(50)


def test_an_algorithm_that_does_not_suit_the_problem_is_named():
    with pytest.raises(ValueError, match="GA may not suit a problem with 2 objectives"):
        run_here(GA(10), hb.mnk_landscape(n=9), max_moves=50)


def test_a_solver_may_yield_its_solutions():
    def each(landscape, seed):
        yield from all_solutions(6)

    landscape = hb.mnk_landscape(n=6)
    assert as_set(run_here(each, landscape).front.objectives) == as_set(
        hb.solve(landscape).front.objectives
    )
