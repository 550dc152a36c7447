"""Output files that appear whole or not at all."""

import contextlib
import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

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


def _is_stream(path: StrPath) -> bool:
    """A device or a pipe is written to, never replaced."""
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


@contextlib.contextmanager
def replacing(path: StrPath) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only once it is complete and on the disk."""
    with _blaming(path):
        if _is_stream(path):
            with open(path, "wb") as stream:
                yield stream
            return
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


def check_writable(path: StrPath) -> None:
    """Raises now what `replacing` would raise after a long search."""
    with _blaming(path):
        if os.path.isdir(path) or os.fspath(path).endswith(os.sep):
            raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
        with contextlib.suppress(FileNotFoundError):
            os.stat(path)  # Finds a name that is too long.
        if not _is_stream(path):
            partial = _partial_beside(Path(os.path.realpath(path)))
            partial.touch(exist_ok=False)
            partial.unlink()
