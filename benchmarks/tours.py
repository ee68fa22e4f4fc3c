"""Round trips whose subtours a callback forbids, against another version of glprs.

Both run the same program, which adds its rows with ``glp_add_rows``.
"""

import random
import time
from collections.abc import Iterator
from functools import partial
from itertools import combinations, product
from math import dist
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import glprs
import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from . import tables
from .isolation import isolated
from .solvers import import_release

SIZES = (100, 150, 200)
SEEDS = range(4)


def _solve(folder: Path | None, size: int, seed: int, limit: float) -> tuple[float, float | None]:
    g: Any = import_release(folder) if folder else glprs
    g.glp_term_out(g.GLP_OFF)
    draw, ends = random.Random(seed), np.array(list(combinations(range(size), 2)))
    cities = [(draw.random(), draw.random()) for _ in range(size)]
    lengths = [dist(cities[a], cities[b]) for a, b in ends]
    touches = [(ends == city).any(axis=1) for city in range(size)]
    problem = g.from_arrays(lengths, touches, 2, 2, col_upper=1, integer=True)

    def forbid_subtours(tree: Any, _: None) -> None:
        if g.glp_ios_reason(tree) != g.GLP_IROWGEN:
            return
        used = ends[g.get_solution(problem, g.GLP_SOL).col_value > 1e-6]
        graph = coo_array((np.ones(len(used)), tuple(used.T)), (size, size))
        count, parts = connected_components(graph, directed=False)
        for part in range(count if count > 1 else 0):
            inner = np.append(0, 1 + np.flatnonzero((parts[ends] == part).all(axis=1)))
            i = g.glp_add_rows(problem, 1)
            g.glp_set_row_bnds(problem, i, g.GLP_UP, 0, int((parts == part).sum()) - 1)
            g.glp_set_mat_row(problem, i, len(inner) - 1, inner, np.ones(len(inner)))

    start = time.perf_counter()
    g.glp_simplex(problem, None)
    code = g.glp_intopt(problem, g.glp_iocp(cb_func=forbid_subtours, tm_lim=round(1000 * limit)))
    return time.perf_counter() - start, None if code else round(g.glp_mip_obj_val(problem), 6)


def compare(release: Path | None, limit: float, cpu: int) -> Iterator[str]:
    """The mean of the milliseconds for each size, and a line for each disagreement."""
    folders = {"glprs": None} | ({"release": release} if release else {})
    results = {
        (name, size, seed): isolated(partial(_solve, folders[name], size, seed, limit), cpu)
        for size, seed, name in product(SIZES, SEEDS, folders)
    }
    for size, seed in product(SIZES, SEEDS):
        if len(optima := {results[name, size, seed][1] for name in folders}) > 1:
            yield f"{size} cities, seed {seed}: {optima}, where None is no proof"
    means = {
        name: [1000 * geometric_mean(results[name, size, it][0] for it in SEEDS) for size in SIZES]
        for name in folders
    }
    yield from tables.figures("mean ms", [f"{size} cities" for size in SIZES], means)
