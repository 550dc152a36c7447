"""The runs that a plan stands for, and the folder that holds their results."""

import dataclasses
import hashlib
import json
import re
from pathlib import Path
from typing import Any

from hammingball import _core
from hammingball._errors import FormatError
from hammingball._experiment.plan import Plan, blaming
from hammingball._files import replacing
from hammingball._initial import places_of
from hammingball._result import Result, load_result
from hammingball._specs import family_of

MANIFEST = "experiment.json"
MANIFEST_VERSION = 2
RESULT_NAME = re.compile(r"[\w-]*-run\d+-[0-9a-f]{16}\.npz(\.stale)?")


@dataclasses.dataclass(frozen=True)
class Job:
    """One run. Its file's name ends in a digest of all that decides its result."""

    instance: str
    solver: str
    run: int
    settings: dict[str, Any]
    file: str
    family: str  # Shared by instances that differ only in size and seed.

    def __str__(self) -> str:
        return f"run {self.run} of {self.solver!r} on {self.instance!r}"


def _digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:16]


def _slug(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9]+", "_", name).strip("_")[-48:] or "x"


def expand(plan: Plan, initials: dict[str, Result]) -> list[Job]:
    """Loads every instance once, so that a bad one is found before anything runs."""
    jobs = []
    for i, instance in enumerate(plan.instances):
        with blaming(f"instance {instance.name!r}"):
            landscape = instance.load()
        family = family_of(instance.sources) or instance.name
        identity = (
            _core.fingerprint(landscape),
            repr(landscape.variable_names),
            repr(landscape.objective_names),
        )
        for j, solver in enumerate(plan.solvers):
            initial = initials.get(solver.name)
            with blaming(f"solver {solver.name!r} on instance {instance.name!r}"):
                _core.check_settings(landscape, solver.settings)
                if initial:
                    places_of(initial, landscape)
            start = initial and hashlib.sha256(initial.front.objectives.tobytes()).hexdigest()
            for run in range(plan.runs):
                seed = int(_digest(plan.seed, solver.settings["seed"], i, j, run)[:12], 16)
                settings = solver.settings | {"seed": seed}
                stem = f"{_slug(instance.name)}-{_slug(solver.name)}-run{run}"
                file = f"{stem}-{_digest(identity, settings, start)}.npz"
                jobs.append(Job(instance.name, solver.name, run, settings, file, family))
    return jobs


def write_manifest(folder: Path, title: str, jobs: list[Job]) -> None:
    content = {"version": MANIFEST_VERSION, "title": title, "runs": list(map(vars, jobs))}
    with replacing(folder / MANIFEST) as file:
        file.write(json.dumps(content, indent=1).encode())


def read_manifest(folder: Path) -> tuple[str, list[Job]]:
    path = folder / MANIFEST
    if not path.is_file():
        raise ValueError(f"{folder} holds no experiment: it has no {MANIFEST}")
    try:
        content = json.loads(path.read_bytes())
        if content["version"] > MANIFEST_VERSION:
            raise ValueError("it was written by a newer hammingball")
        if content["version"] == 1:  # An instance's name is its specs, unless the plan gave one.
            for job in content["runs"]:
                job["family"] = family_of(str(job["instance"]).split(" + ")) or job["instance"]
        jobs = [Job(**job) for job in content["runs"]]
        if not all(RESULT_NAME.fullmatch(job.file) for job in jobs):
            raise ValueError("it names a file that is no result")
        return str(content["title"]), jobs
    except (ValueError, TypeError, KeyError) as error:
        raise FormatError(str(path), None, f"cannot be read: {error}") from None


def stored_result(folder: Path, job: Job) -> Result | None:
    try:
        result = load_result(folder / job.file)
    except (FileNotFoundError, FormatError):
        return None
    return result if result.settings.get("seed") == job.settings["seed"] else None


def set_aside_stale(folder: Path, jobs: list[Job]) -> int:
    """Results of an earlier plan get the suffix .stale, and lose it if that plan comes back."""
    wanted = {job.file for job in jobs}
    by_digest = {job.file[-20:]: job.file for job in jobs}
    count = 0
    for path in sorted(folder.iterdir()):
        if not RESULT_NAME.fullmatch(path.name) or path.name in wanted:
            continue
        current = by_digest.get(path.name.removesuffix(".stale")[-20:])
        if current and not (folder / current).exists():
            path.rename(folder / current)
        elif path.suffix == ".npz":
            path.rename(path.with_name(path.name + ".stale"))
            count += 1
    return count
