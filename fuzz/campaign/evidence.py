"""What is known about a base model, by which the answers to all its variants are judged.

`judge` says what a witness is. Objectives here are those of a minimization.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from math import inf
from typing import Literal, NamedTuple

import glprs as g
import numpy as np

from benchmarks.checker import Floats

from .problem import Problem
from .solve import MILLISECONDS

FEASIBILITY = 1e-7
"""The default of ``tol_bnd``."""
LAST_PLACES = 1e-15
"""A few units in the last place, relative to the number."""
ROUNDING = 1e-14
"""The error of a sum of doubles, relative to its terms."""

# What the rounding errors of a long computation can add up to, relative to a row's terms.
_SMALL_MISS = 1e-12
# The rest of what a witness may miss is left for rounding the sides and the point to doubles.
_WIDENED_SHARE = 0.55
_WIDENINGS = 3
# Duals settle a case if they leave no more doubt than this, relative to the objective or to one.
_DOUBT = 1e-8

Source = Literal["an exact solution", "the ideal model's solution", "a solution but for rounding"]


class Witness(NamedTuple):
    """A point that is feasible but for rounding errors."""

    x: Floats
    objective: float
    source: Source


@dataclass
class Evidence:
    """The best objective that is known, whether it is the optimum, and the witnesses.

    `best` is `inf` without a solution, and `-inf` if the relaxation is unbounded. It may come from
    a certificate, which can acquit an answer but is no witness against one.
    """

    best: float = inf
    is_complete: bool = False
    witnesses: list[Witness] = field(default_factory=list)

    def add(self, problem: Problem, x: Floats, source: Source) -> None:
        self.witnesses.append(Witness(x, problem.objective(x), source))
        self.best = min(self.best, self.witnesses[-1].objective)

    def try_point(self, problem: Problem, x: Floats) -> bool:
        """Takes `x`, moved into the columns' bounds, for a witness if it is one."""
        m = problem.rows
        x = np.where(problem.integer, x.round(), x).clip(problem.lower[m:], problem.upper[m:])
        misses, _ = problem.misses(x)
        is_witness = bool((misses[:m] <= _rounding_errors(problem, x)).all())
        if is_witness and problem.objective(x) < self.best:
            self.add(problem, x, "a solution but for rounding")
        return is_witness

    def try_ideal_point(self, problem: Problem, x: Floats) -> None:
        """Takes a solution of the ideal model, unless the data do not stand for that model."""
        misses, _ = problem.misses(x)
        if (misses <= _SMALL_MISS * (1 + problem.terms(x))).all():
            self.add(problem, x, "the ideal model's solution")

    def search_near(self, problem: Problem, starts: Iterable[Floats]) -> None:
        """Solves exactly, with the sides widened by the rounding errors of the terms at a point.

        The integer columns keep their values. The terms at the new point may be smaller, so that
        it is no witness. Then they are those of the next try.
        """
        m = problem.rows
        where = np.append(np.full(m, False), problem.integer)
        for x in starts:
            whole = x[problem.integer].round().clip(problem.lower[where], problem.upper[where])
            fixed = problem.bounded(where, whole, whole)
            solver = fixed.build()
            for _ in range(_WIDENINGS):
                room = _WIDENED_SHARE * _rounding_errors(problem, x)
                g.set_arrays(
                    solver, row_lower=fixed.lower[:m] - room, row_upper=fixed.upper[:m] + room
                )
                code = g.glp_exact(solver, g.glp_smcp(tm_lim=MILLISECONDS))
                found = g.get_solution(solver, g.GLP_SOL)
                if code or found.status == g.GLP_NOFEAS:
                    break
                if self.try_point(problem, x := found.col_value):
                    break


def _rounding_errors(problem: Problem, x: Floats) -> Floats:
    """By how much a witness at `x` may miss each row."""
    m = problem.rows
    is_exact = problem.integer & (problem.matrix == problem.matrix.round())
    terms = np.where(is_exact, 0, problem.magnitudes) @ np.abs(x)
    sides = np.minimum(np.abs(problem.lower[:m]), np.abs(problem.upper[:m]))
    return np.asarray(np.minimum(LAST_PLACES * terms, FEASIBILITY * (1 + sides)))


def _slopes(problem: Problem, y: Floats, share: float) -> tuple[Floats, Floats]:
    """The duals of the rows and columns, and the bound that each pushes against.

    A row's dual that lacks its bound is dropped, and so is a reduced cost within `share` of its
    terms.
    """
    m = problem.rows
    y = np.where(np.isinf(np.where(y > 0, problem.lower[:m], problem.upper[:m])), 0, y)
    reduced = (problem.sense * problem.cost - y @ problem.extended).astype(float)
    reduced[np.abs(reduced) <= share * (np.abs(problem.cost) + np.abs(y) @ problem.magnitudes)] = 0
    slopes = np.concatenate([y, reduced])
    return slopes, np.where(slopes == 0, 0, np.where(slopes > 0, problem.lower, problem.upper))


def _without_noise(vector: Floats) -> Floats:
    return np.where(np.abs(vector) > LAST_PLACES * np.abs(vector).max(initial=0), vector, 0)


def shows_bounded(problem: Problem, duals: Floats, share: float) -> bool:
    """Whether the duals bound the objective once the data change by `share` of their size."""
    tries = (problem.sense * duals, _without_noise(problem.sense * duals))
    return any(np.isfinite(_slopes(problem, y, share)[1]).all() for y in tries)


def shows_unbounded(problem: Problem, ray: Floats, share: float) -> bool:
    """Whether no bound stops `ray`, if a sum within `share` of its terms counts as zero.

    The objective must gain more than a rounding error.
    """
    changes = problem.values(ray)
    changes[np.abs(changes) <= share * problem.terms(ray)] = 0
    ends = np.where(changes > 0, problem.upper, problem.lower)
    gains = -problem.objective(ray) > LAST_PLACES * np.abs(problem.cost) @ np.abs(ray)
    return bool(gains and np.isinf(ends[changes != 0]).all())


def _bound(problem: Problem, y: Floats, x: Floats) -> tuple[float, float]:
    """The bound of weak duality, and what rounding errors at points like `x` could change in it."""
    slopes, ends = _slopes(problem, _without_noise(y), ROUNDING)
    if not np.isfinite(ends).all():
        return -inf, inf
    # A better point has terms where `x` has none.
    sizes = np.abs(x) + 1e-3 * np.abs(x).max(initial=0) + 1
    doubt = ROUNDING * np.abs(slopes) @ (problem.terms(sizes) + np.abs(ends))
    return float(slopes.astype(np.longdouble) @ ends), float(doubt)


def from_duals(problem: Problem, x: Floats, duals: Floats) -> Evidence | None:
    """The optimum of an LP, if the duals show that no witness can be much better than `x`."""
    bound, doubt = _bound(problem, problem.sense * duals, x)
    is_tight = abs(problem.objective(x) - bound) + doubt <= _DOUBT * problem.objective_size(x)
    is_close = (problem.misses(x)[0] <= _SMALL_MISS * problem.terms(np.abs(x) + 1)).all()
    return Evidence(bound, True) if is_tight and is_close else None


def from_farkas(problem: Problem, x: Floats, multipliers: Floats) -> Evidence | None:
    """That an LP is infeasible, if the multipliers show it by far more than rounding errors."""
    bound, doubt = _bound(replace(problem, cost=np.zeros(problem.cols)), multipliers, x)
    return Evidence(inf, True) if bound > 100 * doubt else None
