"""Pictures of fronts. They need the extra `plot`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from hammingball._arguments.naming import objective_labels
from hammingball._display.page import plotly_script, write_page
from hammingball._display.scenarios import Fronts, Scenario, objectives_of, scenarios_of
from hammingball._display.summary import counted
from hammingball._errors import import_extra
from hammingball._io.files import StrPath, replacing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PLOT_SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg", ".html")
_MAX_PLOTTED_OBJECTIVES = 10
_MARKS, _LARGEST_MARK = "os^Dv", 6


def new_figure(width: float, height: float) -> "Figure":
    """A figure that pyplot does not know, so it needs no screen and changes no global state."""
    import_extra("matplotlib.figure", "plot", "plotting")
    from hammingball._display.figure import NotebookFigure

    return NotebookFigure(figsize=(width, height), layout="constrained")


def literal(text: object) -> str:
    """Keeps matplotlib from reading a user's text as mathematics."""
    return "".join(c if c.isprintable() else " " for c in str(text)).replace("$", r"\$")


def axis_labels(names: Any, maximise: tuple[bool, ...]) -> list[str]:
    labels = objective_labels(names, len(maximise))
    senses = ["maximised" if flag else "minimised" for flag in maximise]
    return [f"{literal(label)} ({sense})" for label, sense in zip(labels, senses, strict=True)]


def plot_suffix(path: StrPath) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in PLOT_SUFFIXES:
        raise ValueError(f"{path}: the name must end in one of {', '.join(PLOT_SUFFIXES)}")
    return suffix


def check_plottable(path: StrPath) -> None:
    """Raises now what `plot_front` would raise after a long search."""
    plotly_script() if plot_suffix(path) == ".html" else new_figure(1, 1)


def save_figure(figure: "Figure", path: StrPath) -> None:
    with replacing(path) as file:
        figure.savefig(file, format=plot_suffix(path)[1:], dpi=130)


def plot_front(
    front: Fronts,
    path: StrPath | None = None,
    *,
    title: str | None = None,
    labels: Sequence[Any] | None = None,
) -> "Figure | None":
    """Draws a scatter for two objectives, and a panel per pair for up to the first ten.

    The figure is returned, and also saved if `path` names a .png, .svg, .pdf or .jpg file. For an
    .html file there is no figure, but an interactive page that works offline.

    To compare scenarios, give a dict of results by their labels, or a list with `labels`. They must
    have the same objectives.
    """
    scenarios = scenarios_of(front, labels)
    if path is not None and plot_suffix(path) == ".html":
        write_page(scenarios, path, title)
        return None
    names = axis_labels(objectives_of(scenarios), scenarios[0].archive.maximise)
    side = max(min(len(names), _MAX_PLOTTED_OBJECTIVES) - 1, 1)
    figure = new_figure(6.4, 4.8) if side == 1 else new_figure(2.6 * side + 1, 2.4 * side + 1)
    panels = figure.subplots(side, side, sharex="col", sharey="row", squeeze=False)
    fronts = [scenario.archive.objectives for scenario in scenarios]
    for (row, column), axes in np.ndenumerate(panels):
        if column > row:
            axes.remove()
            continue
        for i, points in enumerate(fronts):
            heights = points[:, row + 1] if len(names) > 1 else np.full(len(points), -i)
            axes.plot(points[:, column], heights, **_style(i, scenarios[i].colour, len(points)))
        axes.grid(alpha=0.3)
        axes.locator_params(nbins=6 if side == 1 else 4)
        if row == side - 1:
            axes.set_xlabel(names[column])
        if len(names) == 1:
            axes.set_yticks([])
        elif column == 0:
            axes.set_ylabel(names[row + 1])
    if len(scenarios) > 1:
        _add_legend(figure if side > 1 else panels[0, 0], panels[0, 0].lines, scenarios)
    usual = "Pareto fronts" if fronts[1:] else f"Pareto front, {counted(len(fronts[0]), 'point')}"
    figure.suptitle(usual if title is None else literal(title))
    if path is not None:
        save_figure(figure, path)
    return figure


def _style(index: int, colour: str, count: int) -> dict[str, Any]:
    return {
        "color": colour,
        "linestyle": "",
        "marker": _MARKS[index % len(_MARKS)],
        # Later ones are smaller, so that a point which several fronts have shows them all.
        "markersize": max(min(60 / np.sqrt(count + 1), _LARGEST_MARK) / (1 + index / 2), 1),
        "markeredgewidth": 0,
        "rasterized": count > 5000,
    }


def _add_legend(owner: Any, lines: Sequence[Any], scenarios: list[Scenario]) -> None:
    # The space keeps matplotlib from leaving out a label that starts with an underscore.
    texts = [f" {literal(s.label)} ({counted(len(s.archive), 'point')})" for s in scenarios]
    for handle in owner.legend(list(lines), texts).legend_handles:
        handle.set_markersize(_LARGEST_MARK)
