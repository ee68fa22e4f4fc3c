"""MIPs with nearly parallel lines, or a ray without cost. Each value is the exact optimum."""

import glprs as g
import pytest

from tests.support.paths import SAMPLES
from tests.support.problems import INF, Lp, build, solve

CASES = {
    "an elimination that leaves only rounding errors": (
        Lp(
            [[1, 4, -4], [7, -8.00000001, 8]],
            [1, 0, 0],
            [-10, 1.99999997, -2, -2, 1],
            [-10, 1.99999997, 3, INF, 8],
        ),
        [0, 2],
        -2,
    ),
    "a proof that leans on a missing bound": (
        Lp(
            [[1.99999999, 8.99999999], [2, 9]],
            [1.99999999, 0],
            [-INF, 23, -INF, -4],
            [34.00000013, INF, INF, INF],
        ),
        [],
        -2828571454.428571,
    ),
    "an objective that is parallel to a row": (
        Lp(
            [[4.96, -7.07], [7.12, -7.59]],
            [21.36, -22.77],
            [-INF, 17.36, -3, -10],
            [22.88, 28.36, INF, INF],
        ),
        [0, 1],
        52.08,
    ),
    "a node that floating point cannot settle": (
        Lp(
            [
                [5, 2.99999999998, -4, 2.99999999998, 4.99999999999, -9.00000000001, 5],
                [5, 3, -4, 3, 5, -9, 5],
                [
                    -4.99999999998,
                    -3.00000000002,
                    4.00000000002,
                    -3.00000000002,
                    -5,
                    9,
                    -4.99999999999,
                ],
            ],
            [10, 5.99999999996, -5, 5.99999999996, 9.99999999998, -18.00000000002, 10],
            [-11.00000000011, -10, -INF, -1, 1, -4, -7, 3, 4, -INF],
            [INF, -10, 17.99999999999, INF, INF, 1, INF, 11, INF, INF],
        ),
        [1, 4, 5],
        -34.00000000022,
    ),
}


@pytest.fixture(autouse=True)
def _quiet():
    g.glp_term_out(g.GLP_OFF)


def mixed(lp, integers):
    p = build(lp)
    for j in integers:
        g.glp_set_col_kind(p, j + 1, g.GLP_IV)
    return p


def enlarge(p):
    """Adds an idle block, with which `p` is too large for a first search in exact arithmetic."""
    size = 50
    row, col = g.glp_add_rows(p, size), g.glp_add_cols(p, size)
    for i in range(row, row + size):
        g.glp_set_mat_row(p, i, size, [0, *range(col, col + size)], [0, *[1] * size])


def optimum_of(p, **fields):
    if fields.get("presolve") != g.GLP_ON:
        assert solve(p) == 0
    assert g.glp_intopt(p, g.glp_iocp(node_lim=2000, **fields)) == 0
    assert g.glp_mip_status(p) == g.GLP_OPT
    return g.glp_mip_obj_val(p)


@pytest.mark.parametrize("is_large", [False, True])
@pytest.mark.parametrize("presolve", [g.GLP_ON, g.GLP_OFF])
@pytest.mark.parametrize(("lp", "integers", "optimum"), CASES.values(), ids=CASES)
def test_the_exact_optimum_is_found(lp, integers, optimum, presolve, is_large):
    p = mixed(lp, integers)
    if is_large:
        enlarge(p)
    assert optimum_of(p, presolve=presolve) == pytest.approx(optimum, rel=1e-7)


def test_a_rounding_cut_keeps_its_digits_next_to_a_bound_of_1e20():
    # The last column has its optimum at 1e20, so the search cannot do without such bounds.
    rows = [[-7, 0, -2, 0], [-4, -5, 0, 0]]
    lower, upper = [-38, -32, -1e20, -INF, -2, 0], [INF, -32, INF, 1e20, INF, 1e20]
    p = mixed(Lp(rows, [-11, 0, 0, -1e-6], lower, upper), [1])
    optimum_of(p, auto=g.GLP_OFF, mir_cuts=g.GLP_ON)
    assert g.glp_mip_col_val(p, 1) == pytest.approx(5.5)


def test_the_last_digit_of_the_data_does_not_move_the_optimum_of_a_small_problem():
    rows = [[5, 6, -9], [5.000000002, 6.000000002, -8.999999999]]
    lp = Lp(rows, [4, 5, 1], [-INF, 44.999999998, *[-INF] * 3], [45, INF, 0, INF, INF])
    assert optimum_of(mixed(lp, [1]), auto=g.GLP_OFF) == pytest.approx(50 / 23, rel=1e-9)


def test_rounding_errors_of_huge_multipliers_prove_no_node_infeasible():
    # One node's relaxation is little more than the only optimum.
    p = g.glp_create_prob()
    assert g.glp_read_lp(p, None, SAMPLES / "nearly-parallel.lp") == 0
    enlarge(p)
    assert optimum_of(p, auto=g.GLP_OFF) == pytest.approx(-907.012925, rel=1e-7)


@pytest.mark.parametrize("callback", [None, lambda tree, info: None])
def test_terms_of_a_path_cut_that_cancel_cut_off_nothing(callback):
    """The equation leaves the first column 4 or 5, and with 5 the last can be at its bound."""
    p = g.from_arrays(
        [0, 0, 3.7],
        [[0.8, -1, 0], [-0.8, 0, -1]],
        [-26.8, -INF],
        [-26.8, 66.14],
        col_lower=[-INF, 30, -70],
        col_upper=[INF, 31, INF],
        integer=[True, False, False],
    )
    assert (solve(p), g.glp_intopt(p, g.glp_iocp(presolve=g.GLP_OFF, cb_func=callback))) == (0, 0)
    assert g.glp_mip_obj_val(p) == pytest.approx(-70 * 3.7)


def test_a_tiny_coefficient_does_not_magnify_the_rounding_of_a_side():
    side, cols = 29999.99650001, {"col_lower": [-INF, -700000], "col_upper": [INF, -699996]}
    p = g.from_arrays([0, 0], [[0.03, 5e-9]], side, side, integer=True, **cols)
    assert (solve(p), g.glp_intopt(p, None)) == (0, 0)
    assert g.get_solution(p).col_value.tolist() == [1e6, -699998]


def test_the_rounding_of_a_large_side_excludes_no_whole_value_of_a_small_term():
    side, lower, upper = -900044.00019, [-INF, 999994, -700002], [INF, 1000002, -699998]
    rows = [[9, 1e-5, 9e-5]]
    p = g.from_arrays([0] * 3, rows, side, side, col_lower=lower, col_upper=upper, integer=True)
    assert g.glp_intopt(p, g.glp_iocp(presolve=g.GLP_ON)) == 0
    x, y, z = map(int, g.get_solution(p).col_value)
    assert 900000 * x + y + 9 * z == -90004400019


def test_an_error_that_a_chain_of_reductions_magnifies_makes_no_problem_infeasible():
    p = g.glp_create_prob()
    assert g.glp_read_lp(p, None, SAMPLES / "magnified-error.lp") == 0
    assert (solve(p), g.glp_intopt(p, None), g.glp_mip_status(p)) == (0, 0, g.GLP_OPT)
