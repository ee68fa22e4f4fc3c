"""Problems as plain NumPy data, and their way into and out of glprs or swiglpk."""

import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass

import glprs as g
import numpy as np
import pytest

from benchmarks.solvers import bound_type

INF = np.inf


@dataclass
class Lp:
    """Bounds are given for the rows and then the columns, as GLPK numbers its variables."""

    matrix: np.ndarray
    cost: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    constant: float = 0.0
    maximize: bool = False

    def __post_init__(self):
        for name in ("matrix", "cost", "lower", "upper"):
            setattr(self, name, np.array(getattr(self, name), dtype=float))


def workshop():
    """Maximize 3x + 5y + 1 with x <= 4, 2y <= 12, 3x + 2y <= 18: the optimum is 37 at (2, 6)."""
    lower, upper = [-INF, -INF, -INF, 0, 0], [4, 12, 18, INF, INF]
    return Lp([[1, 0], [0, 2], [3, 2]], [3, 5], lower, upper, constant=1, maximize=True)


def covering(rows, cols, density=0.3, seed=0):
    """A minimization with an optimum, whose slack basis is dual but not primal feasible."""
    rng = np.random.default_rng(seed)
    matrix = rng.uniform(1, 9, (rows, cols)) * (rng.random((rows, cols)) < density)
    lower = np.concatenate([matrix @ rng.uniform(0.1, 0.5, cols), np.zeros(cols)])
    upper = np.concatenate([np.full(rows, INF), np.ones(cols)])
    return Lp(matrix, rng.uniform(1, 9, cols), lower, upper)


def random_bounds(rng, centre):
    """Bounds of any type around `centre`, which often lies on one of them."""
    lower, upper = centre - rng.choice([0, 0, 1, 3]), centre + rng.choice([0, 0, 2, 5])
    choices = [(-INF, INF), (lower, INF), (-INF, upper), (lower, upper), (centre, centre)]
    return choices[rng.choice(5, p=[0.1, 0.3, 0.2, 0.3, 0.1])]


def random_lp(rng):
    """A small LP of whole numbers, so that ties and degenerate vertices are common."""
    m, n = rng.integers(0, 9, 2)
    matrix = rng.integers(-3, 4, (m, n)) * (rng.random((m, n)) < rng.choice([0.25, 0.5, 0.9]))
    for lines in (matrix, matrix.T):
        if len(lines) > 1 and rng.random() < 0.25:
            lines[0] = rng.choice([-2, 1, 3]) * lines[-1]
    point = rng.integers(-2, 4, n)
    activity = matrix @ point + rng.choice([0, 0, 1]) * rng.integers(-4, 5, m)
    bounds = np.array([random_bounds(rng, centre) for centre in [*activity, *point]]).reshape(-1, 2)
    cost = rng.integers(-4, 5, n) * (rng.random(n) < 0.8)
    return Lp(matrix, cost, *bounds.T, float(rng.integers(-5, 5)), rng.random() < 0.5)


def typed(lower, upper):
    """The arguments `type`, `lb` and `ub` for these bounds."""
    return bound_type(g, lower, upper), float(lower), float(upper)


def filled(array_class, convert, items):
    array = array_class(len(items) + 1)
    for k, item in enumerate(items, 1):
        array[k] = convert(item)
    return array


def ints(items, lib=g):
    return filled(lib.intArray, int, items)


def doubles(items, lib=g):
    return filled(lib.doubleArray, float, items)


def build(lp, lib=g):
    p = lib.glp_create_prob()
    m, n = lp.matrix.shape
    lib.glp_set_obj_dir(p, g.GLP_MAX if lp.maximize else g.GLP_MIN)
    for i in range(m):
        lib.glp_set_row_bnds(p, lib.glp_add_rows(p, 1), *typed(lp.lower[i], lp.upper[i]))
    for k in range(m, m + n):
        lib.glp_set_col_bnds(p, lib.glp_add_cols(p, 1), *typed(lp.lower[k], lp.upper[k]))
    for j, cost in enumerate([lp.constant, *lp.cost]):
        lib.glp_set_obj_coef(p, j, float(cost))
    rows, cols = lp.matrix.nonzero()
    values = doubles(lp.matrix[rows, cols], lib)
    lib.glp_load_matrix(p, len(rows), ints(rows + 1, lib), ints(cols + 1, lib), values)
    return p


