"""The basic solution. It is that of the latest solve: edits do not change it."""

from .. import _core
from .._base.c_types import COL, ROW
from .._core import glp_prob

__all__ = [
    "glp_get_col_dual",
    "glp_get_col_prim",
    "glp_get_dual_stat",
    "glp_get_it_cnt",
    "glp_get_obj_val",
    "glp_get_prim_stat",
    "glp_get_row_dual",
    "glp_get_row_prim",
    "glp_get_status",
    "glp_get_unbnd_ray",
    "glp_set_it_cnt",
]


def glp_get_status(P: glp_prob) -> int:
    """Return what is known of the basic solution.

    ==============  ===============================================
    ``GLP_OPT``     it is optimal
    ``GLP_FEAS``    it is feasible
    ``GLP_UNBND``   it is feasible, and the objective has no bound
    ``GLP_INFEAS``  it is infeasible
    ``GLP_NOFEAS``  it is infeasible, and so is every other point
    ``GLP_UNDEF``   there is none
    ==============  ===============================================
    """
    return _core.basic_status(P)


def glp_get_prim_stat(P: glp_prob) -> int:
    """Return the primal side's state: ``GLP_UNDEF``, ``_FEAS``, ``_INFEAS`` or ``_NOFEAS``."""
    return _core.basic_states(P)[0]


def glp_get_dual_stat(P: glp_prob) -> int:
    """Return the dual side's state: ``GLP_UNDEF``, ``_FEAS``, ``_INFEAS`` or ``_NOFEAS``."""
    return _core.basic_states(P)[1]


def glp_get_obj_val(P: glp_prob) -> float:
    """Return the objective of the basic solution, with its constant."""
    return _core.objective(P)


def glp_get_row_prim(P: glp_prob, i: int) -> float:
    """Return the activity of row `i`."""
    return _core.value(P, ROW, i)


def glp_get_row_dual(P: glp_prob, i: int) -> float:
    """Return the dual value of row `i`: how fast the objective grows with the row's activity."""
    return _core.dual(P, ROW, i)


def glp_get_col_prim(P: glp_prob, j: int) -> float:
    """Return the value of column `j`."""
    return _core.value(P, COL, j)


def glp_get_col_dual(P: glp_prob, j: int) -> float:
    """Return the reduced cost of column `j`: how fast the objective grows with its value."""
    return _core.dual(P, COL, j)


def glp_get_unbnd_ray(P: glp_prob) -> int:
    """Return the variable that shows the problem to be unbounded or infeasible, or 0.

    With m rows, row i has the number i, and column j has m + j. A nonbasic variable can move
    without end and improve the objective. A basic one cannot be brought within its bounds.
    """
    return _core.ray(P)


def glp_get_it_cnt(P: glp_prob) -> int:
    """Return how many simplex iterations all solves of this problem have taken."""
    return _core.iterations(P)


def glp_set_it_cnt(P: glp_prob, it_cnt: int) -> None:
    """Set the count of simplex iterations, from which later solves count on."""
    _core.set_iterations(P, it_cnt)
