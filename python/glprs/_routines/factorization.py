"""The factorization of the basis."""

from .. import _core
from .._base.c_types import COL, ROW, Array
from .._base.constants import GLP_EBADB, GLP_ECOND, GLP_ESING
from .._core import glp_prob

__all__ = [
    "glp_bf_exists",
    "glp_bf_updated",
    "glp_btran",
    "glp_factorize",
    "glp_ftran",
    "glp_get_bhead",
    "glp_get_col_bind",
    "glp_get_row_bind",
    "glp_warm_up",
]

# The return code and the message for each way in which a basis cannot be factorized.
BASIS_FAULTS = {
    "invalid basis": (GLP_EBADB, "initial basis is invalid"),
    "singular basis": (GLP_ESING, "initial basis is singular"),
    "ill-conditioned basis": (GLP_ECOND, "initial basis is ill-conditioned"),
}


def glp_bf_exists(P: glp_prob) -> int:
    """Return 1 if the basis is factorized, and otherwise 0.

    With m rows and the matrix A, the basis matrix B has the columns of ``[I -A]`` that belong to
    the m basic variables. A solve that stores a basic solution leaves B factorized, as do
    `glp_factorize` and `glp_warm_up`. That lasts until an edit changes B. The routines that need
    the factorization raise `GlpError` without it.
    """
    return int(_core.is_factorized(P))


def glp_factorize(P: glp_prob) -> int:
    """Factorize the basis from scratch, and leave the basic solution as it is.

    The result is 0, or ``GLP_EBADB``, ``GLP_ESING`` or ``GLP_ECOND`` as for `glp_simplex`.
    """
    return _code(_core.factorize(P))


def glp_warm_up(P: glp_prob) -> int:
    """Compute the basic solution of the present basis, and its status, without any iteration.

    The basis is factorized if it has to be. The result is that of `glp_factorize`, and after a
    failure the status is ``GLP_UNDEF``.
    """
    return _code(_core.warm_up(P))


def _code(fault: str | None) -> int:
    return 0 if fault is None else BASIS_FAULTS[fault][0]


def glp_bf_updated(P: glp_prob) -> int:
    """Return 1 if the factorization has been updated since it was computed, and otherwise 0."""
    return int(_core.is_factorization_updated(P))


def glp_get_bhead(P: glp_prob, k: int) -> int:
    """Return the variable of column `k` of the basis matrix: i for row i, m + j for column j."""
    return _core.basic_variable(P, k)


def glp_get_row_bind(P: glp_prob, i: int) -> int:
    """Return the column of the basis matrix that belongs to row `i`, or 0 if that is nonbasic."""
    return _core.basic_position(P, ROW, i)


def glp_get_col_bind(P: glp_prob, j: int) -> int:
    """Return the column of the basis matrix that belongs to column `j`, or 0 if it is nonbasic."""
    return _core.basic_position(P, COL, j)


def glp_ftran(P: glp_prob, x: Array) -> None:
    """Replace ``x[1]`` to ``x[m]`` by their product with the inverse of the basis matrix."""
    _core.solve_with_basis(P, False, x)


def glp_btran(P: glp_prob, x: Array) -> None:
    """Do as `glp_ftran` does, with the transpose of the basis matrix."""
    _core.solve_with_basis(P, True, x)
