"""Six families of LPs, each at two sizes whose nonzeros are a factor of ten apart."""

from itertools import permutations
from math import inf

import numpy as np
from glprs._base.bulk import Model
from numpy.typing import ArrayLike, NDArray

from .builder import Builder, Indices, recipe


def _multicommodity_flow(b: Builder, nodes: int, commodities: int) -> None:
    """Commodities share the arcs of a ring with chords; what does not fit is dear."""
    tail = np.tile(np.arange(nodes), 5)
    steps = [np.full(nodes, 1), np.full(nodes, -1), b.random.randint(2, nodes // 4, 3 * nodes)]
    head = (tail + np.concatenate(steps)) % nodes
    supply = np.zeros((commodities, nodes))
    for row in supply:
        source, *sinks = b.random.permutation(nodes)[:6]
        row[sinks] = -b.random.randint(5, 30, 5)
        row[source] = -row.sum()
    flow = b.cols((commodities, len(tail)), b.random.randint(1, 50, len(tail)))
    balance = b.equations(supply.shape, supply)
    b.put(balance[:, tail], flow)
    b.put(balance[:, head], flow, -1)
    capacity = b.rows(len(tail), upper=b.random.randint(15, 60, len(tail)))
    b.put(capacity, flow)
    b.put(capacity, b.cols(len(tail), 500), -1)


def _planning(b: Builder, products: int, periods: int) -> None:
    """Products are made from one another on shared machines, and stocked or owed."""
    shape, machines = (products, periods), products // 5
    season = 1 + 0.6 * np.sin(np.arange(periods) / 2 + b.random.uniform(0, 2, (products, 1)))
    demand = np.round(season * b.random.randint(10, 60, shape))
    make = b.cols(shape, b.random.uniform(2, 9, shape).round(2))
    stock = b.cols(shape, b.random.uniform(0.1, 0.8, (products, 1)).round(2), upper=200)
    owed = b.cols(shape, b.random.randint(6, 20, (products, 1)))
    balance = b.equations(shape, demand)
    b.put(balance, make)
    for carried, sign in ((stock, 1), (owed, -1)):
        b.put(balance, carried, -sign)
        b.put(balance[:, 1:], carried[:, :-1], sign)
    assembled = np.arange(products // 2)
    for _ in range(2):
        b.put(
            balance[b.random.randint(products // 2, products, len(assembled))],
            make[assembled],
            -0.5,
        )
    hours = b.rows((machines, periods), upper=b.random.randint(600, 1000, (machines, 1)))
    for _ in range(3):
        used = hours[b.random.randint(machines, size=products)]
        b.put(used, make, b.random.uniform(0.4, 1.6, (products, 1)).round(2))
    b.put(hours, b.cols(hours.shape, 7, upper=100), -1)


def _energy(b: Builder, regions: int, hours: int) -> None:
    """Plants, batteries and a ring of lines are sized once, and then run hour by hour."""
    shape, hour, share = (regions, hours), np.arange(hours), hours / 8760

    def weather(memory: int) -> NDArray[np.float64]:
        """Noise with a deviation of one that changes over so many hours."""
        noise = b.random.randn(regions, hours + memory).cumsum(axis=1)
        return np.asarray((noise[:, memory:] - noise[:, :-memory]) / np.sqrt(memory))

    def limit(used: Indices, size: Indices, factor: ArrayLike = 1) -> None:
        rows = b.rows(shape, upper=0)
        b.put(rows, used)
        b.put(rows, size, np.negative(factor))

    def built(yearly_cost: float) -> Indices:
        costs = share * yearly_cost * b.random.uniform(0.85, 1.15, (regions, 1))
        return b.cols((regions, 1), costs.round(1))

    day, year = np.sin((hour - 6) * np.pi / 12), np.cos(hour * np.pi / 4380)
    load = b.random.randint(500, 2000, (regions, 1)) * (1 + 0.2 * day + 0.1 * year)
    balance = b.equations(shape, (load * (1 + 0.05 * weather(12))).round(1))
    wind = (0.35 + 0.1 * year + 0.25 * weather(48)).clip(0, 1).round(3)
    sun = (day.clip(0) * (0.6 - 0.25 * year + 0.15 * weather(24))).clip(0, 1).round(3)
    for yearly_cost, cost, available in ((11e4, 0.1, wind), (45e3, 0.05, sun), (6e4, 110, 1)):
        output = b.cols(shape, cost)
        limit(output, built(yearly_cost), available)
        b.put(balance, output)
    battery, storage = built(5e4), b.equations(shape)
    charge, discharge, level = (b.cols(shape, cost) for cost in (0, 0.5, 0))
    for used, factor, stored in ((charge, 1, -0.95), (discharge, 1, 1.05), (level, 6, 1)):
        limit(used, battery, factor)
        b.put(storage, used, stored)
    b.put(storage, np.roll(level, 1, axis=1), -1)
    b.put(balance, discharge)
    b.put(balance, charge, -1)
    line = built(2e4)
    for source, target in permutations((balance, np.roll(balance, 1, axis=0))):
        flow = b.cols(shape, 0.01)
        limit(flow, line)
        b.put(source, flow, -1)
        b.put(target, flow, 0.97)


def energy(regions: int, hours: int) -> Model:
    """An energy system's model, which has about 28 nonzeros for each region and hour."""
    return recipe(_energy, regions, hours)()


def _transportation(b: Builder, sources: int, sinks: int) -> None:
    """Every source can serve every sink, at a cost that is their distance in the plane."""
    offsets = b.random.rand(sources, 1, 2) - b.random.rand(sinks, 2)
    flow = b.cols((sources, sinks), np.round(1000 * np.linalg.norm(offsets, axis=2)))
    demand, share = b.random.randint(10, 100, sinks), b.random.uniform(1, 3, sources)
    b.put(b.rows(sources, upper=np.ceil(1.05 * demand.sum() * share / share.sum()))[:, None], flow)
    b.put(b.rows(sinks, lower=demand), flow)


def _set_covering(b: Builder, items: int, sets: int) -> None:
    """Each set holds about eight items that lie near one another."""
    chosen = b.cols(sets, b.random.randint(1, 30, sets), upper=1)
    cover = b.rows(items, lower=1)
    offsets = b.random.randint(1, 12, (8, sets)).cumsum(axis=0)
    b.put(cover[(np.arange(sets) + offsets) % items], chosen)


def _l1_fitting(b: Builder, points: int, features: int) -> None:
    """Least absolute deviations, with ten features to a point and heavy-tailed noise."""
    present, values = (
        b.random.randint(features, size=(10, points)),
        b.random.randn(10, points).round(3),
    )
    target = (values * b.random.randn(features)[present]).sum(axis=0)
    fit = b.equations(points, (target + b.random.laplace(size=points)).round(3))
    b.put(fit, b.cols(features, lower=-inf)[present], values)
    b.put(fit, b.cols((2, points), 1), [[1], [-1]])


def _assignment(b: Builder, agents: int, jobs: int) -> None:
    """The relaxation of a generalized assignment in which the cheap choices are the heavy ones."""
    weight = b.random.randint(1, 100, (agents, jobs))
    take = b.cols(weight.shape, 111 - weight + b.random.randint(-10, 11, weight.shape), upper=1)
    b.put(b.equations(jobs, 1), take)
    b.put(b.rows(agents, upper=0.8 * weight.sum(axis=1) / agents)[:, None], take, weight)


LPS = {
    "flow-small": recipe(_multicommodity_flow, 80, 12),
    "flow-large": recipe(_multicommodity_flow, 320, 30),
    "planning-small": recipe(_planning, 50, 24),
    "planning-large": recipe(_planning, 200, 60),
    "transport-small": recipe(_transportation, 80, 250),
    "transport-large": recipe(_transportation, 250, 800),
    "covering-small": recipe(_set_covering, 500, 5000),
    "covering-large": recipe(_set_covering, 5000, 50000),
    "fitting-small": recipe(_l1_fitting, 1000, 50),
    "fitting-large": recipe(_l1_fitting, 10000, 200),
    "assignment-small": recipe(_assignment, 20, 800),
    "assignment-large": recipe(_assignment, 50, 3200),
}
