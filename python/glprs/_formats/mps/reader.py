"""From the words of an MPS file to a model."""

import re

import numpy as np

from ..._base.bulk import Model
from ..._base.features import Features, Rank
from ..._params.fields import Settings
from ..draft import take_rows
from ..faults import FormatError, Remark, quote
from ..infinity import drop_large_bounds
from ..lookalikes import naming_lookalikes
from ..names import SUBSTITUTE
from ..problems import Reading
from ..words import Words
from .attempt import Attempt
from .bounds import fill_in_defaults, read_bounds
from .cards import FIXED_SPANS, NAME_1
from .columns import read_columns
from .comments import drop_comments
from .constant import without_constant_column
from .features import read_conditions, read_functions, read_sets
from .options import CONSTANT_COLUMN, NEGATED, Layout
from .rows import FREE, Rows
from .sections import Outline
from .sides import read_sides

# Each pattern is sought in a fault's message, a newline, and the words of its line.
_LIKELY_CAUSES = {
    f"\n.*{SUBSTITUTE}": "CPLEX writes \\x1a for each letter outside Latin-1, so that names can "
    "become the same; let it write the LP format",
    r"^missing number\n.* \$[-+.0-9]": "'$' starts a comment",
    r"\n\S+ [^' ]?MARKER\S? \S?INT": "write 'MARKER' and its keyword in straight single quotes",
    r"fixed format\n.*[^\0-\x7f]": "it counts bytes, and a character outside ASCII takes several",
}


def read(words: Words, layout: Layout, options: Settings) -> Reading:
    """Read a file in this layout, or else in the other one. Raises FormatError."""
    faults: list[FormatError] = []
    while not faults or (len(faults) == 1 and drop_comments(words)):
        try:
            return _read_either(Outline(words), layout, options)
        except FormatError as fault:
            faults.append(fault.with_traceback(None))
    with naming_lookalikes(words):
        raise _with_likely_cause(max(faults, key=lambda fault: fault.line), words)


def _with_likely_cause(fault: FormatError, words: Words) -> FormatError:
    """The fault, with its likely cause if its line shows one."""
    if 0 < fault.line <= words.line_count:
        text = f"{fault}\n{words.line_text(fault.line)}"
        for pattern, cause in _LIKELY_CAUSES.items():
            if re.search(pattern, text):
                return FormatError(f"{fault}; {cause}", fault.line)
    return fault


def _read_either(outline: Outline, layout: Layout, options: Settings) -> Reading:
    layouts = [layout, Layout(not layout.fixed, layout.blank)]
    if outline.first_tab and layout.fixed:
        # A tab has no fixed width, so the fixed layout is tried last for a file with tabs.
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
    constants, row_lower, row_upper = read_sides(attempt, rows)
    bounds, col_names = columns.bounds, columns.names
    if "BOUNDS" in outline.sections:
        bounds, unlisted = read_bounds(attempt, columns.ids, bounds)
        col_names += unlisted
    fill_in_defaults(attempt, bounds, col_names)

    objective, cols, entries = rows.objective, columns.of_entries, columns.entries
    cost = np.zeros(len(col_names))
    in_objective = entries.rows == objective
    cost[cols[in_objective]] = entries.values[in_objective]
    # The comment is about the row that the writer puts first.
    is_negated = NEGATED in outline.notes and objective == 0 and "OBJSENSE" not in outline.sections
    sign, further = -1.0 if is_negated else 1.0, [i for i in rows.ranks if i != objective]
    kept = rows.types != FREE
    kept[further] = True
    numbers = kept.cumsum(dtype=np.int32) - 1
    nonzero = entries.values != 0
    stored = nonzero & kept[entries.rows]
    model = Model(
        name=name,
        objective_name=rows.names[objective] if objective >= 0 else None,
        maximize=maximize or is_negated,
        constant=sign * float(constants[objective]) + 0.0 if objective >= 0 else 0.0,
        cost=sign * cost + 0.0,
        integer=bounds.integer,
        row_lower=row_lower[kept],
        row_upper=row_upper[kept],
        col_lower=bounds.lower,
        col_upper=bounds.upper,
        starts=cols[stored].searchsorted(np.arange(len(col_names) + 1, dtype=np.int32)),
        indices=numbers[entries.rows[stored]],
        values=entries.values[stored],
        row_names=[name for name, keep in zip(rows.names, kept.tolist(), strict=True) if keep],
        col_names=col_names,
        features=Features(
            rank=rows.ranks.get(objective, Rank()),
            lazy_rows=[int(numbers[i]) for i in rows.lazy if kept[i]],
        ),
    )
    free_rows = len(rows.names) - len(model.row_names)
    free_nonzeros = int(nonzero.sum()) - len(model.values)
    model, taken = take_rows(model, numbers[further].tolist(), attempt.infinity)
    for i, row in zip(further, taken, strict=True):
        row = row._replace(values=[sign * value for value in row.values])
        attempt.draft.objectives.append((0, (rows.ranks[i], sign * float(constants[i]) + 0.0, row)))
    model = _read_features(attempt, model)
    if options.restore and CONSTANT_COLUMN in outline.notes:
        model = without_constant_column(model)
    drop_large_bounds(model, attempt.infinity)
    model, functions = attempt.draft.apply(model, attempt.remarks)
    return Reading(model, attempt.remarks, outline.records, free_rows, free_nonzeros, functions)


def _read_features(attempt: Attempt, model: Model) -> Model:
    """Fill the draft, and return the model without the rows of its indicator constraints."""
    outline, draft = attempt.outline, attempt.draft
    if "SOS" in outline.sections:
        read_sets(outline, draft, set(filter(None, model.col_names)))
    read_functions(outline, draft)
    if not (conditions := list(read_conditions(outline))):
        return model
    places, rows = {name: i for i, name in enumerate(model.row_names)}, []
    for line, name, _, _ in conditions:
        if (i := places.pop(name.replace(SUBSTITUTE, "_"), None)) is None:
            raise FormatError(f"row {quote(name)} is unknown, is free, or has two indicators", line)
        rows.append(i)
    model, taken = take_rows(model, rows, attempt.infinity)
    for (line, _, col, value), row in zip(conditions, taken, strict=True):
        draft.indicators.append((line, (col, value, row)))
    return model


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
