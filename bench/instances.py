"""What one thread finds and proves on each instance, to set beside published answers."""

import argparse
from pathlib import Path

import common
import hammingball as hb


def finding(result: hb.Result) -> str:
    if len(result.front) == 1 and result.front.objectives.shape[1] == 1:
        return f"value {result.front.objectives[0, 0]:,g}"
    return f"{len(result.front):,} points"


def claim(result: hb.Result) -> str:
    if result.exact:
        return f"complete, by {result.proof}"
    return "" if result.gap is None else f"gap {100 * result.gap:.2g}%"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="+", help=common.INSTANCE_HELP)
    parser.add_argument("--seconds", type=float, default=5)
    parser.add_argument("--algorithm", default="auto")
    parser.add_argument("--maximise", action="store_const", const=True)
    arguments = parser.parse_args()
    common.print_row(["Instance", "Seconds", "Found", "Proven"], heading=True)
    for name in arguments.instances:
        landscape = common.load(name, maximise=arguments.maximise)
        result = hb.solve(
            landscape, algorithm=arguments.algorithm, time_limit=arguments.seconds, threads=1
        )
        common.print_row([Path(name).name, f"{result.seconds:.2f}", finding(result), claim(result)])


if __name__ == "__main__":
    main()
