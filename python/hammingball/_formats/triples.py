"""Tells apart the formats that are all `n m` and then lines `i j value`."""

import numpy as np

from hammingball._formats.source import Source, is_number
from hammingball._formats.tokens import tokens_of

GRAPH_SUFFIXES = (".gset", ".mc", ".rud")
_QUBO_SUFFIXES = (".qubo", ".bqp")
_CHOICES = (
    "give --format (format= in Python) as biqmac for a QUBO to minimise, mqlib for one to "
    "maximise, or gset for Max-Cut"
)


def recognise(source: Source) -> bool:
    """The header may have a stray word."""
    header, *rows = source.head[:2] or [[]]
    sized = len(header) >= 2 and all(map(is_number, header[:2]))
    empty = header[1:2] == [b"0"]
    triples = len(rows[0]) == 3 and not empty if rows else empty
    return sized and triples and not any(map(is_number, header[2:]))


def format_of(source: Source, direction_given: bool) -> str:
    if source.suffix == ".sparse":
        return "biqmac"
    if source.suffix in (".cnf", ".wcnf"):
        raise source.error(1, "the name suggests clauses and the content a graph; give --format")
    tokens = tokens_of(source)
    firsts = tokens.starts[1:-1][np.diff(tokens.starts[1:]) == 3]
    diagonal = firsts[tokens.values[firsts] == tokens.values[firsts + 1]]
    named_qubo = source.suffix in _QUBO_SUFFIXES
    if len(diagonal) == 0 and not named_qubo:
        return "gset"
    # A graph may have a stray loop, or several of weight 1. The QUBOs differ in direction alone.
    surely_qubo = named_qubo or (len(diagonal) > 1 and (tokens.values[diagonal + 2] != 1).any())
    if source.suffix in GRAPH_SUFFIXES:
        if not surely_qubo:
            return "gset"
    elif surely_qubo and direction_given:
        return "biqmac"
    if named_qubo:
        raise tokens.error(0, f"the file does not tell the direction of its QUBO; {_CHOICES}")
    cause = "this entry on the diagonal suggests a QUBO, but the file does not tell its direction"
    raise tokens.error(int(diagonal[0]), f"{cause}; {_CHOICES}")
