"""Families of random MIPs with the structures that presolve, cuts and symmetry look for."""

from dataclasses import replace
from itertools import combinations

import numpy as np
from numpy import inf
from numpy.random import Generator

from benchmarks.checker import Floats

from . import lps
from .lps import Family, planted, sparse
from .problem import Mask, Problem


def _columns(cost: Floats, upper: float | Floats, integer: bool | Mask = True) -> Problem:
    """A minimization over nonnegative columns, as yet without rows."""
    n = len(cost)
    return Problem(np.zeros((0, n)), cost, np.zeros(n), np.full(n, upper), np.full(n, integer))


def _whole(rng: Generator, least: int, most: int, *shape: int) -> Floats:
    return rng.integers(least, most + 1, shape).astype(float)


def _big(rng: Generator) -> float:
    return float(10 ** int(rng.integers(2, 10)))


def big_m(rng: Generator, m: int, integer: Mask) -> Problem:
    """Binary columns that switch rows off through coefficients of 1e2 to 1e9."""
    n, switches = len(integer), min(m, int(rng.integers(1, 13)))
    base = planted(rng, sparse(rng, m, n), integer & (rng.random(n) < 0.3))
    matrix = np.hstack([base.matrix, np.zeros((m, switches))])
    problem = Problem(
        matrix,
        np.append(base.cost, base.sense * _whole(rng, 0, 30, switches)),
        np.append(base.lower, np.zeros(switches)),
        np.append(base.upper, np.ones(switches)),
        np.append(base.integer, np.full(switches, True)),
        base.maximize,
    )
    count = switches + int(rng.integers(switches + 1))
    is_negated = rng.random(count) < 0.3
    big = np.where(is_negated, 1, -1) * _big(rng)
    rows = np.hstack([sparse(rng, count, n), np.zeros((count, switches))])
    rows[np.arange(count), n + np.arange(count) % switches] = big
    return problem.with_rows(rows, -inf, _whole(rng, -9, 9, count) + big * is_negated)


def knapsack(rng: Generator, m: int, integer: Mask) -> Problem:
    """Up to three capacities, with weights up to 1e8 and profits that may follow them."""
    m, n = 1 + m % 3, min(len(integer), 24)
    largest = int(rng.choice([10, 100, 10**4, 10**8]))
    weights = _whole(rng, 1, largest, m, n)
    profit = _whole(rng, 1, largest, n) + rng.choice([0, 1]) * weights[0]
    capacity = (weights * (rng.random(n) < 0.5)).sum(axis=1) - _whole(rng, 0, 1, m)
    problem = _columns(profit / rng.choice([1, 100]), rng.choice([1.0, 1.0, 3.0]))
    return replace(problem, maximize=True).with_rows(weights, -inf, capacity)


def sets(rng: Generator, m: int, integer: Mask) -> Problem:
    """Set partitioning, covering, packing or a mixture, as a rule around a planted partition."""
    n = len(integer)
    matrix = (rng.random((m, n)) < min(0.5, 4 / m)).astype(float)
    if rng.random() < 0.85:
        parts = max(1, min(m // 3, n // 2))
        matrix[:, :parts] = rng.integers(parts, size=(m, 1)) == np.arange(parts)
    kinds = rng.choice(rng.integers(3, size=rng.integers(1, 3)), m)
    cost = _whole(rng, 1, int(rng.choice([1, 5, 100])), n) * (-1 if (kinds == 2).any() else 1)
    lower, upper = np.where(kinds == 2, -inf, 1), np.where(kinds == 1, inf, 1)
    return _columns(cost, 1.0).with_rows(matrix[:, rng.permutation(n)], lower, upper)


def general(rng: Generator, m: int, integer: Mask) -> Problem:
    """A few integer columns with values up to 1e7, and with wide bounds or none."""
    m, n = 1 + m % 6, 2 + len(integer) % 6
    matrix = sparse(rng, m, n, int(rng.choice([5, 30, 1000])))
    reach = int(rng.choice([10, 10**3, 10**5, 10**7]))
    cols = (0.3, 0.4, 0.1, 0.2, 0)
    return planted(rng, matrix, rng.random(n) < 0.85, cols=cols, reach=reach)


def symmetric(rng: Generator, m: int, integer: Mask) -> Problem:
    """Items go into equal bins, some not together. One bin may differ, and so spoil a symmetry."""
    bins, items = 2 + m % 3, 3 + len(integer) % 6
    sizes = rng.choice(_whole(rng, 2, 9, 3), items)
    capacity = np.full(bins, max(sizes.max(), np.ceil(sizes.sum() / bins) + rng.integers(5)))
    price = np.ones(bins)
    (capacity if rng.random() < 0.5 else price)[rng.integers(bins)] += rng.choice([0, 0, 1])
    used = np.eye(bins)
    problem = _columns(np.append(np.zeros(bins * items), price), 1.0)
    once = np.hstack([np.tile(np.eye(items), bins), np.zeros((items, bins))])
    loads = np.hstack([np.kron(used, sizes), -capacity * used])
    problem = problem.with_rows(once, 1, 1).with_rows(loads, -inf, 0)
    for pair in combinations(range(items), 2):
        if rng.random() < 0.15:
            both = np.isin(np.arange(items), pair)
            problem = problem.with_rows(np.hstack([np.kron(used, both), -used]), -inf, 0)
    return problem


def flows(rng: Generator, m: int, integer: Mask) -> Problem:
    """A network whose arcs cost something to open, and whose capacities may be a big M."""
    nodes = 3 + m % 8
    ring, more = np.arange(nodes), min(len(integer), 16)
    tails = np.append(ring, rng.integers(nodes, size=more))
    heads = (tails + np.append(np.ones(nodes), rng.integers(1, nodes, more))) % nodes
    arcs = len(tails)
    incidence = 1.0 * (ring[:, None] == heads) - (ring[:, None] == tails)
    demand = _whole(rng, 0, 20, nodes) * (rng.random(nodes) < 0.7)
    demand[0] -= demand.sum()
    capacity = _whole(rng, 10, 90, arcs) if rng.random() < 0.5 else np.full(arcs, _big(rng))
    demand /= rng.choice([1, 1, 10, 1000])
    cost = np.append(_whole(rng, 0, 9, arcs), _whole(rng, 1, 99, arcs))
    problem = _columns(cost, np.repeat([inf, 1], arcs), np.repeat([False, True], arcs))
    problem = problem.with_rows(np.hstack([incidence, 0 * incidence]) + 0.0, demand, demand)
    return problem.with_rows(np.hstack([np.eye(arcs), np.diag(-capacity)]), -inf, 0)


FAMILIES: dict[str, Family] = lps.FAMILIES | {
    family.__name__: family for family in (big_m, knapsack, sets, general, symmetric, flows)
}
