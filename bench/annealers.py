"""Time to quality beside two annealers, on one thread: annealers.py GSET_FILE...

The target is the mean cut of an annealer's runs of 20,000 sweeps, at its own temperatures. Its time
is that of sampling alone, and ours the least limit, set-up included, whose mean cut is as large.
"""

import argparse
import statistics
import time
from collections.abc import Callable
from pathlib import Path

import dimod
import openjij
from dwave.samplers import SimulatedAnnealingSampler
from threadpoolctl import threadpool_limits

import common
import hammingball as hb

SWEEPS = 20_000
SEEDS = range(1, 4)
LIMITS = [0.005 * 2 ** (step / 2) for step in range(23)]

Sample = Callable[[dimod.BinaryQuadraticModel, int], tuple[dimod.SampleSet, float]]


def by_dwave(model: dimod.BinaryQuadraticModel, seed: int) -> tuple[dimod.SampleSet, float]:
    samples = SimulatedAnnealingSampler().sample(model, num_reads=1, num_sweeps=SWEEPS, seed=seed)
    return samples, samples.info["timing"]["sampling_ns"] / 1e9


def by_openjij(model: dimod.BinaryQuadraticModel, seed: int) -> tuple[dimod.SampleSet, float]:
    start = time.perf_counter()
    samples = openjij.SASampler().sample(model, num_reads=1, num_sweeps=SWEEPS, seed=seed)
    return samples, min(samples.info["execution_time"] / 1e6, time.perf_counter() - start)


def race(path: str, sample: Sample) -> list[str]:
    landscape, matrix = hb.read(path), common.gset_matrix(path)
    model = common.as_ising(matrix)
    runs = [sample(model, seed) for seed in SEEDS]
    cuts = [common.quadratic_values(matrix, common.bits_of(samples))[0] for samples, _ in runs]
    assert cuts[0] == landscape.evaluate(common.bits_of(runs[0][0]))[0, 0]
    target, theirs = statistics.fmean(cuts), statistics.fmean(seconds for _, seconds in runs)

    def our_cut(limit: float) -> float:
        results = (hb.solve(landscape, time_limit=limit, threads=1, seed=seed) for seed in SEEDS)
        return statistics.fmean(result.front.objectives[0, 0] for result in results)

    ours = next((f"{limit:.2g}" for limit in LIMITS if our_cut(limit) >= target), "over 10")
    return [f"{target:,.0f}", f"{theirs:.2g}", ours]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="+")
    threadpool_limits(1)
    headings = [f"{name} {what}" for name in ("dwave's", "OpenJij's") for what in ("cut", "s")]
    headings.insert(2, "Our s")
    common.print_row(["Graph", *headings, "Our s"], heading=True)
    for path in parser.parse_args().graphs:
        common.print_row([Path(path).stem, *race(path, by_dwave), *race(path, by_openjij)])


if __name__ == "__main__":
    main()
