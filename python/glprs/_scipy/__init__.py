"""SciPy's interface: `linprog` and `milp`."""
