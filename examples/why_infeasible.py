"""Explains why a plan is infeasible, and why another is unbounded."""

from math import inf

import glprs

plan = glprs.from_arrays(
    cost=[2, 3, 1],
    matrix=[[1, 1, 0], [0, 1, 1], [1, 0, 1]],
    row_lower=[10, -inf, 2],
    row_upper=[inf, 5, inf],
    col_upper=[4, 8, 8],
    row_names=["demand", "oven", "contract"],
    col_names=["bought", "baked", "cakes"],
)
print("These cannot all hold:", *glprs.find_iis(plan), sep="\n  ")
print("Farkas multipliers:", glprs.farkas_certificate(plan))

trade = glprs.from_arrays([-2, 3], [[-1, 1]], row_lower=0, row_upper=0, maximize=True)
print("Buy and sell without end along", glprs.unbounded_ray(trade))
