"""From the text of an LP file to a model."""

import re
from collections.abc import Iterable

import numpy as np

from ..._base.bulk import Model
from ..._base.features import Features, Rank
from ..draft import Row, take_rows
from ..faults import FormatError, Remark, more_cases, quote
from ..infinity import ALL_FINITE, drop_large_bounds, threshold
from ..lookalikes import AT_AN_END, SIGNS, UNSEEN, WIDE_DIGITS, holds, naming_lookalikes
from ..names import read_names
from ..problems import Reading
from ..words import Floats, Ids, Indices, marked, repeats
from .columns import apply_declarations, read_declarations
from .features import Extraction
from .items import Items
from .origin import Origin
from .rows import Terms, read_constraints, read_objectives
from .sections import KEYWORDS, LAZY, MAXIMIZE, SHORTENED, Section, find_sections
from .standins import without_standins
from .tokens import LABEL, Tokens
from .typos import Columns, check_columns, with_likely_cause

# Japanese names hold wide blanks, and Persian ones and emoji hold joiners.
_PASTED = re.compile(
    f"{AT_AN_END.pattern}|^[{WIDE_DIGITS}]|(?![\\u200c\\u200d\\u3000])[{UNSEEN}{SIGNS}]",
    re.MULTILINE,
)
_GLPK_CONSTANT = re.compile(r"constant term = (-?[0-9]+(?:\.[0-9]*)?(?:e[-+][0-9]+)?)")


def read(blocks: Iterable[bytes], infinity: float | None, restore: bool) -> Reading:
    """Read a problem, with the options of `glp_cpxcp`. Raises FormatError."""
    remarks: list[Remark] = []
    tokens = Tokens(blocks, [*KEYWORDS, *SHORTENED])
    notes, words, origin = tokens.notes, tokens.words, tokens.origin
    try:
        sections = find_sections(tokens, remarks)
        extraction = Extraction(tokens, sections)
        items = _visible_items(tokens, sections, extraction)
        del tokens
        model, firsts = _build(items, sections[0].kind == MAXIMIZE, extraction, remarks)
    except FormatError as fault:
        with naming_lookalikes(words):
            raise with_likely_cause(fault, words) from None
    limit = threshold(infinity, origin is Origin.GLPK, ALL_FINITE in notes)
    model = _take_special_rows(model, items, firsts, extraction, limit)
    if restore:
        model = without_standins(model, extraction.draft)
        # GLPK writes the objective's constant as a comment.
        for found in filter(None, map(_GLPK_CONSTANT.fullmatch, notes)):
            model.constant += float(found[1])
    if not np.isfinite(model.constant):
        raise FormatError("the objective's constant is too large", items.lines[0])
    drop_large_bounds(model, limit)
    model, functions = extraction.draft.apply(model, remarks)
    if extraction.semi_integers:
        model.integer |= np.isin(np.array(model.col_names, object), extraction.semi_integers)
    return Reading(model, remarks, items.words.line_count, functions=functions)


def _visible_items(tokens: Tokens, sections: list[Section], extraction: Extraction) -> Items:
    """The items of the tokens that are not hidden.

    Their marks are those of the conditions, then of the rows of sets, and then of the ranks.
    """
    marks = [it.token for it in extraction.conditions]
    marks += [*(token for token, _ in extraction.set_rows), *extraction.ranks]
    if extraction.hidden.any():
        places = tokens.hide(extraction.hidden)
        sections = [Section(kind, int(places[a]), int(places[b])) for kind, a, b in sections]
        marks = places[marks].clip(max=len(tokens) - 1).tolist()
    return Items(tokens, sections, marks)


