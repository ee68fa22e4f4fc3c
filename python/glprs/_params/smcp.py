"""The parameters of the simplex solver."""

import sys
from dataclasses import dataclass
from math import inf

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
from .._base.stopping import Flag
from .fields import Settings, Unassigned, checked, parameter, reset
from .values import (
    INT_MAX,
    count,
    limit,
    message_level,
    one_of,
    positive_count,
    real,
    stop_token,
    switch,
    thread_count,
    tolerance,
)

__all__ = ["glp_init_smcp", "glp_smcp"]


@versioned
@dataclass(slots=True, kw_only=True)
class glp_smcp:
    """The parameters of `glp_simplex` and `glp_exact`. A new instance has the defaults.

    A field that you assign is always obeyed. While `meth`, `r_test` or `presolve` is left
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
            it, any value but the default causes a warning and changes nothing.
        auto: With ``GLP_OFF`` the solver chooses nothing: it uses GLPK's defaults, and scales the
            problem by your factors only. GLPK does not have this field.
        seed: Selects the random perturbations that break ties. Each seed gives the same pivots on
            every run. GLPK does not have this field.
        threads: The most threads; 0 stands for every core that the process may use. They serve a
            solve from scratch whose method is left to the solver. GLPK does not have this field.
        stop: A `StopToken`. Once it is set, the solver ends as at `tm_lim`, with ``GLP_ESTOP``.
    """

    msg_lev: int = parameter(GLP_MSG_ALL, message_level)
    meth: int = parameter(Unassigned(GLP_PRIMAL), one_of(GLP_PRIMAL, GLP_DUALP, GLP_DUAL))
    pricing: int = parameter(GLP_PT_PSE, one_of(GLP_PT_STD, GLP_PT_PSE))
    r_test: int = parameter(Unassigned(GLP_RT_HAR), one_of(GLP_RT_STD, GLP_RT_HAR, GLP_RT_FLIP))
    tol_bnd: float = parameter(1e-7, tolerance)
    tol_dj: float = parameter(1e-7, tolerance)
    tol_piv: float = parameter(1e-10, tolerance)
    obj_ll: float = parameter(-sys.float_info.max, real)
    obj_ul: float = parameter(sys.float_info.max, real)
    it_lim: int = parameter(INT_MAX, limit)
    tm_lim: int = parameter(INT_MAX, limit)
    out_frq: int = parameter(500, positive_count)
    out_dly: int = parameter(0, count)
    presolve: int = parameter(Unassigned(GLP_OFF), switch)
    excl: int = parameter(GLP_ON, switch)
    shift: int = parameter(GLP_ON, switch)
    aorn: int = parameter(GLP_USE_NT, one_of(GLP_USE_AT, GLP_USE_NT))
    auto: int = parameter(GLP_ON, switch)
    seed: int = parameter(0, count)
    threads: int = parameter(1, thread_count)
    stop: Flag | None = parameter(None, stop_token)


def glp_init_smcp(parm: glp_smcp) -> None:
    """Give every field of `parm` its default, as if it had never been assigned."""
    reset("glp_init_smcp", parm, glp_smcp)


def settings(parm: glp_smcp) -> Settings:
    """Check `parm`, and work out what it leaves to the solver and which fields are `idle`."""
    found = checked("glp_simplex", parm, glp_smcp)
    # Only the dual method has a bound on the optimum to compare with the objective's limits.
    is_dual = found.meth in (GLP_DUAL, GLP_DUALP)
    has_lower, has_upper = found.obj_ll > -sys.float_info.max, found.obj_ul < sys.float_info.max
    found.obj_ll = found.obj_ll if is_dual and has_lower else -inf
    found.obj_ul = found.obj_ul if is_dual and has_upper else inf
    is_idle = {
        "excl": not found.excl,
        "shift": not found.shift,
        "aorn": found.aorn != GLP_USE_NT,
        "obj_ll": has_lower and not is_dual,
        "obj_ul": has_upper and not is_dual,
    }
    found.idle = [name for name, it in is_idle.items() if it]
    if found.msg_lev < GLP_MSG_ON:
        found.out_frq = None
    return found
