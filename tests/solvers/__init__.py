"""The solvers. The tests in this folder itself hold for all of them."""
