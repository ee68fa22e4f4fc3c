"""Why a problem is infeasible or unbounded."""

from collections.abc import Callable
from copy import copy

import numpy as np

from .. import _core
from .._arrays.conversion import Floats, entry_columns
from .._base import bulk, checks
from .._base.c_types import COL, ROW
from .._base.constants import GLP_EBOUND, GLP_MSG_OFF
from .._core import GlpError, glp_prob
from .._params import smcp
from .._solvers import simplex
from .._solvers.bounds import fix_equal_bounds
from .conflicts import all_bounds, find_conflict, solve_exactly
from .filtering import integer_subset
from .members import LOWER, Bound, Constraint, bound_of

__all__ = ["Bound", "Constraint", "farkas_certificate", "find_iis", "unbounded_ray"]

# A sum that has shrunk to this share of its terms counts as zero.
_ZERO_SUM = 1e-11


def farkas_certificate(P: glp_prob) -> Floats | None:
    """Return a multiplier ``y[i]`` for each row that proves the LP infeasible, or else None.

    Within the columns' bounds, the greatest ``(y @ A) @ x`` is less than the least ``y @ r`` within
    the rows' bounds. So ``A @ x == r`` cannot be. Take an element of ``y @ A`` for zero if it
    is at most 1e-11 times that of ``abs(y) @ abs(A)``.

    The proof is that of the last solve. If that has left none, a copy of `P` is solved. Integer
    restrictions are ignored. Crossed bounds, which need no proof, raise `GlpError`.
    """
    multipliers = _proof("farkas_certificate", P, bulk.farkas)
    if multipliers is None or _uses_finite_bounds(model := bulk.export(P), multipliers):
        return multipliers
    # No threshold separates noise from small multipliers. An irreducible subset has no noise.
    variables, sides, weights = find_conflict(model, multipliers)
    signed = np.zeros(len(multipliers) + len(model.cost))
    signed[variables] = np.where(sides == LOWER, weights, -weights)
    return signed[: len(multipliers)] if len(weights) else multipliers


def unbounded_ray(P: glp_prob) -> Floats | None:
    """Return a direction ``d[j]`` for each column in which the LP is unbounded, or else None.

    From any feasible ``x``, all of ``x + t * d`` with ``t > 0`` is feasible, and the objective
    improves with ``t``: of several, the first level that is unbounded. The ray is found as in
    `farkas_certificate`.
    """
    return _proof("unbounded_ray", P, bulk.ray)


def find_iis(P: glp_prob) -> list[Bound | Constraint]:
    """Return an irreducible infeasible subset, or an empty list if the problem is feasible.

    The members of the list contradict each other, and without any one of them they do not. Each
    side of a row or column counts on its own. Rows come first. There may be other such subsets, and
    smaller ones. `P` need not have been solved, and stays as it is.

    Integer columns stay integer throughout, and the column of an indicator constraint stays binary.
    For a MIP this takes at least one search for each member. If such a search reaches its limit of
    nodes, its member stays in the list, and a warning says that it may be needless.
    """
    model = bulk.export(checks.instance("find_iis", "P", P, glp_prob))
    bounds = all_bounds(model)
    crossed = np.flatnonzero(bounds[:, 0] > bounds[:, 1])
    if len(crossed):
        members = [(int(crossed[0]), side) for side in range(2)]
    elif (multipliers := _proof("find_iis", P, bulk.farkas)) is None:
        members = []
    else:
        variables, sides, _ = find_conflict(model, multipliers)
        members = list(zip(variables.tolist(), sides.tolist(), strict=True))
    subset = [bound_of(model, *member) for member in members]
    return integer_subset(P, model, subset) if _core.is_mip(P) else [*subset]


def _uses_finite_bounds(model: bulk.Model, multipliers: Floats) -> bool:
    """Return whether the certificate needs no infinite bound, apart from sums that cancel."""
    terms, cols = model.values * multipliers[model.indices], entry_columns(model.starts)
    sums, sizes = (np.bincount(cols, it, len(model.cost)) for it in (terms, abs(terms)))
    weights = np.concatenate([multipliers, np.where(abs(sums) > _ZERO_SUM * sizes, -sums, 0)])
    return not np.isinf(all_bounds(model)[np.stack([weights > 0, weights < 0], axis=1)]).any()


def _proof(routine: str, P: glp_prob, read: Callable[[glp_prob], Floats | None]) -> Floats | None:
    """Return what `read` finds in `P`, or else in a copy that has just been solved."""
    stored = read(checks.instance(routine, "P", P, glp_prob))
    if stored is not None:
        return stored
    with copy(P) as problem:
        fix_equal_bounds(problem)
        settings = smcp.settings(smcp.glp_smcp(msg_lev=GLP_MSG_OFF))
        code = simplex.run(problem, settings, repairs_basis=True)
        if code == GLP_EBOUND:
            raise GlpError(f"{routine}: a lower bound lies above its upper bound; see find_iis")
        if code == 0:
            return read(problem)
        # The exact solver needs a row and a column. These are free and fixed, and change nothing.
        for axis in (ROW, COL):
            _core.append(problem, axis, 1)
        solve_exactly(problem)
        proof = read(problem)
        return None if proof is None else proof[:-1]
