"""What a notebook shows: a result's table, and a run's progress."""

import contextlib
import html
import sys
import threading
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from hammingball._arguments.naming import objective_labels
from hammingball._display.summary import describe_front, describe_progress

if TYPE_CHECKING:
    from hammingball._results.records import Progress
    from hammingball._results.result import Result

Callback = Callable[["Progress"], object]

_ROWS = 7
_COLUMNS = 12
_QUIET_SECONDS = 1  # A shorter run shows nothing.


def table_of(result: "Result") -> str:
    summary = f"<p>{html.escape(describe_front(result, brief=True))} ({result.seconds:.3g} s)</p>"
    if not result.feasible:
        return summary
    points, best = result.front.objectives, result.best()
    rows = sorted({*np.linspace(0, len(points) - 1, _ROWS).round().astype(int).tolist(), best})
    labels = objective_labels(result.objective_names, points.shape[1])[:_COLUMNS]
    heading = "".join(
        f"<th>{html.escape(label)} ({'max' if flag else 'min'})</th>"
        for label, flag in zip(labels, result.front.maximise, strict=False)
    )
    body = "".join(
        f"<tr><th>{row}</th>{''.join(f'<td>{value:.10g}</td>' for value in points[row, :_COLUMNS])}"
        f"<td>{'best()' * (row == best)}</td></tr>"
        for row in rows
    )
    is_part = len(rows) < len(points) or len(labels) < points.shape[1]
    note = "<p>This is a sample; <code>to_frame()</code> has all.</p>" * is_part
    table = (
        f"<table><thead><tr><th></th>{heading}<th></th></tr></thead><tbody>{body}</tbody></table>"
    )
    # The classes keep MathJax from reading a name with dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{summary}{table}{note}</div>'


def _is_in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    is_kernel = ipython is not None and hasattr(ipython.get_ipython(), "kernel")
    return is_kernel and threading.current_thread() is threading.main_thread()


@contextlib.contextmanager
def showing_progress(
    settings: dict[str, Any], callback: Callback | None
) -> Iterator[Callback | None]:
    """The callback for a run. In a notebook, and unless the user has one, it draws a bar."""
    if callback is not None or not _is_in_notebook():
        yield callback
        return
    display = sys.modules["IPython"].display.display
    handles: list[Any] = []

    def show(progress: "Progress") -> None:
        if progress.seconds < _QUIET_SECONDS:
            return
        done, text = describe_progress(progress, settings)
        bar = f'<progress value="{done:.3f}"></progress> {progress.seconds:.0f} s, {text}'
        if handles:
            handles[0].update({"text/html": bar, "text/plain": text}, raw=True)
        else:
            handles.append(
                display({"text/html": bar, "text/plain": text}, raw=True, display_id=True)
            )

    try:
        yield show
    finally:
        for handle in handles:
            handle.update({"text/html": "", "text/plain": ""}, raw=True)
