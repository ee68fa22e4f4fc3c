"""The Farkas multipliers and the rays that a solve keeps, verified in NumPy."""

import glprs as g
import numpy as np
import pytest
from glprs._base import bulk

from tests.support.problems import INF, Lp, build, ints, random_lp, solve

SOLVERS = {
    "default": solve,
    "presolve": lambda p: solve(p, presolve=g.GLP_ON),
    "primal": lambda p: solve(p, auto=g.GLP_OFF),
    "dual": lambda p: solve(p, meth=g.GLP_DUAL, presolve=g.GLP_OFF),
    "exact": lambda p: g.glp_exact(p, g.glp_smcp(msg_lev=g.GLP_MSG_OFF)),
}


def significant(vector):
    return vector * (np.abs(vector) > 1e-9)


def check_farkas(lp, y):
    weights = significant(np.concatenate([-y, y @ lp.matrix]))
    used = weights != 0
    assert weights[used] @ np.where(weights > 0, lp.upper, lp.lower)[used] < -1e-7


def check_ray(lp, ray):
    change = significant(np.concatenate([lp.matrix @ ray, ray]))
    assert np.all(lp.upper[change > 0] == INF)
    assert np.all(lp.lower[change < 0] == -INF)
    assert (-1 if lp.maximize else 1) * lp.cost @ ray < -1e-7


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_problem_without_an_optimum_has_its_proof(solver):
    rng, seen = np.random.default_rng(5), []
    for _ in range(300):
        lp = random_lp(rng)
        p, reference = build(lp), build(lp)
        if SOLVERS[solver](p) == g.GLP_EFAIL and lp.matrix.size == 0:
            continue
        solve(reference)
        seen.append(status := g.glp_get_status(reference))
        y, ray = bulk.farkas(p), bulk.ray(p)
        assert (y is not None, ray is not None) == (status == g.GLP_NOFEAS, status == g.GLP_UNBND)
        if y is not None:
            check_farkas(lp, y)
        if ray is not None:
            check_ray(lp, ray)
    assert min(seen.count(g.GLP_NOFEAS), seen.count(g.GLP_UNBND)) > 20


def test_the_exact_solver_proves_what_tolerances_hide():
    p = build(Lp([[1], [1]], [0], [1 + 1e-12, -INF, -INF], [INF, 1, INF]))
    solve(p)
    assert bulk.farkas(p) is None
    SOLVERS["exact"](p)
    y = bulk.farkas(p)
    assert y[0] == -y[1] > 0


@pytest.mark.parametrize(
    ("edit", "keeps_farkas", "keeps_ray"),
    [
        (lambda p: g.glp_set_row_name(p, 1, "r"), True, True),
        (lambda p: g.glp_set_obj_coef(p, 0, 5), True, True),
        (lambda p: bulk.set_vectors(p, integer=[True]), True, True),
        (lambda p: g.glp_set_obj_coef(p, 1, 5), True, False),
        (lambda p: bulk.set_vectors(p, cost=[5]), True, False),
        (lambda p: g.glp_set_obj_dir(p, g.GLP_MAX), True, False),
        (lambda p: g.glp_set_row_bnds(p, 1, g.GLP_FX, 0, 0), False, False),
        (lambda p: g.glp_set_col_kind(p, 1, g.GLP_BV), False, False),
        (lambda p: bulk.set_vectors(p, col_lower=[-9]), False, False),
        (lambda p: g.glp_set_mat_row(p, 1, 0, None, None), False, False),
        (lambda p: g.glp_load_matrix(p, 0, None, None, None), False, False),
        (lambda p: g.glp_add_cols(p, 1), False, False),
        (lambda p: g.glp_del_rows(p, 1, ints([1])), False, False),
    ],
)
def test_an_edit_drops_the_proof_that_it_could_spoil(edit, keeps_farkas, keeps_ray):
    infeasible = build(Lp([[1]], [-1], [-INF, 0], [-1, INF]))
    unbounded = build(Lp([[1]], [-1], [-1, 0], [INF, INF]))
    for p in (infeasible, unbounded):
        solve(p)
        edit(p)
    assert (bulk.farkas(infeasible) is not None) == keeps_farkas
    assert (bulk.ray(unbounded) is not None) == keeps_ray
