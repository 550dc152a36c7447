"""The solvers of a plan: the engine, a function of the user's, or an algorithm of pymoo's."""

import copy
import dataclasses
import hashlib
import inspect
import math
import traceback
from collections.abc import Callable, Iterator
from typing import Any, ClassVar, Protocol

from hammingball import _core
from hammingball._experiment.identity import identity_of
from hammingball._experiment.judge import Judge
from hammingball._results.result import Result
from hammingball._solving import search
from hammingball._solving.initial import places_of
from hammingball._solving.mixed import check_settings

Settings = dict[str, Any]
IsCancelled = Callable[[object], bool]

_NUM_SMALL_SEEDS = 2**32  # Older generators, such as numpy's global one, take no more.
_LONGEST_SETTING = 80
_NEARLY_ALL = 0.9


class Solver(Protocol):
    num_seeds: ClassVar[int]

    @property
    def settings(self) -> Settings:
        """Plain values for the manifest, a seed among them."""

    def identity(self) -> str | None:
        """A digest of what decides its results, apart from the settings."""

    def check(self, landscape: _core.Landscape) -> None:
        """Raises a ValueError if it cannot take the landscape."""

    def run(self, landscape: _core.Landscape, seed: int, cancelled: IsCancelled | None) -> Result:
        """On a worker."""


@dataclasses.dataclass(frozen=True)
class Engine:
    settings: Settings
    initial: Result | None
    num_seeds: ClassVar[int] = 2**48

    def identity(self) -> str | None:
        if self.initial is None:
            return None
        return hashlib.sha256(self.initial.front.objectives.tobytes()).hexdigest()

    def check(self, landscape: _core.Landscape) -> None:
        check_settings(landscape, self.settings)
        if self.initial:
            places_of(self.initial, landscape)

    def run(self, landscape: _core.Landscape, seed: int, cancelled: IsCancelled | None) -> Result:
        return search.run(landscape, self.settings | {"seed": seed}, self.initial, cancelled)


@dataclasses.dataclass(frozen=True)
class _Outsider:
    target: Any
    options: Settings
    seed: int
    num_seeds: ClassVar[int] = _NUM_SMALL_SEEDS

    @property
    def settings(self) -> Settings:
        shown = {key: _shown(value) for key, value in self.options.items()}
        return {"solver": name_of(self.target), **shown, "seed": self.seed}

    def identity(self) -> str | None:
        return identity_of([self.target, sorted(self.options.items())])


class Function(_Outsider):
    def check(self, landscape: _core.Landscape) -> None:
        try:
            inspect.signature(self.target).bind(landscape, seed=0, **self.options)
        except TypeError as error:
            keywords = "".join(f", {key}=..." for key in ("seed", *self.options))
            call = f"{name_of(self.target)}(landscape{keywords})"
            raise ValueError(f"it cannot be called as {call}: {error}") from None

    def run(self, landscape: _core.Landscape, seed: int, cancelled: IsCancelled | None) -> Result:
        judge = Judge(landscape)
        try:
            answer = self.target(landscape, seed=seed, **self.options)
            answer = list(answer) if isinstance(answer, Iterator) else answer
        except Exception as error:  # Its class may be unknown to the process that reports it.
            raise RuntimeError(_located(error)) from None
        seconds = judge.seconds
        judge.take(answer)
        moves = answer.moves if isinstance(answer, Result) else 0
        result = judge.result(seconds, moves, settings=self.settings | {"seed": seed})
        if isinstance(answer, Result) and _tells_the_whole_run(answer, result):
            return dataclasses.replace(result, history=answer.history)
        return result


class Pymoo(_Outsider):
    def check(self, landscape: _core.Landscape) -> None:
        from hammingball._experiment.evolution import set_up

        set_up(copy.deepcopy(self.target), landscape, 0)

    def run(self, landscape: _core.Landscape, seed: int, cancelled: IsCancelled | None) -> Result:
        from hammingball._experiment.evolution import evolve

        return evolve(self.target, landscape, self.settings | {"seed": seed}, cancelled)


def name_of(target: Any) -> str:
    target = getattr(target, "func", target)  # Of a functools.partial.
    return str(getattr(target, "__name__", type(target).__name__))


def _tells_the_whole_run(answer: Result, judged: Result) -> bool:
    return bool(
        len(answer.history)
        and answer._fingerprint == judged._fingerprint
        and (answer.reference == judged.reference).all()
        and answer.seconds > _NEARLY_ALL * judged.seconds
    )


def _shown(value: Any) -> Any:
    """As the manifest holds it. The text of other objects may have an address, which would vary."""
    if value is None or type(value) in (bool, int, str):
        return value
    if isinstance(value, float) and math.isfinite(value):
        return float(value)
    text = repr(value)
    is_plain = len(text) <= _LONGEST_SETTING and "0x" not in text and "{" not in text
    return text if is_plain else name_of(value)


def _located(error: Exception) -> str:
    frames = traceback.extract_tb(error.__traceback__)[1:]
    own = [frame for frame in frames if frame.filename == frames[0].filename]
    place = f" (in {own[-1].name}, line {own[-1].lineno})" if own else ""
    return f"the solver raised {type(error).__name__}: {error}{place}"
