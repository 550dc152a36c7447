"""One HTML file for exploring a front, with its data and plotly inside."""

import base64
import gzip
import html
import json
import re
from collections import Counter
from importlib import resources
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hammingball import _core
from hammingball._arguments.naming import Names, variable_labels
from hammingball._display.scenarios import Scenario, objectives_of
from hammingball._display.summary import counted, describe_front
from hammingball._errors import import_extra
from hammingball._io.files import StrPath, replacing
from hammingball._results import choice
from hammingball._results.representatives import representatives

PAGE_BYTES = 19_000_000
MOST_POINTS = 100_000
_PLAIN_NAME_BYTES = 2_000_000  # More are compressed.
_BASE64 = 4 / 3
_REPRESENTATIVES = 5


def plotly_script() -> str:
    script: str = import_extra("plotly.offline", "plot", "an HTML plot").get_plotlyjs()
    return script


def write_page(scenarios: list[Scenario], path: StrPath, title: str | None) -> None:
    script, variables = plotly_script(), _Variables(scenarios)
    data = _description(scenarios, variables)
    room = PAGE_BYTES - len(script.encode()) - len(_inert_json(data))
    data |= _points(scenarios, variables, room)
    usual = "Pareto fronts" if scenarios[1:] else "Pareto front"
    files = resources.files(__name__)
    parts = {
        "title": html.escape(usual if title is None else str(title)),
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


class _Variables:
    """Those of all scenarios, matched by name. A scenario has 0 for one that it lacks."""

    def __init__(self, scenarios: list[Scenario]) -> None:
        known: dict[tuple[str, int], int] = {}
        self.places: list[NDArray[np.intp]] = []
        for _, _, archive, result in scenarios:
            count = result.num_variables if result else _num_variables(archive)
            repeats: Counter[str] = Counter()  # Distinct names may have the same text.
            places = []
            for label in variable_labels(result.variable_names if result else None, count):
                repeats[label] += 1
                places.append(known.setdefault((label, repeats[label]), len(known)))
            self.places.append(np.array(places, np.intp))
        self.count = len(known)
        are_named = any(each.result and each.result.variable_names for each in scenarios)
        self.names = [label for label, _ in known] if are_named else None


def _description(scenarios: list[Scenario], variables: _Variables) -> dict[str, Any]:
    names: Any = variables.names
    if len(text := _inert_json(names)) > _PLAIN_NAME_BYTES:
        names = _encoded(gzip.compress(text.encode(), 6, mtime=0))
    spins = {
        place
        for (*_, result), places in zip(scenarios, variables.places, strict=True)
        for place in places[result._mixed_spins if result else []].tolist()
    }
    return {
        "scenarios": [
            {
                "label": label,
                "colour": colour,
                "summary": describe_front(result, brief=True)
                if result
                else counted(len(archive), "point"),
            }
            for label, colour, archive, result in scenarios
        ],
        "objectives": objectives_of(scenarios),
        "maximise": scenarios[0].archive.maximise,
        "variables": names,
        "spin": all(each.result and each.result.spin for each in scenarios),
        "mixedSpins": sorted(spins),
    }


class _Sample(NamedTuple):
    rows: NDArray[np.intp]
    points: NDArray[np.float64]
    best: NDArray[np.intp]  # These two are places in the sample.
    representatives: NDArray[np.intp]


def _points(scenarios: list[Scenario], variables: _Variables, room: int) -> dict[str, Any]:
    """As many as there is room for, with their solutions in words of 32 bits.

    Where variables are not binary, a bit marks one that is not 0, and "amounts" has those values.
    """
    archives = [scenario.archive for scenario in scenarios]
    has_solutions = all(_num_variables(archive) for archive in archives if len(archive))
    n = variables.count if has_solutions and any(archives) else 0
    has_amounts = n > 0 and any(a.solution(0).dtype != np.int8 for a in archives if len(a))
    samples = []
    for archive in archives:
        size = 4 * -(-n // 32) + 8 * archive.num_objectives + 8
        size += 8 * _most_nonzeros(archive) if has_amounts and len(archive) else 0
        samples.append(
            _sample(archive, min(int(room / _BASE64 / size), MOST_POINTS) // len(archives))
        )
    sizes = [len(sample.rows) for sample in samples]
    firsts = np.cumsum([0, *sizes[:-1]])
    amounts = [np.empty(0)]
    bits = np.zeros((sum(sizes), 4 * -(-n // 32)), np.uint8)
    try:
        for archive, sample, places, first in zip(
            archives, samples, variables.places, firsts, strict=True
        ):
            for packed, row in zip(bits[first:], sample.rows.tolist() if n else (), strict=False):
                solution = np.zeros(n, np.float64 if has_amounts else np.int8)
                solution[places] = archive.solution(row)
                packed[: -(-n // 8)] = np.packbits(solution != 0, bitorder="little")
                amounts += [solution[solution != 0]] if has_amounts else []
    except ValueError:  # The user has added a point without a solution.
        n, bits = 0, bits[:, :0]

    def joined(field: str) -> list[int]:
        parts = zip(samples, firsts, strict=True)
        return [int(first + place) for sample, first in parts for place in getattr(sample, field)]

    return {
        "total": sum(map(len, archives)),
        "numVariables": n,
        "best": joined("best"),
        "representatives": joined("representatives"),
        "owners": _encoded(np.repeat(np.arange(len(sizes)), sizes).astype("<u4").tobytes()),
        "rows": _encoded(np.concatenate([each.rows for each in samples]).astype("<u4").tobytes()),
        "values": _encoded(np.vstack([each.points for each in samples]).T.astype("<f8").tobytes()),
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


def _sample(archive: _core.ParetoArchive, room: int) -> _Sample:
    """Evenly along the first objective, with the compromise, each objective's best point and the
    representatives."""
    points, maximise = archive.objectives, archive.maximise
    rows = np.arange(len(points))
    if not len(points):
        return _Sample(rows, points, rows, rows)
    best = choice.choose(points, maximise, Names("objective", len(maximise), None))
    chosen = representatives(points, _REPRESENTATIVES)
    if len(points) > max(room, 1):
        extremes = np.where(maximise, points.argmax(axis=0), points.argmin(axis=0))
        special = np.array([best, *extremes, *chosen])[: max(room, 1)]
        others = np.linspace(0, len(points) - 1, max(room - len(special), 0))
        rows = np.union1d(special, others.round().astype(np.intp))
    return _Sample(
        rows, points[rows], np.flatnonzero(rows == best), np.flatnonzero(np.isin(rows, chosen))
    )
