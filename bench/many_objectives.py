"""The sweep with many objectives, against the paper's multi-start at equal time on one thread.

Hypervolume is measured from the mean, and estimated along a fixed set of rays. The spread is the
difference between the best seed and the worst, as a share of the median.
"""

import argparse

import moocore
import numpy as np

import common
import hammingball as hb

FAMILIES = {
    f"random MNK, n = 1,500, d = {d}": lambda d=d: hb.mnk_landscape(
        1500, objectives=d, model="random"
    )
    for d in (4, 6, 10)
} | {
    "MAX-3SAT, n = 1,000, d = 5": lambda: hb.maxsat_landscape(1000, objectives=5),
    "mUBQP, n = 200, d = 8": lambda: hb.mubqp_landscape(200, 8),
}


def volume(landscape: hb.Landscape, algorithm: str, seconds: float, seed: int) -> float:
    result = hb.solve(landscape, algorithm=algorithm, time_limit=seconds, threads=1, seed=seed)
    costs = (result.front.objectives - landscape.mean) * np.where(landscape.maximise, -1, 1)
    costs, origin = costs[(costs < 0).all(axis=1)], np.zeros(landscape.num_objectives)
    return moocore.hv_approx(costs, ref=origin, nsamples=4096, method="DZ2019-MC", seed=1)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=2)
    seconds = parser.parse_args().seconds
    common.print_row(["Family", "Sweep over multi-start", "Spread"], heading=True)
    for name, make in FAMILIES.items():
        landscape = make()
        own = [volume(landscape, "sweep", seconds, seed) for seed in range(3)]
        ratio = np.median(own) / volume(landscape, "multistart", seconds, 0)
        common.print_row([name, f"{ratio:.2f}", f"{np.ptp(own) / np.median(own):.1%}"])
