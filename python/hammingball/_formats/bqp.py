"""QUBOs as triples: OR-Library's collections, and the single problems of Biq Mac and MQLib."""

import numpy as np

from hammingball._building.builder import Builder
from hammingball._formats.format import keep_whole
from hammingball._formats.source import Source, is_number
from hammingball._formats.tokens import Tokens, tokens_of


def recognise_orlib(source: Source) -> bool:
    return [len(row) for row in source.head[:2]] == [1, 2] and is_number(source.head[0][0])


def _read_problem(tokens: Tokens, row: int, maximise: bool) -> tuple[Builder, int]:
    """The problem whose header is in this row, and the row after its end."""
    first = int(tokens.starts[row])
    n, count = tokens.num_variables(first), tokens.count(first + 1, "the number of entries")
    tokens.table(row, 1, 2, "a problem's sizes")
    i, j, values = tokens.triples(row + 1, count, 1, n, "entries")
    if (i > j).any():
        mirrored = (i > j) & np.isin(j * np.int64(n) + i, i * np.int64(n) + j)
        if mirrored.any():
            cause = "this entry is in both triangles, but the format counts each one twice already"
            raise tokens.error(int(tokens.starts[row + 1 + mirrored.argmax()]), cause)
    builder = Builder(n, [maximise])
    builder.add_quadratic(i, j, np.where(i == j, values, 2 * values), 0)
    return builder, row + 1 + count


def _read_single(source: Source, maximise: bool) -> Builder:
    tokens = tokens_of(source)
    builder, end = _read_problem(tokens, 0, maximise)
    tokens.expect_end(int(tokens.starts[end]), f"{end - 1} entries")
    return keep_whole(builder, tokens)


def read_biqmac(source: Source) -> Builder:
    return _read_single(source, maximise=False)


def read_mqlib(source: Source) -> Builder:
    return _read_single(source, maximise=True)


def read_orlib(source: Source) -> Builder:
    tokens = Tokens(source)
    count = tokens.count(0, "the number of problems", 1)
    tokens.table(0, 1, 1, "the number of problems")
    problems, row = [], 1
    for _ in range(count):
        builder, row = _read_problem(tokens, row, maximise=True)
        problems.append(builder)
    tokens.expect_end(int(tokens.starts[row]), f"{count} problems")
    if (source.problem or count) > count or (source.problem is None and count > 1):
        cause = f"it holds {count} problems; choose one from 1 to {count}"
        raise tokens.error(0, f"{cause} with --problem (problem= in Python)")
    return keep_whole(problems[(source.problem or 1) - 1], tokens)
