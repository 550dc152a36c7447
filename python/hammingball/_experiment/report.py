"""Writes an experiment's page, figures and table."""

import base64
import itertools
import math
from collections import Counter
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from hammingball._display.plot import new_figure, save_figure
from hammingball._display.summary import counted
from hammingball._experiment import figures, significance, verdicts
from hammingball._experiment.analysis import (
    MAX_REFERENCE_POINTS,
    InstanceRuns,
    Run,
    analyse,
    measure,
)
from hammingball._experiment.folders import read_manifest
from hammingball._experiment.jobs import Job
from hammingball._experiment.markup import STYLE, number, table, text_cell
from hammingball._experiment.significance import Comparison
from hammingball._io.files import StrPath, replacing
from hammingball._results.export import as_cell, csv_line, marked

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COLUMNS = {
    "hypervolume": "Hypervolume ↑",
    "hypervolume_share": "Share of combined ↑",
    "igd_plus": "IGD+ ↓",
    "epsilon": "Epsilon ↓",
    "points": "Points",
    "seconds": "Seconds",
    "microseconds_per_move": "µs per move",
}
_METHOD = (
    "Cells give the median, with the quartiles beneath. Each run is compared with the combined "
    "front of all runs on its instance. IGD+ and additive epsilon are in the objectives' own "
    f"units, against at most {MAX_REFERENCE_POINTS:,} evenly spaced points of that front. The "
    "indicators come from moocore, apart from hypervolumes that are marked as estimates."
)


def _cell(runs: list[Run], name: str) -> str:
    values = measure(runs, name)
    if len(values) == 0:
        return "<td>none</td>"
    low, median, high = map(number, np.percentile(values, [25, 50, 75]))
    return f"<td>{median}<small>{low} to {high}</small></td>"


def _image(figure: "Figure", folder: Path, name: str) -> str:
    path = folder / "figures" / f"{name}.png"
    save_figure(figure, path)
    data = base64.b64encode(path.read_bytes()).decode()
    return f'<img alt="{figure.axes[0].get_title()}" src="data:image/png;base64,{data}">'


def _section(
    instance: InstanceRuns, place: int, folder: Path, colours: dict[str, str], verdict: str
) -> str:
    senses = ", ".join("maximised" if flag else "minimised" for flag in instance.maximise)
    reference = ", ".join(f"{value:.8g}" for value in instance.reference)
    rows = {
        solver: f"<td>{len(runs)}</td>" + "".join(_cell(runs, name) for name in _COLUMNS)
        for solver, runs in instance.by_solver.items()
    }
    percent = math.ceil(1000 * instance.volume_error) / 10
    estimates = f" Hypervolumes are estimates, each within {percent:g}% (three standard errors)."
    drawings = [figures.attainment] * (len(instance.maximise) == 2) + [
        figures.spread,
        figures.convergence,
    ]
    return "\n".join(
        [
            f"<h2>{escape(instance.name)}</h2>",
            f"<p>{instance.num_variables:,} variables; objectives {senses}. The combined front has "
            f"{instance.combined_size:,} points. Hypervolume is measured from ({reference}), "
            f"{instance.reference_origin}.{estimates if instance.volume_error else ''}</p>",
            table(["Solver", "Runs", *_COLUMNS.values()], rows.items()),
            verdict,
            *(
                _image(draw(instance, colours), folder, f"{draw.__name__}-{place}")
                for draw in drawings
            ),
        ]
    )


def _settings_table(jobs: list[Job]) -> str:
    rows = {}
    for solver, settings in {job.solver: job.settings for job in jobs}.items():
        given = (
            f"{key} = {value}"
            for key, value in settings.items()
            if key != "seed" and value is not None
        )
        rows[solver] = text_cell(", ".join(given))
    return table(["Solver", ""], rows.items())


