"""The expected errors are worked out by hand from the optimum of the workshop problem.

There the rows are (2, 12, 18) with the duals (0, 1.5, 1), and the columns are (2, 6). An edit
leaves that solution in place, so it makes an error of a known size.
"""

import glprs as g
import numpy as np
import pytest
import swiglpk

from tests.support.bases import optima, twin
from tests.support.problems import build, doubles, ints, solve, workshop


@pytest.fixture
def p():
    problem = build(workshop())
    solve(problem)
    return problem


def check(p, condition, scaled=0):
    """The absolute error and its place, the relative error and its place, and the quality."""
    kkt = g.LPXKKT()
    g.lpx_check_kkt(p, scaled, kkt)
    place = {"pe": "row", "de": "col"}.get(condition, "ind")
    fields = ["ae_max", f"ae_{place}", "re_max", f"re_{place}", "quality"]
    return tuple(getattr(kkt, f"{condition}_{field}") for field in fields)


def test_an_optimum_has_high_quality(p):
    assert [check(p, condition)[-1] for condition in ("pe", "pb", "de", "db")] == ["H"] * 4


def test_primal_equality_has_its_own_place_for_each_kind_of_error(p):
    g.glp_set_mat_col(p, 1, 2, [0, 1, 3], [0, 2, 5])
    assert check(p, "pe") == pytest.approx((4, 3, 2 / 3, 1, "?"))


def test_primal_bounds_number_the_columns_after_the_rows(p):
    g.glp_set_col_bnds(p, 2, g.GLP_UP, 0, 5)
    assert check(p, "pb") == pytest.approx((1, 5, 1 / 7, 5, "?"))


def test_dual_equality_is_relative_to_the_cost(p):
    g.glp_set_obj_coef(p, 2, 7)
    assert check(p, "de") == pytest.approx((2, 2, 2 / 8, 2, "?"))


def test_dual_bounds_depend_on_the_direction(p):
    g.glp_set_obj_dir(p, g.GLP_MIN)
    assert check(p, "db") == pytest.approx((1.5, 2, 1.5 / 2.5, 2, "?"))


@pytest.mark.parametrize(("error", "quality"), [(6e-9, "H"), (8e-9, "M"), (8e-6, "L"), (8e-3, "?")])
def test_quality_grades_the_relative_error(p, error, quality):
    g.glp_set_col_bnds(p, 2, g.GLP_UP, 0, 6 - error)
    assert check(p, "pb")[-1] == quality


def test_the_scaled_check_measures_the_scaled_problem(p):
    g.glp_set_rii(p, 2, 4)
    g.glp_set_sjj(p, 2, 10)
    assert [check(p, condition, scaled=1)[-1] for condition in ("pe", "pb", "de", "db")] == [
        "H"
    ] * 4
    g.glp_set_mat_row(p, 2, 1, [0, 2], [0, 3])
    g.glp_set_col_bnds(p, 2, g.GLP_UP, 0, 5)
    g.glp_set_obj_dir(p, g.GLP_MIN)
    assert check(p, "pe", scaled=0)[:3] == pytest.approx((6, 2, 6 / 13))
    assert check(p, "pe", scaled=1)[:3] == pytest.approx((24, 2, 24 / 49))
    assert check(p, "pb", scaled=1)[:3] == pytest.approx((0.1, 5, 0.1 / 1.6))
    assert check(p, "de", scaled=1)[:3] == pytest.approx((15, 2, 15 / 51))
    assert check(p, "db", scaled=1)[:3] == pytest.approx((1, 3, 1 / 2))


def test_check_kkt_finds_the_errors_that_swiglpk_finds():
    rng = np.random.default_rng(0)
    for lp, ours in optima(30):
        theirs = twin(lp, ours)
        (m, n), value = lp.matrix.shape, rng.uniform(1, 2)
        i, j = int(rng.integers(m)) + 1, int(rng.integers(n)) + 1
        for lib, p in [(g, ours), (swiglpk, theirs)]:
            lib.glp_set_mat_col(p, j, 1, ints([i], lib), doubles([value], lib))
            lib.glp_set_obj_dir(p, g.GLP_MIN if lp.maximize else g.GLP_MAX)
            lib.glp_set_col_bnds(p, j, g.GLP_DB, value, 3)
        for cond in (g.GLP_KKT_PE, g.GLP_KKT_PB, g.GLP_KKT_DE, g.GLP_KKT_DB):
            size, place = swiglpk.doubleArray(1), swiglpk.intArray(1)
            swiglpk.glp_check_kkt(theirs, g.GLP_SOL, cond, size, place, None, None)
            found = g.glp_check_kkt(ours, g.GLP_SOL, cond)
            assert found[0] == pytest.approx(size[0], abs=1e-9)
            assert found[1] == place[0] or size[0] < 1e-9


def test_check_kkt_measures_the_solution_that_it_is_asked_about():
    p = build(workshop())
    assert solve(p) == g.glp_intopt(p, None) == 0
    g.glp_set_row_bnds(p, 1, g.GLP_UP, 0, 1)
    assert g.glp_interior(p, None) == 0
    assert g.glp_check_kkt(p, g.GLP_IPT, g.GLP_KKT_PB)[0] < 1e-7
    g.glp_set_row_bnds(p, 1, g.GLP_UP, 0, 0.5)
    solve(p)
    assert g.glp_check_kkt(p, g.GLP_SOL, g.GLP_KKT_PB) == (0, 0, 0, 0)
    assert g.glp_check_kkt(p, g.GLP_IPT, g.GLP_KKT_PB) == pytest.approx((0.5, 1, 0.25, 1))
    pointers = [g.doubleArray(1), [0], np.zeros(1), g.intArray(1)]
    g.glp_check_kkt(p, g.GLP_MIP, g.GLP_KKT_PB, *pointers)
    assert [pointer[0] for pointer in pointers] == [1.5, 1, 0.5, 1]
    for sol, cond in [(4, g.GLP_KKT_PE), (g.GLP_MIP, g.GLP_KKT_DE), (g.GLP_SOL, g.GLP_KKT_CS)]:
        with pytest.raises(g.GlpError, match=r"^glp_check_kkt: .* invalid constant"):
            g.glp_check_kkt(p, sol, cond)
