"""Instances named by a string: a generator spec such as mnk:n=1000,k=3, or a path."""

import inspect
import os
import re
from collections.abc import Callable, Sequence
from typing import Any

from hammingball import _core
from hammingball._arguments import checks
from hammingball._building import generators
from hammingball._formats import read

GENERATORS: dict[str, Callable[..., _core.Landscape]] = {
    "mnk": generators.mnk_landscape,
    "maxsat": generators.maxsat_landscape,
    "spinglass": generators.spin_glass,
    "mubqp": generators.mubqp_landscape,
}


def is_spec(text: str) -> bool:
    """A file that exists wins over a spec of the same name."""
    looks_like_one = (
        re.fullmatch(r"\w{2,}:(\s*\w+\s*=.*)?", text) or text.partition(":")[0] in GENERATORS
    )
    return bool(looks_like_one) and not os.path.exists(text)


def _value(text: str) -> Any:
    for number in (int, float):
        try:
            return number(text)
        except ValueError:
            pass
    return None if text.lower() == "none" else text


def _parse(spec: str) -> tuple[str, dict[str, Any]]:
    """The generator's name and all its arguments, the size first."""
    name, _, listing = spec.partition(":")
    parameters = inspect.signature(
        GENERATORS[checks.choice(name, "generator", GENERATORS)]
    ).parameters
    given: dict[str, Any] = {}
    for item in filter(str.strip, listing.split(",")):
        key, equals, value = map(str.strip, item.partition("="))
        if not equals or key in given:
            raise ValueError(f"give each parameter once, as name=value, not as {item!r}")
        given[checks.choice(key, "parameter", parameters)] = _value(value)
    if (size := next(iter(parameters))) not in given:
        raise ValueError(f"{size} is missing, as in {name}:{size}=100")
    return name, {key: given.get(key, each.default) for key, each in parameters.items()}


def generate(spec: str) -> _core.Landscape:
    try:
        name, arguments = _parse(spec)
        return GENERATORS[name](**arguments)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{spec}: {error}") from None


def family_of(sources: Sequence[str]) -> str | None:
    """The specs without their sizes, seeds and defaults. None for files, whose kin are unknown."""
    families = []
    for source in sources:
        try:
            name, arguments = _parse(source)
        except ValueError:
            return None
        size, *others = inspect.signature(GENERATORS[name]).parameters.values()
        if arguments.get("clauses"):  # It grows with n.
            arguments["clauses"] = f"{arguments['clauses'] / arguments[size.name]:.3g}n"
        chosen = [p.name for p in others if p.name != "seed" and arguments[p.name] != p.default]
        listing = ",".join(f"{key}={arguments[key]}" for key in chosen)
        families.append(f"{name}:{listing}".removesuffix(":"))
    return " + ".join(families)


def load_instance(
    names: Sequence[str],
    *,
    format: str | None = None,
    maximise: checks.Directions | None = None,
    problem: int | None = None,
) -> _core.Landscape:
    sources = [generate(name) if is_spec(name) else name for name in names]
    return read(sources, format=format, maximise=maximise, problem=problem)
