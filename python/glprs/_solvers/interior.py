"""The interior-point solver."""

from functools import partial

from .. import _core
from .._base.constants import (
    GLP_EFAIL,
    GLP_EINSTAB,
    GLP_EITLIM,
    GLP_EMEMLIM,
    GLP_ENOCVG,
    GLP_ETMLIM,
    GLP_MSG_ALL,
    GLP_MSG_ERR,
    GLP_MSG_OFF,
    GLP_PDHG,
)
from .._core import glp_prob
from .._output import terminal
from .._output.log import InteriorLog
from .._params import iptcp
from .._params.fields import Settings
from .._params.iptcp import glp_iptcp
from . import endings
from .stopping import stoppable

__all__ = ["glp_interior"]

_DEFAULT_SETTINGS = iptcp.settings(glp_iptcp())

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

    With ``meth=GLP_PDHG`` it is solved by a first-order method instead.
    `parm` may be None for the defaults. The basis and the basic solution stay as they are, unless
    ``crossover`` is on. The GIL is released meanwhile. After a limit or Ctrl-C, which raises
    `KeyboardInterrupt`, the best point so far is stored.

    The result is 0 if the solver finished; `glp_ipt_status` then tells whether the problem
    has an optimum. Otherwise it is one of these.

    ===============  ==========================================================
    ``GLP_EFAIL``    there are no rows or no columns
    ``GLP_ENOCVG``   the iterates came no nearer to an answer
    ``GLP_EINSTAB``  rounding errors kept the solver from an answer or a basis
    ``GLP_EITLIM``   ``it_lim`` was reached
    ``GLP_ETMLIM``   ``tm_lim`` was reached
    ``GLP_EMEMLIM``  memory ran short; see `glp_mem_limit`
    ``GLP_ESTOP``    the token ``stop`` was set
    ===============  ==========================================================
    """
    return stoppable(
        partial(_solve, P), _DEFAULT_SETTINGS if parm is None else iptcp.settings(parm)
    )


def _solve(P: glp_prob, settings: Settings) -> int:
    log = None
    if settings.msg_lev != GLP_MSG_OFF and terminal.is_enabled():
        log = InteriorLog(settings.msg_lev)
        log.begin(P, "First-Order" if settings.meth == GLP_PDHG else "Interior-Point")
        log.left_out(P, "glp_interior", further_objectives=True)

    ending = _core.interior(P, settings, log)

    if ending in endings.SHORTAGES:
        return endings.out_of_memory("glp_interior", ending, log)
    code, level, message = _ENDINGS[ending]
    if log:
        log.say(level, message)
    return code
