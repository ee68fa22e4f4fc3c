"""The solution of `glp_interior`, which is stored apart from the basic one."""

from .. import _core
from .._base.c_types import COL, ROW
from .._core import glp_prob

__all__ = [
    "glp_ipt_col_dual",
    "glp_ipt_col_prim",
    "glp_ipt_obj_val",
    "glp_ipt_row_dual",
    "glp_ipt_row_prim",
    "glp_ipt_status",
]


def glp_ipt_status(P: glp_prob) -> int:
    """Return what is known of the interior solution.

    ==============  ===========================================================
    ``GLP_OPT``     it is optimal
    ``GLP_INFEAS``  it is the best point of a search that did not finish
    ``GLP_NOFEAS``  there is no optimum: the problem is infeasible or unbounded
    ``GLP_UNDEF``   there is none
    ==============  ===========================================================
    """
    return _core.interior_summary(P)[0]


def glp_ipt_obj_val(P: glp_prob) -> float:
    """Return the objective of the interior solution, with its constant."""
    return _core.interior_summary(P)[1]


def interior_iterations(P: glp_prob) -> int:
    """Return how many iterations the latest `glp_interior` has taken."""
    return _core.interior_summary(P)[2]


def glp_ipt_row_prim(P: glp_prob, i: int) -> float:
    """Return the activity of row `i` in the interior solution."""
    return _core.interior_value(P, ROW, i)


def glp_ipt_row_dual(P: glp_prob, i: int) -> float:
    """Return the dual value of row `i` in the interior solution."""
    return _core.interior_dual(P, ROW, i)


def glp_ipt_col_prim(P: glp_prob, j: int) -> float:
    """Return the value of column `j` in the interior solution."""
    return _core.interior_value(P, COL, j)


def glp_ipt_col_dual(P: glp_prob, j: int) -> float:
    """Return the reduced cost of column `j` in the interior solution."""
    return _core.interior_dual(P, COL, j)
