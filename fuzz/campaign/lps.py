"""Families of random LPs. Given marks for integer columns, most of them make MIPs too.

All numbers are short decimals, which `glp_exact` reads as written. So what is planted in a problem,
such as a feasible point or a dependent row, holds exactly unless it needs more than 15 digits.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy import inf
from numpy.random import Generator
from numpy.typing import NDArray

from benchmarks.checker import Floats

from .problem import Mask, Problem

Family = Callable[[Generator, int, Mask], Problem]
"""Makes a problem from about so many rows, and a mark for each column that is to be integer."""

Shares = tuple[float, float, float, float, float]
"""How often a variable is free, bounded below, bounded above, boxed and fixed."""

_FREE, _BELOW, _ABOVE, _BOXED, _FIXED = range(5)
_ROWS: Shares = (0.03, 0.3, 0.35, 0.17, 0.15)
_COLS: Shares = (0.05, 0.45, 0.08, 0.39, 0.03)

# With more integer columns that lack a bound, too many searches would never end.
_OPEN_INTEGERS = 4


def decimals(values: NDArray[Any]) -> Floats:
    """`values` rounded to 15 digits, which undoes the errors of a few operations on decimals."""
    rounded = np.array(values, dtype=float)
    inexact = rounded != rounded.round()
    rounded[inexact] = [float(f"{value:.14e}") for value in rounded[inexact].tolist()]
    return rounded


def sparse(rng: Generator, m: int, n: int, largest: int = 9) -> Floats:
    """A matrix of whole numbers."""
    density = min(0.9, rng.choice([2.5, 4, 8]) / min(m, n))
    signs = np.where(rng.random((m, n)) < rng.choice([0.1, 0.5, 0.5]), -1.0, 1.0)
    return np.where(rng.random((m, n)) < density, signs * rng.integers(1, largest + 1, (m, n)), 0)


def planted(
    rng: Generator,
    matrix: Floats,
    integer: Mask,
    *,
    rows: Shares = _ROWS,
    cols: Shares = _COLS,
    ties: float = 0.3,
    reach: int = 5,
) -> Problem:
    """A problem around a feasible point within `reach` of zero, as a rule with feasible duals too.

    `ties` is the share of the bounds that the point touches, and of the duals that are zero.
    """
    m, n = matrix.shape
    point = rng.integers(-reach // 2, reach + 1, (n,))
    centre = np.append(_product(matrix, point), point)
    kinds = np.append(rng.choice(5, m, p=rows), rng.choice(5, n, p=cols))
    kinds[m + rng.permutation(np.flatnonzero(integer))[_OPEN_INTEGERS:]] = _BOXED
    room = rng.integers(1, reach + 6, (2, m + n)) * (rng.random((2, m + n)) > ties)
    room[:, kinds == _FIXED] = 0
    lower = np.where((kinds == _FREE) | (kinds == _ABOVE), -inf, centre - room[0])
    upper = np.where((kinds == _FREE) | (kinds == _BELOW), inf, centre + room[1])

    duals = rng.integers(-5, 6, m + n) * (rng.random(m + n) > ties)
    if rng.random() < 0.9:
        duals[np.isinf(np.where(duals > 0, lower, upper))] *= -1
        duals[kinds == _FREE] = 0
    cost = _product(np.hstack([matrix.T, np.eye(n)]), duals)
    maximize = bool(rng.random() < 0.5)
    bounds = decimals(lower), decimals(upper)
    return Problem(matrix, -cost + 0.0 if maximize else cost, *bounds, integer, maximize)


def _product(matrix: Floats, vector: NDArray[Any]) -> Floats:
    """The product, rounded to 15 digits of each sum's terms so that what cancels leaves nothing."""
    sums, sizes = (matrix * vector).sum(axis=1), np.abs(matrix * vector).sum(axis=1)
    places = 14 - np.ceil(np.log10(np.where(sizes > 0, sizes, 1))).astype(int)
    return np.array([round(*pair) for pair in zip(sums.tolist(), places.tolist(), strict=True)])


def plain(rng: Generator, m: int, integer: Mask) -> Problem:
    """Coefficients of one to three digits, and of about one size."""
    unit = int(rng.choice([1, 10, 100]))
    return planted(rng, sparse(rng, m, len(integer), 9 * unit) / unit, integer, ties=0.1)


