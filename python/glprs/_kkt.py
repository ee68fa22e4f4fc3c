"""The check of a stored solution against the Karush-Kuhn-Tucker conditions."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from itertools import chain

from . import _checks, _core
from ._core import glp_prob


@dataclass(slots=True)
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
    _checks.instance("lpx_check_kkt", "kkt", kkt, LPXKKT)
    _fill(kkt, _core.check_kkt(lp, _checks.integer("lpx_check_kkt", "scaled", scaled) != 0))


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
