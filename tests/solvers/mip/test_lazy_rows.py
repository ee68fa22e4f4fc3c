"""No rounding, repair or tolerance lets a solution slip past a lazy row."""

from itertools import product
from math import inf

import glprs as g
import numpy as np
import pytest

from fuzz.campaign.lazy import Separator
from fuzz.campaign.mips import FAMILIES
from tests.support.mips import BARE
from tests.support.problems import typed


@pytest.fixture(autouse=True)
def _quiet():
    g.glp_term_out(g.GLP_OFF)


def add_row(p, row, upper):
    i = g.glp_add_rows(p, 1)
    g.glp_set_row_bnds(p, i, *typed(-inf, upper))
    g.glp_set_mat_row(p, i, len(row), list(range(len(row) + 1)), [0, *map(float, row)])


def searched(p, matrix, lower, upper, **fields):
    assert g.glp_simplex(p, None) == 0
    separator = Separator(matrix, lower, upper)
    return g.glp_intopt(p, g.glp_iocp(cb_func=separator, node_lim=2000, tm_lim=10_000, **fields))


def search_with_lazy_row(p, row, upper, **fields):
    return searched(p, [row], [-inf], [upper], **fields)


def test_rounding_does_not_break_a_lazy_row():
    p = g.from_arrays([-1, 10], [[1, 1]], -inf, 2, col_upper=1, integer=[False, True])
    assert search_with_lazy_row(p, [1, -1e6], 0, pp_tech=g.GLP_PP_NONE) == 0
    assert g.get_solution(p).col_value.tolist() == [0, 0]


def test_a_repaired_point_is_shown_to_the_callback():
    rows, integer = [[1, -1e6, 0], [1, 0, 1]], [False, True, False]
    p = g.from_arrays([0, 10, 2], rows, [-inf, 1], [0, inf], col_upper=1, integer=integer)
    assert search_with_lazy_row(p, [0, 0, 1], 0.5, pp_tech=g.GLP_PP_NONE) == 0
    assert g.glp_mip_obj_val(p) == pytest.approx(10)


def test_large_terms_of_integer_columns_excuse_no_violation():
    p = g.from_arrays([-2, -1], [[1, 1]], -inf, 2, col_upper=1, integer=True)
    assert search_with_lazy_row(p, [3_000_000, 2_000_001], 5_000_000) == 0
    assert g.get_solution(p).col_value.tolist() == [1, 0]


def test_a_start_is_not_improved_into_a_point_that_a_lazy_row_forbids():
    p = g.from_arrays([-1, -1, 1], [[2, 3, 0]], -inf, 4, col_upper=[1, 1, 9], integer=[1, 1, 0])
    start = {1: 1, 2: 0, 3: 7}
    assert search_with_lazy_row(p, [0, 0, -1], -5, start=start, mip_abs_gap=9) == g.GLP_EMIPGAP
    assert g.get_solution(p).col_value.tolist() == [1, 0, 7]


def test_a_cut_that_does_not_cut_is_not_asked_for_without_end():
    p = g.from_arrays([-1, -1], [[2, 2]], -inf, 3, col_upper=1, integer=True)
    nodes = []

    def cut(tree, _):
        if g.glp_ios_reason(tree) == g.GLP_ICUTGEN:
            nodes.append(g.glp_ios_curr_node(tree))
            assert len(nodes) < 20
            add_row(p, [1, 1], 2)

    assert g.glp_simplex(p, None) == 0
    assert g.glp_intopt(p, g.glp_iocp(cb_func=cut, **BARE)) == 0
    assert (g.glp_mip_obj_val(p), nodes[0]) == (-1, 1)


@pytest.mark.parametrize("is_negated", [False, True])
def test_a_big_m_in_a_lazy_row_excuses_no_violation_and_causes_no_loop(is_negated):
    # The binary column is cheapest at the value at which the lazy row says x <= 3.
    sign, integer = (1 if is_negated else -1), [False, True]
    p = g.from_arrays([-1, -20 * sign], [[1, 1]], -inf, 20, col_upper=[8, 1], integer=integer)
    assert search_with_lazy_row(p, [1, 1e9 * sign], 3 + 1e9 * is_negated, **BARE) == 0
    assert g.get_solution(p).col_value == pytest.approx([3, int(is_negated)])


def test_a_step_onto_a_bound_does_not_break_a_lazy_row():
    rows, upper = [[-9e-5, -4e8], [0, -7e7]], [inf, -69992589.070007]
    bounds = {"col_lower": [-7, -inf], "col_upper": [0, inf]}
    p = g.from_arrays([2399999.934722, 0], rows, -inf, upper, **bounds)
    assert searched(p, [[8e5, -4e-4]], [0.0079192], [inf]) == 0
    assert g.glp_mip_status(p) == g.GLP_NOFEAS


