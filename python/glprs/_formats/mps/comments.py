"""Comments that start with a star elsewhere than in column 1.

A name may start with a star too, so these count as comments only in a file that makes no sense
with them.
"""

import re

import numpy as np

from ..words import Words, marked

_STAR = ord("*")
_FACTOR = re.compile(rb"\* ?[-+]?[0-9.]+")


def drop_comments(words: Words) -> bool:
    """Take the comments out of `words`, and tell whether there were any."""
    starts = words.line_starts
    stars = marked(words.vocabulary.initials(words.ids) == _STAR)
    lines, firsts = np.unique(starts.searchsorted(stars, "right") - 1, return_index=True)
    kept = np.ones(len(words.ids), np.bool_)
    for line, star in zip(lines.tolist(), stars[firsts].tolist(), strict=True):
        end = starts[line + 1]
        if words.columns[star] and not _is_data(words, star, end, star == starts[line]):
            kept[star:end] = False
    if kept.all():
        return False
    words.line_starts = np.append(0, kept.cumsum())[starts]
    words.ids, words.columns = words.ids[kept], words.columns[kept]
    return True


def _is_data(words: Words, star: int, end: int, leads: bool) -> bool:
    """Whether the rest of a line looks like the card of a column, or like a product."""
    rest = words.ids[star:end]
    if leads:
        return len(rest) > 2 and not np.isnan(words.vocabulary.numbers(rest[2:3])[0])
    return len(rest) <= 2 and bool(_FACTOR.fullmatch(b" ".join(map(words.raw, rest))))
