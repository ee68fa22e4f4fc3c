"""Special ordered sets, indicator constraints and semi-continuous columns. GLPK has none of them.

`glp_intopt` enforces them, and the solvers of linear programs leave them out. Sets and indicator
constraints are numbered from 1, each kind by itself.
"""

from math import inf

from .. import _core
from .._base import checks
from .._base.c_types import Array
from .._base.constants import GLP_DB, GLP_FR, GLP_FX, GLP_LO, GLP_UP
from .._base.features import INDICATORS, SETS, Features, Indicator, Sos
from .._core import glp_prob
from .feature_checks import Checker, elements, remove

__all__ = [
    "glp_add_indicator",
    "glp_add_sos",
    "glp_del_indicators",
    "glp_del_sos",
    "glp_get_col_semi",
    "glp_get_indicator",
    "glp_get_num_indicators",
    "glp_get_num_sos",
    "glp_get_sos",
    "glp_set_col_semi",
]

# The type of a row, by whether it has a lower and an upper bound.
_TYPES = {
    (False, False): GLP_FR,
    (True, False): GLP_LO,
    (False, True): GLP_UP,
    (True, True): GLP_DB,
}


def glp_add_sos(
    P: glp_prob, name: str | None, type: int, len: int, ind: Array | None, val: Array | None
) -> int:
    """Add the special ordered set of the columns ``ind[1]`` to ``ind[len]``, and return its number.

    With `type` 1 at most one of them is nonzero. With `type` 2 at most two are, and those are
    neighbours in the order of the weights `val`, or in that of `ind` if `val` is None. A column
    that is deleted leaves the set.
    """
    routine = "glp_add_sos"
    weights = () if val is None else elements(routine, "val", val, len)
    sos = Checker(routine, P, 1).sos(Sos(type, elements(routine, "ind", ind, len), weights, name))
    _core.add_features(P, Features(sets=[sos]))
    return glp_get_num_sos(P)


def glp_get_num_sos(P: glp_prob) -> int:
    """Return how many special ordered sets there are."""
    return _core.feature_counts(P)[SETS]


def glp_get_sos(P: glp_prob, k: int) -> tuple[str | None, int, int, list[int], list[float]]:
    """Return set `k` as the arguments of `glp_add_sos` after `P`, in the order of its weights."""
    it = Sos(*_core.sos(P, k))
    return it.name, it.type, len(it.cols), [0, *(j + 1 for j in it.cols)], [0.0, *it.weights]


def glp_del_sos(P: glp_prob, count: int, num: Array) -> None:
    """Delete the sets ``num[1]`` to ``num[count]``. The rest keep their order."""
    remove("glp_del_sos", P, SETS, count, num)


def glp_add_indicator(
    P: glp_prob,
    name: str | None,
    j: int,
    value: int,
    len: int,
    ind: Array | None,
    val: Array | None,
    type: int,
    lb: float,
    ub: float,
) -> int:
    """Add a row that must hold only while the binary column `j` is `value`, and return its number.

    The row has ``val[k]`` in column ``ind[k]`` for k from 1 to `len`, and bounds as in
    `glp_set_row_bnds`. It is not one of the problem's rows. Deleting column `j` deletes it.
    """
    routine = "glp_add_indicator"
    kind = checks.constant(routine, "type", type, (*_TYPES.values(), GLP_FX))
    lower = -inf if kind in (GLP_FR, GLP_UP) else lb
    upper = lb if kind == GLP_FX else inf if kind in (GLP_FR, GLP_LO) else ub
    terms = elements(routine, "ind", ind, len), elements(routine, "val", val, len)
    indicator = Checker(routine, P, 1).indicator(Indicator(j, value, *terms, lower, upper, name))
    _core.add_features(P, Features(indicators=[indicator]))
    return glp_get_num_indicators(P)


def glp_get_num_indicators(P: glp_prob) -> int:
    """Return how many indicator constraints there are."""
    return _core.feature_counts(P)[INDICATORS]


def glp_get_indicator(
    P: glp_prob, k: int
) -> tuple[str | None, int, int, int, list[int], list[float], int, float, float]:
    """Return indicator constraint `k` as the arguments of `glp_add_indicator` after `P`."""
    it = Indicator(*_core.indicator(P, k))
    kind = GLP_FX if it.lower == it.upper else _TYPES[it.lower > -inf, it.upper < inf]
    terms = len(it.cols), [0, *(j + 1 for j in it.cols)], [0.0, *it.values]
    return it.name, it.col + 1, it.value, *terms, kind, it.lower, it.upper


def glp_del_indicators(P: glp_prob, count: int, num: Array) -> None:
    """Delete the indicator constraints ``num[1]`` to ``num[count]``. The rest keep their order."""
    remove("glp_del_indicators", P, INDICATORS, count, num)


def glp_set_col_semi(P: glp_prob, j: int, lb: float, ub: float) -> None:
    """Let column `j` be zero, or lie from `lb` to `ub`. An integer column becomes semi-integer.

    The column's bounds are set to enclose zero and that range, and it gets the *threshold* of
    `glp_get_col_semi`. Later bounds hold besides the threshold. A range that holds zero takes the
    threshold away.
    """
    _core.set_semi(P, j, lb, ub)


def glp_get_col_semi(P: glp_prob, j: int) -> float:
    """Return how near to zero column `j` may come without being zero; 0 for a plain column."""
    return _core.threshold(P, j)
