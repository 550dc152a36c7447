"""Gset edge lists, for Max-Cut."""

import numpy as np

from hammingball._building.builder import Builder
from hammingball._formats.format import keep_whole
from hammingball._formats.source import Source
from hammingball._formats.tokens import tokens_of


def read(source: Source) -> Builder:
    tokens = tokens_of(source)
    n, m = tokens.num_variables(0), tokens.count(1, "the number of edges")
    if tokens.row_length(0) < 2 or not tokens.kinds[2 : tokens.starts[1]].all():
        raise tokens.error(0, "the first line must hold the numbers of nodes and edges")
    u, v, weights = tokens.triples(1, m, 1, n, "edges")
    tokens.expect_end(int(tokens.starts[1 + m]), f"{m} edges")
    builder = Builder(n, [True])
    builder.add_cuts(np.column_stack([u, v]), weights, 0)
    return keep_whole(builder, tokens)
