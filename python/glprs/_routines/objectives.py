"""Several objectives. The columns' costs are objective 0, and further ones count from 1.

`glp_simplex` and `glp_intopt` optimize them in the order of their priorities. GLPK has only one.
"""

from math import fsum

from .. import _core
from .._base import checks
from .._base.c_types import COL, Array
from .._base.constants import GLP_IPT, GLP_MIP, GLP_SOL
from .._base.features import OBJECTIVES, Features, Objective, Rank, objective_from
from .._core import glp_prob
from .feature_checks import Checker, elements, remove

__all__ = [
    "glp_add_obj",
    "glp_del_objs",
    "glp_eval_obj",
    "glp_get_num_objs",
    "glp_get_obj",
    "glp_get_obj_rank",
    "glp_set_obj_rank",
]

_VALUES = {GLP_SOL: _core.value, GLP_IPT: _core.interior_value, GLP_MIP: _core.integer_value}


def glp_add_obj(
    P: glp_prob,
    name: str | None,
    len: int,
    ind: Array | None,
    val: Array | None,
    constant: float = 0.0,
) -> int:
    """Add an objective, and return its number.

    It has ``val[k]`` in column ``ind[k]`` for k from 1 to `len`. It has the problem's direction,
    the priority 0 and the weight 1; see `glp_set_obj_rank`.
    """
    routine = "glp_add_obj"
    terms = elements(routine, "ind", ind, len), elements(routine, "val", val, len)
    objective = Checker(routine, P, 1).objective(Objective(*terms, Rank(), constant, name))
    _core.add_features(P, Features(objectives=[objective]))
    return glp_get_num_objs(P)


def glp_get_num_objs(P: glp_prob) -> int:
    """Return how many objectives there are besides the columns' costs."""
    return _core.feature_counts(P)[OBJECTIVES]


def glp_get_obj(P: glp_prob, k: int) -> tuple[str | None, int, list[int], list[float], float]:
    """Return the further objective `k` as the arguments of `glp_add_obj` after `P`."""
    it = objective_from(_core.further_objective(P, k))
    return it.name, len(it.cols), [0, *(j + 1 for j in it.cols)], [0.0, *it.values], it.constant


def glp_del_objs(P: glp_prob, count: int, num: Array) -> None:
    """Delete the further objectives ``num[1]`` to ``num[count]``. The rest keep their order."""
    remove("glp_del_objs", P, OBJECTIVES, count, num)


def glp_set_obj_rank(
    P: glp_prob,
    k: int,
    priority: int,
    weight: float = 1.0,
    abs_tol: float = 0.0,
    rel_tol: float = 0.0,
) -> None:
    """Give objective `k` its place among the others.

    The objectives of one priority are added up, each times its `weight`, and the sum of the highest
    priority is optimized first. Later ones may worsen it by the largest `abs_tol` of its
    objectives, or by their largest `rel_tol` times its size, whichever is more. A negative weight
    turns the direction round. Without a further objective the rank has no effect.
    """
    rank = Checker("glp_set_obj_rank", P, 1).rank(Rank(priority, weight, abs_tol, rel_tol))
    _core.set_rank(P, k, rank)


def glp_get_obj_rank(P: glp_prob, k: int) -> tuple[int, float, float, float]:
    """Return the priority, the weight and the two tolerances of objective `k`."""
    return _core.rank(P, k)


def glp_eval_obj(P: glp_prob, k: int, sol: int) -> float:
    """Return objective `k`, without its weight, in the solution `sol`, such as ``GLP_MIP``."""
    value = _VALUES[checks.constant("glp_eval_obj", "sol", sol, _VALUES)]
    if checks.integer("glp_eval_obj", "k", k):
        it = objective_from(_core.further_objective(P, k))
    else:
        cols = range(_core.num_lines(P, COL))
        it = Objective(cols, [_core.cost(P, j + 1) for j in cols], constant=_core.cost(P, 0))
    terms = (cost * value(P, COL, j + 1) for j, cost in zip(it.cols, it.values, strict=True))
    return fsum([it.constant, *terms])
