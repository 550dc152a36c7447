"""qbsolv's .qubo files."""

from hammingball._building.builder import Builder
from hammingball._formats.format import keep_whole
from hammingball._formats.source import Source
from hammingball._formats.tokens import Tokens


def recognise(source: Source) -> bool:
    return source.has_header(b"qubo")


def read(source: Source) -> Builder:
    tokens = Tokens(source)
    tokens.expect(0, b"p", b"qubo")
    if tokens.row_length(0) != 6:
        raise tokens.error(0, "the header must be 'p qubo 0 maxNodes nDiagonal nCouplers'")
    n = tokens.num_variables(3)
    diagonal = tokens.count(4, "the number of diagonal entries")
    count = diagonal + tokens.count(5, "the number of couplers")
    i, j, values = tokens.triples(1, count, 0, n, "entries")
    tokens.expect_end(int(tokens.starts[1 + count]), f"{count} entries")
    if (found := int((i == j).sum())) != diagonal:
        raise tokens.error(
            4, f"the header promises {diagonal} diagonal entries, but there are {found}"
        )
    builder = Builder(n, [False])
    builder.add_quadratic(i, j, values, 0)
    return keep_whole(builder, tokens)
