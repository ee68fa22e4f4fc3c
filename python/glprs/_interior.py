"""The interior-point solver and its solution, which is stored apart from the basic one."""

from . import _core, _iptcp, _memory, _terminal
from ._constants import (
    GLP_EFAIL,
    GLP_EINSTAB,
    GLP_EITLIM,
    GLP_EMEMLIM,
    GLP_ENOCVG,
    GLP_ETMLIM,
    GLP_MSG_ALL,
    GLP_MSG_ERR,
    GLP_MSG_OFF,
)
from ._core import glp_prob
from ._iptcp import glp_iptcp
from ._log import InteriorLog
from ._types import COL, ROW

__all__ = [
    "glp_interior",
    "glp_ipt_col_dual",
    "glp_ipt_col_prim",
    "glp_ipt_obj_val",
    "glp_ipt_row_dual",
    "glp_ipt_row_prim",
    "glp_ipt_status",
]

_DEFAULT_SETTINGS = _iptcp.settings(glp_iptcp())

# The return code, the closing message and its level for each way in which a solve ends.
_ENDINGS = {
    "optimal": (0, GLP_MSG_ALL, "OPTIMAL SOLUTION FOUND"),
    "infeasible": (0, GLP_MSG_ALL, "PROBLEM HAS NO FEASIBLE PRIMAL/DUAL SOLUTION"),
    "iteration limit": (GLP_EITLIM, GLP_MSG_ALL, "ITERATION LIMIT EXCEEDED; SEARCH TERMINATED"),
    "time limit": (GLP_ETMLIM, GLP_MSG_ALL, "TIME LIMIT EXCEEDED; SEARCH TERMINATED"),
    "stalled": (GLP_ENOCVG, GLP_MSG_ERR, "NO PROGRESS; SEARCH TERMINATED"),
    "unstable": (GLP_EINSTAB, GLP_MSG_ERR, "NUMERIC INSTABILITY; SEARCH TERMINATED"),
    "empty": (GLP_EFAIL, GLP_MSG_ERR, "glp_interior: unable to solve empty problem"),
    "too large": (GLP_EMEMLIM, GLP_MSG_ERR, "glp_interior: the factor does not fit in memory"),
}


def glp_interior(P: glp_prob, parm: glp_iptcp | None) -> int:
    """Solve the problem, without its integer restrictions, by a primal-dual interior-point method.

    `parm` may be None for the defaults. The basis and the basic solution stay as they are, unless
    ``crossover`` is on. The GIL is released meanwhile. After a limit or Ctrl-C, which raises
    `KeyboardInterrupt`, the best point so far is stored.

    The result is 0 if the search came to its end; `glp_ipt_status` then tells whether the problem
    has an optimum. Otherwise it is one of these.

    ===============  ==========================================================
    ``GLP_EFAIL``    there are no rows or no columns
    ``GLP_ENOCVG``   the iterates came no nearer to an answer
    ``GLP_EINSTAB``  rounding errors kept the solver from an answer or a basis
    ``GLP_EITLIM``   ``it_lim`` was reached
    ``GLP_ETMLIM``   ``tm_lim`` was reached
    ``GLP_EMEMLIM``  memory ran short; see `glp_mem_limit`
    ===============  ==========================================================
    """
    settings = _DEFAULT_SETTINGS if parm is None else _iptcp.settings(parm)
    log = None
    if settings.msg_lev != GLP_MSG_OFF and _terminal.is_enabled():
        log = InteriorLog(settings.msg_lev)
        log.begin(P, "Interior-Point")

    ending = _core.interior(P, settings, log)

    if ending in _memory.SHORTAGES:
        return _memory.stopped("glp_interior", ending, log)
    code, level, message = _ENDINGS[ending]
    if log:
        log.say(level, message)
    return code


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
