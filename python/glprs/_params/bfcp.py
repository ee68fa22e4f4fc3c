"""The parameters of the basis factorization."""

import sys
from dataclasses import dataclass

from .. import _core
from .._base import checks
from .._base.constants import GLP_BF_BG, GLP_BF_BTF, GLP_BF_FT, GLP_BF_GR, GLP_ON
from .._base.records import versioned
from .._core import glp_prob
from .._output import terminal
from . import fields
from .fields import Unassigned, UnassignedReal

__all__ = ["glp_bfcp", "glp_get_bfcp", "glp_set_bfcp"]

_ROUTINE = "glp_set_bfcp"
_TYPES = (GLP_BF_FT, GLP_BF_BG, GLP_BF_GR, GLP_BF_BTF + GLP_BF_BG, GLP_BF_BTF + GLP_BF_GR)


@versioned
@dataclass(slots=True, kw_only=True)
class glp_bfcp:
    """How `glp_simplex` and `glp_factorize` treat the factors. A new instance has the defaults.

    A field that you leave alone reads as GLPK's default, but the solver makes that choice itself.

    Attributes:
        type: ``GLP_BF_FT``, or ``GLP_BF_BG`` or ``GLP_BF_GR`` with or without ``GLP_BF_BTF``.
            The update is always Forrest and Tomlin's: the other types draw a warning, and only put
            `nrs_max` in the place of `nfs_max`.
        piv_tol: The least size of a pivot, as a share of the largest entry in its column. The
            solver raises it when it meets rounding errors.
        piv_lim: How many rows and columns to search for a pivot that keeps the factors sparse.
        suhl: Whether the search passes over columns without a fit pivot. With `piv_tol` applied by
            column there are none, so both values give the same factors.
        eps_tol: Elimination sets an entry up to this size to zero.
        nfs_max: The most updates between two factorizations.
        upd_tol: An update whose pivot is below this share of its column is followed by a new
            factorization.
        nrs_max: The most updates between two factorizations, if `type` is not ``GLP_BF_FT``.
    """

    type: int = GLP_BF_FT
    piv_tol: float = UnassignedReal(0.1)
    piv_lim: int = Unassigned(4)
    suhl: int = Unassigned(GLP_ON)
    eps_tol: float = UnassignedReal(sys.float_info.epsilon)
    nfs_max: int = Unassigned(100)
    upd_tol: float = UnassignedReal(0.0)
    nrs_max: int = Unassigned(70)


def glp_get_bfcp(P: glp_prob, parm: glp_bfcp) -> None:
    """Copy the problem's parameters of the factorization into `parm`."""
    plan = _core.factor_plan(P)
    fields.reset("glp_get_bfcp", parm, glp_bfcp)
    for name, value in plan.items():
        if value is not None:
            setattr(parm, name, int(value) if name == "suhl" else value)


def glp_set_bfcp(P: glp_prob, parm: glp_bfcp | None) -> None:
    """Give the problem the parameters `parm`, or the defaults for None, from its next solve on."""
    parm = glp_bfcp() if parm is None else checks.instance(_ROUTINE, "parm", parm, glp_bfcp)
    plan: dict[str, float | None] = {
        "type": fields.constant(_ROUTINE, "type", parm.type, _TYPES),
        "piv_tol": fields.tolerance(_ROUTINE, "piv_tol", parm.piv_tol),
        "piv_lim": fields.count(_ROUTINE, "piv_lim", parm.piv_lim, least=1),
        "suhl": fields.switch(_ROUTINE, "suhl", parm.suhl),
        "eps_tol": _share("eps_tol", parm.eps_tol),
        "nfs_max": fields.count(_ROUTINE, "nfs_max", parm.nfs_max, least=1),
        "upd_tol": _share("upd_tol", parm.upd_tol),
        "nrs_max": fields.count(_ROUTINE, "nrs_max", parm.nrs_max, least=1),
    }
    for name in plan:
        if isinstance(getattr(parm, name), Unassigned | UnassignedReal):
            plan[name] = None
    _core.set_factor_plan(P, plan)
    if plan["type"] != GLP_BF_FT:
        terminal.write(f"{_ROUTINE}: warning: glprs has only the Forrest-Tomlin update\n")


def _share(name: str, value: object) -> float:
    number = fields.real(_ROUTINE, name, value)
    if not 0 <= number < 1:
        raise checks.wrong_value(_ROUTINE, name, value, "must be at least 0 and less than 1")
    return number
