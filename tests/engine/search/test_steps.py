"""Each step of the sweep, with all the others turned off."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hammingball as hb
from hammingball import _core
from problems import (
    assignment,
    budgeted,
    costs_of,
    independent_set,
    knapsack,
    one_hot_chain,
    reserve,
)
from programs import Program
from reference import (
    LogicProblem,
    RandomProblem,
    as_set,
    assert_solutions_match,
    beyond_worst,
    covers,
    linear_model,
    seeds,
    volume,
)
from solvers import moves_of, sweep

pytestmark = pytest.mark.engine


LANDSCAPES = {
    "chain": lambda: hb.mnk_landscape(3000),
    "random": lambda: hb.mnk_landscape(200, model="random"),
    "three": lambda: hb.mnk_landscape(100, objectives=3),
    "four": lambda: hb.mnk_landscape(300, objectives=4, model="random"),
    "four dense": lambda: hb.mubqp_landscape(150, 4),
    "wide": lambda: hb.mnk_landscape(100, k=9, model="random"),
    "grid": lambda: hb.spin_glass(50, objectives=1, couplings="uniform"),
    "budgeted": budgeted,
    "knapsack": knapsack,
    "schedule": lambda: Program("chain", 0, size=30).landscape(),
    "reserve": reserve,
    "packing": independent_set,
    "assignment": lambda: assignment(costs_of(0, 2, 12, 12)),
    "groups": lambda: one_hot_chain(costs_of(0, 2, 400, 4, 4)),
}
LARGE = {"chain", "grid", "groups", "budgeted"}
SLOW = {"lane_annealing", "scattered_annealing"}
SUITED = {
    "lane_annealing": ["random", "packing", "budgeted"],
    "multiparent_crossover": ["grid"],
    "weight_continuation": ["random"],
    "simulated_annealing": ["random", "wide", "knapsack", "packing"],
    "iterated_local_search": ["chain", "packing", "groups"],
    "reannealing": ["random", "packing", "assignment"],
    "large_neighbourhood_search": ["chain", "groups"],
    "cycle_cancelling": ["assignment"],
    "partition_crossover": ["chain", "groups"],
    "pareto_local_search": ["random", "packing", "assignment"],
    "metropolis_walk": ["random", "knapsack", "packing"],
    "cluster_flips": ["reserve"],
    "random_continuation": ["three"],
    "scattered_annealing": ["four", "four dense"],
    "exchange_moves": ["knapsack"],
    "constraint_weighting": ["knapsack", "packing"],
    "integer_annealing": ["schedule"],
}


def alone(steps, landscape, moves=60_000, initial=None):
    return sweep(landscape, moves, initial, disabled_steps=SUITED.keys() - steps)


def test_every_step_has_its_case_here():
    results = (
        hb.solve(make(), algorithm="sweep", max_moves=20_000, threads=1)
        for make in LANDSCAPES.values()
    )
    assert {step.name for result in results for step in result.steps} == SUITED.keys()
    assert _core.step_names() == SUITED.keys()


@pytest.mark.parametrize(
    ("step", "kind"),
    [
        pytest.param(step, kind, marks=[pytest.mark.lengthy] * (kind in LARGE or step in SLOW))
        for step, kinds in SUITED.items()
        for kind in kinds
    ],
)
def test_a_step_alone_improves_the_front(step, kind):
    landscape = LANDSCAPES[kind]()
    # Crossover mixes what subproblems have found, and under constraints those start out the same.
    ends = None
    if (step, kind) == ("partition_crossover", "groups"):
        ends = alone({"iterated_local_search"}, landscape).front.solutions[[0, -1]]
    # Multi-parent crossover mixes what lanes have found. Both wait for rounds of 32 anneals.
    others = {"lane_annealing"} if step == "multiparent_crossover" else set()
    moves = {"multiparent_crossover": 3_000_000, "lane_annealing": 600_000}.get(step, 60_000)
    moves *= 10 if step == "scattered_annealing" else 1
    without, result = (alone(steps, landscape, moves, ends) for steps in (others, others | {step}))
    assert_solutions_match(landscape, result.front)
    maximise = list(landscape.maximise)
    fronts = [without.front.objectives, result.front.objectives]
    reference = beyond_worst(np.vstack(fronts), maximise)
    assert volume(fronts[0], reference, maximise) < volume(fronts[1], reference, maximise)
    # Constraint weighting finds the first feasible solution even when it is turned off.
    assert {report.name for report in result.steps} - {"constraint_weighting"} <= others | {step}
    assert moves_of(result, step) > 0


def small_problem(step, seed):
    """One that can be enumerated, and that the step is likely to apply to."""
    d = {"random_continuation": 3, "scattered_annealing": 4 + seed % 3}.get(step, 2 + seed % 2)
    if step == "large_neighbourhood_search":
        return RandomProblem(seed, 12, 1 + seed % 3, reach=2 + seed % 2)
    has_rows = step == "constraint_weighting" or (
        seed % 3 == 0 and "continuation" not in step and d < 4
    )
    return LogicProblem(seed, d) if has_rows else RandomProblem(seed, 4 + seed % 7, d)


# These need more structure than an enumerable problem has.
STRUCTURED = {
    "integer_annealing": lambda seed: Program("deviations", seed, size=8).landscape(),
    "cycle_cancelling": lambda seed: assignment(costs_of(seed, 1 + seed % 3, 6, 6)),
    "cluster_flips": lambda seed: reserve(12, seed),
    "exchange_moves": lambda seed: knapsack(40, 2 + seed % 2, seed),
    "multiparent_crossover": lambda seed: hb.mnk_landscape(
        90, k=2, objectives=1 + seed % 2, seed=seed
    ),
}


@pytest.mark.parametrize("step", sorted(SUITED.keys() - STRUCTURED.keys()))
@given(seeds)
def test_a_step_alone_reports_only_true_points(tally, step, seed):
    problem = small_problem(step, seed)
    result = alone({step}, problem.landscape(), 10_000 if step == "lane_annealing" else 2000)
    tally(moves_of(result, step) and len(result.front))
    front = result.front
    assert problem.feasible(front.solutions).all()
    assert np.array_equal(problem.evaluate(front.solutions), front.objectives)
    assert covers(np.array(list(problem.front())), front.objectives, problem.maximise)


@pytest.mark.parametrize("step", STRUCTURED)
@given(seeds)
def test_a_step_for_some_structure_reports_only_true_points(tally, step, seed):
    landscape = STRUCTURED[step](seed)
    in_lanes = step == "multiparent_crossover"
    result = alone(
        {step, "lane_annealing"} if in_lanes else {step}, landscape, 100_000 if in_lanes else 20_000
    )
    tally(moves_of(result, step) and len(result.front))
    assert_solutions_match(landscape, result.front)


@pytest.mark.lengthy
@pytest.mark.parametrize("states", range(2, 8))
def test_large_neighbourhood_search_solves_a_chain_of_one_hot_groups(states):
    costs = costs_of(states, 1, 150, states, states)
    best = np.zeros(states)
    for link in costs[0]:
        best = (best[:, None] + link).min(axis=0)
    front = alone({"large_neighbourhood_search"}, one_hot_chain(costs), 30_000).front
    assert front.objectives.tolist() == [[best.min()]]


@given(seeds, st.integers(3, 7))
def test_cycles_solve_an_assignment(seed, size):
    costs = costs_of(seed, 1, size, size)
    best = costs[0, range(size), list(itertools.permutations(range(size)))].sum(axis=1).min()
    assert alone({"cycle_cancelling"}, assignment(costs), 5000).front.objectives.tolist() == [
        [best]
    ]


@pytest.mark.lengthy
@pytest.mark.parametrize("seed", range(3))
def test_the_steps_together_find_the_front_under_a_priced_row(seed):
    rng = np.random.default_rng(seed)
    profits, sizes = rng.integers(1, 10, (2, 40)), rng.integers(1, 10, 40)
    capacity = sizes.sum() // 2
    model = linear_model(profits)
    model.add_linear_constraint(range(40), sizes, upper=capacity)
    # By dynamic programming: the most of the second profit, for each size and first profit.
    most = np.full((capacity + 1, profits[0].sum() + 1), -np.inf)
    most[:, 0] = 0
    for (first, second), size in zip(profits.T, sizes, strict=True):
        most[size:, first:] = np.maximum(most[size:, first:], most[:-size, :-first] + second)
    row = most[-1]
    true = {(i, row[i]) for i in range(len(row)) if row[i] > row[i + 1 :].max(initial=-np.inf)}
    result = hb.solve(model.build(), algorithm="sweep", max_moves=300_000, threads=1)
    assert as_set(result.front.objectives) == true


@pytest.mark.parametrize("threads", [1, 2])
def test_the_steps_account_for_the_run(threads, tmp_path):
    result = hb.solve(knapsack(), algorithm="sweep", max_moves=200_000, threads=threads)
    names, seconds, moves, points = zip(*result.steps, strict=True)
    assert len(set(names)) == len(names)
    assert ("synchronisation" in names) == (threads > 1)
    assert 0.5 * result.moves < sum(moves) <= result.moves
    assert 0 < sum(seconds) <= (2 * threads - 1) * result.seconds  # Steps include waits.
    assert sum(points) >= 0.5 * len(result.front)
    result.save(tmp_path / "run.npz")
    assert hb.load_result(tmp_path / "run.npz").steps == result.steps
