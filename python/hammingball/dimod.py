"""The solver as a dimod sampler. It needs dimod."""

import secrets
from typing import TYPE_CHECKING, Any

import numpy as np

from hammingball._arguments import checks
from hammingball._errors import import_extra
from hammingball._modelling.dimod import from_dimod
from hammingball._results.result import Result
from hammingball._solving.search import checked_settings, run

if TYPE_CHECKING:
    import dimod
else:
    dimod = import_extra("dimod", "bench", "the dimod adapter")

__all__ = ["HammingBallSampler"]

_PARAMETERS = ("num_reads", "time_limit", "max_moves", "algorithm", "radius", "seed", "threads")


class HammingBallSampler(dimod.Sampler):  # type: ignore[misc]
    """Minimises a quadratic model. Each read is the best solution of one `solve`."""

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
        if not hasattr(getattr(bqm, "vartype", None), "name"):
            raise TypeError(
                f"bqm must be a BinaryQuadraticModel, not {type(bqm).__name__}; sample_cqm takes "
                "models with constraints, integers or reals"
            )
        results = _reads(bqm, num_reads, time_limit, max_moves, algorithm, radius, seed, threads)
        if not results:
            return dimod.SampleSet.from_samples([], bqm.vartype, energy=[], info=_info_of(results))
        samples = np.array([result.front.solution(0) for result in results])
        labels = list(results[0].variable_names or range(bqm.num_variables))
        return dimod.SampleSet.from_samples_bqm(
            (2 * samples - 1 if bqm.vartype is dimod.SPIN else samples, labels),
            bqm,
            info=_info_of(results),
            stop_reason=[result.stop_reason for result in results],
        )

    def sample_cqm(
        self,
        cqm: Any,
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
        """Like `sample`, for a ConstrainedQuadraticModel or a QuadraticModel.

        Its variables may be of any type. A read that finds no feasible solution gives no sample.
        """
        self.remove_unknown_kwargs(**unknown)
        if isinstance(cqm, dimod.QuadraticModel | dimod.BinaryQuadraticModel):
            cqm = dimod.ConstrainedQuadraticModel.from_quadratic_model(cqm)
        if not isinstance(cqm, dimod.ConstrainedQuadraticModel):
            raise TypeError(f"cqm must be a ConstrainedQuadraticModel, not {type(cqm).__name__}")
        results = _reads(cqm, num_reads, time_limit, max_moves, algorithm, radius, seed, threads)
        found, labels = [result for result in results if result.feasible], list(cqm.variables)
        samples = [list(map(result.assignment(0).get, labels)) for result in found]
        if not samples:
            return dimod.SampleSet.from_samples(
                (np.empty((0, len(labels))), labels),
                "INTEGER",
                energy=[],
                info=_info_of(results),
                is_feasible=np.empty(0, bool),
            )
        return dimod.SampleSet.from_samples_cqm(
            (np.array(samples), labels),
            cqm,
            info=_info_of(results),
            stop_reason=[result.stop_reason for result in found],
        )


def _reads(
    model: Any,
    num_reads: int | None,
    time_limit: float | None,
    max_moves: int | None,
    algorithm: str,
    radius: int | None,
    seed: int | None,
    threads: int | None,
) -> list[Result]:
    """There are none for a model without variables."""
    reads = 1 if num_reads is None else checks.integer(num_reads, "num_reads", 1)
    settings = checked_settings(
        time_limit=1.0 if time_limit is None and max_moves is None else time_limit,
        max_moves=max_moves,
        algorithm=algorithm,
        radius=radius,
        seed=secrets.randbits(64) if seed is None else seed,
        threads=threads,
    )
    if len(model.variables) == 0:
        return []
    landscape = from_dimod(model)
    seeds = ((settings["seed"] + read) & checks.MAX_SEED for read in range(reads))
    return [run(landscape, settings | {"seed": own}, random_ties=True) for own in seeds]


def _info_of(results: list[Result]) -> dict[str, Any]:
    limits = (result.stop_reason for result in results if result.stop_reason != "complete")
    return {
        "exact": not results or any(result.exact for result in results),
        "stop_reason": next(limits, "complete"),
    }
