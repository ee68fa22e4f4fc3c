"""Searches a hard knapsack problem for some seconds: three, or the first argument.

A terminal shows one live line with the incumbent, the bound and the gap. A pipe gets plain lines.
"""

import sys

import glprs
import numpy as np

random = np.random.default_rng(0)
weights = random.integers(10, 60, (25, 150))
values = weights.mean(axis=0) + random.uniform(0, 15, 150)
problem = glprs.from_arrays(
    values, weights, row_upper=weights.sum(axis=1) // 2, col_upper=1, integer=True, maximize=True
)
seconds = float(sys.argv[1]) if len(sys.argv) > 1 else 3
glprs.glp_intopt(problem, glprs.glp_iocp(presolve=glprs.GLP_ON, tm_lim=round(1000 * seconds)))
