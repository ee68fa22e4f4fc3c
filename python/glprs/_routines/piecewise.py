"""Piecewise-linear functions, as weighted means of their breakpoints."""

from .. import _core
from .._base.c_types import COL, Array
from .._base.constants import GLP_FX, GLP_LO
from .._base.features import SETS, Features, Piecewise, Sos
from .._core import glp_prob
from .._params import values
from .feature_checks import Checker, elements
from .matrix import append_row

__all__ = ["glp_add_pwl"]


def glp_add_pwl(
    P: glp_prob,
    name: str | None,
    j: int,
    k: int,
    len: int,
    x: Array,
    y: Array,
    before: float | None = None,
    after: float | None = None,
) -> int:
    """Add the function f of column `j` through the points ``(x[1], y[1])`` to ``(x[len], y[len])``.

    With `k` = 0, f is added to the objective, and otherwise column `k` equals f. `x` ascends, and
    two equal elements make a jump. Column `j` stays within ``x[1]`` and ``x[len]``, unless the
    slope `before` or `after` lets f go on there. Not in GLPK.

    The routine appends a column for each point and each such slope, and two or three rows. It adds
    a set of type 2, and returns that set's number. Deleting the set, one of those rows, or column
    `j` or `k` ends the function: its rows become free, and its columns cost nothing.

    A cost that is convex in a minimization, or concave in a maximization, needs no branching, and
    `glp_simplex` solves it.
    """
    routine = "glp_add_pwl"
    points = elements(routine, "x", x, len), elements(routine, "y", y, len)
    result = values.count(routine, "k", k) or None
    add_function(
        P, Checker(routine, P, 1).piecewise(Piecewise(j, *points, result, before, after, name))
    )
    return _core.feature_counts(P)[SETS]


def add_function(problem: glp_prob, function: Piecewise) -> None:
    """Append the rows, the columns and the set of a checked `function`."""
    # Each column's share in the mean, and what one unit of it adds to the argument and the value.
    members = [(1.0, x, y) for x, y in zip(function.x, function.y, strict=True)]
    if function.before is not None:
        members.insert(0, (0.0, -1.0, -function.before))
    if function.after is not None:
        members.append((0.0, 1.0, function.after))
    shares, xs, ys = zip(*members, strict=True)
    first = _core.append(problem, COL, len(members))
    cols = list(range(first, first + len(members)))
    for j, y in zip(cols, ys, strict=True):
        _core.set_bounds(problem, COL, j, GLP_LO, 0, 0)
        if function.result is None:
            _core.set_cost(problem, j, y)

    rows = [append_row(problem, cols, list(shares), GLP_FX, 1.0) - 1]
    for col, parts in ((function.col, xs), (function.result, ys)):
        if col is not None:
            coefficients = [1.0, *(-it for it in parts)]
            rows.append(append_row(problem, [col + 1, *cols], coefficients, GLP_FX, 0.0) - 1)
    owner = (function.col, function.result, rows)
    sos = Sos(2, [j - 1 for j in cols], range(1, len(cols) + 1), function.name, owner)
    _core.add_features(problem, Features(sets=[sos]))
