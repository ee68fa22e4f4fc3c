"""What "optimal", a bound and a gap mean, whatever the objective's constant, scale and parts."""

from dataclasses import replace

import glprs as g
import numpy as np
import pytest
from scipy.linalg import block_diag

from tests.support.mips import (
    Mip,
    binary,
    brute_force,
    build,
    col_values,
    knapsack,
    relaxed,
    search,
)
from tests.support.problems import INF, solve

SEEDS = range(12)
each_presolve = pytest.mark.parametrize("presolve", [g.GLP_OFF, g.GLP_ON])


def changed(mip, **fields):
    return Mip(replace(mip.lp, **fields), mip.integer)


def whole_knapsack(seed, **sizes):
    mip = knapsack(seed=seed, **sizes)
    return changed(mip, cost=mip.lp.cost.round())


def solved(mip, presolve, **fields):
    p = build(mip) if presolve else relaxed(mip)
    assert search(p, presolve=presolve, **fields) == 0
    assert g.glp_mip_status(p) == g.GLP_OPT
    return p


@each_presolve
@pytest.mark.parametrize(("scale", "constant"), [(1, 1e9), (1, -1e12), (1e-9, 0), (1e-12, 1)])
def test_neither_constant_nor_scale_changes_the_solution(scale, constant, presolve):
    for seed in SEEDS:
        mip = knapsack(seed=seed)
        p = solved(changed(mip, cost=scale * mip.lp.cost, constant=constant), presolve)
        assert mip.lp.cost @ col_values(p) == pytest.approx(brute_force(mip), rel=1e-12)


@each_presolve
def test_one_huge_cost_hides_no_small_one(presolve):
    for seed in SEEDS:
        mip = knapsack(seed=seed)
        mip.lp.cost[0] = 1e9
        p = solved(mip, presolve)
        assert g.glp_mip_obj_val(p) == pytest.approx(brute_force(mip), abs=1e-5, rel=0)


@each_presolve
def test_the_tolerance_holds_for_the_sum_of_the_parts(presolve):
    """One part earns what the other pays, but for the last digits."""
    for seed in SEEDS:
        rng = np.random.default_rng(seed)
        weights, prices = rng.integers(10, 60, (2, 1, 12)), 3e7 + rng.integers(0, 30, (2, 12))
        half = weights.sum(axis=(1, 2)) // 2
        matrices, costs, sides = weights * [[[1]], [[-1]]], prices * [[1], [-1]], half * [1, -1]
        parts = [binary(matrices[k], costs[k], -INF, sides[k], maximize=True) for k in (0, 1)]
        both = binary(block_diag(*matrices), costs.ravel(), -INF, sides, maximize=True)
        assert g.glp_mip_obj_val(solved(both, presolve)) == sum(map(brute_force, parts))


@each_presolve
def test_a_loose_tolerance_leaves_a_true_bound(presolve):
    for seed in SEEDS:
        mip = knapsack(seed=seed)
        p = solved(mip, presolve, tol_obj=0.2)
        assert g.glp_mip_obj_val(p) - 1e-9 <= brute_force(mip) <= g.glp_mip_obj_bound(p)
        assert g.glp_mip_obj_val(p) >= brute_force(mip) / 1.21


def test_the_bound_of_a_whole_objective_is_whole():
    for seed in SEEDS:
        mip = whole_knapsack(seed, cols=16)
        p = relaxed(mip)
        search(p, auto=g.GLP_OFF, node_lim=3)
        bound = g.glp_mip_obj_bound(p)
        assert bound == round(bound) >= brute_force(mip)


def test_a_gap_is_met_by_the_rounded_bound():
    """The relaxation has 5.5, so a start with 4 is within 1 of the bound before any branching."""
    p = relaxed(binary([[2] * 11], [1] * 11, -INF, 11, maximize=True))
    fields = {"auto": g.GLP_OFF, "pp_tech": g.GLP_PP_NONE, "sr_heur": g.GLP_OFF}
    code = search(p, mip_abs_gap=1, start=[0] + [1] * 4 + [0] * 7, **fields)
    assert (code, g.glp_mip_obj_val(p), g.glp_mip_obj_bound(p)) == (g.GLP_EMIPGAP, 4, 5)
    assert g.glp_mip_node_cnt(p) <= 1


def test_a_search_ends_with_the_first_solution_that_meets_the_gap():
    """Rounding the root's solution is enough, so the search has no need of cuts or dives."""
    for seed in SEEDS:
        p = relaxed(knapsack(25, 150, seed))
        iterations = g.glp_get_it_cnt(p)
        assert search(p, mip_gap=0.5) == g.GLP_EMIPGAP
        assert g.glp_mip_gap(p) <= 0.5
        assert g.glp_get_it_cnt(p) == iterations


def parts(count):
    pieces = [knapsack(5, 25, seed).lp for seed in range(count)]
    sides = np.concatenate([lp.upper[:5] for lp in pieces])
    cost = np.concatenate([lp.cost for lp in pieces])
    return binary(block_diag(*(lp.matrix for lp in pieces)), cost, -INF, sides, maximize=True)


def test_the_nodes_of_independent_parts_count():
    p = build(parts(6))
    assert search(p, presolve=g.GLP_ON) == 0
    nodes, iterations = g.glp_mip_node_cnt(p), g.glp_get_it_cnt(p)
    p = build(parts(6))
    assert search(p, presolve=g.GLP_ON, node_lim=10) == g.GLP_EITLIM
    assert g.glp_mip_node_cnt(p) <= 10 < nodes / 10
    assert g.glp_get_it_cnt(p) < iterations / 4


def test_independent_parts_obey_the_switches():
    """Cuts close the gap of each triangle at once. Without them each needs a branching."""
    triangles = block_diag(*[[[1, 1, 0], [0, 1, 1], [1, 0, 1]]] * 8)
    cover = binary(triangles, 1 + np.arange(24) / 97, 1, INF)
    cuts = dict.fromkeys(("gmi_cuts", "mir_cuts", "cov_cuts", "clq_cuts"), g.GLP_OFF)
    bare = solved(cover, g.GLP_ON, auto=g.GLP_OFF, pp_tech=g.GLP_PP_NONE, **cuts)
    free = solved(cover, g.GLP_ON)
    assert g.glp_mip_obj_val(bare) == pytest.approx(g.glp_mip_obj_val(free))
    assert g.glp_mip_node_cnt(bare) >= 16 > g.glp_mip_node_cnt(free)


def test_a_loose_bound_tolerance_asks_for_no_error():
    """The least x with x >= 4e-6 is not zero, though zero is within the tolerance."""
    p = g.from_arrays(matrix=[[1, -1], [0, 1]], cost=[1, 0], row_lower=[0, 4e-6])
    assert solve(p, tol_bnd=1e-5) == 0
    assert g.glp_get_obj_val(p) == pytest.approx(4e-6, rel=1e-9)


def test_with_few_costs_only_a_fresh_start_gets_the_dual_method(capsys):
    matrix = np.random.default_rng(0).uniform(1, 2, (5, 3000))
    p = g.from_arrays(matrix=matrix, cost=np.eye(1, 3000)[0], row_lower=np.ones(5))
    assert solve(p, msg_lev=g.GLP_MSG_ALL, presolve=g.GLP_OFF) == 0
    assert "Using the dual simplex method" in capsys.readouterr().out
    g.set_arrays(p, col_upper=0.01)
    assert solve(p, msg_lev=g.GLP_MSG_ALL) == 0
    assert "Using the primal simplex method" in capsys.readouterr().out
