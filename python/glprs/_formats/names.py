"""Decoding and checking the names that a file holds."""

import re

from .._core import MAX_NAME_CHARS, decode
from .faults import FormatError, Remark, quote
from .lookalikes import doubts
from .words import Ids, Indices, Words, marked

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f]")

SUBSTITUTE = "\x1a"
"""CPLEX writes this control character for each letter that Latin-1 lacks."""


def read_names(words: Words, ids: Ids, lines: Ids | Indices, remarks: list[Remark]) -> list[str]:
    """Decode the names on these lines. Raises FormatError for one that a problem cannot hold."""
    raw = words.vocabulary.join(ids)
    text, guess = decode(raw)
    if (lost := text.find(SUBSTITUTE)) >= 0:
        first = text.count("\n", 0, lost)
        remark = f"name {words.quote(ids[first])} has lost letters; each is read as '_'"
        remarks.append(Remark(lines[first], remark))
        text = text.replace(SUBSTITUTE, "_")
    names = text.split("\n")[:-1]
    if guess:
        first = next(k for k, name in enumerate(raw.split(b"\n")) if decode(name)[1])
        remark = f"name {quote(names[first])} is not UTF-8; such names are read as {guess}"
        remarks.append(Remark(lines[first], remark))
    if control := _CONTROL.search(text):
        first = text.count("\n", 0, control.start())
        raise FormatError(f"name {quote(names[first])} holds a control character", lines[first])
    for k in marked(words.vocabulary.lengths(ids) > MAX_NAME_CHARS):
        if len(names[k]) > MAX_NAME_CHARS:
            cause = f"name {quote(names[k])} is longer than {MAX_NAME_CHARS} characters"
            raise FormatError(cause, lines[k])
    if not text.isascii():
        remarks += doubts(names, lines)
    return names
