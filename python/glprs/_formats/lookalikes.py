"""Characters that word processors, web pages and East Asian keyboards put for blanks and signs.

A name may hold any of them, so none is translated. Where one spoils a file, the message names it.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from unicodedata import is_normalized, normalize
from unicodedata import name as unicode_name

import numpy as np

from .faults import FormatError, Remark, more_cases, quote
from .words import Ids, Indices, Words, marked

UNSEEN = "\x85\xa0\xad\u2000-\u200f\u2028-\u202f\u205f-\u206f\u3000\ufeff"
"""Blanks and marks without a shape, as a class of a regular expression."""
SIGNS = (
    "\xd7\u2010-\u2015\u2212\u2264-\u2267\u2a7d\u2a7e\ufe62-\ufe66"
    "\uff0a\uff0b\uff0d\uff1a\uff1c-\uff1e"
)
"""What looks like one of `+ - * : < = >`, or like a pair of them."""
WIDE_DIGITS = "\uff10-\uff19"

_ANY = re.compile(f"[{UNSEEN}{SIGNS}{WIDE_DIGITS}\u2018\u2019\u221e\uff0e]")
_UNSEEN = re.compile(f"[{UNSEEN}]")
_PADDING = re.compile(f"^[ {UNSEEN}]+|(?<![ {UNSEEN}])[ {UNSEEN}]+$")
AT_AN_END = re.compile(f"^[{UNSEEN}]|[{UNSEEN}]$", re.MULTILINE)

_TITLE_WORDS = 2
"""A spoilt title of a section shows only on the next line. No title has more words than this."""


def visible(text: str) -> str:
    """The text without the blanks and unseen marks at its ends."""
    return _PADDING.sub("", text)


def holds(character: str) -> str:
    """The end of a message about a line or a name that holds this character."""
    described = f"U+{ord(character):04X}, {unicode_name(character, 'next line').lower()}"
    return f"holds {described}; write blanks, signs and digits in ASCII"


@contextmanager
def naming_lookalikes(words: Words) -> Iterator[None]:
    """Add to a FormatError the first such character that may have led to it."""
    try:
        yield
    except FormatError as fault:
        if 0 < fault.line <= words.line_count and "in ASCII" not in str(fault):
            for line in _suspect_lines(words, fault.line):
                if found := _ANY.search(words.line_text(line)):
                    cause = f"{fault}; line {line} {holds(found[0])}"
                    raise FormatError(cause, fault.line) from None
        raise


def _suspect_lines(words: Words, line: int) -> Iterator[int]:
    """A title just above a line, the line, and one with a word that looks like one of its own."""
    if (above := words.used_line_above(line)) and words.count_on(above) <= _TITLE_WORDS:
        yield above
    yield line
    distinct = np.arange(words.ids.max(initial=0) + 1, dtype=np.int32)
    if words.vocabulary.join(distinct).isascii():
        return
    own = set(words.line_text(line).split(" "))
    for word, text in enumerate(words.texts(distinct)):
        if text not in own and _UNSEEN.sub("", text) in own:
            for at in marked(words.ids == word)[:1]:
                yield int(words.line_starts.searchsorted(at, "right"))
            return


def doubts(names: list[str], lines: Ids | Indices) -> Iterator[Remark]:
    """Warn of two names that look the same, or else of one with an unseen character at an end."""
    text = "\n".join(names)
    if is_normalized("NFC", text) and not _UNSEEN.search(text):
        return
    looks: dict[str, str] = {}
    twins = [
        (k, first)
        for k, name in enumerate(names)
        if (first := looks.setdefault(normalize("NFC", _UNSEEN.sub("", name)), name)) != name
    ]
    if twins:
        k, first = twins[0]
        pair = " and ".join(quote(ascii(name)[1:-1]) for name in (first, names[k]))
        yield Remark(lines[k], f"{pair} look alike, but are two names{more_cases(len(twins))}")
    elif padded := [k for k, name in enumerate(names) if AT_AN_END.search(name)]:
        remark = f"name {quote(names[padded[0]])} keeps the unseen character at its start or end"
        yield Remark(lines[padded[0]], remark + more_cases(len(padded)))
