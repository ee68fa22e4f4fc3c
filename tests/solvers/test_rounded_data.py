"""Textbook models whose data are rounded: the answer is that of the model that they stand for."""

import glprs as g
import numpy as np
import pytest
from scipy import sparse
from scipy.stats import poisson

from tests.support.problems import INF

LP_SOLVERS = {
    "simplex": lambda p: (g.glp_simplex(p, None), g.glp_get_status(p), g.glp_get_obj_val(p)),
    "presolve": lambda p: (
        g.glp_simplex(p, g.glp_smcp(presolve=g.GLP_ON)),
        g.glp_get_status(p),
        g.glp_get_obj_val(p),
    ),
    "interior": lambda p: (g.glp_interior(p, None), g.glp_ipt_status(p), g.glp_ipt_obj_val(p)),
}


@pytest.fixture(autouse=True)
def _quiet():
    g.glp_term_out(g.GLP_OFF)


def inventory(capacity, mean):
    """For each stock and order: the stock, the chances of the next one, and the expected cost."""
    choices = []
    for stock in range(capacity + 1):
        for level in range(stock, capacity + 1):
            chances = np.zeros(capacity + 1)
            chances[1 : level + 1] = poisson.pmf(np.arange(level)[::-1], mean)
            chances[0] = poisson.sf(level - 1, mean)
            left = chances @ np.arange(capacity + 1)
            cost = 3.0 * (level > stock) + 0.2 * left + 4 * (mean - level + left)
            choices.append((stock, chances, cost))
    return [np.array(part) for part in zip(*choices, strict=True)]


def long_run_cost(states, chances, costs):
    """By relative value iteration, with half steps so that it cannot oscillate."""
    values = np.zeros(chances.shape[1])
    for _ in range(3000):
        best = np.full(len(values), INF)
        np.minimum.at(best, states, costs + chances @ values)
        gain = best[0] - values[0]
        values = (values + best - gain) / 2
    return gain


def balances(states, chances, costs, padding=0):
    """The shares of time, with one redundant row. Each padding row has a column of its own."""
    count = chances.shape[1]
    matrix = np.vstack([np.eye(count)[states].T - chances.T, np.ones(len(states))])
    sides = np.concatenate([np.zeros(count), np.ones(1 + padding)])
    matrix = sparse.block_diag([matrix, sparse.identity(padding)]).tocsr()
    cost = np.concatenate([costs, np.zeros(padding)])
    return g.from_arrays(matrix=matrix, cost=cost, row_lower=sides, row_upper=sides)


@pytest.mark.parametrize("solver", LP_SOLVERS)
@pytest.mark.parametrize("padding", [0, 10_000])
def test_a_redundant_balance_row_stays_redundant(solver, padding):
    for capacity in (9, 12, 15):
        for mean in (0.4, 0.7, 1.3, 2.1):
            model = inventory(capacity, mean)
            optimum = pytest.approx(long_run_cost(*model), rel=1e-6)
            assert LP_SOLVERS[solver](balances(*model, padding)) == (0, g.GLP_OPT, optimum)


def test_tiny_entries_take_few_iterations():
    model = inventory(40, 0.9)
    p = balances(*model)
    assert LP_SOLVERS["simplex"](p) == (0, g.GLP_OPT, pytest.approx(long_run_cost(*model)))
    assert g.glp_get_it_cnt(p) < 10 * g.glp_get_num_rows(p)


@pytest.mark.parametrize("presolve", [g.GLP_OFF, g.GLP_ON])
def test_an_empty_row_gets_the_tolerance_of_any_other(presolve):
    side = [1.1 + 2.2 - 3.3, 3]
    p = g.from_arrays(
        matrix=[[0, 0], [1, 2]], cost=[2, 3], row_lower=side, row_upper=side, integer=[True, True]
    )
    assert integer_optimum(p, presolve) == 5


def integer_optimum(p, presolve, **fields):
    assert presolve or g.glp_simplex(p, None) == 0
    assert g.glp_intopt(p, g.glp_iocp(presolve=presolve, **fields)) == 0
    assert g.glp_mip_status(p) == g.GLP_OPT
    return g.glp_mip_obj_val(p)


@pytest.mark.parametrize("presolve", [g.GLP_OFF, g.GLP_ON])
@pytest.mark.parametrize("flow", [3e-7, 9e-7, 1e-6])
def test_no_flow_beyond_the_tolerance_passes_a_closed_switch(flow, presolve):
    p = g.from_arrays(
        matrix=[[1, -flow, 0], [1, 0, -500]],
        cost=[0, 0, 7],
        row_lower=[0, -INF],
        row_upper=[0, 0],
        col_lower=[0, 1, 0],
        col_upper=[500, INF, 1],
        integer=[False, False, True],
    )
    assert integer_optimum(p, presolve) == 7


@pytest.mark.parametrize("presolve", [g.GLP_OFF, g.GLP_ON])
@pytest.mark.parametrize("big", [1e4, 1e8, 1e9, 1e10, 1e12])
def test_a_big_m_leaves_no_rounding_error_behind(big, presolve):
    """The job needs the machine to be on, and off. So the machine runs without it, and earns 5."""
    for small in (0.03, 0.07, 0.11, 0.3):
        p = g.from_arrays(
            matrix=[[20, -big], [small, big]],
            cost=[9, 5],
            row_upper=[0, big],
            col_upper=[1, 1],
            integer=[True, True],
            maximize=True,
        )
        assert integer_optimum(p, presolve) == 5


