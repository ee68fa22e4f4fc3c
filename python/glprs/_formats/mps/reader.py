"""From the words of an MPS file to a model."""

import numpy as np

from ..._bulk import Model
from ..faults import FormatError, Remark
from ..infinity import drop_large_bounds
from ..problems import Reading
from ..words import Words
from .attempt import Attempt
from .bounds import fill_in_defaults, read_bounds
from .cards import CODE, FIXED_SPANS, NAME_1, VALUE_1
from .columns import read_columns
from .options import NEGATED, Layout, Options
from .rows import FREE, Rows
from .sections import Outline
from .sides import read_sides


def read(words: Words, layout: Layout, options: Options) -> Reading:
    """Read a file in this layout, or else in the other one. Raises FormatError."""
    outline = Outline(words)
    layouts = [layout, Layout(not layout.fixed, layout.blank)]
    if outline.first_tab and layout.fixed:
        # A tab has no sure width, so columns count only if nothing else makes sense.
        layouts.reverse()
    faults = []
    for tried in layouts:
        try:
            reading = _read(Attempt(outline, tried, options))
        except FormatError as fault:
            # The traceback would keep the arrays of this attempt alive during the next.
            faults.append(fault.with_traceback(None))
            continue
        if outline.first_tab:
            remark = f"the file holds tabs; it is read as {tried} MPS"
            reading.remarks.append(Remark(outline.first_tab, remark))
        elif faults:
            remark = f"not {layout} MPS ({faults[0]}); the file is read as {tried} MPS"
            reading.remarks.append(Remark(faults[0].line, remark))
        return reading
    # The layout that made sense for longer is the one that the file is meant to have.
    raise max(faults, key=lambda fault: fault.line)


def _read(attempt: Attempt) -> Reading:
    outline, options = attempt.outline, attempt.options
    name, maximize = _read_title(attempt), outline.maximizes()
    rows = Rows(attempt)
    columns = read_columns(attempt, rows)
    constant, row_lower, row_upper = read_sides(attempt, rows)
    bounds = columns.bounds
    if "BOUNDS" in outline.sections:
        cards = attempt.cards("BOUNDS", range(CODE, VALUE_1 + 1))
        read_bounds(cards, columns.by_name, bounds, options.tol_mps, attempt.remarks)
    fill_in_defaults(bounds, columns.names, options, attempt.remarks)

    objective, cols, entries = rows.objective, columns.of_entries, columns.entries
    cost = np.zeros(len(columns.names))
    in_objective = entries.rows == objective
    cost[cols[in_objective]] = entries.values[in_objective]
    # The comment is about the row that the writer puts first.
    if NEGATED in outline.notes and objective == 0 and "OBJSENSE" not in outline.sections:
        maximize, cost, constant = True, 0.0 - cost, 0.0 - constant
    kept = rows.types != FREE
    nonzero = entries.values != 0
    stored = nonzero & kept[entries.rows]
    model = Model(
        name=name,
        objective_name=rows.names[objective] if objective >= 0 else None,
        maximize=maximize,
        constant=constant,
        cost=cost,
        integer=bounds.integer,
        row_lower=row_lower[kept],
        row_upper=row_upper[kept],
        col_lower=bounds.lower,
        col_upper=bounds.upper,
        starts=cols[stored].searchsorted(np.arange(len(columns.names) + 1, dtype=np.int32)),
        indices=(kept.cumsum(dtype=np.int32) - 1)[entries.rows[stored]],
        values=entries.values[stored],
        row_names=[name for name, keep in zip(rows.names, kept.tolist(), strict=True) if keep],
        col_names=columns.names,
    )
    drop_large_bounds(model, attempt.infinity)
    free_rows = len(rows.names) - len(model.row_names)
    free_nonzeros = int(nonzero.sum()) - len(model.values)
    return Reading(model, attempt.remarks, outline.records, free_rows, free_nonzeros)


def _read_title(attempt: Attempt) -> str | None:
    """The name in the third field of a fixed card if it fits there, or else the first word."""
    title = attempt.outline.title()
    if not title:
        return None
    name = title[0][1]
    start, end = FIXED_SPANS[NAME_1]
    inside = [(column, word) for column, word in title if column < end]
    if attempt.layout.fixed and inside and inside[0][0] >= start:
        column, word = inside[-1]
        if column + len(attempt.words.raw(word)) <= end:
            name = attempt.words.glue((word for _, word in inside), attempt.layout.blank)
    line = np.array([attempt.outline.sections["NAME"].header + 1])
    return attempt.names(np.array([name], np.int32), line)[0]
