"""Output files that appear whole or not at all."""

import contextlib
import errno
import io
import os
import secrets
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any, cast

from hammingball import _system
from hammingball._io.compression import compressing

StrPath = str | os.PathLike[str]
PARTIAL_FILES = ".partial-*"  # What a killed process can leave behind.


@contextlib.contextmanager
def _blaming(path: StrPath) -> Iterator[None]:
    """Errors name the user's path, not the temporary one."""
    try:
        yield
    except OSError as error:
        if error.errno is None:
            raise
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None


def _partial_beside(path: Path) -> Path:
    return path.with_name(PARTIAL_FILES.replace("*", secrets.token_hex(8)))


def _refuse_folder(path: StrPath) -> None:
    if os.path.isdir(path) or not os.path.basename(path):
        raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))


def _is_stream(path: StrPath) -> bool:
    """A device or a pipe is written to, never replaced."""
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


class _Forwards(io.RawIOBase):
    """Hides `seek`. zipfile would go back to fill in sizes, which appending would scatter."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        return self._stream.write(data)


@contextlib.contextmanager
def _successor(path: StrPath) -> Iterator[IO[bytes]]:
    target = Path(os.path.realpath(path))
    partial = _partial_beside(target)
    try:
        with open(partial, "xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        _system.replace(target, partial)
    finally:
        partial.unlink(missing_ok=True)


@contextlib.contextmanager
def replacing(path: StrPath) -> Iterator[IO[bytes]]:
    """A file that takes the place of `path` only once it is complete and on the disk.

    It is compressed if the name ends in .gz, .xz, .bz2 or .lzma.
    """
    with _blaming(path), contextlib.ExitStack() as stack:
        _refuse_folder(path)
        descriptor = _system.descriptor_behind(os.fspath(path))
        streaming = descriptor is not None or _is_stream(path)
        if streaming:
            file: IO[bytes] = stack.enter_context(
                open(path if descriptor is None else os.dup(descriptor), "wb")
            )
        else:
            file = stack.enter_context(_successor(path))
        stream = stack.enter_context(compressing(file, os.fspath(path)))
        yield cast(IO[bytes], _Forwards(stream)) if streaming or stream is not file else file


def check_writable(path: StrPath) -> None:
    """Raises now what `replacing` would raise after a long search."""
    with _blaming(path):
        _refuse_folder(path)
        with contextlib.suppress(FileNotFoundError):
            os.stat(path)  # Finds a name that is too long.
        if (descriptor := _system.descriptor_behind(os.fspath(path))) is not None:
            os.write(descriptor, b"")
        elif not _is_stream(path):
            target = Path(os.path.realpath(path))
            _system.check_replaceable(target)
            partial = _partial_beside(target)
            partial.touch(exist_ok=False)
            partial.unlink()
