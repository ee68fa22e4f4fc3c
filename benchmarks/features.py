"""Models with functions, indicators and semi-continuous columns: native, by hand, and in SCIP.

The form "by hand" is the textbook one, with a "big M" from the data. SCIP gets the native form.
"""

import random
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations, product
from math import inf, isclose
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import glprs as g
from glprs import Indicator, Piecewise
from scipy.sparse import coo_array

from . import tables
from .isolation import isolated

SHIFT = 0.1
SEEDS = range(4)


class _Builder:
    def __init__(self) -> None:
        self._cols: list[tuple[float, float, float, bool, bool]] = []
        self._rows: list[tuple[dict[int, float], float, float]] = []

    def col(self, cost: float = 0, lower: float = 0, upper: float = inf, semi: bool = False) -> int:
        self._cols.append((cost, lower, upper, False, semi))
        return len(self._cols) - 1

    def binary(self) -> int:
        self._cols.append((0, 0, 1, True, False))
        return len(self._cols) - 1

    def row(self, terms: dict[int, float], lower: float = -inf, upper: float = inf) -> None:
        self._rows.append((terms, lower, upper))

    def problem(self, **features: Any) -> g.glp_prob:
        cost, lower, upper, integer, semi = zip(*self._cols, strict=True)
        terms, *sides = zip(*self._rows, strict=True)
        rows, cols, values = zip(
            *((i, *it) for i, row in enumerate(terms) for it in row.items()), strict=True
        )
        matrix = coo_array((values, (rows, cols)), (len(terms), len(cost)))
        return g.from_arrays(
            cost, matrix, sides[0], sides[1], lower, upper, integer=integer, semi=semi, **features
        )


def transport(size: int, segments: int, seed: int, by_hand: bool) -> g.glp_prob:
    """A transport problem whose arcs have concave costs."""
    draw, model, functions = random.Random(seed), _Builder(), []
    supplies = [draw.randint(10, 30) for _ in range(size)]
    demands = draw.sample(supplies, size)
    flows = {arc: model.col() for arc in product(range(size), repeat=2)}
    for k in range(size):
        model.row({flows[k, j]: 1 for j in range(size)}, supplies[k], supplies[k])
        model.row({flows[i, k]: 1 for i in range(size)}, demands[k], demands[k])
    for (i, j), flow in flows.items():
        step, y = min(supplies[i], demands[j]) / segments, [0.0]
        for slope in sorted((draw.randint(1, 100) for _ in range(segments)), reverse=True):
            y.append(y[-1] + slope * step)
        x = [k * step for k in range(segments + 1)]
        if not by_hand:
            functions.append(Piecewise(flow, x, y))
            continue
        weights, chosen = [model.col(it) for it in y], [model.binary() for _ in range(segments)]
        model.row(dict.fromkeys(weights, 1), 1, 1)
        model.row(dict.fromkeys(chosen, 1), 1, 1)
        model.row({flow: -1} | dict(zip(weights, x, strict=True)), 0, 0)
        for k, weight in enumerate(weights):
            model.row({weight: 1} | dict.fromkeys(chosen[max(k - 1, 0) : k + 1], -1), upper=0)
    return model.problem(piecewise=functions)


def job_shop(jobs: int, machines: int, seed: int, by_hand: bool) -> g.glp_prob:
    """The shortest schedule. In the native form no time has an upper bound."""
    draw, model, indicators = random.Random(seed), _Builder(), []
    length = {task: draw.randint(1, 30) for task in product(range(jobs), range(machines))}
    start, makespan, horizon = (
        {task: model.col() for task in length},
        model.col(1),
        sum(length.values()),
    )
    for job in range(jobs):
        tasks = [(job, machine) for machine in draw.sample(range(machines), machines)]
        for task, later in zip(tasks, [*(start[it] for it in tasks[1:]), makespan], strict=True):
            model.row({later: 1, start[task]: -1}, length[task])
    for machine, pair in product(range(machines), combinations(range(jobs), 2)):
        order = model.binary()
        for value, (first, second) in enumerate((pair, pair[::-1])):
            cols, gap = [start[second, machine], start[first, machine]], length[first, machine]
            if by_hand:
                terms = {cols[0]: 1, cols[1]: -1, order: -horizon if value else horizon}
                model.row(dict(terms), gap - horizon * value)
            else:
                indicators.append(Indicator(order, value, cols, [1, -1], gap))
    return model.problem(indicators=indicators)


