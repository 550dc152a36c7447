"""Pyomo's concrete models. Pyomo is imported only once one of its models has been given."""

import math
from collections.abc import Hashable, Iterable
from typing import Any

from hammingball import _core
from hammingball._mixed.landscape import MixedLandscape
from hammingball._modelling.program import Column, Program, Row, RowKind
from hammingball._modelling.pyomo_expressions import Expander
from hammingball._modelling.translation import landscape_of

# Components that restrict nothing by themselves.
_PASSIVE = (
    *("Block", "Var", "BooleanVar", "Param", "Set", "SetOf", "RangeSet", "Expression", "Suffix"),
    *("BuildAction", "BuildCheck", "ExternalFunction", "Port"),
)


def from_pyomo(model: Any, objectives: Any = None) -> _core.Landscape:
    """A concrete Pyomo model, or one block of it.

    Variables may be binary, integer or continuous. Objectives and constraints may be polynomials of
    any degree, and special ordered sets of type 1. Names and senses are kept.

    Parameters
    ----------
    model : ConcreteModel or Block
    objectives : an Objective or its name, or a sequence of those, optional
        They need not be active. By default the active ones in the order declared, or all if none
        is active.
    """
    if not is_block(model):
        raise TypeError(f"model must be a Pyomo ConcreteModel, not {type(model).__name__}")
    from pyomo.core import Constraint, SOSConstraint

    _check_components(model)
    goals = _own_objectives(model) if objectives is None else _given_objectives(model, objectives)
    limits = [
        (each.name, (each.lower, each.upper), each.body)
        for each in model.component_data_objects(Constraint, active=True)
    ]
    program = Program()
    columns = _Columns(program, variables_of(model, active=True).values())
    roots = [goal.expr for goal in goals]
    roots += (part for _, sides, body in limits for part in (*sides, body))
    expander = Expander(roots, columns.term_of)

    def add(row: Row, expression: Any) -> None:
        index = program.add_row(row)
        for product, number in expander.expanded(expression, str(row.name)).items():
            program.add_term(index, number if isinstance(number, int) else float(number), product)

    for goal in goals:
        add(Row(goal.name, maximise=not goal.is_minimizing()), goal.expr)
    for name, (lower, upper), body in limits:
        sides = expander.bound(lower, name, -math.inf), expander.bound(upper, name, math.inf)
        add(Row(name, *sides), body)
    for each in model.component_data_objects(SOSConstraint, active=True):
        if each.level != 1:
            raise ValueError(f"{each.name!r} is an SOS{each.level}, which is not supported")
        row = program.add_row(Row(each.name, kind=RowKind.SOS1))
        for literal in dict.fromkeys(map(columns.literal_of, each.get_variables())):
            program.add_term(row, 1, (literal,))
    landscape = landscape_of(program)
    if isinstance(landscape, MixedLandscape):
        columns.refuse_gaps()
    return landscape


def is_block(model: Any) -> bool:
    if any(kind.__module__.startswith("pyomo.core.kernel") for kind in type(model).__mro__):
        raise TypeError("pyomo.kernel is not supported; write the model with pyomo.environ")
    return hasattr(model, "component_data_objects")


def variables_of(model: Any, *, active: bool | None) -> dict[Hashable, Any]:
    """By name: those of the active blocks, or with None of all."""
    from pyomo.core import Var

    return {each.name: each for each in model.component_data_objects(Var, active=active)}


def _own_objectives(model: Any) -> list[Any]:
    """Scripts for the epsilon-constraint method leave all of them deactivated."""
    from pyomo.core import Objective

    return list(model.component_data_objects(Objective, active=True)) or [
        goal
        for block in model.block_data_objects(active=True)
        for goal in block.component_data_objects(Objective, descend_into=False)
    ]


def _given_objectives(model: Any, objectives: Any) -> list[Any]:
    from pyomo.core import Objective

    is_one = isinstance(objectives, str) or hasattr(objectives, "ctype")
    goals: list[Any] = []
    for given in [objectives] if is_one or not isinstance(objectives, Iterable) else objectives:
        goal = model.find_component(given) if isinstance(given, str) else given
        if isinstance(given, str) and getattr(goal, "ctype", None) is not Objective:
            raise ValueError(f"objectives: the model has no objective called {given!r}")
        if getattr(goal, "ctype", None) is not Objective:
            raise TypeError(
                "objectives must be Pyomo Objectives, which have a direction, or their names; not "
                f"{type(goal).__name__}"
            )
        if goal.model() is not model.model():
            raise ValueError(f"objectives: {goal.name!r} is no part of this model")
        goals += goal.values() if goal.is_indexed() else [goal]
    if not goals:
        raise ValueError("there must be at least one objective")
    return goals


def _check_components(model: Any) -> None:
    if not model.parent_component().is_constructed():
        raise ValueError("the model is abstract; pass what its create_instance() returns")
    if not model.active:
        raise ValueError(f"{model.name!r} is deactivated, and its constraints with it")
    for component in model.component_objects(active=True):
        kind = component.ctype.__name__
        if kind not in (*_PASSIVE, "Objective", "Constraint", "SOSConstraint"):
            raise ValueError(f"{component.name!r} is a {kind}, which is not supported")


def _bounds(item: Any) -> tuple[float, float]:
    lower, upper = item.lb, item.ub
    return -math.inf if lower is None else lower, math.inf if upper is None else upper


class _Columns:
    """A block's own variables, and then those of other blocks as its expressions meet them."""

    def __init__(self, program: Program, variables: Iterable[Any]) -> None:
        self._program = program
        self._literals: dict[int, int] = {}  # By id, since == builds an expression.
        self._with_gaps: list[Column] = []  # Their domains are sets such as {1, 3, 5}.
        for variable in variables:
            self._declare(variable)

    def term_of(self, variable: Any) -> tuple[Any, bool | None]:
        """As `Expander` takes it."""
        if id(variable) not in self._literals and variable.fixed and variable.value is not None:
            return _column_of(variable).lower, None
        literal = self.literal_of(variable)
        column = self._program.columns[literal // 2]
        is_pinned = column.lower == column.upper and not column.is_integer
        return (column.lower, None) if variable.fixed or is_pinned else (literal, column.is_binary)

    def literal_of(self, variable: Any) -> int:
        """From now on the variable counts as used."""
        if variable.fixed and variable.value is None:
            raise ValueError(f"the variable {variable.name!r} is fixed, but has no value")
        if id(variable) not in self._literals:
            self._declare(variable)
        literal = self._literals[id(variable)]
        self._program.columns[literal // 2].is_used = True
        return literal

    def refuse_gaps(self) -> None:
        for column in self._with_gaps:
            if column.is_used and column.lower != column.upper:
                raise ValueError(
                    f"the domain of the variable {column.name!r} is not a range of integers or of "
                    "reals, which is not supported"
                )

    def _declare(self, variable: Any) -> None:
        self._literals[id(variable)] = self._program.add_column(column := _column_of(variable))
        if not (column.is_integer or variable.is_continuous()):
            self._with_gaps.append(column)


def _column_of(variable: Any) -> Column:
    is_set = variable.fixed and variable.value is not None
    lower, upper = (variable.value, variable.value) if is_set else _bounds(variable)
    column = Column(variable.name, lower, upper, variable.is_integer(), is_used=False)
    column.snap()
    return column
