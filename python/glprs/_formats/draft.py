"""A file's features while their columns are still known by name."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import compress, pairwise
from math import isfinite, nan
from typing import NamedTuple

import numpy as np

from .. import _core
from .._base.bulk import Model, make_semi
from .._base.features import Indicator, Objective, Piecewise, Rank, Sos
from .._params.values import INT_MAX
from .faults import FormatError, Remark, more_cases, quote
from .infinity import drop_large
from .names import SUBSTITUTE

PRIORITY = "glprs: priority {} {}"
"""Neither format has a place for a column's branching priority, so this comment holds it."""

LAZY = "glprs: lazy {}"
"""CPLEX refuses a lazy range and may violate a lazy equation. Each is a plain row with this."""

_LAZY = re.compile(r"glprs: lazy (\S+)$")
_PRIORITY = re.compile(r"glprs: priority (\S+) (-?[0-9]{1,10})$")

# Beyond a bound of this size, a function goes on by a slope and not to a last breakpoint.
_FAR = 1e7


class Row(NamedTuple):
    """A row that has been taken out of a model."""

    name: str | None
    cols: list[str]
    values: list[float]
    lower: float
    upper: float


class Function(NamedTuple):
    """A piecewise-linear function. Without `slopes` it goes on as its outer segments do."""

    name: str | None
    col: str
    result: str | None
    points: list[tuple[float, float]]
    slopes: tuple[float, float] | None = None


def number(text: str, line: int) -> float:
    """The finite number that `text` spells. Raises FormatError."""
    try:
        value = float(text.replace(" ", "")) if "_" not in text else nan
    except ValueError:
        value = nan
    if not isfinite(value):
        raise FormatError(f"{quote(text)} is not a finite number", line)
    return value


def rank(numbers: Sequence[float], line: int) -> Rank:
    """The rank with these fields. Raises FormatError."""
    priority, weight, abs_tol, rel_tol = numbers
    if not priority.is_integer() or abs(priority) > INT_MAX:
        raise FormatError("an objective's priority must be an integer", line)
    if min(abs_tol, rel_tol) < 0:
        raise FormatError("an objective's tolerance must not be negative", line)
    return Rank(int(priority), weight, abs_tol, rel_tol)


def is_binary(model: Model, j: int) -> bool:
    """Whether column `j` can only be 0 or 1, as that of an indicator must."""
    return bool(model.integer[j] and model.col_lower[j] >= 0 and model.col_upper[j] <= 1)


def take_rows(model: Model, rows: Sequence[int], infinity: float) -> tuple[Model, list[Row]]:
    """The model without these rows, and those rows, whose bounds end at `infinity`."""
    if not rows:
        return model, []
    kept = np.ones(len(model.row_lower), np.bool_)
    kept[list(rows)] = False
    stays, numbers = kept[model.indices], kept.cumsum() - 1
    cols = np.arange(len(model.cost)).repeat(np.diff(model.starts))
    lower, upper = model.row_lower.copy(), model.row_upper.copy()
    drop_large(lower, upper, infinity)
    taken = {i: Row(model.row_names[i], [], [], float(lower[i]), float(upper[i])) for i in rows}
    entries = (it[~stays].tolist() for it in (model.indices, cols, model.values))
    for i, j, value in zip(*entries, strict=True):
        taken[i].cols.append(model.col_names[j] or "")
        taken[i].values.append(value)
    lazy_rows = [int(numbers[i]) for i in model.features.lazy_rows if kept[i]]
    rest = replace(
        model,
        row_lower=model.row_lower[kept],
        row_upper=model.row_upper[kept],
        starts=cols[stays].searchsorted(np.arange(len(model.cost) + 1)),
        indices=numbers[model.indices[stays]],
        values=model.values[stays],
        row_names=list(compress(model.row_names, kept.tolist())),
        features=replace(model.features, lazy_rows=lazy_rows),
    )
    return rest, [taken[i] for i in rows]


