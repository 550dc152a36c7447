"""Pseudo-Boolean OPB files, with any number of objectives."""

import re
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hammingball import _core
from hammingball._arguments.numerics import Precision
from hammingball._building.builder import Builder, Rows, literals
from hammingball._formats import scip
from hammingball._formats.format import keep_whole
from hammingball._formats.source import Source
from hammingball._formats.tokens import Tokens

NUMBER, LITERAL, RELATION, END, GOAL, COLON, OTHER = range(7)
_NUMBERED = (b"x#", b"~x#")
# What passes for a name must not be a mistyped number, or a piece of another syntax.
_NAME = re.compile(
    rb"~?(?!(nan|inf|infinity)$|x\d+-)[a-z_\x80-\xff][^*+^~/]*(?<![,.-])", re.IGNORECASE
)
_WORDS = {
    RELATION: (b">=", b"<=", b"="),
    END: (b";",),
    GOAL: (b"min", b"max"),
    COLON: (b":",),
}
# What may follow each role.
_GRAMMAR = {
    END: ((GOAL, NUMBER, RELATION), "'min:', 'max:' or a coefficient"),
    GOAL: ((COLON,), "':'"),
    COLON: ((NUMBER, END), "a coefficient"),
    NUMBER: ((LITERAL, END), "a literal such as x3, or ';'"),
    LITERAL: ((LITERAL, NUMBER, RELATION, END), "a term, '>=', '<=', '=' or ';'"),
    RELATION: ((NUMBER,), "a number"),
}


def recognise(source: Source) -> bool:
    first = b" ".join(source.head[0]) if source.head else b""
    return bool(
        re.match(rb"(min|max|soft) ?:|(\[ ?\d+ ?\] ?)?[-+]?[\d.,e]+ ~?x\d", first)
        or re.match(rb"[-+]?[\d.,e]+ ~?[a-z_].*= ?[-+]?\d[^ ]* ?;", first)
        or re.match(rb"[<>]?= ?[-+]?\d[^ ]* ?;", first)
        or _header_count(source, b"variable") is not None
    )


def _roles(tokens: Tokens) -> NDArray[np.uint8]:
    # Any other word may be a name. The last entry takes the words that do not occur.
    by_kind = np.full(257, LITERAL, np.uint8)
    by_kind[0] = NUMBER
    for role, words in _WORDS.items():
        by_kind[[tokens.kind(word) for word in words]] = role
    roles = by_kind[tokens.kinds]
    goals = np.flatnonzero(roles == GOAL)
    named = goals[(roles.take(goals + 1, mode="clip") != COLON) & (roles[goals - 1] != END)]
    roles[named] = LITERAL
    return roles


def _check_grammar(tokens: Tokens, roles: NDArray[np.uint8]) -> None:
    previous = np.concatenate([np.array([END], np.uint8), roles])
    allowed = np.zeros((8, 8), bool)
    for role, (followers, _) in _GRAMMAR.items():
        allowed[role, followers] = True
    good = allowed.ravel()[8 * previous[:-1] + roles]
    if not good.all() or roles[-1] != END:
        index = len(roles) if good.all() else int(good.argmin())
        if index < len(roles) and re.match(r"soft$|\[", tokens.text(index), re.IGNORECASE):
            cause = "WBO's soft constraints are not supported; give each a variable that relaxes it"
            raise tokens.error(index, cause)
        raise tokens.unexpected(index, _GRAMMAR[int(previous[index])][1])


class _Literals(NamedTuple):
    codes: NDArray[np.uint32]
    num_variables: int
    names: list[str] | None


def _numbered_literals(tokens: Tokens, places: NDArray[Any], promised: int) -> _Literals:
    """x1 is variable 0, unless there is an x0. Names then keep such files from being mixed up."""
    numbers = tokens.values[places]
    first = 0 if (numbers == 0).any() else 1
    variables = tokens.indices(numbers, places, first, _core.MAX_VARIABLES)
    n = max(int(variables.max(initial=0)) + 1, promised)
    codes = literals(variables, tokens.kinds[places] == tokens.kind(b"~x#"))
    if first == 1:
        return _Literals(codes, n, None)
    _core.require_memory(200 * n, "the names of the variables")
    return _Literals(codes, n, [f"x{i}" for i in range(n)])


