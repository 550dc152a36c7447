"""What a file format is, to the rest of the package."""

import enum
from collections.abc import Callable
from typing import NamedTuple

from hammingball._builder import Builder
from hammingball._core import Landscape
from hammingball._formats.source import Source
from hammingball._formats.tokens import Tokens


class Match(enum.IntEnum):
    NO = 0
    POSSIBLE = 1
    LIKELY = 2  # Wins a tie that the extension does not settle.


class Format(NamedTuple):
    """`recognise` looks only at the start of a file, so that `read` can say what is wrong later."""

    recognise: Callable[[Source], int]
    read: Callable[[Source], Builder | Landscape]
    suffixes: tuple[str, ...]


def keep_whole(builder: Builder, tokens: Tokens) -> Builder:
    """The tokens are doubles, but a file of whole numbers must be kept exact or refused."""
    builder.integers[:] = tokens.integral
    return builder
