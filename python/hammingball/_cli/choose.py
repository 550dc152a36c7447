"""hammingball choose"""

import argparse
import sys
from collections.abc import Hashable

import numpy as np

from hammingball._arguments.naming import objective_labels, variable_labels
from hammingball._cli import common
from hammingball._mixed.archive import MixedArchive
from hammingball._results.export import format_number
from hammingball._results.result import Result, load_result


def add_commands(commands: common.Commands) -> None:
    parser = commands.add_parser(
        "choose",
        help="pick one solution from a saved front",
        description="Write the variables that are 1 in a balanced compromise to stdout, one per "
        "line, and its objectives to stderr. If some variable is not binary, write those that are "
        "not 0, each with its value.",
    )
    parser.add_argument("result", metavar="RUN.npz", help="as saved by solve -o")
    for flags, meaning in (
        (("--weight", "--weights"), "how much an objective counts; those left out only break ties"),
        (("--lower",), "the least value allowed"),
        (("--upper",), "the largest value allowed"),
    ):
        parser.add_argument(
            *flags,
            action="append",
            metavar="OBJECTIVE=X",
            help=f"{meaning}; may be repeated, or be a list such as 2,1",
        )
    parser.add_argument("--all", action="store_true", help="write every variable with its value")
    parser.set_defaults(run=choose)


def choose(arguments: argparse.Namespace) -> int:
    result = load_result(arguments.result)
    options = [
        _by_objective(name, getattr(arguments, name), result)
        for name in ("weight", "lower", "upper")
    ]
    row = result.best(*options)
    labels = map(_one_line, variable_labels(result.variable_names, result.num_variables))
    for label, value in zip(labels, result.assignment(row).values(), strict=True):
        if arguments.all or (value and not _is_binary(result)):
            print(f"{label}\t{format_number(value)}")
        elif value == 1:
            print(label)
    print(_describe(result, row), file=sys.stderr)
    return 0


def _is_binary(result: Result) -> bool:
    return not isinstance(result.front, MixedArchive) or result.front._decoder.dtype == np.int8


def _describe(result: Result, row: int) -> str:
    points, chosen = result.front.objectives, np.count_nonzero(result.front.solution(row))
    state = "1" if _is_binary(result) else "not 0"
    lines = [
        f"point {row} of {len(points):,}, counting from 0",
        f"{chosen:,} of {result.num_variables:,} variables are {state}",
    ]
    labels = objective_labels(result.objective_names, points.shape[1])
    for label, values in zip(labels, points.T.tolist(), strict=True):
        value, least, most = map(format_number, (values[row], min(values), max(values)))
        lines.append(f"{_one_line(label)} = {value} (the front has {least} to {most})")
    return "\n".join(lines)


def _one_line(label: str) -> str:
    return label if label.isprintable() else repr(label)


def _by_objective(
    flag: str, entries: list[str] | None, result: Result
) -> dict[Hashable, float] | None:
    """An objective is given by its name, or else by its number or as f0, f1 and so on."""
    if entries is None:
        return None
    count = result.front.num_objectives
    keys = result.objective_names or range(count)
    labels = objective_labels(result.objective_names, count)
    known = {str(i): key for i, key in enumerate(keys)} | dict(zip(labels, keys, strict=True))
    values = {}
    for entry in entries:
        if "=" not in entry and entry.count(",") == count - 1:
            pairs = [pair for pair in zip(labels, entry.split(","), strict=True) if pair[1]]
        else:
            parts = [entry] if entry.rpartition("=")[0] in known else entry.split(",")
            pairs = [part.rpartition("=")[::2] for part in parts]
        for name, number in pairs:
            if name not in known:
                choices = ", ".join(map(repr, labels))
                raise ValueError(f"--{flag} {entry}: expected OBJECTIVE=X, with one of {choices}")
            try:
                values[known[name]] = float(number)
            except ValueError:
                raise ValueError(f"--{flag} {entry}: {number!r} is not a number") from None
    return values
