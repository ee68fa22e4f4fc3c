"""The BOUNDS section."""

from typing import NamedTuple

import numpy as np

from ..faults import Remark, more_cases, quote
from ..infinity import LARGEST
from ..words import BLANK, Floats, Ids, Indices, Mask, NameIndex, conflicts
from .attempt import Attempt
from .cards import CODE, NAME_1, OWNER, VALUE_1, Cards
from .unlisted import find_unlisted

_TYPES = LO, UP, FX, LI, UI, FR, MI, PL, BV, SC, SI = range(11)
_CODES = dict(
    zip(("LO", "UP", "FX", "LI", "UI", "FR", "MI", "PL", "BV", "SC", "SI"), _TYPES, strict=True)
)
_SET_LOWER, _SET_UPPER = (LO, FX, LI, FR, MI, BV), (UP, FX, UI, FR, PL, BV, SC, SI)
_NEGATIVE_UPPER = (
    "has a negative upper bound and no lower one; the lower bound stays 0 unless neg_ub_free is on"
)
_MARKED = (
    "is marked integer and has no upper bound; the upper bound stays 1 unless int_unbounded is on"
)


class ColumnBounds(NamedTuple):
    """The bounds and the kind of every column, and the line that says most about its bounds."""

    lower: Floats
    upper: Floats
    integer: Mask
    lines: Indices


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
    attempt: Attempt, listed: Ids, bounds: ColumnBounds
) -> tuple[ColumnBounds, list[str]]:
    """Apply the section to the bounds of the columns with the names `listed`.

    Returns them with those of the columns that only this section has, and the names of the latter.
    """
    cards, columns = attempt.cards("BOUNDS", range(CODE, VALUE_1 + 1)), NameIndex(listed)
    fields = cards.fields
    types = cards.words.keywords(fields[CODE], _CODES)
    cards.refuse(types < 0, lambda k: f"unknown bound type {cards.words.quote(fields[CODE, k])}")
    valued = _among(types, LO, UP, FX, LI, UI)
    if not cards.layout.fixed:
        cards.insert_blank_owner(_without_vector(cards, valued | _among(types, SC, SI), columns))
    names = fields[NAME_1]
    unlisted = find_unlisted(attempt, cards, types, listed, columns.find(names))
    if count := len(unlisted):
        columns = NameIndex(np.append(listed, names[unlisted]))
        unset = np.full(count, np.nan)
        more = (unset, unset, np.zeros(count, np.bool_), cards.numbers[unlisted])
        bounds = ColumnBounds._make(map(np.append, bounds, more))
    cols = cards.look_up(names, columns, "column")

    # A value that the type does not use must still be a number, or the fields are out of place.
    given = np.flatnonzero(valued | (fields[VALUE_1] != BLANK))
    values = np.zeros(len(types))
    values[given] = cards.parse(fields[VALUE_1, given], given, attempt.options.tol_mps)
    chosen = cards.first_vector("BOUNDS", attempt.remarks)
    if not chosen.all():
        _refuse_additions(cards, types, chosen)
    types[~chosen] = -1
    lower = np.select(
        [types == LI, types == BV, ~valued], [np.ceil(values), 0.0, -np.inf], default=values
    )
    # A semi-continuous column without a value, or with the value 0, has no upper bound.
    is_semi = _among(types, SC, SI)
    is_open = ~valued & ~(is_semi & (values != 0))
    upper = np.select(
        [types == UI, types == BV, is_open], [np.floor(values), 1.0, np.inf], default=values
    )
    at_lower = np.flatnonzero(_among(types, *_SET_LOWER))
    at_upper = np.flatnonzero(_among(types, *_SET_UPPER))

    def check(side: str, at: Indices, given: Floats, impossible: Mask) -> None:
        def about(k: int) -> str:
            return f"{side} bound for column {cards.words.quote(names[at[k]])}"

        cards.refuse(conflicts(cols[at], given[at]), lambda k: f"duplicate {about(k)}", at)
        cards.refuse(impossible[at], lambda k: f"no value can meet the infinite {about(k)}", at)

    check("lower", at_lower, lower, lower >= LARGEST)
    check("upper", at_upper, upper, upper <= -LARGEST)
    cards.raise_first()

    semis = zip(cards.numbers[is_semi].tolist(), cards.words.texts(names[is_semi]), strict=True)
    attempt.draft.semis += [(line, (name, None)) for line, name in semis]
    bounds.integer[cols[_among(types, LI, UI, BV, SI)]] = True
    bounds.upper[cols[types == LI]] = np.inf
    bounds.lower[cols[at_lower]] = lower[at_lower] + 0.0
    bounds.upper[cols[at_upper]] = upper[at_upper] + 0.0
    bounds.lines[cols[types >= 0]] = cards.numbers[types >= 0]
    return bounds, attempt.names(names[unlisted], cards.numbers[unlisted])


def _refuse_additions(cards: Cards, types: Ids, chosen: Mask) -> None:
    """Note a bound of a later vector that the first one, the `chosen` cards, lacks."""
    names, owners = cards.fields[NAME_1], cards.owners()
    restates = np.zeros_like(chosen)
    for side in (_SET_LOWER, _SET_UPPER):
        sets = _among(types, *side)
        restates |= sets & np.isin(names, names[chosen & sets])
    # A vector that restates bounds is an alternative, and may bound a column on its other side.
    added = ~np.isin(names, names[chosen]) | ~np.isin(owners, owners[restates])
    cards.refuse_additions(
        "BOUNDS", added & ~chosen, lambda k: f"a bound for column {cards.words.quote(names[k])}"
    )


def fill_in_defaults(attempt: Attempt, bounds: ColumnBounds, names: list[str]) -> None:
    """Replace the bounds that are NaN, as no card gave them. Solvers differ on two cases."""
    lower, upper, options = bounds.lower, bounds.upper, attempt.options
    negative, marked = np.isnan(lower) & (upper < 0), np.isnan(upper) & bounds.integer
    if options.int_unbounded is None and not attempt.outline.by_glpk:
        # For all solvers but GLPK, a marked column is binary only if it has no bound at all.
        marked &= np.isnan(lower)
    lower[np.isnan(lower)], upper[np.isnan(upper)] = 0.0, np.inf
    lower[negative] = -np.inf if options.neg_ub_free else 0.0
    upper[marked] = np.inf if options.int_unbounded else 1.0
    for cases, choice, what in (
        (negative, options.neg_ub_free, _NEGATIVE_UPPER),
        (marked, options.int_unbounded, _MARKED),
    ):
        if choice is None and len(at := np.flatnonzero(cases)):
            text = f"column {quote(names[at[0]])} {what}{more_cases(len(at))}"
            attempt.remarks.append(Remark(bounds.lines[at[0]], text))
