"""Hypervolume of mixed models at equal time on one thread, against a loop around HiGHS.

The loop takes linear models with two objectives. It finds the two ends of the front, and then
halves the largest hole with an epsilon-constraint. It is credited with every incumbent, building
its model is not timed, and it is shown at the better of two settings.
"""

import argparse
import heapq
import math
import time
from pathlib import Path

import highspy
import moocore
import numpy as np

import hammingball as hb
from hammingball._lowering import _flows
from hammingball._lowering.bounds import derive_bounds
from hammingball._lowering.statement import linear_program_of
from hammingball._servers.flows.solver import Solver
from hammingball._servers.milp import Milp
from mip_loops import SETTINGS, TIE_BREAK


def loop(milp: Milp, seconds: float, gap: float, share: float) -> np.ndarray:
    solver, points = Solver(milp), [np.empty((0, 2))]
    highs, count = solver.highs, len(solver.integers)
    highs.changeColsIntegrality(count, solver.integers, np.ones(count, np.uint8))
    solver.limit_objective(1, math.inf)
    sizes, deadline = abs(milp.costs).max(axis=1), time.perf_counter() + seconds

    def minimise(weights: np.ndarray, limit: float) -> float:
        """Returns the second objective, or NaN."""
        side = (limit - milp.constants[1]) / sizes[1]
        highs.changeRowBounds(len(milp.row_lower), -highspy.kHighsInf, side)
        solver.set_weights(weights / sizes)
        left = max(min(share * seconds, deadline - time.perf_counter()), 0)
        solver.set_options(time_limit=left, mip_rel_gap=gap, mip_improving_solution_save=True)
        highs.run()
        last = highs.getSolution()
        found = [
            each.col_value for each in highs.getSavedMipSolutions() + [last] * last.value_valid
        ]
        points.extend(milp.costs @ np.array(x) + milp.constants for x in found)
        return points[-1][1] if found else math.nan

    first, second = np.maximum(np.eye(2), TIE_BREAK)
    high, low = minimise(first, math.inf), minimise(second, math.inf)
    holes = [(low - high, low, high)] if low < high else []
    while holes and time.perf_counter() < deadline:
        _, low, high = heapq.heappop(holes)
        middle = (low + high) / 2
        reached = minimise(first, middle)
        for ends in ((low, reached), (middle, high)):
            if ends[0] < ends[1]:
                heapq.heappush(holes, (ends[0] - ends[1], *ends))
    return np.vstack(points)


def compare(path: Path, seconds: float) -> tuple[float, float]:
    landscape = hb.read(path)
    program = linear_program_of(landscape._model)
    milp = _flows(program, derive_bounds(program)).milp
    signs = np.where(landscape.maximise, -1, 1)
    fronts = [hb.solve(landscape, time_limit=seconds, threads=1).front.objectives * signs]
    fronts += (loop(milp, seconds, *setting) for setting in SETTINGS.values())
    best = moocore.filter_dominated(np.vstack(fronts))
    reference = best.max(axis=0) + 0.1 * np.ptp(best, axis=0)
    own, *loops = (moocore.hypervolume(f, ref=reference) if len(f) else 0 for f in fronts)
    whole = moocore.hypervolume(best, ref=reference)
    return own / whole, max(loops) / whole


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, help="LP or MPS files")
    parser.add_argument("--seconds", type=float, default=5)
    arguments = parser.parse_args()
    print("| Model | hammingball | HiGHS |\n|---|---|---|")
    for file in arguments.files:
        print("| {} | {:.3f} | {:.3f} |".format(file.stem, *compare(file, arguments.seconds)))
