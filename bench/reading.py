"""Reading a file, as a multiple of numpy.loadtxt on the same numbers.

Usage: reading.py [MEGABYTES ...]
"""

import math
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import common
import hammingball as hb


def lines(template: str, rows: np.ndarray) -> str:
    return (template + "\n") * len(rows) % tuple(rows.ravel().tolist())


def cases(size: int) -> Iterator[tuple[str, str, str]]:
    """A format, a file of about this size, and the same numbers for loadtxt."""
    rng = np.random.default_rng(0)

    n = size // 370
    links = lines("%d %d", np.repeat((np.arange(n)[:, None] + np.arange(4)) % n, 2).reshape(-1, 2))
    tables = lines("%.7f %.7f", rng.random((16 * n, 2)))
    yield "rmnk", f"p rMNK 0 2 {n} 3\np links\n{links}p tables\n{tables}", links + tables

    n = math.isqrt(size // 7)
    body = lines("%d %d", rng.integers(-100, 101, (n * n, 2)))
    yield "mubqp", f"p MUBQP 0 2 {n} 1\np matrices\n{body}", body

    m = size // 16
    n = m // 5
    ends = np.cumsum(rng.integers(1, n // 3 + 1, (m, 3)), axis=1)
    body = lines("%d %d %d", np.column_stack([ends[:, :2], rng.integers(-99, 100, m)]))
    yield "gset", f"{n} {m}\n{body}", body
    yield "qubo", f"p qubo 0 {n + 1} 0 {m}\n{body}", body
    yield "biqmac", f"{n} {m}\n{body}", body

    clauses = (ends * rng.choice([-1, 1], ends.shape))[: size // 24]
    body = lines("%d %d %d 0", clauses)
    yield "cnf", f"p cnf {n} {len(clauses)}\n{body}", body
    weighted = np.column_stack(
        [rng.integers(1, 3, len(clauses)), rng.integers(1, 99, len(clauses)), clauses]
    )
    body = lines("%d %d %d %d 0", weighted[:, 1:])
    yield "wcnf", body, body
    yield "mcnf", lines("o%d %d %d %d %d 0", weighted), lines("%d %d %d %d %d 0", weighted)
    rows = ends[: size // 40]
    numbers = lines("2 %d 3 %d -1 %d 1", rows)
    yield "opb", "min: 1 x1;\n" + lines("+2 x%d +3 x%d -1 x%d >= 1;", rows), numbers
    body, variables = lines("2 x%d + 3 x%d - x%d >= 1", rows), np.unique(rows)[:, None]
    yield "lp", f"min\nst\n{body}binaries\n{lines('x%d', variables)}end\n", numbers

    entries = np.column_stack([np.arange(m // 2) // 10, rng.integers(0, n // 4, (m // 2, 2))])
    entries = entries[np.unique(entries[:, :2], axis=0, return_index=True)[1]]
    head = "ROWS\n N f\n" + lines(" G r%d", np.arange(n // 4)[:, None])
    body = lines("    x%-8d r%-8d %d", entries)
    bounds = lines(" BV B x%d", np.unique(entries[:, :1])[:, None])
    yield "mps", f"{head}COLUMNS\n{body}BOUNDS\n{bounds}ENDATA\n", lines("%d %d %d", entries)


def ratios(megabytes: int, folder: Path) -> Iterator[tuple[str, str]]:
    instance, numbers = folder / "instance", folder / "numbers"
    for name, text, plain in cases(megabytes * 10**6):
        instance.write_text(text)
        numbers.write_text(plain)
        ours = common.best_time(lambda name=name: hb.read(instance, format=name), 2)
        theirs = common.best_time(lambda: np.loadtxt(numbers), 2)
        yield name, f"{ours / theirs:.1f}"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for place, megabytes in enumerate(list(map(int, sys.argv[1:])) or [10, 100]):
            found = dict(ratios(megabytes, Path(scratch)))
            if place == 0:
                common.print_row(["Size", *found], heading=True)
            common.print_row([f"{megabytes} MB", *found.values()])
