"""Reading and writing instance files. A new format is one module and one line in FORMATS."""

import contextlib
import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import cast

import numpy as np

from hammingball import _core
from hammingball._arguments import checks
from hammingball._building.combine import combine
from hammingball._core import Landscape
from hammingball._errors import FormatError
from hammingball._formats import (
    agreement,
    bqp,
    dimacs,
    gset,
    knapsack,
    lp,
    mps,
    mps_writer,
    mubqp,
    nodelink,
    npz,
    opb,
    opb_writer,
    qubo,
    rmnk,
    triples,
)
from hammingball._formats.format import Format
from hammingball._formats.source import Source, are_typeset
from hammingball._io.compression import content_suffix
from hammingball._io.files import StrPath
from hammingball._mixed.landscape import MixedLandscape
from hammingball._modelling.joining import joined

FORMATS = {
    "npz": Format(npz.recognise, npz.read, (".npz",)),
    "rmnk": Format(rmnk.recognise, rmnk.read, ()),
    "mubqp": Format(mubqp.recognise, mubqp.read, mubqp.SUFFIXES),
    "gset": Format(triples.recognise, gset.read, triples.GRAPH_SUFFIXES),
    "nodelink": Format(nodelink.recognise, nodelink.read, (".json",)),
    "qubo": Format(qubo.recognise, qubo.read, (".qubo",)),
    "orlib": Format(bqp.recognise_orlib, bqp.read_orlib, ()),
    "biqmac": Format(triples.recognise, bqp.read_biqmac, (".sparse",)),
    "mqlib": Format(triples.recognise, bqp.read_mqlib, ()),
    "cnf": Format(dimacs.recognise_cnf, dimacs.read_cnf, (".cnf",)),
    "wcnf": Format(dimacs.recognise_wcnf, dimacs.read_wcnf, (".wcnf",)),
    "mcnf": Format(dimacs.recognise_mcnf, dimacs.read_mcnf, (".mcnf",)),
    "opb": Format(opb.recognise, opb.read, (".opb",), has_names=True),
    "lp": Format(lp.recognise, lp.read, (".lp",), has_names=True),
    "mps": Format(mps.recognise, mps.read, (".mps", ".mop"), has_names=True),
    "knapsack": Format(knapsack.recognise, knapsack.read, ()),
}
WRITERS = {"npz": npz.write, "rmnk": rmnk.write, "opb": opb_writer.write, "mps": mps_writer.write}
_MIXED_WRITERS = ("npz", "mps")
# Other programs expect something else than rMNK under these. MOCObench's files end in .dat.
_OTHER_SUFFIXES = {suffix for format in FORMATS.values() for suffix in format.suffixes} - {".dat"}
_OTHER_SUFFIXES |= {
    ".bqp",
    ".csv",
    ".dimacs",
    ".nl",
    ".pb",
    ".qps",
    ".rew",
    ".rlp",
    ".wbo",
    ".xlsx",
}


def _recognise(source: Source, direction_given: bool) -> str:
    if npz.recognise(source):  # It is binary, so the others must not look at it as text.
        return "npz"
    if not source.head:
        raise source.error(1, "the file is empty, or holds only comments")
    lp.refuse_lp_solve(source)
    found = [name for name, format in FORMATS.items() if format.recognise(source)]
    if not found and (cause := dimacs.refusal(source)):
        raise source.error(1, cause)
    # Without evidence, the reader that the extension suggests can say what is wrong.
    found = found or [name for name, f in FORMATS.items() if (source.suffix,) == f.suffixes]
    best = [name for name in found if source.suffix in FORMATS[name].suffixes] or found
    if best and all(FORMATS[name].recognise is triples.recognise for name in best):
        return triples.format_of(source, direction_given)
    if len(best) == 1:
        return best[0]
    raise source.error(
        1,
        f"the format is {'ambiguous' if best else 'not recognised'}; give --format (format= in "
        f"Python) as one of {', '.join(best or FORMATS)}",
    )


def _read_one(source: Source, format: str | None, direction_given: bool) -> Landscape:
    name = format or _recognise(source, direction_given)
    if source.problem not in (None, 1) and name != "orlib":
        raise source.error(None, f"it holds one problem, so there is no problem {source.problem}")
    if FORMATS[name].has_names and source.plain_text != source.text:
        with contextlib.suppress(FormatError):
            landscape = _read_as(name, source.verbatim())
            groups = landscape.variable_names, landscape.objective_names, landscape.constraint_names
            if not any(are_typeset(set(map(str, names or ()))) for names in groups):
                return landscape
    return _read_as(name, source)


def _direction_at(maximise: checks.Directions | None, objective: int) -> bool | None:
    """As far as it can be told before the objectives are known."""
    given = list(maximise.values()) if isinstance(maximise, Mapping) else maximise
    flags = [] if given is None else np.ravel(np.array(given, object)).tolist()
    if len(set(map(repr, flags))) == 1:
        return bool(flags[0])
    return bool(flags[objective]) if objective < len(flags) and given is maximise else None


