"""Mixed-integer programs as plain data, brute force to solve them, and ways to watch a search."""

from dataclasses import dataclass
from itertools import product

import glprs as g
import numpy as np
import pytest
from glprs._solvers import intopt
from glprs._solvers.experiment import Experiment

from tests.support import problems
from tests.support.problems import INF, Lp, random_bounds

CUTS = ("gmi_cuts", "mir_cuts", "cov_cuts", "clq_cuts")
# Branch and bound with nothing else, so that a test decides what happens.
BARE = {"auto": g.GLP_OFF, "pp_tech": g.GLP_PP_NONE}


@dataclass
class Mip:
    lp: Lp
    integer: np.ndarray


def binary(matrix, cost, lower, upper, maximize=False):
    """A problem of binary columns, given the bounds of its rows."""
    m, n = np.shape(matrix)
    lower = [*np.broadcast_to(lower, m), *[0] * n]
    upper = [*np.broadcast_to(upper, m), *[1] * n]
    return Mip(Lp(matrix, cost, lower, upper, maximize=maximize), np.full(n, True))


def knapsack(rows=3, cols=12, seed=0):
    """A maximization that needs a tree, and whose objective is not integral."""
    rng = np.random.default_rng(seed)
    matrix = rng.integers(10, 60, (rows, cols))
    cost = matrix.mean(axis=0) + rng.uniform(0, 15, cols)
    return binary(matrix, cost, -INF, matrix.sum(axis=1) // 2, maximize=True)


def endless():
    """Solutions are easy to find, and the proof of an optimum is out of reach."""
    return knapsack(25, 150)


def random_mip(rng):
    """Bounded integer columns, and perhaps a last one that is continuous, with any bounds."""
    m, n = rng.integers(0, 5), rng.integers(1, 7)
    has_continuous = rng.random() < 0.5
    point = rng.integers(-2, 3, n)
    cols = [(x - rng.integers(0, 3), x + rng.integers(0, 3)) for x in point]
    if rng.random() < 0.3:
        point, cols = rng.integers(0, 2, n), [(0, 1)] * n
    if has_continuous:
        cols[-1] = random_bounds(rng, point[-1] + 0.5)
    matrix = rng.integers(-6, 7, (m, n)) * (rng.random((m, n)) < 0.8)
    rows = [random_bounds(rng, centre) for centre in matrix @ point + rng.integers(-4, 5, m) / 2]
    cost = rng.integers(-9, 10, n) / rng.choice([1, 1, 7])
    lp = Lp(matrix, cost, *np.array(rows + cols).T, rng.integers(-5, 5) / 2, rng.random() < 0.5)
    return Mip(lp, np.arange(n) < n - has_continuous)


def integer_points(mip):
    """Every assignment of the integer columns, as the rows of a matrix."""
    m = len(mip.lp.matrix)
    bounds = zip(mip.lp.lower[m:][mip.integer], mip.lp.upper[m:][mip.integer], strict=True)
    return np.array(list(product(*(np.arange(low, high + 1) for low, high in bounds))))


def brute_force(mip, allowed=None):
    """The optimum over the points that `allowed` keeps, or None. One column may be continuous."""
    lp, m = mip.lp, len(mip.lp.matrix)
    points = integer_points(mip)
    points = points if allowed is None else points[allowed(points)]
    activities = points @ lp.matrix[:, mip.integer].T
    is_pure = mip.integer.all()
    column, cost = (np.zeros(m), 0) if is_pure else (lp.matrix[:, -1], lp.cost[-1])
    low, high = (np.full(len(points), 0 if is_pure else side[-1]) for side in (lp.lower, lp.upper))
    is_feasible = np.full(len(points), True)
    for i, a in enumerate(column):
        least, most = lp.lower[i] - activities[:, i], lp.upper[i] - activities[:, i]
        if a == 0:
            is_feasible &= (least <= 0) & (most >= 0)
        else:
            least, most = (least / a, most / a) if a > 0 else (most / a, least / a)
            low, high = np.maximum(low, least), np.minimum(high, most)
    is_feasible &= low <= high + 1e-12
    objectives = points @ lp.cost[mip.integer] + lp.constant
    if cost:
        objectives += cost * (high if (cost > 0) == lp.maximize else low)
    if not is_feasible.any():
        return None
    return (max if lp.maximize else min)(objectives[is_feasible])


def build(mip, lib=g):
    p = problems.build(mip.lp, lib)
    for j in np.flatnonzero(mip.integer).tolist():
        lib.glp_set_col_kind(p, j + 1, g.GLP_IV)
    return p


def relaxed(mip):
    """The problem, with its relaxation solved."""
    p = build(mip)
    assert problems.solve(p) == 0
    return p


def search(p, **fields):
    """Searches quietly, unless `fields` say otherwise. The limit makes a hang a failure."""
    return g.glp_intopt(p, g.glp_iocp(**{"msg_lev": g.GLP_MSG_OFF, "tm_lim": 30_000, **fields}))


def on(reason, action):
    """A callback that calls `action(tree)` for one reason."""
    return lambda tree, _: g.glp_ios_reason(tree) == reason and action(tree)


def col_values(p, get=g.glp_mip_col_val):
    return np.array([get(p, j + 1) for j in range(g.glp_get_num_cols(p))])


def assert_feasible(p, mip):
    """The stored integer solution meets the data of `mip`, and its numbers belong together."""
    lp, x = mip.lp, col_values(p)
    assert (x == x.round())[mip.integer].all()
    activities = [g.glp_mip_row_val(p, i + 1) for i in range(len(lp.matrix))]
    assert activities == pytest.approx(lp.matrix @ x, abs=1e-9)
    values = np.concatenate([activities, x])
    assert ((lp.lower - 1e-6 <= values) & (values <= lp.upper + 1e-6)).all()
    assert g.glp_mip_obj_val(p) == pytest.approx(lp.cost @ x + lp.constant, abs=1e-9)


def assert_solved(p, mip, optimum):
    """The stored integer solution has the objective `optimum`; None means that there is none."""
    assert g.glp_mip_status(p) == (g.GLP_NOFEAS if optimum is None else g.GLP_OPT)
    if optimum is not None:
        assert_feasible(p, mip)
        assert g.glp_mip_obj_val(p) == pytest.approx(optimum, rel=1e-6, abs=1e-6)


def step_that_loses(p, point, threads=1):
    """The step of a default search that cuts off `point` and all that are as good, or None."""
    experiment = Experiment(debug_solution=list(point))
    intopt.search(p, g.glp_iocp(threads=threads), experiment)
    return experiment.lost_by
