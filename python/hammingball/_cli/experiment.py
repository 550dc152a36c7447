"""hammingball experiment, and hammingball report"""

import argparse
import sys

from rich.progress import MofNCompleteColumn, TimeRemainingColumn

from hammingball._cli import common
from hammingball._display.summary import counted
from hammingball._experiment.plan import shipped_plans
from hammingball._experiment.report import write_report
from hammingball._experiment.runner import ExperimentSummary, run_experiment


def add_commands(commands: common.Commands) -> None:
    parser = commands.add_parser(
        "experiment", help="run, or resume, a grid of instances and solvers"
    )
    parser.add_argument(
        "plan", metavar="PLAN", help=f"a TOML file, or one of {', '.join(shipped_plans())}"
    )
    parser.add_argument("--out", required=True, metavar="DIR", help="the folder for the results")
    place = parser.add_mutually_exclusive_group()
    place.add_argument(
        "--workers", type=int, metavar="N", help="local processes; default: one per core"
    )
    place.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")
    parser.set_defaults(run=experiment)

    parser = commands.add_parser("report", help="write an experiment's page, figures and table")
    parser.add_argument("folder", metavar="DIR")
    parser.set_defaults(run=report)


def experiment(arguments: argparse.Namespace) -> int:
    bar = common.progress_bar(MofNCompleteColumn(), TimeRemainingColumn())
    bar.speed_estimate_period = float("inf")  # A run may take longer than rich's default window.
    task = bar.add_task("checking the plan", total=None)
    reported = 0

    def show(summary: ExperimentSummary) -> None:
        nonlocal reported
        for failure in summary.failures[reported:]:
            print(failure, file=sys.stderr)
        reported = len(summary.failures)
        done = summary.finished + reported
        bar.update(task, total=summary.total - summary.kept, completed=done, description="left")

    with bar:
        summary = run_experiment(
            arguments.plan,
            arguments.out,
            workers=arguments.workers,
            scheduler=arguments.scheduler,
            callback=show,
        )
    stale = f"; {summary.stale} of an earlier plan set aside as .stale" if summary.stale else ""
    print(
        f"{counted(summary.total, 'run')}: {summary.finished} made, {summary.kept} kept "
        f"from before, {len(summary.failures)} failed{stale}",
        file=sys.stderr,
    )
    return 1 if summary.failures else 0


def report(arguments: argparse.Namespace) -> int:
    print(write_report(arguments.folder))
    return 0
