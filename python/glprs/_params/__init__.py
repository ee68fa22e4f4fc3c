"""The parameter classes of the solvers, and the checks of their fields."""
