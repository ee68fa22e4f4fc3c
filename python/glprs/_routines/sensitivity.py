"""How far a bound or a cost may move before an optimal basis has to change."""

from .. import _core
from .._base import pointers
from .._base.pointers import Pointer
from .._core import glp_prob

__all__ = ["glp_analyze_bound", "glp_analyze_coef"]


def glp_analyze_bound(
    P: glp_prob,
    k: int,
    value1: Pointer | None = None,
    var1: Pointer | None = None,
    value2: Pointer | None = None,
    var2: Pointer | None = None,
) -> tuple[float, int, float, int]:
    """Return ``(value1, var1, value2, var2)`` for the bound on which the nonbasic variable `k` is.

    The basis stays optimal while that bound is between `value1` and `value2`. There the basic
    variable `var1` or `var2` reaches a bound of its own. A missing end is ``-DBL_MAX`` or
    ``DBL_MAX``, with the variable 0. Variables are numbered as in `glp_eval_tab_row`.

    The basic solution must be optimal, and the basis factorized. Each result is also stored in
    element 0 of its array, if one is given in the place of C's pointer.
    """
    low, high = _core.bound_range(P, k)
    results = (*low, *high)
    pointers.store("glp_analyze_bound", results, value1=value1, var1=var1, value2=value2, var2=var2)
    return results


def glp_analyze_coef(
    P: glp_prob,
    k: int,
    coef1: Pointer | None = None,
    var1: Pointer | None = None,
    value1: Pointer | None = None,
    coef2: Pointer | None = None,
    var2: Pointer | None = None,
    value2: Pointer | None = None,
) -> tuple[float, int, float, float, int, float]:
    """Return ``(coef1, var1, value1, coef2, var2, value2)`` for the cost of the basic variable `k`.

    The basis stays optimal while that cost, which is 0 for a row, is between `coef1` and `coef2`.
    Beyond them the nonbasic variable `var1` or `var2` enters the basis, and `k` moves to `value1`
    or `value2`, without regard to its own bounds or those of the entering variable. All else is
    as in `glp_analyze_bound`.
    """
    low, high = _core.cost_range(P, k)
    results = (*low, *high)
    pointers.store(
        "glp_analyze_coef",
        results,
        **{"coef1": coef1, "var1": var1, "value1": value1},
        **{"coef2": coef2, "var2": var2, "value2": value2},
    )
    return results
