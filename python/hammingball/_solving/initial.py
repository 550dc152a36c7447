"""The solutions that a run starts from, in the form that the engine takes."""

import math
import time
from collections.abc import Iterator, Mapping, Sequence
from itertools import takewhile
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hammingball import _core
from hammingball._arguments import naming
from hammingball._io.storage import stored_name
from hammingball._mixed.archive import MixedArchive
from hammingball._mixed.evaluation import checked_solutions
from hammingball._mixed.landscape import MixedLandscape, fingerprint_of
from hammingball._results.result import Result
from hammingball._solving.refitting import in_domains, is_of_other_variables, refitted

Assignment = Mapping[Any, float]
Initial = Result | _core.ParetoArchive | ArrayLike | Assignment | Sequence[Assignment]

_BITS_AT_ONCE = 2**16
_FREE_SECONDS = 0.02  # However short the limit, so that a few solutions are never lost.


class Start(NamedTuple):
    solutions: _core.ParetoArchive | NDArray[np.uint8] | None = None  # An array has packed bits.
    given: int = 0  # How many the user gave, including any that the deadline left out.
    evaluated: _core.ParetoArchive | None = None  # More solutions, already evaluated here.
    places: NDArray[np.intp] | None = None  # Our variable for each of those of `solutions`.
    moves: int = 0  # Of the run that found them, if that is known.


class MixedStart(NamedTuple):
    feasible: NDArray[np.float64]
    infeasible: NDArray[np.float64]
    given: int = 0


def start_from(
    initial: Initial | None, earlier: Result | None, landscape: _core.Landscape, deadline: float
) -> Start:
    """`earlier` is a checkpoint. Rows of `initial` that are not packed by the `deadline`, on
    `time.perf_counter`, are left out."""
    known = earlier or (initial if _is_evaluated(initial, landscape) else None)
    start = Start() if initial is None or initial is known else _start(initial, landscape, deadline)
    if isinstance(known, Result):
        return start._replace(evaluated=known.front, moves=known.moves)
    return start


def moves_behind(initial: Initial | None, landscape: _core.Landscape) -> int:
    """How many were made on this very landscape to find them, as far as is known."""
    is_same = isinstance(initial, Result) and initial._fingerprint == fingerprint_of(landscape)
    return initial.moves if isinstance(initial, Result) and is_same else 0


def mixed_start_from(
    initial: Initial | None, earlier: Result | None, landscape: MixedLandscape, deadline: float
) -> MixedStart:
    solutions, given = [np.empty((0, landscape.num_variables))], 0
    for source, end in ((earlier, math.inf), (initial, deadline)):
        count, batches = (0, iter(())) if source is None else _batches(source, landscape, end)
        solutions += (
            np.atleast_2d(checked_solutions(landscape._model, b, "initial")) for b in batches
        )
        given += count
    rows = np.concatenate(solutions)
    is_feasible = landscape._evaluator.violations(rows) == 0
    return MixedStart(rows[is_feasible], rows[~is_feasible], given)


def _is_evaluated(initial: Initial | None, landscape: _core.Landscape) -> bool:
    return (
        isinstance(initial, Result)
        and initial._fingerprint == _core.fingerprint(landscape)
        and not _core.was_edited(initial.front)
        and not is_of_other_variables(initial, landscape)
        and places_of(initial, landscape) is None
    )


def _start(initial: Initial, landscape: _core.Landscape, deadline: float) -> Start:
    archive = initial.front if isinstance(initial, Result) else initial
    is_binary = isinstance(archive, _core.ParetoArchive) and not isinstance(archive, MixedArchive)
    if not is_binary or is_of_other_variables(initial, landscape):
        return _packed(initial, landscape, deadline)
    assert isinstance(archive, _core.ParetoArchive)
    places = places_of(initial, landscape) if isinstance(initial, Result) else None
    return Start(archive, len(archive), places=places, moves=moves_behind(initial, landscape))


