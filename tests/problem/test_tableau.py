"""The tableau, the ratio tests and sensitivity analysis, against dense NumPy and swiglpk."""

import copy
import re
import sys

import glprs as g
import numpy as np
import pytest
import swiglpk
from numpy.testing import assert_allclose

from tests.support.bases import dense, header, optima, sparse, system, tableau, tableau_line, twin
from tests.support.problems import as_lp, build, covering, each, solve, typed, workshop

DBL_MAX = sys.float_info.max


def axis_of(p, k):
    return "row" if k in header(p) else "col"


def test_rows_and_columns_are_those_of_the_dense_tableau_and_of_swiglpk():
    for lp, p in optima(50):
        rates, theirs = tableau(lp, p), twin(lp, p)
        for k in range(len(rates)):
            axis = axis_of(p, k)
            line = tableau_line(p, axis, k)
            assert_allclose(line, rates[k] if axis == "row" else rates[:, k], atol=1e-8)
            assert_allclose(line, tableau_line(theirs, axis, k, swiglpk), atol=1e-8)


def test_a_new_row_or_column_is_transformed():
    rng = np.random.default_rng(0)
    for lp, p in optima(40):
        (m, n), basic = lp.matrix.shape, header(p)
        row, col = (rng.normal(size=size) * (rng.random(size) < 0.6) for size in (n, m))
        count, ind, val = sparse(row, n)
        found = dense(m + n, g.glp_transform_row(p, count, ind, val), ind, val)
        own = np.concatenate([np.zeros(m), row])
        own[basic] = 0
        assert_allclose(found, own + row @ tableau(lp, p)[m:], atol=1e-8)
        count, ind, val = sparse(col, m)
        found = dense(m + n, g.glp_transform_col(p, count, ind, val), ind, val)
        assert_allclose(system(lp) @ found, col, atol=1e-8)
        assert set(np.flatnonzero(found)) <= set(basic)


def test_the_ratio_tests_choose_as_swiglpk_does():
    outcomes = set()
    for lp, p in optima(80):
        theirs = twin(lp, p)
        for k in range(len(lp.lower)):
            line = tableau_line(p, axis := axis_of(p, k), k)
            name = "glp_dual_rtest" if axis == "row" else "glp_prim_rtest"
            for direction, eps in [(1, 1e-9), (-1, 1e-9), (1, 0.5)]:
                place = getattr(g, name)(p, *sparse(line, 0), direction, eps)
                expected = getattr(swiglpk, name)(theirs, *sparse(line, 0, swiglpk), direction, eps)
                assert place == expected
                outcomes.add((name, place > 0))
    assert len(outcomes) == 4


def test_the_largest_entry_wins_a_tie():
    p = build(workshop())
    g.glp_warm_up(p)
    assert g.glp_prim_rtest(p, 3, [0, 1, 2, 3], [0, 2.0, 6.0, 1.0], 1, 1e-9) == 2


def through_pointers(routine, lib, p, k, kinds):
    pointers = [(lib.intArray if kind == "i" else lib.doubleArray)(1) for kind in kinds]
    returned = getattr(lib, routine)(p, k + 1, *pointers)
    stored = tuple(pointer[0] for pointer in pointers)
    assert lib is swiglpk or returned == stored
    return stored


def test_sensitivity_analysis_agrees_with_swiglpk():
    for lp, p in optima(150):
        theirs = twin(lp, p)
        for k in range(len(lp.lower)):
            basic = k in header(p)
            routine = "glp_analyze_coef" if basic else "glp_analyze_bound"
            kinds = "diddid" if basic else "didi"
            expected = through_pointers(routine, swiglpk, theirs, k, kinds)
            assert through_pointers(routine, g, p, k, kinds) == pytest.approx(expected, abs=1e-7)


def stays_optimal(p, k, value):
    """Whether the basis does with `value` as the cost of basic column `k` or the bound of `k`."""
    changed, m = copy.copy(p), g.glp_get_num_rows(p)
    if k in header(p):
        g.glp_set_obj_coef(changed, k - m + 1, value)
    elif k < m:
        g.glp_set_row_bnds(changed, k + 1, *typed(value, value))
    else:
        g.glp_set_col_bnds(changed, k - m + 1, *typed(value, value))
    assert g.glp_warm_up(changed) == 0
    return g.glp_get_status(changed) == g.GLP_OPT


def test_a_range_ends_where_the_basis_stops_being_optimal():
    finite = 0
    for lp, p in optima(25):
        for k in set(range(len(lp.lower))) - {k for k in header(p) if k < len(lp.matrix)}:
            if k in header(p):
                low, _, _, high, _, _ = g.glp_analyze_coef(p, k + 1)
            else:
                low, _, high, _ = g.glp_analyze_bound(p, k + 1)
            for end, outward in [(low, -1), (high, 1)]:
                if abs(end) == DBL_MAX:
                    assert stays_optimal(p, k, outward * 1e5)
                else:
                    finite += 1
                    assert stays_optimal(p, k, end)
                    assert not stays_optimal(p, k, end + outward * 0.01 * (1 + abs(end)))
    assert finite > 100


