import unittest

import dimod
import dimod.testing
import numpy as np
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.operators.crossover.ux import UniformCrossover
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.sampling.rnd import BinaryRandomSampling
from pymoo.optimize import minimize

import hammingball as hb
from hammingball.dimod import HammingBallSampler
from hammingball.pymoo import LandscapeProblem
from reference import RandomProblem, all_solutions, as_set


@dimod.testing.load_sampler_bqm_tests(HammingBallSampler)
class TestDimodsOwnSuite(unittest.TestCase):
    def test_api(self):
        dimod.testing.assert_sampler_api(HammingBallSampler())


def test_the_sampler_finds_the_ground_state():
    model = dimod.generators.ran_r(5, 12, seed=1)
    samples = HammingBallSampler().sample(model, num_reads=2, time_limit=60)
    assert samples.info["exact"]
    assert samples.record.energy.tolist() == [dimod.ExactSolver().sample(model).first.energy] * 2


def test_the_sampler_takes_none_for_seed_and_reads():
    model = dimod.generators.combinations(20, 10)
    draws = [HammingBallSampler().sample(model, seed=None, num_reads=None) for _ in range(3)]
    assert [len(samples) for samples in draws] == [1] * 3
    assert len({samples.record.sample.tobytes() for samples in draws}) > 1


@pytest.mark.parametrize("n", [8, 14, 200])
def test_reads_vary_among_equal_optima(n):
    chain = dimod.BQM({}, {(v, v + 1): 1 for v in range(n - 1)}, 0, "BINARY")
    samples = HammingBallSampler().sample(chain, num_reads=40, seed=2**64 - 5, time_limit=60)
    assert set(samples.record.energy) == {0}
    assert len(samples.aggregate()) > 15


def test_the_sampler_says_why_it_stopped():
    small, large = (dimod.generators.ran_r(5, n, seed=1) for n in (8, 80))
    for model, options, reason in (
        (small, {"time_limit": 60}, "complete"),
        (large, {"max_moves": 100}, "max_moves"),
        (large, {"time_limit": 0.01}, "time_limit"),
    ):
        samples = HammingBallSampler().sample(model, num_reads=2, **options)
        assert [samples.info["stop_reason"], *samples.record.stop_reason] == [reason] * 3


def test_pymoo_sees_minimised_objectives_and_the_constraints():
    problem = RandomProblem(3, 6, 3, constrained=True)
    x = all_solutions(6).astype(bool)
    objectives, violations = LandscapeProblem(problem.landscape()).evaluate(x)
    assert np.array_equal(objectives, problem.evaluate(x) * -problem.signs)
    assert np.array_equal(violations[:, 0] <= 0, problem.feasible(x))


def test_the_reals_of_pymoos_default_operators_are_rounded_to_bits():
    problem = RandomProblem(3, 3, 2)
    objectives = LandscapeProblem(problem.landscape()).evaluate(np.array([[0.2, 0.7, 1.0]]))
    assert np.array_equal(objectives, problem.evaluate(np.array([[0, 1, 1]])) * -problem.signs)


def test_nsga2_finds_a_small_front():
    problem = RandomProblem(5, 5, 2)
    adapter = LandscapeProblem(problem.landscape())
    algorithm = NSGA2(
        32, BinaryRandomSampling(), crossover=UniformCrossover(), mutation=BitflipMutation()
    )
    assert (
        as_set(minimize(adapter, algorithm, ("n_gen", 10), seed=1).F * adapter.signs)
        == problem.front()
    )


def test_pymoo_gets_the_bounds_of_a_mixed_landscape_and_its_integers_are_rounded():
    model = hb.Model(2, lower=[-2, 0], upper=[3, 0.5], integer=[True, False])
    model.add_linear(0, [1, 10])
    model.add_linear_constraint([0, 1], upper=2)
    adapter = LandscapeProblem(model.build())
    assert (adapter.xl.tolist(), adapter.xu.tolist()) == ([-2, 0], [3, 0.5])
    objectives, violations = adapter.evaluate(np.array([[-1.2, 0.25], [2.6, 0.5]]))
    assert (objectives.tolist(), violations.tolist()) == ([[-1.5], [-8]], [[0], [1.5]])
    with pytest.raises(ValueError, match="bound on the variable 'flow'"):
        LandscapeProblem(hb.Model(1, variable_names=["flow"], upper=None).build())


@pytest.mark.parametrize("make", [dimod.Binary, lambda name: dimod.Integer(name, upper_bound=4)])
def test_the_sampler_takes_constrained_models(make):
    model, x, y, s = dimod.ConstrainedQuadraticModel(), make("x"), make("y"), dimod.Spin("s")
    model.set_objective(-3 * x - 2 * y + 2 * s)
    model.add_constraint(2 * x + y + s <= 1)
    best = dimod.ExactCQMSolver().sample_cqm(model).filter(lambda row: row.is_feasible).first
    samples = HammingBallSampler().sample_cqm(model, num_reads=2, time_limit=60)
    assert samples.record.energy.tolist() == [best.energy] * 2
    assert samples.record.is_feasible.all()
    with pytest.raises(TypeError, match="sample_cqm"):
        HammingBallSampler().sample(model)
    model.add_constraint(x + y <= -1)
    assert len(HammingBallSampler().sample_cqm(model, time_limit=60)) == 0
