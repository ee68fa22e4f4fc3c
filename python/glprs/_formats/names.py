"""Names on their way out of a file."""

import re

from .faults import FormatError, Remark, quote
from .words import Ids, Indices, Words, decode, marked

_MAX_CHARACTERS = 255
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f]")


def read_names(words: Words, ids: Ids, lines: Ids | Indices, remarks: list[Remark]) -> list[str]:
    """Decode the names on these lines. Raises FormatError for one that a problem cannot hold."""
    raw = words.vocabulary.join(ids)
    text, guessed = decode(raw)
    names = text.split("\n")[:-1]
    if guessed:
        first = next(k for k, name in enumerate(raw.split(b"\n")) if decode(name)[1])
        remark = f"name {quote(names[first])} is not UTF-8; such names are read as Latin-1"
        remarks.append(Remark(lines[first], remark))
    if control := _CONTROL.search(text):
        first = text.count("\n", 0, control.start())
        raise FormatError(f"name {quote(names[first])} holds a control character", lines[first])
    for k in marked(words.vocabulary.lengths(ids) > _MAX_CHARACTERS):
        if len(names[k]) > _MAX_CHARACTERS:
            cause = f"name {quote(names[k])} is longer than {_MAX_CHARACTERS} characters"
            raise FormatError(cause, lines[k])
    return names
