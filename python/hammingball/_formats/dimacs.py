"""CNF, both dialects of WCNF, and MCNF. The weight of the falsified soft clauses is minimised."""

import re
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hammingball import _core
from hammingball._arguments.numerics import LARGEST_WHOLE
from hammingball._building.builder import Builder, Rows, literals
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


def _looks_like_clauses(source: Source) -> bool:
    rows = source.head[:20]
    closed = (
        len(row) > 1 and row[-1] == b"0" and b"0" not in row[1:-1] for row in rows[:-1] or rows
    )
    return bool(rows) and is_number(rows[0][0]) and all(closed)


def recognise_wcnf(source: Source) -> bool:
    """Without a header or a hard clause, a weight cannot be told from a literal."""
    if source.has_header(b"wcnf"):
        return True
    if not source.head or recognise_mcnf(source):
        return False
    if source.head[0][0] == b"h":
        return True
    return _looks_like_clauses(source) and (
        source.suffix == ".wcnf" or bool(re.search(rb"[\r\n][ \t]*[hH][ \t]", source.plain_text))
    )


def refusal(source: Source) -> str | None:
    """Why a file of this family, which no format has recognised, cannot be read."""
    if any(source.has_header(word) for word in (b"edge", b"edges", b"col", b"sp", b"max")):
        return "DIMACS graphs are not supported; for Max-Cut, write 'n m' and lines 'u v weight'"
    if source.suffix == ".cnf" or _looks_like_clauses(source):
        return (
            "clauses without a 'p cnf' header may or may not begin with weights; give --format "
            "(format= in Python) as cnf or wcnf"
        )
    return None


def _clauses(
    tokens: Tokens, firsts: NDArray[Any], ends: NDArray[Any], n: int | None
) -> tuple[Rows, int]:
    """The literals from each first token up to its end, and the number of variables."""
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
    if not multiline and not closed.all():
        cause = "the clause does not end in 0; is the file truncated?"
        raise tokens.error(int(lasts[closed.argmin()]), cause)
    ends = _counted(tokens, lasts[closed], len(tokens), closed[-1:].all()) if multiline else lasts
    return np.concatenate([tokens.starts[first_row, None], ends + 1])[:-1], ends


def _counted(tokens: Tokens, zeros: NDArray[Any], end: int, closed: Any) -> NDArray[Any]:
    """The ends of the clauses. The last may lack its 0, if the header's count then agrees."""
    promised = tokens.count(3, "the number of clauses")
    ends = zeros if closed else np.append(zeros, end)
    if promised == len(ends):
        return ends
    if not closed:
        raise tokens.error(end - 1, "the last clause does not end in 0; is the file truncated?")
    place = int(ends[promised]) if promised < len(ends) else len(tokens)
    raise tokens.error(place, f"the header promises {promised} clauses, but there are {len(ends)}")


def _weights(tokens: Tokens, places: NDArray[Any]) -> NDArray[np.float64]:
    tokens.require(tokens.kinds[places] == 0, places, "a weight")
    weights: NDArray[np.float64] = tokens.values[places]
    tokens.require(weights >= 0, places, "a weight that is not negative")
    return weights


def _reaches_top(tokens: Tokens, places: NDArray[Any], top_place: int) -> NDArray[np.bool_]:
    """A double cannot tell large weights apart, so their digits decide."""
    weights, top = _weights(tokens, places), tokens.numbers(top_place, 1, "the header")[0]
    reaches: NDArray[np.bool_] = weights >= top
    if top > LARGEST_WHOLE:
        close = np.flatnonzero(weights == top)
        texts, which = tokens.spellings(np.append(top_place, places[close]))
        exact = [Decimal(text.decode()) for text in texts]
        reaches[close] = np.array([weight >= exact[0] for weight in exact])[which[1:]]
    return reaches


def read_cnf(source: Source) -> Builder:
    tokens = Tokens(source, _COMMENT_MARKS)
    n, first = None, 0
    if has_header := tokens.is_word(0, b"p"):
        n, first = tokens.num_variables(tokens.expect(0, b"p", b"cnf")), 4
        if tokens.row_length(0) != first:
            raise tokens.error(0, "the header must be 'p cnf variables clauses'")
    # SATLIB's files end in "%" and a 0.
    last_two = range(len(tokens))[-2:]
    end = next((i for i in last_two if tokens.is_word(i, b"%")), len(tokens))
    ends = first + np.flatnonzero(tokens.numbers(first, end - first, "the clauses") == 0)
    closed = end == first or tokens.values[end - 1] == 0
    if has_header:
        ends = _counted(tokens, ends, end, closed)
    elif not closed:
        raise tokens.error(end - 1, "the last clause does not end in 0; is the file truncated?")
    clauses, n = _clauses(tokens, np.concatenate([[first], ends + 1])[:-1], ends, n)
    builder = Builder(n, [False])
    builder.add_penalties(clauses, np.ones(len(ends), np.int8), 0)
    return builder


def read_wcnf(source: Source) -> Builder:
    tokens = Tokens(source, _COMMENT_MARKS)
    n = None
    if has_header := tokens.is_word(0, b"p"):
        n = tokens.num_variables(tokens.expect(0, b"p", b"wcnf"))
        if tokens.row_length(0) not in (4, 5):
            raise tokens.error(0, "the header must be 'p wcnf variables clauses top'")
    starts, ends = _closing_zeros(tokens, int(has_header), multiline=has_header)
    hard = tokens.kinds[starts] == tokens.kind(b"h")
    if has_header and tokens.row_length(0) == 5:
        hard[~hard] = _reaches_top(tokens, starts[~hard], 4)
    clauses, n = _clauses(tokens, starts + 1, ends, n)
    builder = Builder(n, [False])
    builder.add_hard_clauses(clauses.select(hard))
    builder.add_penalties(clauses.select(~hard), _weights(tokens, starts[~hard]), 0)
    return keep_whole(builder, tokens, starts[~hard])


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
    return keep_whole(builder, tokens, places + 1)
