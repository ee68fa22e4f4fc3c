"""The RHS and RANGES sections, which give the rows their bounds and the objective its constant."""

from decimal import Context, Decimal

import numpy as np

from ..faults import Remark, more_cases
from ..infinity import LARGEST
from ..numerals import LONGEST_EXACT
from ..words import Floats, conflicts
from .attempt import Attempt
from .cards import NAME_1, PAIRS, Cards
from .options import CONSTANT
from .rows import EQUAL, FREE, GREATER, LESS, Entries, Rows


def read_sides(attempt: Attempt, rows: Rows) -> tuple[Floats, Floats, Floats]:
    """Each row's constant as an objective, and its bounds. Raises FormatError."""
    types, objectives = rows.types, [rows.objective, *rows.ranks]
    cards, sides = _read_vector(attempt, rows, "RHS", "right-hand side", objectives)
    rhs = np.zeros(len(types))
    rhs[sides.rows] = sides.values
    unbounded = np.where(types == LESS, rhs > 0, (types == GREATER) & (rhs < 0))
    # The objective's constant is no bound, so the largest number is finite there.
    infinite = np.where(types == FREE, np.isinf(rhs), np.abs(rhs) >= LARGEST)
    cards.refuse(
        (infinite & ~unbounded)[sides.rows],
        lambda k: f"{rows.about(sides.rows[k])} cannot have this infinite right-hand side",
        sides.cards,
    )
    cards.raise_first()
    constants = np.where(types == FREE, -rhs if _is_negated(attempt) else rhs, 0) + 0.0
    lower = np.where(types == LESS, -np.inf, rhs)
    upper = np.where(types == GREATER, np.inf, rhs)
    if "RANGES" in attempt.outline.sections:
        _apply_ranges(attempt, rows, rhs, lower, upper)
    return constants, lower, upper


def _read_vector(
    attempt: Attempt, rows: Rows, keyword: str, noun: str, spared: list[int]
) -> tuple[Cards, Entries]:
    """The RHS or the RANGES. A value for a free row that is not `spared` is remarked on."""
    cards = attempt.cards(keyword, PAIRS)
    if not attempt.layout.fixed:
        # Without the vector's name, a card has an even number of words and a number second.
        even = np.count_nonzero(cards.fields, axis=0) % 2 == 0
        numeric = ~np.isnan(attempt.words.vocabulary.numbers(cards.fields[NAME_1]))
        cards.insert_blank_owner(even & numeric)
    entries = rows.entries(cards)
    chosen = cards.first_vector(keyword, attempt.remarks)[entries.cards]
    if not chosen.all():
        every = entries.rows
        added = ~np.isin(every, every[chosen]) & (every >= 0)
        # A right-hand side that is left out is 0.
        added &= (entries.values != 0) | (keyword != "RHS")
        cards.refuse_additions(
            keyword, added, lambda k: f"a {noun} for {rows.about(every[k])}", entries.cards
        )
    entries = Entries._make(array[chosen] for array in entries)
    which = entries.rows
    cards.refuse(
        conflicts(which, entries.values),
        lambda k: f"duplicate {noun} for {rows.about(which[k])}",
        entries.cards,
    )
    cards.raise_first()
    idle = (rows.types[which] == FREE) & ~np.isin(which, spared) & (entries.values != 0)
    if len(at := np.flatnonzero(idle)):
        remark = f"the {noun} for free {rows.about(which[at[0]])} is ignored{more_cases(len(at))}"
        attempt.remarks.append(Remark(cards.numbers[entries.cards[at[0]]], remark))
    return cards, entries


def _is_negated(attempt: Attempt) -> bool:
    """Whether the objective's constant is minus its right-hand side, as it is for all but GLPK."""
    outline, negated = attempt.outline, attempt.options.rhs_negated
    return (CONSTANT[True] in outline.notes or not outline.by_glpk) if negated is None else negated


def _apply_ranges(attempt: Attempt, rows: Rows, rhs: Floats, lower: Floats, upper: Floats) -> None:
    cards, (at, which, widths, numerals) = _read_vector(attempt, rows, "RANGES", "range", [])
    cards.refuse(
        np.abs(rhs[which]) >= LARGEST,
        lambda k: f"{rows.about(which[k])} has a range and an infinite right-hand side",
        at,
    )
    cards.raise_first()
    types = rows.types[which]
    downward = (types == LESS) | (types == EQUAL) & (widths < 0)
    widths[np.abs(widths) >= attempt.infinity] = np.inf
    with np.errstate(over="ignore"):
        ends = rhs[which] + np.where(downward, -np.abs(widths), np.abs(widths))
    # For some pairs of bounds, no double is the exact difference. The writer then gives the
    # range more digits than a double has, and the sum must use all of them.
    precise = attempt.words.vocabulary.lengths(numerals) > LONGEST_EXACT
    for k in np.flatnonzero(precise & np.isfinite(widths) & (widths != 0)):
        width = Decimal(attempt.words.text(numerals[k]).upper().replace("D", "E"))
        width = width.copy_sign(-1 if downward[k] else 1)
        ends[k] = Context(prec=60).add(Decimal.from_float(rhs[which[k]]), width)
    lower[which[downward]] = ends[downward]
    upper[which[~downward]] = ends[~downward]
