"""Checks that several files are about the same problem, before their objectives are joined."""

from collections.abc import Hashable, Sequence
from fractions import Fraction

from hammingball import _core
from hammingball._building.combine import state_in_order_of
from hammingball._core import Landscape
from hammingball._errors import FormatError
from hammingball._formats.polynomials import Polynomial, constraints_of


def check_same_variables(first: Landscape, first_name: str, other: Landscape, name: str) -> None:
    if first.num_variables != other.num_variables:
        cause = (
            f"it has {other.num_variables} variables, but {first_name} has {first.num_variables}"
        )
        raise FormatError(name, None, cause)
    if set(first.variable_names or ()) != set(other.variable_names or ()):
        cause = f"its {other.num_variables} variables are not named like those of {first_name}"
        raise FormatError(name, None, cause)


def check_same_rows(files: Sequence[tuple[str, _core.Landscape]]) -> None:
    """Some writers number the variables anew for each file. Only the rows then show it."""
    named = [(file, landscape) for file, landscape in files if landscape.constraint_names]
    known: dict[Hashable, tuple[str, Polynomial]] = {}
    for file, landscape in named if len(named) > 1 else ():
        rows = constraints_of(state_in_order_of(named[0][1], landscape))
        for name, row in zip(landscape.constraint_names or (), rows, strict=True):
            first_file, first = known.setdefault(name, (file, row))
            if (
                name is not None
                and first != row
                and _in_lowest_terms(first) != _in_lowest_terms(row)
            ):
                cause = (
                    f"its constraint {name!r} differs from that in {first_file}. Do the files name "
                    "their variables alike? If both constraints are meant, rename one"
                )
                raise FormatError(file, None, cause)


def _in_lowest_terms(row: Polynomial) -> tuple[object, ...]:
    """The same for a row and its multiples, such as its negation."""
    first = row.terms[min(row.terms)] if row.terms else 1
    terms = {product: Fraction(steps, first) for product, steps in row.terms.items()}
    return terms, *sorted(side / Fraction(first) for side in (row.lower, row.upper))
