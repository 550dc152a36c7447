"""Pseudo-Boolean OPB files, with any number of objectives."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hammingball import _core
from hammingball._builder import Builder, Rows, literals
from hammingball._formats.format import keep_whole
from hammingball._formats.source import Source
from hammingball._formats.tokens import Tokens

NUMBER, LITERAL, RELATION, END, GOAL, COLON, OTHER = range(7)
_WORDS = {
    LITERAL: (b"x#", b"~x#"),
    RELATION: (b">=", b"<=", b"="),
    END: (b";",),
    GOAL: (b"min", b"max"),
    COLON: (b":",),
}
# What may follow each role.
_GRAMMAR = {
    END: ((GOAL, NUMBER), "'min:', 'max:' or a coefficient"),
    GOAL: ((COLON,), "':'"),
    COLON: ((NUMBER, END), "a coefficient"),
    NUMBER: ((LITERAL, END), "a literal such as x3, or ';'"),
    LITERAL: ((LITERAL, NUMBER, RELATION, END), "a term, '>=', '<=', '=' or ';'"),
    RELATION: ((NUMBER,), "a number"),
}


def recognise(source: Source) -> bool:
    first = b" ".join(source.head[0]) if source.head else b""
    return re.match(rb"(min|max) ?:|[-+]?[\d.,e]+ ~?x\d", first) is not None


def _roles(tokens: Tokens) -> NDArray[np.uint8]:
    by_kind = np.full(257, OTHER, np.uint8)  # The last entry takes the words that do not occur.
    by_kind[0] = NUMBER
    for role, words in _WORDS.items():
        by_kind[[tokens.kind(word) for word in words]] = role
    roles = by_kind[tokens.kinds]
    previous = np.concatenate([np.array([END], np.uint8), roles])
    allowed = np.zeros((8, 8), bool)
    for role, (followers, _) in _GRAMMAR.items():
        allowed[role, followers] = True
    good = allowed.ravel()[8 * previous[:-1] + roles]
    if not good.all() or roles[-1] != END:
        index = len(roles) if good.all() else int(good.argmin())
        raise tokens.unexpected(index, _GRAMMAR[int(previous[index])][1])
    return roles


def _header_count(source: Source, word: bytes) -> int | None:
    found = re.match(rb"\s*\*[^\r\n]*#%s= *(\d{1,30})" % word, source.plain_text, re.IGNORECASE)
    return int(found[1]) if found else None


def _check_relations(tokens: Tokens, roles: NDArray[np.uint8], ends: NDArray[Any]) -> None:
    """Each constraint, and nothing else, must end in a relation and a number."""
    misplaced = roles == RELATION
    tokens.require(misplaced[ends - 2], ends, "'>=', '<=' or '=' and a number")
    misplaced[ends - 2] = False
    if misplaced.any():
        raise tokens.error(
            int(misplaced.argmax()), "a relation must end a constraint; is a ';' missing?"
        )
    promised = _header_count(tokens.source, b"constraint")
    if promised is not None and promised != len(ends):
        cause = f"the header promises {promised} constraints, but there are {len(ends)}"
        raise tokens.error(len(tokens), cause)


def read(source: Source) -> Builder:
    tokens = Tokens(source, "*")
    roles = _roles(tokens)
    ends = np.flatnonzero(roles == END)
    starts = np.concatenate([[0], ends[:-1] + 1])
    is_goal = roles[starts] == GOAL
    limits = ends[~is_goal]
    _check_relations(tokens, roles, limits)

    places = np.flatnonzero(roles == LITERAL)
    variables = tokens.indices(tokens.values[places], places, 1, _core.MAX_VARIABLES)
    n = max(int(variables.max(initial=0)) + 1, _header_count(source, b"variable") or 0)
    is_coefficient = roles == NUMBER
    is_coefficient[limits - 1] = False
    terms = np.flatnonzero(is_coefficient)
    literal_starts = np.cumsum(roles == LITERAL, dtype=np.int32)[terms]
    negated = tokens.kinds[places] == tokens.kind(b"~x#")
    products = Rows(np.diff(literal_starts, append=len(places)), literals(variables, negated))
    coefficients = Rows(np.diff(np.searchsorted(terms, ends), prepend=0), tokens.values[terms])

    # Without an objective, any feasible solution is a best one.
    builder = Builder(n, [tokens.is_word(start, b"max") for start in starts[is_goal]] or [False])
    goal_of_term = np.repeat(
        np.where(is_goal, np.cumsum(is_goal), 0).astype(np.uint8), coefficients.lengths
    )
    for objective in range(int(is_goal.sum())):
        own = goal_of_term == objective + 1
        builder.add_products(products.select(own), coefficients.items[own], objective)
    relations, bounds = tokens.kinds[limits - 2], tokens.values[limits - 1]
    builder.add_constraints(
        coefficients.select(~is_goal),
        products.select(goal_of_term == 0),
        np.where(relations == tokens.kind(b"<="), -np.inf, bounds),
        np.where(relations == tokens.kind(b">="), np.inf, bounds),
    )
    builder.integer_constraints = tokens.integral
    return keep_whole(builder, tokens)
