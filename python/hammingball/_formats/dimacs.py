"""CNF, both dialects of WCNF, and MCNF. The weight of the falsified soft clauses is minimised."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hammingball import _core
from hammingball._builder import Builder, Rows, literals
from hammingball._formats.format import keep_whole
from hammingball._formats.source import Source, is_number
from hammingball._formats.tokens import Tokens

_COMMENT_MARKS = "cC#"


def recognise_cnf(source: Source) -> bool:
    return source.has_header(b"cnf")


def recognise_mcnf(source: Source) -> bool:
    if not source.head or not re.fullmatch(rb"h|o\d*", source.head[0][0]):
        return False
    return source.head[0][0] != b"h" or bool(re.search(rb"[\r\n][ \t]*[oO]", source.plain_text))


def recognise_wcnf(source: Source) -> bool:
    if source.has_header(b"wcnf"):
        return True
    rows = source.head[:20]
    if not rows or recognise_mcnf(source):
        return False
    clauses = (
        len(row) > 2 and row[-1] == b"0" and b"0" not in row[1:-1] for row in rows[:-1] or rows
    )
    return rows[0][0] == b"h" or (is_number(rows[0][0]) and all(clauses))


def _clauses(
    tokens: Tokens, firsts: NDArray[Any], ends: NDArray[Any], n: int | None
) -> tuple[Rows, int]:
    """The literals from each first token up to its closing 0, and the number of variables."""
    lengths = ends - firsts
    tokens.require(lengths >= 0, ends, "a weight and literals")
    edges = np.zeros(len(tokens) + 1, np.int8)
    edges[firsts] += 1
    edges[ends] -= 1
    places = np.flatnonzero(np.cumsum(edges, dtype=np.int8).view(bool))
    values = tokens.values[places]
    tokens.require((tokens.kinds[places] == 0) & (values != 0), places, "a literal")
    variables = tokens.indices(np.abs(values), places, 1, n or _core.MAX_VARIABLES)
    return Rows(lengths, literals(variables, values < 0)), n or int(variables.max(initial=0)) + 1


def _closing_zeros(
    tokens: Tokens, first_row: int, multiline: bool
) -> tuple[NDArray[Any], NDArray[Any]]:
    """Where each weighted clause starts, and where its 0 is. A weight may itself be 0."""
    lasts = tokens.starts[first_row + 1 :] - 1
    closed = (tokens.values[lasts] == 0) & (tokens.kinds[lasts] == 0)
    must_close = slice(-1 if multiline else 0, None)
    if not closed[must_close].all():
        last = int(lasts[must_close][closed[must_close].argmin()])
        raise tokens.error(last, "the clause does not end in 0; is the file truncated?")
    ends = lasts[closed]
    return np.concatenate([tokens.starts[first_row, None], ends + 1])[:-1], ends


def _check_count(tokens: Tokens, ends: NDArray[Any]) -> None:
    promised = tokens.count(3, "the number of clauses")
    if promised != len(ends):
        place = int(ends[promised]) if promised < len(ends) else len(tokens)
        raise tokens.error(
            place, f"the header promises {promised} clauses, but there are {len(ends)}"
        )


def _weights(tokens: Tokens, places: NDArray[Any]) -> NDArray[np.float64]:
    tokens.require(tokens.kinds[places] == 0, places, "a weight")
    weights: NDArray[np.float64] = tokens.values[places]
    tokens.require(weights >= 0, places, "a weight that is not negative")
    return weights


def read_cnf(source: Source) -> Builder:
    tokens = Tokens(source, _COMMENT_MARKS)
    n = tokens.num_variables(tokens.expect(0, b"p", b"cnf"))
    if tokens.row_length(0) != 4:
        raise tokens.error(0, "the header must be 'p cnf variables clauses'")
    # SATLIB's files end in "%" and a 0.
    end = next(
        (i for i in (len(tokens) - 2, len(tokens) - 1) if tokens.is_word(i, b"%")), len(tokens)
    )
    ends = 4 + np.flatnonzero(tokens.numbers(4, end - 4, "the clauses") == 0)
    if end > 4 and tokens.values[end - 1] != 0:
        raise tokens.error(end - 1, "the last clause does not end in 0; is the file truncated?")
    _check_count(tokens, ends)
    clauses, _ = _clauses(tokens, np.concatenate([[4], ends + 1])[:-1], ends, n)
    builder = Builder(n, [False])
    builder.add_penalties(clauses, np.ones(len(ends), np.int8), 0)
    return builder


def read_wcnf(source: Source) -> Builder:
    tokens = Tokens(source, _COMMENT_MARKS)
    n, top = None, np.inf
    if has_header := tokens.is_word(0, b"p"):
        n = tokens.num_variables(tokens.expect(0, b"p", b"wcnf"))
        if tokens.row_length(0) not in (4, 5):
            raise tokens.error(0, "the header must be 'p wcnf variables clauses top'")
        if tokens.row_length(0) == 5:
            top = tokens.numbers(4, 1, "the header")[0]
    starts, ends = _closing_zeros(tokens, int(has_header), multiline=has_header)
    if has_header:
        _check_count(tokens, ends)
    hard = tokens.kinds[starts] == tokens.kind(b"h")
    hard[~hard] = _weights(tokens, starts[~hard]) >= top
    clauses, n = _clauses(tokens, starts + 1, ends, n)
    builder = Builder(n, [False])
    builder.add_hard_clauses(clauses.select(hard))
    builder.add_penalties(clauses.select(~hard), tokens.values[starts[~hard]], 0)
    return keep_whole(builder, tokens)


def read_mcnf(source: Source) -> Builder:
    tokens = Tokens(source, _COMMENT_MARKS)
    starts, ends = _closing_zeros(tokens, 0, multiline=False)
    hard, joined, spaced = (
        tokens.kinds[starts] == tokens.kind(word) for word in (b"h", b"o#", b"o")
    )
    tokens.require(hard | joined | spaced, starts, "'h' or an objective such as 'o1'")
    clauses, n = _clauses(tokens, starts + 1 + ~hard + spaced, ends, None)

    places = (starts + spaced)[~hard]
    objectives = tokens.values[places]
    known = np.isin(objectives, np.arange(1, _core.MAX_OBJECTIVES + 1))
    known &= joined[~hard] | (tokens.kinds[places] == 0)
    tokens.require(known, places, f"an objective from 1 to {_core.MAX_OBJECTIVES}")
    weights = _weights(tokens, places + 1)
    builder = Builder(n, [False] * int(objectives.max(initial=1)))
    builder.add_hard_clauses(clauses.select(hard))
    soft = clauses.select(~hard)
    for objective in range(len(builder.maximise)):
        own = objectives == objective + 1
        builder.add_penalties(soft.select(own), weights[own], objective)
    return keep_whole(builder, tokens)
