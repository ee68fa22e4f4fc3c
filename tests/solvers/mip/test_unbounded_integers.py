"""Searches that must end although integer columns lack bounds."""

from math import gcd

import glprs as g
import numpy as np
import pytest

from tests.support.mips import col_values, search
from tests.support.problems import INF, solve

pytestmark = pytest.mark.parametrize("presolve", [g.GLP_OFF, g.GLP_ON])


def searched(presolve, cb_func=None, **arrays):
    """The problem after a search that has ended by itself. Columns are integer unless told."""
    p = g.from_arrays(**{"integer": [True] * len(arrays["cost"]), **arrays})
    assert presolve or solve(p) == 0
    assert search(p, presolve=presolve, cb_func=cb_func, node_lim=5000) == 0
    return p


def equations(presolve, matrix, sides):
    count = len(matrix[0])
    free = {"cost": np.zeros(count), "col_lower": np.full(count, -INF)}
    return searched(presolve, matrix=matrix, row_lower=sides, row_upper=sides, **free)


def test_an_equation_has_a_solution_if_the_common_divisor_divides_its_side(presolve):
    rng = np.random.default_rng(0)
    for _ in range(40):
        row = rng.integers(5, 90, 4) * rng.choice([-1, 1], 4) * rng.choice([1, 1, 2, 3])
        side = int(rng.integers(1, 50))
        p = equations(presolve, [row], [side])
        if side % gcd(*row.tolist()):
            assert g.glp_mip_status(p) == g.GLP_NOFEAS
        else:
            assert (g.glp_mip_status(p), row @ col_values(p)) == (g.GLP_OPT, side)


def test_equations_around_a_whole_point_are_solved(presolve):
    rng = np.random.default_rng(1)
    for _ in range(20):
        matrix = rng.integers(-20, 21, (3, 6))
        sides = matrix @ rng.integers(-30, 31, 6)
        p = equations(presolve, matrix, sides)
        assert g.glp_mip_status(p) == g.GLP_OPT
        assert (matrix @ col_values(p) == sides).all()


def test_equations_that_disagree_on_a_remainder_have_no_solution(presolve):
    """The first makes x + 2 y a multiple of 3, and the second leaves it a remainder of 1."""
    p = equations(presolve, [[1, 2, -3, 0], [1, 2, 0, -6]], [0, 1])
    assert g.glp_mip_status(p) == g.GLP_NOFEAS


def test_a_strip_between_whole_values_has_no_point(presolve):
    """The two rows hold x - y between 1/3 and 2/3."""
    rows = {"matrix": [[3, -3, 1], [3, -3, -1]], "row_lower": [-INF, 1], "row_upper": [2, INF]}
    p = searched(presolve, cost=[0, 0, 1], integer=[True, True, False], **rows)
    assert g.glp_mip_status(p) == g.GLP_NOFEAS


@pytest.mark.parametrize("callback", [None, lambda tree, info: None])
@pytest.mark.parametrize("row", [(4, -6), (6, -10), (9, -15)])
def test_a_dive_that_gains_nothing_is_left(row, callback, presolve):
    p = searched(
        presolve,
        callback,
        matrix=[[*row, 1]],
        cost=[0, 0, 1],
        row_upper=[-15],
        col_upper=[INF, INF, 10],
        integer=[True, True, False],
        maximize=True,
    )
    assert (g.glp_mip_status(p), g.glp_mip_obj_val(p)) == (g.GLP_OPT, 10)


def test_a_long_step_without_cost_loses_no_point(presolve):
    """The point (-6430, 17, 14, 6750, 146) has 20968, and the relaxation 20970."""
    p = g.from_arrays(
        matrix=[[952, -672, -723, 911, 0], [0, -551, 0, -13, 701]],
        cost=[1904, 0, -1444, 1835, -701],
        row_lower=[-INF, 5227],
        row_upper=[6344, INF],
        col_lower=[-INF] * 5,
        col_upper=[INF, 17, 14, INF, INF],
        integer=[True] * 5,
        maximize=True,
    )
    assert presolve or solve(p) == 0
    search(p, presolve=presolve, node_lim=2000)
    assert g.glp_mip_obj_bound(p) >= 20968


def test_a_chain_of_rounded_equations_keeps_its_whole_point(presolve):
    """With -2 and 0 in the second and the last column, the equations make the first one 228."""
    sides = [2, 35.9, 5.15, -15]
    p = g.from_arrays(
        matrix=[
            [0, 0, 0, 0, -1, 1.05],
            [0, 0, 0, -1, 1.05, 0],
            [0, -1, 1.05, 0, 0, 0],
            [1, 0, -5, 6, 0, 0],
        ],
        cost=[4, 0, 0, 0, 0, 0],
        row_lower=sides,
        row_upper=sides,
        col_lower=[-INF] * 5 + [-9],
        col_upper=[INF, INF, 13, INF, INF, INF],
        integer=[True, True, False, False, False, True],
        maximize=True,
    )
    assert presolve or solve(p) == 0
    assert search(p, presolve=presolve, cb_func=lambda tree, info: None, node_lim=2000) == 0
    assert g.glp_mip_obj_val(p) == 4 * 228
