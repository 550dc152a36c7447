"""Zitzler and Thiele's multi-objective knapsack files."""

import re

import numpy as np

from hammingball import _core
from hammingball._building.builder import Builder, Rows, literals
from hammingball._formats.format import keep_whole
from hammingball._formats.source import Source
from hammingball._formats.tokens import Tokens

# The tokens of a knapsack's heading and of one item. An empty word stands for a number.
_HEADING = (b"=", b"knapsack", b"", b":", b"capacity", b":", b"")
_ITEM = (b"item", b"", b":", b"weight", b":", b"", b"profit", b":", b"")


def recognise(source: Source) -> bool:
    return any(row[0] == b"knapsack" for row in source.head[:3])


def _sizes(tokens: Tokens, first: int) -> tuple[int, int]:
    """The numbers of knapsacks and items that the title gives, or else that the file has."""
    title = rb"(\d{1,9})\s+knapsacks?,\s*(\d{1,12})\s+items?"
    if found := re.search(title, tokens.source.plain_text[:4096], re.IGNORECASE):
        return int(found[1]), int(found[2])
    kinds = tokens.kinds[first:]
    d = int((kinds == tokens.kind(b"=")).sum())
    return d, -(-int((kinds == tokens.kind(b"item")).sum()) // d)


def read(source: Source) -> Builder:
    tokens = Tokens(source, "#")
    separators = tokens.kinds[tokens.starts[:-1]] == tokens.kind(b"=")
    if not separators.any():
        raise tokens.unexpected(len(tokens), "a line with '='")
    first = int(tokens.starts[separators.argmax()])
    d, n = _sizes(tokens, first)
    if not (1 <= d <= _core.MAX_OBJECTIVES and 1 <= n <= _core.MAX_VARIABLES):
        raise tokens.error(0, f"{d} knapsacks with {n} items are outside the limits")

    length = len(_HEADING) + n * len(_ITEM)
    heading, item = (np.array(list(map(tokens.kind, part)), np.int16) for part in (_HEADING, _ITEM))
    pattern = np.concatenate([heading, np.tile(item, min(n, len(tokens) // len(item) + 1))])
    for start in range(first, first + d * length, length):
        kinds = tokens.kinds[start : start + length]
        good = np.append(kinds == pattern[: len(kinds)], len(kinds) == length)
        if not good.all():
            i = int(good.argmin())
            word = _HEADING[i] if i < len(_HEADING) else _ITEM[(i - len(_HEADING)) % len(_ITEM)]
            raise tokens.unexpected(start + i, repr(word.decode()) if word else "a number")
        numbers = range(start + len(_HEADING) + 1, start + length, len(_ITEM))
        in_order = tokens.values[numbers.start : numbers.stop : numbers.step] == np.arange(1, n + 1)
        tokens.require(in_order, numbers, "the next item's number")
    tokens.expect_end(first + d * length, f"{d} knapsacks of {n} items")

    knapsacks = tokens.values[first:].reshape(d, length)
    items = knapsacks[:, len(_HEADING) :].reshape(d, n, len(_ITEM))
    chosen = literals(np.arange(n))[:, None]
    builder = Builder(n, [True] * d)
    builder.add_products(Rows.regular(chosen), items[:, :, 8].T)
    each = Rows.regular(np.tile(chosen, (d, 1)))
    builder.add_constraints(Rows.regular(items[:, :, 5]), each, -np.inf, knapsacks[:, 6])
    return keep_whole(builder, tokens)
