"""The package's own format, which holds any landscape."""

import io

from hammingball import _core
from hammingball._formats.source import Source
from hammingball._io import storage
from hammingball._io.files import StrPath
from hammingball._mixed.landscape import MixedLandscape


def recognise(source: Source) -> bool:
    return source.raw.startswith(b"PK")


def read(source: Source) -> _core.Landscape:
    with storage.loading(io.BytesIO(source.raw), source.name, "landscape") as state:
        if state.get("mixed"):
            landscape = MixedLandscape.__new__(MixedLandscape)
            landscape.__setstate__(state | {"source_format": "npz"})
            return landscape
        return _core.landscape_from_state(state | {"source_format": "npz"})


def write(landscape: _core.Landscape, path: StrPath) -> None:
    if isinstance(landscape, MixedLandscape):
        storage.save(path, "landscape", landscape.__getstate__())
    else:
        storage.save(path, "landscape", _core.landscape_state(landscape))