def test_a_lazy_row_may_take_the_root_far_away():
    p = g.from_arrays([0], [[1]], -inf, inf, col_lower=-inf, integer=True)
    assert searched(p, [[1]], [-inf], [-2e13]) == 0
    assert g.glp_mip_col_val(p, 1) <= -2e13


def test_an_optimum_that_nearly_parallel_rows_put_far_out_is_exact():
    rows, upper = [[3.99999999999, 4], [4.00000000001, 4]], [-33.99999999997, 25.99999999997]
    p = g.from_arrays([-8.00000000001, -8], rows, -inf, upper, col_lower=-inf)
    assert searched(p, [], [], []) == 0
    assert g.glp_mip_obj_val(p) == pytest.approx(-22, rel=1e-9)


def test_far_bounds_that_a_lazy_row_makes_needless_do_not_blur_the_optimum():
    cost, rows = [21, 19, 12, -4, -8, -18], [[6, 2, 7, -8, 0, -5], [-3, -5, 1, -6, 4, 6]]
    columns = {
        "col_lower": [-1e15, -1e15, -inf, -inf, -1e15, -1],
        "col_upper": [1e15, inf, inf, inf, 1e30, inf],
        "integer": [1, 1, 1, 0, 1, 0],
    }
    p = g.from_arrays(cost, rows, [-16, -inf], [inf, -31], **columns)
    code = searched(p, [[3, 5, 0, 0, 0, 2]], [9], [15])
    # The optimal face is unbounded, so the search need not end.
    assert code in (0, g.GLP_EITLIM)
    assert g.glp_mip_obj_bound(p) <= 1459 / 39
    assert np.abs(g.get_solution(p).col_value).max() < 1e8


def test_values_that_stay_at_far_bounds_for_no_gain_prove_nothing():
    # The row is asked for at whole values only, so the root stays at the far bounds.
    def separate(tree, _):
        if g.glp_ios_reason(tree) == g.GLP_IROWGEN and g.glp_get_col_prim(p, 3) in (0, 1):
            separator(tree, None)

    separator = Separator([[1, -1, 0]], [-inf], [3])
    columns = {"col_lower": [-1e20, -1e20, 0], "col_upper": [1e20, 1e20, 1], "integer": [0, 0, 1]}
    p = g.from_arrays([-1, 1, -1], [[0, 0, 2]], -inf, 1, **columns)
    assert g.glp_simplex(p, None) == 0
    code = g.glp_intopt(p, g.glp_iocp(cb_func=separate, **BARE))
    assert code == g.GLP_EFAIL or (code, g.glp_mip_obj_val(p)) == (0, -3)


def test_a_lazy_row_keeps_a_far_side_only_if_the_point_misses_it():
    def separate(tree, _):
        sides.extend(g.glp_get_row_type(p, i) for i in range(2, g.glp_get_num_rows(p) + 1))
        Separator([[1, 0], [0, 1]], [-1e30, 1], [3, 1e9])(tree, None)

    p, sides = g.from_arrays([-1, -1], [[1, 0]], 0, col_upper=[9, 2e9], integer=[1, 0]), []
    assert g.glp_simplex(p, None) == 0
    assert g.glp_intopt(p, g.glp_iocp(cb_func=separate)) == 0
    assert sides[-2:] == [g.GLP_UP, g.GLP_DB]
    assert g.get_solution(p).col_value.tolist() == [3, 1e9]


def test_rows_that_only_the_points_of_heuristics_miss_cause_no_loop():
    rows = [[4, 1, 8, 1, 7, 6], [8, 6, 1, 0, 1, 6], [7, 7, 5, 0, 0, 8]]
    columns = {
        "col_lower": [-1e10, -8, -1e10, -1e10, -1e12, -1e10],
        "col_upper": [1e10, 1e10, 1e10, 3, 1e10, 1e12],
        "integer": [1, 0, 1, 0, 1, 1],
    }
    p = g.from_arrays([14, 15, 10, 0, 0, 16], rows, -inf, inf, **columns)
    code = searched(p, rows, [0, 51, 47], [11, 1e12, 1e10], sr_heur=g.GLP_ON, fp_heur=g.GLP_ON)
    assert code in (0, g.GLP_EITLIM)


def solved_lazily(problem, is_lazy):
    """The problem after a search that gets the marked rows from a callback, unless that stops."""
    lower, upper = problem.lower[: problem.rows], problem.upper[: problem.rows]
    p = problem.bounded(np.flatnonzero(is_lazy), -inf, inf).build()
    separate = Separator(*(it[is_lazy].tolist() for it in (problem.matrix, lower, upper)))
    g.glp_simplex(p, None)
    return p if g.glp_intopt(p, g.glp_iocp(cb_func=separate, node_lim=500)) == 0 else None


