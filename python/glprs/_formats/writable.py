"""A model's features in the forms that the MPS and the LP format share."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from math import inf

import numpy as np

from .. import _core
from .._base import bulk
from .._base.bulk import Model
from .._base.features import Indicator, Sos
from .._core import glp_prob
from .draft import LAZY, PRIORITY, is_binary
from .faults import FormatError, more_cases, quote


def export(problem: glp_prob) -> Model:
    """The model of `problem`, without the sets of convex costs and without ranged indicators."""
    model = bulk.export(problem)
    features, is_convex = model.features, _core.convex_costs(problem)
    features.sets = [
        _ascending(it)
        for it, convex in zip(features.sets, is_convex, strict=True)
        if it.cols and not convex
    ]
    features.indicators = [side for it in features.indicators for side in _sides(it)]
    return model


def _ascending(sos: Sos) -> Sos:
    """Other solvers refuse equal weights."""
    are_distinct = all(a < b for a, b in pairwise(sos.weights))
    return sos if are_distinct else sos._replace(weights=[1.0 + k for k in range(len(sos.cols))])


def _sides(it: Indicator) -> Iterator[Indicator]:
    if it.lower == it.upper:
        yield it
        return
    if it.lower > -inf:
        yield it._replace(upper=inf)
    if it.upper < inf:
        yield it._replace(lower=-inf, name=it.name if it.lower == -inf else None)


def check_indicators(model: Model) -> None:
    """Raise FormatError if an edit has left an indicator's column other than binary."""
    for j in (it.col for it in model.features.indicators):
        if not is_binary(model, j):
            name = quote(model.col_names[j] or str(j + 1))
            raise FormatError(f"the column {name} of an indicator constraint is not binary")


def with_semi_ranges(model: Model) -> Model:
    """The model in which a column with a threshold has the bounds of its nonzero values.

    A column that cannot be zero, or nothing else, loses its threshold. Raises FormatError.
    """
    lower, upper, thresholds = model.col_lower.copy(), model.col_upper.copy(), {}
    for j, threshold in model.features.thresholds.items():
        low, high = float(lower[j]), float(upper[j])
        if low <= -threshold and high >= threshold:
            name = quote(model.col_names[j] or str(j + 1))
            raise FormatError(
                f"the format cannot hold the semi-continuous column {name}, which has both signs"
            )
        if high >= threshold or low > 0:
            lower[j] = max(low, threshold)
        elif low <= -threshold or high < 0:
            upper[j] = min(high, -threshold)
        else:
            lower[j] = upper[j] = 0.0
        if low <= 0 <= high and (lower[j] or upper[j]):
            thresholds[j] = threshold
    features = replace(model.features, thresholds=thresholds)
    return replace(model, col_lower=lower, col_upper=upper, features=features)


def with_rows(
    model: Model, rows: Sequence[tuple[Sequence[int], Sequence[float], float, float, str | None]]
) -> Model:
    """The model with more rows, each its columns, its values, its bounds and its name."""
    if not rows:
        return model
    cols, values, lower, upper, names = zip(*rows, strict=True)
    numbers = len(model.row_lower) + np.arange(len(rows)).repeat(list(map(len, cols)))
    own = np.arange(len(model.cost)).repeat(np.diff(model.starts))
    entry_cols = np.concatenate([own, *cols]).astype(np.intp)
    order = entry_cols.argsort(kind="stable")
    return replace(
        model,
        row_lower=np.append(model.row_lower, lower),
        row_upper=np.append(model.row_upper, upper),
        starts=entry_cols[order].searchsorted(np.arange(len(model.cost) + 1)),
        indices=np.append(model.indices, numbers)[order],
        values=np.concatenate([model.values, *values])[order],
        row_names=[*model.row_names, *names],
    )


def semi_warnings(model: Model) -> list[str]:
    """The warning about negative semi-continuous columns in a model from `with_semi_ranges`."""
    negative = [j for j in sorted(model.features.thresholds) if model.col_upper[j] < 0]
    return [
        f"the semi-continuous column {quote(model.col_names[j] or str(j + 1))} is negative, "
        f"which most other solvers misread or refuse{more_cases(len(negative))}"
        for j in negative[:1]
    ]


def split_lazy_rows(model: Model) -> tuple[list[int], list[int]]:
    """The lazy rows with one limit, which have a section, and the others, which have a comment."""
    rows = np.array(sorted(model.features.lazy_rows), np.intp)
    lower, upper = model.row_lower[rows], model.row_upper[rows]
    has_one_limit = np.isinf(lower) != np.isinf(upper)
    return rows[has_one_limit].tolist(), rows[~has_one_limit].tolist()


def hint_notes(
    model: Model, noted_rows: list[int], rows: Sequence[str | None], cols: Sequence[str | None]
) -> list[str]:
    """The comments for the branching priorities and the `noted_rows`, with these names."""
    priorities = sorted(model.features.priorities.items())
    notes = [PRIORITY.format(cols[j], priority) for j, priority in priorities]
    return notes + [LAZY.format(rows[i]) for i in noted_rows]