def _take_special_rows(
    model: Model, items: Items, firsts: Indices, extraction: Extraction, infinity: float
) -> Model:
    """Move the rows of indicators and of sets into the draft. `firsts` start the rows."""
    conditions, sets, draft = extraction.conditions, extraction.set_rows, extraction.draft
    at = np.array(items.marks[: len(conditions) + len(sets)], np.intp)
    rows = firsts.searchsorted(at, "right") - 1
    is_labelled = items.kinds[firsts[rows]] == LABEL if len(firsts) else np.zeros(len(at), np.bool_)
    is_misplaced = (rows < 0) | repeats(rows)
    if len(firsts):
        is_misplaced |= (at != firsts[rows] + is_labelled) & (np.arange(len(at)) < len(conditions))
    items.refuse(
        is_misplaced, at, lambda _: "'->' must follow the start of a constraint, and only once"
    )
    model, taken = take_rows(model, rows.tolist(), infinity)
    named = [
        row if has else row._replace(name=None) for row, has in zip(taken, is_labelled, strict=True)
    ]
    lines = items.lines[at].tolist()
    for line, row, it in zip(lines, named, conditions, strict=False):
        draft.indicators.append((line, (it.col, it.value, row)))
    for k, (_, kind) in enumerate(sets, len(conditions)):
        draft.sets.append((lines[k], (kind, named[k])))
    return model


def _build(
    items: Items, maximize: bool, extraction: Extraction, remarks: list[Remark]
) -> tuple[Model, Indices]:
    """The model with every constraint as a row, and the first item of each."""
    labels, objectives = read_objectives(items, extraction.has_objectives)
    constraints = read_constraints(items)
    declared = read_declarations(items)
    terms = (objectives.variables, constraints.terms.variables)
    declarations = (declared.bounded, declared.general, declared.binary)
    firsts, cols = _number_columns(items, (*terms, *declarations))
    n = len(firsts)
    col_names = _column_names(items, firsts, remarks)
    uses, mentions = (
        np.bincount(cols[np.concatenate(at)], minlength=n) for at in (terms, declarations)
    )
    if used := {name for _, name in extraction.draft.mentions()} | {
        it.col for it in extraction.conditions
    }:
        uses += np.array([name in used for name in col_names], np.bool_)
    check_columns(items, Columns(col_names, firsts, uses, mentions), constraints.firsts, remarks)
    col_lower, col_upper, integer = apply_declarations(items, declared, cols, n, remarks)

    cost, names = np.zeros(n), _names(items, labels, remarks) or ["obj"]
    owners, costly, cost_values = _add_up(items, objectives, cols)
    cost[costly[owners == 0]] = cost_values[owners == 0]
    labelled = items.marks[len(items.marks) - len(extraction.ranks) :]
    by_label = dict(zip(labelled, extraction.ranks.values(), strict=True))
    ranks = [by_label.get(label, Rank()) for label in labels.tolist()] or [Rank()]
    for k in range(1, len(labels)):
        own = [col_names[j] for j in costly[owners == k].tolist()]
        row = Row(names[k], own, cost_values[owners == k].tolist(), 0, 0)
        extraction.draft.objectives.append((0, (ranks[k], float(objectives.constants[k]), row)))
    rows, entry_cols, values = _add_up(items, constraints.terms, cols)
    lazy_rows = (
        marked(np.isin(constraints.firsts, items.within(LAZY)))
        if items.has_section(LAZY)
        else firsts[:0]
    )
    model = Model(
        objective_name=names[0],
        maximize=maximize,
        constant=float(objectives.constants[0]),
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
        features=Features(rank=ranks[0], lazy_rows=lazy_rows.tolist()),
    )
    return model, constraints.firsts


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
    if text.isascii() or not _PASTED.search(text):
        return names
    # GLPK and we write only ASCII, and other programs any name that they are given.
    is_typed, known = items.origin in (Origin.UNKNOWN, Origin.GLPK), {"", *names}
    for k, name in enumerate(names):
        # In their files, a pasted line shows by another column's name with odd blanks around it.
        is_padded = (bare := name.strip()) != name and bare in known
        if (is_typed or is_padded) and (found := _PASTED.search(name)):
            raise FormatError(f"name {quote(name)} {holds(found[0])}", items.lines[firsts[k]])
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
