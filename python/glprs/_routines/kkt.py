"""The check of a stored solution against the Karush-Kuhn-Tucker conditions."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from itertools import chain

from .. import _core
from .._base import checks, pointers
from .._base.c_types import ROW
from .._base.constants import (
    GLP_IPT,
    GLP_KKT_DB,
    GLP_KKT_DE,
    GLP_KKT_PB,
    GLP_KKT_PE,
    GLP_MIP,
    GLP_SOL,
)
from .._base.pointers import Pointer
from .._base.records import versioned
from .._core import glp_prob

__all__ = ["LPXKKT", "glp_check_kkt", "lpx_check_kkt"]

_CHECKS = {
    GLP_SOL: _core.check_kkt_by_bounds,
    GLP_IPT: _core.check_interior_kkt,
    GLP_MIP: _core.check_integer_kkt,
}


@versioned
@dataclass(slots=True, kw_only=True)
class LPXKKT:
    """The findings of `lpx_check_kkt`, five for each condition.

    ======  ==========================================================================
    ``pe``  the rows' activities are those of the columns' values
    ``pb``  every value lies within its bounds
    ``de``  the reduced costs are those of the rows' duals
    ``db``  every dual has the sign that an optimum needs
    ======  ==========================================================================

    ``ae_max`` and ``re_max`` are the greatest absolute and relative error. Each is followed by
    where it is, or 0 if there is no error: a ``row``, a ``col``, or an ``ind``, which counts the
    rows and then the columns. ``quality`` grades the relative error: ``"H"`` up to 1e-9, ``"M"``
    up to 1e-6, ``"L"`` up to 1e-3, and ``"?"`` beyond.
    """

    pe_ae_max: float = 0.0
    pe_ae_row: int = 0
    pe_re_max: float = 0.0
    pe_re_row: int = 0
    pe_quality: str = "?"
    pb_ae_max: float = 0.0
    pb_ae_ind: int = 0
    pb_re_max: float = 0.0
    pb_re_ind: int = 0
    pb_quality: str = "?"
    de_ae_max: float = 0.0
    de_ae_col: int = 0
    de_re_max: float = 0.0
    de_re_col: int = 0
    de_quality: str = "?"
    db_ae_max: float = 0.0
    db_ae_ind: int = 0
    db_re_max: float = 0.0
    db_re_ind: int = 0
    db_quality: str = "?"


def lpx_check_kkt(lp: glp_prob, scaled: int, kkt: LPXKKT) -> None:
    """Measure how far the stored basic solution is from optimal, and fill in `kkt`.

    If `scaled` is not 0, the problem and the solution are first scaled by the factors that
    `glp_get_rii` and `glp_get_sjj` return.
    """
    checks.instance("lpx_check_kkt", "kkt", kkt, LPXKKT)
    _fill(kkt, _core.check_kkt(lp, checks.integer("lpx_check_kkt", "scaled", scaled) != 0))


def glp_check_kkt(
    P: glp_prob,
    sol: int,
    cond: int,
    ae_max: Pointer | None = None,
    ae_ind: Pointer | None = None,
    re_max: Pointer | None = None,
    re_ind: Pointer | None = None,
) -> tuple[float, int, float, int]:
    """Return ``(ae_max, ae_ind, re_max, re_ind)``: the greatest errors in a condition, and where.

    `sol` is the solution to check: ``GLP_SOL``, ``GLP_IPT`` or ``GLP_MIP``. `cond` is
    ``GLP_KKT_PE``, ``_PB``, ``_DE`` or ``_DB``, for the conditions that `LPXKKT` describes; an
    integer solution has only the first two. Statuses play no part: a dual may have each sign for
    which there is a bound. With m rows, row i has the number i and column j has m + j. The number
    is 0 if there is no error.

    Each result is also stored in element 0 of its array, if one is given in the place of C's
    pointer.
    """
    routine = "glp_check_kkt"
    sol = checks.constant(routine, "sol", sol, _CHECKS)
    last = GLP_KKT_PB if sol == GLP_MIP else GLP_KKT_DB
    cond = checks.constant(routine, "cond", cond, range(GLP_KKT_PE, last + 1))
    absolute, first, relative, second, _ = _CHECKS[sol](P)[cond - GLP_KKT_PE]
    shift = _core.num_lines(P, ROW) if cond == GLP_KKT_DE else 0
    results = (absolute, first and first + shift, relative, second and second + shift)
    pointers.store(routine, results, ae_max=ae_max, ae_ind=ae_ind, re_max=re_max, re_ind=re_ind)
    return results


def interior_errors(P: glp_prob) -> LPXKKT:
    """Return the findings for the interior solution, whose duals may have the sign of any bound."""
    kkt = LPXKKT()
    _fill(kkt, _core.check_interior_kkt(P))
    return kkt


def integer_errors(P: glp_prob) -> LPXKKT:
    """Return the findings for the integer solution. Only the primal ones mean anything."""
    kkt = LPXKKT()
    _fill(kkt, _core.check_integer_kkt(P))
    return kkt


def _fill(kkt: LPXKKT, conditions: Iterable[Iterable[object]]) -> None:
    for field, value in zip(fields(LPXKKT), chain(*conditions), strict=True):
        setattr(kkt, field.name, value)