class Draft:
    """Each list has pairs of a line's number and what that line begins."""

    def __init__(self, notes: Collection[str]) -> None:
        self.sets: list[tuple[int, tuple[int, Row]]] = []
        """A set's type, and its members with their weights."""
        self.indicators: list[tuple[int, tuple[str, float, Row]]] = []
        self.objectives: list[tuple[int, tuple[Rank, float, Row]]] = []
        self.semis: list[tuple[int, tuple[str, float | None]]] = []
        """A column, and its threshold unless its bounds give that."""
        self.functions: list[tuple[int, Function]] = []
        found = filter(None, map(_PRIORITY.search, notes))
        self._priorities = {it[1]: int(it[2]) for it in found if abs(int(it[2])) <= INT_MAX}
        self._lazy = {it[1] for it in filter(None, map(_LAZY.search, notes))}
        self._places: dict[str | None, int] = {}

    def mentions(self) -> Iterator[tuple[int, str]]:
        """The line and the name of each column that a set, a function or the like has."""
        yield from ((line, name) for line, (_, row) in self.sets for name in row.cols)
        yield from ((line, name) for line, (name, _, _) in self.indicators)
        yield from ((line, name) for line, (name, _) in self.semis)
        yield from (
            (line, name) for line, it in self.functions for name in (it.col, it.result) if name
        )

    def columns(self) -> set[str]:
        """The names of all columns that the features have, but for those of the objectives."""
        in_rows = (name for _, (_, _, row) in self.indicators for name in row.cols)
        return {*in_rows, *(name for _, name in self.mentions())}

    def apply(self, model: Model, remarks: list[Remark]) -> tuple[Model, list[Piecewise]]:
        """The model with the features, and the functions that are yet to be added to it."""
        lists = (self.sets, self.indicators, self.objectives, self.semis, self.functions)
        if not (any(lists) or self._priorities or self._lazy):
            return model, []
        self._places = {name: j for j, name in enumerate(model.col_names)}
        model = self._with_unlisted(model, remarks)
        features, place = model.features, self._place
        for line, (kind, row) in self.sets:
            cols = list(map(place, row.cols))
            if len(set(cols)) < len(cols):
                raise FormatError("a special ordered set has a column twice", line)
            features.sets.append(Sos(kind, cols, row.values, _name(row.name, line)))
        for line, (name, value, row) in self.indicators:
            j = place(name)
            if not is_binary(model, j):
                raise FormatError(f"the indicator {quote(name)} is not binary", line)
            if value not in (0, 1):
                raise FormatError(f"the indicator {quote(name)} must be compared with 0 or 1", line)
            terms = list(map(place, row.cols)), row.values
            features.indicators.append(
                Indicator(j, int(value), *terms, row.lower, row.upper, row.name)
            )
        for _, (its_rank, constant, row) in self.objectives:
            terms = list(map(place, row.cols)), row.values
            features.objectives.append(Objective(*terms, its_rank, constant, row.name))
        for _, (name, threshold) in self.semis:
            if threshold is not None:
                model.col_lower[place(name)] = threshold
        make_semi(model, sorted({place(name) for _, (name, _) in self.semis}))
        known = self._priorities.keys() & self._places.keys()
        features.priorities = {place(name): self._priorities[name] for name in known}
        noted = (i for i, name in enumerate(model.row_names) if name in self._lazy)
        features.lazy_rows = sorted({*features.lazy_rows, *noted})
        for line, function in self.functions:
            if function.result is None and model.cost[place(function.col)]:
                text = "has a linear cost too; the two are added, though Gurobi would drop that"
                remarks.append(Remark(line, f"{quote(function.col)} {text}"))
        return model, [self._piecewise(model, it, line) for line, it in self.functions]

    def _place(self, name: str) -> int:
        return self._places[name.replace(SUBSTITUTE, "_")]

    def _with_unlisted(self, model: Model, remarks: list[Remark]) -> Model:
        """The model with a new column for each name that only the features have."""
        unknown: dict[str, int] = {}
        for line, name in self.mentions():
            if (name := name.replace(SUBSTITUTE, "_")) not in self._places:
                self._places[_name(name, line)], unknown[name] = (
                    len(model.cost) + len(unknown),
                    line,
                )
        if not (count := len(unknown)):
            return model
        name, line = next(iter(unknown.items()))
        text = f"variable {quote(name)} is in no row and has no cost; is it misspelt?"
        remarks.append(Remark(line, text + more_cases(count)))
        return replace(
            model,
            cost=np.append(model.cost, np.zeros(count)),
            integer=np.append(model.integer, np.full(count, False)),
            col_lower=np.append(model.col_lower, np.zeros(count)),
            col_upper=np.append(model.col_upper, np.full(count, np.inf)),
            starts=np.append(model.starts, np.full(count, len(model.values))),
            col_names=[*model.col_names, *unknown],
        )

    def _piecewise(self, model: Model, function: Function, line: int) -> Piecewise:
        points, j = function.points, self._place(function.col)
        result = None if function.result is None else self._place(function.result)
        if not points or any(right[0] < left[0] for left, right in pairwise(points)):
            raise FormatError("a piecewise-linear function needs breakpoints that ascend", line)
        if result == j:
            raise FormatError(f"{quote(function.col)} cannot be a function of itself", line)
        slopes = list(function.slopes or (_slope(points[:2]), _slope(points[-2:])))
        for end, bound in ((0, float(model.col_lower[j])), (-1, float(model.col_upper[j]))):
            (x, y), slope = points[end], slopes[end]
            is_beyond = bound < x if end == 0 else bound > x
            if slope is not None and is_beyond and abs(bound) < _FAR:
                points.insert(len(points) if end else 0, (bound, y + slope * (bound - x)))
            if not is_beyond or abs(bound) < _FAR:
                slopes[end] = None
        xs, ys = zip(*points, strict=True)
        if not all(isfinite(it) for it in (*ys, *filter(None, slopes))):
            raise FormatError("a piecewise-linear function overflows", line)
        return Piecewise(j, xs, ys, result, slopes[0], slopes[1], _name(function.name, line))


def _slope(points: Sequence[tuple[float, float]]) -> float | None:
    (x, y), (next_x, next_y) = points[0], points[-1]
    return (next_y - y) / (next_x - x) if next_x > x else None


def _name(name: str | None, line: int) -> str | None:
    try:
        _core.check_name(name)
    except _core.GlpError:
        raise FormatError(
            f"name {quote(name or '')} is too long, or holds a control character", line
        ) from None
    return name
