"""The parameters of the interior-point solver."""

from dataclasses import dataclass
from typing import NamedTuple

from .._base import checks
from .._base.constants import (
    GLP_MSG_ALL,
    GLP_OFF,
    GLP_ON,
    GLP_ORD_AMD,
    GLP_ORD_NONE,
    GLP_ORD_QMD,
    GLP_ORD_SYMAMD,
)
from .._base.records import versioned
from . import fields

__all__ = ["glp_init_iptcp", "glp_iptcp"]

_ORDERINGS = (GLP_ORD_NONE, GLP_ORD_QMD, GLP_ORD_AMD, GLP_ORD_SYMAMD)
_ROUTINE = "glp_interior"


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
        it_lim: The most interior-point iterations for one solve.
        tm_lim: The most milliseconds for one solve, the crossover included.
        threads: The most threads that share a large factorization.
        crossover: With ``GLP_ON`` an optimal solve also leaves an optimal basis and basic solution.
        auto: With ``GLP_OFF`` the default of `ord_alg` means what it says, there is no presolve,
            and the simplex method does not take over when the iterates stall.
    """

    msg_lev: int = GLP_MSG_ALL
    ord_alg: int = fields.Unassigned(GLP_ORD_AMD)
    it_lim: int = fields.INT_MAX
    tm_lim: int = fields.INT_MAX
    threads: int = 1
    crossover: int = GLP_OFF
    auto: int = GLP_ON


def glp_init_iptcp(parm: glp_iptcp) -> None:
    """Give every field of `parm` its default, as if it had never been assigned."""
    fields.reset("glp_init_iptcp", parm, glp_iptcp)


class InteriorSettings(NamedTuple):
    """Checked parameters, as the core takes them. None is the solver's choice, or no limit."""

    msg_lev: int
    ord_alg: int | None
    it_lim: int | None
    tm_lim: int | None
    threads: int
    crossover: bool
    auto: bool


def settings(parm: glp_iptcp) -> InteriorSettings:
    """Check `parm`, and work out what it leaves to the solver."""
    checks.instance(_ROUTINE, "parm", parm, glp_iptcp)
    auto = fields.switch(_ROUTINE, "auto", parm.auto)
    return InteriorSettings(
        msg_lev=fields.message_level(_ROUTINE, parm.msg_lev),
        ord_alg=fields.strategy(_ROUTINE, "ord_alg", parm.ord_alg, _ORDERINGS, auto),
        it_lim=fields.limit(_ROUTINE, "it_lim", parm.it_lim),
        tm_lim=fields.limit(_ROUTINE, "tm_lim", parm.tm_lim),
        threads=fields.count(_ROUTINE, "threads", parm.threads, least=1),
        crossover=fields.switch(_ROUTINE, "crossover", parm.crossover),
        auto=auto,
    )
