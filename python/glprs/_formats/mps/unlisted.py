"""Columns that only the BOUNDS section names.

OR-Tools and PuLP write a column without entries in this way, and most solvers read it. But a
mistyped name looks the same, and would cost the intended column its bound.
"""

import numpy as np

from ..._core import MAX_NAME_CHARS
from ..faults import Remark, more_cases, quote
from ..words import BLANK, Ids, Indices, marked, repeats
from .attempt import Attempt
from .cards import NAME_1, Cards


def find_unlisted(attempt: Attempt, cards: Cards, types: Ids, listed: Ids, cols: Ids) -> Indices:
    """The first card of each such column. The cards note any name that seems to be mistyped.

    `listed` has the names in COLUMNS, and `cols` each card's position among them, or -1.
    """
    words, names = attempt.words, cards.fields[NAME_1]
    at = marked((cols < 0) & (names != BLANK))
    at = at[~repeats(names[at])]
    if not len(at) or attempt.outline.omits_empty_columns:
        return at
    # A number is a value that is out of place, and a file without any column is incomplete.
    at = at[np.isnan(words.vocabulary.numbers(names[at])) & (len(listed) > 0)]
    for kind in np.unique(types[at]):
        without_bound = np.delete(listed, cols[(types == kind) & (cols >= 0)])
        _refuse_near_misses(cards, at[types[at] == kind], without_bound)
    if len(at):
        remark = f"column {words.quote(names[at[0]])} is not in COLUMNS, so it has no entries"
        attempt.remarks.append(Remark(cards.numbers[at[0]], remark + more_cases(len(at))))
    return at


def _refuse_near_misses(cards: Cards, at: Indices, candidates: Ids) -> None:
    """Note the first of these cards whose column is one keystroke from a candidate."""
    unknown = cards.words.texts(cards.fields[NAME_1, at])
    owners = {form: k for k, name in enumerate(unknown) for form in _one_letter_deletions(name)}
    meant = {
        owners[form]: name
        for name in cards.words.texts(candidates)
        for form in _one_letter_deletions(name)
        if form in owners
    }
    cards.refuse(
        np.isin(np.arange(len(at)), list(meant)),
        lambda k: f"unknown column {quote(unknown[k])}; is {quote(meant[k])} meant?",
        at,
    )


def _one_letter_deletions(name: str) -> list[str]:
    """Two names share one of these if a letter was added, dropped, changed or moved."""
    name = name[:MAX_NAME_CHARS].casefold()
    return [name[:k] + name[k + 1 :] for k in range(len(name) + 1)]
