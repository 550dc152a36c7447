"""What the sweep loses without each of its parts, in percent of hypervolume.

A move limit would favour the parts that look at many scores per move, so runs are timed.
"""

import statistics

import numpy as np

import common
import hammingball as hb
from hammingball._solve import checked_settings, run

SECONDS = 0.5
SEEDS = 3


def constrained(kind: str) -> hb.Landscape:
    rng = np.random.default_rng(1)
    n = {"knapsack": 300, "budget": 10_000, "cover": 400}[kind]
    model = hb.Model(n, maximise=[kind != "cover"] * 2)
    for (variable, objective), value in np.ndenumerate(rng.integers(10, 101, (n, 2))):
        model.add_term(objective, [variable], value)
    for _ in range({"knapsack": 2, "budget": 1, "cover": 0}[kind]):
        model.add_linear_constraint(range(n), rng.integers(10, 101, n), upper=25 * n)
    for _ in range(3 * n if kind == "cover" else 0):
        model.add_hard_clause(rng.permutation(n)[:4])
    return model.build()


def table(landscapes: dict[str, hb.Landscape], parts: list[str]) -> None:
    def reached(landscape: hb.Landscape, *disabled: str) -> float:
        settings = (
            checked_settings(algorithm="sweep", time_limit=SECONDS, threads=1, seed=s)
            for s in range(SEEDS)
        )
        results = (run(landscape, each, disabled_steps=set(disabled)) for each in settings)
        return statistics.median(common.volume(landscape, r.front.objectives) for r in results)

    whole = {name: reached(landscape) for name, landscape in landscapes.items()}
    common.print_row(["Without", *landscapes], heading=True)
    for part in parts:
        losses = (
            100 - 100 * reached(landscape, part) / whole[name]
            for name, landscape in landscapes.items()
        )
        common.print_row([part, *(f"{loss:.2f}" for loss in losses)])
    print()


if __name__ == "__main__":
    table(
        {
            "chain": hb.mnk_landscape(10_000),
            "random": hb.mnk_landscape(3000, model="random"),
            "torus": hb.spin_glass(70),
            "chain, d = 3": hb.mnk_landscape(1000, objectives=3),
            "small, d = 3": hb.mnk_landscape(60, 4, 3, model="random", rho=-0.3),
        },
        ["annealing", "kicks", "reheats", "crossover", "slides", "pls", "wandering", "roaming"],
    )
    table(
        {kind: constrained(kind) for kind in ("knapsack", "budget", "cover")},
        ["weighting", "annealing", "exchanges", "pls"],
    )
