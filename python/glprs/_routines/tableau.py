"""The simplex tableau, which gives each basic variable as a linear form in the nonbasic ones."""

from .. import _core
from .._base.c_types import COL, ROW, Array
from .._core import glp_prob

__all__ = [
    "glp_dual_rtest",
    "glp_eval_tab_col",
    "glp_eval_tab_row",
    "glp_prim_rtest",
    "glp_transform_col",
    "glp_transform_row",
]


def glp_eval_tab_row(P: glp_prob, k: int, ind: Array | None, val: Array | None) -> int:
    """Write the tableau's row for the basic variable `k`, and return its number of nonzeros.

    With m rows, row i is the variable i, and column j is m + j. For t from 1 on, `k` grows by
    ``val[t]`` for each unit of the nonbasic variable ``ind[t]``. The basis must be factorized.
    """
    return _core.tableau_line(P, ROW, k, ind, val)


def glp_eval_tab_col(P: glp_prob, k: int, ind: Array | None, val: Array | None) -> int:
    """Write the tableau's column for the nonbasic variable `k`, and return its number of nonzeros.

    For each unit of `k`, the basic variable ``ind[t]`` grows by ``val[t]``. The numbers are those
    of `glp_eval_tab_row`.
    """
    return _core.tableau_line(P, COL, k, ind, val)


def glp_transform_row(P: glp_prob, len: int, ind: Array, val: Array) -> int:
    """Express a linear form in the nonbasic variables, and return its new number of nonzeros.

    The form has the coefficient ``val[t]`` in column ``ind[t]``, for t from 1 to `len`. The result
    overwrites it, as in `glp_eval_tab_row`, and may have as many terms as there are columns.
    """
    return _core.transform(P, ROW, len, ind, val)


def glp_transform_col(P: glp_prob, len: int, ind: Array, val: Array) -> int:
    """Find the tableau's column for a new column, and return its number of nonzeros.

    The new column has the coefficient ``val[t]`` in row ``ind[t]``, for t from 1 to `len`. The
    result overwrites it, as in `glp_eval_tab_col`, and may have as many terms as there are rows.
    """
    return _core.transform(P, COL, len, ind, val)


def glp_prim_rtest(P: glp_prob, len: int, ind: Array, val: Array, dir: int, eps: float) -> int:
    """Return the t for which ``ind[t]`` is the first basic variable to reach a bound, or 0.

    `len`, `ind` and `val` are a column of the tableau, whose nonbasic variable rises (`dir` is 1)
    or falls (-1). Entries below `eps` in size are passed over, and the largest entry wins a tie.
    The basic solution must be primal feasible.
    """
    return _core.ratio_test(P, COL, (len, ind, val), dir, eps)


def glp_dual_rtest(P: glp_prob, len: int, ind: Array, val: Array, dir: int, eps: float) -> int:
    """Return the t for which ``ind[t]`` is the first variable whose reduced cost vanishes, or 0.

    `len`, `ind` and `val` are a row of the tableau, whose basic variable leaves the basis for its
    lower bound (`dir` is 1) or its upper one (-1). `eps` and ties are as in `glp_prim_rtest`. The
    basic solution must be dual feasible.
    """
    return _core.ratio_test(P, ROW, (len, ind, val), dir, eps)
