"""The `start` of `solve`: an array, a mapping or an earlier result."""

from collections.abc import Mapping
from itertools import zip_longest
from math import isinf
from typing import Any

import numpy as np

from .. import _core
from .._arrays import conversion, labels
from .._arrays.edits import Basis, set_basis
from .._arrays.selection import Directory, line_names
from .._base import bulk, checks
from .._base.c_types import COL, ROW
from .._base.constants import GLP_BS, GLP_NL, GLP_NU
from .._core import GlpError, glp_prob
from .._params.values import real
from .result import Result, has_part, vector

Values = list[float | None]
"""A value for each column, or None."""

_ROUTINE = "solve"
# A value this near to a bound, relative to its size, is taken to rest on it.
_NEAR = 1e-9


def values(problem: glp_prob, start: Any) -> Values:
    """Return what `start` says of each column of `problem`."""
    count = _core.num_lines(problem, COL)
    if isinstance(start, Result):
        if not start.has_solution:
            raise GlpError(f"{_ROUTINE}: start has no solution; its status is {start.status!r}")
        return _carried_over(problem, start, "value", COL)
    found = labels.of_vector(start)
    if found is not None and any(names := line_names(problem, COL)):
        is_by_name = found != list(map(str, range(count))) or set(found) == set(names)
        start = dict(zip(found, np.asarray(start).ravel(), strict=True)) if is_by_name else start
    elif found is not None and hasattr(start, "items"):
        start = dict(start.items())
    if not isinstance(start, Mapping):
        point = conversion.floats(_ROUTINE, "start", start)
        if point.shape != (count,):
            raise conversion.misshapen(_ROUTINE, "start", point.shape, f"a vector of {count}")
        return list(conversion.finite(_ROUTINE, "start", point).tolist())
    directory = Directory(line_names(problem, COL))
    result: Values = [None] * count
    for key, value in start.items():
        if isinf(number := real(_ROUTINE, f"start[{key!r}]", value)):
            raise checks.wrong_value(_ROUTINE, f"start[{key!r}]", value, "not a finite number")
        result[directory.find(_ROUTINE, "a key of start", key)] = number
    return result


def _carried_over(problem: glp_prob, earlier: Result, part: str, axis: bool) -> list[Any]:
    """Return a part of each line of `earlier`: by name if any is in both, else by position."""
    names, items = line_names(problem, axis), vector(earlier, part, axis).tolist()
    old_names = vector(earlier, "names", axis)
    places = Directory(old_names).matches(names)
    if names[: len(old_names)] == old_names or all(place is None for place in places):
        return [item for _, item in zip_longest(names, items[: len(names)])]
    return [None if place is None else items[place] for place in places]


def start_lp(problem: glp_prob, start: Any) -> str:
    """Give an LP the basis that `start` has or suggests, and return the line for the log."""
    given = values(problem, start)
    if isinstance(start, Result) and has_part(start, "status"):
        rows, cols = (_carried_over(problem, start, "status", axis) for axis in (ROW, COL))
        basis = [it or GLP_BS for it in rows], [it or GLP_NL for it in cols]
        set_basis(problem, Basis(*(np.array(it, np.uint8) for it in basis)))
        return "The start is accepted as the first basis"
    model = bulk.export(problem)
    x = np.array([0.0 if it is None else it for it in given]).clip(model.col_lower, model.col_upper)
    terms = model.values * x[conversion.entry_columns(model.starts)]
    activities = np.bincount(model.indices, terms, len(model.row_lower))
    statuses = _statuses(activities, model.row_lower, model.row_upper)
    set_basis(problem, Basis(statuses, _statuses(x, model.col_lower, model.col_upper)))
    return "The start is accepted as a guess of the first basis"


def _statuses(at: Any, lower: conversion.Floats, upper: conversion.Floats) -> Any:
    near = _NEAR * (1 + abs(at))
    return np.select([abs(at - lower) <= near, abs(at - upper) <= near], [GLP_NL, GLP_NU], GLP_BS)