def _named_literals(
    tokens: Tokens, roles: NDArray[np.uint8], places: NDArray[Any], promised: int
) -> _Literals:
    """The variables are numbered as they first appear."""
    texts, which = tokens.spellings(places)
    roles[places[~np.array([bool(_NAME.fullmatch(text)) for text in texts])[which]]] = OTHER
    # The only word among numbered variables, and no term's first, is a mistyped coefficient.
    words = places[~np.isin(tokens.kinds[places], [tokens.kind(word) for word in _NUMBERED])]
    if len(words) == 1 and roles[words[0] - 1] == LITERAL and len(places) > 2:
        roles[words] = OTHER
    _check_grammar(tokens, roles)
    numbers: dict[bytes, int] = {}
    variables = [numbers.setdefault(text.removeprefix(b"~"), len(numbers)) for text in texts]
    if 0 < promised < len(numbers):  # Among names, a typing error makes a variable.
        cause = f"the header promises {promised} variables, but there are {len(numbers)} names"
        raise tokens.error(int(places[(np.array(variables)[which] == promised).argmax()]), cause)
    codes = literals(variables, [text.startswith(b"~") for text in texts])[which]
    names = [name.decode(errors="backslashreplace") for name in numbers]
    return _Literals(codes, len(names), names)


def _literals(tokens: Tokens, roles: NDArray[np.uint8]) -> _Literals:
    places = np.flatnonzero(roles == LITERAL)
    promised = _header_count(tokens.source, b"variable") or 0
    if sum(np.count_nonzero(tokens.kinds == tokens.kind(word)) for word in _NUMBERED) < len(places):
        return _named_literals(tokens, roles, places, promised)
    _check_grammar(tokens, roles)
    return _numbered_literals(tokens, places, promised)


def _header_count(source: Source, word: bytes) -> int | None:
    found = re.match(
        rb"\s*\*[^\r\n]*#[ \t]*%ss?[ \t]*=[ \t]*(\d{1,30})" % word, source.plain_text, re.IGNORECASE
    )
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
    scip.refuse_constraints_in_comments(source)
    tokens = Tokens(source, "*")
    roles = _roles(tokens)
    codes, n, names = _literals(tokens, roles)
    ends = np.flatnonzero(roles == END)
    starts = np.concatenate([[0], ends[:-1] + 1])
    is_goal = roles[starts] == GOAL
    limits = ends[~is_goal]
    _check_relations(tokens, roles, limits)

    is_coefficient = roles == NUMBER
    is_coefficient[limits - 1] = False
    terms = np.flatnonzero(is_coefficient)
    literal_starts = np.cumsum(roles == LITERAL, dtype=np.int32)[terms]
    products = Rows(np.diff(literal_starts, append=len(codes)), codes)
    coefficients = Rows(np.diff(np.searchsorted(terms, ends), prepend=0), tokens.values[terms])
    relations, bounds = tokens.kinds[limits - 2], tokens.values[limits - 1]
    multipliers = scip.multipliers(tokens, starts)
    per_term = np.repeat(multipliers, coefficients.lengths)
    coefficients = coefficients._replace(items=coefficients.items / per_term)
    bounds = bounds / multipliers[~is_goal]

    # Without an objective, any feasible solution is a best one.
    scale, offset = scip.objective_map(source)
    senses = [tokens.is_word(start, b"max") for start in starts[is_goal]] or [False]
    builder = Builder(n, [sense != (scale < 0) for sense in senses])
    goal_of_term = np.repeat(
        np.where(is_goal, np.cumsum(is_goal), 0).astype(np.uint8), coefficients.lengths
    )
    for objective in range(int(is_goal.sum())):
        own = goal_of_term == objective + 1
        values = coefficients.items[own] * float(scale.numerator) / float(scale.denominator)
        builder.add_products(products.select(own), values, objective)
    if offset:
        builder.add_products(Rows.regular(np.empty((1, 0))), [float(scale * offset)] * len(senses))
    builder.add_constraints(
        coefficients.select(~is_goal),
        products.select(goal_of_term == 0),
        np.where(relations == tokens.kind(b"<="), -np.inf, bounds),
        np.where(relations == tokens.kind(b">="), np.inf, bounds),
    )
    builder.labels["variable_names"] = names
    is_scaled = abs(scale) != 1 or offset.denominator > 1
    are_whole = (per_term == 1) & ((goal_of_term == 0) | (not is_scaled))
    keep_whole(builder, tokens, terms[are_whole])
    if is_scaled:
        builder.note_precision(Precision.DOUBLE)
    return builder
