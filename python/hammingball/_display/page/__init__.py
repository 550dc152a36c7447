"""One HTML file for exploring a front, with its data and plotly inside."""

import base64
import gzip
import html
import json
import re
from importlib import resources
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hammingball import _core
from hammingball._arguments.naming import Names, objective_labels
from hammingball._display.summary import counted, describe_front
from hammingball._errors import import_extra
from hammingball._io.files import StrPath, replacing
from hammingball._results import choice
from hammingball._results.result import Result

PAGE_BYTES = 19_000_000
MOST_POINTS = 100_000
_PLAIN_NAME_BYTES = 2_000_000  # More are compressed.
_BASE64 = 4 / 3


def plotly_script() -> str:
    script: str = import_extra("plotly.offline", "plot", "an HTML plot").get_plotlyjs()
    return script


def write_page(front: Result | _core.ParetoArchive, path: StrPath, title: str | None) -> None:
    script = plotly_script()
    data = _description(front)
    archive = front.front if isinstance(front, Result) else front
    data |= _points(archive, PAGE_BYTES - len(script.encode()) - len(_inert_json(data)))
    files = resources.files(__name__)
    parts = {
        "title": html.escape("Pareto front" if title is None else str(title)),
        "style": (files / "page.css").read_text("utf-8"),
        "data": _inert_json(data),
        "plotly": script,
        "script": "\n".join(
            (files / name).read_text("utf-8") for name in ("front.js", "charts.js", "page.js")
        ),
    }
    page = re.sub(
        r"\{\{(\w+)\}\}", lambda slot: parts[slot[1]], (files / "page.html").read_text("utf-8")
    )
    with replacing(path) as file:
        file.write(page.encode(errors="backslashreplace"))


def _inert_json(value: Any) -> str:
    """No text in it can end its script element."""
    return json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")


def _encoded(content: bytes) -> str:
    return base64.b64encode(content).decode()


def _description(front: Result | _core.ParetoArchive) -> dict[str, Any]:
    result = front if isinstance(front, Result) else None
    archive = front.front if isinstance(front, Result) else front
    names: Any = list(map(str, result.variable_names)) if result and result.variable_names else None
    if len(text := _inert_json(names)) > _PLAIN_NAME_BYTES:
        names = _encoded(gzip.compress(text.encode(), 6, mtime=0))
    return {
        "summary": describe_front(result, brief=True) if result else counted(len(archive), "point"),
        "objectives": objective_labels(
            result.objective_names if result else None, archive.num_objectives
        ),
        "maximise": archive.maximise,
        "variables": names,
        "spin": bool(result and result.spin),
        "mixedSpins": result._mixed_spins if result else [],
    }


def _points(archive: _core.ParetoArchive, room: int) -> dict[str, Any]:
    """As many as there is room for, with their solutions in words of 32 bits.

    Where variables are not binary, a bit marks one that is not 0, and "amounts" has those values.
    """
    points, d = archive.objectives, archive.num_objectives
    best = (
        choice.compromise(points, archive.maximise, Names("objective", d, None))
        if len(points)
        else 0
    )
    n = _num_variables(archive)
    row_bytes = 4 * -(-n // 32)
    has_amounts = n > 0 and archive.solution(0).dtype != np.int8
    point_bytes = row_bytes + 8 * d + 4 + 8 * (_most_nonzeros(archive) if has_amounts else 0)
    rows = _sample(points, archive.maximise, best, int(room / _BASE64 / point_bytes))
    amounts = [np.empty(0)]
    bits = np.zeros((len(rows), row_bytes), np.uint8)
    try:
        for packed, row in zip(bits, rows.tolist() if n else (), strict=False):
            solution = archive.solution(row)
            packed[: -(-n // 8)] = np.packbits(solution != 0, bitorder="little")
            amounts += [solution[solution != 0]] if has_amounts else []
    except ValueError:  # The user has added a point without a solution.
        n, bits = 0, bits[:, :0]
    return {
        "total": len(points),
        "numVariables": n,
        "best": int(np.searchsorted(rows, best)),
        "rows": _encoded(rows.astype("<u4").tobytes()),
        "values": _encoded(points[rows].T.astype("<f8").tobytes()),
        "bits": _encoded(bits.tobytes()),
        "amounts": _encoded(np.concatenate(amounts).astype("<f8").tobytes())
        if has_amounts
        else None,
    }


def _most_nonzeros(archive: _core.ParetoArchive) -> int:
    """In a sample of its solutions."""
    rows = range(0, len(archive), len(archive) // 100 + 1)
    return max(int(np.count_nonzero(archive.solution(row))) for row in rows)


def _num_variables(archive: _core.ParetoArchive) -> int:
    try:
        return len(archive.solution(0))
    except (IndexError, ValueError):
        return 0


def _sample(
    points: NDArray[np.float64], maximise: tuple[bool, ...], best: int, room: int
) -> NDArray[np.intp]:
    """Evenly along the first objective, with the compromise and each objective's best point."""
    room = min(room, MOST_POINTS)
    if len(points) <= max(room, 1):
        return np.arange(len(points))
    extremes = np.where(maximise, points.argmax(axis=0), points.argmin(axis=0))
    special = np.array([best, *extremes])[: max(room, 1)]
    others = np.linspace(0, len(points) - 1, max(room - len(special), 0))
    return np.union1d(special, others.round().astype(np.intp))
