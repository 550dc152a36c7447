"""Pictures of fronts. They need the extra `plot`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from hammingball import _core
from hammingball._arguments.naming import objective_labels
from hammingball._display.page import plotly_script, write_page
from hammingball._display.summary import counted
from hammingball._errors import import_extra
from hammingball._io.files import StrPath, replacing
from hammingball._results.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PLOT_SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg", ".html")
_MAX_PLOTTED_OBJECTIVES = 10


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
    front: Result | _core.ParetoArchive, path: StrPath | None = None, *, title: str | None = None
) -> "Figure | None":
    """Draws a scatter for two objectives, and a panel per pair for up to the first ten.

    The figure is returned, and also saved if `path` names a .png, .svg, .pdf or .jpg file. For an
    .html file there is no figure, but an interactive page that works offline.
    """
    names = front.objective_names if isinstance(front, Result) else None
    archive = front.front if isinstance(front, Result) else front
    if not isinstance(archive, _core.ParetoArchive):
        raise TypeError(f"front must be a Result or a ParetoArchive, not {type(front).__name__}")
    if path is not None and plot_suffix(path) == ".html":
        write_page(front, path, title)
        return None
    points = archive.objectives
    labels = axis_labels(names, archive.maximise)
    side = max(min(archive.num_objectives, _MAX_PLOTTED_OBJECTIVES) - 1, 1)
    figure = new_figure(6.4, 4.8) if side == 1 else new_figure(2.6 * side + 1, 2.4 * side + 1)
    panels = figure.subplots(side, side, sharex="col", sharey="row", squeeze=False)
    style = {"markersize": np.clip(60 / np.sqrt(len(points) + 1), 1, 6), "markeredgewidth": 0}
    for (row, column), axes in np.ndenumerate(panels):
        if column > row:
            axes.remove()
            continue
        heights = points[:, row + 1] if len(labels) > 1 else np.zeros(len(points))
        axes.plot(points[:, column], heights, "o", rasterized=len(points) > 5000, **style)
        axes.grid(alpha=0.3)
        axes.locator_params(nbins=6 if side == 1 else 4)
        if row == side - 1:
            axes.set_xlabel(labels[column])
        if len(labels) == 1:
            axes.set_yticks([])
        elif column == 0:
            axes.set_ylabel(labels[row + 1])
    count = counted(len(points), "point")
    figure.suptitle(f"Pareto front, {count}" if title is None else literal(title))
    if path is not None:
        save_figure(figure, path)
    return figure
