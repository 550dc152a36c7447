"""The figures of a report. A solver keeps its colour in all of them."""

from collections import defaultdict
from typing import TYPE_CHECKING, Any

import numpy as np

from hammingball._display.plot import axis_labels, literal, new_figure
from hammingball._experiment.analysis import InstanceRuns, attainment_surface, measure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MARKERS = "os^vDPX*h<>"
_DASHES = ("-", "--", ":", "-.")


def _panel(title: str, x_label: str, y_label: str) -> tuple["Figure", "Axes"]:
    figure = new_figure(6.4, 4.4)
    axes = figure.subplots()
    axes.set(title=title, xlabel=x_label, ylabel=y_label)
    axes.grid(alpha=0.3)
    return figure, axes


def _short(name: str) -> str:
    return literal(name if len(name) <= 32 else name[:31] + "…")


def _legend(axes: "Axes", lines: dict[str, Any], **placement: Any) -> None:
    """Passing the labels keeps matplotlib from hiding those that begin with an underscore."""
    if lines:
        axes.legend(lines.values(), lines.keys(), fontsize="small", **placement)


def attainment(instance: InstanceRuns, colours: dict[str, str]) -> "Figure":
    x_label, y_label = axis_labels(instance.objective_names, instance.maximise)
    figure, axes = _panel("50% attainment surfaces (faint: best and worst)", x_label, y_label)
    lines = {}
    for solver, runs in instance.by_solver.items():
        for percent, alpha in ((1e-6, 0.25), (100, 0.25), (50, 1)):
            x, y = attainment_surface(runs, instance.maximise, percent).T
            marker = "." if len(x) < 50 else ""
            (lines[_short(solver)],) = axes.step(
                x, y, where="post", color=colours[solver], alpha=alpha, marker=marker
            )
    _legend(axes, lines)
    return figure


def spread(instance: InstanceRuns, colours: dict[str, str]) -> "Figure":
    figure, axes = _panel("Hypervolume of each run", "share of the combined front's", "")
    for place, (solver, runs) in enumerate(instance.by_solver.items()):
        shares = measure(runs, "hypervolume_share")
        axes.boxplot(
            shares,
            positions=[place],
            orientation="horizontal",
            widths=0.5,
            showfliers=False,
            medianprops={"color": "black"},
        )
        axes.plot(shares, np.full(len(shares), place), "o", color=colours[solver], alpha=0.6)
    axes.set_yticks(range(len(instance.by_solver)), [_short(name) for name in instance.by_solver])
    axes.invert_yaxis()
    return figure


def convergence(instance: InstanceRuns, colours: dict[str, str]) -> "Figure":
    field = "hypervolume" if len(instance.maximise) <= 2 else "points"
    y_label = "hypervolume above the mean of f" if field == "hypervolume" else "points in the front"
    # Hypervolumes from different reference points can be compared only as shares.
    relative = field == "hypervolume" and instance.own_references
    y_label = "share of the run's final hypervolume" if relative else y_label
    figure, axes = _panel("Convergence (median and quartiles)", "seconds", y_label)
    lines = {}
    for solver, runs in instance.by_solver.items():
        histories = [run.history for run in runs]
        start = max(history["seconds"][0] for history in histories)
        times = np.geomspace(start, max(history["seconds"][-1] for history in histories), 100)
        values = [h[field][np.searchsorted(h["seconds"][1:], times, "right")] for h in histories]
        if relative:
            values = [curve / (curve[-1] or 1) for curve in values]
        low, median, high = np.percentile(values, [25, 50, 75], axis=0)
        axes.fill_between(times, low, high, color=colours[solver], alpha=0.2, linewidth=0)
        (lines[_short(solver)],) = axes.plot(
            times, median, color=colours[solver], marker=".", markevery=[-1]
        )
    axes.set_xscale("log")
    _legend(axes, lines)
    return figure


def time_per_move(instances: list[InstanceRuns], colours: dict[str, str]) -> "Figure":
    figure, axes = _panel("Time per move, without set-up (median)", "variables", "microseconds")
    # A line joins only instances that differ in nothing but their size and seed.
    series: dict[tuple[str, str], dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    for instance in instances:
        for solver, runs in instance.by_solver.items():
            for value in measure(runs, "microseconds_per_move"):
                series[instance.family, solver][instance.num_variables].append(value)
    families = list(dict.fromkeys(family for family, _ in series))
    lines = {}
    for (family, solver), by_size in series.items():
        sizes = sorted(by_size)
        place = families.index(family)
        style = _MARKERS[place % len(_MARKERS)] + _DASHES[place % len(_DASHES)]
        medians = [np.median(by_size[n]) for n in sizes]
        (lines[f"{_short(solver)}, {_short(family)}"],) = axes.plot(
            sizes, medians, style, color=colours[solver]
        )
    axes.set_ylim(bottom=0)
    _legend(axes, lines, loc="upper left", bbox_to_anchor=(1, 1))
    return figure
