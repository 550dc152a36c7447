"""Searches the open boxes: by enumeration where few columns are undecided, and else by HiGHS."""

from typing import Any

import numpy as np

from hammingball import _core
from hammingball._core import Exchange, Method, Outlook
from hammingball._lp.relaxations import Bound, Relaxations
from hammingball._subsolvers.remote import Remote

MOST_ATTEMPTS = 12
TRIAL_BOXES = 4  # Until so many have been tried, it is too soon to doubt that a proof will come.
RELAXATIONS_PER_BOX = 8  # In time. Less would not settle one.
SECONDS_PER_ENTRY = 5e-9  # Of checking a ray, for a repeatable run.
LONGEST_ENUMERATION = 0.04  # In seconds. What takes longer is better branched on.


class Branching:
    def __init__(self, remote: Remote, relaxations: Relaxations, program: dict[str, Any]) -> None:
        self._remote, self._relaxations = remote, relaxations
        self._num_variables: int = program["num_variables"]
        self._num_rows = min(len(program["lower"]), len(program["gains"]))
        self._tried = 0

    def relax_next(self, exchange: Exchange, seconds: float) -> Outlook:
        if not (self._relaxations.solved and (exchange.wants_proof or exchange.has_stalled)):
            return Outlook(useful=False, waits=True)
        box = exchange.next_box(Method.RELAXATION)
        if box is None:
            return Outlook.finished()
        if box.attempts:
            return Outlook(useful=False, waits=True)
        self._relax(exchange, box, seconds)
        return Outlook(useful=True, least_seconds=self._relaxations.seconds_per_relaxation)

    def _relax(self, exchange: Exchange, box: _core.OpenBox, seconds: float) -> Bound | None:
        extents = self._relaxations.directions.extents
        reply = len(extents) > 1 and self._remote.ask(exchange, "relax_box", seconds, box.corner, extents)
        if not reply or "duals" not in reply:
            return self._relaxations.bounds[box.tightest_cut]
        proven = exchange.evaluate_bound(reply["weights"], reply["duals"])
        if proven.room_at(box.corner) < 0:
            exchange.close_beyond(proven)
            return None
        return Bound(reply["weights"], reply["duals"], proven.normal, proven.height)

    def work(self, exchange: Exchange, seconds: float) -> Outlook:
        """Tries one box."""
        relaxations = self._relaxations
        if not (relaxations.solved or (relaxations.bounds and exchange.is_urgent)):
            return Outlook(useful=False, waits=True)
        affordable = exchange.length / exchange.parameter("box_seconds_per_point")
        if exchange.num_points > affordable and not (exchange.is_urgent or exchange.has_stalled):
            return Outlook(useful=False, waits=True)

        box = exchange.next_box(Method.BRANCHING)
        if box is None or box.attempts >= MOST_ATTEMPTS:
            return Outlook.finished()
        bound = self._relax(exchange, box, seconds) if exchange.is_urgent or exchange.has_stalled else relaxations.bounds[box.tightest_cut]
        if bound is None:
            return Outlook(useful=False)
        factor, start = exchange.parameter("box_growth"), exchange.now
        growth = factor**box.attempts
        if (x := self._search(exchange, box, bound, growth, seconds)) is not None:
            exchange.offer(x, bound.weights)
        usual = RELAXATIONS_PER_BOX * relaxations.seconds_per_relaxation
        self._tried += exchange.num_points > 0
        least_seconds = growth * min(usual, exchange.parameter("box_seconds"))
        # An attempt that has failed at once would gain nothing by waiting for more time.
        least_seconds = min(least_seconds, factor * (exchange.now - start))
        trials = 1 if relaxations.is_loose else TRIAL_BOXES
        return Outlook(useful=self._tried < trials, least_seconds=least_seconds)

    def _search(
        self, exchange: Exchange, box: _core.OpenBox, bound: Bound, growth: float, seconds: float
    ) -> Any:
        """Returns a solution in the box, or None. If it is shown to be empty, it is closed."""
        parameter, corner = exchange.parameter, box.corner
        proven = exchange.evaluate_bound(bound.weights, bound.duals)
        brief = min(growth * parameter("box_enumeration_seconds"), LONGEST_ENUMERATION)
        reply = exchange.enumerate_box(proven, corner, brief)
        if reply["empty"] or "x" in reply:
            return reply.get("x")

        # No solution in the box can afford to go against a reduced gain beyond the room.
        fixed, prices = proven.reduced_gains > 0, abs(proven.reduced_gains)
        undecided = max(int((prices <= proven.room_at(corner)).sum()), 1)
        core = int(
            growth * (parameter("box_core") + parameter("box_core_per_row") * self._num_rows)
        )
        whole = undecided <= 2 * core
        free = np.sort(np.argsort(prices, kind="stable")[: undecided if whole else core])
        if not whole:
            near = exchange.solution_near(corner, bound.weights)
            free = np.union1d(free, np.flatnonzero(near != fixed[: len(near)]))
        fair_share = exchange.left / exchange.num_open_boxes if whole else 0
        seconds = min(seconds, max(growth * parameter("box_seconds"), fair_share))
        proof = exchange.begin_proof(proven, corner, free)
        program, reply = proof.program(), {}
        with_cuts = box.attempts >= parameter("box_attempts_without_cuts")
        if with_cuts:
            reply = self._remote.ask(exchange, "cut_box", seconds, program, bound.weights)
        if not with_cuts or (reply.get("seems_empty") and not proof.failed):
            reply = self._branch(exchange, proof, program, bound, min(seconds, exchange.left))
        if "x" not in reply:
            exchange.close_box(proof)
            return None
        fixed[free] = reply["x"]
        return fixed[: self._num_variables]

    def _branch(
        self,
        exchange: Exchange,
        proof: _core.BranchingProof,
        program: dict[str, Any],
        bound: Bound,
        seconds: float,
    ) -> dict[str, Any]:
        """Has HiGHS branch, and hands its steps to the proof. Returns its last reply."""
        end = exchange.now + seconds
        ask = self._remote.ask
        reply = ask(exchange, "branch_box", seconds, program, bound.weights, not proof.failed)
        while True:
            for step in reply.get("steps", ()):
                if isinstance(step, int):
                    proof.branch(step)
                else:
                    proof.prune(step)
                    exchange.charge(SECONDS_PER_ENTRY * len(program["rows"]))
            if proof.failed or not reply.get("goes_on") or exchange.now >= end:
                return reply
            reply = ask(exchange, "go_on", end - exchange.now)
