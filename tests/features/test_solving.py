"""What the solvers make of the features."""

import sys
from itertools import product
from math import inf

import glprs as g
import numpy as np
import pandas as pd
import pytest
from glprs import Indicator, Objective, Piecewise, Rank, Sos

from fuzz.features.models import KINDS
from tests.support.command import command_runner
from tests.support.features import OPTIMA, free, optima, point, solved, whole, with_everything
from tests.support.mips import BARE, integer_points, knapsack, on, relaxed, search


@pytest.fixture
def check():
    pytest.importorskip("pyscipopt")
    from fuzz.features.checks import check

    return check


@pytest.mark.parametrize(("kind", "threads"), [*((kind, 1) for kind in KINDS), ("mixed", 3)])
@pytest.mark.usefixtures("eager_threads")
def test_random_models_agree_with_enumeration(check, kind, threads):
    g.glp_term_out(g.GLP_OFF)
    assert [check(kind, seed, False, threads) for seed in range(25)].count("optimal") > 5


@pytest.mark.parametrize(
    ("kind", "seed"), [("indicator", 2546), ("objectives", 4287), ("pool", 5546)]
)
def test_models_whose_relaxation_lies_far_from_their_solutions(check, kind, seed):
    assert check(kind, seed, False) == "optimal"


def test_a_solve_leaves_the_model_as_it_was():
    before = whole(p := with_everything())
    assert (optima(p), whole(p)) == (OPTIMA, before)


def test_constraints_hold_without_bounds():
    # The relaxation is unbounded along x = y.
    apart = {"matrix": [[1, -1]], "lower": -2, "upper": 3}
    assert point(solved(free([1, 1], **apart, sos=[Sos(1, [0, 1])]))) == [3, 0]
    either = [Indicator(2, value, [0, 1], [1, 1], upper=5 + 2 * value) for value in (0, 1)]
    p = free([2, 1, -1], col_upper=[inf, inf, 1], integer=[0, 0, 1], indicators=either)
    assert point(solved(p)) == [7, 0, 1]
    assert point(solved(free([-1], [[1]], 1e-3, col_lower=1e7, semi=True))) == [1e7]


def test_a_closed_indicator_lets_nothing_through_however_large_the_bounds_are():
    closed = Indicator(1, 0, [0], [1], upper=0)
    p = free([0, -1], [[1, 0]], 1e-3, col_upper=[1e12, 1], integer=[0, 1], indicators=[closed])
    assert point(solved(p))[1] == 1


def test_the_simplex_method_solves_a_convex_cost_and_says_what_else_it_leaves_out(capsys):
    convex = Piecewise(0, [0, 1, 3], [0, 1, 7], after=5)
    p = g.from_arrays([-4], piecewise=[convex])
    assert (g.glp_simplex(p, None), g.glp_get_obj_val(p)) == (0, -5)
    assert "left out" not in capsys.readouterr().out
    assert g.glp_simplex(with_everything(), None) == 0
    said = capsys.readouterr().out
    assert all(it in said for it in ("2 special ordered sets", "1 indicator", "1 semi-continuous"))


def test_a_jump_takes_the_better_value():
    step = Piecewise(0, [0, 2, 2, 4], [0, 0, 10, 10])
    assert optima(g.from_arrays([-1], piecewise=[step])) == [-2]


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        (Rank(1), Rank(), [10, 0]),
        (Rank(), Rank(1), [0, 10]),
        (Rank(1, abs_tol=3), Rank(), [7, 3]),
        (Rank(1, abs_tol=3, rel_tol=0.4), Rank(), [6, 4]),
        (Rank(), Rank(weight=2), [0, 10]),
        (Rank(1, -1), Rank(0, -1), [0, 0]),
    ],
)
def test_ranks_decide_between_objectives_in_an_lp_and_a_mip(first, second, expected):
    p = free([1, 0], [[1, 1]], upper=10, objectives=[Objective([1], [1], second)], rank=first)
    assert g.glp_simplex(p, g.glp_smcp(msg_lev=g.GLP_MSG_OFF)) == 0
    assert [g.glp_eval_obj(p, k, g.GLP_SOL) for k in (0, 1)] == pytest.approx(expected, abs=1e-6)
    g.set_arrays(p, integer=True)
    assert optima(p) == expected


