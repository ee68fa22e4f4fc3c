"""Solves an LP and a MIP through SciPy's interface, without SciPy.

Chairs earn 5 and tables 4. They share 24 units of wood and 6 hours of work.
"""

from glprs import linprog, milp

loss = [-5, -4]
needs = [[6, 4], [1, 2]]
stock = [24, 6]

relaxed = linprog(loss, A_ub=needs, b_ub=stock)
print(relaxed.x.round(6), f"earn {-relaxed.fun:g}; marginals", relaxed.ineqlin.marginals.round(6))

whole = milp(loss, integrality=1, constraints=(needs, 0, stock))
print(whole["x"], f"earn {-whole['fun']:g}")
