"""DRILS (Chicano, Whitley, Ochoa and Tinós, 2017) for several objectives, built from the kit.

It shakes a local optimum, climbs to another, and crosses the two. The weights drift meanwhile.
"""

import time

import numpy as np

import hammingball as hb


def drils(landscape, *, seed, time_limit, radius=2, shake=0.1, steps=20):
    deadline, rng = time.perf_counter() + time_limit, np.random.default_rng(seed)
    n, d = landscape.num_variables, landscape.num_objectives
    climber = hb.HammingBallClimber(landscape, radius=radius, pivot="recent", seed=seed)
    archive = hb.ParetoArchive(d, maximise=landscape.maximise)
    while True:
        for weights in np.linspace(climber.weights, rng.dirichlet(np.full(d, 0.5)), steps):
            climber.set_weights(weights)
            climber.climb(archive)
            if time.perf_counter() > deadline:
                return archive
            first = climber.solution
            climber.flip(np.flatnonzero(rng.random(n) < shake))
            climber.climb()
            second = climber.solution
            child = hb.partition_crossover(
                landscape, second, first, weights=weights, archive=archive
            )
            climber.flip(np.flatnonzero(child != second))


if __name__ == "__main__":
    front = drils(hb.mnk_landscape(n=5000, k=3, objectives=2), seed=0, time_limit=1)
    print(f"{len(front)} points, from {front.objectives[0]} to {front.objectives[-1]}")