def lot_sizing(items: int, periods: int, seed: int, by_hand: bool) -> g.glp_prob:
    """Items that share a machine, and whose lots have a least size."""
    draw, model, capacity = random.Random(seed), _Builder(), 26 * items
    lots: list[list[int]] = [[] for _ in range(periods)]
    for _ in range(items):
        least, holding, before = draw.randint(30, 70), draw.randint(1, 5), dict[int, float]()
        for period in range(periods):
            cost = draw.randint(0, 6)
            if by_hand:
                lot, is_made = model.col(cost), model.binary()
                model.row({lot: 1, is_made: -least}, lower=0)
                model.row({lot: 1, is_made: -capacity}, upper=0)
            else:
                lot = model.col(cost, least, inf, semi=True)
            stock = model.col(holding)
            demand = draw.randint(5, 35) * (period > 1)
            model.row(before | {lot: 1, stock: -1}, demand, demand)
            lots[period].append(lot)
            before = {stock: 1}
    for cols in lots:
        model.row(dict.fromkeys(cols, 1), upper=capacity)
    return model.problem()


FAMILIES: dict[str, list[Callable[[int, bool], g.glp_prob]]] = {
    "piecewise transport": [partial(transport, *it) for it in ((7, 4), (5, 8), (4, 24))],
    "job shop": [partial(job_shop, *it) for it in ((7, 7), (8, 8))],
    "lot sizing": [partial(lot_sizing, *it) for it in ((4, 12), (5, 14))],
}


def _ours(make: Callable[[], g.glp_prob], limit: float) -> tuple[float, float | None]:
    g.glp_term_out(g.GLP_OFF)
    problem, start = make(), time.perf_counter()
    g.glp_simplex(problem, None)
    code = g.glp_intopt(problem, g.glp_iocp(tm_lim=round(1000 * limit)))
    return time.perf_counter() - start, None if code else g.glp_mip_obj_val(problem)


def _scip(make: Callable[[], g.glp_prob], limit: float) -> tuple[float, float | None]:
    import pyscipopt

    g.glp_term_out(g.GLP_OFF)
    scip = pyscipopt.Model()
    scip.hideOutput()
    with tempfile.TemporaryDirectory() as folder:
        g.glp_write_lp(make(), None, path := Path(folder, "model.lp"))
        scip.readProblem(str(path))
    scip.setParam("limits/time", limit)
    start = time.perf_counter()
    scip.optimize()
    return time.perf_counter() - start, scip.getObjVal() if scip.getStatus() == "optimal" else None


def compare(limit: float, cpu: int) -> Iterator[str]:
    """The shifted mean of the milliseconds for each family, and a line for each disagreement."""
    ways = {"native": (_ours, False), "by hand": (_ours, True), "scip": (_scip, False)}
    means: dict[str, list[float]] = {way: [] for way in ways}
    for family, makers in FAMILIES.items():
        seconds: dict[str, list[float]] = {way: [] for way in ways}
        for make, seed in product(makers, SEEDS):
            optima = []
            for way, (solve, by_hand) in ways.items():
                taken, optimum = isolated(partial(solve, partial(make, seed, by_hand), limit), cpu)
                seconds[way].append(taken + SHIFT)
                optima += [] if optimum is None else [optimum]
            if not all(isclose(it, optima[0], rel_tol=1e-6) for it in optima):
                yield f"{family}, seed {seed}: the optima differ: {optima}"
        for way in ways:
            means[way].append(1000 * (geometric_mean(seconds[way]) - SHIFT))
    yield from tables.figures("mean ms", list(FAMILIES), means)
