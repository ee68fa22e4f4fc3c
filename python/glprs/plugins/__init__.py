"""glprs as a solver of modelling libraries, in their own process.

The modules `pulp`, `pyomo`, `cvxpy` and `linopy` each import their client, and no other one.
"""
