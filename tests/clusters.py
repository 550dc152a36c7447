"""A real Dask scheduler with real workers, all on this machine."""

import json
import subprocess
import sys

import distributed

from plans import wait_until


def values_sent(client):
    """How many landscapes and solvers have been handed to the scheduler."""

    def count(dask_scheduler):
        return len({entry.key for entry in dask_scheduler.transition_log if "hold" in entry.key})

    return client.run_on_scheduler(lambda dask_scheduler: count(dask_scheduler))


class Cluster:
    def __init__(self, stack, folder):
        self.stack, self.folder, self.address = stack, folder, ":0"
        self.start_scheduler()

    def _start(self, *arguments):
        options = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        program = [sys.executable, "-m", "dask", *arguments, *options]
        process = self.stack.enter_context(subprocess.Popen(program, cwd=self.folder))
        self.stack.callback(process.kill)
        return process

    def start_scheduler(self):
        (contact := self.folder / "scheduler.json").unlink(missing_ok=True)
        port = self.address.rpartition(":")[2]
        self.scheduler = self._start("scheduler", "--port", port, "--scheduler-file", contact)
        wait_until(lambda: contact.exists() and contact.read_text().endswith("}"))
        self.address = json.loads(contact.read_text())["address"]

    def start_worker(self):
        return self._start("worker", self.address, "--nthreads", "1", "--no-nanny")

    def client(self):
        return self.stack.enter_context(distributed.Client(self.address, set_as_default=False))
