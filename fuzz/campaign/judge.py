"""What it means for a solver that works in floating point to be wrong.

Data are rounded, so an answer is judged for the model that they stand for.

**Feasible.** A point is feasible if each row and column is within ``1e-7 (1 + |bound|)``, plus
1e-14 of the terms of its sum, in the data that the solver was given. Integer columns are exactly
whole. A lazy row may be missed by ``1e-6 (1 + |s|)``, where ``s`` sums its continuous terms.

**Witness.** A witness is a point of the base model that is feasible but for rounding errors. It has
whole integer columns, keeps the columns' bounds, and is one of these.

- An exact solution of the data as `glp_exact` reads them.
- An exact solution of the ideal model, if the family knows one.
- A point that misses each row by at most 1e-15 of its terms, in extended precision. It comes from
  the answer to any variant, from HiGHS, or from exact arithmetic with the sides widened.

On nearly singular data the last kind can be much better than the exact optimum, and counts all the
same. It has two limits. A whole coefficient times an integer column has no rounding error, so a big
M opens no closed switch. And the miss is at most ``1e-7 (1 + |bound|)``, or else rows that
contradict each other would hold at any point that is far enough away. A witness holds for every
variant, because a variant moves no number by more than its last digit.

**Better.** Objectives are compared in the base model's units, without constant, shift, scale and
padding. The tolerance is ``1e-6 max(1, |objective|)`` plus 1e-15 of the objective's terms, which
include the shift. If one cost is 1e5 times all others, its term does not widen the first part. If
the objective takes whole values, the tolerance is at most half a step, unless its terms are too
large for doubles to show one.

An answer falls into one class:

``right``
    The status and the objective are the true ones, by exact arithmetic or by a certificate that
    holds in extended precision. The point is feasible.
``agreed``
    A MIP whose exact search was not finished. HiGHS gives the same answer, and no witness beats it.
``unrefuted``
    The same, but HiGHS gives no answer or another one.
``tolerance``
    The answer is not the true one, but keeps the contract. Its point is feasible, and is better
    than every witness or belongs to a problem without one. Or it is "optimal" and has duals that
    hold but for rounding errors. Or only the last kind of witness is better, although all the data
    are decimals of at most fifteen digits, which stand for themselves. Or it is "unbounded" and has
    a feasible point and a ray, in whose rows a sum counts as zero once it has cancelled to 1e-11 of
    its terms.
``wrong``
    A point is not feasible, even one of the pool, or does not have the objective reported.
    "Optimal" is said although a witness is better, or of an unbounded problem without such duals.
    "Infeasible" is said although there is a witness. "Unbounded" is false and has no such ray. A
    singular basis is accepted. The bound of a search, stopped or not, is beyond a witness: by 1e-9
    in the place of 1e-6 if that is an exact solution, and the variant has not moved the data in
    their last digit.
``failed``, ``stopped``
    The solver gave up, or ran into its limit of time or nodes.
``died``
    The solver raised an exception, ended the process or ignored its time limit.
``unsettled``
    `glp_exact` gave no answer, or one that the check in fractions refutes. That is a fault too.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from math import inf, isnan
from typing import Literal, NamedTuple

import numpy as np

from benchmarks.checker import OBJECTIVE_TOLERANCE, Floats

from .evidence import FEASIBILITY, LAST_PLACES, ROUNDING, Evidence, shows_bounded, shows_unbounded
from .lazy import lazy_rows
from .problem import Problem
from .solve import Answer, Certificates
from .variants import Variant

Class = Literal[
    "right", "agreed", "unrefuted", "tolerance", "wrong", "failed", "stopped", "died", "unsettled"
]

_LAZY_TOLERANCE = 1e-6
_DUAL_TOLERANCE = 1e-7
# The relative error of a number that is reported, as against one that a tolerance lets pass.
_REPORTED = 1e-9
# The share of its terms at which a sum along a ray counts as zero.
_CANCELLED = 1e-11


class Verdict(NamedTuple):
    """A class, and which of its rules applies."""

    name: Class
    reason: str = ""


@dataclass
class Hearing:
    """An answer to a variant of `base`. Its `certificates` are fetched only if they are needed."""

    base: Problem
    variant: Variant
    answer: Answer
    certificates: Callable[[], Certificates] = Certificates

    @cached_property
    def point(self) -> Floats | None:
        """The answer's point as one of the base model, if it has one and that is finite."""
        x = self.answer.x
        return x - self.variant.shift if x is not None and np.isfinite(x).all() else None

    @cached_property
    def objective(self) -> float:
        """That of the point, as the base model's minimization, with what the padding loses."""
        assert self.point is not None
        padding, x = self.variant.case.padding, self.answer.of_padding
        loss = padding.price * (x.sum() - 1) if padding and x is not None else 0.0
        return self.base.objective(self.point) + float(loss)

    def verdict(self, evidence: Evidence) -> Verdict:
        """The answer's class. Whether "unrefuted" is "agreed" is for the caller to say."""
        answer = self.answer
        if self._fault_of_point:
            return Verdict("wrong", self._fault_of_point)
        match answer.claim:
            case "failed":
                return Verdict("failed", answer.remark)
            case "stopped":
                verdict = Verdict("stopped", answer.remark)
            case "optimal":
                verdict = self._judge_optimum(evidence)
            case _:
                return self._judge_status(evidence)
        return verdict if verdict.name == "wrong" else self._false_bound(evidence) or verdict

    def tolerance(self, other: Floats, relative: float = OBJECTIVE_TOLERANCE) -> float:
        """By how much the objective at a point of the base model may be better."""
        costs = np.abs(self.base.cost)
        terms = float(costs @ np.abs(other + self.variant.shift))
        terms = max(terms, float(costs @ np.abs(other)), self._terms)
        tolerance = relative * self.base.objective_size(other) + LAST_PLACES * terms
        step = self.base.step * self.variant.keeps_step
        return min(tolerance, step / 2) if np.spacing(terms) < step / 2 else tolerance

    @cached_property
    def _terms(self) -> float:
        x = self.answer.x
        return 0.0 if x is None else float(np.abs(self.base.cost) @ np.abs(x))

    def _in_base_units(self, reported: float) -> tuple[float, float]:
        """A value of the variant's objective, and the size of what has been taken off it."""
        variant, base = self.variant, self.base
        problem, padding = variant.case.problem, variant.case.padding
        value = base.sense * (np.longdouble(reported) - problem.constant) / variant.scale
        size = abs(problem.constant) / variant.scale
        moved = base.sense * (base.cost.astype(np.longdouble) * variant.shift).sum()
        price = padding.price if padding else 0.0
        return float(value - moved - price), size + price

    @cached_property
    def _fault_of_point(self) -> str:
        answer, case = self.answer, self.variant.case
        if answer.claim not in ("optimal", "stopped") or answer.x is None:
            return ""
        holds = partial(is_feasible, case.problem, has_lazy_rows=case.way.callback == "lazy")
        if not holds(answer.x):
            return "the point is infeasible"
        if not all(map(holds, answer.other_points)):
            return "a point of the pool is infeasible"
        whole = answer.x[case.problem.integer]
        if (whole != whole.round()).any():
            return "the point is fractional"
        padding, x = case.padding, answer.of_padding
        if padding and x is not None and not padding.holds(x, FEASIBILITY):
            return "the point is infeasible in the padding"
        reported, size = self._in_base_units(answer.objective)
        allowed = _REPORTED * max(1.0, abs(self.objective)) + ROUNDING * (self._terms + size)
        # Taking the shift off the point has rounded it once more.
        assert self.point is not None
        allowed += float(np.abs(self.base.cost) @ np.spacing(np.abs(self.point)))
        if not abs(reported - self.objective) <= allowed:
            return "the objective is not that of the point"
        return ""

    def _judge_optimum(self, evidence: Evidence) -> Verdict:
        assert self.point is not None
        if evidence.best == -inf:
            return self._judge_optimum_of_unbounded()
        better = [
            source
            for x, objective, source in evidence.witnesses
            if self.objective > objective and self.objective - objective > self.tolerance(x)
        ]
        if set(better) == {"a solution but for rounding"} and _has_short_decimals(self.base):
            return Verdict("tolerance", "optimal for the decimals as they are written")
        if better:
            return Verdict("wrong", f"worse than {better[0]}")
        if evidence.best == inf:
            return Verdict("tolerance", f"optimal, but {status(evidence)}")
        excess = self.objective - evidence.best
        if excess and abs(excess) > self.tolerance(self.point):
            if excess < 0:
                return Verdict("tolerance", "better than the optimum")
            if not evidence.witnesses:
                return Verdict("unrefuted")
        return Verdict("right" if evidence.is_complete else "unrefuted")

    def _judge_optimum_of_unbounded(self) -> Verdict:
        problem, duals = self.variant.case.problem, self.certificates().duals
        if duals is not None and shows_bounded(problem, duals, ROUNDING):
            return Verdict("tolerance", "optimal, but unbounded")
        is_close = duals is not None and shows_bounded(problem, duals, _DUAL_TOLERANCE)
        return Verdict("wrong", f"optimal{' within tol_dj' * is_close}, but unbounded")

    def _false_bound(self, evidence: Evidence) -> Verdict | None:
        if isnan(self.answer.bound):
            return None
        bound, size = self._in_base_units(self.answer.bound)
        for x, objective, source in evidence.witnesses:
            is_own = source == "an exact solution" and self.variant.keeps_step
            relative = _REPORTED if is_own else OBJECTIVE_TOLERANCE
            excess = bound - objective - LAST_PLACES * size
            if excess > 0 and excess > self.tolerance(x, relative):
                return Verdict("wrong", f"the bound is beyond {source}")
        return None

    def _judge_status(self, evidence: Evidence) -> Verdict:
        claim = self.answer.claim
        if claim != "infeasible" and evidence.best == -inf:
            return Verdict("right")
        if claim != "unbounded" and not evidence.witnesses:
            is_shown = evidence.best == inf and evidence.is_complete
            return Verdict("right" if is_shown else "unrefuted")
        if claim != "infeasible" and self._has_ray():
            return Verdict("tolerance", f"{claim}, but {status(evidence)}")
        if claim == "unbounded":
            return Verdict("wrong", f"unbounded, but {status(evidence)}")
        return Verdict("wrong", f"{claim}, but there is {evidence.witnesses[0].source}")

    def _has_ray(self) -> bool:
        problem, offered = self.variant.case.problem, self.certificates()
        if offered.ray is None or offered.start is None:
            return False
        is_open = shows_unbounded(problem, offered.ray, _CANCELLED)
        return is_open and is_feasible(problem, offered.start)


