"""MOCObench's mUBQP matrices, with or without their header."""

import math

import numpy as np

from hammingball import _core
from hammingball._building.builder import Builder
from hammingball._formats.format import keep_whole
from hammingball._formats.source import Source, is_number
from hammingball._formats.tokens import Tokens

SUFFIXES = (".dat", ".mubqp")


def recognise(source: Source) -> bool:
    rows = source.head[:100]
    if source.has_header(b"mubqp"):
        return True
    # Without the header it is just a table of numbers, and the name has to say more.
    if source.suffix not in SUFFIXES or len(rows) < 4 or len(set(map(len, rows[:4]))) > 1:
        return False
    # An edge list that has lost its header must not pass for three matrices.
    is_edge_list = (
        all(len(row) == 3 and (row[0] + row[1]).isdigit() for row in rows) and len(rows) > 16
    )
    return all(map(is_number, rows[0])) and (source.suffix == ".mubqp" or not is_edge_list)


def read(source: Source) -> Builder:
    tokens = Tokens(source)
    if tokens.is_word(0, b"p"):
        tokens.numbers(tokens.expect(0, b"p", b"mubqp"), 4, "the header")
        d = tokens.count(3, "the number of objectives", 1, _core.MAX_OBJECTIVES)
        n = tokens.num_variables(4)
        first = tokens.expect(6, b"p", b"matrices")
        entries = tokens.numbers(first, n * n * d, "the matrices").reshape(-1, d)
        tokens.expect_end(first + entries.size, "matrices")
    else:
        d, n = tokens.row_length(0), math.isqrt(tokens.num_rows)
        entries = tokens.table(0, tokens.num_rows, d, "the matrices")
        if n * n != len(entries):
            cause = f"mUBQP needs N * N lines, and {len(entries)} is no square; is it truncated?"
            raise tokens.error(len(tokens), cause)
    builder = Builder(n, [True] * d)
    matrices = entries.reshape(n, n, d)
    variables = np.arange(n, dtype=np.uint32)
    rows, columns = np.repeat(variables, n), np.tile(variables, n)
    if tokens.integral and np.abs(entries).max() < 2**52:  # Then folding the triangles is exact.
        upper = rows <= columns
        folded = matrices + matrices.transpose(1, 0, 2)
        folded[variables, variables] = matrices[variables, variables]
        rows, columns = rows[upper], columns[upper]
        entries = folded.reshape(-1, d).compress(upper, axis=0)
    builder.add_quadratic(rows, columns, entries)
    return keep_whole(builder, tokens)
