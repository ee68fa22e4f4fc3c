"""What it means for a solver that works in floating point to be wrong.

The truth is that of the data as `glp_exact` reads them. Two objectives differ if they are more than
``1e-6 max(1, |optimum|)`` apart. An answer falls into one class:

``right``
    The status and the objective are the exact ones, and the point is within the tolerances.
``agreed``
    A MIP whose exact search was not finished. HiGHS gives the same answer, no exact solution beats
    it, and its integer values have an exact solution with that objective.
``unrefuted``
    The same, but HiGHS gives no answer or one that is not borne out.
``tolerance``
    The answer is not the exact one, but has the evidence that the documentation promises. That is a
    point within the tolerances, which is better than the optimum or belongs to an infeasible
    problem; or duals that bound an unbounded problem once its data change by ``tol_dj``, relative
    to their size; or a certificate that holds if a sum counts as zero once it has cancelled to
    1e-11 of its terms.
``wrong``
    A point breaks the tolerances in the original data, or does not have the objective reported.
    "Optimal" is said of an objective that is worse than an exact solution's, which no tolerance on
    reduced costs excuses, or of an unbounded problem without such duals. "Infeasible" or
    "unbounded" is not the exact status, and has no certificate. A singular basis is accepted.
``failed``, ``stopped``
    The solver gave up, or ran into its limit of time or nodes.
``died``
    The solver raised an exception, ended the process or ignored its time limit.
``unsettled``
    `glp_exact` gave no answer, or one that the check in fractions refutes. That is a fault too.

HiGHS is held to the same rules, but its points to the benchmark's wider tolerances. The
certificates of glprs excuse it as well.
"""

from dataclasses import dataclass, replace
from math import inf
from typing import Literal, NamedTuple

import numpy as np

from benchmarks.checker import (
    FEASIBILITY_TOLERANCE,
    INTEGRALITY_TOLERANCE,
    OBJECTIVE_TOLERANCE,
    Floats,
)

from .exact import Truth
from .lazy import lazy_rows
from .problem import Mask, Problem
from .solve import Answer

Class = Literal[
    "right", "agreed", "unrefuted", "tolerance", "wrong", "failed", "stopped", "died", "unsettled"
]

# The error of a sum of doubles, relative to its terms.
_ROUNDING = 1e-14
# The share of its terms at which a sum in a certificate counts as zero.
_CANCELLED = 1e-11
_DUAL_TOLERANCE = 1e-7


class Verdict(NamedTuple):
    """A class, and which of its rules applies."""

    name: Class
    reason: str = ""


@dataclass(frozen=True)
class Tolerances:
    """How far a value may lie outside its bounds, and an integer column from a whole number.

    The first is `absolute`, plus `of_bound` times the bound, plus `of_terms` times the terms of
    continuous columns, plus the rounding error of all terms. A lazy row has `of_lazy_sum` times the
    sum of those terms on top.
    """

    absolute: float
    of_bound: float
    of_terms: float
    integrality: float
    of_lazy_sum: float = 0


LP = Tolerances(1e-7, 1e-7, 0, inf)
"""The default of ``tol_bnd``, which also holds for the interior-point method."""
MIP = Tolerances(1e-6, 0, 1e-11, 0)
"""What the search asks of an incumbent."""
LAZY = replace(MIP, of_lazy_sum=1e-6)
"""What it asks if a callback holds back some of the rows."""
PEER = Tolerances(
    FEASIBILITY_TOLERANCE, FEASIBILITY_TOLERANCE, FEASIBILITY_TOLERANCE, INTEGRALITY_TOLERANCE
)


@dataclass(frozen=True)
class Certificates:
    """What a solver offers for its status. `start` is where the ray begins."""

    farkas: Floats | None = None
    ray: Floats | None = None
    start: Floats | None = None
    duals: Floats | None = None


def judge(
    problem: Problem, answer: Answer, truth: Truth, tolerances: Tolerances, offered: Certificates
) -> Verdict:
    """The class of `answer`. Whether "unrefuted" is "agreed" is for the caller to say."""
    if answer.claim in ("optimal", "stopped") and answer.x is not None:
        fault = _fault_of_point(problem, answer.x, answer.objective, tolerances)
        if fault:
            return Verdict("wrong", fault)
    match answer.claim:
        case "failed" | "stopped":
            return Verdict(answer.claim, answer.remark)
        case "optimal":
            return _judge_optimum(problem, answer, truth, offered)
    is_infeasible = answer.claim != "unbounded" and truth.best == inf
    if is_infeasible or (answer.claim != "infeasible" and truth.best == -inf):
        return Verdict("right" if truth.is_complete else "unrefuted")
    if truth.best == -inf and problem.integer.any() and tolerances is PEER:
        return Verdict("unrefuted", "infeasible, with an unbounded relaxation")
    is_excused = (answer.claim != "unbounded" and _shows_infeasible(problem, offered)) or (
        answer.claim != "infeasible" and _shows_unbounded(problem, offered)
    )
    return Verdict("tolerance" if is_excused else "wrong", f"{answer.claim}, but {status(truth)}")