def each(p, what, lib=g):
    """The results of glp_get_row_<what> for all rows, then of glp_get_col_<what>."""
    rows = [getattr(lib, f"glp_get_row_{what}")(p, i + 1) for i in range(lib.glp_get_num_rows(p))]
    cols = [getattr(lib, f"glp_get_col_{what}")(p, j + 1) for j in range(lib.glp_get_num_cols(p))]
    return rows + cols


def entries(p, axis, k, lib=g):
    """The (index, value) pairs of a "row" or "col", in the order in which they are given."""
    get = getattr(lib, f"glp_get_mat_{axis}")
    size = get(p, k, None, None) + 1
    ind, val = lib.intArray(size), lib.doubleArray(size)
    return [(ind[t], val[t]) for t in range(1, get(p, k, ind, val) + 1)]


def data_of(p, lib=g):
    """All that the getters say of a problem, apart from its solution."""
    rows, cols = range(1, lib.glp_get_num_rows(p) + 1), range(1, lib.glp_get_num_cols(p) + 1)
    whole = ["prob_name", "obj_name", "obj_dir", "num_nz", "num_int", "num_bin"]
    return {
        **{what: getattr(lib, f"glp_get_{what}")(p) for what in whole},
        **{what: each(p, what, lib) for what in ["name", "type", "lb", "ub", "stat"]},
        "cost": [lib.glp_get_obj_coef(p, j) for j in [0, *cols]],
        "kind": [lib.glp_get_col_kind(p, j) for j in cols],
        "rii": [lib.glp_get_rii(p, i) for i in rows],
        "sjj": [lib.glp_get_sjj(p, j) for j in cols],
        "rows": [sorted(entries(p, "row", i, lib)) for i in rows],
        "cols": [sorted(entries(p, "col", j, lib)) for j in cols],
    }


def solution_of(p):
    whole = ["status", "prim_stat", "dual_stat", "obj_val", "unbnd_ray"]
    return [getattr(g, f"glp_get_{what}")(p) for what in whole], each(p, "prim"), each(p, "dual")


def as_lp(p):
    """The problem that the getters describe."""
    data = data_of(p)
    matrix = np.zeros((len(data["rows"]), len(data["cols"])))
    for i, row in enumerate(data["rows"]):
        for j, value in row:
            matrix[i, j - 1] = value
    lower, upper = (
        [bound if abs(bound) < 1e308 else bound * INF for bound in data[side]]
        for side in ("lb", "ub")
    )
    constant, *cost = data["cost"]
    return Lp(matrix, cost, lower, upper, constant, data["obj_dir"] == g.GLP_MAX)


def solve(p, **fields):
    """Solves quietly, unless `fields` say otherwise."""
    return g.glp_simplex(p, g.glp_smcp(**{"msg_lev": g.GLP_MSG_OFF, **fields}))


@contextmanager
def interrupted(p):
    """Presses Ctrl-C once `p` is being solved, and expects the block to end by that."""

    def press_once_solving():
        try:
            while not finished.wait(0.001):
                g.glp_get_num_rows(p)
        except g.GlpError:
            signal.raise_signal(signal.SIGINT)

    finished = threading.Event()
    with ThreadPoolExecutor(1) as pool:
        pool.submit(press_once_solving)
        try:
            with pytest.raises(KeyboardInterrupt):
                yield
        finally:
            finished.set()


def watched(p, run):
    """The result of `run` in another thread, and how often this one was refused `p` meanwhile."""
    refusals = 0
    with ThreadPoolExecutor(1) as pool:
        solving = pool.submit(run)
        while not solving.done():
            try:
                g.glp_get_num_rows(p)
            except g.GlpError:
                refusals += 1
    return solving.result(), refusals


def symmetric(lp, copies):
    """`copies` of `lp` in a ring, in which a third of each row's terms come from the next copy."""
    ring = 2 * np.eye(copies) + np.roll(np.eye(copies), 1, axis=1)
    rows = len(lp.matrix)
    bounds = [
        np.concatenate([3 * np.tile(side[:rows], copies), np.tile(side[rows:], copies)])
        for side in (lp.lower, lp.upper)
    ]
    return Lp(np.kron(ring, lp.matrix), np.tile(lp.cost, copies), *bounds, 0, lp.maximize)
