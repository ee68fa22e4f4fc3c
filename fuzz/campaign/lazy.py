"""Rows that the search learns of only through its callback."""

from dataclasses import dataclass

import glprs as g
import numpy as np

from benchmarks.checker import Floats
from benchmarks.solvers import bound_type

from .problem import Mask

# Less than the solver lets pass, so that it also gets rows that it takes for met.
_VIOLATION = 5e-7


def lazy_rows(matrix: Floats) -> Mask:
    """The rows whose largest entry is positive. Unlike its place, that outlasts most shrinking."""
    return np.asarray(matrix.max(axis=1) > -matrix.min(axis=1))


@dataclass(frozen=True)
class Separator:
    """A callback that adds those of its rows which the point at hand violates.

    The rows have no entries in so many `skipped` columns at the front.
    """

    matrix: list[list[float]]
    lower: list[float]
    upper: list[float]
    skipped: int = 0

    def __call__(self, tree: g.glp_tree, info: object) -> None:
        if g.glp_ios_reason(tree) != g.GLP_IROWGEN:
            return
        problem = g.glp_ios_get_prob(tree)
        cols = range(self.skipped, g.glp_get_num_cols(problem) + 1)
        x = np.array([g.glp_get_col_prim(problem, j) for j in cols[1:]], np.longdouble)
        for row, lower, upper in zip(self.matrix, self.lower, self.upper, strict=True):
            value = x @ row
            if max(lower - value, value - upper) > _VIOLATION:
                i = g.glp_add_rows(problem, 1)
                g.glp_set_row_bnds(problem, i, bound_type(g, lower, upper), lower, upper)
                g.glp_set_mat_row(problem, i, len(row), list(cols), [0, *row])
