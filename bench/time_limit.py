"""Checks that `solve` keeps its time limit within 5% plus 0.1 s, on problems of many shapes.

It prints each shape's worst overrun, and ends with the status 1 if any is too long.
"""

import argparse
import contextlib
import itertools
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import common
import hammingball as hb

SHARE, SECONDS = 0.05, 0.1
OBJECTIVES = (1, 2, 3, 5, 10, 30, 100, 255)


def linear(n: int, objectives: int) -> hb.Model:
    rng, model = np.random.default_rng(0), hb.Model(n, maximise=[True] * objectives)
    for objective in range(objectives):
        model.add_linear(objective, rng.integers(1, 1000, n))
    return model


def choice(n: int, most: int, objectives: int) -> hb.Landscape:
    """A small front, between whose points the boxes multiply."""
    model = linear(n, objectives)
    model.add_linear_constraint(range(n), upper=most)
    return model.build()


def knapsack(n: int, rows: int, objectives: int) -> hb.Landscape:
    model, sizes = linear(n, objectives), np.random.default_rng(1).integers(10, 100, (rows, n))
    model.add_linear_constraints(sizes, upper=sizes.sum(axis=1) // 2)
    return model.build()


def assignment(side: int, objectives: int) -> hb.Landscape:
    model, cells = linear(side * side, objectives), np.arange(side * side).reshape(side, side)
    for line in (*cells, *cells.T):
        model.add_linear_constraint(line, lower=1, upper=1)
    return model.build()


def market_split(n: int, objectives: int) -> hb.Landscape:
    """Equalities that hardly any solution meets."""
    model, sizes = linear(n, objectives), np.random.default_rng(1).integers(0, 100, (n // 8, n))
    model.add_linear_constraints(sizes, sizes.sum(axis=1) // 2, sizes.sum(axis=1) // 2)
    return model.build()


FAMILIES: dict[str, Callable[..., hb.Landscape]] = {
    "1 of 40": partial(choice, 40, 1),
    "3 of 60": partial(choice, 60, 3),
    "knapsack, 200": partial(knapsack, 200, 2),
    "knapsack, 10,000": partial(knapsack, 10_000, 30),
    "assignment, 15": partial(assignment, 15),
    "market split, 48": partial(market_split, 48),
    "MNK, 22": partial(hb.mnk_landscape, 22),
    "MNK, 5,000": partial(hb.mnk_landscape, 5000, model="random"),
    "QUBO, 200": partial(hb.mubqp_landscape, 200),
    "MaxSAT, 300": partial(hb.maxsat_landscape, 300, clauses=1800),
}


def overruns(landscape: hb.Landscape, limits: list[float]) -> Iterator[tuple[float, str]]:
    """Per run, as a share of what is allowed."""
    for limit, (algorithm, threads) in itertools.product(limits, [("auto", 2), ("exact", 1)]):
        start = time.perf_counter()
        with contextlib.suppress(hb.TooLargeError):
            hb.solve(landscape, time_limit=limit, algorithm=algorithm, threads=threads)
        over = time.perf_counter() - start - limit
        yield over / (SHARE * limit + SECONDS), f"{over:.3f} s past {limit} s, {algorithm}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--limits", type=float, nargs="+", default=[0.2, 1.5])
    parser.add_argument("--objectives", type=int, nargs="+", default=OBJECTIVES)
    parser.add_argument("--family", default="", help="the start of its name")
    arguments = parser.parse_args()
    common.print_row(["Family", "Objectives", "Worst run", "Share of the allowance"], heading=True)
    worst = 0.0
    for (name, make), count in itertools.product(FAMILIES.items(), arguments.objectives):
        if name.startswith(arguments.family):
            share, run = max(overruns(make(objectives=count), arguments.limits))
            common.print_row([name, count, run, f"{share:.2f}" + " TOO LONG" * (share > 1)])
            worst = max(worst, share)
    return int(worst > 1)


if __name__ == "__main__":
    sys.exit(main())
