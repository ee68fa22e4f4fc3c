"""The bounds and the kinds of the variables of an LP file."""

import re
from typing import NamedTuple

import numpy as np

from ..faults import FormatError, Remark, more_cases
from ..words import Floats, Ids, Indices, Mask, marked
from .items import Items
from .origin import Origin
from .sections import BINARY, BOUNDS, GENERAL
from .tokens import FREE, INFINITY, NAME

_BOUND = re.compile(
    rb"""
    ( [ni] [<>=] (?= [vf] | i [<>=] ) | n [<>=] )?
    ( [vif] )
    ( [<>=] [ni] | (?(1) | f ) )
    | ( .+ )
    """,
    re.VERBOSE | re.IGNORECASE,
)


class Declarations(NamedTuple):
    """The items that name variables below the constraints, and the bounds that they are given."""

    bounded: Indices
    lower: Floats
    """NaN where a statement gives none."""
    upper: Floats
    freed: Indices
    """The items that are declared free."""
    general: Indices
    binary: Indices


def read_declarations(items: Items) -> Declarations:
    """Read the sections of bounds, of integer variables and of binary ones."""
    at = items.within(BOUNDS)
    lengths, done = items.split(at, _BOUND)
    if done < len(at):
        forms = "'1 <= x <= 2', 'x >= 1', 'x = 1' or 'x free'"
        cause = f"expected a bound such as {forms} at {items.quote(at[done])}"
        raise FormatError(cause, items.lines[at[done]])
    lefts, _, rights = lengths.T
    names = at[lengths.sum(axis=1).cumsum() - rights - 1]
    ranged = names[(lefts > 0) & (rights > 0)]
    items.check_ranges(ranged - 1, ranged + 1)

    lower, upper = np.full((2, len(names)), np.nan)
    # Cbc writes "x <= 5" and then "x Free" for a column that lacks only the lower bound.
    lower[rights == 1] = -np.inf
    for side, has_limit in ((-1, lefts == 2), (1, rights == 2)):
        k = marked(has_limit)
        limits, is_lower, is_upper = items.limits(names[k] + side, names[k] + 2 * side)
        lower[k[is_lower]], upper[k[is_upper]] = limits[is_lower], limits[is_upper]

    general, binary = items.within(GENERAL), items.within(BINARY)
    named = np.concatenate([names, general, binary])
    kinds = items.kinds[named]
    items.refuse(
        (kinds != NAME) & (kinds != FREE) & (kinds != INFINITY),
        named,
        lambda k: f"expected the name of a variable, found {items.quote(k)}",
    )
    items.refuse(items.signed[named], named, lambda k: f"{items.quote(k)} cannot have a sign here")
    return Declarations(names, lower, upper, names[rights == 1], general, binary)


def apply_declarations(
    items: Items, declared: Declarations, cols: Ids, count: int, remarks: list[Remark]
) -> tuple[Floats, Floats, Mask]:
    """The bounds of all columns, and which are integer. `cols` has the column of each item."""

    def remark(at: Indices, what: str) -> None:
        if len(at):
            text = f"variable {items.quote(at[0])} {what}{more_cases(len(at))}"
            remarks.append(Remark(items.lines[at[0]], text))

    lower, upper = np.full((2, count), np.nan)
    for side, bounds, given in (("lower", lower, declared.lower), ("upper", upper, declared.upper)):
        stated = ~np.isnan(given)
        at, values = declared.bounded[stated], given[stated]
        bounds[cols[at]] = values
        remark(at[bounds[cols[at]] != values], f"gets another {side} bound later, which holds")
    if items.origin is not Origin.CBC:
        remark(
            declared.freed[np.isfinite(upper[cols[declared.freed]])],
            "is free, but keeps its upper bound",
        )
    if items.origin is Origin.OR_TOOLS:
        # OR-Tools writes every finite lower bound, 0 too, and leaves out an infinite one.
        lower[np.isnan(lower) & ~np.isnan(upper)] = -np.inf
    at = declared.bounded[declared.upper < 0]
    at = at[np.isnan(lower[cols[at]]) & (upper[cols[at]] < 0)]
    remark(at, "has a negative upper bound and no lower one; the lower bound stays 0")

    binary = cols[declared.binary]
    remark(
        declared.binary[(lower[binary] < 0) | (upper[binary] > 1)],
        "is binary, so its bounds are cut to 0 and 1",
    )
    lower[binary], upper[binary] = np.fmax(lower[binary], 0), np.fmin(upper[binary], 1)
    lower[np.isnan(lower)], upper[np.isnan(upper)] = 0.0, np.inf
    integer = np.zeros(count, np.bool_)
    integer[binary] = integer[cols[declared.general]] = True
    return lower + 0.0, upper + 0.0, integer
