"""Gset edge lists, for Max-Cut."""

import numpy as np

from hammingball._builder import Builder
from hammingball._formats.format import Match, keep_whole
from hammingball._formats.source import Source, is_number
from hammingball._formats.tokens import Tokens


def has_edge_list_shape(source: Source) -> bool:
    """`n m`, perhaps with a stray word, and then triples."""
    header, *rows = source.head[:2] or [[]]
    sized = len(header) >= 2 and all(map(is_number, header[:2]))
    triples = len(rows[0]) == 3 if rows else header[1:2] == [b"0"]
    return sized and triples and not any(map(is_number, header[2:]))


def recognise(source: Source) -> Match:
    if not has_edge_list_shape(source):
        return Match.NO
    edges = [row for row in source.head[1:] if len(row) == 3]
    has_loops = any(u == v for u, v, _ in edges)
    weights = {weight.lstrip(b"+-") for _, _, weight in edges}
    if all(
        is_number(w) and w.partition(b"e")[0].rstrip(b"0").rstrip(b".") == b"1" for w in weights
    ):
        return Match.POSSIBLE if has_loops else Match.LIKELY
    return Match.NO if has_loops else Match.POSSIBLE


def read(source: Source) -> Builder:
    tokens = Tokens(source)
    n, m = tokens.num_variables(0), tokens.count(1, "the number of edges")
    if tokens.row_length(0) < 2 or not tokens.kinds[2 : tokens.starts[1]].all():
        raise tokens.error(0, "the first line must hold the numbers of nodes and edges")
    u, v, weights = tokens.triples(1, m, 1, n, "edges")
    tokens.expect_end(int(tokens.starts[1 + m]), f"{m} edges")
    if not source.format_given and (u == v).any() and (np.abs(weights) != 1).any():
        raise tokens.error(
            int(tokens.starts[1 + (u == v).argmax()]),
            "an edge from a node to itself suggests a Biq Mac matrix; give --format (format= in "
            "Python) as gset or biqmac",
        )
    builder = Builder(n, [True])
    builder.add_cuts(np.column_stack([u, v]), weights, 0)
    return keep_whole(builder, tokens)
