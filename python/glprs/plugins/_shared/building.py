"""Making a problem from a client's matrix or from its Python objects. SciPy is not imported."""

from collections.abc import Iterable, Sequence
from math import inf
from operator import itemgetter
from typing import Any

import numpy as np

from ... import _core
from ..._arrays.conversion import Columns, Empty, lines
from ..._arrays.edits import add_cols, add_rows
from ..._base import features
from ..._base.c_types import COL, ROW
from ..._base.constants import GLP_MAX, GLP_MIN
from ..._base.features import Features, Sos
from ..._core import glp_prob
from ..._routines.feature_checks import Checker
from ..._routines.problem import glp_set_obj_coef, glp_set_obj_dir

Bounds = tuple[float, float]


def bounds(lower: float | None, upper: float | None) -> Bounds:
    """Return the bounds of a client for which None is no bound."""
    return -inf if lower is None else lower, inf if upper is None else upper


class Rows:
    """Rows that are collected one by one, and appended to a problem in one call."""

    def __init__(self) -> None:
        self._starts, self._cols, self._values = [0], list[int](), list[float]()
        self._bounds: list[Bounds] = []

    def add(self, cols: Iterable[int], values: Iterable[float], sides: Bounds) -> None:
        """Collect a row. No column may come twice."""
        self._cols.extend(cols)
        self._values.extend(values)
        self._starts.append(len(self._cols))
        self._bounds.append(sides)

    def append_to(self, problem: glp_prob) -> None:
        """Append the rows to `problem`."""
        if self._bounds:
            count = len(self._cols)
            matrix = Columns(
                np.array(self._starts, np.uintp),
                np.fromiter(self._cols, np.int32, count),
                np.fromiter(self._values, np.float64, count),
            )
            lower, upper = (np.array(it, np.float64) for it in zip(*self._bounds, strict=True))
            _core.extend(problem, ROW, matrix, (lower, upper, None, None), ())


def add_empty_cols(
    problem: glp_prob,
    cost: Sequence[float],
    lower: Sequence[float],
    upper: Sequence[float],
    integer: Sequence[bool],
) -> None:
    """Append columns. The checks of `add_cols` would take as long as a tiny solve."""
    numbers = (np.array(it, np.float64) for it in (lower, upper, cost))
    matrix = lines("add_cols", Empty(len(cost)), 0, True)
    _core.extend(problem, COL, matrix, (*numbers, np.array(integer, bool)), ())


def from_matrix(matrix: Any, rows: dict[str, Any], cols: dict[str, Any]) -> glp_prob:
    """Return a problem with a sparse `matrix`, and these arguments of `add_rows` and `add_cols`.

    For a large matrix this takes half the time of `from_arrays`, which also lists it by rows.
    """
    problem = glp_prob()
    add_rows(problem, Empty(len(rows["lower"])), **rows)
    if matrix is not None:
        # The core checks the numbers, so SciPy's pass over them is saved.
        (matrix := matrix.tocsc()).sum_duplicates()
        matrix = Columns(matrix.indptr.astype(np.uintp), matrix.indices, matrix.data)
    add_cols(problem, matrix=matrix, **cols)
    return problem


def set_aim(problem: glp_prob, maximize: bool, constant: float) -> None:
    """Set the direction and the constant of the objective."""
    glp_set_obj_dir(problem, GLP_MAX if maximize else GLP_MIN)
    glp_set_obj_coef(problem, 0, float(constant))


def ordered_set(kind: int, members: Iterable[tuple[int, float]]) -> Sos:
    """Return the set of these columns and weights. Equal weights keep the order of `members`."""
    return Sos(kind, [col for col, _ in sorted(members, key=itemgetter(1))])


def replace_sets(problem: glp_prob, sets: Sequence[Sos]) -> None:
    """Make `sets` all the special ordered sets of `problem`."""
    if count := _core.feature_counts(problem)[features.SETS]:
        _core.remove_features(problem, features.SETS, range(count))
    if sets:
        checker = Checker("a special ordered set", problem, 0)
        _core.add_features(problem, Features(sets=[checker.sos(it) for it in sets]))
