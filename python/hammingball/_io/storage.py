"""The .npz format: plain arrays, and a JSON header for everything else. No pickle."""

import contextlib
import io
import json
import math
import zipfile
import zlib
from collections.abc import Hashable, Iterator, Sequence
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from hammingball import _core
from hammingball._errors import FormatError
from hammingball._io.compression import UNPACK_FIRST
from hammingball._io.files import StrPath, replacing
from hammingball._version import __version__

_NAME_FIELDS = ("variable_names", "objective_names", "constraint_names", "violated")
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, OSError),
    *(ValueError, TypeError, KeyError, OverflowError),
)


def plain_name(name: Hashable) -> Any:
    """A name as JSON can hold it. Tuples become lists; anything exotic becomes its text."""
    if isinstance(name, np.generic):
        name = name.item()
    if isinstance(name, tuple):
        return [plain_name(part) for part in name]
    if (
        name is None
        or isinstance(name, str | int)
        or (isinstance(name, float) and math.isfinite(name))
    ):
        return name
    return str(name)


def plain_names(names: Sequence[Hashable] | None) -> list[Any] | None:
    return None if names is None else [plain_name(name) for name in names]


def _restored(name: Any) -> Any:
    return tuple(map(_restored, name)) if isinstance(name, list) else name


def stored_name(name: Hashable) -> Any:
    """What a name is after saving and loading."""
    return _restored(plain_name(name))


def save(path: StrPath, kind: str, state: dict[str, Any]) -> None:
    arrays = {key: value for key, value in state.items() if isinstance(value, np.ndarray)}
    header = {"kind": kind, "written_by": f"hammingball {__version__}"}
    header |= {key: value for key, value in state.items() if key not in arrays}
    names = {key: plain_names(state[key]) for key in _NAME_FIELDS if key in state}
    arrays["header"] = np.frombuffer(json.dumps(header | names).encode(), np.uint8)
    with (
        replacing(path) as file,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        for key, array in arrays.items():
            with archive.open(f"{key}.npy", "w", force_zip64=True) as member:
                np.save(member, array, allow_pickle=False)


def _read_array(content: bytes) -> NDArray[Any]:
    """Unlike numpy.load, this never allocates what a damaged header promises."""
    stream = io.BytesIO(content)
    if np.lib.format.read_magic(stream) != (1, 0):
        raise ValueError("an array has an unknown layout")
    try:
        shape, fortran_order, dtype = np.lib.format.read_array_header_1_0(stream)
    except Exception as error:  # Its parser lets tokenizer and syntax errors through.
        raise ValueError("an array has a broken header") from error
    if dtype.kind not in "biuf":
        raise ValueError("an array does not hold numbers")
    array = np.frombuffer(content, dtype, offset=stream.tell())
    return array.reshape(shape, order="F" if fortran_order else "C")


def _read_state(file: IO[bytes], name: str, kind: str) -> dict[str, Any]:
    with zipfile.ZipFile(file) as archive:
        members = archive.infolist()
        if "header.npy" not in archive.namelist():
            cause = f"zip archives are not supported; {UNPACK_FIRST}"
            if all(member.filename.endswith(".npy") for member in members):
                cause = "this .npz file was not written by hammingball"
            raise FormatError(name, None, cause)
        if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
            raise ValueError("an array has an unknown compression")
        if 3 * sum(member.file_size for member in members) > _core.memory_limit():
            raise FormatError(name, None, "its arrays would swell past the memory limit")
        state: dict[str, Any] = {}
        for member in members:
            with archive.open(member) as stream:
                content = stream.read(member.file_size)
            state[member.filename.removesuffix(".npy")] = _read_array(content)
    state |= dict(json.loads(state.pop("header").tobytes()))
    if state["version"] > _core.STATE_VERSION:
        cause = f"format version {state['version']} is newer than this hammingball; upgrade it"
        raise FormatError(name, None, cause)
    if state["kind"] != kind:
        raise FormatError(name, None, f"it holds a {state['kind']}, not a {kind}")
    return state | {key: _restored(state[key]) for key in _NAME_FIELDS if key in state}


@contextlib.contextmanager
def loading(file: IO[bytes], name: str, kind: str) -> Iterator[dict[str, Any]]:
    """The stored state. Whatever goes wrong with it in the block is reported as damage."""
    try:
        yield _read_state(file, name, kind)
    except FormatError:
        raise
    except _DAMAGE as error:
        detail = f"{error} is missing" if isinstance(error, KeyError) else error
        raise FormatError(
            name, None, f"damaged, or not a hammingball .npz file: {detail}"
        ) from None
