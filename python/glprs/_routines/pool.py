"""The solutions that `glp_intopt` has kept, which count from 1, the best first. Not in GLPK.

Any two differ in an integer column. The fields ``pool_*`` of `glp_iocp` say which to keep.
"""

from .. import _core
from .._core import glp_prob

__all__ = [
    "glp_mip_pool_bound",
    "glp_mip_pool_col_val",
    "glp_mip_pool_obj_val",
    "glp_mip_pool_size",
]


def glp_mip_pool_size(P: glp_prob) -> int:
    """Return how many solutions the pool has. The first is the integer solution."""
    return _core.pool_summary(P)[0]


def glp_mip_pool_obj_val(P: glp_prob, k: int) -> float:
    """Return the objective of solution `k` of the pool."""
    return _core.pool_objective(P, k)


def glp_mip_pool_col_val(P: glp_prob, k: int, j: int) -> float:
    """Return the value of column `j` in solution `k` of the pool."""
    return _core.pool_value(P, k, j)


def glp_mip_pool_bound(P: glp_prob) -> float:
    """Return the objective that no solution with other integer values than the pool's can beat.

    The largest finite number stands for infinity, which means that the pool has every solution.
    """
    return _core.pool_summary(P)[1]
