"""The simplex, interior-point and exact solvers."""
