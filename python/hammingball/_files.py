"""Output files that appear whole or not at all."""

import contextlib
import errno
import io
import os
import secrets
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any, cast

from hammingball._compression import compressing

StrPath = str | os.PathLike[str]
PARTIAL_FILES = ".partial-*"  # What a killed process can leave behind.
_MAX_LINKS = 40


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


def _is_stream(path: StrPath) -> bool:
    """A device or a pipe is written to, never replaced."""
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


def _descriptor_behind(path: StrPath) -> int | None:
    """For names such as /dev/stdout. Opening one anew would truncate a log that it appends to."""
    own_folders = {os.path.realpath(folder) for folder in ("/dev/fd", "/proc/thread-self/fd")}
    link = os.path.abspath(path)
    for _ in range(_MAX_LINKS):
        folder, name = os.path.split(link)
        if name.isdecimal() and os.path.realpath(folder) in own_folders:
            return int(name)
        if not os.path.islink(link):
            break
        link = os.path.join(folder, os.readlink(link))
    return None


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
        if target.is_file():
            shutil.copymode(target, partial)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


@contextlib.contextmanager
def replacing(path: StrPath) -> Iterator[IO[bytes]]:
    """A file that takes the place of `path` only once it is complete and on the disk.

    It is compressed if the name ends in .gz, .xz, .bz2 or .lzma.
    """
    with _blaming(path), contextlib.ExitStack() as stack:
        descriptor = _descriptor_behind(path)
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
        if os.path.isdir(path) or os.fspath(path).endswith(os.sep):
            raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
        with contextlib.suppress(FileNotFoundError):
            os.stat(path)  # Finds a name that is too long.
        if (descriptor := _descriptor_behind(path)) is not None:
            os.write(descriptor, b"")
        elif not _is_stream(path):
            partial = _partial_beside(Path(os.path.realpath(path)))
            partial.touch(exist_ok=False)
            partial.unlink()
