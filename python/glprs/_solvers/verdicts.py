"""What a solver's return code and status amount to, in the words of a `Result`'s status."""

from collections.abc import Callable
from copy import copy

import numpy as np

from .. import _core
from .._base import bulk
from .._base import constants as c
from .._base.c_types import COL
from .._base.features import OBJECTIVES
from .._core import glp_prob
from .._routines.integer_solution import glp_mip_status

UNDECIDED = "infeasible_or_unbounded"
LIMITS = {
    c.GLP_EITLIM: "iteration_limit",
    c.GLP_ETMLIM: "time_limit",
    c.GLP_EMEMLIM: "memory_limit",
    c.GLP_ESTOP: "stopped",
}
_BY_CODE = {
    **LIMITS,
    **dict.fromkeys([c.GLP_EOBJLL, c.GLP_EOBJUL], "objective_limit"),
    c.GLP_EMIPGAP: "gap_limit",
    c.GLP_ENOPFS: "infeasible",
}
_BY_STATUS = {c.GLP_OPT: "optimal", c.GLP_NOFEAS: "infeasible", c.GLP_UNBND: "unbounded"}

# The search for an integer point of an unbounded relaxation may never end, so it has a node limit.
_FEASIBILITY_NODES = 1000


def of_simplex(problem: glp_prob, code: int) -> str:
    """Return the verdict of the `glp_simplex` or `glp_exact` that has just returned `code`."""
    return "unbounded" if code == c.GLP_ENODFS else _verdict(code, _core.basic_status(problem))


def of_search(problem: glp_prob, code: int) -> str:
    """Return the verdict of the `glp_intopt` that has just returned `code`."""
    own = {c.GLP_EITLIM: "node_limit", c.GLP_ENODFS: UNDECIDED}
    return own.get(code) or _verdict(code, glp_mip_status(problem))


def _verdict(code: int, status: int) -> str:
    return _BY_CODE.get(code, "failed") if code else _BY_STATUS.get(status, "failed")


def of_unbounded_relaxation(problem: glp_prob, search: Callable[[glp_prob, int], str]) -> str:
    """Return the verdict on a MIP whose relaxation is unbounded. One integer point makes it so too.

    `search` gets a copy without costs and a limit on its nodes, and returns its verdict.
    """
    with copy_with_one_objective(problem) as costless:
        bulk.set_vectors(costless, cost=np.zeros(_core.num_lines(costless, COL)))
        if search(costless, _FEASIBILITY_NODES) == "infeasible":
            return "infeasible"
        return "unbounded" if glp_mip_status(costless) in (c.GLP_OPT, c.GLP_FEAS) else UNDECIDED


def copy_with_one_objective(problem: glp_prob) -> glp_prob:
    """Return a copy of `problem` without its further objectives."""
    twin = copy(problem)
    _core.remove_features(twin, OBJECTIVES, range(_core.feature_counts(twin)[OBJECTIVES]))
    return twin
