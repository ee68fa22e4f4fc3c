"""The truth about a problem, in rational arithmetic.

`search` is branch and bound over `glp_exact`; an LP is a tree of one node. `prove` trusts none of
its answers. It checks points, rays and the bounds of weak duality in `Fraction`, from the data.
Objectives here are those of a minimization.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import lru_cache
from math import floor, inf, isinf
from time import monotonic

import glprs as g
import numpy as np
from glprs._base import bulk

from benchmarks.checker import Floats

from .problem import Problem
from .solve import MILLISECONDS

Value = Fraction | float
"""A float is infinite."""

# Beyond this, the decimal that a whole double stands for need not be the integer that was meant.
_LARGEST_BRANCH = 10**15

# A longer search would use up the time of its case, and the solver would be blamed for that.
_SECONDS = 30


class Unsettled(Exception):
    """`glp_exact` gave no answer, or one that does not hold."""


@dataclass
class Truth:
    """What is known exactly.

    Attributes:
        best: The least objective found: `inf` without a solution, and `-inf` if the relaxation is
            unbounded.
        point: The solution that has it, or from which the ray starts.
        is_complete: Whether `best` is the optimum.
        leaves: If so, the subproblems that hold all solutions between them.
    """

    best: Value = inf
    point: list[Fraction] = field(default_factory=list)
    is_complete: bool = False
    leaves: list[Problem] = field(default_factory=list)


def search(problem: Problem, hints: Iterable[Floats], nodes: int) -> Truth:
    """Tries the integer values of each hint, and then at most so many nodes, depth first."""
    truth, solver = Truth(), problem.build()
    m, integers = problem.rows, np.flatnonzero(problem.integer).tolist()
    root = _solve(solver, problem)
    if isinstance(root, float) or not integers:
        return Truth(root, _point(solver), True, [problem])

    where = np.append(np.full(m, False), problem.integer)
    for x in hints:
        values = np.clip(x[problem.integer].round(), problem.lower[where], problem.upper[where])
        objective = _solve(solver, problem.bounded(where, values, values), is_edited=True)
        if objective < truth.best:
            truth.best, truth.point = objective, _point(solver)

    waiting, deadline = [problem], monotonic() + _SECONDS
    while waiting and nodes and truth.best > root and monotonic() < deadline:
        nodes, node = nodes - 1, waiting.pop()
        objective = _solve(solver, node, is_edited=True)
        if objective >= truth.best:
            truth.leaves.append(node)
            continue
        point = _point(solver)
        j = min(integers, key=lambda j: _distance_from_half(point[j]))
        if point[j].denominator == 1:
            truth.best, truth.point = objective, point
            truth.leaves.append(node)
        elif abs(point[j]) < _LARGEST_BRANCH:
            k, below = m + j, floor(point[j])
            down = node.bounded(k, node.lower[k], below)
            up = node.bounded(k, below + 1, node.upper[k])
            waiting += [up, down] if point[j] - below < 0.5 else [down, up]
        else:
            return truth
    if truth.best == root:
        return replace(truth, is_complete=True, leaves=[problem])
    return replace(truth, is_complete=not waiting)


def prove(problem: Problem, truth: Truth) -> None:
    """Raises `Unsettled` unless `truth` holds."""
    if truth.best != inf:
        _require(_is_feasible(problem, truth.point), "the exact point is infeasible")
    if truth.best == -inf:
        _require(_has_ray(problem), "there is no exact ray")
        return
    if truth.best != inf:
        is_whole = all(truth.point[j].denominator == 1 for j in np.flatnonzero(problem.integer))
        _require(is_whole, "the exact point is fractional")
        _require(_objective(problem, truth.point) == truth.best, "the exact objective is false")
    for leaf in truth.leaves if truth.is_complete else ():
        _require(_proven_bound(leaf) >= truth.best, "the exact bound does not hold")


def _distance_from_half(value: Fraction) -> float:
    """That of the fractional part. Whole numbers come after all others."""
    part = value.numerator % value.denominator
    return abs(part / value.denominator - 0.5) if part else inf


def _require(holds: bool, complaint: str) -> None:
    if not holds:
        raise Unsettled(complaint)


def _solve(solver: g.glp_prob, problem: Problem, *, is_edited: bool = False) -> Value:
    """The optimum of the relaxation, which `solver` holds but for bounds that are edited."""
    if is_edited:
        bulk.set_vectors(solver, **problem.bounds())
    code = g.glp_exact(solver, g.glp_smcp(msg_lev=g.GLP_MSG_OFF, tm_lim=MILLISECONDS))
    _require(code == 0, f"glp_exact returns {code}")
    status = g.glp_get_status(solver)
    if status == g.GLP_OPT:
        return problem.sense * (g.glp_exact_obj_val(solver) - _number(problem.constant))
    return inf if status == g.GLP_NOFEAS else -inf


def _point(solver: g.glp_prob) -> list[Fraction]:
    return [g.glp_exact_col_prim(solver, j + 1) for j in range(g.glp_get_num_cols(solver))]


def _duals(solver: g.glp_prob, sense: int) -> list[Fraction]:
    return [sense * g.glp_exact_row_dual(solver, i + 1) for i in range(g.glp_get_num_rows(solver))]


@lru_cache(maxsize=1 << 14)
def _number(x: float) -> Fraction:
    number = g.glp_exact_number(x)
    _require(float(number) == x, "an exact number does not round to its double")
    return number


def _bounds(bounds: Floats) -> list[Value]:
    return [bound if isinf(bound) else _number(bound) for bound in bounds.tolist()]


def _dot(line: Floats, vector: Sequence[Fraction]) -> Fraction:
    pairs = zip(line.tolist(), vector, strict=True)
    return sum((_number(a) * value for a, value in pairs if a and value), Fraction())


def _objective(problem: Problem, x: Sequence[Fraction]) -> Fraction:
    return problem.sense * _dot(problem.cost, x)


def _is_feasible(problem: Problem, x: Sequence[Fraction]) -> bool:
    values = [*(_dot(row, x) for row in problem.matrix), *x]
    triples = zip(_bounds(problem.lower), values, _bounds(problem.upper), strict=True)
    return all(lower <= value <= upper for lower, value, upper in triples)


def _dual_bound(problem: Problem, y: Sequence[Fraction]) -> Value:
    """The least ``y @ r + (c - y @ A) @ x`` within the bounds: no solution can do better."""
    columns = zip(problem.cost.tolist(), problem.matrix.T, strict=True)
    slopes = [*y, *(problem.sense * _number(cost) - _dot(col, y) for cost, col in columns)]
    bound: Value = Fraction()
    triples = zip(slopes, _bounds(problem.lower), _bounds(problem.upper), strict=True)
    for slope, lower, upper in triples:
        if slope:
            end = lower if slope > 0 else upper
            if isinstance(end, float):
                return -inf
            bound += slope * end
    return bound


def _proven_bound(problem: Problem) -> Value:
    """A bound on the relaxation's objective, which is `inf` if Farkas's lemma applies."""
    solver = problem.build()
    if _solve(solver, problem) != inf:
        return _dual_bound(problem, _duals(solver, problem.sense))
    # The multipliers are the duals of the least total violation of the rows.
    m, n = problem.matrix.shape
    elastic = Problem(
        np.hstack([problem.matrix, np.eye(m), -np.eye(m)]),
        np.append(np.zeros(n), np.ones(2 * m)),
        np.append(problem.lower, np.zeros(2 * m)),
        np.append(problem.upper, np.full(2 * m, inf)),
        np.full(n + 2 * m, False),
    )
    solver = elastic.build()
    _solve(solver, elastic)
    return inf if _dual_bound(replace(problem, cost=np.zeros(n)), _duals(solver, 1)) > 0 else -inf


def _has_ray(problem: Problem) -> bool:
    """Whether the best direction that no bound stops, cut off at a box, improves the objective."""
    box = np.append(np.full(problem.rows, inf), np.ones(problem.cols))
    lower, upper = np.where(problem.lower > -inf, 0, -box), np.where(problem.upper < inf, 0, box)
    cone = replace(problem, lower=lower, upper=upper)
    solver = cone.build()
    _solve(solver, cone)
    ray = _point(solver)
    return _is_feasible(cone, ray) and _objective(cone, ray) < 0
