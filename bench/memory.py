"""Resident memory over a long run of the default search, with the outside solvers' processes."""

import argparse
import contextlib
import time
from pathlib import Path

import psutil

import common
import hammingball as hb

FIFTHS = 5


def resident_megabytes() -> float:
    own, total = psutil.Process(), 0
    for process in (own, *own.children()):
        with contextlib.suppress(psutil.NoSuchProcess):
            total += process.memory_info().rss
    return total / 1e6


def peaks(landscape: hb.Landscape, seconds: float, threads: int) -> tuple[list[float], hb.Result]:
    """The most that was seen in each fifth of the run."""
    most, start = [0.0] * FIFTHS, time.perf_counter()

    def sample(_: hb.Progress) -> None:
        fifth = min(int(FIFTHS * (time.perf_counter() - start) / seconds), FIFTHS - 1)
        most[fifth] = max(most[fifth], resident_megabytes())

    return most, hb.solve(landscape, time_limit=seconds, threads=threads, callback=sample)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instance", help=common.INSTANCE_HELP)
    parser.add_argument("--seconds", type=float, default=300)
    parser.add_argument("--threads", type=int, default=1)
    arguments = parser.parse_args()
    most, result = peaks(common.load(arguments.instance), arguments.seconds, arguments.threads)
    common.print_row(["Instance", "Peak MB in each fifth", "Points"], heading=True)
    megabytes = ", ".join(f"{each:.0f}" for each in most)
    common.print_row([Path(arguments.instance).name, megabytes, f"{len(result.front):,}"])


if __name__ == "__main__":
    main()
