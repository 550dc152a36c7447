"""Matches a dict, a Series, a DataFrame or a result to the variables or objectives, by name."""

import enum
import functools
import numbers
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hammingball._io.storage import stored_name


class VariableKind(enum.IntEnum):
    """As in classes.hpp. A landscape has one per variable only where they differ."""

    BINARY = 0
    SPIN = 1
    UNUSED = 2  # A modelling library's model has it in no objective or constraint.


def is_integer(label: object) -> bool:
    return isinstance(label, numbers.Integral) and not isinstance(label, bool)


def is_pandas(value: object) -> bool:
    """A Series or a DataFrame. pandas is never imported."""
    return hasattr(value, "axes") and hasattr(value, "iloc")


def is_dict(value: object) -> bool:
    return isinstance(value, Mapping) and not hasattr(value, "tocoo")  # scipy's DOK is both.


def match_as_text(axis: Any, other: Any) -> bool:
    """A CSV file gives numbers back as numbers down its side, and as text along its top."""
    return set(axis) != set(other) and set(axis.map(str)) == set(other)


def is_default_index(index: Any) -> bool:
    """The numbers that pandas makes up when it is given no labels."""
    return isinstance(index, range) or (
        type(index).__name__ == "RangeIndex" and (index.start, index.step) == (0, 1)
    )


def listed(labels: Any) -> list[Any]:
    """With Python's own scalars in place of numpy's."""
    return list(labels.tolist() if hasattr(labels, "tolist") else labels)


class Names:
    """The variables or the objectives: their names, or else their numbers."""

    def __init__(self, kind: str, count: int, names: Iterable[Hashable] | None) -> None:
        if isinstance(names, str):
            raise TypeError(f"{kind}_names must be a sequence of names")
        self.kind = kind
        self.count = count
        self.names = None if names is None else tuple(names)
        self._places = {name: place for place, name in enumerate(self.names or ())}
        if self.names is not None and not len(self.names) == len(self._places) == count:
            raise ValueError(f"{kind}_names must be {count} distinct names")
        # Beside a name that is an integer, a number could mean either of two things.
        examples = {type(name): name for name in self._places}
        self._numbered = not any(map(is_integer, examples.values()))

    def find(self, key: Any, argument: str) -> int:
        place = self._places.get(key)
        if place is not None and _is_bool(key) == _is_bool((self.names or ())[place]):
            return place
        if type(key) is not int and not is_integer(key) and self.names is None:
            raise TypeError(f"{argument}: {key!r} is not the number of a {self.kind}")
        if not (self._numbered and (type(key) is int or is_integer(key))):
            raise ValueError(f"{argument}: no {self.kind} is called {key!r}")
        if not 0 <= key < self.count:
            raise ValueError(f"{argument}: {key} is out of range for {self.count} {self.kind}s")
        return int(key)

    def order(
        self,
        labels: Any,
        argument: str,
        wanted: Sequence[int] | None = None,
        *,
        strict: bool = False,
    ) -> NDArray[np.intp] | None:
        """Where each of ours, or each one `wanted`, stands among the labels. None means in order.

        Unless `strict`, labels that cannot be meant as our names are passed over: the row numbers
        of a table, or any labels where we have no names.
        """
        places = range(self.count) if wanted is None else wanted
        given = listed(labels)
        if not strict and not self._are_names(labels, given, places, argument):
            return None
        found: dict[int, int] = {}
        for position, label in enumerate(given):
            if found.setdefault(self._find_stored(label, argument), position) != position:
                raise ValueError(f"{argument}: {label!r} is repeated")
        if missing := [place for place in places if place not in found]:
            name = self.label(missing[0])
            raise ValueError(f"{argument} has no entry for the {self.kind} {name!r}")
        if surplus := found.keys() - places:
            label = given[found[min(surplus)]]
            raise ValueError(f"{argument}: {label!r} is not among the {self.kind}s given")
        order = np.array([found[place] for place in places], np.intp)
        return None if (order == np.arange(len(order))).all() else order

    def label(self, place: int) -> Hashable:
        return place if self.names is None else self.names[place]

    def places(self, labels: Any, argument: str) -> NDArray[np.intp]:
        """Our number for each of the labels, which need not cover all."""
        given = listed(labels)
        found = np.array([self._find_stored(label, argument) for label in given], np.intp)
        if len(given) and (counts := np.bincount(found)).max() > 1:
            raise ValueError(f"{argument}: {self.label(int(counts.argmax()))!r} is repeated")
        return found

    def some(self, values: Any, argument: str) -> tuple[NDArray[np.intp] | None, Any]:
        """The places that a dict, a Series or a DataFrame's columns name, and the values alone.

        None stands for all, in order.
        """
        if not _is_labelled(values):
            return None, values
        if not is_pandas(values):
            return self.places(values.keys(), argument), list(values.values())
        return self.locate(values.axes[-1], argument), values

    def locate(self, index: Any, argument: str) -> NDArray[np.intp] | None:
        """The places that a pandas index names, or None if its labels cannot be meant as ours."""
        given = listed(index)
        numbers_of_some = (
            self.names is None
            and len(given) < self.count
            and not is_default_index(index)
            and all(map(is_integer, given))
        )
        are_ours = numbers_of_some or self._are_names(index, given, range(self.count), argument)
        return self.places(given, argument) if are_ours else None

    def arrange(self, values: Any, argument: str, wanted: Sequence[int] | None = None) -> Any:
        """A dict, a Series, a DataFrame's columns or a list of them, put in our order."""
        if has_labelled_rows(values):
            return [self.arrange(row, argument, wanted) for row in values]
        if not _is_labelled(values):
            return values
        if is_pandas(values):
            order = self.order(values.axes[-1], argument, wanted)
            return values if order is None else values.take(order, axis=values.ndim - 1)
        order = self.order(values.keys(), argument, wanted, strict=True)
        entries = list(values.values())
        return entries if order is None else [entries[position] for position in order]

    def _are_names(
        self, labels: Any, given: list[Any], places: Sequence[int], argument: str
    ) -> bool:
        if self.names is None:
            same = set(given) == set(places)
            if not is_default_index(labels):
                # Beside some of the variables, other numbers are a mistake and no row numbers.
                return same or (len(places) < self.count and not set(given).isdisjoint(places))
            if same and given != list(places):
                raise ValueError(
                    f"{argument} could be meant by its labels 0 to {len(given) - 1} or in the "
                    f"order of the {self.kind}s given; pass a dict or an array"
                )
            return False
        if self._numbered:
            return not all(map(is_integer, given))
        return not is_default_index(labels) or any(label in self._places for label in given)

    @functools.cached_property
    def _stored_places(self) -> dict[Hashable, int]:
        return {stored_name(name): place for place, name in enumerate(self.names or ())}

    def _find_stored(self, label: Hashable, argument: str) -> int:
        """A saved result has only the text of an exotic name."""
        if label not in self._places and label in self._stored_places:
            return self._stored_places[label]
        if self.names is None and not is_integer(label):
            raise ValueError(f"{argument}: no {self.kind} is called {label!r}; they have numbers")
        return self.find(label, argument)


