"""Carries named solutions over to a model that has gained, lost or changed variables."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hammingball import _core
from hammingball._arguments import naming, numerics
from hammingball._display.summary import counted, some_of
from hammingball._errors import warn
from hammingball._io.storage import stored_name
from hammingball._mixed.landscape import MixedLandscape
from hammingball._results.result import Result


class _Rows:
    """Converts only the solutions of a slice."""

    def __init__(
        self,
        read: Callable[[int], Any],
        count: int,
        places: NDArray[np.intp],
        defaults: NDArray[np.float64],
    ) -> None:
        """`places` has our variable for each of theirs, or -1."""
        self._read, self._count, self._places, self._defaults = read, count, places, defaults

    def __getitem__(self, part: slice) -> NDArray[np.float64]:
        kept = self._places >= 0
        theirs = [np.asarray(self._read(i))[kept] for i in range(self._count)[part]]
        rows = np.tile(self._defaults, (len(theirs), 1))
        rows[:, self._places[kept]] = numerics.reals(np.array(theirs), "initial").values
        return rows


def is_of_other_variables(initial: Any, landscape: _core.Landscape) -> bool:
    """Whether it has some of the landscape's names, but not just those."""
    names = _names_in(initial)
    if names is None or landscape.variable_names in (None, names):
        return False
    places = _places(names, landscape)
    shared = len(set(places.tolist()) - {-1})
    is_distinct = shared == (places >= 0).sum()
    return bool(is_distinct and 0 < shared < max(len(names), landscape.num_variables))


def refitted(initial: Any, landscape: _core.Landscape) -> tuple[_Rows, int]:
    """The rows, and their number. A new variable starts as near 0 as it can."""
    names = _names_in(initial) or ()
    places, defaults = _places(names, landscape), np.zeros(landscape.num_variables)
    if isinstance(landscape, MixedLandscape):
        defaults = np.clip(defaults, landscape.lower, landscape.upper)
    new = np.setdiff1d(np.arange(len(defaults)), places).tolist()
    changes = (
        ("lacks {}, to start nearest to 0", [(landscape.variable_names or ())[i] for i in new]),
        ("has {} that the landscape lacks", [names[i] for i in np.flatnonzero(places < 0)]),
    )
    parts = [
        f"{text.format(counted(len(labels), 'variable'))}: {some_of(labels)}"
        for text, labels in changes
        if labels
    ]
    warn(f"initial {'; it '.join(parts)}")
    read, count = _reader(initial, names)
    return _Rows(read, count, places, defaults), count


def in_domains(solutions: NDArray[Any], landscape: _core.Landscape) -> NDArray[Any]:
    """A variable may have become an integer, or a binary, since a run found them."""
    if isinstance(landscape, MixedLandscape):
        return np.where(landscape.integer, np.rint(solutions), solutions)
    return solutions if solutions.dtype == np.int8 else np.clip(np.rint(solutions), 0, 1)


def _names_in(initial: Any) -> tuple[Hashable, ...] | None:
    if isinstance(initial, Result):
        return initial.variable_names
    if naming.is_pandas(initial):
        labels = initial.axes[-1]
        return None if naming.is_default_index(labels) else tuple(naming.listed(labels))
    rows = initial if isinstance(initial, list | tuple) else [initial]
    are_alike = rows and all(naming.is_dict(row) and row.keys() == rows[0].keys() for row in rows)
    return tuple(rows[0]) if are_alike else None


def _places(names: Sequence[Hashable], landscape: _core.Landscape) -> NDArray[np.intp]:
    ours = list(enumerate(landscape.variable_names or ()))
    known = {stored_name(name): i for i, name in ours} | {name: i for i, name in ours}
    return np.array([known.get(name, -1) for name in names], np.intp)


def _reader(initial: Any, names: Sequence[Hashable]) -> tuple[Callable[[int], Any], int]:
    if isinstance(initial, Result):
        return initial.front.solution, len(initial.front)
    if naming.is_pandas(initial):
        table = np.atleast_2d(initial.to_numpy())
        return table.__getitem__, len(table)
    rows = initial if isinstance(initial, list | tuple) else [initial]
    return lambda i: np.array([rows[i][name] for name in names], object), len(rows)
