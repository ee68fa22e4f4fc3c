"""What the solvers print."""
