"""The expected errors are worked out by hand from the optimum of the workshop problem.

There the rows are (2, 12, 18) with the duals (0, 1.5, 1), and the columns are (2, 6). An edit
leaves that solution in place, so it makes an error of a known size.
"""

import glprs as g
import pytest
from support import build, solve, workshop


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
