"""From the text of an LP file to a model."""

import re
from collections.abc import Iterable
from unicodedata import normalize

import numpy as np

from ..._base.bulk import Model
from ..faults import FormatError, Remark, more_cases, quote
from ..infinity import ALL_FINITE, drop_large_bounds, threshold
from ..names import read_names
from ..problems import Reading
from ..words import Floats, Ids, Indices, repeats
from .columns import apply_declarations, read_declarations
from .items import Items
from .origin import Origin
from .rows import Terms, read_constraints, read_objective
from .sections import KEYWORDS, MAXIMIZE, SHORTENED, find_sections
from .standins import without_standins
from .tokens import LABEL, Tokens
from .typos import Columns, check_columns, with_likely_cause

# Word processors put these for blanks, signs and operators; inside a name they would go unseen.
_LOOKALIKE = re.compile("[\xa0\xd7\u2000-\u2015\u2212\u2264\u2265\ufeff]")
_GLPK_CONSTANT = re.compile(r"constant term = (-?[0-9]+(?:\.[0-9]*)?(?:e[-+][0-9]+)?)")


def read(blocks: Iterable[bytes], infinity: float | None, restore: bool) -> Reading:
    """Read a problem, with the options of `glp_cpxcp`. Raises FormatError."""
    remarks: list[Remark] = []
    tokens = Tokens(blocks, [*KEYWORDS, *SHORTENED])
    notes, words, origin = tokens.notes, tokens.words, tokens.origin
    try:
        sections = find_sections(tokens, remarks)
        items = Items(tokens, sections)
        del tokens
        model = _build(items, sections[0].kind == MAXIMIZE, remarks)
    except FormatError as fault:
        raise with_likely_cause(fault, words) from None
    if restore:
        model = without_standins(model)
        # GLPK writes the objective's constant as a comment.
        for found in filter(None, map(_GLPK_CONSTANT.fullmatch, notes)):
            model.constant += float(found[1])
    if not np.isfinite(model.constant):
        raise FormatError("the objective's constant is too large", items.lines[0])
    drop_large_bounds(model, threshold(infinity, origin is Origin.GLPK, ALL_FINITE in notes))
    return Reading(model, remarks, items.words.line_count)


def _build(items: Items, maximize: bool, remarks: list[Remark]) -> Model:
    label, objective = read_objective(items)
    constraints = read_constraints(items)
    declared = read_declarations(items)
    terms = (objective.variables, constraints.terms.variables)
    declarations = (declared.bounded, declared.general, declared.binary)
    firsts, cols = _number_columns(items, (*terms, *declarations))
    n = len(firsts)
    col_names = _column_names(items, firsts, remarks)
    counts = (np.bincount(cols[np.concatenate(at)], minlength=n) for at in (terms, declarations))
    check_columns(items, Columns(col_names, firsts, *counts), constraints.firsts, remarks)
    col_lower, col_upper, integer = apply_declarations(items, declared, cols, n, remarks)

    cost = np.zeros(n)
    _, costly, cost_values = _add_up(items, objective, cols)
    cost[costly] = cost_values
    rows, entry_cols, values = _add_up(items, constraints.terms, cols)
    return Model(
        objective_name=_names(items, label, remarks)[0] if len(label) else "obj",
        maximize=maximize,
        constant=float(objective.constants[0]),
        cost=cost,
        integer=integer,
        row_lower=constraints.lower + 0.0,
        row_upper=constraints.upper + 0.0,
        col_lower=col_lower,
        col_upper=col_upper,
        starts=entry_cols.searchsorted(np.arange(n + 1, dtype=np.int32)),
        indices=rows,
        values=values,
        row_names=_row_names(items, constraints.firsts, remarks),
        col_names=col_names,
    )


def _number_columns(items: Items, mentions: tuple[Indices, ...]) -> tuple[Indices, Ids]:
    """The first mention of each variable, in the file's order, and the column of each item."""
    at = np.sort(np.concatenate(mentions), kind="stable")[::-1]
    first_mention = np.full(items.ids.max() + 1, -1)
    first_mention[items.ids[at]] = at
    firsts = np.sort(first_mention[first_mention >= 0])
    columns = np.zeros(len(first_mention), np.int32)
    columns[items.ids[firsts]] = np.arange(len(firsts))
    return firsts, columns[items.ids]


def _add_up(items: Items, terms: Terms, cols: Ids) -> tuple[Ids, Ids, Floats]:
    """The rows, columns and values by column, with one entry for a variable that is repeated."""
    order = cols[terms.variables].argsort(kind="stable")
    at, rows = terms.variables[order], terms.rows[order]
    cols = cols[at]
    is_new = np.ones(len(at), np.bool_)
    is_new[1:] = (cols[1:] != cols[:-1]) | (rows[1:] != rows[:-1])
    values = terms.coefficients[order]
    if is_new.all():
        return rows, cols, values
    sums = np.bincount(is_new.cumsum() - 1, values).astype(np.float64)
    items.refuse(np.isinf(sums), at[is_new], lambda k: f"the terms of {items.quote(k)} overflow")
    return rows[is_new], cols[is_new], sums


def _names(items: Items, at: Indices, remarks: list[Remark]) -> list[str]:
    return read_names(items.words, items.ids[at], items.lines[at], remarks)


def _column_names(items: Items, firsts: Indices, remarks: list[Remark]) -> list[str]:
    names = _names(items, firsts, remarks)
    text = "\n".join(names)
    if text.isascii():
        return names
    # GLPK and we write only ASCII, and other programs any name that they are given.
    if items.origin in (Origin.UNKNOWN, Origin.GLPK) and (found := _LOOKALIKE.search(text)):
        k = text.count("\n", 0, found.start())
        cause = (
            f"name {quote(names[k])} holds U+{ord(found[0]):04X}; write blanks and signs in ASCII"
        )
        raise FormatError(cause, items.lines[firsts[k]])
    twins: dict[str, int] = {}
    if odd := [k for k, n in enumerate(names) if twins.setdefault(normalize("NFC", n), k) != k]:
        remark = f"{quote(names[odd[0]])} is two variables, as its accents differ in encoding"
        remarks.append(Remark(items.lines[firsts[odd[0]]], remark + more_cases(len(odd))))
    return names


def _row_names(items: Items, firsts: Indices, remarks: list[Remark]) -> list[str]:
    """The labels. A constraint without one is named by its line, as in GLPK."""
    labelled = items.kinds[firsts] == LABEL
    labels = firsts[labelled]
    if len(again := labels[repeats(items.ids[labels])]):
        remark = f"another constraint is also named {items.quote(again[0])}{more_cases(len(again))}"
        remarks.append(Remark(items.lines[again[0]], remark))
    if labelled.all():
        return _names(items, labels, remarks)
    given = iter(_names(items, labels, remarks))
    pairs = zip(labelled.tolist(), items.lines[firsts].tolist(), strict=True)
    return [next(given) if has_label else f"r.{line}" for has_label, line in pairs]