def _is_bool(key: object) -> bool:
    return isinstance(key, bool | np.bool_)


def _is_labelled(values: object) -> bool:
    return is_pandas(values) or is_dict(values)


def has_labelled_rows(values: object) -> bool:
    if not isinstance(values, list | tuple) or not values or not hasattr(values[0], "__len__"):
        return False
    return any(map(_is_labelled, {type(row): row for row in values}.values()))


def arrange(
    values: Any, argument: str, kind: str, count: int, names: Iterable[Hashable] | None
) -> Any:
    """`Names.arrange`, at no cost for values without labels. The bindings call it too."""
    labelled = _is_labelled(values) or has_labelled_rows(values)
    return Names(kind, count, names).arrange(values, argument) if labelled else values


def first_of_each(names: Iterable[Hashable]) -> list[Hashable]:
    """With None wherever a name comes again."""
    places: dict[Hashable, int] = {}
    return [name if places.setdefault(name, i) == i else None for i, name in enumerate(names)]


def objective_labels(names: Sequence[object] | None, count: int) -> list[str]:
    return [str(name) for name in names] if names else [f"f{i}" for i in range(count)]


def variable_labels(names: Sequence[object] | None, count: int) -> list[str]:
    return [str(name) for name in names] if names else [f"x{i}" for i in range(count)]


def headings(objectives: Sequence[Hashable], variables: Sequence[Hashable]) -> list[Hashable]:
    """For a table of both, and distinct even as text. A variable keeps a name that they share."""
    taken: set[str] = set()
    wanted = {str(name) for name in (*objectives, *variables)}

    def claim(name: Hashable, kind: str) -> Hashable:
        heading = name
        while str(heading) in taken or (heading is not name and str(heading) in wanted):
            heading = f"{heading} ({kind})"
        taken.add(str(heading))
        return heading

    own = [claim(name, "variable") for name in variables]
    return [claim(name, "objective") for name in objectives] + own
