"""Plans the capacities of plants under uncertain demand, by Benders's decomposition (1962).

The master problem chooses the capacities. For each scenario, one transport LP is solved again with
other bounds, and its dual values give the master a row that estimates that scenario's cost.
"""

import glprs
import numpy as np

SHORTAGE_COST = 5.0


def least_cost(plants: int, towns: int, scenarios: int, seed: int = 0) -> float:
    """Return the least expected cost of building and delivering, for random data."""
    rng = np.random.default_rng(seed)
    distances = np.linalg.norm(rng.random((plants, 1, 2)) - rng.random((towns, 2)), axis=2)
    building = rng.uniform(0.5, 1, plants)
    demands = rng.uniform(5, 15, towns) * rng.uniform(0.5, 1.5, (scenarios, towns))

    # A row for each plant and each town; a column for each route and each town's shortage.
    sent = np.hstack([np.kron(np.eye(plants), np.ones(towns)), np.zeros((plants, towns))])
    received = np.tile(np.eye(towns), plants + 1)
    costs = np.append(distances, np.full(towns, SHORTAGE_COST))
    transport = glprs.from_arrays(costs, np.vstack([sent, received]))
    # The capacities, and then an estimate for each scenario.
    master = glprs.from_arrays(np.append(building, np.full(scenarios, 1 / scenarios)))
    while True:
        plan = glprs.solve(master)
        capacities, estimates = np.split(plan.col_value, [plants])
        glprs.set_rows(transport, range(plants), upper=capacities)
        cuts, sides = [], []
        for scenario, demand in enumerate(demands):
            glprs.set_rows(transport, range(plants, plants + towns), lower=demand)
            delivery = glprs.solve(transport)
            if delivery.objective > estimates[scenario] + 1e-6:
                savings = delivery.row_dual[:plants]
                cuts.append(np.append(-savings, np.arange(scenarios) == scenario))
                sides.append(delivery.objective - savings @ capacities)
        if not cuts:
            return plan.objective
        glprs.add_rows(master, np.array(cuts), lower=sides)


if __name__ == "__main__":
    print(f"The least expected cost is {least_cost(plants=5, towns=10, scenarios=8):.2f}")
