"""Rows that whole points meet or miss by a hair, which no reduction may magnify."""

import itertools

import glprs as g
import numpy as np
import pytest


def optimum(cost, matrix, upper, col_upper):
    """The least objective by the search, and by trying every whole point."""
    points = np.array(list(itertools.product(*(range(most + 1) for most in col_upper))))
    feasible = points[(points @ np.transpose(matrix) <= np.add(upper, 1e-9)).all(axis=1)]
    p = g.from_arrays(cost, matrix, row_upper=upper, col_upper=col_upper, integer=True)
    assert g.glp_intopt(p, g.glp_iocp(presolve=g.GLP_ON, msg_lev=g.GLP_MSG_OFF)) == 0
    assert g.glp_mip_status(p) == g.GLP_OPT
    return g.glp_mip_obj_val(p), (feasible @ cost).min()


@pytest.mark.parametrize(("size", "need"), [(33.33333, 100), (1000, 1000.0005), (3, 6.000002)])
def test_a_switch_asks_for_one_more_unit_if_the_others_fall_just_short(size, need):
    found, true = optimum([1, -10], [[-size, need]], [0], [5, 1])
    assert found == true


@pytest.mark.parametrize("excess", [1e-6, 1e-5, 1e-3, 0.2, 7])
def test_choices_that_just_overfill_a_large_knapsack(excess):
    rng = np.random.default_rng(1)
    for _ in range(30):
        weights = rng.integers(1_000_000, 5_000_000, 4) / 10
        pairs = np.repeat(np.eye(4), 2, axis=1)
        matrix = np.vstack([pairs, np.repeat(weights, 2), rng.integers(1, 9, (2, 8))])
        upper = [1, 1, 1, 1, weights.sum() - excess, 16.5, 16.5]
        found, true = optimum(-rng.integers(1, 20, 8), matrix, upper, [1] * 8)
        assert found == true


def structured(rng):
    """Packings, switches and knapsacks in six binary and two general columns."""
    col_upper = [1] * 6 + [4, 4]
    matrix, upper = [], []
    for kind in rng.integers(0, 4, rng.integers(2, 7)):
        row, point = np.zeros(8), rng.integers(0, np.add(col_upper, 1))
        scale = rng.choice([1, 1 / 3, 33.3, 1e3, 1e5 / 7])
        if kind == 0:
            row[rng.choice(6, rng.integers(2, 5), replace=False)] = 1
            matrix.append(row)
            upper.append(1)
            continue
        if kind == 1:
            row[[rng.integers(6, 8), rng.integers(6)]] = rng.choice([-1, 1]) * np.array([1, -3])
        else:
            row = rng.integers(-9 * (kind == 3), 10, 8) * (rng.random(8) < 0.7)
        row = scale * row * (1 + rng.choice([0, 0, 3e-7, -3e-7, 1e-5], 8))
        matrix.append(row)
        upper.append(max(0, row @ point + rng.choice([0, -1e-6, 1e-6, -1e-4, 0.5])))
    return rng.integers(-9, 6, 8), np.array(matrix), upper, col_upper


def test_random_rows_lose_no_point_that_meets_them():
    for seed in range(600):
        found, true = optimum(*structured(np.random.default_rng(seed)))
        # A point that misses a row within the tolerance may be better still.
        assert found <= true, seed
