"""What the sweep loses without each of its steps, in percent of hypervolume.

A move limit would favour the steps that look at many scores per move, so runs are timed. Files
given as arguments take the place of the generated landscapes.
"""

import argparse
import functools
import statistics
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import moocore
import numpy as np

import common
import hammingball as hb
from hammingball._solve import checked_settings, run

GENERATED = {
    "chain": lambda: hb.mnk_landscape(10_000),
    "random": lambda: hb.mnk_landscape(3000, model="random"),
    "torus": lambda: hb.spin_glass(70),
    "chain, d = 3": lambda: hb.mnk_landscape(1000, objectives=3),
    "random, d = 4": lambda: hb.mnk_landscape(200, objectives=4, model="random"),
}


@functools.lru_cache(1)
def load(name: str) -> hb.Landscape:
    return GENERATED[name]() if name in GENERATED else hb.read(name)


def solve(name: str, seconds: float, without: str, seed: int) -> tuple[np.ndarray, list[str]]:
    """The front as costs, and the steps that applied."""
    settings = checked_settings(algorithm="sweep", time_limit=seconds, threads=1, seed=seed)
    result = run(load(name), settings, disabled_steps={without})
    signs = np.where(result.front.maximise, -1, 1)
    return result.front.objectives * signs, [step.name for step in result.steps]


def reference_for(landscape: hb.Landscape, costs: np.ndarray) -> np.ndarray:
    if landscape.num_constraints == 0:
        return landscape.mean * np.where(landscape.maximise, -1, 1)
    if landscape.num_objectives == 1:
        return costs.min(axis=0) + abs(costs.min())  # So a loss is a share of the value.
    extents = np.ptp(costs, axis=0)
    return costs.max(axis=0) + np.where(extents > 0, 0.1 * extents, 1)


def losses(pool: ProcessPoolExecutor, name: str, seconds: float, seeds: int) -> dict[str, float]:
    def runs(without: str, first_seed: int = 0) -> list:
        each = range(first_seed, first_seed + seeds)
        return [pool.submit(solve, name, seconds, without, seed) for seed in each]

    whole, others = runs(""), {"(other seeds)": runs("", seeds)}
    others |= {step: runs(step) for step in whole[0].result()[1]}
    reference = reference_for(load(name), np.vstack([job.result()[0] for job in whole]))

    def reached(jobs: list) -> float:
        return statistics.mean(moocore.hypervolume(job.result()[0], ref=reference) for job in jobs)

    for jobs in others.values():
        jobs[-1].result()  # Measuring must not take a core from a run.
    full = reached(whole)
    return {step: 100 - 100 * reached(jobs) / full for step, jobs in others.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", default=list(GENERATED))
    parser.add_argument("--seconds", type=float, default=2)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--jobs", type=int, default=2, help="runs at a time; at most one per core")
    arguments = parser.parse_args()
    with ProcessPoolExecutor(arguments.jobs) as pool:
        rows = {}
        for name in arguments.files:
            label = Path(name).name.split(".")[0]
            rows[label] = losses(pool, name, arguments.seconds, arguments.seeds)
            print(label, rows[label], file=sys.stderr)  # A long run that fails keeps its figures.
    steps = sorted({step for row in rows.values() for step in row})
    common.print_row(["Without", *steps], heading=True)
    for name, row in rows.items():
        common.print_row([name, *(f"{row[step]:.2f}" if step in row else "" for step in steps)])


if __name__ == "__main__":
    main()
