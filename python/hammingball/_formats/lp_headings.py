"""Finds the headings of an LP file's sections. A variable may be called "min", "bin" or "end"."""

import functools
import re
from collections import Counter
from collections.abc import Container

from hammingball._formats.program_text import NUMBER

SENSE = rb"(?:min|max)(?:imi[sz]e|imum)?"
RELATION = rb"<=?|=<|>=?|=>|==?"
BOUND = rb"[-+]?\s*+(?:%s|(?i:inf(?:inity)?))(?![^\s<>=])" % NUMBER

_SECTIONS = {
    "objectives": SENSE + rb"(?:[ \t]+multi-objectives?)?",
    "constraints": rb"subject[ \t]+to|such[ \t]+that|s\.t\.?|st\.?|lazy[ \t]+constraints",
    "functions": rb"general[ \t]+cons(?:traints?|trs?)|gencons",
    "sets": rb"sos",
    "unsupported": rb"user[ \t]+cuts|sos[12]|pwl(?:obj)?|semi(?:s|-continuous)?|scenario",
    "bounds": rb"bounds?",
    "binaries": rb"bin(?:ary|aries)?",
    "generals": rb"gen(?:erals?)?|integers?",
    "end": rb"end",
}
_KEYWORDS = b"|".join(b"(?P<%s>%s)" % (key.encode(), words) for key, words in _SECTIONS.items())
# Before a colon or a relation, the word is a name.
HEADING = re.compile(rb"(?im)^[ \t]*+(?:%s)(?!\S)(?![ \t]*+[:<>=*^])" % _KEYWORDS)
GOAL_LABEL = re.compile(rb"(?m)^[ \t]*+[^\s:]++[ \t]*+:")

_ANYWHERE = re.compile(rb"(?i)(?<![^\s+\-*\[])(?:%s)(?![^\s+\-*^<>=\]])" % _KEYWORDS)
_GOES_ON = re.compile(rb"\s*+(?!%s\s*+[<>=])[-+*^<>=]" % BOUND)
_FREE = re.compile(rb"(?i)[ \t]++free(?!\S)")
_END_OF_ROW = re.compile(rb"[<>=]\s*+%s\Z" % BOUND)
_NUMBER_OR_LABEL = re.compile(rb"(?:(?<![^\s+\-:=])(?<!\^ )(?<!/ )%s|:)\Z" % NUMBER)
_WORD = re.compile(rb"\S")
_NEAR = 200  # Bytes; more than any number has.


class Headings:
    """The reader keeps the names of the variables that it has `seen`, and `listed` as integers."""

    def __init__(self, text: bytes, seen: Container[bytes], listed: Container[bytes]) -> None:
        self._text, self._seen, self._listed = text, seen, listed

    def after(self, current: re.Match[bytes]) -> re.Match[bytes] | None:
        for candidate in HEADING.finditer(self._text, current.end()):
            is_last = _WORD.search(self._text, candidate.end()) is None
            if is_last or len(candidate[0].split()) > 1 or not self._is_name(candidate, current):
                return candidate
        return None

    def _is_name(self, word: re.Match[bytes], section: re.Match[bytes]) -> bool:
        """It goes by the grammar, and only then by what else the file says."""
        name, text = word[0].strip(), self._text
        if section.lastgroup in ("binaries", "generals", "unsupported"):
            if name in self._seen:
                return section.lastgroup != "unsupported" and name not in self._listed
            return word.lastgroup == "objectives"
        before = self._text_before(word.start(), section.end())
        if section.lastgroup in ("functions", "sets"):
            return before.endswith((b"(", b",", b"="))
        if section.lastgroup == "bounds":
            return before.endswith((b"<", b">", b"=")) or _FREE.match(text, word.end()) is not None
        if before.endswith((b"+", b"-", b"*", b"[")):
            return True
        goes_on = _GOES_ON.match(text, word.end()) is not None
        if section.lastgroup == "constraints":
            is_between_rows = not before or _END_OF_ROW.search(before)
            return goes_on if is_between_rows else bool(_NUMBER_OR_LABEL.search(before))
        if before and not _NUMBER_OR_LABEL.search(before):
            return False
        # An objective may be empty or end in a constant. But a variable has to be declared too.
        following = _WORD.search(text, word.end())
        line = text.rfind(b"\n", word.end(), following.start() if following else 0) + 1
        ends_sum = line > 0 and bool(HEADING.match(text, line) or GOAL_LABEL.match(text, line))
        return (goes_on or ends_sum) and name in self._declared

    def _text_before(self, end: int, start: int) -> bytes:
        """The last words before a place."""
        while end > start and self._text[end - 1 : end].isspace():
            end -= 1
        return self._text[max(end - _NEAR, start) : end]

    @functools.cached_property
    def _declared(self) -> set[bytes]:
        """The keywords that are among the bounds and kinds, and not just as their headings."""
        declaring = ("bounds", "binaries", "generals")
        starts = (
            each.start() for each in HEADING.finditer(self._text) if each.lastgroup in declaring
        )
        counts = Counter(found[0] for found in _ANYWHERE.finditer(self._text))
        late = _ANYWHERE.finditer(self._text, next(starts, len(self._text)))
        return {found[0] for found in late if counts[found[0]] > 1}
