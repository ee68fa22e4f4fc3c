"""Runs power stations hour by hour, each time with a plan for the hours ahead.

One MIP serves all hours. Before each solve its demands and its first state are replaced, and the
last plan, moved on by one hour, is its start.
"""

import glprs
import numpy as np


def cost_of_running(units: int, horizon: int, hours: int, seed: int = 0) -> float:
    """Return the cost of meeting a random demand for so many `hours`."""
    rng = np.random.default_rng(seed)
    most, fuel = rng.uniform(50, 150, units), rng.uniform(10, 30, units)
    idling, starting = rng.uniform(200, 600, units), rng.uniform(300, 1500, units)
    time = np.arange(hours + horizon)
    load = 0.55 + 0.25 * np.sin(time * np.pi / 12) + rng.uniform(-0.05, 0.05, len(time))

    # The columns say, for each hour and unit: is it on, has it just started, what does it give?
    size = horizon * units
    one, none, limit = np.eye(size), np.zeros((size, size)), np.diag(np.tile(most, horizon))
    total = np.kron(np.eye(horizon), np.ones(units))
    matrix = np.block(
        [
            [np.eye(size, k=-units) - one, one, none],  # Coming on is a start.
            [0 * total, 0 * total, total],  # The demand is met.
            [limit, none, -one],  # A unit gives up to its limit,
            [-0.4 * limit, none, one],  # and at least 40% of that while it is on.
        ]
    )
    costs = np.tile([idling, starting, fuel], horizon)
    kind = np.repeat(["on", "start", "power"], size)
    upper = np.where(kind == "power", np.inf, 1)
    problem = glprs.from_arrays(costs.ravel(), matrix, 0, col_upper=upper, integer=kind == "on")

    paid, start = 0.0, dict[int, float]()
    for hour in range(hours):
        glprs.set_rows(
            problem, range(size, size + horizon), lower=most.sum() * load[hour:][:horizon]
        )
        plan = glprs.solve(problem, start=start or None).col_value.reshape(3, horizon, units)
        paid += float((costs[:, :units] * plan[:, 0]).sum())
        glprs.set_rows(problem, range(units), lower=-plan[0, 0].round())
        start = dict(enumerate(plan[0, 1:].ravel()))
    return paid


if __name__ == "__main__":
    print(f"A day costs {cost_of_running(units=4, horizon=6, hours=24):.0f}")
