"""The lines of an MPS file as words, and what its comments say about its objective."""

import re
from collections.abc import Container

from hammingball._formats import or_tools
from hammingball._formats.source import Source
from hammingball._results.export import format_number

Words = list[bytes]

_FIELDS = [slice(*ends) for ends in ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))]
_FIXED_LINE = re.compile(rb" .{2} .{8}  .{8}  .{12}   .{8}  .{12} *")
_FIXED_COMMENT = re.compile(rb"^(.{14}|.{39})\$ .*")
_PULP_MAXIMISES = re.compile(rb"(?i)\s*\*\s*SENSE:\s*max")
# The two versions print their exponents in different ways: e+00 and e-01, or e0 and e-1.
_PULP_3_NUMBER = re.compile(rb"(?i)\.\d{12}e(?:\+\d|-0)\d")
_PULP_4_NUMBER = re.compile(rb"(?i)\.\d{12}e(?:\d|-\d(?!\d))")


def entry(*words: str | float) -> str:
    texts = (word if isinstance(word, str) else format_number(word) for word in words)
    return ("    " + "  ".join(f"{text:8}" for text in texts)).rstrip()


def has_fixed_columns(text: bytes) -> bool:
    indented = (line for line in text.split(b"\n") if line.startswith(b" "))
    return all(
        _FIXED_LINE.fullmatch(_FIXED_COMMENT.sub(rb"\1", line).ljust(61)) for line in indented
    )


def fixed_fields(line: bytes) -> Words:
    if not line.startswith(b" "):
        return [word.strip() for word in line.split(maxsplit=1)]
    line = _FIXED_COMMENT.sub(rb"\1", line)
    return [word for field in _FIELDS if (word := line[field].strip())]


def without_comment(words: Words, declaring: int, *names: Container[bytes]) -> Words:
    """A comment begins with $, but so may a name: a known one, or one among the first words."""
    for place, word in enumerate(words):
        is_name = any(word in each for each in names) or (place < declaring and word != b"$")
        if word.startswith(b"$") and not is_name:
            return words[:place]
    return words


def only_objective(text: bytes) -> bytes | None:
    """OR-Tools has one objective, and writes a constraint without bounds as a further N row."""
    return b"COST" if or_tools.is_writer_of(text) else None


def pulp_maximises(text: bytes) -> bool:
    return _PULP_MAXIMISES.match(text) is not None


def pulp_has_negated(text: bytes, source: Source) -> bool:
    """For a file that maximises by PuLP's comment alone. PuLP 4 negates its objective then.

    A user who has it minimised means the numbers as they stand.
    """
    is_old, is_new = (bool(style.search(text)) for style in (_PULP_3_NUMBER, _PULP_4_NUMBER))
    if is_old == is_new and source.maximise is None:
        raise source.error(
            1,
            "the direction cannot be told: under this comment PuLP 3 writes an objective as it is, "
            "and PuLP 4 its opposite. Give --maximise or --minimise (maximise= in Python) for the "
            "numbers as they stand",
        )
    return is_new and not is_old and source.maximise is not False
