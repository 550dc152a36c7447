"""Gives a solution back to the user's own model."""

from collections.abc import Hashable, Mapping
from typing import Any

from hammingball._modelling import pulp, pyomo


def load(assignment: Mapping[Hashable, float], model: Any) -> None:
    """Nothing is set unless all can be."""
    owners = model if isinstance(model, list | tuple) else [model]
    if pyomo.is_block(model):
        whole = model.model()  # A block's expressions may read the variables of any other.
        variables = pyomo.variables_of(model if whole is None else whole, active=None)
        _require_all(assignment, variables)
        for name, variable in variables.items():
            constant = variable.lb if variable.lb == variable.ub and not variable.fixed else None
            if (value := assignment.get(name, constant)) is not None:
                value = _typed(value, is_integer=variable.is_integer())
                variable.set_value(value, skip_validation=True)
    elif any(map(pulp.is_problem, owners)):
        variables = pulp.variables_of(owners)
        _require_all(assignment, variables)
        for name, variable in variables.items():
            constant = variable.lowBound if variable.isConstant() else None
            if (value := assignment.get(name, constant)) is not None:
                variable.varValue = _typed(value, is_integer=variable.cat != "Continuous")
    else:
        raise TypeError(f"model must be of Pyomo or PuLP, not a {type(model).__name__}")


def _typed(value: float, *, is_integer: bool) -> float:
    """A solution is all reals if one variable is, but an integer variable should get an int."""
    return int(value) if is_integer and value % 1 == 0 else value


def _require_all(assignment: Mapping[Hashable, float], variables: Mapping[Hashable, Any]) -> None:
    for name in assignment:
        if name not in variables:
            raise ValueError(f"the model has no variable called {name!r}")