def test_the_ranges_of_the_workshop_are_the_textbook_ones():
    p = build(workshop())
    solve(p)
    assert g.glp_analyze_bound(p, 2) == pytest.approx((6, 1, 18, 4))
    assert g.glp_analyze_coef(p, 4) == pytest.approx((0, 3, -DBL_MAX, 7.5, 2, 4))


def test_a_callback_reads_the_tableau_of_its_node():
    def check(tree, rows_seen):
        if g.glp_ios_reason(tree) != g.GLP_ICUTGEN:
            return
        node = g.glp_ios_get_prob(tree)
        assert g.glp_bf_exists(node)
        k, value = header(node)[-1], np.array(each(node, "prim"))
        row = tableau_line(node, "row", k)
        assert_allclose(row, tableau(as_lp(node), node)[k], atol=1e-8)
        assert row @ value == pytest.approx(value[k])
        rows_seen.add(g.glp_get_num_rows(node))

    p, rows_seen = build(covering(8, 12)), set()
    for j in range(12):
        g.glp_set_col_kind(p, j + 1, g.GLP_IV)
    solve(p)
    parm = g.glp_iocp(msg_lev=g.GLP_MSG_OFF, auto=g.GLP_OFF, gmi_cuts=g.GLP_ON)
    parm.cb_func, parm.cb_info = check, rows_seen
    assert g.glp_intopt(p, parm) == 0
    assert len(rows_seen) > 1


@pytest.mark.parametrize(
    ("routine", "arguments", "cause"),
    [
        ("glp_eval_tab_row", (0, None, None), "k = 0; variable number out of range"),
        ("glp_eval_tab_col", (6, None, None), "k = 6; variable number out of range"),
        ("glp_eval_tab_row", (2, None, None), "k = 2; the variable must be basic"),
        ("glp_eval_tab_col", (1, None, None), "k = 1; the variable must be nonbasic"),
        ("glp_eval_tab_row", (1, [0, 0], None), "ind is too short"),
        ("glp_transform_row", (1, [0, 3], [0, 1.0]), "ind[1] = 3; column number out of range"),
        ("glp_transform_row", (1, [0, 1], [0, 1.0]), "ind is too short"),
        ("glp_transform_col", (2, [0, 3, 3], [0, 1.0, 1.0]), "ind[2] = 3; duplicate"),
        ("glp_transform_col", (1, [0, 1], [0, np.inf]), "val[1] = inf"),
        (
            "glp_prim_rtest",
            (1, [0, 2], [0, 1.0], 1, 1e-9),
            "ind[1] = 2; the variable must be basic",
        ),
        ("glp_dual_rtest", (1, [0, 1], [0, 1.0], 1, 1e-9), "ind[1] = 1; the variable must be non"),
        ("glp_dual_rtest", (1, [0, 6], [0, 1.0], 1, 1e-9), "ind[1] = 6; variable number out of"),
        ("glp_prim_rtest", (1, [0, 1], [0, np.nan], 1, 1e-9), "val[1] = nan"),
        ("glp_prim_rtest", (0, None, None, 0, 1e-9), "dir = 0; must be 1 or -1"),
        ("glp_dual_rtest", (0, None, None, 1, 0.0), "eps = 0; must lie between"),
        ("glp_analyze_bound", (1,), "k = 1; the variable must be nonbasic"),
        ("glp_analyze_coef", (2,), "k = 2; the variable must be basic"),
        ("glp_analyze_bound", (2, []), "value1 = []; has no element 0"),
    ],
)
def test_a_wrong_argument_is_named(routine, arguments, cause):
    p = build(workshop())
    solve(p)
    with pytest.raises(g.GlpError, match=f"^{routine}: {re.escape(cause)}"):
        getattr(g, routine)(p, *arguments)


def test_a_solution_that_is_not_feasible_enough_is_refused():
    not_dual, not_primal = build(workshop()), build(covering(3, 4, density=1))
    assert g.glp_warm_up(not_dual) == g.glp_warm_up(not_primal) == 0
    for p, test, side in [
        (not_dual, g.glp_dual_rtest, "dual"),
        (not_primal, g.glp_prim_rtest, "primal"),
    ]:
        with pytest.raises(g.GlpError, match=f"must be {side} feasible"):
            test(p, 0, None, None, 1, 1e-9)
        with pytest.raises(g.GlpError, match=f"must be {side} feasible"):
            g.glp_analyze_bound(p, 4)
        with pytest.raises(g.GlpError, match=f"must be {side} feasible"):
            g.glp_analyze_coef(p, 1)
