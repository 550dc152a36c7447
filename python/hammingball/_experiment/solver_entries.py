"""Makes a solver of an entry in a plan, or says what is wrong with the entry."""

import importlib
import inspect
import runpy
import sys
from pathlib import Path
from typing import Any

import cloudpickle

from hammingball._arguments import checks
from hammingball._experiment.solvers import Engine, Function, Pymoo, Settings
from hammingball._results.result import load_result
from hammingball._solving import search

ENGINE_KEYS = ("initial", *inspect.signature(search.checked_settings).parameters)
_PYMOO_KEYS = ("time_limit", "max_moves")


def engine_from(options: Settings, initial: Path | None) -> Engine:
    options = {"threads": 1} | options
    settings = search.checked_settings(**options)
    if settings["threads"] != 1:
        raise ValueError("threads must be 1: runs go side by side instead, with --workers")
    if settings["algorithm"] != "exact":
        _require_an_end(settings)
    return Engine(settings, None if initial is None else load_result(initial))


def outsider_from(target: Any, options: Settings) -> Function | Pymoo:
    options = dict(options)
    seed = checks.integer(options.pop("seed", 0), "seed", 0, checks.MAX_SEED)
    solver: Function | Pymoo
    if isinstance(target, type) and _is_pymoo_algorithm(target):
        raise TypeError(f"solver must be an algorithm, such as {target.__name__}(), not its class")
    if _is_pymoo_algorithm(type(target)):
        for key in options:
            checks.choice(key, "key", _PYMOO_KEYS)
        limits = search.checked_settings(**options)
        _require_an_end(limits)
        solver = Pymoo(target, {key: limits[key] for key in _PYMOO_KEYS}, seed)
    elif callable(target):
        solver = Function(target, options, seed)
    else:
        raise TypeError(f"solver must be a function or an algorithm of pymoo's, not {target!r}")
    try:
        cloudpickle.dumps(solver)
    except Exception as error:
        raise ValueError(
            f"solver cannot be sent to a worker: {error}. If that is a helper, such as a cached "
            "function, move it into a module of its own and import that"
        ) from None
    return solver


def imported(reference: str, folder: Path) -> Any:
    """What "file.py:name" or "module:name" stands for."""
    source, _, name = reference.rpartition(":")
    if not source or not name.isidentifier():
        raise ValueError(f'solver must be "file.py:name" or "module:name", not {reference!r}')
    # What it imports may lie beside it. Local workers inherit the path.
    if (place := str((folder / source).parent.absolute())) not in sys.path:
        sys.path.append(place)
    try:
        if source.endswith(".py"):  # Its functions then travel with their code.
            namespace = runpy.run_path(str(folder / source))
        else:
            namespace = vars(importlib.import_module(source))
    except Exception as error:
        raise ValueError(f"{source} cannot be loaded: {type(error).__name__}: {error}") from None
    if name not in namespace:
        raise ValueError(f"{source} defines no {name!r}")
    return namespace[name]


def _require_an_end(settings: Settings) -> None:
    if settings["time_limit"] is None and settings["max_moves"] is None:
        raise ValueError("time_limit must be finite, or the run would never end")


def _is_pymoo_algorithm(kind: type) -> bool:
    return any(base.__module__ == "pymoo.core.algorithm" for base in kind.__mro__)
