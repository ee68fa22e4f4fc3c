"""Farkas certificates, rays and irreducible infeasible subsets.

With GLPRS_TEST_EFFORT set, all the published problems are checked, and every verdict is exact.
"""

import os
from dataclasses import replace

import glprs as g
import highspy
import numpy as np
import pytest
from glprs._explanations import conflicts

from benchmarks.problems import list_problems
from tests.support.exact import exact
from tests.support.problems import (
    INF,
    Lp,
    build,
    covering,
    data_of,
    random_lp,
    solution_of,
    solve,
    workshop,
)

IS_THOROUGH = "GLPRS_TEST_EFFORT" in os.environ
QUICK_NONZEROS = 1500


def greatest(weights, terms, lower, upper):
    """The most that `weights @ x` can be, and its rounding error. `terms` made up each weight."""
    bound = np.where(weights > 0, upper, lower)
    is_open = np.isinf(bound)
    assert np.all(abs(weights[is_open]) <= 1e-11 * terms[is_open])
    bound[is_open] = 0
    return weights @ bound, 1e-15 * terms @ abs(bound)


def assert_proves_infeasibility(p, y):
    matrix, it = g.get_matrix(p), g.get_arrays(p)
    cols = greatest(matrix.T @ y, abs(matrix.T) @ abs(y), it.col_lower, it.col_upper)
    rows = greatest(-y, abs(y), it.row_lower, it.row_upper)
    assert sum(cols) + sum(rows) < 0


def assert_proves_unboundedness(lp, ray):
    change = np.concatenate([lp.matrix @ ray, ray]) / abs(ray).max()
    assert np.all(lp.upper[change > 1e-9] == INF)
    assert np.all(lp.lower[change < -1e-9] == -INF)
    assert (1 if lp.maximize else -1) * lp.cost @ ray > 1e-9 * abs(ray).max()


def assert_irreducible(p, subset):
    """HiGHS judges the subset with and without each member. If it objects, glp_exact decides."""
    it, matrix = g.get_arrays(p), g.get_matrix(p).tocsr()
    kept = sorted({bound.index for bound in subset if bound.kind == "row"})
    matrix, m, n = matrix[kept], len(kept), len(it.cost)
    table = {"lower": np.full(m + n, -INF), "upper": np.full(m + n, INF)}
    places = [kept.index(b.index) if b.kind == "row" else m + b.index for b in subset]
    for bound, k in zip(subset, places, strict=True):
        assert bound.value == getattr(it, f"{bound.kind[:3]}_{bound.side}")[bound.index]
        table[bound.side][k] = bound.value
    lower, upper = table.values()
    ours, highs = g.from_arrays(np.zeros(n), matrix), highspy.Highs()
    highs.silent()
    highs.addVars(n, lower[m:], upper[m:])
    highs.addRows(m, lower[:m], upper[:m], matrix.nnz, matrix.indptr, matrix.indices, matrix.data)

    def check(status, peer_status):
        if not IS_THOROUGH:
            highs.run()
            if highs.getModelStatus() == peer_status:
                return
        rows = {"row_lower": lower[:m], "row_upper": upper[:m]}
        g.set_arrays(ours, col_lower=lower[m:], col_upper=upper[m:], **rows)
        # The exact solver refuses a problem without rows or without columns.
        assert ((exact if m and n else solve)(ours), g.glp_get_status(ours)) == (0, status)

    def put(bound, k, value):
        table[bound.side][k] = value
        change = highs.changeRowBounds if k < m else highs.changeColBounds
        change(k if k < m else k - m, lower[k], upper[k])

    check(g.GLP_NOFEAS, highspy.HighsModelStatus.kInfeasible)
    for bound, k in zip(subset, places, strict=True):
        put(bound, k, -INF if bound.side == "lower" else INF)
        check(g.GLP_OPT, highspy.HighsModelStatus.kOptimal)
        put(bound, k, bound.value)


SOLVERS = [
    lambda p: None,
    solve,
    lambda p: solve(p, presolve=g.GLP_ON),
    lambda p: solve(p, meth=g.GLP_PRIMAL, presolve=g.GLP_OFF),
    lambda p: g.glp_interior(p, g.glp_iptcp(msg_lev=g.GLP_MSG_OFF)),
    exact,
]


def test_random_lps_are_explained_whichever_solver_ran_before():
    rng, seen = np.random.default_rng(0), set()
    for _ in range(250):
        lp = random_lp(rng)
        p, judged = build(lp), build(lp)
        solve(judged)
        seen.add(status := g.glp_get_status(judged))
        rng.choice(SOLVERS)(p)
        before = data_of(p), solution_of(p)
        y, ray, subset = g.farkas_certificate(p), g.unbounded_ray(p), g.find_iis(p)
        assert (data_of(p), solution_of(p)) == before
        assert (y is not None) == bool(subset) == (status == g.GLP_NOFEAS)
        assert (ray is not None) == (status == g.GLP_UNBND)
        if subset:
            assert_proves_infeasibility(p, y)
            assert_irreducible(p, subset)
        elif ray is not None:
            assert_proves_unboundedness(lp, ray)
    assert seen == {g.GLP_OPT, g.GLP_NOFEAS, g.GLP_UNBND}


