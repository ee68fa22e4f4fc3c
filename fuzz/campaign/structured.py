"""Families of textbook models, with their data rounded as users' data are.

A family computes in floating point, as a user's program would. It also knows the ideal model, for
which those data stand.
"""

from collections.abc import Callable
from dataclasses import replace
from math import exp, factorial
from typing import NamedTuple

import numpy as np
from numpy import inf
from numpy.random import Generator

from benchmarks.checker import Floats

from .lps import decimals, sparse
from .problem import Problem


class Model(NamedTuple):
    """A problem, and one in the same units that is free of its rounding errors."""

    problem: Problem
    ideal: Problem


Family = Callable[[Generator, int], Model]
"""Makes a model of a size from 1, which has about ten columns, to 4."""


class _Builder:
    """Collects the columns and rows of a minimization."""

    def __init__(self) -> None:
        self._cols: list[tuple[float, float, float, bool]] = []
        self._rows: list[tuple[dict[int, float], float, float]] = []

    def col(self, cost: float, lower: float = 0, upper: float = inf, whole: bool = False) -> int:
        self._cols.append((cost, lower, upper, whole))
        return len(self._cols) - 1

    def binary(self, cost: float) -> int:
        return self.col(cost, 0, 1, whole=True)

    def row(self, terms: dict[int, float], lower: float = -inf, upper: float = inf) -> None:
        self._rows.append((terms, lower, upper))

    def problem(self) -> Problem:
        cost, lower, upper, integer = np.array(self._cols, float).T.copy()
        matrix = np.zeros((len(self._rows), len(cost)))
        for line, (terms, _, _) in zip(matrix, self._rows, strict=True):
            line[list(terms)] = list(terms.values())
        sides = np.array([row[1:] for row in self._rows], float).T
        return Problem(
            matrix, cost, np.append(sides[0], lower), np.append(sides[1], upper), integer > 0
        )


def _pick(rng: Generator, *values: float) -> float:
    return values[rng.integers(len(values))]


def _whole(rng: Generator, least: int, most: int) -> int:
    return int(rng.integers(least, most + 1))


def _big_m(rng: Generator) -> float:
    return float(10 ** _whole(rng, 4, 12))


def _either_sense(rng: Generator, problem: Problem) -> Problem:
    is_turned = rng.random() < 0.5
    return replace(problem, cost=0.0 - problem.cost, maximize=True) if is_turned else problem


def _each_array(problem: Problem, change: Callable[[Floats], Floats]) -> Problem:
    matrix, cost, lower, upper = map(change, problem.arrays())
    return replace(problem, matrix=matrix, cost=cost, lower=lower, upper=upper)


def _nine_places(values: Floats) -> Floats:
    return np.where(np.abs(values) < 1e5, values.round(9), values) + 0.0


def _in_units(problem: Problem, rows: Floats, cols: Floats) -> Problem:
    units = np.append(rows, 1 / cols)
    matrix, cost = rows[:, None] * problem.matrix * cols, problem.cost * cols
    lower, upper = problem.lower * units, problem.upper * units
    return replace(problem, matrix=matrix, cost=cost, lower=lower, upper=upper)


def _from_decimals(rng: Generator, problem: Problem) -> Model:
    """The model of numbers that were meant to have nine places at most, often in other units."""
    problem = _either_sense(rng, problem)
    ideal = _each_array(problem, _nine_places)
    if rng.random() < 0.4:
        rows = 10 ** rng.integers(-3, 3, problem.rows).astype(float)
        cols = np.where(problem.integer, 1, 10.0 ** rng.integers(-2, 3, problem.cols))
        problem, ideal = _in_units(problem, rows, cols), _in_units(ideal, rows, cols)
    return Model(problem, _each_array(ideal, decimals))


