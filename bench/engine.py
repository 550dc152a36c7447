"""Time per move, the vector path's gain, threads and set-up, mostly on adjacent MNK."""

import os
import statistics

import common
import hammingball as hb


def run(
    landscape: hb.Landscape,
    radius: int,
    threads: int = 1,
    seconds: float = 0.8,
    portable: bool = False,
    pivot: str = "random",
) -> hb.Result:
    os.environ["HAMMINGBALL_PORTABLE"] = str(int(portable))
    return hb.solve(
        landscape,
        algorithm="multistart",
        radius=radius,
        pivot=pivot,
        threads=threads,
        time_limit=seconds,
    )


def nanoseconds(result: hb.Result) -> float:
    return 1e9 * (result.seconds - result.setup_seconds) / result.moves


def print_moves() -> None:
    common.print_row(
        ["n", "Radius", "ns per move", "Portable over AVX2", "Two threads over one"], heading=True
    )
    for n in (10_000, 100_000):
        landscape = hb.mnk_landscape(n)
        for radius in (1, 2, 3):
            rounds = []
            for _ in range(3):
                variants = ({}, {"portable": True}, {"threads": 2})
                one, portable, two = (
                    nanoseconds(run(landscape, radius, **each)) for each in variants
                )
                rounds.append((one, portable / one, one / two))
            time, gain, scaling = map(statistics.median, zip(*rounds, strict=True))
            common.print_row([f"{n:,}", radius, f"{time:.0f}", f"{gain:.2f}", f"{scaling:.2f}"])


def print_growth() -> None:
    """The largest landscape gets more time, so that its runs also hold whole climbs."""
    common.print_row(["n", "Objectives", "ns per move, recent pivot at radius 2"], heading=True)
    cases = [(10_000, 2, 2), (1_000_000, 2, 8), (10_000, 3, 2)]
    landscapes = [(hb.mnk_landscape(n, objectives=d), seconds) for n, d, seconds in cases]
    rounds = [
        [nanoseconds(run(each, 2, seconds=seconds, pivot="recent")) for each, seconds in landscapes]
        for _ in range(3)
    ]
    for (n, d, _), times in zip(cases, zip(*rounds, strict=True), strict=True):
        common.print_row([f"{n:,}", d, f"{statistics.median(times):.0f}"])


def print_setup() -> None:
    common.print_row(["n", "Set-up at radius 3, µs per variable"], heading=True)
    for n in (10_000, 100_000, 1_000_000):
        result = hb.solve(
            hb.mnk_landscape(n), algorithm="multistart", radius=3, threads=1, max_moves=1
        )
        common.print_row([f"{n:,}", f"{1e6 * result.setup_seconds / n:.1f}"])


def print_default_search() -> None:
    common.print_row(["Default search", "Set-up, s", "µs per move"], heading=True)
    for name, landscape, seconds in (
        ("mUBQP, n = 2,000, d = 1", hb.mubqp_landscape(2000, 1), 1),
        ("mUBQP, n = 2,000, d = 2", hb.mubqp_landscape(2000, 2), 1),
        ("random MNK, n = 1,000,000", hb.mnk_landscape(1_000_000, model="random"), 3),
    ):
        results = [hb.solve(landscape, threads=1, time_limit=seconds) for _ in range(3)]
        setup = statistics.median(result.setup_seconds for result in results)
        move = statistics.median(map(nanoseconds, results)) / 1000
        common.print_row([name, f"{setup:.2f}", f"{move:.2f}"])


if __name__ == "__main__":
    for print_table in (print_moves, print_growth, print_setup, print_default_search):
        print_table()
        print()
