"""Pyomo's concrete models. Pyomo is imported only once one of its models has been given."""

import functools
import math
from collections import defaultdict
from collections.abc import Hashable, Iterable
from typing import Any

from hammingball import _core
from hammingball._modelling.program import Column, Program, Row
from hammingball._modelling.translation import builder_of

Polynomial = dict[frozenset[int], Any]  # From products of literals to their coefficients.

_BYTES_PER_TERM = 400
# Components that restrict nothing by themselves.
_PASSIVE = (
    *("Block", "Var", "BooleanVar", "Param", "Set", "SetOf", "RangeSet", "Expression", "Suffix"),
    *("BuildAction", "BuildCheck", "ExternalFunction", "Port"),
)


def from_pyomo(model: Any) -> _core.Landscape:
    """A concrete Pyomo model, with every active objective in the order declared.

    Objectives and constraints may be polynomials of any degree. Names and senses are kept.
    """
    if not is_block(model):
        raise TypeError(f"model must be a Pyomo ConcreteModel, not {type(model).__name__}")
    from pyomo.core import Constraint, Objective

    _check_components(model)
    translator = _Translator(variables_of(model, active=True).values())
    goals = list(model.component_data_objects(Objective, active=True))
    if not goals and (idle := next(model.component_data_objects(Objective), None)) is not None:
        raise ValueError(f"no objective is active; activate {idle.name!r} or another")
    for goal in goals:
        translator.add(Row(goal.name, maximise=not goal.is_minimizing()), goal.expr)
    for constraint in model.component_data_objects(Constraint, active=True):
        translator.add(Row(constraint.name, *_bounds(constraint)), constraint.body)
    return builder_of(translator.program).build()


def is_block(model: Any) -> bool:
    return hasattr(model, "component_data_objects")


def variables_of(model: Any, *, active: bool | None) -> dict[Hashable, Any]:
    """By name: those of the active blocks, or with None of all."""
    from pyomo.core import Var

    return {each.name: each for each in model.component_data_objects(Var, active=active)}


def _check_components(model: Any) -> None:
    if not model.is_constructed():
        raise ValueError("the model is abstract; pass what its create_instance() returns")
    for component in model.component_objects(active=True):
        kind = component.ctype.__name__
        if kind not in (*_PASSIVE, "Objective", "Constraint"):
            raise ValueError(f"{component.name!r} is a {kind}, which is not supported")


def _bounds(item: Any) -> tuple[float, float]:
    lower, upper = item.lb, item.ub
    return -math.inf if lower is None else lower, math.inf if upper is None else upper


class _NotPolynomialError(Exception):
    pass


class _Translator:
    def __init__(self, variables: Iterable[Any]) -> None:
        self.program = Program()
        self._literals: dict[int, int] = {}  # By id, since == builds an expression.
        for variable in variables:
            self._literal(variable)

    def add(self, row: Row, expression: Any) -> None:
        index = self.program.add_row(row)
        try:
            polynomial = self._expanded(expression)
        except _NotPolynomialError as error:
            raise ValueError(f"{row.name!r} is no polynomial: it has {str(error)[:100]}") from None
        for product, coefficient in polynomial.items():
            self.program.add_term(index, coefficient, sorted(product))

    def _literal(self, variable: Any) -> int:
        if id(variable) not in self._literals:
            if variable.fixed and variable.value is None:
                raise ValueError(f"the variable {variable.name!r} is fixed, but has no value")
            lower, upper = (variable.value, variable.value) if variable.fixed else _bounds(variable)
            column = Column(variable.name, lower, upper, variable.is_integer())
            self._literals[id(variable)] = self.program.add_column(column)
        return self._literals[id(variable)]

    def _expanded(self, expression: Any) -> Polynomial:
        """Pyomo collects all up to the second degree."""
        from pyomo.repn import generate_standard_repn

        parts = generate_standard_repn(expression, quadratic=True)
        terms: Polynomial = defaultdict(int, {frozenset(): parts.constant})
        for variable, coefficient in zip(parts.linear_vars, parts.linear_coefs, strict=True):
            terms[frozenset([self._literal(variable)])] += coefficient
        for pair, coefficient in zip(parts.quadratic_vars, parts.quadratic_coefs, strict=True):
            terms[frozenset(map(self._literal, pair))] += coefficient
        if parts.nonlinear_expr is not None:
            for product, coefficient in self._multiplied_out(parts.nonlinear_expr).items():
                terms[product] += coefficient
        return terms

    def _multiplied_out(self, node: Any) -> Polynomial:
        from pyomo.core import expr, is_fixed, value

        if not hasattr(node, "is_variable_type") or is_fixed(node):
            return {frozenset(): value(node)}
        if node.is_variable_type():
            return {frozenset([self._literal(node)]): 1}
        if isinstance(node, expr.SumExpression) or node.is_named_expression_type():
            return _sum(map(self._multiplied_out, node.args))
        if isinstance(node, expr.ProductExpression):
            return functools.reduce(_product, map(self._multiplied_out, _factors(node)))
        if isinstance(node, expr.NegationExpression):
            return _product({frozenset(): -1}, self._multiplied_out(node.args[0]))
        if isinstance(node, expr.DivisionExpression) and is_fixed(node.args[1]):
            terms = self._multiplied_out(node.args[0])
            return {product: each / value(node.args[1]) for product, each in terms.items()}
        if isinstance(node, expr.PowExpression) and is_fixed(node.args[1]):
            exponent = value(node.args[1])
            if exponent >= 0 and exponent % 1 == 0:
                return _power(self._multiplied_out(node.args[0]), int(exponent))
        raise _NotPolynomialError(node)


def _factors(node: Any) -> list[Any]:
    """A long product is a deep tree, too deep for recursion."""
    from pyomo.core.expr import ProductExpression

    factors, waiting = [], [node]
    while waiting:
        if isinstance(part := waiting.pop(), ProductExpression):
            waiting.extend(part.args)
        else:
            factors.append(part)
    return factors


def _sum(polynomials: Iterable[Polynomial]) -> Polynomial:
    """1 - x becomes a literal, so that a product of many such stays one term."""
    total: Polynomial = defaultdict(int)
    for polynomial in polynomials:
        for product, coefficient in polynomial.items():
            total[product] += coefficient
    if sorted(map(len, total)) == [0, 1] and sum(total.values()) == 0:
        (literal,) = max(total, key=len)
        return {frozenset([literal ^ 1]): total[frozenset()]}
    return total


def _product(first: Polynomial, second: Polynomial) -> Polynomial:
    _core.require_memory(_BYTES_PER_TERM * len(first) * len(second), "multiplying out a product")
    total: Polynomial = defaultdict(int)
    for left, a in first.items():
        for right, b in second.items():
            total[left | right] += a * b
    return total


def _power(base: Polynomial, exponent: int) -> Polynomial:
    if exponent == 0:
        return {frozenset(): 1}
    root = _power(base, exponent // 2)
    return _product(_product(root, base) if exponent % 2 else root, root)