@pytest.mark.parametrize("family", ["plain", "big_m", "knapsack", "flows"])
def test_making_rows_lazy_changes_no_answer(family):
    rng, compared = np.random.default_rng(0), 0
    for _ in range(150):
        problem = FAMILIES[family](rng, int(rng.integers(2, 12)), rng.random(8) < 0.6)
        whole, lazy = problem.build(), solved_lazily(problem, rng.random(problem.rows) < 0.5)
        if (
            lazy is not None
            and g.glp_intopt(whole, g.glp_iocp(presolve=g.GLP_ON, node_lim=500)) == 0
        ):
            assert g.glp_mip_status(lazy) == g.glp_mip_status(whole)
            assert g.glp_mip_obj_val(lazy) == pytest.approx(g.glp_mip_obj_val(whole), 1e-5, 1e-5)
            compared += 1
    assert compared > 30


def test_a_tiny_pivot_next_to_a_big_m_does_not_cost_the_optimum():
    rows = np.zeros((9, 16))
    rows[:, :12] = [
        [0, 0, 0, -8, 0, -1, 0, 0, 0, 0, 0, 0],
        [0, 3, -2, 5, -8, 5, 0, -7, 7, -9, 9, 0],
        [6, 0, 7, 0, 3, -7, 0, 0, 0, 0, -6, 0],
        [0, -9, 3, 0, 0, 0, 1, 0, 0, 0, 0, 2],
        [3, 9, 0, 0, 8, -5, 7, -1, -3, 8, 7, 0],
        [6, 4, 0, -5, 2, 7, -5, 4, 6, -3, 2, -5],
        [0, 0, 0, -8, 0, -6, 0, 0, 0, 0, 0, 0],
        [5, 0, 0, -3, 0, 0, 6, 9, 0, 2, 6, 6],
        [-5, -1, 0, 7, -4, 0, 0, 0, 0, 3, -3, -3],
    ]
    rows[[4, 5, 7, 8], [12, 13, 14, 15]] = -1e9
    lazy = [2, 1, 4, 0, -1] + [0] * 11
    p = g.from_arrays(
        [12, 0, 0, 25, 0, 13, 0, -35, 0, -40, 38, 2, -20, -24, 0, -5],
        np.insert(rows, 4, lazy, axis=0),
        -inf,
        [inf, -17, -22, 21, inf, 2, 7, 9, 0, 3],
        col_lower=[-2, -2, -inf, -4, -1, -4, -3, -inf, 2, 5, 3, -inf, 0, 0, 0, 0],
        col_upper=[4, inf, inf, inf, -1, 8, inf, 4, 2, 12, 9, inf, 1, 1, 1, 1],
        integer=[j in (3, 9) or j >= 12 for j in range(16)],
        maximize=True,
    )
    assert searched(p, [lazy], [7], [inf]) == 0
    assert g.glp_mip_obj_val(p) == pytest.approx(-806 / 7)


def test_cuts_from_a_row_of_huge_whole_numbers_keep_the_optimum():
    rng = np.random.default_rng(0)
    points = np.array(list(product(range(-20, 4), range(4))))
    cases = [([604653.83, 44034.5], [84305666, 31450387], 200039941)]
    for _ in range(1500):
        weights = np.array([rng.integers(5e7, 1e8), rng.integers(2e7, 4e7)])
        room = weights @ [2, 1] - rng.integers(1, 10 ** rng.integers(3, 7))
        cases.append(([600, rng.uniform(10, 100)], weights.tolist(), int(room)))
    for cost, weights, room in cases:
        columns = {"col_lower": [-inf, 0], "col_upper": 3, "integer": True, "maximize": True}
        p = g.from_arrays(cost, [weights], -inf, inf, **columns)
        assert search_with_lazy_row(p, weights, room) == 0
        assert g.glp_mip_obj_val(p) == pytest.approx(max(points[points @ weights <= room] @ cost))


@pytest.mark.parametrize("origin", [0, 1e4, 9e5, 1e6, 1e8])
def test_a_large_sum_excuses_no_violation(origin):
    """The rows leave the first two columns a sum of 0.2 above the origin, and the lazy one 0.1."""
    p = g.from_arrays([-1, -1, 0], [[1, 1, 1]], -inf, origin + 0.2, integer=[False, False, True])
    assert search_with_lazy_row(p, [1, 1, 0], origin + 0.1) == 0
    assert -g.glp_mip_obj_val(p) - origin == pytest.approx(0.1, abs=1e-6)
