"""The simplex solver."""

from functools import partial

from .. import _core
from .._base.constants import (
    GLP_EBOUND,
    GLP_EFAIL,
    GLP_EITLIM,
    GLP_ENODFS,
    GLP_ENOPFS,
    GLP_EOBJLL,
    GLP_EOBJUL,
    GLP_ETMLIM,
    GLP_MSG_ALL,
    GLP_MSG_ERR,
    GLP_MSG_OFF,
)
from .._base.features import OBJECTIVES
from .._core import glp_prob
from .._output import terminal
from .._output.log import SimplexLog
from .._params import smcp
from .._params.fields import Settings
from .._params.smcp import glp_smcp
from .._routines.factorization import BASIS_FAULTS
from . import endings
from .stopping import stoppable

__all__ = ["glp_simplex"]

_DEFAULT_SETTINGS = smcp.settings(glp_smcp())

# The return code and the closing message for each way in which a search ends.
ENDINGS = {
    "optimal": (0, "OPTIMAL LP SOLUTION FOUND"),
    "infeasible": (0, "LP HAS NO PRIMAL FEASIBLE SOLUTION"),
    "unbounded": (0, "LP HAS UNBOUNDED PRIMAL SOLUTION"),
    "lower limit": (GLP_EOBJLL, "OBJECTIVE LOWER LIMIT REACHED; SEARCH TERMINATED"),
    "upper limit": (GLP_EOBJUL, "OBJECTIVE UPPER LIMIT REACHED; SEARCH TERMINATED"),
    "iteration limit": (GLP_EITLIM, "ITERATION LIMIT EXCEEDED; SEARCH TERMINATED"),
    "time limit": (GLP_ETMLIM, "TIME LIMIT EXCEEDED; SEARCH TERMINATED"),
}
_CODES_WITH_PRESOLVE = {"infeasible": GLP_ENOPFS, "unbounded": GLP_ENODFS}
FAILURES = {
    **BASIS_FAULTS,
    "bounds": (GLP_EBOUND, "incorrect bounds"),
    "failed": (GLP_EFAIL, "rounding errors kept the solver from a verified solution"),
}


def glp_simplex(P: glp_prob, parm: glp_smcp | None) -> int:
    """Solve the problem, without its integer restrictions, from the present basis.

    Special ordered sets, indicator constraints and the thresholds of semi-continuous columns are
    left out too, with a warning. Several objectives are optimized in the order of their priorities.

    `parm` may be None for the defaults. The GIL is released meanwhile. Ctrl-C raises
    `KeyboardInterrupt`, and a later call goes on from the basis that was reached.

    The result is 0 if the solver finished; `glp_get_status` then tells whether the problem
    has an optimum, is infeasible or is unbounded. Otherwise it is one of these.

    ===============  ====================================================================
    ``GLP_EBADB``    the basic variables are not as many as the rows
    ``GLP_ESING``    the basis is singular
    ``GLP_ECOND``    the basis is ill-conditioned
    ``GLP_EBOUND``   a row or column of type ``GLP_DB`` does not have ``lb < ub``
    ``GLP_EFAIL``    rounding errors kept the solver from an answer
    ``GLP_EOBJLL``   the maximum lies below ``obj_ll``
    ``GLP_EOBJUL``   the minimum lies above ``obj_ul``
    ``GLP_EITLIM``   ``it_lim`` was reached
    ``GLP_ETMLIM``   ``tm_lim`` was reached
    ``GLP_EMEMLIM``  memory ran short; see `glp_mem_limit`
    ``GLP_ESTOP``    the token ``stop`` was set
    ``GLP_ENOPFS``   the problem is infeasible, and ``presolve`` is ``GLP_ON``
    ``GLP_ENODFS``   the problem is unbounded, and ``presolve`` is ``GLP_ON``
    ===============  ====================================================================
    """
    return run(P, _DEFAULT_SETTINGS if parm is None else smcp.settings(parm), repairs_basis=False)


def run(P: glp_prob, settings: Settings, repairs_basis: bool) -> int:
    """Do what `glp_simplex` does. With `repairs_basis`, an invalid or singular basis will do."""
    solve = partial(_solve, P, repairs_basis)
    if _core.feature_counts(P)[OBJECTIVES]:
        from .levels import solve_linear

        solve = partial(solve_linear, P, solve=solve)
    return stoppable(solve, settings)


def _solve(P: glp_prob, repairs_basis: bool, settings: Settings) -> int:
    log = None
    if settings.msg_lev != GLP_MSG_OFF and terminal.is_enabled():
        timing = (settings.out_frq, settings.out_dly)
        chooses_timing = timing == (_DEFAULT_SETTINGS.out_frq, _DEFAULT_SETTINGS.out_dly)
        log = SimplexLog(settings.msg_lev, _core.iterations(P), chooses_timing)
        log.begin(P, "Simplex")
        log.left_out(P, "glp_simplex")
        for name in settings.idle:
            log.say(GLP_MSG_ERR, f"glp_simplex: warning: {name} has no effect on this solve")

    ending, culprit = _core.simplex(P, settings, log, repairs_basis)

    if ending in endings.SHORTAGES:
        return endings.out_of_memory("glp_simplex", ending, log)
    if ending in FAILURES:
        return endings.fail("glp_simplex", P, FAILURES[ending], culprit, log)
    code, message = ENDINGS[ending]
    if log:
        log.say(GLP_MSG_ALL, message)
    if settings.presolve and ending != "optimal":
        code = _CODES_WITH_PRESOLVE.get(ending, code)
        if log:
            log.say(GLP_MSG_ERR, "glp_simplex: unable to recover undefined or non-optimal solution")
    return code
