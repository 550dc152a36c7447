"""The bytes of an instance file: decompressed, and in an encoding that extends ASCII."""

import codecs
import copy
import functools
import io
import itertools
import os
import re
import sys
from collections.abc import Collection
from typing import Any, Self

from hammingball._errors import FormatError
from hammingball._io import compression
from hammingball._io.files import StrPath

COMMENT_MARKS = "cC#%"
_LATIN_1_NO_BREAK_SPACE = "\udca0"  # The same byte is also part of UTF-8 letters.
_COMMENT = re.compile(rb"(?<![^\r\n])[*\\][^\r\n]*")  # Of the formats that have names.
_DECLARES_LATIN_1 = re.compile(rb"[*\\] ?ENCODING=ISO-8859-1\b")  # As CPLEX does, even of UTF-8.


class Source:
    """The user may have chosen a `problem` of several, and whether to `maximise` it."""

    def __init__(self, path: StrPath, problem: int | None, maximise: bool | None) -> None:
        self.problem, self.maximise = problem, maximise
        self.tokens: Any = None  # Kept by tokens_of.
        self.name = "<stdin>" if path == "-" else os.fsdecode(path)
        self.suffix = compression.content_suffix(self.name)
        if path == "-":
            data = self._read(sys.stdin.buffer)
        else:
            with open(path, "rb") as file:
                compression.check_size(os.fstat(file.fileno()).st_size, self.name)
                data = self._read(file)
        self.raw = compression.decompressed(data, self.name)

    def error(self, line: int | None, cause: str) -> FormatError:
        return FormatError(self.name, line, cause)

    @functools.cached_property
    def text(self) -> bytes:
        data = self.raw
        if encoding := wide_encoding(data):
            try:
                data = data.decode(encoding).encode()
            except UnicodeError:
                raise self.error(None, f"it is truncated, or not valid {encoding}") from None
        elif _DECLARES_LATIN_1.search(data, 0, 200) and not _is_utf_8(data):
            data = data.decode("latin-1").encode()
        # Files that were joined with `cat` have marks in the middle too.
        return (data if data.isascii() else data.replace(codecs.BOM_UTF8, b"")).rstrip(b"\x1a")

    @functools.cached_property
    def plain_text(self) -> bytes:
        """The text without the spaces and minus signs that word processors put in."""
        return _plain(self.text)

    def verbatim(self) -> Self:
        """The same source, for a reader that takes those spaces and signs as parts of names."""
        other = copy.copy(self)
        other.plain_text = _COMMENT.sub(lambda comment: _plain(comment[0]), self.text)
        return other

    @functools.cached_property
    def head(self) -> list[list[bytes]]:
        """The words of the first lines that are not comments, in lower case."""
        lines = (m[0].lstrip()[:4096] for m in re.finditer(rb"[^\r\n]+", self.plain_text))
        marks = (COMMENT_MARKS + "*").encode()
        rows = (line.lower().split() for line in lines if line and line[0] not in marks)
        return list(itertools.islice(rows, 1000))

    def has_header(self, keyword: bytes) -> bool:
        return bool(self.head) and self.head[0][:2] == [b"p", keyword]

    def _read(self, file: Any) -> bytes:
        data = io.BytesIO()
        while chunk := file.read(compression.CHUNK):
            if data.tell() == 0 and not chunk.strip(b"\0"):
                raise self.error(None, "it holds only zero bytes")
            data.write(chunk)
            compression.check_size(data.tell(), self.name)
        return data.getvalue()


def are_typeset(names: Collection[str]) -> bool:
    """Whether names that were read verbatim have swallowed a space or a number's sign."""
    for name in names:
        pieces = re.split(r"\xa0|\\xa0", name)
        is_joined = len(pieces) > 1 and any(not piece or piece in names for piece in pieces)
        if is_joined or name.startswith("\N{MINUS SIGN}"):
            return True
    return False


def _plain(data: bytes) -> bytes:
    if data.isascii():
        return data
    text = data.decode(errors="surrogateescape").replace("\N{MINUS SIGN}", "-")
    for space in ("\N{NO-BREAK SPACE}", _LATIN_1_NO_BREAK_SPACE):
        text = text.replace(space, " ")
    return text.encode(errors="surrogateescape")


def _is_utf_8(data: bytes) -> bool:
    return data.isascii() or data.decode(errors="ignore").encode() == data


def wide_encoding(data: bytes) -> str | None:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if re.match(rb"([^\0]\0){2}", data):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(\0[^\0]){2}", data) else None


def is_number(word: bytes) -> bool:
    """Decimal commas and NaN count, so that the reader gets to name them as the fault."""
    return re.fullmatch(rb"[-+]?([\d.,]+(e[-+]?\d+)?|nan|inf(inity)?)", word) is not None
