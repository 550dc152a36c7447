"""hammingball choose"""

import argparse
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hammingball._arguments import checks
from hammingball._arguments.naming import Names, objective_labels, variable_labels
from hammingball._cli import common
from hammingball._cli.objectives import Objectives, add_per_objective
from hammingball._display.solution import describe_objectives, one_line
from hammingball._display.summary import counted
from hammingball._mixed.landscape import fingerprint_of
from hammingball._results.choice import rows_within
from hammingball._results.export import format_number
from hammingball._results.region import Region
from hammingball._results.representatives import representatives
from hammingball._results.result import Result, load_result
from hammingball._solving.alternatives import alternatives

_RULES = ("weight", "priority", "file_priorities", "tolerance")


def add_commands(commands: common.Commands) -> None:
    parser = commands.add_parser(
        "choose",
        help="pick one solution from a saved front",
        description="Write the variables that are 1 in a balanced compromise to stdout, one per "
        "line, and its objectives to stderr. If some variable is not binary, write those that are "
        "not 0, each with its value.",
    )
    add = parser.add_argument
    add("result", metavar="RUN.npz", help="as saved by solve -o")
    for flags, meaning in (
        (("--weight", "--weights"), "how much an objective counts; those left out only break ties"),
        (("--lower",), "the least value allowed"),
        (("--upper",), "the largest value allowed"),
        (("--tolerance", "--tolerances"), "the share of its best value that a priority may lose"),
    ):
        add_per_objective(parser, flags, meaning)
    order = parser.add_mutually_exclusive_group()
    order.add_argument(
        "--priority",
        "--priorities",
        action="append",
        metavar="OBJECTIVE",
        help="be best in this objective first; may be repeated, or be a list such as cost,risk",
    )
    order.add_argument(
        "--file-priorities",
        action="store_true",
        help="use the priorities, weights and tolerances of the Gurobi or CPLEX file",
    )
    add("--point", type=int, metavar="N", help="take this point, counting from 0")
    add("--all", action="store_true", help="write every variable with its value")
    listing = parser.add_mutually_exclusive_group()
    listing.add_argument(
        "--representatives",
        type=int,
        metavar="N",
        help="write the numbers and objectives of so many points that stand for the front",
    )
    listing.add_argument(
        "--alternatives",
        type=int,
        metavar="N",
        help="write up to so many other solutions that are as good, one per line; needs --instance",
    )
    common.add_instance_arguments(parser, "--instance")
    add("--time-limit", type=float, default=10, metavar="S", help="for alternatives; default: 10")
    parser.set_defaults(run=choose)


def choose(arguments: argparse.Namespace) -> int:
    result = load_result(arguments.result)
    objectives = Objectives(result.objective_names, result.front.num_objectives)
    limits = {
        name: objectives.values(name, getattr(arguments, name)) for name in ("lower", "upper")
    }
    if arguments.representatives is not None:
        _refuse_beside("representatives", arguments, *_RULES, "point")
        result.best(**limits)  # Its errors say why no point is there.
        _write_representatives(result, arguments.representatives, limits)
        return 0
    if arguments.point is None:
        row = _best(result, objectives, limits, arguments)
    else:
        _refuse_beside("point", arguments, *_RULES, *limits)
        row = checks.integer(arguments.point, "--point", 0, len(result.front) - 1)
    solution = result.front.solution(row)
    state = "1" if solution.dtype == np.int8 else "not 0"
    lines = [
        f"point {row} of {len(result.front):,}, counting from 0",
        f"{np.count_nonzero(solution):,} of {result.num_variables:,} variables are {state}",
        *describe_objectives(result, row),
    ]
    if arguments.alternatives is None:
        sys.stdout.writelines(f"{entry}\n" for entry in _entries(result, solution, arguments, "\t"))
    else:
        lines.append(f"{counted(_write_alternatives(result, row, arguments), 'alternative')} found")
    print(*lines, sep="\n", file=sys.stderr)
    return 0


def _refuse_beside(option: str, arguments: argparse.Namespace, *others: str) -> None:
    for other in others:
        if (value := getattr(arguments, other)) is not None and value is not False:
            raise ValueError(f"--{option} cannot go with --{other.replace('_', '-')}")


def _best(
    result: Result, objectives: Objectives, limits: dict[str, Any], arguments: argparse.Namespace
) -> int:
    if arguments.file_priorities and result.priorities is None:
        raise ValueError(f"{arguments.result}: its instance had no priorities")
    listed = objectives.listed("priority", arguments.priority)
    return result.best(
        objectives.values("weight", arguments.weight),
        **limits,
        priorities=result.priorities if arguments.file_priorities else listed,
        tolerances=objectives.values("tolerance", arguments.tolerance),
    )


def _entries(
    result: Result, solution: NDArray[Any], arguments: argparse.Namespace, separator: str
) -> Iterator[str]:
    labels = map(one_line, variable_labels(result.variable_names, result.num_variables))
    for label, value in zip(labels, result._with_spins(solution).tolist(), strict=True):
        if arguments.all or (value and solution.dtype != np.int8):
            yield f"{label}{separator}{format_number(value)}"
        elif value == 1:
            yield label


def _write_representatives(result: Result, count: int, limits: dict[str, Any]) -> None:
    points, names = result.front.objectives, result.objective_names
    labels = objective_labels(names, points.shape[1])
    region = Region.of(limits["lower"], limits["upper"], Names("objective", len(labels), names))
    rows = rows_within(points, region, labels)
    print("point", *map(one_line, labels), sep="\t")
    for row in rows[representatives(points[rows], checks.integer(count, "--representatives", 1))]:
        print(row, *map(format_number, points[row].tolist()), sep="\t")


def _write_alternatives(result: Result, row: int, arguments: argparse.Namespace) -> int:
    if arguments.instances is None:
        raise ValueError("--alternatives needs the problem too; give it with --instance")
    landscape = common.instance_from(arguments)
    if fingerprint_of(landscape) != result._fingerprint:
        raise ValueError(f"{arguments.result} is not a result of this instance")
    given = result.front.solution(row)
    others = alternatives(landscape, given, arguments.alternatives, time_limit=arguments.time_limit)
    for solution in others:
        print(*_entries(result, solution, arguments, "="), sep="\t")
    return len(others)
