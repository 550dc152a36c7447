"""Hypervolume at equal wall time on one thread, against pymoo and dwave-samplers.

Usage: peers.py [--seconds S] [--seeds N] [GSET_FILE ...]
"""

import argparse
import statistics
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import scipy.sparse
from dwave.samplers import SimulatedAnnealingSampler
from pymoo.algorithms.moo.moead import ParallelMOEAD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.operators.crossover.ux import UniformCrossover
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.sampling.rnd import BinaryRandomSampling
from pymoo.optimize import minimize
from pymoo.termination.max_time import TimeBasedTermination
from pymoo.util.ref_dirs import get_reference_directions
from threadpoolctl import threadpool_limits

import common
import hammingball as hb
from common import Matrix
from hammingball.pymoo import LandscapeProblem


def directions(d: int, count: int) -> np.ndarray:
    """At least so many, spread evenly."""
    grids = (get_reference_directions("das-dennis", d, n_partitions=p) for p in range(1, count + 1))
    return next(grid for grid in grids if len(grid) >= count)


def evolve(landscape: hb.Landscape, seconds: float, seed: int, decompose: bool) -> np.ndarray:
    """Gets our compiled evaluation, and credit for every point that it ever evaluates."""
    problem, seen = LandscapeProblem(landscape), []
    problem.callback = lambda _, out: seen.append(out["F"] * problem.signs)
    operators = {
        "sampling": BinaryRandomSampling(),
        "crossover": UniformCrossover(),
        "mutation": BitflipMutation(),
    }
    if decompose:
        algorithm = ParallelMOEAD(
            directions(landscape.num_objectives, 50), n_neighbors=10, **operators
        )
    else:
        algorithm = NSGA2(100, eliminate_duplicates=False, **operators)
    minimize(problem, algorithm, TimeBasedTermination(seconds), seed=seed, copy_algorithm=False)
    return np.concatenate(seen)


def anneal(
    matrices: list[Matrix], seconds: float, seed: int, count: int, reads: int = 1
) -> np.ndarray:
    """Only the sampling is timed: not building the models, choosing temperatures or evaluating."""
    sampler = SimulatedAnnealingSampler()
    weights = directions(len(matrices), count) if len(matrices) > 1 else [[1]]
    models = [
        common.as_ising(sum(w * m for w, m in zip(row, matrices, strict=True))) for row in weights
    ]
    betas = sampler.sample(models[len(models) // 2], num_sweeps=1).info["beta_range"]
    sweeps, found = 100, []
    for index, model in [(None, models[0]), *enumerate(models)]:  # The first only sets the pace.
        start = time.perf_counter()
        samples = sampler.sample(
            model, num_reads=reads, num_sweeps=sweeps, beta_range=betas, seed=seed + 1
        )
        taken = samples.info["timing"]["sampling_ns"] / 1e9
        if index is not None:
            seconds -= min(taken, time.perf_counter() - start)
            found.append(common.bits_of(samples))
        sweeps = max(int(sweeps / taken * seconds / max(len(models) - len(found), 1)), 1)
    return np.column_stack([common.quadratic_values(m, np.concatenate(found)) for m in matrices])


def families() -> Iterator[tuple[str, hb.Landscape, list[Matrix]]]:
    rng = np.random.default_rng(1)
    yield "adjacent MNK, n = 1,000", hb.mnk_landscape(1000), []
    yield "random MNK, n = 1,000", hb.mnk_landscape(1000, model="random"), []
    yield "MAX-3SAT, n = 1,000", hb.maxsat_landscape(1000), []
    for n, d in ((1000, 2), (200, 3)):
        u = rng.integers(0, n, 3 * n)
        v = (u + rng.integers(1, n, 3 * n)) % n
        weights = rng.integers(-10, 11, (3 * n, d))
        landscape = hb.Landscape(
            np.column_stack([u, v]), weights[:, None] * np.c_[[0, 1, 1, 0]], num_variables=n
        )
        yield (
            f"Max-Cut, n = {n:,}, d = {d}",
            landscape,
            [common.cut_matrix(n, u, v, w) for w in weights.T],
        )
    for n, d in ((500, 2), (100, 3)):
        matrices = rng.integers(-100, 101, (d, n, n)) * (rng.random((n, n)) < 0.8)
        yield (
            f"mUBQP, n = {n}, d = {d}",
            hb.from_qubo(matrices, maximise=True),
            list(map(scipy.sparse.csr_array, matrices)),
        )


def check_agreement(landscape: hb.Landscape, matrices: list[Matrix]) -> None:
    x = np.random.default_rng(0).integers(0, 2, (5, landscape.num_variables))
    values, problem = landscape.evaluate(x), LandscapeProblem(landscape)
    np.testing.assert_array_equal(problem.evaluate(x) * problem.signs, values)
    for matrix, column in zip(matrices, values.T, strict=False):
        np.testing.assert_allclose(
            -common.as_ising(matrix).energies((2 * x - 1, range(x.shape[1]))), column
        )


def compare(
    landscape: hb.Landscape, matrices: list[Matrix], seconds: float, seeds: int
) -> list[float | None]:
    """Medians for sweep, multistart, annealing at its best setting, NSGA-II and MOEA/D."""

    def median(run: Callable[[int], np.ndarray]) -> float:
        return statistics.median(common.volume(landscape, run(seed)) for seed in range(seeds))

    def ours(algorithm: str) -> float:
        options = {"algorithm": algorithm, "time_limit": seconds, "threads": 1}
        return median(lambda seed: hb.solve(landscape, seed=seed, **options).front.objectives)

    def annealed(count: int, reads: int) -> float:
        return median(lambda seed: anneal(matrices, seconds, seed, count, reads))

    check_agreement(landscape, matrices)
    if landscape.num_objectives == 1:
        return [ours("sweep"), max(annealed(1, 1), annealed(1, 8))]
    return [
        ours("sweep"),
        ours("multistart"),
        max(annealed(40, 4), annealed(200, 1)) if matrices else None,
        median(lambda seed: evolve(landscape, seconds, seed, decompose=False)),
        median(lambda seed: evolve(landscape, seconds, seed, decompose=True)),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="*")
    parser.add_argument("--seconds", type=float, default=1)
    parser.add_argument("--seeds", type=int, default=5)
    arguments = parser.parse_args()
    threadpool_limits(1)
    if arguments.graphs:
        common.print_row(["Graph", "sweep", "annealing"], heading=True)
    for path in arguments.graphs:
        landscape = hb.read(path)
        cuts = compare(landscape, [common.gset_matrix(path)], arguments.seconds, arguments.seeds)
        common.print_row([Path(path).stem, *(f"{cut + landscape.mean[0]:,.0f}" for cut in cuts)])
    if arguments.graphs:
        return
    common.print_row(
        ["Family", "sweep", "multistart", "annealing", "NSGA-II", "MOEA/D"], heading=True
    )
    for name, landscape, matrices in families():
        volumes = compare(landscape, matrices, arguments.seconds, arguments.seeds)
        best = max(filter(None, volumes))
        common.print_row([name, *("" if v is None else f"{v / best:.4f}" for v in volumes)])


if __name__ == "__main__":
    main()