def test_the_published_infeasible_problems_are_explained(data):
    g.glp_term_out(g.GLP_OFF)
    checked = 0
    for problem in list_problems(data / "infeasible"):
        p = g.glp_create_prob()
        assert g.glp_read_mps(p, g.GLP_MPS_FILE, None, problem.source) == 0
        if IS_THOROUGH or g.glp_get_num_nz(p) <= QUICK_NONZEROS:
            assert_irreducible(p, g.find_iis(p))
            for presolve in (g.GLP_ON, g.GLP_OFF):
                solve(p, presolve=presolve)
                assert_proves_infeasibility(p, g.farkas_certificate(p))
            checked += 1
    assert checked >= (29 if IS_THOROUGH else 10)


def iis(p):
    return list(map(str, g.find_iis(p)))


def test_the_subset_names_single_sides():
    names = {"row_names": ["spare", "demand"], "col_names": ["x", None]}
    p = g.from_arrays([1, 1], [[1, -1], [1, 1]], [-9, 6], [9, 8], 1, [2, 3.5], **names)
    assert iis(p) == ["row demand >= 6", "column x <= 2", "column #2 <= 3.5"]
    assert g.find_iis(p)[2] == g.Bound("column", 1, None, "upper", 3.5)


def test_an_empty_row_is_a_subset_on_its_own():
    assert iis(g.from_arrays([1], [[1], [0]], [0, 2])) == ["row #2 >= 2"]
    assert iis(g.from_arrays([], np.empty((1, 0)), row_upper=-1)) == ["row #1 <= -1"]


def test_crossed_bounds_are_the_subset_and_equal_ones_are_not():
    p = build(workshop())
    g.glp_set_col_bnds(p, 2, g.GLP_DB, 1, 1)
    assert iis(p) == []
    g.glp_set_col_bnds(p, 2, g.GLP_DB, 3, 1)
    assert iis(p) == ["column #2 >= 3", "column #2 <= 1"]
    with pytest.raises(g.GlpError, match="farkas_certificate: a lower bound lies above"):
        g.farkas_certificate(p)


def test_an_explanation_is_of_the_present_data_whatever_the_basis():
    p = g.from_arrays([1], [[1]], row_upper=-1)
    solve(p)
    g.glp_set_row_bnds(p, 1, g.GLP_UP, 0, 1)
    assert (g.farkas_certificate(p), iis(p)) == (None, [])
    g.glp_set_col_bnds(p, 1, g.GLP_LO, 2, 0)
    g.glp_set_col_stat(p, 1, g.GLP_BS)
    assert solve(p) == g.GLP_EBADB
    assert iis(p) == ["row #1 <= 1", "column #1 >= 2"]


def test_a_mip_is_explained_with_its_columns_kept_integer():
    p = g.from_arrays([1], [[2]], 1, 1, integer=True)
    assert iis(p) == ["row #1 >= 1", "row #1 <= 1"]
    g.set_arrays(p, col_lower=1)
    assert iis(p) == ["row #1 <= 1", "column #1 >= 1"]


def test_a_shortage_that_only_the_exact_solver_sees_is_explained_after_it():
    p = g.from_arrays([1, 1], [[1, 1]], 2.0000000000000004, col_upper=1)
    assert iis(p) == []
    exact(p)
    assert iis(p) == ["row #1 >= 2.0000000000000004", "column #1 <= 1", "column #2 <= 1"]


def test_a_bound_with_a_weight_that_doubles_lose_is_a_member():
    # The rows are parallel but for the last bit, so without y <= 5 they meet far away.
    p = build(Lp([[1, 1.0000000000000002], [1, 1]], [0, 0], [2, -INF, -INF, 0], [INF, 1, INF, 5]))
    assert iis(p) == ["row #1 >= 2", "row #2 <= 1", "column #2 <= 5"]


def test_rows_that_conflict_in_doubles_but_not_exactly_are_still_named():
    p = g.from_arrays([0, 0], [[1, 1.0000000000000002], [1, 1]], [2, -INF], [INF, 1], -INF)
    solve(p)
    assert (g.glp_get_status(p), iis(p)) == (g.GLP_NOFEAS, ["row #1 >= 2", "row #2 <= 1"])


def test_dense_random_data_need_no_fractions(monkeypatch):
    lp = covering(40, 80)
    budget = {"lower": np.insert(lp.lower, 0, -INF), "upper": np.insert(lp.upper, 0, 1)}
    p = build(replace(lp, matrix=np.vstack([lp.cost, lp.matrix]), **budget))
    monkeypatch.delattr(conflicts, "glp_exact")
    assert_irreducible(p, g.find_iis(p))
