"""Pyomo's concrete models. Pyomo is imported only once one of its models has been given."""

import decimal
import functools
import importlib
import math
from collections import defaultdict
from collections.abc import Hashable, Iterable
from typing import Any

from hammingball import _core
from hammingball._arguments import numerics
from hammingball._arguments.numerics import Precision
from hammingball._modelling.program import Column, Program, Row
from hammingball._modelling.translation import builder_of

Polynomial = dict[frozenset[int], Any]  # From products of literals to their coefficients.

_BYTES_PER_TERM = 400
_FEW_TERMS = 10_000
_DIGITS = 50
_LARGEST_EXPONENT = 1000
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


def _column_of(variable: Any) -> Column:
    if variable.fixed and variable.value is None:
        raise ValueError(f"the variable {variable.name!r} is fixed, but has no value")
    lower, upper = (variable.value, variable.value) if variable.fixed else _bounds(variable)
    return Column(variable.name, lower, upper, variable.is_integer())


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


class _Translator:
    """Pyomo's own collecting of terms stops at the second degree, and rounds: 5.1 x - 5 x would
    fall short of 0.1 x."""

    def __init__(self, variables: Iterable[Any]) -> None:
        self.program = Program()
        self._pyomo = importlib.import_module("pyomo.core")
        self._literals: dict[int, int] = {}  # By id, since == builds an expression.
        self._name: Hashable = None  # Of the row in hand.
        for variable in variables:
            self._literal(variable)

    def add(self, row: Row, expression: Any) -> None:
        index, self._name = self.program.add_row(row), row.name
        try:
            with decimal.localcontext(decimal.Context(prec=_DIGITS)):
                polynomial = self._expanded(expression)
        except (RecursionError, ArithmeticError) as error:
            raise ValueError(f"{row.name!r} cannot be multiplied out: {error!r}") from None
        for product, number in polynomial.items():
            value = number if isinstance(number, int) else float(number)
            self.program.add_term(index, value, sorted(product))

    def _literal(self, variable: Any) -> int:
        if id(variable) not in self._literals:
            self._literals[id(variable)] = self.program.add_column(_column_of(variable))
        return self._literals[id(variable)]

    def _number(self, node: Any) -> int | decimal.Decimal:
        value = self._pyomo.value(node)
        number, precision = numerics.scalar(value, f"a coefficient of {self._name!r}")
        if precision == Precision.WHOLE:
            return int(number)
        return decimal.Decimal(str(value if precision >= Precision.SINGLE else number))

    def _expanded(self, node: Any) -> Polynomial:
        kinds, is_fixed = self._pyomo.expr, self._pyomo.is_fixed
        if not hasattr(node, "is_variable_type"):
            return {frozenset(): self._number(node)}
        if node.is_variable_type() and not node.fixed:
            return {frozenset([self._literal(node)]): 1}
        if isinstance(node, kinds.SumExpression) or node.is_named_expression_type():
            return _sum(map(self._expanded, node.args))
        if isinstance(node, kinds.ProductExpression):
            return functools.reduce(_product, map(self._expanded, self._factors(node)))
        if isinstance(node, kinds.NegationExpression):
            return {product: -each for product, each in self._expanded(node.args[0]).items()}
        if is_fixed(node):
            return {frozenset(): self._number(node)}
        if isinstance(node, kinds.DivisionExpression) and is_fixed(node.args[1]):
            divisor = decimal.Decimal(self._number(node.args[1]))
            return {
                product: each / divisor for product, each in self._expanded(node.args[0]).items()
            }
        if isinstance(node, kinds.PowExpression) and is_fixed(node.args[1]):
            exponent = self._number(node.args[1])
            if 0 <= exponent <= _LARGEST_EXPONENT and exponent % 1 == 0:
                return _power(self._expanded(node.args[0]), int(exponent))
        raise ValueError(f"{self._name!r} is no polynomial: it has {str(node)[:100]}")

    def _factors(self, node: Any) -> list[Any]:
        """A long product is a deep tree, too deep for recursion."""
        factors, waiting = [], [node]
        while waiting:
            if isinstance(part := waiting.pop(), self._pyomo.expr.ProductExpression):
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
    if (count := len(first) * len(second)) > _FEW_TERMS:
        _core.require_memory(_BYTES_PER_TERM * count, "multiplying out a product")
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
