"""The time from Ctrl-C until `solve` raises with its front, at moments all through a run."""

import argparse
import signal
import statistics
import threading
import time
from pathlib import Path

import numpy as np

import common
import hammingball as hb

# From the first instant of set-up to the later rounds.
MOMENTS = np.geomspace(0.01, 4, 12)


def seconds_to_answer(landscape: hb.Landscape, moment: float, **options: object) -> float | None:
    """From when the signal was due, so that waiting for the GIL counts. None if the run ended."""
    timer = threading.Timer(moment, signal.raise_signal, [signal.SIGINT])
    due = time.perf_counter() + moment
    timer.start()
    try:
        hb.solve(landscape, **options)
    except KeyboardInterrupt:
        return time.perf_counter() - due
    timer.cancel()
    return None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="+", help=common.INSTANCE_HELP)
    parser.add_argument("--algorithm", default="auto")
    parser.add_argument("--threads", type=int, default=2)
    arguments = parser.parse_args()
    signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job ignores it.
    options = {"algorithm": arguments.algorithm, "threads": arguments.threads, "time_limit": 10}
    common.print_row(["Instance", "Interrupted runs", "Median, ms", "Longest, ms"], heading=True)
    for name in arguments.instances:
        landscape = common.load(name)
        answers = (seconds_to_answer(landscape, moment, **options) for moment in MOMENTS)
        times = [1000 * seconds for seconds in answers if seconds is not None]
        figures = (f"{summary(times):.0f}" if times else "" for summary in (statistics.median, max))
        common.print_row([Path(name).name, len(times), *figures])


if __name__ == "__main__":
    main()