def feasible_points(mip):
    points, rows = np.array(list(integer_points(mip))), len(mip.lp.matrix)
    return points[(points @ mip.lp.matrix.T <= mip.lp.upper[:rows]).all(axis=1)]


MIP = knapsack(2, 9)
VALUES = np.sort(feasible_points(MIP) @ MIP.lp.cost)[::-1]


@pytest.mark.parametrize(
    ("fields", "count"),
    [
        ({"pool_size": 7}, 7),
        ({"pool_size": 999}, len(VALUES)),
        ({"pool_size": 999, "pool_gap": 0.1}, sum(0.9 * VALUES[0] <= VALUES)),
        ({"pool_size": 999, "pool_abs_gap": 9}, sum(VALUES[0] - 9 <= VALUES)),
    ],
)
def test_the_pool_has_the_very_best_on_request(fields, count):
    pool = g.get_pool(solved(relaxed(MIP), pool_best=g.GLP_ON, **fields))
    assert pool.objective == pytest.approx(VALUES[:count])
    assert pool.col_value @ MIP.lp.cost == pytest.approx(pool.objective)
    beyond = VALUES[count] if count < len(VALUES) else -sys.float_info.max
    assert beyond - 1e-6 <= pool.bound <= pool.objective[-1] + 1e-6


def test_a_start_that_wins_within_the_tolerance_leaves_the_rest_of_the_pool():
    rows, integer = [[4, 5, 4, 0], [0, 0, 0, 1]], [True, True, True, False]
    p = g.from_arrays(
        [5, 4, 3, 1], rows, row_upper=[10, 0.5], col_upper=1, integer=integer, maximize=True
    )
    g.solve(p, start=[1, 1, 0, 0.5 + 1e-8], pool_size=3, pool_best=g.GLP_ON)
    pool = g.get_pool(p)
    assert pool.col_value[:, :3].tolist() == [[1, 1, 0], [1, 0, 1], [0, 1, 1]]
    assert pool.objective[0] == g.glp_mip_obj_val(p)
    assert pool.bound <= 7.5 + 1e-6


def test_the_pool_has_the_solutions_that_were_met():
    p, met = relaxed(knapsack(5, 25)), []
    search(p, **BARE, cb_func=on(g.GLP_IBINGO, lambda _: met.append(g.glp_mip_obj_val(p))))
    kept = [g.glp_mip_pool_obj_val(p, k + 1) for k in range(g.glp_mip_pool_size(p))]
    assert len(met) > 1
    assert kept[: len(met)] == pytest.approx(met[::-1][:10])


def test_the_column_of_the_highest_priority_is_split_first():
    def note_split(tree):
        if g.glp_ios_node_level(tree, g.glp_ios_curr_node(tree)) == 1:
            arrays = g.get_arrays(p)
            split.extend(np.flatnonzero(arrays.col_lower == arrays.col_upper))
            g.glp_ios_terminate(tree)

    x = g.get_solution(relaxed(MIP), g.GLP_SOL).col_value
    fractional = np.flatnonzero(x % 1)
    assert len(fractional) > 1
    for j in fractional:
        p, split = relaxed(MIP), []
        g.glp_set_col_priority(p, j + 1, 1)
        search(p, **BARE, cb_func=on(g.GLP_IPREPRO, note_split))
        assert split == [j]


def test_lazy_rows_stay_out_until_they_are_violated():
    points = np.array(list(product([-1, 0, 1], repeat=5)))
    given = {
        "matrix": points,
        "upper": 4 + abs(points).sum(axis=1),
        "col_upper": 9,
        "integer": True,
    }
    plain, lazy = (free([5, 4, 3, 2, 1], **given, lazy=it) for it in (False, True))
    assert optima(lazy) == optima(plain)
    assert (points @ point(lazy) <= given["upper"]).all()


