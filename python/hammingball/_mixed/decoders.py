"""From the records that an archive keeps to solutions in the user's variables."""

import dataclasses
import functools
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from hammingball._mixed.evaluation import in_batches, reduced
from hammingball._mixed.form import Indices, Reals

Bits = NDArray[np.int8]  # A row per solution.

_PREFIX = "decoder_"
_DTYPES = ("int8", "int64", "float64")


@dataclasses.dataclass(frozen=True, eq=False, kw_only=True)
class Decoder:
    dtype: np.dtype[Any]

    @property
    def num_variables(self) -> int:
        raise NotImplementedError

    def decode(self, bits: Bits) -> NDArray[Any]:
        raise NotImplementedError

    def accepts(self, num_bits: int) -> bool:
        """Whether its arrays fit each other, and records of so many bits."""
        raise NotImplementedError

    def state(self) -> dict[str, Any]:
        fields = {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}
        kind = next(name for name, each in _KINDS.items() if each is type(self))
        fields |= {"dtype": self.dtype.name, "kind": kind}
        return {_PREFIX + name: value for name, value in fields.items()}

    @classmethod
    def from_state(cls, state: dict[str, Any], num_bits: int) -> "Decoder":
        own = {key.removeprefix(_PREFIX): v for key, v in state.items() if key.startswith(_PREFIX)}
        kind, dtype = _KINDS.get(str(own.pop("kind", None))), own.pop("dtype", None)
        names = {field.name for field in dataclasses.fields(kind or cls)} - {"dtype"}
        are_arrays = all(isinstance(value, np.ndarray) for value in own.values())
        if kind and dtype in _DTYPES and own.keys() == names and are_arrays:
            decoder = kind(dtype=np.dtype(dtype), **own)
            if decoder.accepts(num_bits):
                return decoder
        raise ValueError("the stored solutions are damaged")


@dataclasses.dataclass(frozen=True, eq=False, kw_only=True)
class AffineDecoder(Decoder):
    """Each variable is a weighted sum of bits, or of products of them, over a divisor."""

    owners: Indices  # Per term, in rising order.
    lengths: Indices
    literals: Indices
    weights: Reals
    divisors: Reals

    @property
    def num_variables(self) -> int:
        return len(self.divisors)

    def decode(self, bits: Bits) -> NDArray[Any]:
        batches = in_batches(bits, len(self.literals) + len(self.owners) + self.num_variables)
        return np.vstack([self._decode(batch).astype(self.dtype) for batch in batches])

    def accepts(self, num_bits: int) -> bool:
        indices = (self.owners, self.lengths, self.literals)
        return (
            all(each.ndim == 1 and each.dtype == np.int64 and (each >= 0).all() for each in indices)
            and self.owners.shape == self.lengths.shape == self.weights.shape
            and self.divisors.ndim == 1
            and bool((np.diff(self.owners, append=self.num_variables - 1) >= 0).all())
            and bool((self.lengths <= len(self.literals)).all())
            and self.lengths.sum() == len(self.literals)
            and bool((self.literals < 2 * num_bits).all() and (self.divisors >= 1).all())
        )

    @functools.cached_property
    def _terms_of_literals(self) -> Indices:
        return np.repeat(np.arange(len(self.owners)), self.lengths)

    def _decode(self, bits: Bits) -> Reals:
        factors = bits[:, self.literals // 2] ^ (self.literals % 2).astype(np.int8)
        terms = reduced(
            np.multiply, factors, self._terms_of_literals, len(self.owners), self.weights
        )
        return reduced(np.add, terms, self.owners, self.num_variables, 0) / self.divisors


@dataclasses.dataclass(frozen=True, eq=False, kw_only=True)
class SegmentDecoder(Decoder):
    """Each solution lies on a segment between two corners, and its record is its number.

    The corners are stored by their entries that are not 0.
    """

    starts: Indices  # Per corner, and one more.
    places: NDArray[np.int32]
    values: Reals
    ends: Indices  # Two corners per solution.
    shares: Reals  # Of the way from the first to the second.
    size: Indices  # The number of variables, as an array of one.

    RECORD_BITS = 32

    @classmethod
    def records(cls, count: int) -> dict[str, Any]:
        """The part of an archive's state that holds the numbers from 0 up, each as a snapshot."""
        return {
            "num_variables": cls.RECORD_BITS if count else 0,
            "record_kinds": np.ones(count, np.uint8),
            "record_lengths": np.ones(count, np.uint32),
            "record_words": np.arange(count, dtype=np.uint32),
        }

    @classmethod
    def of(
        cls,
        corners: list[tuple[NDArray[np.int32], Reals]],
        ends: Indices,
        shares: Reals,
        num_variables: int,
        dtype: np.dtype[Any],
    ) -> Self:
        """It keeps only the corners that are used."""
        used, renumbered = np.unique(ends, return_inverse=True)
        own = [corners[index] for index in used.tolist()]
        return cls(
            starts=np.cumsum([0, *(len(places) for places, _ in own)], dtype=np.int64),
            places=np.concatenate([np.empty(0, np.int32), *(places for places, _ in own)]),
            values=np.concatenate([np.empty(0), *(values for _, values in own)]),
            ends=renumbered.reshape(-1, 2).astype(np.int64),
            shares=shares,
            size=np.array([num_variables], np.int64),
            dtype=dtype,
        )

    @property
    def num_variables(self) -> int:
        return int(self.size[0])

    def decode(self, bits: Bits) -> NDArray[Any]:
        solutions = np.empty((len(bits), self.num_variables), self.dtype)
        for solution, index in zip(solutions, bits @ 2 ** np.arange(bits.shape[1]), strict=True):
            if index >= len(self.shares):
                raise ValueError("the stored solutions are damaged")
            first, second = map(self._corner, self.ends[index])
            solution[:] = first + self.shares[index] * (second - first)  # Equal values stay exact.
        return solutions

    def accepts(self, num_bits: int) -> bool:
        indices = (self.starts, self.places, self.ends, self.size)
        return (
            num_bits in (0, self.RECORD_BITS)
            and all(each.dtype.kind == "i" and (each >= 0).all() for each in indices)
            and (self.size.shape, self.starts.ndim, self.shares.ndim) == ((1,), 1, 1)
            and self.places.shape == self.values.shape == tuple(self.starts[-1:])
            and self.ends.shape == (len(self.shares), 2)
            and bool((self.places < self.num_variables).all())
            and bool((self.ends < len(self.starts) - 1).all())
        )

    def _corner(self, index: int) -> Reals:
        corner, own = np.zeros(self.num_variables), slice(*self.starts[index : index + 2])
        corner[self.places[own]] = self.values[own]
        return corner


_KINDS: dict[str, type[Decoder]] = {"affine": AffineDecoder, "segments": SegmentDecoder}
