"""Five families of MIPs that the public sets lack, in textbook formulations, at three sizes."""

import numpy as np

from .builder import Builder, recipe


def _lot_sizing(b: Builder, items: int, periods: int) -> None:
    """Items share one machine, and each lot costs a setup in money and in time."""
    shape = (items, periods)
    demand = b.random.randint(20, 180, shape) * (b.random.rand(*shape) < 0.85)
    demand[:, 0] //= 2
    make, stock = b.cols(shape), b.cols(shape, b.random.randint(1, 5, (items, 1)))
    setup = b.binaries(shape, b.random.randint(200, 1000, (items, 1)))
    balance = b.equations(shape, demand)
    b.put(balance, make)
    b.put(balance, stock, -1)
    b.put(balance[:, 1:], stock[:, :-1])
    forcing = b.rows(shape, upper=0)
    b.put(forcing, make)
    b.put(forcing, setup, -demand[:, ::-1].cumsum(axis=1)[:, ::-1])
    hours = b.rows(periods, upper=108 * items)
    b.put(hours, make)
    b.put(hours, setup, b.random.randint(10, 50, (items, 1)))
    b.put(hours, b.cols(periods, 100), -1)


def _unit_commitment(b: Builder, units: int, hours: int) -> None:
    """Generators with start-up costs, ramps and least up and down times meet load and reserve."""
    shape, each = (units, hours), (units, 1)
    most = b.random.randint(50, 450, each)
    least = np.round(most * b.random.uniform(0.25, 0.5, each))
    on = b.binaries(shape, np.round(most * b.random.uniform(2, 6, each)))
    start = b.binaries(shape, np.round(most * b.random.uniform(5, 20, each)))
    stop = b.cols(shape, upper=1)
    power = b.cols(shape, b.random.uniform(12, 30, each).round(2))
    load = np.round(most.sum() * (0.58 - 0.24 * np.cos(np.arange(hours) * np.pi / 12)))
    b.put(b.equations(hours, load), power)
    b.put(b.rows(hours, lower=1.1 * load), on, most)
    for limit, sign in ((most, 1), (least, -1)):
        rows = b.rows(shape, upper=0)
        b.put(rows, power, sign)
        b.put(rows, on, -sign * limit)
        ramp = b.rows((units, hours - 1), upper=np.round(0.55 * most))
        b.put(ramp, power[:, 1:], sign)
        b.put(ramp, power[:, :-1], -sign)
    change = b.equations(shape)
    for cols, sign in ((on, 1), (start, -1), (stop, 1)):
        b.put(change, cols, sign)
    b.put(change[:, 1:], on[:, :-1], -1)
    for event, sign, upper in ((start, -1, 0), (stop, 1, 1)):
        rows, duration = b.rows(shape, upper=upper), b.random.randint(1, 7, each)
        b.put(rows, on, sign)
        for lag in range(6):
            b.put(rows[:, lag:], event[:, : hours - lag], duration > lag)


def _facility_location(b: Builder, sites: int, customers: int) -> None:
    """Sites of limited capacity are opened to serve customers in the plane."""
    demand, size = b.random.randint(5, 36, customers), b.random.randint(10, 160, sites)
    capacity = np.round(4 * demand.sum() * size / size.sum())
    distance = np.linalg.norm(b.random.rand(sites, 1, 2) - b.random.rand(customers, 2), axis=2)
    is_open = b.binaries(sites, np.round(b.random.uniform(100, 110, sites) * size**0.5))
    serve = b.cols(distance.shape, (10 * distance * demand).round(2), upper=1)
    b.put(b.equations(customers, 1), serve)
    load, link = b.rows(sites, upper=0), b.rows(distance.shape, upper=0)
    b.put(load[:, None], serve, demand)
    b.put(load, is_open, -capacity)
    b.put(link, serve)
    b.put(link, is_open[:, None], -1)


def _rostering(b: Builder, nurses: int, weeks: int) -> None:
    """Three shifts a day, with wishes, rest rules and a penalty for each nurse who is missing."""
    days = 7 * weeks
    work = b.binaries((nurses, days, 3), b.random.choice([0, 0, 0, 1, 3], (nurses, days, 3)))
    need = np.round(nurses * np.array([0.27, 0.23, 0.14]) * b.random.uniform(0.8, 1.2, (days, 3)))
    cover = b.equations(need.shape, need)
    b.put(cover, work)
    b.put(cover, b.cols(need.shape, 50, integer=True))
    b.put(cover, b.cols(need.shape, 2, integer=True), -1)
    b.put(b.rows((nurses, days, 1), upper=1), work)
    contract = b.random.choice([3, 4, 5], (nurses, 1, 1)) * weeks
    b.put(b.rows((nurses, 1, 1), contract - 2, contract), work)
    rest = b.rows((nurses, days - 1, 1), upper=1)
    b.put(rest, work[:, :-1, 2:])
    b.put(rest, work[:, 1:, :2])
    stretch = b.rows((nurses, days - 5, 1), upper=5)
    for lag in range(6):
        b.put(stretch, work[:, lag : days - 5 + lag])
    # Neither a working day nor a day off stands alone.
    alone = b.rows((nurses, days - 2, 1), 0, 1)
    for lag, sign in enumerate((1, -1, 1)):
        b.put(alone, work[:, lag : days - 2 + lag], sign)


def _knapsack(b: Builder, resources: int, items: int) -> None:
    """Chu and Beasley's recipe: an item's profit follows its weights."""
    weight = b.random.randint(1, 1000, (resources, items))
    take = b.binaries(items, -np.round(weight.mean(axis=0) + 500 * b.random.rand(items)))
    b.put(b.rows(resources, upper=weight.sum(axis=1) // 2)[:, None], take, weight)


_SIZES = {
    "lots": (_lot_sizing, [(6, 12), (12, 15), (20, 20)]),
    "commitment": (_unit_commitment, [(10, 24), (25, 24), (40, 48)]),
    "facility": (_facility_location, [(15, 50), (30, 80), (50, 100)]),
    "roster": (_rostering, [(8, 2), (14, 3), (20, 4)]),
    "knapsack": (_knapsack, [(5, 40), (10, 40), (5, 80)]),
}

MIPS = {
    f"{name}-{rows}x{cols}": recipe(family, rows, cols)
    for name, (family, sizes) in _SIZES.items()
    for rows, cols in sizes
}
