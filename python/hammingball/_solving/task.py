"""What a run is given besides its landscape, and what any of the searches gives back."""

import math
from collections.abc import Callable, Mapping, Set
from types import MappingProxyType
from typing import Any, NamedTuple

from hammingball import _core
from hammingball._servers.milp import Milp

# The keys are those of bindings/solve.cpp, and the ones that `search_bits` adds.
Outcome = dict[str, Any]


class Controls(NamedTuple):
    """What steers a run besides its settings. A result does not record it."""

    ends_at_stall: bool = False
    random_ties: bool = False  # The seed decides which of several equal solutions a proof keeps.
    explains_infeasibility: bool = True  # A proof of it is followed by the least violation.
    integers: _core.IntegerModel | None = None  # What the bits stand for.
    milp: Milp | None = None  # The same for HiGHS, if it is linear.
    # For benchmarks. `_core.step_names` and `_core.parameters` list what there is.
    disabled_steps: Set[str] = frozenset()
    disabled_subsolvers: Set[str] = frozenset()  # Of the outside solvers'.
    parameters: Mapping[str, float] = MappingProxyType({})
    # For tests: leaves all proofs to the outside solvers, however small the problem.
    subsolvers_alone: bool = False


class Task(NamedTuple):
    settings: dict[str, Any]
    started: float  # On `time.perf_counter`.
    callback: Callable[[float, int, int, float], object] | None  # Gets the fields of `Progress`.
    controls: Controls

    @property
    def halfway(self) -> float:
        """Reading the initial solutions ends there, to leave time for evaluating them."""
        return self.started + float(self.settings["time_limit"] or math.inf) / 2
