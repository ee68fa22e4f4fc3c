"""The time and memory that it takes to make a large problem from a sparse matrix."""

import importlib
import time
from functools import partial

from . import tables
from .footprint import mebibytes, since
from .isolation import isolated
from .timing import REPEATS

ROWS, COLS, PER_COLUMN = 100_000, 500_000, 10


def _load(solver: str) -> list[float]:
    """The milliseconds and the mebibytes. The peak includes Python, SciPy and the input."""
    import numpy as np
    from scipy.sparse import csc_array

    random, band = np.random.default_rng(0), ROWS // PER_COLUMN
    rows = random.integers(0, band, (COLS, PER_COLUMN), np.int32)
    rows += np.arange(0, ROWS, band, dtype=np.int32)
    starts = np.arange(0, rows.size + 1, PER_COLUMN, dtype=np.int32)
    matrix = csc_array((random.uniform(1, 9, rows.size), rows.ravel(), starts), (ROWS, COLS))
    cost, ones = random.uniform(1, 9, COLS), np.ones(ROWS)

    if solver == "glprs":
        from glprs import from_arrays

        work = partial(from_arrays, cost, matrix, ones)
    else:
        highs = importlib.import_module("highspy").Highs()
        highs.silent()
        highs.addRows(ROWS, ones, ones * np.inf, 0, starts[:0], starts[:0], cost[:0])
        bounds = (np.zeros(COLS), np.full(COLS, np.inf))
        entries = (matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
        work = partial(highs.addCols, COLS, cost, *bounds, *entries)

    baseline = mebibytes("VmRSS")
    start = time.perf_counter()
    loaded = work()
    seconds = time.perf_counter() - start
    del loaded
    return [1000 * seconds, *since(baseline)]


def from_sparse(cpu: int) -> list[str]:
    """A table of the best figures of glprs and of HiGHS, each from a fresh process."""
    figures = {}
    for solver in ("glprs", "highs"):
        runs = [isolated(partial(_load, solver), cpu, fresh=True) for _ in range(REPEATS)]
        figures[solver] = [min(column) for column in zip(*runs, strict=True)]
    title = f"loading {COLS * PER_COLUMN:,} nonzeros"
    return list(tables.figures(title, ["ms", "peak MiB", "growth MiB"], figures))
