"""The integer solution of `glp_intopt`, which is stored apart from the basic one."""

from .. import _core
from .._base.c_types import COL, ROW
from .._core import glp_prob

__all__ = [
    "glp_mip_col_val",
    "glp_mip_gap",
    "glp_mip_node_cnt",
    "glp_mip_obj_bound",
    "glp_mip_obj_val",
    "glp_mip_row_val",
    "glp_mip_status",
]


def glp_mip_status(P: glp_prob) -> int:
    """Return what is known of the integer solution.

    ==============  ===========================================
    ``GLP_OPT``     it is optimal
    ``GLP_FEAS``    it is feasible, and the search was cut short
    ``GLP_NOFEAS``  no point is feasible
    ``GLP_UNDEF``   there is none
    ==============  ===========================================
    """
    return _core.integer_summary(P)[0]


def glp_mip_obj_val(P: glp_prob) -> float:
    """Return the objective of the integer solution, with its constant."""
    return _core.integer_summary(P)[1]


def glp_mip_row_val(P: glp_prob, i: int) -> float:
    """Return the activity of row `i` in the integer solution."""
    return _core.integer_value(P, ROW, i)


def glp_mip_col_val(P: glp_prob, j: int) -> float:
    """Return the value of column `j` in the integer solution. An integer column's is whole."""
    return _core.integer_value(P, COL, j)


def glp_mip_obj_bound(P: glp_prob) -> float:
    """Return the bound on the optimum that the search has proved. Not in GLPK.

    The largest finite number stands for infinity, as in `glp_get_col_ub`.
    """
    return _core.integer_summary(P)[2]


def glp_mip_gap(P: glp_prob) -> float:
    """Return ``|objective - bound| / (|objective| + eps)`` after a search. Not in GLPK.

    Without a solution it is the largest finite number.
    """
    return _core.integer_summary(P)[3]


def glp_mip_node_cnt(P: glp_prob) -> int:
    """Return how many nodes the latest search has processed. Not in GLPK."""
    return _core.integer_summary(P)[4]
