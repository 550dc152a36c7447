"""Problems written term by term."""

import dataclasses
import itertools
import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hammingball import _checks, _core, _labels, _numbers
from hammingball._builder import Builder, Rows
from hammingball._labels import Names
from hammingball._numbers import Precision

_Table = tuple[tuple[int, ...], NDArray[np.float64]]  # A scope, and a column per objective.


@dataclasses.dataclass
class _Products:
    """Products of literals with a number each, gathered one at a time."""

    lengths: list[int] = dataclasses.field(default_factory=list)
    literals: list[int] = dataclasses.field(default_factory=list)
    numbers: list[float] = dataclasses.field(default_factory=list)

    def add(self, literals: Sequence[int], number: float = 1) -> None:
        self.lengths.append(len(literals))
        self.literals.extend(literals)
        self.numbers.append(number)

    def rows(self) -> Rows:
        return Rows(np.array(self.lengths, np.uint32), np.array(self.literals, np.uint32))


class _Names(Names):
    """What pickles of version 1 call it."""


class _Limit(NamedTuple):
    literals: list[int]
    coefficients: NDArray[np.float64]
    lower: float
    upper: float
    precision: Precision


class Model:
    """Builds a landscape from terms, tables, functions, clauses and constraints.

    Variables and objectives are given by name, or by number from 0 unless a name is an integer. A
    call that raises leaves the model as it was.

    Parameters
    ----------
    num_variables : int
    maximise : bool, or one bool per objective
        A sequence also sets the number of objectives.
    variable_names, objective_names : sequence, optional

    Examples
    --------
    >>> model = Model(3, maximise=[True, False])
    >>> model.add_term(0, [0, 1], 5)
    >>> model.add_term(1, [2], 0.5)
    >>> model.build().evaluate([1, 1, 1])
    array([5. , 0.5])
    """

    def __init__(
        self,
        num_variables: int,
        *,
        maximise: _checks.Directions = True,
        variable_names: Iterable[Hashable] | None = None,
        objective_names: Sequence[Hashable] | None = None,
    ) -> None:
        n = _checks.size(num_variables, "num_variables", 1, _core.MAX_VARIABLES)
        count = None if objective_names is None else len(objective_names)
        self._maximise = _checks.directions(
            maximise, count if np.ndim(maximise) == 0 else None, objective_names
        )
        d = _checks.size(len(self._maximise), "the number of objectives", 1, _core.MAX_OBJECTIVES)
        self._variables = Names("variable", n, variable_names)
        self._objectives = Names("objective", d, objective_names)
        self._precisions = [Precision.WHOLE] * d
        self._terms = [_Products() for _ in range(d)]
        self._tables: dict[tuple[int, ...], NDArray[np.float64]] = {}  # Shared between objectives.
        self._further_tables: list[_Table] = []  # Adding these to the first would round.
        self._hard_clauses = _Products()
        self._limits: list[_Limit] = []

    @property
    def num_variables(self) -> int:
        return self._variables.count

    @property
    def num_objectives(self) -> int:
        return self._objectives.count

    def add_term(
        self,
        objective: Hashable,
        variables: Iterable[Hashable],
        coefficient: float,
        *,
        negated: Iterable[Hashable] = (),
    ) -> None:
        """Adds the coefficient when all `variables` are 1 and all `negated` are 0.

        The product may have any length, and a repeated variable counts once. With no variables it
        is a constant.
        """
        index = self._objectives.find(objective, "objective")
        literals = self._literals(variables, negated)
        self._terms[index].add(literals, self._number(index, coefficient, "coefficient"))

    def add_table(
        self, objective: Hashable, variables: Iterable[Hashable], table: ArrayLike
    ) -> None:
        """Adds a table of 2**k values. The first variable is the lowest bit of the index."""
        column = self._objectives.find(objective, "objective")
        scope = self._scope(variables)
        self._add_table(column, scope, _numbers.reals(table, "table"))

    def add_function(
        self, objective: Hashable, variables: Iterable[Hashable], function: Callable[..., float]
    ) -> None:
        """Adds `function`, which takes a 0 or 1 per variable. It is tabulated now, once."""
        column = self._objectives.find(objective, "objective")
        scope = self._scope(variables)
        bits = range(len(scope))
        values = [function(*(row >> bit & 1 for bit in bits)) for row in range(2 ** len(bits))]
        self._add_table(column, scope, _numbers.reals(values, "the values of function"))

    def add_clause(
        self,
        objective: Hashable,
        variables: Iterable[Hashable] = (),
        weight: float = 1,
        *,
        negated: Iterable[Hashable] = (),
    ) -> None:
        """Adds a soft clause: one of `variables` should be 1, or one of `negated` be 0.

        A maximised objective earns the weight when the clause holds. A minimised one pays it when
        the clause fails.
        """
        index = self._objectives.find(objective, "objective")
        failure = [literal ^ 1 for literal in self._literals(variables, negated)]
        weight = self._number(index, weight, "weight")
        if self._maximise[index]:
            self._terms[index].add([], weight)
        self._terms[index].add(failure, -weight if self._maximise[index] else weight)

    def add_hard_clause(
        self, variables: Iterable[Hashable] = (), *, negated: Iterable[Hashable] = ()
    ) -> None:
        """Requires one of `variables` to be 1, or one of `negated` to be 0."""
        self._hard_clauses.add(self._literals(variables, negated))

    def add_linear_constraint(
        self,
        variables: Iterable[Hashable],
        coefficients: ArrayLike = 1,
        lower: float | None = None,
        upper: float | None = None,
    ) -> None:
        """Requires lower <= sum of coefficient * variable <= upper.

        One number serves as the coefficient of all variables, which gives a cardinality. A dict or
        a Series of coefficients is matched to the variables by name.
        """
        chosen = self._distinct(variables)
        # Two columns of one table belong together, whatever its rows are called.
        both_columns = _labels.is_pandas(variables) and _labels.is_pandas(coefficients)
        if not (both_columns and variables.index.equals(coefficients.index)):  # type: ignore[attr-defined, union-attr]
            coefficients = self._variables.arrange(coefficients, "coefficients", chosen)
        values, precision = _numbers.reals(coefficients, "coefficients")
        if values.shape not in ((), (len(chosen),)):
            raise ValueError(f"coefficients must have shape ({len(chosen)},), not {values.shape}")
        row = np.full(len(chosen), values, float)
        if precision == Precision.WHOLE and np.abs(row).sum() > _numbers.LARGEST_WHOLE:
            raise ValueError("coefficients would overflow: their sum must stay below 2**53")
        if lower is None and upper is None:
            raise ValueError("a constraint needs lower, upper or both")
        bounds = []
        for name, bound, default in (("lower", lower, -math.inf), ("upper", upper, math.inf)):
            number, own = _numbers.scalar(default if bound is None else bound, name, bound=True)
            bounds.append(number)
            precision = max(precision, own) if own > Precision.DOUBLE else precision
        if bounds[0] > bounds[1]:
            raise ValueError(f"lower ({lower}) must not exceed upper ({upper})")
        self._limits.append(_Limit([2 * v for v in chosen], row, bounds[0], bounds[1], precision))

    def build(self) -> _core.Landscape:
        """The landscape as the model now stands. The model can go on being changed."""
        builder = Builder(self.num_variables, self._maximise)
        builder.labels = {
            "variable_names": self._variables.names,
            "objective_names": self._objectives.names,
        }
        if tables := [*self._tables.items(), *self._further_tables]:
            scopes = _rows([scope for scope, _ in tables])
            builder.add_tables(scopes, np.concatenate([values for _, values in tables]))
            builder.merge_tables = bool(self._further_tables)
        for objective, terms in enumerate(self._terms):
            builder.add_products(terms.rows(), terms.numbers, objective)
        builder.precisions[:] = self._precisions
        builder.add_hard_clauses(self._hard_clauses.rows())
        if self._limits:
            literals, coefficients, lower, upper, precisions = zip(*self._limits, strict=True)
            members = _rows(literals)
            builder.add_constraints(
                Rows(members.lengths, np.concatenate(coefficients)),
                Rows.regular(members.items[:, None]),
                lower,
                upper,
                precisions,
            )
        return builder.build()

    def __repr__(self) -> str:
        return f"Model(num_variables={self.num_variables}, maximise={self._maximise})"

    def __getstate__(self) -> dict[str, Any]:
        """Plain values only, so that the private classes stay free to change."""
        return {
            "version": _core.STATE_VERSION,
            "num_variables": self.num_variables,
            "maximise": self._maximise,
            "variable_names": self._variables.names,
            "objective_names": self._objectives.names,
            "precisions": list(map(int, self._precisions)),
            "terms": [vars(terms) for terms in self._terms],
            "tables": self._tables,
            "further_tables": self._further_tables,
            "hard_clauses": vars(self._hard_clauses),
            "limits": [(*limit[:-1], int(limit.precision)) for limit in self._limits],
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = state if "version" in state else _from_version_1(state)
        if state["version"] > _core.STATE_VERSION:
            raise ValueError("the model was stored by a newer hammingball; upgrade this one")
        self._maximise = state["maximise"]
        self._variables = Names("variable", state["num_variables"], state["variable_names"])
        self._objectives = Names("objective", len(self._maximise), state["objective_names"])
        self._precisions = list(map(Precision, state["precisions"]))
        self._terms = [_Products(**terms) for terms in state["terms"]]
        self._tables = state["tables"]
        self._further_tables = state["further_tables"]
        self._hard_clauses = _Products(**state["hard_clauses"])
        self._limits = [_Limit._make([*row, Precision(code)]) for *row, code in state["limits"]]

    def _number(self, objective: int, value: object, name: str) -> float:
        number, precision = _numbers.scalar(value, name)
        self._precisions[objective] = max(self._precisions[objective], precision)
        return number

    def _add_table(self, column: int, scope: tuple[int, ...], table: _numbers.Numbers) -> None:
        if table.values.shape != (2 ** len(scope),):
            raise ValueError(
                f"table must have shape ({2 ** len(scope)},), not {table.values.shape}"
            )
        target = self._tables.get(scope)
        if target is None or target[:, column].any():
            fresh = np.zeros((len(table.values), self.num_objectives))
            if self._tables.setdefault(scope, fresh) is not fresh:
                self._further_tables.append((scope, fresh))
            target = fresh
        target[:, column] = table.values
        self._precisions[column] = max(self._precisions[column], table.precision)

    def _find(self, keys: Iterable[Hashable], argument: str) -> list[int]:
        if isinstance(keys, str) or not isinstance(keys, Iterable):
            raise TypeError(f"{argument} must be a sequence, such as [{keys!r}]")
        return [self._variables.find(key, argument) for key in keys]

    def _literals(self, variables: Iterable[Hashable], negated: Iterable[Hashable]) -> list[int]:
        literals = [2 * variable for variable in self._find(variables, "variables")]
        literals += [2 * variable + 1 for variable in self._find(negated, "negated")]
        return list(dict.fromkeys(literals))

    def _distinct(self, variables: Iterable[Hashable]) -> list[int]:
        found = self._find(variables, "variables")
        if len(set(found)) < len(found):
            ((twice, _),) = Counter(found).most_common(1)
            name = (self._variables.names or range(self.num_variables))[twice]
            raise ValueError(f"variables: {name!r} is repeated")
        return found

    def _scope(self, variables: Iterable[Hashable]) -> tuple[int, ...]:
        scope = tuple(self._distinct(variables))
        _checks.size(len(scope), "the number of variables in a table", 0, _core.MAX_TABLE_WIDTH)
        if len(scope) > 12:
            _core.require_memory((32 + 24 * self.num_objectives) * 2 ** len(scope), "the table")
        return scope


def _rows(lists: Sequence[Sequence[int]]) -> Rows:
    lengths = np.fromiter(map(len, lists), np.uint32, len(lists))
    return Rows(lengths, np.fromiter(itertools.chain.from_iterable(lists), np.uint32))


def _from_version_1(old: dict[str, Any]) -> dict[str, Any]:
    """That version pickled the attributes as they were."""
    reals = [
        objective in old["_real_tables"] or float in set(map(type, terms.numbers))
        for objective, terms in enumerate(old["_terms"])
    ]
    return {
        "version": 1,
        "num_variables": old["_variables"].count,
        "maximise": old["_maximise"],
        "variable_names": old["_variables"].names,
        "objective_names": old["_objectives"].names,
        "precisions": [Precision.DOUBLE if real else Precision.WHOLE for real in reals],
        "terms": [vars(terms) for terms in old["_terms"]],
        "tables": old["_tables"],
        "further_tables": [],
        "hard_clauses": vars(old["_hard_clauses"]),
        "limits": [(*limit, Precision.DOUBLE) for limit in old["_limits"]],
    }
