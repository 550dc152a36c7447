"""A mixed model as its user wrote it, in arrays that never change."""

import dataclasses
import functools
import hashlib
import math
from collections.abc import Hashable, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from hammingball import _core
from hammingball._arguments import checks, naming
from hammingball._arguments.naming import Names, VariableKind
from hammingball._arguments.numerics import LARGEST_WHOLE, meant_sum
from hammingball._building.builder import Rows
from hammingball._modelling import noise
from hammingball._modelling.program import Column, Program, Row, RowKind, Terms

Reals = NDArray[np.float64]
Indices = NDArray[np.int64]
Labels = tuple[Hashable, ...] | None

NO_SIDE = 1e20  # Solvers, and the files that they write, take this much for infinity.

_PER_VARIABLE = {"lower": "f8", "upper": "f8", "integer": "?", "kinds": "u1"}
_PER_ROW = {"row_kinds": "u1", "subjects": "i8", "row_lower": "f8", "row_upper": "f8"}
_PER_TERM = {"term_rows": "i8", "term_lengths": "i8", "term_values": "f8"}
_ARRAYS = _PER_VARIABLE | _PER_ROW | _PER_TERM | {"term_literals": "i8", "maximise": "?"}
_NAMES = ("variable_names", "objective_names", "constraint_names")


