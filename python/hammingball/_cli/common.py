"""What the commands share."""

import argparse
from typing import Any, TypeAlias

from rich.console import Console
from rich.progress import BarColumn, Progress, ProgressColumn, TextColumn

from hammingball._core import Landscape
from hammingball._display.summary import counted, rounded_up
from hammingball._formats import FORMATS
from hammingball._formats.specs import GENERATORS, load_instance
from hammingball._lowering import treatments
from hammingball._mixed.landscape import MixedLandscape

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"


def add_instance_arguments(parser: argparse.ArgumentParser, flag: str | None = None) -> None:
    """With a flag, the instance is optional."""
    destination: dict[str, Any] = {"dest": "instances"} if flag else {}
    parser.add_argument(
        flag or "instances",
        **destination,
        nargs="+",
        metavar="INSTANCE",
        help="a file, - for standard input, or a generator spec such as "
        f"mnk:n=10000,k=3,objectives=2 ({', '.join(GENERATORS)}); several give several objectives",
    )
    parser.add_argument("--format", metavar="F", help=f"one of {', '.join(FORMATS)}")
    parser.add_argument(
        "--problem", type=int, metavar="N", help="which of a file's problems, from 1"
    )
    direction = parser.add_mutually_exclusive_group()
    for verb, value in (("maximi", True), ("minimi", False)):
        direction.add_argument(
            f"--{verb}se",
            f"--{verb}ze",
            dest="maximise",
            action="store_const",
            const=value,
            help=f"{verb}se every objective, whatever the format's direction",
        )


def instance_from(arguments: argparse.Namespace) -> Landscape:
    return load_instance(
        arguments.instances,
        format=arguments.format,
        maximise=arguments.maximise,
        problem=arguments.problem,
    )


def _describe_rounding(landscape: Landscape) -> dict[str, str]:
    parts = [
        f"{counted(int((amounts > 0).sum()), noun)} by at most {rounded_up(amounts.max())}"
        for noun, amounts in (
            ("objective", landscape.rounding),
            ("constraint", landscape.constraint_rounding),
        )
        if amounts.any()
    ]
    return {"rounded": ", ".join(parts)} if parts else {}


def _describe_variables(landscape: Landscape) -> dict[str, str]:
    if not isinstance(landscape, MixedLandscape):
        return {}
    counts = treatments(landscape._model, landscape._lowered)
    return {"variables": "; ".join(f"{count:,} {way}" for way, count in sorted(counts.items()))}


def describe_instance(landscape: Landscape) -> dict[str, str]:
    sizes = [
        counted(landscape.num_variables, "variable"),
        counted(landscape.num_objectives, "objective"),
    ]
    if landscape.num_constraints:
        sizes.append(counted(landscape.num_constraints, "constraint"))
    senses = ["maximise" if flag else "minimise" for flag in landscape.maximise]
    return {
        "instance": ", ".join(sizes),
        **_describe_variables(landscape),
        "format": landscape._source_format or "generated",
        "direction": senses[0] if len(set(senses)) == 1 else ", ".join(senses),
    } | _describe_rounding(landscape)


def aligned(facts: dict[str, str]) -> str:
    width = max(12, *map(len, facts)) + 1
    return "\n".join(f"{name:<{width}}{fact}" for name, fact in facts.items())


def progress_bar(*columns: ProgressColumn) -> Progress:
    """Shows only on a terminal, and leaves nothing behind."""
    console = Console(stderr=True)
    return Progress(
        BarColumn(bar_width=24),
        *columns,
        TextColumn("{task.description}", markup=False),
        console=console,
        transient=True,
        disable=not console.is_terminal,
        redirect_stdout=False,
    )
