"""Measures glprs against other solvers. Start it with `benchmarks/run`.

A set of problems is a row of `problems.SETS`, and a way to solve one is a row of
`solvers.SOLVERS`. `timing` runs one on the other under `isolation`, `checker` judges the answer,
and `tables` prints the results. `footprint` measures peak memory and reading.
"""
