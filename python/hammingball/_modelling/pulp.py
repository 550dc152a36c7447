"""PuLP's problems, of version 4 or before. PuLP itself is not imported."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from hammingball import _core
from hammingball._arguments import checks
from hammingball._arguments.naming import is_integer
from hammingball._modelling.program import Column, Program, Row, RowKind
from hammingball._modelling.translation import landscape_of, set_goals

_MAXIMISE, _AT_MOST, _AT_LEAST = -1, -1, 1  # PuLP's codes.


def from_pulp(
    problem: Any,
    objectives: Any = None,
    *,
    maximise: checks.Directions | None = None,
    objective_names: Sequence[Hashable] | None = None,
) -> _core.Landscape:
    """A PuLP problem's constraints, with its own objective or with several others.

    Parameters
    ----------
    problem : LpProblem
    objectives : a sequence of expressions, or a dict of them by name, optional
    maximise : bool, or one bool per objective, optional
        By default, the problem's sense.
    """
    if not is_problem(problem):
        raise TypeError(f"problem must be a PuLP LpProblem, not {type(problem).__name__}")
    _refuse_ordered_sets(problem)
    expressions, names = _objectives_of(problem, objectives)
    program = Program()
    literals = {
        name: program.add_column(_column_of(variable))
        for name, variable in variables_of([problem, *expressions]).items()
    }

    def add_terms(row: int, expression: Any) -> None:
        for variable, coefficient in _terms_of(expression):
            literal = literals[variable.name]
            program.columns[literal // 2].is_used = True
            program.add_term(row, coefficient, (literal,))

    senses = problem.sense == _MAXIMISE if maximise is None else maximise
    names = names if objective_names is None else objective_names
    goals = set_goals(program, senses, names, len(expressions))
    for row, expression in zip(goals, expressions, strict=True):
        program.add_term(row, getattr(expression, "constant", 0), ())
        add_terms(row, expression)
    held = problem.constraints  # A dict before PuLP 3.3.
    for constraint in held() if callable(held) else held.values():
        lower = -math.inf if constraint.sense == _AT_MOST else -constraint.constant
        upper = math.inf if constraint.sense == _AT_LEAST else -constraint.constant
        add_terms(program.add_row(Row(constraint.name, lower, upper)), constraint)
    for name, members in _sets_of(problem).items():
        add_terms(
            program.add_row(Row(_set_name(name), kind=RowKind.SOS1)), dict.fromkeys(members, 1)
        )
    return landscape_of(program)


def is_problem(model: Any) -> bool:
    return hasattr(model, "variablesDict")


def _is_variable(item: Any) -> bool:
    return hasattr(item, "lowBound")


def _is_expression(item: Any) -> bool:
    return _is_variable(item) or (hasattr(item, "items") and hasattr(item, "constant"))


def _refuse_ordered_sets(problem: Any) -> None:
    if names := list(getattr(problem, "sos2", ())):
        raise ValueError(f"the special ordered set {names[0]!r} is an SOS2, which is not supported")
    if hasattr(problem, "has_sos") and problem.has_sos() and not _sets_of(problem):
        raise ValueError(
            "the problem has a special ordered set, which this version of PuLP does not show; "
            "have it write an LP file, and read that"
        )


def _sets_of(problem: Any) -> dict[Hashable, Any]:
    """Those of type 1: by name, the weight of each variable."""
    return dict(getattr(problem, "sos1", {}))


def _set_name(key: Hashable) -> Hashable:
    """Sets are often just numbered, and a number would pass for the place of a constraint."""
    return f"sos1[{key}]" if is_integer(key) else key


def _objectives_of(problem: Any, objectives: Any) -> tuple[list[Any], Sequence[Hashable] | None]:
    objectives = problem.objective if objectives is None else objectives
    if objectives is None:
        return [{}], None
    if isinstance(objectives, Mapping) and not _is_expression(objectives):
        expressions, names = list(objectives.values()), list(objectives)
    else:
        is_one = _is_expression(objectives) or not isinstance(objectives, Iterable)
        expressions = [objectives] if is_one else list(objectives)
        names = [getattr(expression, "name", None) for expression in expressions]
    if not all(map(_is_expression, expressions)):
        raise TypeError("objectives must be PuLP expressions or variables")
    return expressions, names if len(set(names) - {None}) == len(names) else None


def _terms_of(expression: Any) -> Iterable[tuple[Any, float]]:
    return [(expression, 1)] if _is_variable(expression) else expression.items()


def variables_of(owners: Iterable[Any]) -> dict[Hashable, Any]:
    """Those of some problems and expressions, by name."""
    found: dict[Hashable, Any] = {}
    for owner in owners:
        if is_problem(owner):
            own = [*owner.variables(), *(v for each in _sets_of(owner).values() for v in each)]
        else:
            own = [variable for variable, _ in _terms_of(owner)]
        for variable in own:
            if _identity(found.setdefault(variable.name, variable)) != _identity(variable):
                raise ValueError(f"two variables are called {variable.name!r}")
    return found


def _identity(variable: Any) -> int:
    """PuLP 4 makes a new object each time that it hands out a variable."""
    return getattr(variable, "id", id(variable))


def _column_of(variable: Any) -> Column:
    lower = -math.inf if variable.lowBound is None else variable.lowBound
    upper = math.inf if variable.upBound is None else variable.upBound
    return Column(variable.name, lower, upper, variable.cat != "Continuous", is_used=False)
