"""From stored results to indicators."""

import dataclasses
from pathlib import Path
from typing import Any

import moocore
import numpy as np
from numpy.typing import NDArray

from hammingball import _core
from hammingball._experiment.folders import stored_result
from hammingball._experiment.jobs import Job
from hammingball._results import indicators
from hammingball._results.indicators import Points

# IGD+ and epsilon compare every pair of points, so larger combined fronts are sampled.
MAX_REFERENCE_POINTS = 5000


@dataclasses.dataclass
class Run:
    """What a report needs of one result: not the solutions, which can be large."""

    job: Job
    version: str
    points: Points
    history: NDArray[np.void]
    measures: dict[str, Any]


@dataclasses.dataclass
class InstanceRuns:
    name: str
    family: str
    num_variables: int
    maximise: tuple[bool, ...]
    objective_names: tuple[Any, ...] | None
    reference: Points
    reference_origin: str
    own_references: bool  # Each run measured its history from a point of its own.
    volume_error: float  # The largest of the estimates, as a share; 0 if all are exact.
    combined_size: int
    by_solver: dict[str, list[Run]]


def _combined_front(runs: list[Run], maximise: tuple[bool, ...]) -> Points:
    points = np.concatenate([run.points for run in runs])
    if len(points) == 0 or len(maximise) == 1:
        return np.unique(points, axis=0)[slice(-1, None) if maximise[0] else slice(1)]
    return np.unique(moocore.filter_dominated(points, maximise=list(maximise)), axis=0)


def _distances(points: Points, target: Points, maximise: tuple[bool, ...]) -> dict[str, float]:
    if len(points) == 0:
        return {"igd_plus": np.nan, "epsilon": np.nan}
    # As minimisation, and with a column of zeros if moocore would otherwise have just one.
    padding = [(0, 0), (0, int(len(maximise) == 1))]
    ours, theirs = (np.pad(p * np.where(maximise, -1, 1), padding) for p in (points, target))
    return {
        "igd_plus": float(moocore.igd_plus(ours, theirs)),
        "epsilon": float(moocore.epsilon_additive(ours, theirs)),
    }


def analyse(folder: Path, jobs: list[Job]) -> InstanceRuns | None:
    """The finished runs among the jobs of one instance, judged against their combined front."""
    runs, last, own_references = [], None, False
    for job in jobs:
        if (result := stored_result(folder, job)) is None:
            continue
        last = result
        own_references |= not np.array_equal(result.reference, result.mean)
        searching = result.seconds - result.setup_seconds
        measures = {
            "points": len(result.front),
            "moves": result.moves,
            "seconds": result.seconds,
            "setup_seconds": result.setup_seconds,
            "microseconds_per_move": 1e6 * searching / result.moves if result.moves else np.nan,
            "stop_reason": result.stop_reason,
            "exact": result.exact,
        }
        points = result.front.objectives
        runs.append(Run(job, result.hammingball_version, points, result.history, measures))
    if last is None:
        return None

    maximise = last.front.maximise
    combined = _combined_front(runs, maximise)
    reference = _core.beyond_worst(combined, maximise) if own_references else last.mean
    reference, origin = indicators.reference_to_show(combined, reference, last.mean, maximise)
    whole, volume_error = indicators.hypervolume(combined, reference, maximise)
    places = np.linspace(0, len(combined) - 1, min(len(combined), MAX_REFERENCE_POINTS))
    target = combined[places.round().astype(int)]
    by_solver: dict[str, list[Run]] = {}
    for run in runs:
        volume, error = indicators.hypervolume(run.points, reference, maximise)
        volume_error = max(volume_error, error)
        run.measures |= {"hypervolume": volume, "hypervolume_share": volume / (whole or np.nan)}
        run.measures |= _distances(run.points, target, maximise) | {"hypervolume_error": error}
        by_solver.setdefault(run.job.solver, []).append(run)
    return InstanceRuns(
        name=jobs[0].instance,
        family=jobs[0].family,
        num_variables=last.num_variables,
        maximise=maximise,
        objective_names=last.objective_names,
        reference=reference,
        reference_origin=origin,
        own_references=own_references,
        volume_error=volume_error,
        combined_size=len(combined),
        by_solver=by_solver,
    )


def measure(runs: list[Run], name: str) -> NDArray[np.float64]:
    """One measure of the runs that have it."""
    values = np.array([run.measures[name] for run in runs], np.float64)
    return values[~np.isnan(values)]


def attainment_surface(runs: list[Run], maximise: tuple[bool, ...], percent: float) -> Points:
    """The corners of the region that this share of the runs attain, for two objectives."""
    signs = np.where(maximise, -1, 1)
    found = [run.points * signs for run in runs if len(run.points)]
    if not found or percent * len(runs) > 100 * len(found):
        return np.empty((0, 2))
    sets = np.repeat(np.arange(len(found)), [len(points) for points in found])
    level = percent * len(runs) / len(found)
    corners = moocore.eaf(np.concatenate(found), sets, percentiles=[level])[:, :2]
    surface: Points = corners[np.argsort(corners[:, 0])] * signs
    return surface
