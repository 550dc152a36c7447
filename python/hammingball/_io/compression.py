"""Compressed files: told by their content when read, and by their name when written."""

import bz2
import contextlib
import gzip
import io
import lzma
import zlib
from collections.abc import Callable
from functools import partial
from pathlib import PurePath
from typing import IO, Any, NamedTuple

from hammingball import _core
from hammingball._errors import FormatError

MAX_FILE_BYTES = 2**31
MAX_DECOMPRESSED_BYTES = 2**30
MAX_SWELLING = 100  # For files that decompress to more than ALWAYS_DECOMPRESSED_BYTES.
ALWAYS_DECOMPRESSED_BYTES = 2**26
CHUNK = 2**22


class _Compression(NamedTuple):
    magic: bytes
    reader: Callable[[IO[bytes]], Any]
    writer: Callable[[IO[bytes]], Any]


_COMPRESSIONS = {
    # Without a name or a time in the header, the same content gives the same file.
    ".gz": _Compression(b"\x1f\x8b", gzip.open, lambda f: gzip.GzipFile("", "wb", 6, f, mtime=0)),
    ".xz": _Compression(b"\xfd7zXZ\x00", lzma.open, partial(lzma.open, mode="wb")),
    ".bz2": _Compression(b"BZh", bz2.open, partial(bz2.open, mode="wb")),
    ".lzma": _Compression(
        b"\x5d\x00\x00", lzma.open, partial(lzma.open, mode="wb", format=lzma.FORMAT_ALONE)
    ),
}
_UNSUPPORTED = {b"\x28\xb5\x2f\xfd": "Zstandard", b"7z\xbc\xaf": "7-Zip", b"Rar!": "RAR"}
UNPACK_FIRST = f"unpack it first, or use one of {', '.join(_COMPRESSIONS)}"


def content_suffix(name: str | PurePath) -> str:
    """The extension in lower case, apart from that of a compression."""
    suffixes = [suffix.lower() for suffix in PurePath(name).suffixes]
    return next((suffix for suffix in reversed(suffixes) if suffix not in _COMPRESSIONS), "")


def compressing(file: IO[bytes], name: str | PurePath) -> contextlib.AbstractContextManager[Any]:
    """A stream into the file, which compresses if the name asks for that."""
    compression = _COMPRESSIONS.get(PurePath(name).suffix.lower())
    return contextlib.nullcontext(file) if compression is None else compression.writer(file)


def check_size(size: int, name: str) -> None:
    limit = min(MAX_FILE_BYTES, _core.memory_limit() // 4)
    if size > limit:
        raise _core.TooLargeError(f"{name} is larger than the limit of {limit:,} bytes")


def _compression_of(start: bytes) -> _Compression | None:
    return next((each for each in _COMPRESSIONS.values() if start.startswith(each.magic)), None)


def decompressed(data: bytes, name: str) -> bytes:
    for magic, kind in _UNSUPPORTED.items():
        if data.startswith(magic):
            raise FormatError(name, None, f"{kind} files are not supported; {UNPACK_FIRST}")
    if (compression := _compression_of(data)) is None:
        return data
    limit = min(MAX_DECOMPRESSED_BYTES, max(ALWAYS_DECOMPRESSED_BYTES, MAX_SWELLING * len(data)))
    chunks: list[bytes] = []
    size = 0
    try:
        with compression.reader(io.BytesIO(data)) as stream:
            while chunk := stream.read(CHUNK):
                size += len(chunk)
                if size > limit:
                    cause = f"it swells past the limit of {limit:,} bytes; decompress it first"
                    raise FormatError(name, None, cause)
                check_size(size, name)
                # A large file is measured before any more of it is kept.
                if size <= ALWAYS_DECOMPRESSED_BYTES:
                    chunks.append(chunk)
            if size <= ALWAYS_DECOMPRESSED_BYTES:
                return b"".join(chunks)
            stream.seek(0)
            return bytes(stream.read(size))
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        cause = f"the compressed data is truncated or damaged: {error}"
        raise FormatError(name, None, cause) from None


def decompressed_file(file: io.BufferedReader, name: str) -> IO[bytes]:
    """The file itself unless it is compressed."""
    if _compression_of(file.peek(8)) is None:
        return file
    return io.BytesIO(decompressed(file.read(), name))