def degenerate(rng: Generator, m: int, integer: Mask) -> Problem:
    """Many ties, often only zero right-hand sides, and lines that are copies or sums of others."""
    matrix = sparse(rng, m, len(integer), int(rng.choice([1, 1, 3])))
    for lines in (matrix, matrix.T):
        for _ in range(rng.integers(len(lines) // 3 + 2)):
            target, first, second = rng.integers(len(lines), size=3)
            lines[target] = rng.choice([1, 1, -1, 2]) * lines[first]
            lines[target] += rng.choice([0, 0, 1]) * lines[second]
    ties, reach = rng.choice([0.6, 0.9]), int(rng.choice([0, 1, 2]))
    return planted(rng, matrix + 0.0, integer, ties=ties, reach=reach)


def scaled(rng: Generator, m: int, integer: Mask) -> Problem:
    """A harmless problem in other units, which spread the coefficients from 1e-9 to 1e9."""
    problem = (plain if rng.random() < 0.5 else degenerate)(rng, m, integer)
    span = rng.integers(2, 5)
    rows = 10.0 ** rng.integers(-span - 1, span + 1, m)
    cols = np.where(integer, 1, 10.0 ** rng.integers(-span, span + 1, len(integer)))
    units = np.append(rows, 1 / cols)
    return replace(
        problem,
        matrix=decimals(rows[:, None] * problem.matrix * cols),
        cost=decimals(problem.cost * cols),
        lower=decimals(problem.lower * units),
        upper=decimals(problem.upper * units),
    )


def wild(rng: Generator, m: int, integer: Mask) -> Problem:
    """Entries from 1e-9 to 1e9 that are drawn one by one, so that no scaling evens them out."""
    matrix = sparse(rng, m, len(integer))
    span = rng.choice([3, 6, 9])
    is_odd = rng.random(matrix.shape) < rng.choice([0.1, 0.3, 1])
    matrix *= 10.0 ** (rng.integers(-span, span, matrix.shape) * is_odd)
    return planted(rng, decimals(matrix), integer)


def parallel(rng: Generator, m: int, integer: Mask) -> Problem:
    """Rows, or now and then columns, that differ from others in the third to the eleventh place."""
    matrix = sparse(rng, m, len(integer))
    lines = matrix if rng.random() < 0.8 else matrix.T
    for _ in range(rng.integers(1, len(lines) // 3 + 2)):
        target, source = rng.choice(len(lines), 2, replace=False)
        tilt = rng.integers(-2, 3, lines.shape[1]) * (lines[source] != 0)
        lines[target] = rng.choice([1, -1]) * lines[source] + tilt / 10.0 ** rng.integers(3, 12)
    return planted(rng, decimals(matrix) + 0.0, integer, ties=0.5)


def huge(rng: Generator, m: int, integer: Mask) -> Problem:
    """Bounds from 1e9 to 1e30 in the place of missing ones."""
    problem = (plain if rng.random() < 0.7 else free)(rng, m, integer)
    shape = (2, len(problem.lower))
    sizes = rng.choice([1e9, 1e10, 1e12, 1e15, 1e18, 1e20, 1e30], rng.integers(1, 3))
    far = np.where(rng.random(shape) < rng.choice([0.3, 1]), rng.choice(sizes, shape), inf)
    lower, upper = np.maximum(problem.lower, -far[0]), np.minimum(problem.upper, far[1])
    return replace(problem, lower=lower, upper=upper)


def free(rng: Generator, m: int, integer: Mask) -> Problem:
    """Mostly free columns."""
    return planted(rng, sparse(rng, m, len(integer)), integer, cols=(0.7, 0.15, 0.05, 0.1, 0))


def chains(rng: Generator, m: int, integer: Mask) -> Problem:
    """Equations that tie each column to the next, so that errors grow along them."""
    n = len(integer)
    order, links = rng.permutation(n), np.arange(min(m, n) - 1)
    factors = rng.choice([1, -1, 2, -2, 0.5, 3, 10, 0.1, 1.05], rng.integers(1, 4))
    matrix = sparse(rng, m, n)
    matrix[links] *= rng.random((len(links), 1)) < 0.1
    matrix[links, order[links]] = rng.choice(factors, len(links))
    matrix[links, order[links + 1]] = -1
    shares: Shares = (0, 0.05, 0.05, 0, 0.9)
    return planted(rng, matrix + 0.0, integer, rows=shares, cols=(0.4, 0.4, 0, 0.2, 0))


def infeasible(rng: Generator, m: int, integer: Mask) -> Problem:
    """One more row contradicts a sum of bounds by 1e-9 to 10, or now and then just meets it."""
    problem = (plain if rng.random() < 0.5 else degenerate)(rng, m, integer)
    size = len(problem.lower)
    weights = rng.integers(-3, 4, size) * (rng.random(size) < rng.choice([0.2, 0.8]))
    ends = np.where(weights > 0, problem.upper, problem.lower)
    weights[np.isinf(ends)] = 0
    most = _product(np.where(weights, ends, 0)[None], weights)
    row = _product(np.hstack([problem.matrix.T, np.eye(problem.cols)]), weights)
    margin = rng.choice([10, 1, 1, 0.1, 1e-3, 1e-5, 1e-7, 1e-9, 0])
    return problem.with_rows(row[None], decimals(most + margin), inf)


def unbounded(rng: Generator, m: int, integer: Mask) -> Problem:
    """No bound stops a ray, along which the objective gains 1e-5 to 10, or now and then nothing."""
    n = len(integer)
    ray = rng.integers(-2, 3, n) * (rng.random(n) < rng.choice([0.2, 0.8]))
    j = rng.integers(n)
    ray[j] = 1
    matrix = sparse(rng, m, n)
    matrix[:, j] -= (matrix @ ray) * (rng.random(m) < 0.6)
    problem = planted(rng, matrix, integer)
    change = np.append(matrix @ ray, ray)
    cost = problem.cost.copy()
    cost[j] -= cost @ ray + problem.sense * rng.choice([10, 1, 1, 0.1, 1e-3, 1e-5, 0])
    lower = np.where(change < 0, -inf, problem.lower)
    upper = np.where(change > 0, inf, problem.upper)
    return replace(problem, cost=decimals(cost), lower=lower, upper=upper)


def singular(rng: Generator, m: int, integer: Mask) -> tuple[Problem, Mask]:
    """A problem, and a basis in which one column is a combination of one or two others."""
    n = len(integer)
    basics = rng.permutation(n)[: rng.integers(2, min(m, n) + 1)]
    matrix = sparse(rng, m, n, 90) / rng.choice([1, 10])
    sources = basics[1 : rng.integers(2, 4)]
    matrix[:, basics[0]] = _product(matrix[:, sources], rng.choice([1, -1, 3, 0.7], len(sources)))
    basis = np.full(m + n, False)
    basis[m + basics] = basis[rng.permutation(m)[len(basics) :]] = True
    return planted(rng, matrix, integer), basis


def edited(rng: Generator, problem: Problem) -> Problem:
    """`problem` after one kind of edit. Blank rows and columns count as deleted."""
    size = len(problem.lower)
    chosen = rng.random(size) < rng.choice([1.5 / size, 0.2])
    shift = rng.integers(-3, 4, size) * chosen
    match rng.integers(6):
        case 0:
            lower, upper = decimals(problem.lower + shift), decimals(problem.upper + shift)
            return replace(problem, lower=lower, upper=upper)
        case 1:
            return problem.bounded(chosen, problem.lower[chosen], inf)
        case 2:
            return replace(problem, cost=decimals(problem.cost + 5 * shift[problem.rows :]))
        case 3:
            return replace(problem, maximize=not problem.maximize)
        case 4:
            factors = rng.choice([1, 1, 0, -1, 2], problem.matrix.shape)
            matrix = np.where(chosen[problem.rows :], factors, 1) * problem.matrix + 0.0
            return replace(problem, matrix=matrix)
        case _:
            return problem.without(chosen)


FAMILIES: dict[str, Family] = {
    family.__name__: family
    for family in (
        *(plain, degenerate, scaled, wild, parallel),
        *(huge, free, chains, infeasible, unbounded),
    )
}