def _read_as(name: str, source: Source) -> Landscape:
    try:
        parsed = FORMATS[name].read(source)
        if isinstance(parsed, Landscape):
            return parsed
        parsed.labels.setdefault("source_format", name)
        return parsed.build()
    except FormatError:
        raise
    except ValueError as error:
        raise source.error(None, str(error)) from None


def read(
    paths: StrPath | Sequence[StrPath | Landscape],
    *,
    format: str | None = None,
    maximise: checks.Directions | None = None,
    problem: int | None = None,
) -> Landscape:
    """Reads an instance file, or several whose objectives are then taken in order.

    Parameters
    ----------
    paths : a path, or a sequence of paths and landscapes
        "-" is standard input. Files may be compressed with gzip, xz, lzma or bzip2.
    format : str, optional
        By default it is recognised from the content, with the extension as a tie-break.
    maximise : bool, or one bool per objective, optional
        Replaces the format's own direction.
    problem : int, optional
        Which problem to take from a file of several, counted from 1.

    Raises
    ------
    FormatError
        With the file, the line and the cause.
    """
    several = isinstance(paths, Iterable) and not isinstance(paths, str | bytes)
    sources: list[object] = list(cast(Iterable[object], paths)) if several else [paths]
    if not sources:
        raise ValueError("paths must name at least one file")
    if format is not None:
        format = checks.choice(
            format.lower() if isinstance(format, str) else format, "format", FORMATS
        )
    if problem is not None:
        problem = checks.integer(problem, "problem", 1)
    landscapes: list[Landscape] = []
    names, files = [], []
    for source in sources:
        if isinstance(source, Landscape):
            names.append("a landscape")
            landscapes.append(source)
        elif isinstance(source, str | os.PathLike):
            direction = _direction_at(maximise, sum(each.num_objectives for each in landscapes))
            names.append(os.fspath(source))
            file = Source(source, problem, direction)
            landscapes.append(_read_one(file, format, maximise is not None))
            files.append((names[-1], landscapes[-1], agreement.made_up_names(file)))
        else:
            raise TypeError(f"paths must be a path or a list of paths, not {type(source).__name__}")
        agreement.check_same_variables(landscapes[0], names[0], landscapes[-1], names[-1])
    agreement.check_same_rows(files)
    if len(landscapes) == 1 and maximise is None:
        return landscapes[0]
    formats = dict.fromkeys(landscape._source_format for landscape in landscapes)
    is_mixed = any(isinstance(landscape, MixedLandscape) for landscape in landscapes)
    whole = (joined if is_mixed else combine)(
        landscapes, maximise, ", ".join(filter(None, formats))
    )
    if len(landscapes) == 1:  # The priorities of several files cannot be compared.
        _core.set_priorities(whole, landscapes[0]._priorities, whole.num_objectives)
    return whole


def _mixed_part(landscape: MixedLandscape) -> str:
    model = landscape._model
    if model.is_binary.all():
        return f"{model.describe_row(int(model.row_kinds.argmax()))} is a logical one"
    variable = int(model.is_binary.argmin())
    kind = "a general integer" if model.integer[variable] else "continuous"
    return f"the variable {model.label(variable)!r} is {kind}"


def write(landscape: Landscape, path: StrPath, *, format: str | None = None) -> None:
    """Writes a landscape, atomically, for `read`.

    A name that ends in .npz gets that format, which keeps all of any landscape. For other solvers,
    .opb gets OPB, and .mps or .mop gets MPS. Any other gets rMNK, with a UserWarning if it is
    that of another format. With a further .gz, .xz, .bz2 or .lzma, the file is compressed. Only
    .npz and MPS can hold a `MixedLandscape`.
    """
    suffix = content_suffix(os.fspath(path))
    if suffix in (".zip", ".zst", ".7z") and format is None:
        raise ValueError(f"{path}: {suffix} is not supported; use .gz, .xz, .bz2 or .lzma")
    default = next((name for name in WRITERS if suffix in FORMATS[name].suffixes), "rmnk")
    name = checks.choice(format or default, "format", WRITERS)
    if isinstance(landscape, MixedLandscape) and name not in _MIXED_WRITERS:
        raise ValueError(
            f"the format {name} holds only sums of binary variables, but {_mixed_part(landscape)}; "
            "use .npz or .mps"
        )
    WRITERS[name](checks.landscape(landscape), path)
    if format is None and default == "rmnk" and suffix in _OTHER_SUFFIXES:
        warnings.warn(
            f"{path} was written as rMNK, which its name does not suggest; the formats that can be "
            f"written are {', '.join(WRITERS)}",
            stacklevel=2,
        )
