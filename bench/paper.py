"""Runs the quick plans of the paper's figures, and checks its claims: paper.py FOLDER"""

import csv
import statistics
import sys
from pathlib import Path

import moocore
import numpy as np

import common
import hammingball as hb

RADII = (1, 2, 3)


def runs_of(plan: str, folder: Path) -> list[dict[str, str]]:
    hb.run_experiment(plan, folder)
    hb.write_report(folder)
    with open(folder / "runs.csv", newline="") as table:
        return list(csv.DictReader(table))


def results_at(folder: Path, runs: list[dict[str, str]], **wanted: object) -> list[hb.Result]:
    matching = (run for run in runs if all(run[key] == str(wanted[key]) for key in wanted))
    return [hb.load_result(folder / run["file"]) for run in matching]


def print_scores() -> None:
    common.print_row(["n", *(f"Scores per variable at radius {r}" for r in RADII)], heading=True)
    for n in (10_000, 100_000):
        climbers = (hb.HammingBallClimber(hb.mnk_landscape(n), radius=r) for r in RADII)
        common.print_row([f"{n:,}", *(climber.num_scores / n for climber in climbers)])


def print_growth(folder: Path) -> None:
    runs = runs_of("figure2-quick", folder)

    def per_move(**wanted: object) -> float:
        results = results_at(folder, runs, **wanted)
        return statistics.median((r.seconds - r.setup_seconds) / r.moves for r in results)

    common.print_row(["Objectives", "Radius", "Time per move, 100,000 over 10,000"], heading=True)
    for d in (2, 3):
        for radius in RADII:
            case = {"objectives": d, "solver": f"radius {radius}"}
            growth = per_move(variables=100_000, **case) / per_move(variables=10_000, **case)
            common.print_row([d, radius, f"{growth:.2f}"])


def print_dominance(folder: Path) -> None:
    runs = runs_of("figure3-quick", folder)

    def median_surface(radius: int) -> np.ndarray:
        results = results_at(folder, runs, solver=f"radius {radius}")
        costs = [-result.front.objectives for result in results]
        sets = np.repeat(np.arange(len(costs)), list(map(len, costs)))
        return moocore.eaf(np.vstack(costs), sets, percentiles=[50])[:, :2]

    common.print_row(["Radius", "Corners", "Dominated by the next radius"], heading=True)
    for radius in RADII[:-1]:
        corners, higher = median_surface(radius), median_surface(radius + 1)
        dominated = sum((higher < corner).all(axis=1).any() for corner in corners)
        common.print_row([radius, len(corners), dominated])


if __name__ == "__main__":
    print_scores()
    print_growth(Path(sys.argv[1], "figure2"))
    print_dominance(Path(sys.argv[1], "figure3"))
