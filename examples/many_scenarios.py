"""Solves the feed mix for 200 prices of soy, on all cores.

For processes, pass ``executor=ProcessPoolExecutor()``. For Dask it is ``client.get_executor()``.
"""

import glprs
import numpy as np

if __name__ == "__main__":
    prices = np.linspace(1, 10, 200)
    problems = [glprs.from_arrays([2, price], [[3, 2], [1, 4]], [30, 20]) for price in prices]
    outcomes = glprs.solve_many(problems, progress=True)
    costs = [glprs.get_solution(it.problem).objective for it in outcomes if it.error is None]
    print(f"{len(costs)} mixes cost from {min(costs):g} to {max(costs):g}")
