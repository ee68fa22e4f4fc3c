"""The parameters of the interior-point solver."""

from dataclasses import dataclass

from .._base.constants import (
    GLP_BARRIER,
    GLP_MSG_ALL,
    GLP_OFF,
    GLP_ON,
    GLP_ORD_AMD,
    GLP_ORD_NONE,
    GLP_ORD_QMD,
    GLP_ORD_SYMAMD,
    GLP_PDHG,
)
from .._base.records import versioned
from .._base.stopping import Flag
from .fields import Settings, Unassigned, checked, parameter, reset
from .values import (
    INT_MAX,
    fraction,
    limit,
    message_level,
    one_of,
    stop_token,
    switch,
    thread_count,
)

__all__ = ["glp_init_iptcp", "glp_iptcp"]

_ordering = one_of(GLP_ORD_NONE, GLP_ORD_QMD, GLP_ORD_AMD, GLP_ORD_SYMAMD)


@versioned
@dataclass(slots=True, kw_only=True)
class glp_iptcp:
    """The parameters of `glp_interior`. A new instance has the defaults.

    GLPK has only `msg_lev` and `ord_alg`. While `ord_alg` is left alone it reads as GLPK's default,
    but the solver makes that choice itself.

    Attributes:
        msg_lev: What to print: nothing (``GLP_MSG_OFF``), errors and warnings (``GLP_MSG_ERR``),
            progress lines too (``GLP_MSG_ON``), or everything (``GLP_MSG_ALL``, ``GLP_MSG_DBG``).
        ord_alg: The order of the rows in the factorization: as they stand (``GLP_ORD_NONE``), by
            exact minimum degree (``GLP_ORD_QMD``), by approximate minimum degree
            (``GLP_ORD_AMD``), or by the column form of that (``GLP_ORD_SYMAMD``).
        meth: The interior-point method (``GLP_BARRIER``), or the first-order method
            (``GLP_PDHG``), which needs no factorization.
        tol_kkt: The relative residuals and gap at which a point counts as optimal. With 0, the
            solver finds the optimum itself.
        it_lim: The most iterations of that method for one solve.
        tm_lim: The most milliseconds for one solve, the crossover included.
        threads: The most threads; 0 stands for every core that the process may use.
        crossover: With ``GLP_ON`` an optimal solve also leaves an optimal basis and basic solution.
        auto: With ``GLP_OFF`` the default of `ord_alg` is used as it is, there is no presolve,
            and the simplex method does not take over when the iterates stall.
        stop: A `StopToken`. Once it is set, the solver ends as at `tm_lim`, with ``GLP_ESTOP``.
    """

    msg_lev: int = parameter(GLP_MSG_ALL, message_level)
    ord_alg: int = parameter(Unassigned(GLP_ORD_AMD), _ordering)
    meth: int = parameter(GLP_BARRIER, one_of(GLP_BARRIER, GLP_PDHG))
    tol_kkt: float = parameter(0.0, fraction)
    it_lim: int = parameter(INT_MAX, limit)
    tm_lim: int = parameter(INT_MAX, limit)
    threads: int = parameter(1, thread_count)
    crossover: int = parameter(GLP_OFF, switch)
    auto: int = parameter(GLP_ON, switch)
    stop: Flag | None = parameter(None, stop_token)


def glp_init_iptcp(parm: glp_iptcp) -> None:
    """Give every field of `parm` its default, as if it had never been assigned."""
    reset("glp_init_iptcp", parm, glp_iptcp)


def settings(parm: glp_iptcp) -> Settings:
    """Check `parm`, and work out what it leaves to the solver."""
    return checked("glp_interior", parm, glp_iptcp)