@dataclasses.dataclass(frozen=True, eq=False)
class MixedModel:
    """The first rows are the objectives, and only they have constants. Terms are sorted by row."""

    lower: Reals
    upper: Reals
    integer: NDArray[np.bool_]
    kinds: NDArray[np.uint8]
    maximise: NDArray[np.bool_]
    row_kinds: NDArray[np.uint8]
    subjects: Indices
    row_lower: Reals
    row_upper: Reals
    term_rows: Indices
    term_lengths: Indices
    term_literals: Indices
    term_values: Reals
    variable_names: Labels
    objective_names: Labels
    constraint_names: Labels

    @classmethod
    def of(cls, columns: Sequence[Column], rows: Sequence[Row], terms: Terms) -> Self:
        """Columns whose names are their own numbers count as having none."""
        goals = [i for i, row in enumerate(rows) if row.maximise is not None]
        limits = [i for i, row in enumerate(rows) if row.maximise is None]
        ordered = [rows[i] for i in goals] or [Row(maximise=False)]
        d = checks.size(len(ordered), "the number of objectives", 1, _core.MAX_OBJECTIVES)
        ordered += (rows[i] for i in limits)
        places = np.zeros(len(rows), np.int64)
        places[goals], places[limits] = range(len(goals)), range(d, len(ordered))
        terms = terms._replace(rows=places[terms.rows])
        terms = terms.select(terms.values != 0).sorted_by_row()

        sides = _opened([[row.lower, row.upper] for row in ordered], NO_SIDE)
        moves_over = (terms.products.lengths == 0) & (terms.rows >= d)
        for row, value in zip(terms.rows[moves_over], terms.values[moves_over], strict=True):
            sides[row] = [meant_sum(side, -value) for side in sides[row]]
        terms = terms.select(~moves_over)
        is_finite = np.isfinite(sides)
        sides[is_finite] = noise.cleaned(sides[is_finite])

        integer = np.array([column.is_integer for column in columns], bool)
        lower, upper = _opened([[c.lower, c.upper] for c in columns], LARGEST_WHOLE).T
        names = [column.name for column in columns]
        is_numbered = all(naming.is_integer(name) and name == i for i, name in enumerate(names))
        goal_names = naming.first_of_each(row.name for row in ordered[:d])
        row_names = naming.first_of_each(row.name for row in ordered[d:])
        return cls(
            lower=np.where(integer, np.ceil(lower), lower) + 0.0,
            upper=np.where(integer, np.floor(upper), upper) + 0.0,
            integer=integer,
            kinds=np.array(list(map(_kind_of, columns)), np.uint8),
            maximise=np.array([row.maximise for row in ordered[:d]], bool),
            row_kinds=np.array([row.kind for row in ordered], np.uint8),
            subjects=np.array([row.subject for row in ordered], np.int64),
            row_lower=sides[:, 0].copy(),
            row_upper=sides[:, 1].copy(),
            term_rows=terms.rows.astype(np.int64),
            term_lengths=terms.products.lengths.astype(np.int64),
            term_literals=terms.products.items.astype(np.int64),
            term_values=terms.values,
            variable_names=None if is_numbered else tuple(names),
            objective_names=None if None in goal_names else tuple(goal_names),
            constraint_names=None if set(row_names) <= {None} else tuple(row_names),
        )

    @classmethod
    def from_state(cls, state: dict[str, Any]) -> Self:
        if checks.integer(state.get("version"), "the stored version", 1) > _core.STATE_VERSION:
            raise ValueError("the model was stored by a newer hammingball; upgrade this one")
        for name, dtype in _ARRAYS.items():
            field = state.get(name)
            if not (isinstance(field, np.ndarray) and field.dtype == dtype and field.ndim == 1):
                raise ValueError(f"the field {name!r} is missing or has the wrong type")
        names: dict[str, Any] = {
            name: None if state[name] is None else tuple(state[name]) for name in _NAMES
        }
        return cls(**{name: state[name].copy() for name in _ARRAYS}, **names)

    def __post_init__(self) -> None:
        if not self._is_well_formed():
            raise ValueError("the sizes and indices of the mixed model do not fit together")
        Names("variable", self.num_variables, self.variable_names)
        Names("objective", self.num_objectives, self.objective_names)
        for name in _ARRAYS:
            getattr(self, name).flags.writeable = False
        is_condition = self.row_kinds == RowKind.INDICATOR
        negated = self.term_literals[self.term_literals % 2 == 1]
        for variable in np.append(self.subjects[is_condition], negated) // 2:
            if not self.is_binary[variable]:
                raise ValueError(f"the variable {self.label(variable)!r} must be binary here")

    @property
    def num_variables(self) -> int:
        return len(self.lower)

    @property
    def num_objectives(self) -> int:
        return len(self.maximise)

    @property
    def num_rows(self) -> int:
        return len(self.row_kinds)

    @functools.cached_property
    def is_binary(self) -> NDArray[np.bool_]:
        return self.integer & (self.lower >= 0) & (self.upper <= 1)

    @property
    def dtype(self) -> np.dtype[Any]:
        """Of its solutions."""
        whole = np.int8 if self.is_binary.all() else np.int64
        return np.dtype(whole if self.integer.all() else np.float64)

    @property
    def terms(self) -> Terms:
        return Terms(self.term_rows, Rows(self.term_lengths, self.term_literals), self.term_values)

    @functools.cached_property
    def fingerprint(self) -> int:
        """Stored results rely on it, so it must not change between versions."""
        digest = hashlib.sha256()
        for name in sorted(_ARRAYS):
            digest.update(getattr(self, name).tobytes())
        return int.from_bytes(digest.digest()[:8], "little")

    def label(self, variable: int) -> Hashable:
        return int(variable) if self.variable_names is None else self.variable_names[variable]

    def row_label(self, row: int) -> Hashable:
        """Its name, or else its number among the objectives or among the constraints."""
        d = self.num_objectives
        names, place = (self.objective_names, row) if row < d else (self.constraint_names, row - d)
        return int(place) if names is None or names[place] is None else names[place]

    def describe_row(self, row: int) -> str:
        noun = "objective" if row < self.num_objectives else "constraint"
        return f"the {noun} {self.row_label(row)!r}"

    def state(self) -> dict[str, Any]:
        fields = {name: getattr(self, name) for name in (*_ARRAYS, *_NAMES)}
        return {"version": _core.STATE_VERSION, "mixed": True, **fields}

    def program(self) -> Program:
        """A copy that can be changed. Its rows are in the same order."""
        program, d = Program(has_noise=False), self.num_objectives
        for i, kind in enumerate(self.kinds.tolist()):
            domain = float(self.lower[i]), float(self.upper[i]), bool(self.integer[i])
            is_used, is_spin = kind != VariableKind.UNUSED, kind == VariableKind.SPIN
            program.add_column(Column(self.label(i), *domain, is_used=is_used, is_spin=is_spin))
        names = (self.objective_names or (None,) * d) + (
            self.constraint_names or (None,) * (self.num_rows - d)
        )
        for i, name in enumerate(names):
            sides = float(self.row_lower[i]), float(self.row_upper[i])
            direction = bool(self.maximise[i]) if i < d else None
            kind, subject = RowKind(self.row_kinds[i]), int(self.subjects[i])
            program.add_row(Row(name, *sides, direction, kind, subject))
        program.add_terms(self.term_rows, self.term_values, self.terms.products)
        return program

    def _is_well_formed(self) -> bool:
        n, d, m = self.num_variables, self.num_objectives, self.num_rows
        sizes = ((_PER_VARIABLE, n), (_PER_ROW, m), (_PER_TERM, len(self.term_rows)))
        if any(len(getattr(self, name)) != size for names, size in sizes for name in names):
            return False

        def within(values: NDArray[Any], least: float, most: float) -> bool:
            return bool(((values >= least) & (values <= most)).all())

        has_subject = ~np.isin(self.row_kinds, (RowKind.SUM, RowKind.SOS1))
        sides = np.concatenate([self.lower, self.upper, self.row_lower, self.row_upper])
        return (
            n >= 1
            and 1 <= d <= min(m, _core.MAX_OBJECTIVES)
            and (self.constraint_names is None or len(self.constraint_names) == m - d)
            and within(self.kinds, 0, max(VariableKind))
            and within(self.row_kinds[:d], 0, 0)
            and within(self.row_kinds, 0, max(RowKind))
            and within(self.subjects[has_subject], 0, 2 * n - 1)
            and within(np.diff(self.term_rows, prepend=0, append=m - 1), 0, m)
            and within(self.term_lengths, 0, len(self.term_literals))
            and within(self.term_lengths[self.term_rows >= d], 1, math.inf)
            and within(self.term_lengths[self.row_kinds[self.term_rows] >= RowKind.SOS1], 1, 1)
            and self.term_lengths.sum() == len(self.term_literals)
            and within(self.term_literals, 0, 2 * n - 1)
            and bool(np.isfinite(self.term_values).all())
            and not np.isnan(sides).any()
        )


def _opened(pairs: list[list[float]], infinity: float) -> Reals:
    """Pairs of a lower and an upper limit, of which the huge ones stand for none."""
    limits = np.array(pairs, float)
    return np.where(limits * [-1, 1] >= infinity, [-math.inf, math.inf], limits)


def _kind_of(column: Column) -> VariableKind:
    if column.is_spin:
        return VariableKind.SPIN
    return VariableKind.BINARY if column.is_used else VariableKind.UNUSED
