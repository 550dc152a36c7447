"""Checks that several files are about the same problem, before their objectives are joined."""

import re
from collections.abc import Hashable, Sequence

import numpy as np

from hammingball._building.combine import state_in_order_of
from hammingball._building.polynomials import Polynomial, constraints_of
from hammingball._core import Landscape
from hammingball._errors import FormatError
from hammingball._formats import npz
from hammingball._formats.source import Source
from hammingball._mixed.landscape import MixedLandscape
from hammingball._modelling.joining import comparable_rows, places_in
from hammingball._modelling.reopening import program_of

_PRINTING = 1e-8


def check_same_variables(first: Landscape, first_name: str, other: Landscape, name: str) -> None:
    if first.num_variables != other.num_variables:
        cause = (
            f"it has {other.num_variables} variables, but {first_name} has {first.num_variables}"
        )
        raise FormatError(name, None, cause)
    if set(first.variable_names or ()) != set(other.variable_names or ()):
        cause = f"its {other.num_variables} variables are not named like those of {first_name}"
        raise FormatError(name, None, cause)
    if isinstance(first, MixedLandscape) or isinstance(other, MixedLandscape):
        # A file that leaves out a variable's bounds or kind gives it others, without a word.
        expected = _domains_of(first)
        for i, (place, own) in enumerate(
            zip(places_in(first, other), _domains_of(other), strict=True)
        ):
            if own != expected[place]:
                label = other.variable_names[i] if other.variable_names else i
                cause = f"its variable {label!r} is {own}, but {expected[place]} in {first_name}"
                raise FormatError(name, None, cause)


def _domains_of(landscape: Landscape) -> list[str]:
    if not isinstance(landscape, MixedLandscape):
        return ["binary"] * landscape.num_variables
    model = landscape._model
    return [
        "binary"
        if is_binary
        else f"{'an integer' if is_integer else 'a real'} from {a:.9g} to {b:.9g}"
        for is_binary, is_integer, a, b in zip(
            model.is_binary, model.integer, model.lower, model.upper, strict=True
        )
    ]


def made_up_names(source: Source) -> re.Pattern[str] | None:
    """Those that our own MPS files give to rows that have none."""
    is_ours = not npz.recognise(source) and source.head[:1] == [[b"name", b"hammingball"]]
    return re.compile(r"(c|link)\d+(_\d+)?") if is_ours else None


def check_same_rows(files: Sequence[tuple[str, Landscape, re.Pattern[str] | None]]) -> None:
    """Some writers number the variables anew for each file. Only the rows then show it."""
    named = [file for file in files if file[1].constraint_names]
    known: dict[Hashable, tuple[str, Polynomial]] = {}
    for file, landscape, made_up in named if len(named) > 1 else ():
        if isinstance(landscape, MixedLandscape):
            places = places_in(named[0][1], landscape)
            rows = comparable_rows(program_of(landscape), places)[landscape.num_objectives :]
        else:
            rows = constraints_of(state_in_order_of(named[0][1], landscape))
        for name, row in zip(landscape.constraint_names or (), rows, strict=True):
            if name is None or (made_up and made_up.fullmatch(str(name))):
                continue
            first_file, first = known.setdefault(name, (file, row))
            if first != row and not _agree(first, row):
                cause = (
                    f"its constraint {name!r} differs from that in {first_file}. Do the files name "
                    "their variables alike? If both constraints are meant, rename one"
                )
                raise FormatError(file, None, cause)


def _agree(first: Polynomial, second: Polynomial) -> bool:
    """One may be a multiple of the other, and be printed with fewer digits."""
    if first.terms.keys() != second.terms.keys():
        return False
    products = sorted(first.terms, key=lambda product: -abs(first.terms[product]))

    def scaled(row: Polynomial) -> list[float]:
        unit = row.terms[products[0]] if products else 1
        return [
            *(row.terms[p] / unit for p in products),
            *sorted((row.lower / unit, row.upper / unit)),
        ]

    return bool(np.allclose(scaled(first), scaled(second), rtol=_PRINTING, atol=_PRINTING))
