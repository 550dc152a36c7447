import contextlib
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import hammingball as hb
from hammingball._subsolvers import remote, session
from plans import wait_until
from solvers import Local

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("HAMMINGBALL_EXAMPLES", "60")),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_runtest_setup(item):
    if item.get_closest_marker("linux") and sys.platform != "linux":
        pytest.skip("it needs Linux")


@pytest.fixture
def ctrl_c():
    """A shell starts background jobs with SIGINT ignored, and their children inherit that."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


@pytest.fixture
def tally():
    """For a property test that judges only some of its cases: a fifth must count as True."""
    cases = []
    yield lambda judged: cases.append(bool(judged)) or bool(judged)
    assert sum(cases) >= len(cases) / 5 > 0, f"{sum(cases)} of {len(cases)} cases were judged"


@pytest.fixture
def cluster(tmp_path):
    from clusters import Cluster  # Only these tests need Dask.

    with contextlib.ExitStack() as stack:
        yield Cluster(stack, tmp_path)


@pytest.fixture
def corpus():
    """The folder of public instances, which are not ours to ship."""
    if "HAMMINGBALL_CORPUS" not in os.environ:
        pytest.skip("HAMMINGBALL_CORPUS is not set")
    return Path(os.environ["HAMMINGBALL_CORPUS"])


@pytest.fixture(params=["vector", "portable"])
def either_path(request, monkeypatch):
    monkeypatch.setenv("HAMMINGBALL_PORTABLE", str(int(request.param == "portable")))


@pytest.fixture
def read(tmp_path):
    def read_content(content, suffix="", **options):
        path = tmp_path / f"instance{suffix}"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return hb.read(path, **options)

    return read_content


@pytest.fixture
def local_solvers(monkeypatch):
    monkeypatch.setattr(session, "Remote", Local)


@pytest.fixture
def tampered(monkeypatch):
    """Runs some code in the process of a solver, which has its module as `solver`.

    It gives the list of that solver's processes. A test fails if its code was never run.
    """
    processes, codes, start, serve = [], [], subprocess.Popen, remote.SERVE

    def tamper(module, code):
        codes.append(code)

        def watched(command, **options):
            if f"_servers.{module} " not in str(command):
                return start(command, **options)
            command = [part.replace(serve, f"import os, time\n{code}\n{serve}") for part in command]
            processes.append(start(command, **options))
            return processes[-1]

        monkeypatch.setattr(subprocess, "Popen", watched)
        return processes

    yield tamper
    assert processes or not any(codes)


@pytest.fixture
def hang_then_ctrl_c(ctrl_c, tmp_path):
    """A function for a tampered solver. It hangs, and this process is then interrupted."""
    flag = tmp_path / "hanging"

    def interrupt():
        wait_until(flag.exists)
        signal.raise_signal(signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    return f"lambda *_: (open({str(flag)!r}, 'w'), time.sleep(600))"
