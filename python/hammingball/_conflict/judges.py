"""Three ways to tell whether some constraints can hold together.

Each solution is checked. Infeasibility rests on exact arithmetic, or on a SAT solver's refutation.
"""

import contextlib
import math
import time
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from hammingball import _core
from hammingball._lp.session import HIGHS
from hammingball._lp.trees import check_steps
from hammingball._sat.oracle import GLUCOSE
from hammingball._solving.search import checked_settings
from hammingball._solving.task import Controls
from hammingball._subsolvers.remote import Remote


class OutOfTime(BaseException):
    """It is no failure of a solver."""


class Deadline:
    """The `Timekeeper` of a search for a conflict."""

    repeatable, length = False, math.inf

    def __init__(self, seconds: float) -> None:
        self._end = time.perf_counter() + seconds

    @property
    def left(self) -> float:
        if (seconds := self._end - time.perf_counter()) <= 0:
            raise OutOfTime
        return seconds

    def charge(self, seconds: float, /) -> None:
        _ = self.left


class Verdict(NamedTuple):
    feasible: bool
    core: Sequence[int] = ()  # Of infeasible rows, some that are so by themselves.


class Judge(Protocol):
    def decide(self, rows: list[int], seconds: float) -> Verdict | None: ...


class Engine:
    """Presolve, the search and the engine's own proofs. They need no process."""

    def __init__(self, landscape: _core.Landscape, deadline: Deadline) -> None:
        self._landscape, self._deadline = landscape, deadline

    def decide(self, rows: list[int], seconds: float) -> Verdict | None:
        part = _core.keep_constraints(self._landscape, rows)
        settings = checked_settings(time_limit=min(seconds, self._deadline.left), threads=1)
        controls = Controls(explains_infeasibility=False)
        outcome = _core.solve(part, settings, time.perf_counter(), None, None, controls, [])
        if outcome["exception"] is not None:
            raise outcome["exception"]
        if len(outcome["front"]):
            return Verdict(feasible=True)
        return Verdict(feasible=False, core=rows) if outcome["exact"] else None


class OutsideJudge:
    """Its process starts at the first question. Once it has failed, it leaves all to the others."""

    def __init__(self, landscape: _core.Landscape, deadline: Deadline) -> None:
        self._landscape, self._deadline = landscape, deadline
        self._remote: Remote | None = None
        self._has_failed = False

    def close(self) -> None:
        if self._remote is not None:
            self._remote.close()

    def decide(self, rows: list[int], seconds: float) -> Verdict | None:
        try:
            if not self._has_failed:
                self._remote = self._remote or self._start()
                if self._remote.is_ready:
                    return self._ask(self._remote, rows, min(seconds, self._deadline.left))
        except Exception:
            self._has_failed = True
        return None

    def _start(self) -> Remote:
        raise NotImplementedError

    def _ask(self, remote: Remote, rows: list[int], seconds: float) -> Verdict | None:
        raise NotImplementedError


class ClauseLearning(OutsideJudge):
    """It assumes the rows' selectors, so one solver serves for all questions."""

    def _start(self) -> Remote:
        self._clauses, self._selectors = _core.selectable_clauses(self._landscape)
        return Remote(GLUCOSE, self._landscape.num_variables)

    def _ask(self, remote: Remote, rows: list[int], seconds: float) -> Verdict | None:
        clauses, self._clauses = self._clauses, (b"", b"")
        selectors = self._selectors[rows]
        reply = remote.ask(
            self._deadline, "solve", seconds, clauses, selectors.tolist(), seconds, False
        )
        if "x" in reply:
            broken = _core.broken_constraints(self._landscape, np.frombuffer(reply["x"], np.int8))
            return None if np.isin(broken, rows).any() else Verdict(feasible=True)
        if reply.get("core"):
            core = np.compress(np.isin(selectors, reply["core"]), rows)
            return Verdict(feasible=False, core=core.tolist())
        return None


class Branching(OutsideJudge):
    """Linear programming sees at once what counting shows, such as too few nurses for a roster."""

    def _start(self) -> Remote:
        return Remote(HIGHS, None)

    def _ask(self, remote: Remote, rows: list[int], seconds: float) -> Verdict | None:
        part = _core.keep_constraints(self._landscape, rows)
        if (proof := _core.begin_refutation(part)) is None:
            return None
        end, is_used = time.perf_counter() + seconds, np.zeros(len(rows), bool)
        request: tuple[Any, ...] = ("branch_box", seconds, proof.program(), np.ones(1), True)
        while True:
            reply = remote.ask(self._deadline, *request)
            if "x" in reply:
                holds = part.is_feasible(reply["x"][: part.num_variables])
                return Verdict(feasible=True) if holds else None
            for ray in (step for step in reply["steps"] if not isinstance(step, int)):
                is_used |= ray[: len(rows)] != 0
            request = ("go_on", end - time.perf_counter())
            if not check_steps(self._deadline, proof, reply) or request[1] <= 0:
                break
        core = np.compress(is_used, rows).tolist()
        return Verdict(feasible=False, core=core) if proof.complete else None


@contextlib.contextmanager
def judges_of(landscape: _core.Landscape, deadline: Deadline) -> Iterator[list[Judge]]:
    with (
        contextlib.closing(ClauseLearning(landscape, deadline)) as clause_learning,
        contextlib.closing(Branching(landscape, deadline)) as branching,
    ):
        yield [Engine(landscape, deadline), clause_learning, branching]
