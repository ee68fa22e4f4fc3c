"""Rows and columns that stand in for what GLPK's reader of the format does not take.

| The model has | The file has |
|---|---|
| a ranged or free row i | an equation with the term ``- ~r_i``, and the bounds on that column |
| a constant in an objective, or no column | the column ``~constant``, fixed at 1 |
| no row | the row ``~empty``, which always holds |

Gurobi would read a constant of a further objective as a variable.

Each leaves the problem equivalent, and so does taking it out. GLPK writes the first kind too.
"""

import re
from dataclasses import replace
from itertools import compress

import numpy as np

from ..._base.bulk import Model
from ..draft import Draft
from ..faults import FormatError
from ..infinity import LARGEST
from ..words import marked

_CONSTANT, _EMPTY = "~constant", "~empty"

RESERVED = re.compile(rf"~r_[0-9]+|{_CONSTANT}|{_EMPTY}")
"""The names of the stand-ins."""


def with_standins(model: Model) -> Model:
    """An equivalent model that has rows and columns, no constant, and one limit for each row."""
    lower, upper = model.row_lower.copy(), model.row_upper.copy()
    rows = marked((lower != upper) & (np.isinf(lower) == np.isinf(upper)))
    names = [f"~r_{i + 1}" for i in rows.tolist()]
    cost, col_lower, col_upper = np.zeros(len(rows)), lower[rows], upper[rows]
    lower[rows] = upper[rows] = 0.0
    place = len(model.cost) + len(rows)
    objectives = [
        it._replace(cols=[*it.cols, place], values=[*it.values, it.constant], constant=0.0)
        if it.constant
        else it
        for it in model.features.objectives
    ]
    if (
        model.constant
        or not len(model.cost)
        or any(it.constant for it in model.features.objectives)
    ):
        names.append(_CONSTANT)
        cost = np.append(cost, model.constant)
        col_lower, col_upper = np.append(col_lower, 1.0), np.append(col_upper, 1.0)
    ends = len(model.values) + np.arange(1, len(names) + 1).clip(max=len(rows))
    return replace(
        model,
        constant=0.0,
        cost=np.append(model.cost, cost),
        integer=np.append(model.integer, np.zeros(len(names), np.bool_)),
        row_lower=lower if len(lower) else np.zeros(1),
        row_upper=upper if len(upper) else np.zeros(1),
        col_lower=np.append(model.col_lower, col_lower),
        col_upper=np.append(model.col_upper, col_upper),
        starts=np.append(model.starts, ends),
        indices=np.append(model.indices, rows),
        values=np.append(model.values, np.full(len(rows), -1.0)),
        row_names=model.row_names or [_EMPTY],
        col_names=[*model.col_names, *names],
        features=replace(model.features, objectives=objectives),
    )


def without_standins(model: Model, draft: Draft) -> Model:
    """The model without the rows and columns that have a stand-in's name and its form.

    The objectives of the `draft` get their constants back.
    """
    lower, upper, constant = model.row_lower, model.row_upper, model.constant
    if model.row_names == [_EMPTY] and lower[0] == upper[0] == 0 and not model.values.any():
        nothing = slice(0)
        model = replace(
            model,
            row_names=[],
            row_lower=lower[nothing],
            row_upper=upper[nothing],
            starts=np.zeros_like(model.starts),
            indices=model.indices[nothing],
            values=model.values[nothing],
            features=replace(model.features, lazy_rows=[]),
        )

    if "~" not in "".join(filter(None, model.col_names)):
        return model
    kept = np.ones(len(model.cost), np.bool_)
    used_elsewhere = draft.columns()
    costly = {name for _, (_, _, row) in draft.objectives for name in row.cols}
    for j, name in enumerate(model.col_names):
        if not (name and name[0] == "~" and RESERVED.fullmatch(name)):
            continue
        if model.integer[j] or name in used_elsewhere:
            continue
        span = slice(model.starts[j], model.starts[j + 1])
        used = model.values[span] != 0
        rows, values = model.indices[span][used], model.values[span][used].tolist()
        low, high = float(model.col_lower[j]), float(model.col_upper[j])
        if name == _CONSTANT and low == high == 1 and not values:
            constant += float(model.cost[j])
            _restore_constants(draft)
            kept[j] = False
        elif name != _CONSTANT and values == [-1] and not (model.cost[j] or name in costly):
            i = rows[0]
            side = float(lower[i])
            if side == upper[i] and side + low < LARGEST and side + high > -LARGEST:
                lower[i], upper[i] = side + low, side + high
                kept[j] = False
    if kept.all():
        return model
    sizes = np.diff(model.starts)
    entries = kept.repeat(sizes)
    return replace(
        model,
        constant=constant,
        cost=model.cost[kept],
        integer=model.integer[kept],
        col_lower=model.col_lower[kept],
        col_upper=model.col_upper[kept],
        starts=np.append(0, sizes[kept].cumsum()),
        indices=model.indices[entries],
        values=model.values[entries],
        col_names=list(compress(model.col_names, kept.tolist())),
    )


def _restore_constants(draft: Draft) -> None:
    for k, (line, (rank, constant, row)) in enumerate(draft.objectives):
        if _CONSTANT in row.cols:
            at = row.cols.index(_CONSTANT)
            del row.cols[at]
            if not np.isfinite(constant := constant + row.values.pop(at)):
                raise FormatError("an objective's constant is too large", line)
            draft.objectives[k] = line, (rank, constant, row)
