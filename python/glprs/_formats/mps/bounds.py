"""The BOUNDS section."""

from typing import NamedTuple

import numpy as np

from ..faults import Remark
from ..words import BLANK, Floats, Ids, Indices, Mask, NameIndex, repeats
from .cards import CODE, NAME_1, OWNER, VALUE_1, Cards

_TYPES = LO, UP, FX, LI, UI, FR, MI, PL, BV, SC, SI = range(11)
_CODES = dict(
    zip(("LO", "UP", "FX", "LI", "UI", "FR", "MI", "PL", "BV", "SC", "SI"), _TYPES, strict=True)
)


class ColumnBounds(NamedTuple):
    """The bounds and the kind of every column."""

    lower: Floats
    upper: Floats
    integer: Mask


def default_bounds(marked: Mask) -> ColumnBounds:
    """The bounds of columns without a card: those between integer markers are binary."""
    return ColumnBounds(np.zeros(len(marked)), np.where(marked, 1.0, np.inf), marked.copy())


def _among(types: Ids, *wanted: int) -> Mask:
    # The type of an unknown or ignored card is -1, which finds the last slot.
    table = np.zeros(len(_TYPES) + 1, np.bool_)
    table[list(wanted)] = True
    return table[types]


def _without_vector(cards: Cards, valued: Mask, columns: NameIndex) -> Mask:
    """Which free cards go straight from the type to the column."""
    second, third, fourth = cards.fields[OWNER : VALUE_1 + 1]
    short = (fourth == BLANK) & (columns.find(second) >= 0)
    numeric = np.zeros_like(short)
    numeric[short] = ~np.isnan(cards.words.vocabulary.numbers(third[short]))
    found: Mask = short & (third == BLANK) | numeric & (valued | (columns.find(third) < 0))
    return found


def read_bounds(
    cards: Cards, columns: NameIndex, marked: Mask, zero: float, remarks: list[Remark]
) -> ColumnBounds:
    """Apply the cards to the default bounds. A value smaller in size than `zero` is read as 0."""
    fields = cards.fields
    types = cards.words.keywords(fields[CODE], _CODES)
    cards.refuse(types < 0, lambda k: f"unknown bound type {cards.quote(fields[CODE, k])}")
    cards.refuse(
        _among(types, SC, SI),
        lambda k: (
            f"bound type {cards.quote(fields[CODE, k])} is refused: "
            "semi-continuous columns are not supported"
        ),
    )
    valued = _among(types, LO, UP, FX, LI, UI)
    if not cards.layout.fixed:
        cards.insert_blank_owner(_without_vector(cards, valued, columns))
    names = fields[NAME_1]
    cols = cards.look_up(names, columns, "column")

    # A value that the type does not use must still be a number, or the fields are out of place.
    given = np.flatnonzero(valued | (fields[VALUE_1] != BLANK))
    values = np.zeros(len(types))
    values[given] = cards.parse(fields[VALUE_1, given], given, zero)
    types[~cards.first_vector("BOUNDS", remarks)] = -1
    lower = np.select(
        [types == LI, types == BV, ~valued], [np.ceil(values), 0.0, -np.inf], default=values
    )
    upper = np.select(
        [types == UI, types == BV, ~valued], [np.floor(values), 1.0, np.inf], default=values
    )
    at_lower = np.flatnonzero(_among(types, LO, FX, LI, FR, MI, BV))
    at_upper = np.flatnonzero(_among(types, UP, FX, UI, FR, PL, BV))

    def check(side: str, at: Indices, impossible: Mask) -> None:
        def about(k: int) -> str:
            return f"{side} bound for column {cards.quote(names[at[k]])}"

        cards.refuse(repeats(cols[at]), lambda k: f"duplicate {about(k)}", at)
        cards.refuse(impossible[at], lambda k: f"no value can meet the infinite {about(k)}", at)

    check("lower", at_lower, lower == np.inf)
    check("upper", at_upper, upper == -np.inf)
    cards.raise_first()

    bounds = default_bounds(marked)
    bounds.integer[cols[_among(types, LI, UI, BV)]] = True
    bounds.upper[cols[types == LI]] = np.inf
    bounds.lower[cols[at_lower]] = lower[at_lower] + 0.0
    bounds.upper[cols[at_upper]] = upper[at_upper] + 0.0

    # In these two cases solvers differ on what the file means.
    lone_upper = at_upper[upper[at_upper] < 0]
    lone_upper = lone_upper[~np.isin(cols[lone_upper], cols[at_lower])]
    lone_lower = np.flatnonzero(marked[cols] & ((types == MI) | (types == LO)))
    lone_lower = lone_lower[~np.isin(cols[lone_lower], cols[at_upper])]
    for at, what in (
        (lone_upper, "has a negative upper bound and no lower one; the lower bound stays 0"),
        (lone_lower, "is marked integer and has only a lower bound; the upper bound stays 1"),
    ):
        if len(at):
            more = f" (likewise {len(at) - 1} more)" if len(at) > 1 else ""
            text = f"column {cards.quote(names[at[0]])} {what}{more}"
            remarks.append(Remark(cards.numbers[at[0]], text))
    return bounds
