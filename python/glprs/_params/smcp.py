"""The parameters of the simplex solver."""

import sys
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

from .._base import checks
from .._base.constants import (
    GLP_DUAL,
    GLP_DUALP,
    GLP_MSG_ALL,
    GLP_MSG_ON,
    GLP_OFF,
    GLP_ON,
    GLP_PRIMAL,
    GLP_PT_PSE,
    GLP_PT_STD,
    GLP_RT_FLIP,
    GLP_RT_HAR,
    GLP_RT_STD,
    GLP_USE_AT,
    GLP_USE_NT,
)
from .._base.records import versioned
from .fields import (
    INT_MAX,
    Unassigned,
    constant,
    count,
    limit,
    message_level,
    real,
    reset,
    strategy,
    switch,
    tolerance,
)

__all__ = ["glp_init_smcp", "glp_smcp"]

_ROUTINE = "glp_simplex"


@versioned
@dataclass(slots=True, kw_only=True)
class glp_smcp:
    """The parameters of `glp_simplex` and `glp_exact`. A new instance has the defaults.

    A field that you assign is obeyed to the letter. While `meth`, `r_test` or `presolve` is left
    alone it reads as GLPK's default, but the solver makes that choice itself.

    Attributes:
        msg_lev: What to print: nothing (``GLP_MSG_OFF``), errors and warnings (``GLP_MSG_ERR``),
            progress lines too (``GLP_MSG_ON``), or everything (``GLP_MSG_ALL``, ``GLP_MSG_DBG``).
        meth: The primal method (``GLP_PRIMAL``), the dual method (``GLP_DUAL``), or the dual
            method and then the primal one if that fails (``GLP_DUALP``).
        pricing: Dantzig's rule (``GLP_PT_STD``) or steepest edge (``GLP_PT_PSE``).
        r_test: The textbook ratio test (``GLP_RT_STD``), Harris's (``GLP_RT_HAR``), or Harris's
            with long steps that flip bounds (``GLP_RT_FLIP``).
        tol_bnd: How far a value may lie outside its bounds. The solver goes on to a solution
            within them if it can. Each tolerance is between 0 and 1.
        tol_dj: How far a reduced cost may have the wrong sign. Up to the default value, the solver
            goes on from such a solution to a better one if it can.
        tol_piv: The size up to which an entry of the tableau is never a pivot.
        obj_ll: Stop once a maximum is sure to lie below this. It needs a dual `meth`.
        obj_ul: Stop once a minimum is sure to lie above this. It needs a dual `meth`.
        it_lim: The most iterations for one solve.
        tm_lim: The most milliseconds for one solve.
        out_frq: The iterations between two progress lines.
        out_dly: The milliseconds before the first progress line.
        presolve: With ``GLP_ON`` the problem is simplified first, the basis is ignored, and only
            an optimal solution is stored. ``GLP_OFF`` forbids presolve.
        excl: Whether fixed nonbasic variables are left out of the work. They always are.
        shift: Whether GLPK moves bounds to zero inside its solver. Ours has no such step.
        aorn: Whether pricing goes through the rows of the whole matrix (``GLP_USE_AT``) or of its
            nonbasic part (``GLP_USE_NT``), as it always does. For this field and the two before
            it, any value but the default draws a warning and changes nothing.
        auto: With ``GLP_OFF`` the solver chooses nothing: every default means what it says, and
            the problem is scaled by your factors only. GLPK does not have this field.
    """

    msg_lev: int = GLP_MSG_ALL
    meth: int = Unassigned(GLP_PRIMAL)
    pricing: int = GLP_PT_PSE
    r_test: int = Unassigned(GLP_RT_HAR)
    tol_bnd: float = 1e-7
    tol_dj: float = 1e-7
    tol_piv: float = 1e-10
    obj_ll: float = -sys.float_info.max
    obj_ul: float = sys.float_info.max
    it_lim: int = INT_MAX
    tm_lim: int = INT_MAX
    out_frq: int = 500
    out_dly: int = 0
    presolve: int = Unassigned(GLP_OFF)
    excl: int = GLP_ON
    shift: int = GLP_ON
    aorn: int = GLP_USE_NT
    auto: int = GLP_ON


def glp_init_smcp(parm: glp_smcp) -> None:
    """Give every field of `parm` its default, as if it had never been assigned."""
    reset("glp_init_smcp", parm, glp_smcp)


class Settings(NamedTuple):
    """Checked parameters, as the core takes them. None is the solver's choice, or never."""

    msg_lev: int
    meth: int | None
    textbook_pricing: bool
    r_test: int | None
    presolve: bool | None
    auto_scale: bool
    tol_bnd: float
    tol_dj: float
    tol_piv: float
    obj_ll: float
    obj_ul: float
    it_lim: int | None
    tm_lim: int | None
    out_frq: int | None
    out_dly: int
    unheeded: tuple[str, ...]


def settings(parm: glp_smcp) -> Settings:
    """Check `parm`, and work out what it leaves to the solver."""
    checks.instance(_ROUTINE, "parm", parm, glp_smcp)
    auto = switch(_ROUTINE, "auto", parm.auto)
    msg_lev = message_level(_ROUTINE, parm.msg_lev)
    out_frq = count(_ROUTINE, "out_frq", parm.out_frq, least=1)
    meth = strategy(_ROUTINE, "meth", parm.meth, (GLP_PRIMAL, GLP_DUALP, GLP_DUAL), auto)
    pricing = constant(_ROUTINE, "pricing", parm.pricing, (GLP_PT_STD, GLP_PT_PSE))
    presolve = strategy(_ROUTINE, "presolve", parm.presolve, (GLP_OFF, GLP_ON), auto)
    obj_ll, obj_ul = real(_ROUTINE, "obj_ll", parm.obj_ll), real(_ROUTINE, "obj_ul", parm.obj_ul)
    is_dual = meth in (GLP_DUAL, GLP_DUALP)
    is_usual = {
        "excl": switch(_ROUTINE, "excl", parm.excl),
        "shift": switch(_ROUTINE, "shift", parm.shift),
        "aorn": constant(_ROUTINE, "aorn", parm.aorn, (GLP_USE_AT, GLP_USE_NT)) == GLP_USE_NT,
    }
    return Settings(
        msg_lev=msg_lev,
        meth=meth,
        textbook_pricing=pricing == GLP_PT_STD,
        r_test=strategy(
            _ROUTINE, "r_test", parm.r_test, (GLP_RT_STD, GLP_RT_HAR, GLP_RT_FLIP), auto
        ),
        presolve=None if presolve is None else presolve == GLP_ON,
        auto_scale=auto,
        tol_bnd=tolerance(_ROUTINE, "tol_bnd", parm.tol_bnd),
        tol_dj=tolerance(_ROUTINE, "tol_dj", parm.tol_dj),
        tol_piv=tolerance(_ROUTINE, "tol_piv", parm.tol_piv),
        obj_ll=obj_ll if is_dual and obj_ll > -sys.float_info.max else -inf,
        obj_ul=obj_ul if is_dual and obj_ul < sys.float_info.max else inf,
        it_lim=limit(_ROUTINE, "it_lim", parm.it_lim),
        tm_lim=limit(_ROUTINE, "tm_lim", parm.tm_lim),
        out_frq=out_frq if msg_lev >= GLP_MSG_ON else None,
        out_dly=count(_ROUTINE, "out_dly", parm.out_dly),
        unheeded=tuple(name for name, usual in is_usual.items() if not usual),
    )
