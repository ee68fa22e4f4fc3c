"""The arguments of SciPy's ``linprog`` and ``milp``, checked and brought into one form."""

from collections.abc import Iterable
from math import inf
from typing import Any, NamedTuple

import numpy as np

from .._arrays import conversion, labels
from .._arrays.conversion import Floats
from .._base.checks import wrong_type, wrong_value

# As in SciPy, a bound of this size is no bound.
_INFINITE = 1e20


class Interval(NamedTuple):
    """Two vectors of bounds."""

    lower: Floats
    upper: Floats


class Rows(NamedTuple):
    """A dense or a sparse matrix, the bounds of its rows, and the labels of its columns."""

    matrix: Any
    bounds: Interval
    col_labels: labels.Labels | None


def _interval(lower: Floats, upper: Floats) -> Interval:
    sides = (
        np.where(abs(side) < _INFINITE, side, np.copysign(inf, side)) for side in (lower, upper)
    )
    return Interval(*sides)


def _broadcast(routine: str, argument: str, value: object, length: int) -> Floats:
    array = conversion.floats(routine, argument, value)
    return conversion.vector(routine, argument, array[0] if array.shape == (1,) else array, length)


def _dense(routine: str, argument: str, value: object) -> Floats:
    """Return finite numbers, of one dimension at least. `linprog` drops those of length one."""
    array = conversion.floats(routine, argument, value)
    array = np.atleast_1d(array.squeeze() if routine == "linprog" else array)
    return conversion.finite(routine, argument, array)


def costs(routine: str, c: object) -> Floats:
    """Return the vector `c`."""
    if c is None:
        raise wrong_type(routine, "c", c, "a vector")
    cost = conversion.floats(routine, "c", c)
    conversion.check_size(routine, 0, cost.size, 0)
    cost = _dense(routine, "c", cost)
    if cost.ndim != 1 or not cost.size:
        raise conversion.misshapen(routine, "c", cost.shape, "a vector that is not empty")
    return cost


def sized(argument: str, value: object, length: int) -> Floats:
    """Return one of `linprog`'s vectors, which must have this `length`."""
    array = _dense("linprog", argument, value)
    if array.shape != (length,):
        raise conversion.misshapen("linprog", argument, array.shape, f"a vector of {length}")
    return array


def kinds(routine: str, integrality: object, cols: int) -> Floats:
    """Return the code of each column's kind."""
    codes = _broadcast(routine, "integrality", 0 if integrality is None else integrality, cols)
    unknown = ~np.isin(codes, range(4))
    conversion.refuse(routine, "integrality", codes, unknown, "must be 0, 1, 2 or 3")
    return codes


def sided_rows(kind: str, matrix: object, right: object, cols: int) -> Rows:
    """Return `linprog`'s rows of the `kind` "ub" or "eq"."""
    matrix = np.empty((0, cols)) if matrix is None else matrix
    checked = conversion.matrix("linprog", f"A_{kind}", matrix, cols)
    upper = sized(f"b_{kind}", [] if right is None else right, checked.shape[0])
    lower = upper if kind == "eq" else np.full_like(upper, -inf)
    row_labels, col_labels = labels.of_table(matrix)
    labels.check_order("linprog", {f"A_{kind}": row_labels, f"b_{kind}": labels.of_vector(right)})
    return Rows(checked, _interval(lower, upper), col_labels)


def bound_pairs(bounds: object, cols: int) -> Interval:
    """Return `linprog`'s bounds: one pair, or one for each column. None is no bound."""
    try:
        pairs = conversion.floats("linprog", "bounds", () if bounds is None else bounds)
    except TypeError:
        if not isinstance(bounds, Iterable):
            raise
        raise wrong_value("linprog", "bounds", bounds, "not pairs of numbers") from None
    if pairs.shape in ((0,), (1, 0)):
        pairs = np.array([0, inf])
    if pairs.shape in ((2,), (1, 2), (2, 1)):
        pairs = np.tile(pairs.ravel(), (cols, 1))
    if pairs.shape != (cols, 2):
        raise conversion.misshapen("linprog", "bounds", pairs.shape, f"one pair or {cols} pairs")
    return _interval(*np.where(np.isnan(pairs), [-inf, inf], pairs).T)


def bound_vectors(
    argument: str, bounds: Any, length: int, beside: dict[str, labels.Labels | None]
) -> Interval:
    """Return the `lb` and `ub` of one of SciPy's objects, or of the arguments that make one.

    `beside` has the labels of the other arguments that run along the same rows or columns.
    """
    if hasattr(bounds, "lb"):
        bounds = (bounds.lb, bounds.ub)
    # A third argument is keep_feasible, which means nothing here.
    if not isinstance(bounds, Iterable) or len(given := list(bounds)) > 3:
        raise wrong_value("milp", argument, bounds, "must be made of lb and ub")
    lower, upper, *_ = given + [-inf, inf][len(given) :]
    own = {f"{argument}.lb": labels.of_vector(lower), f"{argument}.ub": labels.of_vector(upper)}
    labels.check_order("milp", beside | own)
    return _interval(
        _broadcast("milp", f"{argument}.lb", lower, length),
        _broadcast("milp", f"{argument}.ub", upper, length),
    )


def constraint_rows(constraints: Any, cols: int) -> list[Rows]:
    """Return `milp`'s constraints: one, or a sequence of them."""
    if hasattr(constraints, "A"):
        return [_constraint(constraints, cols)]
    items = list(constraints) if isinstance(constraints, Iterable) else [constraints]
    if len(items) == 3:
        try:
            return [_constraint(items, cols)]
        except (TypeError, ValueError):
            if not all(map(_holds_a_matrix, items)):
                raise
    return [_constraint(item, cols) for item in items]


def _holds_a_matrix(item: Any) -> bool:
    is_tuple = isinstance(item, tuple | list) and len(item) > 0 and not np.isscalar(item[0])
    return is_tuple or (hasattr(item, "A") and hasattr(item, "lb"))


def _constraint(item: Any, cols: int) -> Rows:
    if hasattr(item, "A") and hasattr(item, "lb"):
        item = (item.A, item.lb, item.ub)
    if not (isinstance(item, tuple | list) and item):
        cause = "must be a LinearConstraint, a tuple (A, lb, ub) or a sequence of those"
        raise wrong_value("milp", "constraints", item, cause)
    matrix, *bounds = item
    row_labels, col_labels = labels.of_table(matrix)
    if not conversion.is_sparse(matrix):
        matrix = np.atleast_2d(conversion.floats("milp", "constraints.A", matrix))
    matrix = conversion.matrix("milp", "constraints.A", matrix, cols)
    sides = bound_vectors("constraints", bounds, matrix.shape[0], {"constraints.A": row_labels})
    return Rows(matrix, sides, col_labels)
