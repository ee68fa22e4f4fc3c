"""Irreducible infeasible subsets of a MIP, by a deletion filter (Guieu and Chinneck, 1999).

A member goes for good if the problem stays infeasible without it. Members are tried in ever
smaller groups, so that a small subset of a large problem takes few searches.
"""

from dataclasses import replace
from math import inf
from typing import Any

import numpy as np

from .. import _core
from .._base import bulk
from .._base.constants import GLP_MSG_OFF, GLP_NOFEAS, GLP_ON, GLP_UNDEF
from .._base.features import Features
from .._base.warning import warn
from .._core import GlpError, glp_prob
from .._params.iocp import glp_iocp
from .._params.values import INT_MAX
from .._routines.integer_solution import glp_mip_node_cnt, glp_mip_status
from .._solvers.intopt import glp_intopt
from .conflicts import all_bounds
from .members import Bound, Constraint, bound_of

Member = Bound | Constraint

# Without some of its members a problem may be far harder. So each search gets only these nodes, and
# this many times those that have shown the whole problem to be infeasible.
_FREE_NODES, _NODE_FACTOR = 20_000, 10


def solved(model: bulk.Model, node_lim: int = INT_MAX) -> glp_prob | None:
    """Return `model` as a problem after a silent search, or None if its bounds leave no point."""
    lower, upper = bulk.rounded_inward(model.col_lower, model.col_upper, model.integer)
    if (lower > upper).any() or (model.row_lower > model.row_upper).any():
        return None
    problem = bulk.new_problem(replace(model, col_lower=lower, col_upper=upper))
    glp_intopt(problem, glp_iocp(msg_lev=GLP_MSG_OFF, presolve=GLP_ON, node_lim=node_lim))
    return problem


def _with_only(model: bulk.Model, members: list[Member]) -> bulk.Model:
    """Return `model` without costs, and with no bounds or constraints but `members`."""
    sizes = {"row": len(model.row_lower), "col": len(model.cost)}
    sides = {"lower": -inf, "upper": inf}
    bounds: dict[str, Any] = {
        f"{axis}_{side}": np.full(n, it) for axis, n in sizes.items() for side, it in sides.items()
    }
    whole, features = model.features, Features()
    for it in members:
        if isinstance(it, Bound):
            bounds[f"{it.kind[:3]}_{it.side}"][it.index] = it.value
        elif it.kind == "set":
            features.sets.append(whole.sets[it.index]._replace(function=None))
        elif it.kind == "indicator":
            features.indicators.append(whole.indicators[it.index])
        else:
            features.thresholds[it.index] = whole.thresholds[it.index]
    binary = [it.col for it in features.indicators]
    bounds["col_lower"][binary] = bounds["col_lower"][binary].clip(min=0)
    bounds["col_upper"][binary] = bounds["col_upper"][binary].clip(max=1)
    cost = np.zeros_like(model.cost)
    return replace(model, cost=cost, features=features, row_names=(), col_names=(), **bounds)


def _all_members(problem: glp_prob, model: bulk.Model) -> list[Member]:
    features, is_convex = model.features, _core.convex_costs(problem)
    finite = np.argwhere(np.isfinite(all_bounds(model))).tolist()
    return [
        *(bound_of(model, variable, side) for variable, side in finite),
        *(Constraint("set", k, it.name) for k, it in enumerate(features.sets) if not is_convex[k]),
        *(Constraint("indicator", k, it.name) for k, it in enumerate(features.indicators)),
        *(Constraint("threshold", j, model.col_names[j]) for j in features.thresholds),
    ]


def integer_subset(problem: glp_prob, model: bulk.Model, conflict: list[Bound]) -> list[Member]:
    """Return a subset for `problem`, which has the `model`.

    `conflict` is a subset for its relaxation, if that is infeasible.
    """
    members: list[Member] = [*conflict] or _all_members(problem, model)
    whole = None if conflict else solved(_with_only(model, members))
    if whole is not None and glp_mip_status(whole) != GLP_NOFEAS:
        if glp_mip_status(whole) == GLP_UNDEF:
            raise GlpError(
                "find_iis: the search has failed to tell whether the problem is feasible"
            )
        return []
    nodes = 0 if whole is None else glp_mip_node_cnt(whole)
    node_lim = min(_FREE_NODES + _NODE_FACTOR * nodes, INT_MAX)
    doubtful = []
    # The columns keep their bounds while the rest is tried, since those make a search easier.
    for of_cols in (False, True):
        for size in (1 << k for k in reversed(range(len(members).bit_length()))):
            candidates = [it for it in members if (it.kind == "column") == of_cols]
            for first in range(0, len(candidates), size):
                group = set(candidates[first : first + size])
                rest = [it for it in members if it not in group]
                trial = solved(_with_only(model, rest), node_lim)
                status = GLP_NOFEAS if trial is None else glp_mip_status(trial)
                members = rest if status == GLP_NOFEAS else members
                doubtful += [*group] if status == GLP_UNDEF and size == 1 else []
    if doubtful:
        listed = ", ".join(map(str, doubtful))
        warn(f"find_iis: the subset may be infeasible without {listed}")
    return members
