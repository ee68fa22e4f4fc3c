"""No rounding, repair or tolerance lets a solution slip past a lazy row."""

from math import inf

import glprs as g
import numpy as np
import pytest
from mip_support import BARE
from support import typed

from fuzz.campaign.mips import FAMILIES


@pytest.fixture(autouse=True)
def _quiet():
    g.glp_term_out(g.GLP_OFF)


def add_row(p, row, upper, lower=-inf):
    i = g.glp_add_rows(p, 1)
    g.glp_set_row_bnds(p, i, *typed(lower, upper))
    g.glp_set_mat_row(p, i, len(row), list(range(len(row) + 1)), [0, *map(float, row)])


def search_with_lazy_row(p, row, upper, **fields):
    def separate(tree, _):
        x = [g.glp_get_col_prim(p, j + 1) for j in range(len(row))]
        if g.glp_ios_reason(tree) == g.GLP_IROWGEN and np.dot(row, x) > upper + 1e-6:
            add_row(p, row, upper)

    assert g.glp_simplex(p, None) == 0
    return g.glp_intopt(p, g.glp_iocp(cb_func=separate, **fields))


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
    fields = {"tm_lim": 10_000, **BARE}
    assert search_with_lazy_row(p, [1, 1e9 * sign], 3 + 1e9 * is_negated, **fields) == 0
    assert g.get_solution(p).col_value == pytest.approx([3, int(is_negated)])


def solved_lazily(problem, is_lazy):
    """The problem after a search that gets the marked rows from a callback, unless that stops."""
    lower, upper = problem.lower[: problem.rows], problem.upper[: problem.rows]
    p = problem.bounded(np.flatnonzero(is_lazy), -inf, inf).build()

    def separate(tree, _):
        if g.glp_ios_reason(tree) == g.GLP_IROWGEN:
            sums = problem.matrix @ [g.glp_get_col_prim(p, j + 1) for j in range(problem.cols)]
            for i in np.flatnonzero(is_lazy & ((sums < lower - 1e-6) | (sums > upper + 1e-6))):
                add_row(p, problem.matrix[i], upper[i], lower[i])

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
