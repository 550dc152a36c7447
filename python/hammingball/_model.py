"""Problems written term by term."""

import math
import numbers
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hammingball import _checks, _core
from hammingball._builder import Builder, Rows


class _Products:
    """Products of literals with a number each, gathered one at a time."""

    def __init__(self) -> None:
        self.lengths: list[int] = []
        self.literals: list[int] = []
        self.numbers: list[float] = []

    def add(self, literals: Sequence[int], number: float = 1) -> None:
        self.lengths.append(len(literals))
        self.literals.extend(literals)
        self.numbers.append(number)

    def rows(self) -> Rows:
        return Rows(np.array(self.lengths, np.uint32), np.array(self.literals, np.uint32))


class _Names:
    """Finds a variable or an objective by name, or else by number."""

    def __init__(self, kind: str, count: int, names: Iterable[Hashable] | None) -> None:
        if isinstance(names, str):
            raise TypeError(f"{kind}_names must be a sequence of names")
        self.kind = kind
        self.count = count
        self.names = None if names is None else tuple(names)
        self._places = {name: place for place, name in enumerate(self.names or ())}
        if self.names is not None and not len(self.names) == len(self._places) == count:
            raise ValueError(f"{kind}_names must be {count} distinct names")

    def find(self, key: Hashable, argument: str) -> int:
        if key in self._places:
            return self._places[key]
        if isinstance(key, bool) or not isinstance(key, numbers.Integral):
            if self.names is None:
                raise TypeError(f"{argument}: {key!r} is not the number of a {self.kind}")
            raise ValueError(f"{argument}: no {self.kind} is called {key!r}")
        if not 0 <= int(key) < self.count:
            raise ValueError(f"{argument}: {key} is out of range for {self.count} {self.kind}s")
        return int(key)


class Model:
    """Builds a landscape from terms, tables, functions, clauses and constraints.

    Variables and objectives are given by name, or by number from 0. A call that raises leaves the
    model as it was.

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
        self._maximise = _checks.directions(maximise)
        if objective_names is not None and np.ndim(maximise) == 0:
            self._maximise *= len(objective_names)
        d = _checks.size(len(self._maximise), "the number of objectives", 1, _core.MAX_OBJECTIVES)
        self._variables = _Names("variable", n, variable_names)
        self._objectives = _Names("objective", d, objective_names)
        self._terms = [_Products() for _ in range(d)]
        self._tables: dict[tuple[int, ...], NDArray[np.float64]] = {}  # Shared between objectives.
        self._real_tables: set[int] = set()
        self._hard_clauses = _Products()
        self._limits: list[tuple[list[int], NDArray[Any], float, float]] = []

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

        The product may have any length. With no variables it is a constant.
        """
        terms = self._terms[self._objectives.find(objective, "objective")]
        terms.add(self._literals(variables, negated), _number(coefficient, "coefficient"))

    def add_table(
        self, objective: Hashable, variables: Iterable[Hashable], table: ArrayLike
    ) -> None:
        """Adds a table of 2**k values. The first variable is the lowest bit of the index."""
        column = self._objectives.find(objective, "objective")
        scope = self._scope(variables)
        values = _checks.reals(table, "table")
        if values.shape != (2 ** len(scope),):
            raise ValueError(f"table must have shape ({2 ** len(scope)},), not {values.shape}")
        if scope not in self._tables:
            self._tables[scope] = np.zeros((len(values), self.num_objectives))
        self._tables[scope][:, column] += values
        if values.dtype.kind == "f":
            self._real_tables.add(column)

    def add_function(
        self, objective: Hashable, variables: Iterable[Hashable], function: Callable[..., float]
    ) -> None:
        """Adds `function`, which takes a 0 or 1 per variable. It is tabulated now, once."""
        self._objectives.find(objective, "objective")
        keys = variables if isinstance(variables, str) else list(variables)
        bits = range(len(self._scope(keys)))
        values = [function(*(row >> bit & 1 for bit in bits)) for row in range(2 ** len(bits))]
        self.add_table(objective, keys, _checks.reals(values, "the values of function"))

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
        weight = _number(weight, "weight")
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

        One number serves as the coefficient of all variables, which gives a cardinality.
        """
        literals = self._literals(variables)
        values = _checks.reals(coefficients, "coefficients")
        if values.shape not in ((), (len(literals),)):
            raise ValueError(f"coefficients must have shape ({len(literals)},), not {values.shape}")
        if values.dtype.kind != "f" and np.abs(values, dtype=float).sum() >= 2**53:
            raise ValueError("coefficients would overflow: their sum must stay below 2**53")
        if lower is None and upper is None:
            raise ValueError("a constraint needs lower, upper or both")
        least = -math.inf if lower is None else _checks.real(lower, "lower", finite=False)
        most = math.inf if upper is None else _checks.real(upper, "upper", finite=False)
        if least > most:
            raise ValueError(f"lower ({lower}) must not exceed upper ({upper})")
        self._limits.append((literals, np.full(len(literals), values, float), least, most))

    def build(self) -> _core.Landscape:
        """The landscape as the model now stands. The model can go on being changed."""
        builder = Builder(self.num_variables, self._maximise)
        builder.labels = {
            "variable_names": self._variables.names,
            "objective_names": self._objectives.names,
        }
        if self._tables:
            scopes = Rows(
                np.array([len(scope) for scope in self._tables]),
                np.array([variable for scope in self._tables for variable in scope]),
            )
            builder.add_tables(scopes, np.concatenate(list(self._tables.values())))
            builder.integers[:] = [i not in self._real_tables for i in range(self.num_objectives)]
        for objective, terms in enumerate(self._terms):
            builder.add_products(terms.rows(), terms.numbers, objective)
        builder.add_hard_clauses(self._hard_clauses.rows())
        for literals, values, lower, upper in self._limits:
            products = Rows.regular(np.reshape(literals, (-1, 1)))
            builder.add_constraints(Rows.regular([values]), products, lower, upper)
        return builder.build()

    def __repr__(self) -> str:
        return f"Model(num_variables={self.num_variables}, maximise={self._maximise})"

    def _literals(
        self, variables: Iterable[Hashable], negated: Iterable[Hashable] = ()
    ) -> list[int]:
        literals: dict[int, int] = {}
        for sign, (argument, keys) in enumerate([("variables", variables), ("negated", negated)]):
            if isinstance(keys, str) or not isinstance(keys, Iterable):
                raise TypeError(f"{argument} must be a sequence, such as [{keys!r}]")
            for key in keys:
                variable = self._variables.find(key, argument)
                if variable in literals:
                    raise ValueError(f"{argument}: {key!r} is repeated")
                literals[variable] = 2 * variable + sign
        return list(literals.values())

    def _scope(self, variables: Iterable[Hashable]) -> tuple[int, ...]:
        scope = tuple(literal // 2 for literal in self._literals(variables))
        _checks.size(len(scope), "the number of variables in a table", 0, _core.MAX_TABLE_WIDTH)
        return scope


def _number(value: float, name: str) -> float:
    """Whole numbers stay whole, so that they are kept exact."""
    number = _checks.real(value, name)
    if not isinstance(value, numbers.Integral):
        return number
    if abs(number) >= 2**53:
        raise ValueError(f"{name} would overflow: whole numbers must stay below 2**53")
    return int(value)
