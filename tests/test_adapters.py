import unittest

import dimod
import dimod.testing
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.operators.crossover.ux import UniformCrossover
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.sampling.rnd import BinaryRandomSampling
from pymoo.optimize import minimize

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


def test_pymoo_sees_minimised_objectives_and_the_constraints():
    problem = RandomProblem(3, 6, 3, constrained=True)
    x = all_solutions(6).astype(bool)
    objectives, violations = LandscapeProblem(problem.landscape()).evaluate(x)
    assert np.array_equal(objectives, problem.evaluate(x) * -problem.signs)
    assert np.array_equal(violations[:, 0] <= 0, problem.feasible(x))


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
