"""The solver as a dimod sampler. It needs dimod."""

import secrets
from typing import TYPE_CHECKING, Any

import numpy as np

from hammingball._arguments import checks
from hammingball._errors import import_extra
from hammingball._modelling.dimod import from_dimod
from hammingball._solving.search import checked_settings, run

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
        num_reads: int | None = 1,
        time_limit: float | None = None,
        max_moves: int | None = None,
        algorithm: str = "auto",
        radius: int | None = None,
        seed: int | None = 0,
        threads: int | None = None,
        **unknown: Any,
    ) -> Any:
        """The limits are per read, and 1 second by default. A seed of None is drawn at random.

        info["exact"] tells of a proof, and info["stop_reason"] why the reads stopped: "complete"
        if all did so, and otherwise the limit. The vector "stop_reason" has that of each read.
        """
        self.remove_unknown_kwargs(**unknown)  # dimod's convention: it warns.
        reads = 1 if num_reads is None else checks.integer(num_reads, "num_reads", 1)
        settings = checked_settings(
            time_limit=1.0 if time_limit is None and max_moves is None else time_limit,
            max_moves=max_moves,
            algorithm=algorithm,
            radius=radius,
            seed=secrets.randbits(64) if seed is None else seed,
            threads=threads,
        )
        if bqm.num_variables == 0:
            info = {"exact": True, "stop_reason": "complete"}
            return dimod.SampleSet.from_samples([], bqm.vartype, energy=[], info=info)
        landscape = from_dimod(bqm)
        seeds = ((settings["seed"] + read) & checks.MAX_SEED for read in range(reads))
        results = [run(landscape, settings | {"seed": own}, random_ties=True) for own in seeds]
        reasons = [result.stop_reason for result in results]
        samples = np.array([result.front.solution(0) for result in results])
        labels = list(landscape.variable_names or range(landscape.num_variables))
        return dimod.SampleSet.from_samples_bqm(
            (2 * samples - 1 if landscape.spin else samples, labels),
            bqm,
            info={
                "exact": any(result.exact for result in results),
                "stop_reason": next((why for why in reasons if why != "complete"), "complete"),
            },
            stop_reason=reasons,
        )