def test_a_row_for_the_whole_tree_is_asked_for_once():
    def forbid_neighbours(tree):
        x = g.get_solution(p, g.GLP_SOL).col_value
        for j in np.flatnonzero(x[1:] + x[:-1] > 1.001).tolist():
            added.append(j)
            g.glp_ios_add_lazy(tree, None, 2, [0, j + 1, j + 2], [0, 1, 1], g.GLP_UP, 1)

    mip, added = knapsack(3, 14), []
    p = relaxed(mip)
    assert search(p, cb_func=on(g.GLP_IROWGEN, forbid_neighbours)) == 0
    points = np.array([x for x in feasible_points(mip) if max(x[1:] + x[:-1]) < 2])
    assert g.glp_mip_obj_val(p) == pytest.approx(max(points @ mip.lp.cost))
    assert len(added) == len(set(added)) > 2


def x_then_y(matrix, lower, upper, **more):
    levels = {"rank": Rank(1), "objectives": [Objective([1], [1])]}
    return g.from_arrays([1, 0], matrix, lower, upper, maximize=True, **levels, **more)


@pytest.mark.parametrize("is_solved", [False, True])
def test_an_lp_with_several_objectives_has_its_proofs(is_solved):
    infeasible = x_then_y([[1, 1]], 10, inf, col_upper=2)
    in_x, in_y = x_then_y([[0, 1]], 0, 3), x_then_y([[1, 0]], 0, 3)
    if is_solved:
        statuses = [g.solve(p).status for p in (infeasible, in_x, in_y)]
        assert statuses == ["infeasible", "unbounded", "unbounded"]
    listed = [str(it) for it in g.find_iis(infeasible)]
    assert listed == ["row #1 >= 10", "column #1 <= 2", "column #2 <= 2"]
    assert np.sign(g.farkas_certificate(infeasible)).tolist() == [1]
    assert [np.sign(g.unbounded_ray(p)).tolist() for p in (in_x, in_y)] == [[1, 0], [0, 1]]


def test_what_needs_one_objective_is_refused_for_several(capsys, tmp_path):
    p = x_then_y([[1, 1]], 0, 10)
    with pytest.raises(g.GlpError, match="only one objective"):
        g.solve(p, method="exact")
    assert g.glp_write_lp(p, None, path := tmp_path / "a.lp") == 0
    assert "No sensitivity report" in command_runner(capsys)(path, "--ranges", tmp_path / "report")
    assert not (tmp_path / "report").exists()


def test_an_infeasible_subset_names_the_features_in_it():
    p = free(
        [1, 1, 1], col_lower=[1, 0, 2], col_names=list("xyz"), sos=[Sos(2, [0, 1, 2], (), "s")]
    )
    listed = [str(it) for it in g.find_iis(p)]
    assert listed == ["column x >= 1", "column z >= 2", "special ordered set s"]


def test_the_relaxation_misses_the_cheapest_of_the_chosen_bounds():
    names = {"row_names": ["demand", "oven"], "col_names": ["x"]}
    p = free([1], [[2], [1]], [9, -inf], [inf, 3], col_upper=4, integer=True, **names)

    def missed(*choices):
        found = g.feasibility_relaxation(p, *choices)
        return found and (found.total, {str(it): by for it, by in found.violations.items()})

    assert missed() == (2, {"row demand >= 9": 1, "row oven <= 3": 1})
    assert missed({"demand": 1, "oven": 9}) == (3, {"row demand >= 9": 3})
    assert missed(["oven"]) is None
    assert missed(["oven"], {0: 2}) == (4, {"row oven <= 3": 2, "column x <= 4": 1})
    assert missed(pd.Series({"oven": 9, "demand": 1})) == (3, {"row demand >= 9": 3})
    assert missed([True, False]) == missed(pd.Series(["demand"])) == (3, {"row demand >= 9": 3})
    with pytest.raises(g.GlpError, match="'stove'; there is no such name"):
        missed(["stove"])
    with pytest.raises(g.GlpError, match="out of range"):
        missed([2])
    with pytest.raises(g.GlpError, match="must be a vector"):
        missed(pd.DataFrame({"weight": [1, 9]}, ["demand", "oven"]))