def status(truth: Truth) -> str:
    """The exact status, in words that follow "but"."""
    if truth.best == inf:
        return "infeasible" if truth.is_complete else "no exact solution is known"
    return "unbounded" if truth.best == -inf else "has an optimum"


def differ(objective: float, other: float) -> bool:
    return abs(objective - other) > OBJECTIVE_TOLERANCE * max(1.0, abs(other))


def _judge_optimum(
    problem: Problem, answer: Answer, truth: Truth, offered: Certificates
) -> Verdict:
    if isinstance(truth.best, float):
        is_excused = truth.best > 0 or _shows_bounded(problem, offered)
        return Verdict("tolerance" if is_excused else "wrong", f"optimal, but {status(truth)}")
    objective, best = problem.sense * answer.objective, float(truth.best)
    if not differ(objective, best):
        return Verdict("right" if truth.is_complete else "unrefuted")
    assert answer.x is not None
    is_noise = abs(objective - best) <= _ROUNDING * np.abs(problem.cost) @ np.abs(answer.x)
    cause = ", by the rounding of huge terms" if is_noise else ""
    if objective > best:
        return Verdict("wrong", f"worse than the optimum{cause}")
    return Verdict("tolerance", f"better than the optimum{cause}")


def _fault_of_point(problem: Problem, x: Floats, objective: float, tolerances: Tolerances) -> str:
    if not _is_within(problem, x, tolerances):
        return "the point is infeasible"
    if (np.abs(x - x.round())[problem.integer] > tolerances.integrality).any():
        return "the point is fractional"
    terms = problem.cost * x
    if not abs(terms.sum() - objective) <= 1e-9 * abs(objective) + _ROUNDING * np.abs(terms).sum():
        return "the objective is not that of the point"
    return ""


def _is_within(problem: Problem, x: Floats, tolerances: Tolerances) -> bool:
    if not np.isfinite(x).all():
        return False
    # The extra digits keep the errors of this check out of the rounding error that it allows.
    values = np.append(problem.matrix @ x.astype(np.longdouble), x)
    errors = np.abs(x) * (_ROUNDING + tolerances.of_terms * ~problem.integer)
    nearest = np.clip(values, problem.lower, problem.upper)
    allowed = tolerances.absolute + tolerances.of_bound * np.abs(nearest)
    allowed += np.append(np.abs(problem.matrix) @ errors, errors)
    sums = np.abs(problem.matrix @ np.where(problem.integer, 0, x))
    allowed[: problem.rows] += tolerances.of_lazy_sum * sums * lazy_rows(problem.matrix)
    return bool((np.abs(values - nearest) <= allowed).all())


def _unless_cancelled(matrix: Floats, vector: Floats) -> Floats:
    sums = matrix @ vector
    return np.where(np.abs(sums) > _CANCELLED * (np.abs(matrix) @ np.abs(vector)), sums, 0.0)


def _shows_infeasible(problem: Problem, offered: Certificates) -> bool:
    if offered.farkas is None:
        return False
    slopes = np.append(-offered.farkas, _unless_cancelled(problem.matrix.T, offered.farkas))
    ends = np.where(slopes > 0, problem.upper, problem.lower)
    return bool(slopes[slopes != 0] @ ends[slopes != 0] < 0)


def _shows_bounded(problem: Problem, offered: Certificates) -> bool:
    if offered.duals is None:
        return False

    def lacks_bound(slopes: Floats, part: slice) -> Mask:
        return np.isinf(np.where(slopes > 0, problem.lower[part], problem.upper[part]))

    y = problem.sense * offered.duals
    y[lacks_bound(y, slice(problem.rows))] = 0
    slopes = problem.sense * problem.cost - y @ problem.matrix
    terms = np.abs(problem.cost) + np.abs(offered.duals) @ np.abs(problem.matrix)
    errors = _DUAL_TOLERANCE * terms + _ROUNDING * np.abs(y).max() * np.abs(problem.matrix).sum(0)
    return bool((np.abs(slopes) <= errors)[lacks_bound(slopes, slice(problem.rows, None))].all())


def _shows_unbounded(problem: Problem, offered: Certificates) -> bool:
    if offered.ray is None or offered.start is None:
        return False
    changes = np.append(_unless_cancelled(problem.matrix, offered.ray), offered.ray)
    ends = np.where(changes > 0, problem.upper, problem.lower)
    improves = problem.sense * problem.cost @ offered.ray < 0
    is_open = np.isinf(ends[changes != 0]).all()
    return bool(improves and is_open) and _is_within(problem, offered.start, LP)
