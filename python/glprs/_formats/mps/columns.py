"""The COLUMNS section, with its markers."""

from typing import NamedTuple

import numpy as np

from ..faults import Remark, more_cases
from ..names import SUBSTITUTE
from ..words import BLANK, Ids, Mask, NameIndex, repeats
from .attempt import Attempt
from .bounds import ColumnBounds
from .cards import NAME_1, PAIRS, VALUE_1, VALUE_2, Cards
from .rows import Entries, Rows

_MARKERS = {"'INTEND'": 0, "'INTORG'": 1}


class Columns(NamedTuple):
    """The columns, with NaN for their bounds, and their entries in the order of the columns."""

    names: list[str]
    ids: Ids
    bounds: ColumnBounds
    of_entries: Ids
    entries: Entries


def read_columns(attempt: Attempt, rows: Rows) -> Columns:
    """Read the section. Raises FormatError."""
    words, cards = attempt.words, attempt.cards("COLUMNS", PAIRS)
    in_group = _take_markers(cards, attempt.remarks)
    owners = cards.owners()
    cards.refuse(owners == BLANK, lambda k: "missing column name")
    if len(owners) and owners[0] == BLANK:
        cards.raise_first()
    firsts = np.flatnonzero(owners != np.append(np.int32(-1), owners[:-1]))
    resumes = repeats(owners[firsts])
    if len(again := firsts[resumes]):
        # CPLEX keeps a column together, so a name of its making that comes again is another column.
        lost = [SUBSTITUTE in name for name in words.texts(owners[again])]
        cards.refuse(
            np.array(lost),
            lambda k: f"two columns are named {words.quote(owners[again[k]])}",
            again,
        )
        remark = f"column {words.quote(owners[again[0]])} resumes after other columns"
        attempt.remarks.append(Remark(cards.numbers[again[0]], remark + more_cases(len(again))))
    firsts = firsts[~resumes]
    names = owners[firsts]
    index = NameIndex(names)
    card_cols = index.find(owners)
    marked = in_group[firsts]
    entries = rows.entries(cards)
    cols = card_cols[entries.cards]

    def about(k: int) -> str:
        column = words.quote(names[cols[k]])
        return f"coefficient of column {column} in {rows.about(entries.rows[k])}"

    cards.refuse(
        in_group != marked[card_cols],
        lambda k: f"column {words.quote(owners[k])} lies on both sides of a marker",
    )
    positions = cols.astype(np.int64) * (len(rows.names) + 1) + entries.rows
    cards.refuse(repeats(positions), lambda k: f"duplicate {about(k)}", entries.cards)
    cards.refuse(np.isinf(entries.values), lambda k: f"infinite {about(k)}", entries.cards)
    cards.raise_first()
    if len(again):
        order = cols.argsort(kind="stable")
        cols, entries = cols[order], Entries._make(array[order] for array in entries)
    lower, upper = np.full((2, len(names)), np.nan)
    bounds = ColumnBounds(lower, upper, marked, cards.numbers[firsts])
    return Columns(attempt.names(names, bounds.lines), names, bounds, cols, entries)


def _take_markers(cards: Cards, remarks: list[Remark]) -> Mask:
    """Drop the marker cards, and tell which of the others lie in an integer group."""
    fields = cards.fields
    intern = cards.words.vocabulary.intern
    is_marker: Mask = (fields[NAME_1] == intern(b"'MARKER'")) | (
        fields[NAME_1] == intern(b"'marker'")
    )
    at = np.flatnonzero(is_marker)
    fourth, fifth, sixth = fields[VALUE_1 : VALUE_2 + 1, at]
    keywords = np.where(fourth != BLANK, fourth, fifth)
    opens = cards.words.keywords(keywords, _MARKERS)
    cards.refuse(
        opens < 0,
        lambda k: f"marker {cards.words.quote(keywords[k])} is not supported",
        at,
    )
    crowded = (fourth != BLANK) & (fifth != BLANK) | (sixth != BLANK)
    cards.refuse(crowded, lambda k: "unexpected text after the marker's keyword", at)
    if not len(at):
        return is_marker
    if opens[-1] > 0:
        remark = "'INTORG' is never closed, so all the columns after it are integer"
        remarks.append(Remark(cards.numbers[at[-1]], remark))
    markers_above = is_marker.cumsum(dtype=np.int32)[~is_marker]
    in_group: Mask = np.append(False, opens > 0)[markers_above]
    cards.keep(~is_marker)
    return in_group