def _long_run(rng: Generator, states: list[int], moves: Floats, cost: Floats) -> Model:
    """The LP of a Markov decision process, with a column for each state and action.

    A column starts from one of `states`, and has a line of probabilities in `moves`. The columns
    sum to one, so one balance row is redundant. The ideal model goes without the first.
    """
    n, m = moves.shape
    discount = _pick(rng, 1, 1, 1, 0.9, 0.99)
    balance = np.eye(m)[:, states] - discount * moves.T
    sides = np.append(np.full(m, (1 - discount) / m), 1)
    lower, upper = np.append(sides, np.zeros(n)), np.append(sides, np.full(n, inf))
    matrix = np.vstack([balance, np.ones(n)])
    problem = _either_sense(rng, Problem(matrix, cost, lower, upper, np.full(n, False)))
    return Model(problem, problem.bounded(0, -inf, inf))


def markov(rng: Generator, size: int) -> Model:
    """A Markov decision process whose probabilities are weights, divided by their sum."""
    m, actions = _whole(rng, 2, 2 + 2 * size), _whole(rng, 2, 3)
    shape = (m * actions, m)
    weights = rng.integers(1, 10, shape) * (rng.random(shape) < _pick(rng, 0.3, 0.6, 1))
    weights = weights * 10.0 ** -(rng.integers(0, 20, shape) * (rng.random(shape) < 0.1))
    weights[:, 0] += rng.integers(1, 4, m * actions)
    moves = weights / weights.sum(axis=1, keepdims=True)
    cost = rng.integers(0, 200, m * actions).astype(float) * 0.1
    return _long_run(rng, [k // actions for k in range(m * actions)], moves, cost)


def inventory(rng: Generator, size: int) -> Model:
    """How much to order at each level of stock, if the demand has a Poisson distribution."""
    levels, mean = _whole(rng, 2 + size, 4 + 2 * size), _pick(rng, 0.05, 0.2, 0.5, 0.5, 1, 2.5)
    chances = [exp(-mean) * mean**k / factorial(k) for k in range(levels + 30)]
    is_tail_the_rest = rng.random() < 0.5
    left = np.zeros((levels, levels))
    for stock in range(levels):
        left[stock, 1 : stock + 1] = chances[:stock][::-1]
        left[stock, 0] = 1 - sum(chances[:stock]) if is_tail_the_rest else sum(chances[stock:])
    held = left @ np.arange(levels)
    short = mean - np.arange(levels) + held
    states, stocks = np.triu_indices(levels)
    cost = _whole(rng, 1, 9) * (stocks > states) + _pick(rng, 0, 0.3, 1) * (stocks - states)
    cost = cost + _pick(rng, 0.1, 0.5, 1) * held[stocks] + _whole(rng, 3, 20) * short[stocks]
    return _long_run(rng, states.tolist(), left[stocks], cost)


def tails(rng: Generator, size: int) -> Model:
    """Sources must cover places. Their strength falls off like a bell, down to 1e-70."""
    m, n = _whole(rng, 3, 4 + 4 * size), _whole(rng, 3, 3 + 3 * size)
    distances = ((rng.random((m, 1, 2)) - rng.random((n, 2))) ** 2).sum(axis=2)
    matrix = np.exp(-distances * _pick(rng, 10, 30, 100))
    needs = matrix.max(axis=1) * rng.uniform(0.1, 1, m)
    lower, upper = np.append(needs, np.zeros(n)), np.full(m + n, inf)
    problem = Problem(matrix, np.ones(n), lower, upper, np.full(n, False))
    return Model(problem, problem)


def balances(rng: Generator, size: int) -> Model:
    """Flows with a balance at every node and for some regions, which depend on each other.

    A supply is the sum of a plan's flows, so it may be nothing but a rounding error. Some arcs
    carry whole loads, and a node may have no arc.
    """
    nodes = _whole(rng, 3, 3 + 2 * size)
    arcs = nodes + _whole(rng, 1, 3 * size)
    starts = rng.integers(nodes, size=arcs)
    ends = (starts + rng.integers(1, nodes, arcs)) % nodes
    places = np.arange(nodes)[:, None]
    integer = rng.random(arcs) < 0.4
    integer[0] = True
    loads = np.where(integer, rng.choice([0.1, 0.8, 1, 2.5], arcs), rng.choice([1, 1, 0.7], arcs))
    matrix = (1.0 * (places == ends) - (places == starts)) * loads
    plan = rng.integers(0, 8, arcs) * np.where(integer, 1, 0.1)
    supply = (matrix * plan).sum(axis=1)
    regions = rng.random((_whole(rng, 0, 2), nodes, 1)) < _pick(rng, 0.5, 1)
    matrix = np.vstack([matrix, (regions * matrix).sum(axis=1)]) + 0.0
    supply = np.append(supply, (regions[:, :, 0] * supply).sum(axis=1))
    capacity = np.where(rng.random(arcs) < 0.7, plan + rng.integers(0, 6, arcs), inf)
    cost = rng.integers(np.where(capacity < inf, -20, 0), 50) * _pick(rng, 1, 0.1)
    lower, upper = np.append(supply, np.zeros(arcs)), np.append(supply, capacity)
    return _from_decimals(rng, Problem(matrix, cost * 1.0, lower, upper, integer))


def lot_sizing(rng: Generator, size: int) -> Model:
    """Items are made in lots, after a set-up that takes some of a shared capacity."""
    items, periods = 1 + (size > 1), _whole(rng, 2, 3 + size // 2)
    unit, build = _pick(rng, 1, 0.1, 0.1, 0.01), _Builder()
    big = _big_m(rng) if rng.random() < 0.7 else None
    loads: list[dict[int, float]] = [{} for _ in range(periods)]
    for _ in range(items):
        demands = (rng.integers(0, 40, periods) * (rng.random(periods) < 0.85) * unit).tolist()
        setup, holding, least = _whole(rng, 5, 90), _whole(rng, 1, 30) * 0.1, _pick(rng, 0, 0, 20)
        carried: dict[int, float] = {}
        for t, demand in enumerate(demands):
            made, stock, on = build.col(_whole(rng, 0, 3)), build.col(holding), build.binary(setup)
            build.row({made: 1, stock: -1, **carried}, demand, demand)
            build.row({made: 1, on: -(big or sum(demands[t:]) + least * unit)}, upper=0)
            if least:
                build.row({made: 1, on: -least * unit}, lower=0)
            carried = {stock: 1}
            loads[t] |= {made: 1, on: 7 * unit}
    for load in loads if rng.random() < 0.6 else ():
        build.row(load, upper=_whole(rng, 35, 70) * items * unit)
    return _from_decimals(rng, build.problem())


def commitment(rng: Generator, size: int) -> Model:
    """Power plants have a least output, ramps and a cost of starting. Lost load is dear."""
    plants, periods, build = 2 + (size > 2), _whole(rng, 2, 2 + (size > 1) + (size > 3)), _Builder()
    dear = _pick(rng, 1e3, 1e4, 1e6)
    supplies: list[dict[int, float]] = [{build.col(dear): 1} for _ in range(periods)]
    total = 0.0
    for _ in range(plants):
        most, price = _whole(rng, 200, 3000) * 0.1, _whole(rng, 100, 900) * 0.1
        least, ramp = _pick(rng, 0.2, 0.3, 0.45) * most, _pick(rng, 0.5, 0.7, 1) * most
        idling, starting = _whole(rng, 0, 500), _whole(rng, 0, 3000)
        big = _big_m(rng) if rng.random() < 0.3 else most
        total += most
        units = [(build.col(price, 0, most), build.binary(idling)) for _ in range(periods)]
        for t, (power, on) in enumerate(units):
            supplies[t][power] = 1
            build.row({power: 1, on: -big}, upper=0)
            build.row({power: 1, on: -least}, lower=0)
            if t:
                earlier, was_on = units[t - 1]
                build.row({build.col(starting, 0, 1): 1, on: -1, was_on: 1}, lower=0)
                build.row({power: 1, earlier: -1}, -ramp, ramp)
    for supply in supplies:
        demand = total * _whole(rng, 2, 10) * 0.1
        build.row(supply, demand, demand)
    return _from_decimals(rng, build.problem())


def switches(rng: Generator, size: int) -> Model:
    """Switches with a big M allow or bar flows and orders. A flow that is needed may be tiny."""
    build, big = _Builder(), _big_m(rng)
    gates = [build.binary(_whole(rng, -9, 30)) for _ in range(_whole(rng, 1, 2 + size))]
    flows = []
    for _ in range(_whole(rng, 1, 2 + 2 * size)):
        is_order = rng.random() < 0.4
        most = _pick(rng, 1, 1, 5) if is_order else _pick(rng, 0.5, 12.3, 1000)
        flows.append(flow := build.col(_whole(rng, -12, 4), 0, most, whole=is_order))
        is_needed = not is_order and rng.random() < 0.4
        if is_needed:
            growth = build.col(_pick(rng, 0, 1), _pick(rng, 0.05, 1))
            build.row({flow: 1, growth: -_pick(rng, 2e-5, 1e-4, 0.003, 0.4)}, 0, 0)
        for _ in range(1 if is_needed else _whole(rng, 1, 2)):
            gate, weight = gates[rng.integers(len(gates))], _pick(rng, 1, 1, 0.04, 0.3, 50)
            if rng.random() < 0.6:
                build.row({flow: weight, gate: -big}, upper=0)
            else:
                build.row({flow: weight, gate: big}, upper=big)
    if rng.random() < 0.6:
        build.row({flow: _whole(rng, 1, 30) * 0.1 for flow in flows}, upper=_whole(rng, 2, 40))
    if rng.random() < 0.3:
        build.row(dict.fromkeys(gates, 1), upper=_whole(rng, 1, len(gates)))
    return _from_decimals(rng, build.problem())


def piecewise(rng: Generator, size: int) -> Model:
    """A sum of piecewise-linear functions, each in the convex or the incremental formulation."""
    build, unit = _Builder(), _pick(rng, 0.1, 1, 10_000)
    budget: dict[int, float] = {}
    side = 0.0
    for _ in range(_whole(rng, 1, 1 + size) + (size > 1)):
        pieces = _whole(rng, 2, 3)
        knots = ((np.cumsum(rng.integers(1, 20, pieces + 1)) - 10) * unit).tolist()
        values = (rng.integers(-40, 41, pieces + 1) * _pick(rng, 1, 0.1)).tolist()
        x = build.col(0, -inf)
        if rng.random() < 0.6:
            weights = [build.col(value) for value in values]
            chosen = [build.binary(0) for _ in range(pieces)]
            build.row({x: -1, **dict(zip(weights, knots, strict=True))}, 0, 0)
            build.row(dict.fromkeys(weights, 1), 1, 1)
            build.row(dict.fromkeys(chosen, 1), 1, 1)
            for k, weight in enumerate(weights):
                build.row({weight: 1, **dict.fromkeys(chosen[max(k - 1, 0) : k + 1], -1)}, upper=0)
        else:
            fills = [build.col(rise, 0, 1) for rise in np.diff(values).tolist()]
            build.row({x: 1, **dict(zip(fills, -np.diff(knots), strict=True))}, knots[0], knots[0])
            for k in range(1, pieces):
                is_full = build.binary(0)
                build.row({fills[k]: 1, is_full: -1}, upper=0)
                build.row({fills[k - 1]: 1, is_full: -1}, lower=0)
        budget[x] = _whole(rng, 1, 8)
        side += budget[x] * (knots[0] + _whole(rng, 0, 10) * 0.1 * (knots[-1] - knots[0]))
    build.row(budget, _pick(rng, side, side, -inf), side)
    return _from_decimals(rng, build.problem())


def _add_knapsack(rng: Generator, build: _Builder, costs: list[float]) -> dict[int, float]:
    """Items that are packed if they gain, or that must cover a need. Returns their weights."""
    weights: dict[int, float] = {build.binary(cost): _whole(rng, 10, 60) for cost in costs}
    side = sum(weights.values()) * _whole(rng, 3, 6) // 10
    build.row(weights, *((-inf, side) if costs[0] < 0 else (side, inf)))
    return weights


def parts(rng: Generator, size: int) -> Model:
    """Independent knapsacks, whose large gains and costs nearly cancel."""
    build, large, unit = _Builder(), 10.0 ** _whole(rng, 3, 8), _pick(rng, 1, 1, 0.25, 0.1)
    for k in range(_whole(rng, 2, 2 + size // 2)):
        extras = rng.integers(0, 30, _whole(rng, 4, 6 + 2 * size)) * unit
        _add_knapsack(rng, build, ((large + extras) * (-1) ** k).tolist())
    return _from_decimals(rng, build.problem())


def penalty(rng: Generator, size: int) -> Model:
    """A knapsack with small gains, beside one cost of 1e8 that must, as a rule, be paid."""
    build = _Builder()
    gains = rng.integers(1, 30, _whole(rng, 4, 6 + 2 * size)) * _pick(rng, 1, 1, 0.1, 0.01)
    weights = _add_knapsack(rng, build, (-gains).tolist())
    dear = build.col(1e8, 0, _pick(rng, 1, 3), whole=rng.random() < 0.7)
    match rng.integers(3):
        case 0:
            build.row({dear: 1}, lower=1)
        case 1:
            spare = build.binary(_whole(rng, 1, 9))
            build.row({dear: 2, spare: 1}, lower=3)
            build.row({**{item: _whole(rng, 1, 9) for item in weights}, spare: 5}, upper=25)
        case _:
            build.row({**weights, dear: 500}, lower=_pick(rng, 30, 500, 520))
    return _from_decimals(rng, build.problem())


def lattice(rng: Generator, size: int) -> Model:
    """Equations in integers that lack one bound or both. Some have no solution, as by parity."""
    m = _whole(rng, 1, 2 + (size > 2))
    n = m + _whole(rng, 1, 3)
    matrix = sparse(rng, m, n, 5) * rng.choice([1, 2, 3, 5], n)
    point = rng.integers(0, 8, n)
    sides = matrix @ point + rng.integers(0, 2, m) * (rng.random() < 0.4)
    lower = np.where(rng.random(n) < _pick(rng, 0.5, 1), -inf, 0)
    cost = (rng.integers(-2, 3, m) @ matrix + rng.integers(0, 5, n) * (lower == 0)) * _pick(
        rng, 0, 1
    )
    lower, upper = np.append(sides, lower), np.append(sides, np.full(n, inf))
    return _from_decimals(rng, Problem(matrix + 0.0, cost + 0.0, lower, upper, np.full(n, True)))


def open_integers(rng: Generator, size: int) -> Model:
    """Inequalities in integers without an upper bound, and a direction that costs nothing."""
    m, n, bounded = _whole(rng, 1, 4 + 2 * size), _whole(rng, 2, 4 + size), _whole(rng, 1, 2)
    whole = rng.integers(-3, 4, (m, n)) * (rng.random((m, n)) < 0.8)
    ray = np.append(1, rng.integers(0, 3, n - 1))
    whole[:, 0] -= whole @ ray + (rng.random(m) < 0.2)
    factors = rng.choice([1, 2, 3, 6, 6], (m, 1))
    matrix = np.hstack([whole * factors, rng.integers(-2, 3, (m, bounded))])
    point = np.append(rng.integers(0, 25, n), rng.integers(0, 6, bounded))
    sides = matrix @ point + rng.integers(0, 6, m)
    cost = np.append(rng.integers(0, 4, n) * (ray == 0), rng.integers(-3, 4, bounded))
    is_open = np.arange(n + bounded) < n
    lower = np.append(np.full(m, -inf), np.zeros(n + bounded))
    upper = np.append(sides, np.where(is_open, inf, _pick(rng, 5, 10)))
    return _from_decimals(rng, Problem(matrix * 1.0, cost.astype(float), lower, upper, is_open))


def _relaxed(family: Family) -> Family:
    def relaxation(rng: Generator, size: int) -> Model:
        problem, ideal = family(rng, size)
        none = np.full(problem.cols, False)
        return Model(replace(problem, integer=none), replace(ideal, integer=none))

    return relaxation


MIP_FAMILIES: dict[str, Family] = {
    family.__name__: family
    for family in (
        *(balances, lot_sizing, commitment, switches, piecewise),
        *(parts, penalty, lattice, open_integers),
    )
}
LP_FAMILIES: dict[str, Family] = {
    **{family.__name__: family for family in (markov, inventory, tails)},
    **{name: _relaxed(family) for name, family in MIP_FAMILIES.items()},
}
