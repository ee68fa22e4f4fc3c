"""The parameters of the basis factorization."""

import sys
from dataclasses import dataclass

from .. import _core
from .._base.constants import GLP_BF_BG, GLP_BF_BTF, GLP_BF_FT, GLP_BF_GR, GLP_ON
from .._base.records import versioned
from .._core import glp_prob
from .._output import terminal
from .fields import Unassigned, UnassignedReal, checked, parameter, reset
from .values import (
    fraction,
    one_of,
    positive_count,
    switch,
    tolerance,
)

__all__ = ["glp_bfcp", "glp_get_bfcp", "glp_set_bfcp"]

_ROUTINE = "glp_set_bfcp"
_update = one_of(GLP_BF_FT, GLP_BF_BG, GLP_BF_GR, GLP_BF_BTF + GLP_BF_BG, GLP_BF_BTF + GLP_BF_GR)


@versioned
@dataclass(slots=True, kw_only=True)
class glp_bfcp:
    """How `glp_simplex` and `glp_factorize` treat the factors. A new instance has the defaults.

    A field that you leave alone reads as GLPK's default, but the solver makes that choice itself.

    Attributes:
        type: ``GLP_BF_FT``, or ``GLP_BF_BG`` or ``GLP_BF_GR`` with or without ``GLP_BF_BTF``.
            The update is always Forrest and Tomlin's: the other types cause a warning and only put
            `nrs_max` in the place of `nfs_max`.
        piv_tol: The least size of a pivot, as a share of the largest entry in its column. The
            solver raises it when it meets rounding errors.
        piv_lim: How many rows and columns to search for a pivot that keeps the factors sparse.
        suhl: Whether the search passes over columns without a good pivot. With `piv_tol` applied by
            column there are none, so ``GLP_OFF`` causes a warning and changes nothing.
        eps_tol: Elimination sets an entry up to this size to zero.
        nfs_max: The most updates between two factorizations.
        upd_tol: An update whose pivot is below this share of its column is followed by a new
            factorization.
        nrs_max: The most updates between two factorizations, if `type` is not ``GLP_BF_FT``.
    """

    type: int = parameter(GLP_BF_FT, _update)
    piv_tol: float = parameter(UnassignedReal(0.1), tolerance)
    piv_lim: int = parameter(Unassigned(4), positive_count)
    suhl: int = parameter(Unassigned(GLP_ON), switch)
    eps_tol: float = parameter(UnassignedReal(sys.float_info.epsilon), fraction)
    nfs_max: int = parameter(Unassigned(100), positive_count)
    upd_tol: float = parameter(UnassignedReal(0.0), fraction)
    nrs_max: int = parameter(Unassigned(70), positive_count)


def glp_get_bfcp(P: glp_prob, parm: glp_bfcp) -> None:
    """Copy the problem's parameters of the factorization into `parm`."""
    plan = _core.factor_plan(P)
    reset("glp_get_bfcp", parm, glp_bfcp)
    for name, value in plan.items():
        if value is not None:
            setattr(parm, name, int(value) if name == "suhl" else value)


def glp_set_bfcp(P: glp_prob, parm: glp_bfcp | None) -> None:
    """Give the problem the parameters `parm`, or the defaults for None, from its next solve on."""
    settings = checked(_ROUTINE, glp_bfcp() if parm is None else parm, glp_bfcp)
    _core.set_factor_plan(P, vars(settings))
    if settings.type != GLP_BF_FT:
        terminal.write(f"{_ROUTINE}: warning: glprs has only the Forrest-Tomlin update\n")
    if settings.suhl is False:
        terminal.write(f"{_ROUTINE}: warning: suhl has no effect in glprs\n")
