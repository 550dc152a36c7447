"""Multiplies out Pyomo's expressions, without recursion and each shared one once.

Pyomo's own collecting of terms stops at the second degree, and rounds: 5.1 x - 5 x would fall short
of 0.1 x.
"""

import contextlib
import decimal
import importlib
from collections import Counter
from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any

from hammingball import _core
from hammingball._arguments import numerics
from hammingball._arguments.numerics import Precision

Number = int | Decimal
Polynomial = dict[tuple[int, ...], Number]  # From sorted products of literals to coefficients.

_BYTES_PER_TERM = 400
_FEW_TERMS = 10_000
_DIGITS = 50
_RESIDUE = Decimal("1e-40")  # The share that thirds leave when they cancel.
_LARGEST_EXPONENT = 1000


class NoPolynomialError(ValueError):
    pass


# An error counts only if it reaches the root, and not in the idle branch of a condition.
Outcome = Polynomial | Exception


class Expander:
    """Takes the `roots` in advance, to know how long each part must be kept.

    `term_of` gives a variable's literal and whether it is binary, or its one value and None.
    """

    def __init__(
        self, roots: Iterable[Any], term_of: Callable[[Any], tuple[Any, bool | None]]
    ) -> None:
        self._pyomo = importlib.import_module("pyomo.core")
        self._kinds = self._pyomo.expr
        self._arithmetic = (
            *(self._kinds.SumExpression, self._kinds.ProductExpression),
            *(self._kinds.NegationExpression, self._kinds.DivisionExpression),
        )
        self._term_of = term_of
        self._general: set[int] = set()  # Literals for which x * x is not x.
        self._name = ""  # Of the row in hand.
        # These go by id, since == builds an expression.
        self._uses: Counter[int] = Counter()
        self._done: dict[int, Outcome] = {}
        waiting = [root for root in roots if self._has_parts(root)]
        while waiting:
            self._uses[id(node := waiting.pop())] += 1
            if self._uses[id(node)] == 1:
                waiting += filter(self._has_parts, node.args)

    def expanded(self, root: Any, name: str) -> Polynomial:
        self._name = name
        with decimal.localcontext(decimal.Context(prec=_DIGITS)):
            waiting = [root] if self._has_parts(root) else []
            while waiting:
                node = waiting[-1]
                if id(node) in self._done:
                    waiting.pop()
                elif parts := [
                    a for a in node.args if self._has_parts(a) and id(a) not in self._done
                ]:
                    waiting += reversed(parts)
                else:
                    self._done[id(node)] = self._outcome(node, list(map(self._take, node.args)))
            outcome = self._take(root)
        if isinstance(outcome, NoPolynomialError):
            raise ValueError(f"{name!r} is no polynomial: it has {outcome}")
        if isinstance(outcome, Exception):
            cause = outcome if isinstance(outcome, ValueError) else repr(outcome)
            raise ValueError(f"{name!r} cannot be multiplied out: {cause}")
        return outcome

    def bound(self, root: Any, name: str, default: float) -> float:
        """Unlike a coefficient, it may be missing or infinite."""
        if root is None:
            return default
        if self._has_parts(root):
            with contextlib.suppress(ValueError):
                return float(self.expanded(root, name)[()])
        return numerics.scalar(self._pyomo.value(root), f"a bound of {name!r}", bound=True)[0]

    def _has_parts(self, node: Any) -> bool:
        """A number times a variable is a leaf, as is a function of parameters."""
        if not hasattr(node, "is_expression_type") or not node.is_expression_type():
            return False
        if type(node) is self._kinds.MonomialTermExpression:
            return type(node.args[0]) not in (int, float)
        return isinstance(node, self._arithmetic) or bool(node.is_potentially_variable())

    def _take(self, node: Any) -> Outcome:
        """The caller may change it. So the last use of a running total costs no copy."""
        if not self._has_parts(node):
            try:
                return self._leaf(node)
            except (ValueError, ArithmeticError) as error:
                return error
        self._uses[id(node)] -= 1
        if self._uses[id(node)] == 0:
            return self._done.pop(id(node))
        kept = self._done[id(node)]
        return kept if isinstance(kept, Exception) else dict(kept)

    def _leaf(self, node: Any) -> Polynomial:
        factor: Number = 1
        if type(node) is self._kinds.MonomialTermExpression:
            factor, node = self._number(node.args[0]), node.args[1]
        if not (hasattr(node, "is_variable_type") and node.is_variable_type()):
            return {(): factor * self._number(node)}
        term, is_binary = self._term_of(node)
        if is_binary is None:
            return {(): factor * self._number(term)}
        if not is_binary:
            self._general.add(term)
        return {(term,): factor}

    def _number(self, node: Any) -> Number:
        value = node if type(node) in (int, float) else self._pyomo.value(node)
        number, precision = numerics.scalar(value, f"a coefficient of {self._name!r}")
        if precision == Precision.WHOLE:
            return int(number)
        if precision == Precision.DOUBLE and _core.meant_fraction(number):
            fraction = numerics.meant(number)
            return Decimal(fraction.numerator) / fraction.denominator
        return Decimal(str(value if precision >= Precision.SINGLE else number))

    def _outcome(self, node: Any, parts: list[Outcome]) -> Outcome:
        if isinstance(node, self._kinds.Expr_ifExpression):
            condition = None if isinstance(parts[0], Exception) else _constant(parts[0])
            if condition is not None:
                return parts[1] if condition else parts[2]
        polynomials = [part for part in parts if not isinstance(part, Exception)]
        if len(polynomials) < len(parts):
            return next(part for part in parts if isinstance(part, Exception))
        try:
            return self._combined(node, polynomials)
        except (ValueError, ArithmeticError) as error:
            return error

    def _combined(self, node: Any, parts: list[Polynomial]) -> Polynomial:
        kinds = self._kinds
        if isinstance(node, kinds.SumExpression) or node.is_named_expression_type():
            return self._sum(parts)
        if isinstance(node, kinds.ProductExpression):
            return self._product(*parts)
        if isinstance(node, kinds.NegationExpression):
            return {product: -each for product, each in parts[0].items()}
        constants = list(map(_constant, parts))
        if isinstance(node, kinds.DivisionExpression) and constants[1] is not None:
            return {product: each / Decimal(constants[1]) for product, each in parts[0].items()}
        if None not in constants:
            values = tuple(
                each if isinstance(each, int) else float(each or 0) for each in constants
            )
            return {(): self._number(node.create_node_with_local_data(values))}
        exponent = constants[1] if isinstance(node, kinds.PowExpression) else None
        if exponent is not None and 0 <= exponent <= _LARGEST_EXPONENT and exponent % 1 == 0:
            return self._power(parts[0], int(exponent))
        is_small = not any(map(self._has_parts, node.args))  # Printing walks every path.
        raise NoPolynomialError(str(node)[:100] if is_small else f"{node.getname()}(...)")

    def _sum(self, parts: list[Polynomial]) -> Polynomial:
        """For a binary, 1 - x becomes a literal, so that a product of many such stays one term."""
        total = max(parts, key=len, default={})
        for part in parts:
            if part is not total:
                _add(total, part.items())
        if len(total) == 2 and () in total and sum(total.values()) == 0:
            literal, *others = max(total, key=len)
            if not others and literal not in self._general:
                return {(literal ^ 1,): total[()]}
        return total

    def _product(self, first: Polynomial, second: Polynomial) -> Polynomial:
        if (count := len(first) * len(second)) > _FEW_TERMS:
            _core.require_memory(_BYTES_PER_TERM * count, "multiplying out a product")
        total: Polynomial = {}
        _add(
            total,
            (
                (self._joined(left, right), a * b)
                for left, a in first.items()
                for right, b in second.items()
            ),
        )
        return total

    def _joined(self, left: tuple[int, ...], right: tuple[int, ...]) -> tuple[int, ...]:
        if not (left and right):
            return left or right
        repeated = [each for each in right if each in self._general] if self._general else []
        binaries = set(right).difference(left, repeated)
        return tuple(sorted([*left, *binaries, *repeated]))

    def _power(self, base: Polynomial, exponent: int) -> Polynomial:
        power: Polynomial = {(): 1}
        for bit in f"{exponent:b}":
            power = self._product(self._product(power, base) if bit == "1" else power, power)
        return power


def _constant(polynomial: Polynomial) -> Number | None:
    return polynomial.get((), 0) if len(polynomial) == (() in polynomial) else None


def _add(total: Polynomial, terms: Iterable[tuple[tuple[int, ...], Number]]) -> None:
    for product, number in terms:
        if product not in total:
            total[product] = number
            continue
        both = total[product] + number
        is_residue = isinstance(both, Decimal) and abs(both) < _RESIDUE * abs(Decimal(number))
        total[product] = 0 if is_residue else both
