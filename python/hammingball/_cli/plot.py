"""hammingball plot"""

import argparse
from pathlib import Path

from hammingball._cli import common
from hammingball._display.plot import plot_front
from hammingball._results.result import load_result


def add_commands(commands: common.Commands) -> None:
    parser = commands.add_parser(
        "plot",
        help="draw saved fronts",
        description="Draw one saved front, or several together to compare them.",
    )
    add = parser.add_argument
    add("results", nargs="+", metavar="RUN.npz", help="as saved by solve -o")
    add("-o", "--output", required=True, metavar="FILE", help=".png, .svg, .pdf, .jpg or .html")
    add("--label", action="append", metavar="TEXT", help="one for each; default: the files' names")
    add("--title", metavar="TEXT")
    parser.set_defaults(run=plot)


def plot(arguments: argparse.Namespace) -> int:
    stems = [Path(path).name.removesuffix(".npz") for path in arguments.results]
    labels = arguments.label or (stems if len(set(stems)) == len(stems) else arguments.results)
    results = list(map(load_result, arguments.results))
    plot_front(results, arguments.output, title=arguments.title, labels=labels)
    return 0
