"""The exact solver, and its solution as fractions."""

from fractions import Fraction
from functools import partial

from .. import _core
from .._base import checks
from .._base.c_types import COL, ROW
from .._base.constants import GLP_EFAIL, GLP_MSG_ALL, GLP_MSG_OFF
from .._core import glp_prob
from .._output import terminal
from .._output.log import SimplexLog
from .._params import values
from .._params.fields import Settings
from .._params.smcp import glp_smcp
from . import endings, simplex
from .stopping import stoppable

__all__ = [
    "glp_exact",
    "glp_exact_col_dual",
    "glp_exact_col_prim",
    "glp_exact_number",
    "glp_exact_obj_val",
    "glp_exact_row_dual",
    "glp_exact_row_prim",
]

_ROUTINE = "glp_exact"
_ENDINGS = {
    **simplex.ENDINGS,
    "optimal": (0, "OPTIMAL SOLUTION FOUND"),
    "infeasible": (0, "PROBLEM HAS NO FEASIBLE SOLUTION"),
    "unbounded": (0, "PROBLEM HAS UNBOUNDED SOLUTION"),
}
_FAILURES = {**simplex.FAILURES, "empty": (GLP_EFAIL, "problem has no rows/columns")}


def glp_exact(P: glp_prob, parm: glp_smcp | None) -> int:
    """Solve the problem, without its integer restrictions, exactly, from the present basis.

    Each number of the problem stands for the fraction that `glp_exact_number` gives, and no status
    rests on a tolerance. The basic solution holds the doubles nearest to the exact values, which
    `glp_exact_obj_val` and the other ``glp_exact_*`` routines return.

    Of `parm`, which may be None, only ``msg_lev``, ``it_lim``, ``tm_lim`` and ``stop`` are used.
    The GIL is released meanwhile. After a limit or Ctrl-C, which raises `KeyboardInterrupt`, a new
    call goes on from the basis that was reached. If there was no time to solve that basis, the
    status is ``GLP_UNDEF``.

    The result is 0 if the solver finished; `glp_get_status` then tells whether the problem
    has an optimum, is infeasible or is unbounded. Otherwise it is one of these.

    ===============  ==============================================================
    ``GLP_EBADB``    the basic variables are not as many as the rows
    ``GLP_ESING``    the basis is exactly singular
    ``GLP_EBOUND``   a row or column of type ``GLP_DB`` does not have ``lb < ub``
    ``GLP_EFAIL``    there are no rows or no columns
    ``GLP_EITLIM``   ``it_lim`` was reached
    ``GLP_ETMLIM``   ``tm_lim`` was reached
    ``GLP_EMEMLIM``  memory ran short; see `glp_mem_limit`
    ``GLP_ESTOP``    the token ``stop`` was set
    ===============  ==============================================================
    """
    parm = glp_smcp() if parm is None else checks.instance(_ROUTINE, "parm", parm, glp_smcp)
    settings = Settings(
        msg_lev=values.message_level(_ROUTINE, "msg_lev", parm.msg_lev),
        it_lim=values.limit(_ROUTINE, "it_lim", parm.it_lim),
        tm_lim=values.limit(_ROUTINE, "tm_lim", parm.tm_lim),
        stop=values.stop_token(_ROUTINE, "stop", parm.stop),
    )
    return stoppable(partial(_solve, P), settings)


def _solve(P: glp_prob, settings: Settings) -> int:
    log = None
    if settings.msg_lev != GLP_MSG_OFF and terminal.is_enabled():
        log = SimplexLog(settings.msg_lev, _core.iterations(P))
        log.begin(P, "Exact")
        log.left_out(P, _ROUTINE, further_objectives=True)

    ending, culprit = _core.exact(P, settings.it_lim, settings.tm_lim, log)

    if ending in endings.SHORTAGES:
        return endings.out_of_memory(_ROUTINE, ending, log)
    if ending in _FAILURES:
        return endings.fail(_ROUTINE, P, _FAILURES[ending], culprit, log)
    code, message = _ENDINGS[ending]
    if log:
        log.say(GLP_MSG_ALL, message)
    return code


def glp_exact_number(x: float) -> Fraction:
    """Return the number that `glp_exact` takes the finite double `x` for. It rounds back to `x`.

    That is the decimal if 15 digits are enough, so 0.1 is 1/10. Otherwise it is `x` itself if `x`
    is whole, or else the fraction with the least denominator, so ``1 / 3`` is 1/3.
    """
    return _fraction(_core.exact_number(x))


def glp_exact_obj_val(P: glp_prob) -> Fraction:
    """Return the exact objective of the basic solution, with its constant.

    Like the other exact values, it raises `GlpError` unless `glp_exact` stored that solution.
    """
    return _fraction(_core.exact_objective(P))


def glp_exact_row_prim(P: glp_prob, i: int) -> Fraction:
    """Return the exact activity of row `i`."""
    return _fraction(_core.exact_value(P, ROW, i, False))


def glp_exact_row_dual(P: glp_prob, i: int) -> Fraction:
    """Return the exact dual value of row `i`."""
    return _fraction(_core.exact_value(P, ROW, i, True))


def glp_exact_col_prim(P: glp_prob, j: int) -> Fraction:
    """Return the exact value of column `j`."""
    return _fraction(_core.exact_value(P, COL, j, False))


def glp_exact_col_dual(P: glp_prob, j: int) -> Fraction:
    """Return the exact reduced cost of column `j`."""
    return _fraction(_core.exact_value(P, COL, j, True))


def _fraction(parts: tuple[bytes, bytes]) -> Fraction:
    numerator = int.from_bytes(parts[0], "little", signed=True)
    return Fraction(numerator, int.from_bytes(parts[1], "little"))
