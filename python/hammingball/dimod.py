"""The solver as a dimod sampler. It needs dimod."""

from typing import TYPE_CHECKING, Any

import numpy as np

from hammingball import _checks
from hammingball._convert import from_dimod
from hammingball._errors import import_extra
from hammingball._solve import solve

if TYPE_CHECKING:
    import dimod
else:
    dimod = import_extra("dimod", "bench", "the dimod adapter")

__all__ = ["HammingBallSampler"]

_PARAMETERS = ("num_reads", "time_limit", "max_moves", "algorithm", "radius", "seed", "threads")


class HammingBallSampler(dimod.Sampler):  # type: ignore[misc]
    """Minimises a binary quadratic model. Each read is the best solution of one `solve`."""

    @property
    def parameters(self) -> dict[str, list[str]]:
        return {name: [] for name in _PARAMETERS}

    @property
    def properties(self) -> dict[str, Any]:
        return {}

    def sample(
        self,
        bqm: Any,
        *,
        num_reads: int = 1,
        time_limit: float | None = None,
        max_moves: int | None = None,
        algorithm: str = "auto",
        radius: int | None = None,
        seed: int = 0,
        threads: int | None = None,
        **unknown: Any,
    ) -> Any:
        """The limits are per read, and 1 second by default. info["exact"] tells of a proof."""
        self.remove_unknown_kwargs(**unknown)  # dimod's convention: it warns.
        reads = _checks.integer(num_reads, "num_reads", 1)
        if bqm.num_variables == 0:
            return dimod.SampleSet.from_samples([], bqm.vartype, energy=[])
        landscape = from_dimod(bqm)
        results = [
            solve(
                landscape,
                time_limit=1.0 if time_limit is None and max_moves is None else time_limit,
                max_moves=max_moves,
                algorithm=algorithm,
                radius=radius,
                seed=seed + read,
                threads=threads,
            )
            for read in range(reads)
        ]
        samples = np.array([result.front.solution(0) for result in results])
        labels = list(landscape.variable_names or range(landscape.num_variables))
        return dimod.SampleSet.from_samples_bqm(
            (2 * samples - 1 if landscape.spin else samples, labels),
            bqm,
            info={"exact": any(result.exact for result in results)},
        )