def _has_short_decimals(problem: Problem) -> bool:
    """Whether fifteen digits are enough for every entry and bound."""
    numbers = np.concatenate([problem.matrix.ravel(), problem.lower, problem.upper])
    return all(float(f"{number:.15g}") == number for number in numbers.tolist())


def status(evidence: Evidence) -> str:
    """The true status, in words that follow "but"."""
    if evidence.best == inf:
        return "infeasible" if evidence.is_complete else "no witness is known"
    return "unbounded" if evidence.best == -inf else "has an optimum"


def is_feasible(problem: Problem, x: Floats, *, has_lazy_rows: bool = False) -> bool:
    """Whether `x` is within the tolerances of the rows and of the columns' bounds."""
    if not np.isfinite(x).all():
        return False
    misses, bounds = problem.misses(x)
    if misses.max() <= FEASIBILITY:
        return True
    allowed = FEASIBILITY * (1 + np.abs(bounds))
    if has_lazy_rows:
        sums = np.abs(problem.matrix @ np.where(problem.integer, 0, x))
        rows = allowed[: problem.rows]
        np.maximum(rows, _LAZY_TOLERANCE * (1 + sums) * lazy_rows(problem.matrix), out=rows)
    return bool((misses <= allowed + ROUNDING * problem.terms(x)).all())