def _versions(instances: list[InstanceRuns]) -> str:
    groups = (runs for instance in instances for runs in instance.by_solver.values())
    counts = Counter(escape(run.version) for runs in groups for run in runs)
    if len(counts) == 1:
        return f"<p>All runs were made by hammingball {next(iter(counts))}.</p>"
    shares = ", ".join(
        f"{counted(counts[version], 'run')} by {version}" for version in sorted(counts)
    )
    return (
        f"<p><strong>The runs come from different versions of hammingball</strong> ({shares}), "
        "whose searches may differ. runs.csv gives the version of each. To compare like with like, "
        "run the plan into a new folder.</p>"
    )


def _write_runs(path: Path, instances: list[InstanceRuns]) -> int:
    rows = [
        {
            "instance": as_cell(instance.name),
            "solver": as_cell(solver),
            "run": run.job.run,
            "seed": run.job.settings["seed"],
            "variables": instance.num_variables,
            "objectives": len(instance.maximise),
            **run.measures,
            "file": run.job.file,
            "hammingball_version": as_cell(run.version),
        }
        for instance in instances
        for solver, runs in instance.by_solver.items()
        for run in runs
    ]
    _write_csv(path, rows)
    return len(rows)


def _write_comparisons(path: Path, comparisons: list[Comparison]) -> None:
    rows = [
        {
            **{key: as_cell(getattr(each, key)) for key in ("instance", "first", "second")},
            **{key: getattr(each, key) for key in ("superiority", "p", "adjusted_p")},
            "winner": as_cell(each.winner or ""),
        }
        for each in comparisons
    ]
    if rows:
        _write_csv(path, rows)
    else:
        path.unlink(missing_ok=True)


def _write_csv(path: Path, rows: list[dict[str, Any]]) -> None:
    lines = [
        list(rows[0]),
        *(["" if cell != cell else str(cell) for cell in row.values()] for row in rows),
    ]
    with replacing(path) as file:
        file.write(marked(b"".join(map(csv_line, lines))))


def write_report(folder: StrPath) -> Path:
    """Writes a page, its figures and its tables into an experiment's folder, and returns the page.

    It covers the runs that have finished. It needs the extra `plot`.
    """
    folder = Path(folder)
    title, jobs = read_manifest(folder)
    new_figure(1, 1)  # A missing extra must show before the analysis.
    groups = itertools.groupby(jobs, lambda job: job.instance)
    instances = [found for _, group in groups if (found := analyse(folder, list(group)))]
    if not instances:
        raise ValueError(f"{folder} holds no finished run")
    finished = _write_runs(folder / "runs.csv", instances)
    try:
        comparisons = significance.compare(instances)
        overview = verdicts.overview(comparisons)
    except ImportError as error:  # The extra did not always include scipy.
        comparisons, overview = [], f"<p>No solvers were compared: {escape(str(error))}.</p>"
    _write_comparisons(folder / "comparisons.csv", comparisons)

    (folder / "figures").mkdir(exist_ok=True)
    for pattern in ("attainment-*.png", "spread-*.png", "convergence-*.png"):
        for outdated in (folder / "figures").glob(pattern):
            outdated.unlink()
    colours = {name: f"C{i}" for i, name in enumerate(dict.fromkeys(job.solver for job in jobs))}
    page = [
        '<!doctype html><html lang="en"><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{escape(title)}</title><style>{STYLE}</style><h1>{escape(title)}</h1>",
        f"<p>{finished:,} of {len(jobs):,} runs have finished. {_METHOD}</p>",
        _versions(instances),
        _settings_table(jobs),
        _image(figures.time_per_move(instances, colours), folder, "time-per-move"),
        overview,
        *(
            _section(instance, i, folder, colours, verdicts.on_instance(comparisons, instance.name))
            for i, instance in enumerate(instances, 1)
        ),
        "</html>\n",
    ]
    with replacing(folder / "report.html") as file:
        file.write("\n".join(page).encode(errors="backslashreplace"))
    return folder / "report.html"
