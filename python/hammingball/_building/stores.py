"""What a model gathers: flat arrays, which grow by one row or by many at a time."""

from array import array
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from hammingball import _core
from hammingball._arguments.numerics import Precision
from hammingball._building.builder import Builder, Rows

_BYTES_PER_LITERAL = 32  # At the peak, while the landscape is built.
_LITERALS_PER_CHECK = 2**14


def extend(target: "array[Any]", values: ArrayLike) -> None:
    target.frombytes(np.asarray(values, target.typecode).tobytes())


class _Store:
    literals: "array[int]"

    def require_room(self, count: int) -> None:
        """For so many more literals."""
        held = len(self.literals)
        if held % _LITERALS_PER_CHECK + count >= _LITERALS_PER_CHECK:
            _core.require_memory(_BYTES_PER_LITERAL * (held + count), "the terms of the model")

    def state(self) -> dict[str, Any]:
        """Plain lists, for a pickle."""
        return {name: list(field) for name, field in vars(self).items()}

    @classmethod
    def from_state(cls, state: Mapping[str, Any]) -> Self:
        store = cls()
        for name, field in vars(store).items():
            field.extend(state[name])
        return store


class Products(_Store):
    """Products of literals, with a number each."""

    def __init__(self) -> None:
        self.lengths, self.literals, self.numbers = array("I"), array("I"), array("d")

    def __len__(self) -> int:
        return len(self.lengths)

    def add(self, literals: Sequence[int], number: float) -> None:
        self.lengths.append(len(literals))
        self.literals.extend(literals)
        self.numbers.append(number)

    def add_many(self, products: Rows, numbers: ArrayLike) -> None:
        self.require_room(len(products.items))
        extend(self.lengths, products.lengths)
        extend(self.literals, products.items)
        extend(self.numbers, numbers)

    def add_to(self, builder: Builder, objective: int) -> None:
        products = Rows(np.array(self.lengths), np.array(self.literals))
        builder.add_products(products, np.array(self.numbers), objective)


class Constraints(_Store):
    """Constraints on sums of literals."""

    def __init__(self) -> None:
        self.lengths, self.literals, self.coefficients = array("I"), array("I"), array("d")
        self.lower, self.upper, self.precisions = array("d"), array("d"), array("B")
        self.names: list[Hashable] = []

    def add(
        self,
        literals: Sequence[int],
        coefficients: Sequence[float],
        bounds: tuple[float, float],
        precision: Precision = Precision.WHOLE,
        name: Hashable = None,
    ) -> None:
        self.lengths.append(len(literals))
        self.literals.extend(literals)
        self.coefficients.extend(coefficients)
        self.lower.append(bounds[0])
        self.upper.append(bounds[1])
        self.precisions.append(precision)
        self.names.append(name)

    def add_many(
        self,
        literals: Rows,
        coefficients: ArrayLike,
        bounds: tuple[ArrayLike, ArrayLike],
        precision: Precision,
        names: Sequence[Hashable],
    ) -> None:
        extend(self.lengths, literals.lengths)
        extend(self.literals, literals.items)
        extend(self.coefficients, coefficients)
        extend(self.lower, bounds[0])
        extend(self.upper, bounds[1])
        extend(self.precisions, np.full(len(names), precision))
        self.names.extend(names)

    def add_to(self, builder: Builder) -> None:
        builder.add_constraints(
            Rows(np.array(self.lengths), np.array(self.coefficients)),
            Rows.regular(np.array(self.literals)[:, None]),
            np.array(self.lower),
            np.array(self.upper),
            np.array(self.precisions),
        )


class LogicalRows(Constraints):
    """Rows that also have the kind and the subject of a program's rows."""

    def __init__(self) -> None:
        super().__init__()
        self.kinds, self.subjects = array("B"), array("q")
