"""The one way from a mixed model to what the solvers take.

A model is *finite* if its integers determine all its continuous variables. It then becomes a
program in whole numbers, and that a binary landscape. Any other has *true flows*, and stays a
mixed-integer linear program.
"""

import contextlib
import dataclasses
from collections import Counter

import numpy as np
from numpy.typing import NDArray

from hammingball import _core
from hammingball._lowering import linearisation
from hammingball._lowering.bits import BitEncoding
from hammingball._lowering.bounds import Bounds, derive_bounds
from hammingball._lowering.computed import grids_of
from hammingball._lowering.directions import find_directions, pinned_extrema, sides_of
from hammingball._lowering.integers import NO_BOUND, IntegerProgram
from hammingball._lowering.linear import CONSTANT, LinearProgram, Matrix, Row, Sum
from hammingball._lowering.pinching import has_pinched_column
from hammingball._lowering.statement import linear_program_of
from hammingball._lowering.substitution import substitute
from hammingball._mixed.decoders import AffineDecoder
from hammingball._mixed.form import MixedModel, Reals
from hammingball._servers.milp import Milp

_LARGEST_ROUNDED = 2**40  # In a larger row, rounding could lose a whole unit.


@dataclasses.dataclass(frozen=True)
class Finite:
    landscape: _core.Landscape
    integers: _core.IntegerModel
    milp: Milp | None  # The same, unless it has products.
    program: IntegerProgram
    decoder: AffineDecoder
    statement: LinearProgram  # Before any variable was taken out.

    @property
    def bar_to_proof(self) -> str | None:
        if any(grid.is_rounded for grid in self.program.grids):
            return "some continuous variables have too many possible values, and are rounded"
        return None

    def encode(self, solutions: Reals) -> NDArray[np.int8]:
        """The user's solutions. A feasible one gets the bits of one that is at least as good."""
        columns = self.statement.extended(solutions)[:, self.program.sources]
        return self.integers.encode(np.rint(np.clip(columns, -NO_BOUND, NO_BOUND)).astype(np.int64))


@dataclasses.dataclass(frozen=True)
class Flows:
    milp: Milp  # The user's variables are its first columns.
    bounds: Bounds  # Every point of the front has a solution within them.
    statement: LinearProgram

    bar_to_proof = "the model has true flows or integers without bounds"


def lower(model: MixedModel) -> Finite | Flows:
    """Raises a ValueError that names what is out of reach."""
    program = linear_program_of(model)
    bounds = derive_bounds(program)
    linearisation.require_bounded_factors(program, bounds, model)
    linearisation.lift_conditions(program, bounds, model)
    linearisation.linearise_products(program, bounds, also_whole=False)
    if integers := _integer_program(program.copy(), bounds, model.num_variables):
        # The engine may refuse numbers whose sizes are too far apart for one grid.
        with contextlib.suppress(ValueError, OverflowError):
            return _finite(integers, program, model)
    linearisation.linearise_products(program, bounds, also_whole=True)
    return _flows(program, derive_bounds(program, bounds))


def treatments(model: MixedModel, lowered: Finite | Flows) -> Counter[str]:
    """How many of the user's variables are treated in each way."""
    words = np.where(model.is_binary, "binary", np.where(model.integer, "integer", "continuous"))
    if isinstance(lowered, Flows):
        ways = ["searched" if whole else "completed by LP" for whole in model.integer]
    else:
        grids = dict(zip(lowered.program.sources, lowered.program.grids, strict=True))
        ways = [
            "defined by equalities"
            if (grid := grids.get(j)) is None
            else "fixed"
            if grid.lower == grid.upper
            else ("searched", "computed", "computed and rounded")[bool(grid.rank) + grid.is_rounded]
            for j in range(model.num_variables)
        ]
    return Counter(f"{word}, {way}" for word, way in zip(words, ways, strict=True))


def _integer_program(program: LinearProgram, known: Bounds, count: int) -> IntegerProgram | None:
    pinned = pinned_extrema(program)
    definitions = substitute(program)
    program.extrema = [] if definitions else program.extrema
    columns = [j for j in range(len(program.columns)) if j not in definitions]
    sides = sides_of(program)
    if (directions := find_directions(program, sides, columns, pinned)) is None:
        return None
    grids = grids_of(program, sides, columns, directions, derive_bounds(program, known))
    if grids is None or has_pinched_column(program, sides, grids):
        return None
    return IntegerProgram.of(program, grids, definitions, count)


def _finite(program: IntegerProgram, statement: LinearProgram, model: MixedModel) -> Finite:
    given = [*map(Row, program.objectives), *program.rows]
    whole = list(map(program.whole, given))
    for row, own in zip(given, whole, strict=True):
        if not own.is_exact and program.magnitude(row.terms) > _LARGEST_ROUNDED:
            raise OverflowError
    if max(program.magnitude({j: 1}) for j in range(-1, len(program.grids))) > _LARGEST_ROUNDED:
        raise OverflowError
    objectives, rows = whole[: model.num_objectives], whole[model.num_objectives :]
    bits = BitEncoding(program)
    return Finite(
        bits.landscape(model.maximise.tolist(), objectives, rows),
        _core.IntegerModel(program.arrays(objectives, rows)),
        None if any(program.factors) else _whole_milp(program),
        program,
        bits.decoder(model.dtype),
        statement,
    )


def _whole_milp(program: IntegerProgram) -> Milp:
    """A continuous column that is computed needs no branching."""
    lower, upper, ranks = (
        np.array([(g.lower, g.upper, g.rank) for g in program.grids], float).reshape(-1, 3).T
    )
    costs = [{j: -a for j, a in terms.items()} for terms in program.objectives]
    return _milp(
        costs, program.rows, lower, upper, (ranks == 0) | np.array(program.is_integer, bool)
    )


def _flows(program: LinearProgram, bounds: Bounds) -> Flows:
    is_integer = np.array([column.is_integer for column in program.columns], bool)
    stated = np.array([(column.lower, column.upper) for column in program.columns], np.float64).T
    lower, upper = np.where(is_integer, bounds, stated)
    return Flows(_milp(program.objectives, program.rows, lower, upper, is_integer), bounds, program)


def _milp(
    objectives: list[Sum],
    rows: list[Row],
    lower: Reals,
    upper: Reals,
    is_integer: NDArray[np.bool_],
) -> Milp:
    costs, entries = np.zeros((len(objectives), len(lower))), Matrix.of(objectives)
    costs[entries.rows, entries.columns] = entries.values
    return Milp(
        costs,
        np.array([terms.get(CONSTANT, 0) for terms in objectives], np.float64),
        *Matrix.of([row.terms for row in rows]),
        np.array([row.lower for row in rows], np.float64),
        np.array([row.upper for row in rows], np.float64),
        lower,
        upper,
        is_integer,
    )