@pytest.mark.parametrize("presolve", [g.GLP_OFF, g.GLP_ON])
@pytest.mark.parametrize("callback", [None, lambda tree, info: None])
@pytest.mark.parametrize("shift", [0, 1e7, 1e9])
def test_columns_far_from_zero_give_the_optimum_of_those_near_it(shift, callback, presolve):
    """With 0.1 x + 0.7 y + 0.3 z = 2.3, the least of x + 9 y + 5 z is 27, at (9, 2, 0)."""
    side = [2.3 + 1.1 * shift]
    p = g.from_arrays(
        matrix=[[0.1, 0.7, 0.3]],
        cost=[1, 9, 5],
        constant=-15 * shift,
        row_lower=side,
        row_upper=side,
        col_lower=[shift] * 3,
        col_upper=[shift + 10] * 3,
        integer=[True] * 3,
    )
    assert integer_optimum(p, presolve, cb_func=callback) == 27


@pytest.mark.parametrize("presolve", [g.GLP_OFF, g.GLP_ON])
@pytest.mark.parametrize("scale", [1, 1e9])
@pytest.mark.parametrize("side", [1e7, np.nextafter(1e7, 0)])
def test_a_switch_that_fills_its_row_leaves_the_other_flow_at_zero(side, scale, presolve):
    """The first flow needs the switch on, and then the second has no room: 40 times 1.23."""
    p = g.from_arrays(
        matrix=[[0, 100, -2e-6, 0], [-1e4, 0.5, 0, 0], [1e7, 0, 0, 4e-4], [-1e9, 0, 0, 0.3]],
        cost=scale * np.array([0, 40, 0, 0.12]),
        row_lower=[0, -INF, -INF, -INF],
        row_upper=[0, 0, side, 0],
        col_lower=[0, -INF, 5, 0],
        col_upper=[1, 1.23, INF, 1230],
        integer=[True, False, False, False],
        maximize=True,
    )
    assert integer_optimum(p, presolve) == pytest.approx(49.2 * scale)


@pytest.mark.parametrize("presolve", [g.GLP_OFF, g.GLP_ON])
def test_a_small_coefficient_does_not_magnify_the_error_of_a_side(presolve):
    side = [-899919.00018]
    bounds = {"col_lower": [100001, -INF], "col_upper": [100001, INF]}
    p = g.from_arrays([0, 1], [[-9, 9e-5]], side, side, integer=[True, True], **bounds)
    assert integer_optimum(p, presolve) == 999998


@pytest.mark.parametrize("solver", LP_SOLVERS)
@pytest.mark.parametrize(("row", "cost"), [(2, 9.99999995), (2.00000003, 10), (2, 10.0000001)])
def test_a_slope_beyond_the_last_written_digit_is_a_ray(row, cost, solver):
    """Trading the first column for the second keeps the row, and changes the objective."""
    p = g.from_arrays([cost, 5], [[row, 1]], 5, INF, col_lower=-INF)
    assert LP_SOLVERS[solver](p)[1] in (g.GLP_UNBND, g.GLP_NOFEAS, g.GLP_UNDEF)


@pytest.mark.parametrize("method", [g.GLP_PRIMAL, g.GLP_DUAL])
@pytest.mark.parametrize("unit", [1, 1e-9, 1e9])
def test_a_switch_with_a_big_m_is_opened_in_any_unit_of_the_costs(unit, method):
    """The third column is 40 / 0.07, and leaves the second all but 2e-12 of its range."""
    cost, rows = unit * np.array([19, -6, -1.2]), [[0, 1e10, 4e-5], [0, 0, 0.07]]
    p = g.from_arrays(cost, rows, -INF, [1e10, 40], col_upper=[INF, 1, INF])
    assert g.glp_simplex(p, g.glp_smcp(meth=method)) == 0
    assert g.glp_get_obj_val(p) / unit == pytest.approx(-6 - 1.2 * 40 / 0.07, rel=1e-9)


@pytest.mark.parametrize("solver", LP_SOLVERS)
def test_a_rounded_equation_beside_a_nearly_parallel_row_loses_no_vertex(solver):
    """Both rows hold at (-699999, -999998), but for the last digit of the first side."""
    side, rows = -13199976.129999701, [[5.9999999, 9.0000002], [6, 9]]
    p = g.from_arrays([0, -15], rows, [side, -13199976], [side, INF], col_lower=[-699999, -INF])
    assert LP_SOLVERS[solver](p) == (0, g.GLP_OPT, pytest.approx(15 * 999998, abs=1e-5))


def test_a_side_that_a_fixed_column_cancels_leaves_no_error_behind():
    """The columns are (-3, 3, 5, 3, x), and the last row gives x."""
    below, above = np.nextafter([1, 4], 0), np.nextafter([3, 6, 9], INF)
    rows = [
        [-above[2], -below[1], 8e8, 2, 0],
        [below[0], 0, 0, 0, 0],
        [-8e6, -1e8, -above[1], 0, 9e4],
    ]
    p = g.from_arrays(
        [0, 0, 0, 0, 180000],
        rows,
        -INF,
        [4000000021, -3, -275550065],
        col_lower=[-3, -INF, 5, above[0], -INF],
        col_upper=[-3, above[0], INF, INF, INF],
        integer=[True, False, False, False, False],
        maximize=True,
    )
    assert (g.glp_simplex(p, None), g.glp_intopt(p, None)) == (0, 0)
    assert g.glp_mip_obj_val(p) == pytest.approx(2 * (3e8 + 30 - 24e6 - 275550065), rel=1e-9)
