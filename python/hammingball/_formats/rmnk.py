"""MOCObench's rMNK landscapes."""

from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from hammingball import _core
from hammingball._building.builder import Builder, Rows
from hammingball._formats.format import keep_whole
from hammingball._formats.source import Source
from hammingball._formats.tokens import Tokens
from hammingball._io.files import StrPath, replacing


def recognise(source: Source) -> bool:
    return source.has_header(b"rmnk")


def read(source: Source) -> Builder:
    tokens = Tokens(source)
    tokens.numbers(tokens.expect(0, b"p", b"rmnk"), 4, "the header")
    d = tokens.count(3, "the number of objectives", 1, _core.MAX_OBJECTIVES)
    n = tokens.num_variables(4)
    width = 1 + tokens.count(5, "K", 0, min(n, _core.MAX_TABLE_WIDTH) - 1)

    first = tokens.expect(6, b"p", b"links")
    numbers = tokens.numbers(first, n * width * d, "the links")
    links = tokens.indices(numbers, range(first, len(tokens)), 0, n).reshape(n, width, d)
    for j in range(1, width):
        if (repeated := (links[:, :j] == links[:, j, None]).any(axis=1)).any():
            i, objective = np.argwhere(repeated)[0].tolist()
            cause = f"subfunction {i} reads variable {links[i, j, objective]} twice"
            raise tokens.error(first + (i * width + j) * d + objective, cause)

    first = tokens.expect(first + links.size, b"p", b"tables")
    tables = tokens.numbers(first, n * 2**width * d, "the tables").reshape(-1, d)
    tokens.expect_end(first + tables.size, "tables")

    builder = Builder(n, [True] * d)
    builder.divisors = [n] * d
    if (links == links[:, :, :1]).all():
        builder.add_tables(Rows.regular(links[:, :, 0]), tables)
    else:
        for objective in range(d):
            builder.add_tables(
                Rows.regular(links[:, :, objective]), tables[:, objective], objective
            )
    return keep_whole(builder, tokens)


def write(landscape: _core.Landscape, path: StrPath) -> None:
    """The format divides each sum by N, so the entries are scaled to keep the values."""
    state = _core.landscape_state(landscape)
    n, d = landscape.num_variables, landscape.num_objectives
    widths = set(np.diff(state["scope_starts"]).tolist())
    if len(widths) != 1 or 0 in widths or len(state["coefficients"]) or landscape.num_constraints:
        raise ValueError(
            "rMNK holds only tables of one size, and no constraints; use .npz, .opb or .mps"
        )
    if not all(landscape.maximise):
        raise ValueError("rMNK holds only maximised objectives; use .npz, .opb or .mps")
    (width,) = widths
    scopes = state["scope_variables"].reshape(-1, width)
    values = state["tables"].reshape(len(scopes), -1, d)
    links = np.tile(np.arange(width)[:, None], (n, 1, d))
    tables = np.zeros((n, 2**width, d))
    for i in range(d):
        used = np.flatnonzero(values[:, :, i].any(axis=1) | (len(scopes) <= n))
        if len(used) > n:
            raise ValueError(
                f"rMNK holds one table per variable at most, not {len(used)}; use .npz or .opb"
            )
        links[: len(used), :, i] = scopes[used]
        scale = n / state["divisors"][i]
        tables[: len(used), :, i] = values[used, :, i] * scale / 10.0 ** state["exponents"][i]
        tables[:, :, i] = tables[:, :, i] * state["numerators"][i] / state["denominators"][i]
        tables[0, :, i] += state["offsets"][i] * scale
    with replacing(path) as file:
        file.write(b"c written by hammingball; each objective is its sum divided by N\n")
        file.write(f"p rMNK {_correlation(tables):g} {d} {n} {width - 1}\np links\n".encode())
        _write_rows(file, links.reshape(-1, d))
        file.write(b"p tables\n")
        _write_rows(file, tables.reshape(-1, d))


def _correlation(tables: NDArray[np.float64]) -> float:
    columns = tables.reshape(-1, tables.shape[2]).T
    if len(columns) == 1 or not np.ptp(columns, axis=1).all():
        return 0
    matrix = np.corrcoef(columns / np.abs(columns).max(axis=1, keepdims=True))
    return round(float(matrix[np.triu_indices(len(columns), 1)].mean()), 2) + 0.0


def _write_rows(file: IO[bytes], rows: NDArray[Any]) -> None:
    for first in range(0, len(rows), 2**16):
        lines = (" ".join(map(repr, row)) + " \n" for row in rows[first : first + 2**16].tolist())
        file.write("".join(lines).replace(".0 ", " ").replace(" \n", "\n").encode())
