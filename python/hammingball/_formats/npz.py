"""The package's own format, which holds any landscape."""

import io

from hammingball import _core, _storage
from hammingball._files import StrPath
from hammingball._formats.source import Source


def recognise(source: Source) -> bool:
    return source.raw.startswith(b"PK")


def read(source: Source) -> _core.Landscape:
    with _storage.loading(io.BytesIO(source.raw), source.name, "landscape") as state:
        return _core.landscape_from_state(state | {"source_format": "npz"})


def write(landscape: _core.Landscape, path: StrPath) -> None:
    _storage.save(path, "landscape", _core.landscape_state(landscape))
