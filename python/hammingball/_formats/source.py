"""The bytes of an instance file: decompressed, and in an encoding that extends ASCII."""

import bz2
import codecs
import functools
import gzip
import io
import itertools
import lzma
import os
import re
import sys
import zlib
from collections.abc import Callable
from pathlib import PurePath
from typing import Any

from hammingball import _core
from hammingball._errors import FormatError
from hammingball._files import StrPath

MAX_FILE_BYTES = 2**31
MAX_DECOMPRESSED_BYTES = 2**30
MAX_SWELLING = 100  # For files that decompress to more than ALWAYS_DECOMPRESSED_BYTES.
ALWAYS_DECOMPRESSED_BYTES = 2**26
COMMENT_MARKS = "cC#%"

_COMPRESSIONS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ\x00": lzma.open,
    b"BZh": bz2.open,
}
_CHUNK = 2**22


class Source:
    """`problem` is the user's choice in a file of several, and `format_given` their insistence."""

    def __init__(self, path: StrPath, problem: int | None, format_given: bool) -> None:
        self.problem = problem
        self.format_given = format_given
        self.name = "<stdin>" if path == "-" else os.fsdecode(path)
        suffixes = [suffix.lower() for suffix in PurePath(self.name).suffixes]
        self.suffix = next((s for s in reversed(suffixes) if s not in (".gz", ".xz", ".bz2")), "")
        if path == "-":
            data = self._read(sys.stdin.buffer)
        else:
            with open(path, "rb") as file:
                self._check_size(os.fstat(file.fileno()).st_size)
                data = self._read(file)
        self.raw = self._decompressed(data)

    def error(self, line: int | None, cause: str) -> FormatError:
        return FormatError(self.name, line, cause)

    @functools.cached_property
    def text(self) -> bytes:
        data = self.raw
        if encoding := _wide_encoding(data):
            try:
                data = data.decode(encoding).encode()
            except UnicodeError:
                raise self.error(None, f"it is truncated, or not valid {encoding}") from None
        # Files that were joined with `cat` have marks in the middle too.
        return (data if data.isascii() else data.replace(codecs.BOM_UTF8, b"")).rstrip(b"\x1a")

    @functools.cached_property
    def plain_text(self) -> bytes:
        """The text without the spaces and minus signs that word processors put in."""
        if self.text.isascii():
            return self.text
        text = self.text.replace("\N{MINUS SIGN}".encode(), b"-")
        return text.replace("\N{NO-BREAK SPACE}".encode(), b" ").replace(b"\xa0", b" ")

    @functools.cached_property
    def head(self) -> list[list[bytes]]:
        """The words of the first lines that are not comments, in lower case."""
        lines = (m[0].lstrip()[:4096] for m in re.finditer(rb"[^\r\n]+", self.plain_text))
        marks = (COMMENT_MARKS + "*").encode()
        rows = (line.lower().split() for line in lines if line and line[0] not in marks)
        return list(itertools.islice(rows, 1000))

    def has_header(self, keyword: bytes) -> bool:
        return bool(self.head) and self.head[0][:2] == [b"p", keyword]

    def _check_size(self, size: int) -> None:
        limit = min(MAX_FILE_BYTES, _core.memory_limit() // 4)
        if size > limit:
            raise _core.TooLargeError(f"{self.name} is larger than the limit of {limit:,} bytes")

    def _read(self, file: Any) -> bytes:
        data = io.BytesIO()
        while chunk := file.read(_CHUNK):
            if data.tell() == 0 and not chunk.strip(b"\0"):
                raise self.error(None, "it holds only zero bytes")
            data.write(chunk)
            self._check_size(data.tell())
        return data.getvalue()

    def _decompressed(self, data: bytes) -> bytes:
        opener = next((o for magic, o in _COMPRESSIONS.items() if data.startswith(magic)), None)
        if opener is None:
            return data
        limit = min(
            MAX_DECOMPRESSED_BYTES, max(ALWAYS_DECOMPRESSED_BYTES, MAX_SWELLING * len(data))
        )
        chunks: list[bytes] = []
        size = 0
        try:
            with opener(io.BytesIO(data)) as stream:
                while chunk := stream.read(_CHUNK):
                    size += len(chunk)
                    if size > limit:
                        cause = f"it swells past the limit of {limit:,} bytes; decompress it first"
                        raise self.error(None, cause)
                    # A large file is measured before any more of it is kept.
                    if size <= ALWAYS_DECOMPRESSED_BYTES:
                        chunks.append(chunk)
                if size <= ALWAYS_DECOMPRESSED_BYTES:
                    return b"".join(chunks)
                self._check_size(size)
                stream.seek(0)
                return bytes(stream.read(size))
        except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
            raise self.error(
                None, f"the compressed data is truncated or damaged: {error}"
            ) from None


def _wide_encoding(data: bytes) -> str | None:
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