def _packed(initial: Initial, landscape: _core.Landscape, deadline: float) -> Start:
    count, batches = _batches(initial, landscape, deadline)
    packed = [np.empty((0, (landscape.num_variables + 7) // 8), np.uint8)]
    for batch in batches:
        solutions = _core.checked_solutions(landscape, batch, "initial")
        packed.append(np.packbits(solutions, axis=1, bitorder="little"))
    return Start(np.concatenate(packed), count)


def _batches(
    initial: Initial, landscape: _core.Landscape, deadline: float
) -> tuple[int, Iterator[Any]]:
    """How many solutions there are, and those that can be handled by the deadline."""
    rows, count = _rows(initial, landscape)
    step = _BITS_AT_ONCE // landscape.num_variables + 1
    deadline = max(deadline, time.perf_counter() + _FREE_SECONDS)
    firsts = takewhile(lambda i: i == 0 or time.perf_counter() < deadline, range(0, count, step))
    batches = (rows[first : first + step] for first in firsts)
    if isinstance(initial, Result):
        return count, (in_domains(batch, landscape) for batch in batches)
    return count, batches


class ArchiveRows:
    """Decodes only the solutions of a slice."""

    def __init__(
        self, archive: _core.ParetoArchive, places: NDArray[np.intp] | None = None
    ) -> None:
        self._archive = archive
        self._order = slice(None) if places is None else np.argsort(places)

    def __getitem__(self, part: slice) -> NDArray[Any]:
        indices = range(len(self._archive))[part]
        return np.array([self._archive.solution(i)[self._order] for i in indices])


def places_of(result: Result, landscape: _core.Landscape) -> NDArray[np.intp] | None:
    """The landscape's variable for each of the result's, or None if they are in the same order."""
    n = landscape.num_variables
    if (result.num_variables, result.variable_names) == (n, landscape.variable_names):
        return None
    names = [set(map(stored_name, each.variable_names or ())) for each in (result, landscape)]
    if all(names) and names[0].isdisjoint(names[1]):
        first = (result.variable_names or ())[0]
        raise ValueError(f"initial: no variable is called {first!r}, or by any other of its names")
    if result.num_variables != n:
        raise ValueError(
            f"initial has {result.num_variables} variables, but the landscape has {n}; they can be "
            "matched only if both have names"
        )
    variables = naming.Names("variable", n, landscape.variable_names)
    both_named = None not in (result.variable_names, landscape.variable_names)
    order = variables.order(result.variable_names or range(n), "initial", strict=both_named)
    return None if order is None else np.argsort(order)


def _rows(initial: Any, landscape: _core.Landscape) -> tuple[Any, int]:
    """Something that can be sliced into solutions, without converting all of them at once."""
    if is_of_other_variables(initial, landscape):
        return refitted(initial, landscape)
    if isinstance(initial, Result):
        return ArchiveRows(initial.front, places_of(initial, landscape)), len(initial.front)
    if isinstance(initial, _core.ParetoArchive):
        return ArchiveRows(initial), len(initial)
    if hasattr(initial, "tocoo"):
        rows = initial.tocoo().reshape(-1, initial.shape[-1]).tocsr()
        return rows, rows.shape[0]
    if naming.is_pandas(initial) and initial.ndim == 2:
        return initial.iloc, len(initial)
    if not isinstance(initial, list | tuple):
        names = landscape.variable_names
        initial = naming.arrange(initial, "initial", "variable", landscape.num_variables, names)
    if not isinstance(initial, list | tuple | np.ndarray):
        initial = np.asarray(initial)
    if isinstance(initial, np.ndarray) and initial.ndim == 0:
        raise TypeError(
            f"initial must be a result, an archive or solutions, not {initial.item()!r}"
        )
    if len(initial) and not isinstance(initial[0], Mapping) and np.ndim(initial[0]) == 0:
        return [initial], 1
    return initial, len(initial)
