"""hammingball info"""

import argparse

from rich.filesize import decimal

from hammingball import _core
from hammingball._arguments import checks
from hammingball._cli import common
from hammingball._display.summary import counted
from hammingball._lowering import Flows
from hammingball._mixed.landscape import MixedLandscape


def add_commands(commands: common.Commands) -> None:
    parser = commands.add_parser(
        "info",
        help="show an instance's sizes, how it would be searched, and the cost of each radius",
    )
    common.add_instance_arguments(parser)
    parser.add_argument("--radius", type=int, default=3, metavar="R", help="the largest to show")
    parser.set_defaults(run=info)


def info(arguments: argparse.Namespace) -> int:
    max_radius = checks.integer(arguments.radius, "radius", 1, 64)
    landscape = common.instance_from(arguments)
    facts = common.describe_instance(landscape)
    facts["subfunctions"] = f"{landscape.num_subfunctions:,}"
    has_integers = False
    if isinstance(landscape, MixedLandscape):
        if isinstance(lowered := landscape._lowered, Flows):
            facts["steps"] = (
                "HiGHS finds values of the integers, and the front of the flows for each"
            )
            print(common.aligned(facts))
            return 0
        landscape, has_integers = lowered.landscape, lowered.integers.num_decisions > 0
        facts["in bits"] = counted(landscape.num_variables, "variable")
    degrees, radii = _core.survey(landscape, max_radius)
    facts["degrees"] = (
        f"least {degrees.min():,}, mean {degrees.mean():,.2f}, most {degrees.max():,}"
    )
    facts["engine"] = f"{_core.instruction_set()}, memory limit {decimal(_core.memory_limit())}"
    print(common.aligned(facts | _describe_strategy(landscape, has_integers)))
    print(f"\nradius{'stored moves':>16}{'memory':>12}")
    for radius, (moves, memory) in enumerate(radii, 1):
        print(f"{radius:>6}{moves:>16,}{decimal(int(memory)):>12}")
    if len(radii) < max_radius:
        print(f"{len(radii) + 1:>6}{'too large':>16}")
    return 0


def _describe_strategy(landscape: _core.Landscape, has_integers: bool) -> dict[str, str]:
    try:
        strategy = _core.strategy(landscape, has_integers)
    except _core.TooLargeError as error:
        return {"steps": f"none: {error}"}
    if strategy is None:
        return {"steps": "none: presolve shows that no solution is feasible"}
    expansion, traits, steps = strategy
    found = [f"expansion {expansion:.2f}", *(name for name, holds in traits.items() if holds)]
    phases: dict[str, list[str]] = {}
    for phase, name in steps:
        phases.setdefault(phase, []).append(name)
    return {"traits": ", ".join(found)} | {key: ", ".join(names) for key, names in phases.items()}
