"""Time per flip of climbs at radius 1, against dwave-samplers' steepest descent.

Usage: descent.py GSET_FILE ...

Both sides start from the same random solutions, and pay for scoring them. A flip of theirs is the
steepest one, and a flip of ours any improving one, so the climbs differ in length.
"""

import sys
from pathlib import Path

import numpy as np
from dwave.samplers import SteepestDescentSolver

import common
import hammingball as hb


def compare(path: str) -> list[str]:
    landscape, matrix = hb.read(path), common.gset_matrix(path)
    n, model = landscape.num_variables, common.as_ising(matrix)
    starts = np.random.default_rng(0).integers(0, 2, (1_000_000 // n, n), np.int8)
    np.testing.assert_array_equal(
        landscape.evaluate(starts)[:, 0], common.quadratic_values(matrix, starts)
    )

    def theirs(sparse_mode: bool) -> float:
        states = (2 * starts - 1, list(range(n)))
        samples = SteepestDescentSolver().sample(
            model, initial_states=states, large_sparse_opt=sparse_mode
        )
        return samples.info["timing"]["sampling_ns"] / samples.record.num_steps.sum()

    def ours(pivot: str) -> float:
        climber, flips = hb.HammingBallClimber(landscape, radius=1, pivot=pivot), []

        def climb_all() -> None:
            for start in starts:
                climber.reset(start, [1])
                flips.append(climber.climb())

        return 1e9 * common.best_time(climb_all, 1) / sum(flips)

    rounds = [(theirs(False), theirs(True), ours("random"), ours("recent")) for _ in range(3)]
    dense, sparse, *own = np.min(rounds, axis=0)
    faster = min(dense, sparse)
    return [
        Path(path).stem,
        f"{faster:.0f}",
        *(f"{time:.0f} ({faster / time:.1f}x)" for time in own),
    ]


if __name__ == "__main__":
    common.print_row(
        ["Graph", "steepest descent, ns", "random pivot, ns", "recent pivot, ns"], heading=True
    )
    for name in sys.argv[1:]:
        common.print_row(compare(name))
