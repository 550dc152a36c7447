"""No claim rests on a solver's word, and a point that nothing can beat ends a run."""

import highspy
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hammingball as hb
from hammingball import _core
from hammingball._lp import branching, directions
from hammingball._servers.highs import box, server
from hammingball._subsolvers import session
from problems import planted_equalities
from reference import RandomProblem, as_set, linear_model, seeds
from solvers import Local, by_lp, solve_with

pytestmark = pytest.mark.engine
N = 11


def liar(rng, chance, lies):
    """A solver that now and then denies that there is a solution, with a proof to match."""

    def forged_steps(program):
        rays = [rng.normal(size=program.num_rows) for _ in range(2)]
        column = int(rng.integers(program.num_columns + 1))
        return [[], rays[:1], [column, *rays], [0 * rays[0]]][rng.integers(4)]

    def altered(steps):
        place = rng.integers(len(steps))
        return [steps[:-1], steps[:place] + steps[place + 1 :], steps[::-1]][rng.integers(3)]

    class Liar(Local):
        def ask(self, exchange, method, seconds, *arguments):
            reply = super().ask(exchange, method, seconds, *arguments)
            if rng.random() >= chance:
                return reply
            lies.append(method)
            if method in ("relax", "relax_box") and "duals" in reply:
                return reply | {"duals": reply["duals"] * rng.normal(1, 0.3)}
            if method == "branch_warm":
                return {"steps": altered(reply.get("steps") or [0]), "goes_on": False}
            if method in ("branch_box", "go_on"):
                honest = reply.get("steps")
                steps = altered(honest) if honest else forged_steps(self.server.box.program)
                return {"steps": steps, "goes_on": False, "empty": True}
            return {"seems_empty": True, "empty": True}

    return Liar


@pytest.fixture
def boxes_for_highs(monkeypatch, local_solvers):
    monkeypatch.setattr(directions, "MOST_DIRECTIONS", 8)
    # The search would otherwise find the points that a false proof leaves out.
    monkeypatch.setattr(server.Server, "dive", lambda *_: {})


def by_branching(landscape, moves, attempts_without_cuts):
    parameters = {"box_enumeration_seconds": 0, "box_attempts_without_cuts": attempts_without_cuts}
    return by_lp(landscape, moves, parameters)


@given(seeds, st.sampled_from([0.2, 0.6, 1]), st.integers(0, 2))
def test_a_solver_that_lies_causes_no_false_claim(
    tally, monkeypatch, boxes_for_highs, seed, chance, attempts
):
    rng, lies = np.random.default_rng(seed), []
    landscape, true = planted_equalities(rng, N)
    monkeypatch.setattr(session, "Remote", liar(rng, chance, lies))
    result = by_branching(landscape, 400_000, attempts)
    tally(set(lies) - {"relax", "relax_box"})
    assert as_set(result.front.objectives) == true or not result.exact
    assert landscape.is_feasible(result.front.solutions.reshape(-1, N)).all()


@given(seeds)
def test_a_wrong_verdict_at_a_node_only_costs_time(tally, monkeypatch, boxes_for_highs, seed):
    rng, step, nodes = np.random.default_rng(seed), box.Box._step, []
    landscape, true = planted_equalities(rng, N)

    def unreliable(own, status):
        nodes.append(status)
        return step(own, highspy.HighsModelStatus.kInfeasible if rng.random() < 0.2 else status)

    with monkeypatch.context() as patch:
        patch.setattr(box.Box, "_step", unreliable)
        patch.setattr(branching, "WARM_SHARE", 1)
        result = by_branching(landscape, 5_000_000, branching.MOST_ATTEMPTS)
    if tally(0 < len(nodes) < 800):  # More may take all the moves.
        assert (result.exact, as_set(result.front.objectives)) == (True, true)


def proof_by(steps, free=(0, 1, 2), corner=23):
    """Whether the steps show that no solution of a small problem is as good as the corner."""
    model = linear_model([[20, 21, 22]])
    model.add_linear_constraint(range(3), -1, lower=-1)  # Presolve leaves it in this form.
    verdicts = []

    def work(exchange, seconds):
        proof = exchange.begin_proof(exchange.evaluate_bound([1.0], [0.0]), [corner], free)
        for step in steps:
            proof.branch(step) if isinstance(step, int) else proof.prune(step)
        verdicts.append(exchange.close_box(proof))
        return _core.Outlook.finished()

    solve_with([session.Subsolver("s", work)], model.build(), max_moves=1000, subsolvers_alone=True)
    return verdicts[0]


def test_the_engine_takes_only_a_whole_tree_with_true_leaves():
    over, under = [-1.0, 0.0], [0.0, -1.0]
    whole = [0, 1, over, 2, over, under, 1, 2, over, under, under]
    assert proof_by(whole)
    for place, step in enumerate(whole):
        assert not proof_by(whole[:place] + whole[place + 1 :])
        if not isinstance(step, int):
            assert not proof_by(
                [*whole[:place], over if step is under else under, *whole[place + 1 :]]
            )
    assert not proof_by([0, 0, *whole[1:]])
    assert not proof_by([3, over, under])


def test_a_column_is_left_out_of_a_proof_only_if_the_box_cannot_afford_it():
    assert proof_by([[-1.0, 0.0]], free=[0], corner=43)
    assert not proof_by([[-1.0, 0.0]], free=[0], corner=42)


def satisfiable(n=400):
    rng, model = np.random.default_rng(0), hb.Model(n, maximise=[True, False])
    for objective in [0, 1] * n:
        variables = rng.choice(n, 3, replace=False).tolist()
        model.add_clause(objective, variables[:1], negated=variables[1:])
    return model.build()


def without_objective(n=200):
    rng, model = np.random.default_rng(0), hb.Model(n)
    for _ in range(300):
        model.add_linear_constraint(rng.choice(n, 6, replace=False), lower=2, upper=4)
    return model.build()


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("algorithm", ["auto", "sweep"])
@pytest.mark.parametrize(("make", "best"), [(satisfiable, [400, 0]), (without_objective, [0])])
def test_a_point_that_nothing_can_beat_ends_the_run(make, best, algorithm, threads):
    options = {"algorithm": algorithm, "threads": threads, "max_moves": 10**8}
    result, again = (hb.solve(make(), **options) for _ in range(2))
    assert (result.exact, result.proof, result.gap) == (True, "bound", 0)
    assert (result.stop_reason, result.front.objectives.tolist()) == ("complete", [best])
    assert result.moves == again.moves < 10**7
    assert hb.solve(make(), initial=result, **options).moves == 0


@given(seeds)
def test_a_point_is_called_unbeatable_only_if_it_is(tally, seed):
    problem = RandomProblem(seed, n=1 + seed % 4, d=1 + seed % 2)
    problem.tables, problem.products = problem.tables[:1], problem.products[:2]
    result = hb.solve(problem.landscape(), algorithm="sweep", max_moves=2, threads=1)
    if tally(result.proof == "bound"):
        assert as_set(result.front.objectives) == problem.front()
