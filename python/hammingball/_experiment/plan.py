"""A plan: which instances, which solvers, how many runs."""

import contextlib
import dataclasses
import tomllib
from collections.abc import Iterator, Mapping
from importlib import resources
from pathlib import Path
from typing import Any

from hammingball import _core
from hammingball._arguments import checks
from hammingball._errors import FormatError
from hammingball._experiment import solver_entries, solvers
from hammingball._formats import specs
from hammingball._formats.source import wide_encoding
from hammingball._io.files import StrPath

_PLAN_KEYS = ("instances", "solvers", "runs", "seed", "title")
_INSTANCE_KEYS = ("files", "name", "format", "maximise", "problem")
_SHIPPED = resources.files("hammingball._experiment") / "plans"


@dataclasses.dataclass(frozen=True)
class Instance:
    name: str
    sources: tuple[str, ...]  # Specs, or paths that are no longer relative to the plan.
    options: dict[str, Any]
    landscape: _core.Landscape | None = None  # In the place of sources.

    def load(self) -> _core.Landscape:
        return self.landscape or specs.load_instance(self.sources, **self.options)


@dataclasses.dataclass(frozen=True)
class Entrant:
    name: str
    solver: solvers.Solver


@dataclasses.dataclass(frozen=True)
class Plan:
    title: str
    instances: list[Instance]
    solvers: list[Entrant]
    runs: int
    seed: int


def shipped_plans() -> list[str]:
    return sorted(item.name.removesuffix(".toml") for item in _SHIPPED.iterdir())


@contextlib.contextmanager
def blaming(place: str) -> Iterator[None]:
    try:
        yield
    except FormatError:
        raise
    except (TypeError, ValueError) as error:
        raise ValueError(f"{place}: {error}") from None


def load_plan(plan: StrPath | Mapping[str, Any]) -> Plan:
    if isinstance(plan, Mapping):
        return _parse(plan, Path(), "Experiment")
    path = Path(plan)
    shipped = not path.is_file() and str(plan) in shipped_plans()
    content = (_SHIPPED / f"{plan}.toml" if shipped else path).read_bytes()
    with blaming(str(plan)):
        return _parse(tomllib.loads(_decoded(content)), path.parent, path.stem)


def _decoded(content: bytes) -> str:
    encoding = wide_encoding(content) or "utf-8"
    try:
        return content.decode(encoding).removeprefix("\N{ZERO WIDTH NO-BREAK SPACE}")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise ValueError(
            f"the encoding is wrong: line {line} is not {encoding.upper()}. Save the plan as UTF-8"
        ) from None


def _table(value: object, known: tuple[str, ...]) -> dict[str, Any]:
    if not isinstance(value, Mapping):
        raise TypeError(f"expected a table of keys, not {value!r}")
    for key in value:
        checks.choice(key, "key", known)
    return dict(value)


def _text(value: object, name: str) -> str:
    if not isinstance(value, str | Path) or not str(value):
        raise TypeError(f"{name} must be a string that is not empty, not {value!r}")
    return str(value)


def _parse(content: Mapping[str, Any], folder: Path, title: str) -> Plan:
    table = _table(content, _PLAN_KEYS)
    parts: dict[str, list[Any]] = {}
    for key, parse in (("instances", _parse_instance), ("solvers", _parse_solver)):
        if not isinstance(table.get(key), list | tuple) or not table[key]:
            raise ValueError(f"{key} must be a list with at least one entry")
        parts[key] = []
        for number, entry in enumerate(table[key], 1):
            with blaming(f"entry {number} of {key}"):
                part = parse(entry, folder, number)
                if any(part.name == other.name for other in parts[key]):
                    raise ValueError(f"the name {part.name!r} is used twice")
                parts[key].append(part)
    return Plan(
        title=_text(table.get("title", title), "title"),
        runs=checks.integer(table.get("runs", 1), "runs", 1, 10**6),
        seed=checks.integer(table.get("seed", 0), "seed", 0, checks.MAX_SEED),
        **parts,
    )


def _parse_instance(entry: Any, folder: Path, number: int) -> Instance:
    entry = {"landscape": entry} if isinstance(entry, _core.Landscape) else entry
    if isinstance(entry, Mapping) and "landscape" in entry:
        options = _table(entry, ("landscape", "name"))
        name = _text(options.get("name", f"landscape {number}"), "name")
        return Instance(name, (), {}, checks.landscape(options["landscape"]))
    options = _table(entry if isinstance(entry, Mapping) else {"files": entry}, _INSTANCE_KEYS)
    files = options.pop("files", None)
    names = [
        _text(name, "files") for name in (files if isinstance(files, list | tuple) else [files])
    ]
    paths = [folder.absolute() / name for name in names]
    sources = (
        name if specs.is_spec(name) and not path.exists() else str(path)
        for name, path in zip(names, paths, strict=True)
    )
    return Instance(_text(options.pop("name", " + ".join(names)), "name"), tuple(sources), options)


def _parse_solver(entry: Any, folder: Path, _number: int) -> Entrant:
    options = dict(entry) if isinstance(entry, Mapping) else {"solver": entry}
    if "solver" in options:
        target = options.pop("solver")
        target = solver_entries.imported(target, folder) if isinstance(target, str) else target
        name = _text(options.pop("name", solvers.name_of(target)), "name")
        return Entrant(name, solver_entries.outsider_from(target, options))
    options = _table(entry, ("name", "solver", *solver_entries.ENGINE_KEYS))
    name = _text(options.pop("name", None), "name")
    initial = folder / _text(options.pop("initial"), "initial") if "initial" in options else None
    return Entrant(name, solver_entries.engine_from(options, initial))
