"""All that the package asks of the operating system, where systems differ."""

import contextlib
import errno
import math
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any

from hammingball import _core

if sys.platform == "win32":
    import msvcrt
else:
    import fcntl
    import resource

# The statuses that a Unix shell reports for these signals, on every system.
INTERRUPTED = 130
CLOSED_PIPE = 141

STANDARD_OUTPUT = "/dev/stdout"  # Understood on every system.
MOST_PROCESSES = 61 if sys.platform == "win32" else sys.maxsize  # In one pool.
_MOST_LINKS = 40


def available_cores() -> int:
    """Those that this process may run on, but no more than its cgroup gives it time for."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return math.ceil(min(cores or 1, _core.cpu_quota(), _core.MAX_THREADS))


def limit_growth(process: int, room: int) -> None:
    """Lets another process grow by so many bytes. Only Linux can enforce that."""
    if sys.platform == "linux":
        with contextlib.suppress(OSError, ValueError, OverflowError):
            data_pages = int(Path(f"/proc/{process}/statm").read_bytes().split()[5])
            most = data_pages * resource.getpagesize() + room
            hard = resource.prlimit(process, resource.RLIMIT_DATA)[1]
            resource.prlimit(process, resource.RLIMIT_DATA, (most, hard))


def start_shielded(command: list[str], **options: Any) -> subprocess.Popen[bytes]:
    """Starts a process that the terminal's Ctrl-C does not reach."""
    if sys.platform == "win32":
        flags = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
        return subprocess.Popen(command, creationflags=flags, **options)
    return subprocess.Popen(command, start_new_session=True, **options)


def ignore_ctrl_c() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


@contextlib.contextmanager
def handling_termination(handler: Callable[[int], None]) -> Iterator[None]:
    """Of SIGTERM and SIGHUP. It gets the status that a shell would report for the signal.

    One that is ignored, as under nohup, stays so.
    """
    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    with contextlib.ExitStack() as stack:
        for number in numbers if threading.current_thread() is threading.main_thread() else ():
            if signal.getsignal(number) == signal.SIG_DFL:
                signal.signal(number, lambda received, _: handler(128 + received))
                stack.callback(signal.signal, number, signal.SIG_DFL)
        yield


def is_closed_pipe(error: OSError) -> bool:
    """Windows reports one as an invalid argument, where a bad file name comes with the name."""
    if sys.platform == "win32" and error.errno == errno.EINVAL:
        return error.filename in (None, STANDARD_OUTPUT)
    return isinstance(error, BrokenPipeError)


def try_lock(file: IO[bytes]) -> bool:
    """False if another holds the lock. It ends when the file is closed, or the process dies."""
    try:
        if sys.platform == "win32":
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    except OSError:
        pass  # Some cluster file systems have no locks.
    return True


def descriptor_behind(path: str) -> int | None:
    """For names such as /dev/stdout. Opening one anew would truncate a log that it appends to."""
    if path == STANDARD_OUTPUT:
        return 1
    own_folders = {os.path.realpath(folder) for folder in ("/dev/fd", "/proc/thread-self/fd")}
    link = os.path.abspath(path)
    for _ in range(_MOST_LINKS):
        folder, name = os.path.split(link)
        if name.isdecimal() and os.path.realpath(folder) in own_folders:
            return int(name)
        if not os.path.islink(link):
            break
        link = os.path.join(folder, os.readlink(link))
    return None


def check_replaceable(path: Path) -> None:
    """Windows replaces no file that is read-only, or that a spreadsheet holds open."""
    if sys.platform == "win32" and path.is_file():
        path.open("r+b").close()


def replace(path: Path, successor: Path) -> None:
    """Atomically, and keeping the permissions."""
    if sys.platform != "win32" and path.is_file():
        successor.chmod(path.stat().st_mode & 0o7777)
    successor.replace(path)


def print_any_text() -> None:
    """Names reach a pipe as UTF-8, which Windows would turn into a legacy code page."""
    if sys.platform == "win32" and hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8")
