"""Rows and columns, numbered from 1: adding and deleting them, their bounds and their kinds."""

from .. import _core
from .._base.c_types import COL, ROW, Array
from .._core import glp_prob

__all__ = [
    "glp_add_cols",
    "glp_add_rows",
    "glp_del_cols",
    "glp_del_rows",
    "glp_get_col_kind",
    "glp_get_col_lb",
    "glp_get_col_type",
    "glp_get_col_ub",
    "glp_get_num_bin",
    "glp_get_num_cols",
    "glp_get_num_int",
    "glp_get_num_rows",
    "glp_get_row_lb",
    "glp_get_row_type",
    "glp_get_row_ub",
    "glp_set_col_bnds",
    "glp_set_col_kind",
    "glp_set_row_bnds",
]


def glp_add_rows(P: glp_prob, nrs: int) -> int:
    """Append `nrs` rows, which are empty and free, and return the number of the first."""
    return _core.append(P, ROW, nrs)


def glp_add_cols(P: glp_prob, ncs: int) -> int:
    """Append `ncs` columns, which are empty and fixed at 0, and return the number of the first."""
    return _core.append(P, COL, ncs)


def glp_del_rows(P: glp_prob, nrs: int, num: Array) -> None:
    """Delete the rows ``num[1]`` to ``num[nrs]``. The rest keep their order."""
    _core.remove(P, ROW, nrs, num)


def glp_del_cols(P: glp_prob, ncs: int, num: Array) -> None:
    """Delete the columns ``num[1]`` to ``num[ncs]``. The rest keep their order."""
    _core.remove(P, COL, ncs, num)


def glp_get_num_rows(P: glp_prob) -> int:
    """Return how many rows there are."""
    return _core.num_lines(P, ROW)


def glp_get_num_cols(P: glp_prob) -> int:
    """Return how many columns there are."""
    return _core.num_lines(P, COL)


def glp_set_row_bnds(P: glp_prob, i: int, type: int, lb: float, ub: float) -> None:
    """Bound the activity of row `i`. The types are those of `glp_set_col_bnds`."""
    _core.set_bounds(P, ROW, i, type, lb, ub)


def glp_set_col_bnds(P: glp_prob, j: int, type: int, lb: float, ub: float) -> None:
    """Bound the value x of column `j`.

    ==========  ================
    ``GLP_FR``  no bound
    ``GLP_LO``  lb <= x
    ``GLP_UP``  x <= ub
    ``GLP_DB``  lb <= x <= ub
    ``GLP_FX``  x = lb
    ==========  ================

    A bound that `type` does not use is ignored. An infinite bound is no bound, so ``GLP_DB`` from
    0 to infinity is stored as ``GLP_LO``. The solvers return ``GLP_EBOUND`` for ``GLP_DB`` unless
    ``lb < ub``.
    """
    _core.set_bounds(P, COL, j, type, lb, ub)


def glp_get_row_type(P: glp_prob, i: int) -> int:
    """Return which bounds row `i` has: ``GLP_FR``, ``_LO``, ``_UP``, ``_DB`` or ``_FX``."""
    return _core.bound_type(P, ROW, i)


def glp_get_col_type(P: glp_prob, j: int) -> int:
    """Return which bounds column `j` has: ``GLP_FR``, ``_LO``, ``_UP``, ``_DB`` or ``_FX``."""
    return _core.bound_type(P, COL, j)


def glp_get_row_lb(P: glp_prob, i: int) -> float:
    """Return the lower bound of row `i`, or ``-sys.float_info.max`` for none."""
    return _core.lower(P, ROW, i)


def glp_get_row_ub(P: glp_prob, i: int) -> float:
    """Return the upper bound of row `i`, or ``sys.float_info.max`` for none."""
    return _core.upper(P, ROW, i)


def glp_get_col_lb(P: glp_prob, j: int) -> float:
    """Return the lower bound of column `j`, or ``-sys.float_info.max`` for none."""
    return _core.lower(P, COL, j)


def glp_get_col_ub(P: glp_prob, j: int) -> float:
    """Return the upper bound of column `j`, or ``sys.float_info.max`` for none."""
    return _core.upper(P, COL, j)


def glp_set_col_kind(P: glp_prob, j: int, kind: int) -> None:
    """Make column `j` continuous (``GLP_CV``), integer (``GLP_IV``) or binary (``GLP_BV``).

    Binary means integer, with the bounds set to 0 and 1. `glp_simplex` ignores the kinds.
    """
    _core.set_kind(P, j, kind)


def glp_get_col_kind(P: glp_prob, j: int) -> int:
    """Return ``GLP_CV``, ``GLP_IV``, or ``GLP_BV`` for an integer column bounded by 0 and 1."""
    return _core.kind(P, j)


def glp_get_num_int(P: glp_prob) -> int:
    """Return how many columns are integer, the binary ones among them."""
    return _core.num_integers(P)


def glp_get_num_bin(P: glp_prob) -> int:
    """Return how many columns are integer and bounded by 0 and 1."""
    return _core.num_binaries(P)
