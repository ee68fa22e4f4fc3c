"""The constraint matrix.

An array is an ``intArray`` or ``doubleArray``, a list or a NumPy vector, with element 0 unused. It
may be None where it would have no elements to give. Zeros are accepted, and not stored.
"""

from .. import _core
from .._base.c_types import COL, ROW, Array
from .._core import glp_prob

__all__ = [
    "glp_check_dup",
    "glp_get_mat_col",
    "glp_get_mat_row",
    "glp_get_num_nz",
    "glp_load_matrix",
    "glp_set_mat_col",
    "glp_set_mat_row",
    "glp_sort_matrix",
]


def glp_set_mat_row(P: glp_prob, i: int, len: int, ind: Array | None, val: Array | None) -> None:
    """Replace row `i` by ``val[k]`` in the distinct columns ``ind[k]``, for k from 1 to `len`."""
    _core.set_entries(P, ROW, i, len, ind, val)


def glp_set_mat_col(P: glp_prob, j: int, len: int, ind: Array | None, val: Array | None) -> None:
    """Replace column `j` by ``val[k]`` in the distinct rows ``ind[k]``, for k from 1 to `len`."""
    _core.set_entries(P, COL, j, len, ind, val)


def glp_load_matrix(
    P: glp_prob, ne: int, ia: Array | None, ja: Array | None, ar: Array | None
) -> None:
    """Replace the matrix by ``ar[k]`` in row ``ia[k]`` and column ``ja[k]``, k from 1 to `ne`.

    No pair of a row and a column may come twice; `glp_check_dup` finds one that does.
    """
    _core.set_triplets(P, ne, ia, ja, ar)


def glp_check_dup(m: int, n: int, ne: int, ia: Array | None, ja: Array | None) -> int:
    """Check the pairs ``(ia[k], ja[k])``, k from 1 to `ne`, for a matrix of `m` by `n`.

    Return -k for the first pair outside the matrix. If all are inside, return k for the first
    pair that repeats an earlier one, or 0 if none does.
    """
    return _core.check_triplets(m, n, ne, ia, ja)


def glp_sort_matrix(P: glp_prob) -> None:
    """Make `glp_get_mat_row` and `glp_get_mat_col` give ascending indices, until the next edit."""
    _core.sort_matrix(P)


def glp_get_num_nz(P: glp_prob) -> int:
    """Return how many nonzeros the matrix has."""
    return _core.nonzeros(P)


def glp_get_mat_row(P: glp_prob, i: int, ind: Array | None, val: Array | None) -> int:
    """Return how many nonzeros row `i` has, and store their columns and values from element 1 on.

    Either array may be None. The order is arbitrary, except after `glp_sort_matrix`.
    """
    return _core.entries(P, ROW, i, ind, val)


def glp_get_mat_col(P: glp_prob, j: int, ind: Array | None, val: Array | None) -> int:
    """Return how many nonzeros column `j` has, and store their rows and values from element 1 on.

    Either array may be None. The order is arbitrary, except after `glp_sort_matrix`.
    """
    return _core.entries(P, COL, j, ind, val)


def append_row(
    problem: glp_prob, cols: list[int], coefficients: list[float], kind: int, bound: float
) -> int:
    """Append a row with one `bound` of this `kind`, and return its number. All count from 1."""
    i = _core.append(problem, ROW, 1)
    _core.set_entries(problem, ROW, i, len(cols), [0, *cols], [0.0, *coefficients])
    _core.set_bounds(problem, ROW, i, kind, bound, bound)
    return i
