"""Edits of many rows, columns or coefficients in one call. Rows and columns count from 0.

Each call makes its whole change or, on an error, none. The next `solve` goes on from the basis.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._base import checks
from .._base.c_types import COL, ROW
from .._base.records import versioned
from .._core import glp_prob
from . import conversion, labels
from .selection import line_names, positions

__all__ = [
    "Basis",
    "add_cols",
    "add_rows",
    "del_cols",
    "del_rows",
    "get_basis",
    "set_basis",
    "set_coefficients",
    "set_cols",
    "set_rows",
]

Names = Sequence[str | None] | None


@versioned
@dataclass(frozen=True, eq=False)
class Basis:
    """The place of each row and column in the basis: ``GLP_BS``, ``GLP_NL`` and so on.

    Attributes:
        row_status: The status of each row.
        col_status: The status of each column.
    """

    row_status: NDArray[np.uint8]
    col_status: NDArray[np.uint8]


def add_rows(
    P: glp_prob,
    matrix: Any,
    lower: ArrayLike = -inf,
    upper: ArrayLike = inf,
    *,
    names: Names = None,
) -> range:
    """Append the rows ``lower <= matrix @ x <= upper``, and return their positions.

    `matrix` is dense or sparse, and has a column for each of the problem's. A vector is one row.
    One number may stand for a vector of bounds. Labels are treated as in `from_arrays`. A callback
    may add its rows this way.
    """
    return _extend("add_rows", P, ROW, matrix, {"lower": lower, "upper": upper}, names)


def add_cols(
    P: glp_prob,
    cost: ArrayLike,
    matrix: Any = None,
    lower: ArrayLike = 0.0,
    upper: ArrayLike = inf,
    *,
    integer: ArrayLike = False,
    names: Names = None,
) -> range:
    """Append columns with these costs, nonzeros and bounds, and return their positions.

    `matrix` has a row for each of the problem's, and a vector is one column. With None the columns
    are empty, and as many as `cost` has elements. The rest is as in `add_rows`.
    """
    routine = "add_cols"
    if matrix is None:
        matrix = conversion.Empty(conversion.floats(routine, "cost", cost).size)
    given = {"lower": lower, "upper": upper, "cost": cost, "integer": integer}
    return _extend(routine, P, COL, matrix, given, names)


def del_rows(P: glp_prob, indices: ArrayLike) -> None:
    """Delete the rows `indices`: positions, names, or a mask of all rows. The rest move up."""
    _core.remove_at(P, ROW, positions("del_rows", "indices", P, ROW, indices))


def del_cols(P: glp_prob, indices: ArrayLike) -> None:
    """Delete the columns `indices`, as `del_rows` does rows."""
    _core.remove_at(P, COL, positions("del_cols", "indices", P, COL, indices))


def set_rows(
    P: glp_prob,
    indices: ArrayLike,
    *,
    lower: ArrayLike | None = None,
    upper: ArrayLike | None = None,
) -> None:
    """Give the rows `indices`, as in `del_rows`, the bounds that are not None.

    Each is one number, or has one for each of those rows. Labels are matched with their names.
    """
    _revise("set_rows", P, ROW, indices, {"lower": lower, "upper": upper})


def set_cols(
    P: glp_prob,
    indices: ArrayLike,
    *,
    cost: ArrayLike | None = None,
    lower: ArrayLike | None = None,
    upper: ArrayLike | None = None,
    integer: ArrayLike | None = None,
) -> None:
    """Give the columns `indices` the costs, bounds and integer marks, as `set_rows` does."""
    given = {"lower": lower, "upper": upper, "cost": cost, "integer": integer}
    _revise("set_cols", P, COL, indices, given)


def set_coefficients(P: glp_prob, rows: ArrayLike, cols: ArrayLike, values: ArrayLike) -> None:
    """Put ``values[k]`` into row ``rows[k]`` and column ``cols[k]``. A zero removes a nonzero.

    One position, name or number may stand for a vector. No place may be given twice.
    """
    routine = "set_coefficients"
    given = {
        "rows": positions(routine, "rows", P, ROW, rows),
        "cols": positions(routine, "cols", P, COL, cols),
        "values": conversion.floats(routine, "values", values),
    }
    if (labelled := labels.of_vector(values)) is not None:
        for argument, keys in (("rows", rows), ("cols", cols)):
            named = [it for it in np.atleast_1d(keys).tolist() if isinstance(it, str)]
            labels.check_order(routine, {argument: named or None, "values": labelled})
    count = next((it.size for it in given.values() if it.size != 1), 1)
    vectors = [conversion.spread(routine, key, it, count) for key, it in given.items()]
    _core.set_coefficients(P, *vectors)


def get_basis(P: glp_prob) -> Basis:
    """Return a copy of the basis."""
    return Basis(**_core.export_basis(P))


def set_basis(P: glp_prob, basis: Basis) -> None:
    """Replace the basis by that of a `Basis` or a basic `Solution`.

    A nonbasic status that the bounds do not allow becomes one that they do. `solve` repairs a basis
    that is singular, or has too few or too many members.
    """
    routine, statuses = "set_basis", {}
    for key, axis in (("row_status", ROW), ("col_status", COL)):
        codes = np.asarray(getattr(basis, key, None))
        if codes.size and codes.dtype.kind not in "iu":
            raise checks.wrong_type(routine, "basis", basis, "a Basis of integers")
        if codes.shape != (count := _core.num_lines(P, axis),):
            raise conversion.misshapen(routine, key, codes.shape, f"a vector of {count}")
        statuses[key] = codes.astype(np.int64)
    _core.store_basis(P, statuses)


def _extend(
    routine: str, problem: glp_prob, axis: bool, matrix: Any, given: dict[str, Any], names: Names
) -> range:
    width, own = _core.num_lines(problem, not axis), None
    if labels.of_table(matrix) != (None, None):
        own, matrix = _aligned(routine, problem, axis, matrix)
    lines = conversion.lines(routine, matrix, width, are_cols=axis)
    count = len(lines.starts) - 1
    listed = labels.arrange(routine, given, list(given), own, ("names", names, count))
    first = _core.extend(problem, axis, lines, _vectors(routine, given, count), listed)
    return range(first, first + count)


def _aligned(
    routine: str, problem: glp_prob, axis: bool, matrix: Any
) -> tuple[labels.Labels | None, Any]:
    """Return the labels of the new lines, and the `matrix` in the order of the crossing ones."""
    order = labels.problem_axis(routine, line_names(problem, not axis))
    if matrix.ndim == 1:
        return None, order.align("matrix", matrix)
    rows, cols = labels.of_table(matrix)
    own, crossing = (cols, rows) if axis == COL else (rows, cols)
    places = order.places("matrix", crossing)
    return own, matrix if places is None else np.take(np.asarray(matrix), places, int(axis == ROW))


def _revise(
    routine: str, problem: glp_prob, axis: bool, indices: ArrayLike, given: dict[str, Any]
) -> None:
    places = positions(routine, "indices", problem, axis, indices)
    given = {key: value for key, value in given.items() if value is not None}
    if labelled := [key for key, it in given.items() if labels.of_vector(it) is not None]:
        keys = labels.of_lines(line_names(problem, axis))
        known = [keys[k] for k in places.tolist() if k < len(keys)]
        order = labels.Axis(routine, "indices", known)
        given |= {key: order.align(key, given[key]) for key in labelled}
    _core.revise_at(problem, axis, places, _vectors(routine, given, len(places)))


def _vectors(routine: str, given: dict[str, Any], count: int) -> tuple[Any, ...]:
    """Return the bounds, the costs and the marks as the core takes them. It checks the numbers."""
    vectors: dict[str, Any] = dict.fromkeys(("lower", "upper", "cost", "integer"))
    for key, value in given.items():
        vector: NDArray[Any] = conversion.floats(routine, key, value)
        if key == "integer":
            vector = conversion.mask(routine, key, vector)
        vectors[key] = conversion.spread(routine, key, vector, count)
    return tuple(vectors.values())
