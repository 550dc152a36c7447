"""Whether best improvement helps: the three pivot rules, per climb and at equal time.

A climb's height is its w·f above the mean, from the same starts and weights for every rule. The
hypervolume is that of multi-start. Both are given as shares of the random pivot's.
"""

import argparse

import numpy as np

import common
import hammingball as hb

PIVOTS = ("random", "recent", "best")
FAMILIES = {
    "adjacent MNK, n = 10,000": (lambda: hb.mnk_landscape(10_000), (1, 2, 3)),
    "random MNK, n = 10,000": (lambda: hb.mnk_landscape(10_000, model="random"), (1, 2)),
    "MAX-3SAT, n = 10,000": (lambda: hb.maxsat_landscape(10_000), (1,)),
    "spin glass of reals, n = 10,000": (lambda: hb.spin_glass(100, couplings="uniform"), (2,)),
    "mUBQP, n = 1,000": (lambda: hb.mubqp_landscape(1000), (1,)),
}
CLIMBS = 30


def climbs(landscape: hb.Landscape, radius: int, pivot: str) -> tuple[float, float]:
    """The mean length and height."""
    rng, signs = np.random.default_rng(0), np.where(landscape.maximise, 1, -1)
    climber, ends = hb.HammingBallClimber(landscape, radius=radius, pivot=pivot), []
    for _ in range(CLIMBS):
        weights = rng.dirichlet(np.ones(landscape.num_objectives))
        climber.reset(rng.integers(0, 2, landscape.num_variables), weights)
        moves = climber.climb()
        ends.append((moves, (climber.objectives - landscape.mean) * signs @ weights))
    return tuple(np.mean(ends, axis=0))


def multistart(
    landscape: hb.Landscape, radius: int, pivot: str, seconds: float, seed: int
) -> tuple[float, float]:
    """The seconds per move, and the hypervolume."""
    options = {"radius": radius, "pivot": pivot, "time_limit": seconds, "seed": seed}
    result = hb.solve(landscape, algorithm="multistart", threads=1, **options)
    per_move = (result.seconds - result.setup_seconds) / result.moves
    return per_move, common.volume(landscape, result.front.objectives)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=1)
    parser.add_argument("--seeds", type=int, default=5)
    arguments = parser.parse_args()
    columns = ["Moves per climb", "Height", "Time per move", "Hypervolume"]
    common.print_row(["Family", "Radius", "Pivot", *columns], heading=True)
    for name, (make, radii) in FAMILIES.items():
        landscape = make()
        for radius in radii:
            timed = [
                [multistart(landscape, radius, pivot, arguments.seconds, seed) for pivot in PIVOTS]
                for seed in range(arguments.seeds)
            ]
            counted = [climbs(landscape, radius, pivot) for pivot in PIVOTS]
            random, *others = np.hstack([counted, np.median(timed, axis=0)])
            for pivot, figures in zip(PIVOTS[1:], others, strict=True):
                shares = (f"{share:.3f}" for share in figures / random)
                common.print_row([name, radius, pivot, *shares])


if __name__ == "__main__":
    main()
