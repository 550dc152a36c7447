"""Options that give objectives: by name, by number, or as f0, f1 and so on."""

import argparse
from collections.abc import Hashable, Sequence

from hammingball._arguments.naming import objective_labels


def add_per_objective(parser: argparse.ArgumentParser, flags: Sequence[str], meaning: str) -> None:
    parser.add_argument(
        *flags,
        action="append",
        metavar="OBJECTIVE=X",
        help=f"{meaning}; may be repeated, or be a list such as 2,1",
    )


class Objectives:
    def __init__(self, names: Sequence[Hashable] | None, count: int) -> None:
        keys = names or range(count)
        self._labels = objective_labels(names, count)
        self._known = {str(i): key for i, key in enumerate(keys)}
        self._known |= zip(self._labels, keys, strict=True)
        self._choices = ", ".join(map(repr, self._labels))

    def values(self, flag: str, entries: list[str] | None) -> dict[Hashable, float] | None:
        if entries is None:
            return None
        values = {}
        for entry in entries:
            for name, number in self._pairs(entry):
                if name not in self._known:
                    raise ValueError(
                        f"--{flag} {entry}: expected OBJECTIVE=X, with one of {self._choices}"
                    )
                try:
                    values[self._known[name]] = float(number)
                except ValueError:
                    raise ValueError(f"--{flag} {entry}: {number!r} is not a number") from None
        return values

    def listed(self, flag: str, entries: list[str] | None) -> list[Hashable] | None:
        if entries is None:
            return None
        names = [
            n for entry in entries for n in ([entry] if entry in self._known else entry.split(","))
        ]
        if unknown := [name for name in names if name not in self._known]:
            raise ValueError(f"--{flag} {unknown[0]}: expected one of {self._choices}")
        return [self._known[name] for name in names]

    def _pairs(self, entry: str) -> list[tuple[str, str]]:
        if "=" not in entry and entry.count(",") == len(self._labels) - 1:
            return [pair for pair in zip(self._labels, entry.split(","), strict=True) if pair[1]]
        parts = [entry] if entry.rpartition("=")[0] in self._known else entry.split(",")
        return [part.rpartition("=")[::2] for part in parts]
