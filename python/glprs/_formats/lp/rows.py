"""The objective and the constraints of an LP file."""

import re
from typing import NamedTuple

import numpy as np

from ..faults import FormatError
from ..infinity import LARGEST
from ..words import Floats, Ids, Indices, batches, marked, spans
from .items import Items
from .sections import CONSTRAINTS, LAZY, MAXIMIZE, MINIMIZE
from .tokens import EQUAL, GREATER, LABEL, LESS, NUMBER

_CONSTRAINT = re.compile(
    rb"""
    ( t? )
    ( [ni] [<>=] (?! [ni] (?: (?-i: [A-Z] ) | t | $ ) ) )?  # a limit, if a left side follows
    ( [nivf]* )
    ( [<>=] [ni] | (?(2) (?= t | $ ) | (?!) ) )             # a limit, unless there was one
    | ( .+ )
    """,
    re.VERBOSE | re.IGNORECASE,
)


class Terms(NamedTuple):
    """Some expressions: each term's expression, variable and coefficient, and the constants."""

    rows: Ids
    variables: Indices
    coefficients: Floats
    constants: Floats


class Constraints(NamedTuple):
    """Each constraint's first item, which may be its label, and its limits."""

    firsts: Indices
    terms: Terms
    lower: Floats
    upper: Floats


def read_objectives(items: Items, are_several: bool) -> tuple[Indices, Terms]:
    """The labels, and the terms. A lone objective need not have a label."""
    at = items.within(MINIMIZE, MAXIMIZE)
    kinds = items.kinds[at]
    is_label = kinds == LABEL
    if not (are_several and is_label[:1].all()):
        is_label[1:] = False
    items.refuse(
        (kinds == LABEL) & ~is_label | (kinds == LESS) | (kinds == GREATER) | (kinds == EQUAL),
        at,
        lambda k: f"unexpected {items.quote(k)} in the objective; is Subject To missing?",
    )
    sizes = (
        np.diff(np.append(marked(is_label), len(at))) - 1 if is_label.any() else np.array([len(at)])
    )
    return at[is_label], _read_terms(items, at[~is_label], sizes, 0)


def read_constraints(items: Items) -> Constraints:
    """The constraints, with the constants of their expressions moved to the limits."""
    at = items.within(CONSTRAINTS, LAZY)
    lengths, done = items.split(at, _CONSTRAINT)
    labels, lefts, sizes, rights = lengths.T
    count = len(lengths)
    ends = lengths.sum(axis=1).cumsum()
    bodies = ends - rights - sizes
    starts = bodies - lefts - labels

    heads = at[np.append(starts, done)[1 : count + (done < len(at))]]
    items.refuse(
        ~items.leads[heads] & (items.kinds[heads] != LABEL),
        heads,
        lambda k: f"unexpected {items.quote(k)}: the right-hand side must be a single number",
    )
    firsts = at[starts]
    # Xpress writes an empty ranged row as two rows, the second without a label.
    bare = (labels + sizes == 0) & np.append(True, sizes[:-1] > 0)[:count]
    items.refuse(bare, firsts, lambda _: "the constraint has no left-hand side")
    parts = (
        _read_terms(items, at[spans(bodies[part], sizes[part])], sizes[part], part.start)
        for part in batches(count)
    )
    terms = Terms(*map(np.concatenate, zip(*parts, strict=True)))
    if done < len(at):
        raise _incomplete(items, at[done:])

    ranged = (lefts > 0) & (rights > 0)
    items.check_ranges(at[bodies[ranged] - 1], at[ends[ranged] - 2])
    left, right = marked(lefts > 0), marked(rights > 0)
    rows = np.concatenate([left, right])
    numbers = at[np.concatenate([bodies[left] - 2, ends[right] - 1])]
    limits, is_lower, is_upper = items.limits(
        at[np.concatenate([bodies[left] - 1, ends[right] - 2])], numbers
    )
    with np.errstate(over="ignore"):
        moved = limits - terms.constants[rows]
    items.refuse(
        (np.abs(moved) >= LARGEST) & (moved != limits), numbers, lambda _: "the limit overflows"
    )
    lower, upper = np.full(count, -np.inf), np.full(count, np.inf)
    lower[rows[is_lower]], upper[rows[is_upper]] = moved[is_lower], moved[is_upper]
    return Constraints(firsts, terms, lower, upper)


def _incomplete(items: Items, at: Indices) -> FormatError:
    """What is wrong with the constraint that these items start with."""
    kinds = items.kinds[at].tobytes()
    found = re.match(rb"t?(?:[ni][<>=](?=.))?[nivf]*([<>=]?)", kinds)
    assert found
    last, after = at[found.end() - 1], at[found.end() : found.end() + 1]
    if not found[1]:
        return FormatError(f"missing <=, >= or = after {items.quote(last)}", items.lines[last])
    if not len(after) or items.kinds[after[0]] == LABEL:
        return FormatError("missing right-hand side", items.lines[last])
    cause = f"the right-hand side must be a number, not {items.quote(after[0])}"
    return FormatError(cause, items.lines[after[0]])


def _read_terms(items: Items, at: Indices, sizes: Indices, first: int) -> Terms:
    """Read expressions of these `sizes` from the items `at`, and number them from `first`."""
    count = len(sizes)
    rows = np.arange(count, dtype=np.int32).repeat(sizes)
    is_number = items.kinds[at] == NUMBER
    # An item without a sign is the first of its expression, or the variable of a coefficient.
    joined = ~items.signed[at]
    joined[:1] = False
    joined[1:] &= rows[1:] == rows[:-1]
    items.refuse(
        joined[1:] & (is_number[1:] | ~is_number[:-1]),
        at[1:],
        lambda k: f"missing + or - between {items.quote(k - 1)} and {items.quote(k)}",
    )
    numbers = marked(is_number)
    values = np.where(items.negative[at], -1.0, 1.0)
    values[numbers] = items.values(at[numbers])
    items.refuse(np.isinf(values), at, lambda k: f"the number {items.quote(k)} is too large")

    alone = numbers[~np.append(joined, False)[numbers + 1]]
    constants = np.bincount(rows[alone], values[alone], count).astype(np.float64)
    items.refuse(np.isinf(constants[rows[alone]]), at[alone], lambda _: "the constants overflow")
    variables = marked(~is_number)
    coefficients = values[variables - joined[variables]]
    return Terms(rows[variables] + np.int32(first), at[variables], coefficients, constants)
