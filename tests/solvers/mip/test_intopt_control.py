"""Where a search starts and stops, the heuristics that can be asked for, and saved solutions."""

import copy

import glprs as g
import numpy as np
import pytest

from tests.support.mips import (
    BARE,
    assert_feasible,
    assert_solved,
    brute_force,
    col_values,
    knapsack,
    relaxed,
    search,
    step_that_loses,
)

MIP = knapsack(4, 14)
OPTIMUM = brute_force(MIP)


@pytest.fixture
def solved():
    p = relaxed(MIP)
    assert search(p, **BARE) == 0
    return p


def at_the_root(p, **fields):
    """The objective of the best solution after one bare node, or None."""
    assert search(p, **BARE | {"sr_heur": g.GLP_OFF, "node_lim": 1} | fields) == g.GLP_EITLIM
    if g.glp_mip_status(p) == g.GLP_UNDEF:
        return None
    assert_feasible(p, MIP)
    return g.glp_mip_obj_val(p)


def test_simple_rounding_finds_a_solution_and_proximity_search_improves_it():
    p = relaxed(MIP)
    assert at_the_root(p) is None
    rounded = at_the_root(p, sr_heur=g.GLP_ON)
    assert rounded < at_the_root(p, sr_heur=g.GLP_ON, ps_heur=g.GLP_ON) <= OPTIMUM + 1e-9
    assert at_the_root(p, sr_heur=g.GLP_ON, ps_heur=g.GLP_ON, ps_tm_lim=0) == rounded


def test_long_steps_change_the_iterations_but_not_the_answer():
    counts = set()
    for flip in (g.GLP_ON, g.GLP_OFF):
        p = relaxed(MIP)
        assert search(p, **BARE, flip=flip) == 0
        assert_solved(p, MIP, OPTIMUM)
        counts.add(g.glp_get_it_cnt(p))
    assert len(counts) == 2


@pytest.mark.parametrize(
    "form",
    [
        lambda x: [None, *x],
        lambda x: np.array([np.nan, *x]),
        g.as_doubleArray,
        lambda x: dict(enumerate(x, 1)),
        lambda x: {j: value for j, value in enumerate(x, 1) if j > 2},
    ],
)
def test_a_start_is_the_first_solution(solved, form):
    assert at_the_root(relaxed(MIP), start=form(col_values(solved))) == pytest.approx(OPTIMUM)


def test_an_infeasible_start_does_no_harm():
    p = relaxed(MIP)
    assert search(p, start=np.ones(15)) == 0
    assert_solved(p, MIP, OPTIMUM)


@pytest.mark.parametrize(
    ("start", "cause"),
    [
        ({0: 1}, "a column of start = 0; out of range"),
        ({15: 1}, "a column of start = 15; out of range"),
        ({3: np.nan}, r"start\[3\] = nan"),
        ([np.inf] * 15, r"start\[1\] = inf"),
    ],
)
def test_a_wrong_start_is_refused_and_the_solution_stays(solved, start, cause):
    with pytest.raises(g.GlpError, match=f"^glp_intopt: {cause}"):
        search(solved, start=start)
    assert_solved(solved, MIP, OPTIMUM)


def test_the_stored_solution_is_a_start_if_asked(solved):
    assert at_the_root(solved, use_sol=g.GLP_ON) == pytest.approx(OPTIMUM)
    assert at_the_root(solved) is None
    assert at_the_root(solved, use_sol=g.GLP_ON) is None


def test_the_node_limit_is_kept(solved, capsys):
    p, limit = relaxed(MIP), g.glp_mip_node_cnt(solved) // 2
    assert search(p, **BARE, node_lim=limit, msg_lev=g.GLP_MSG_ALL) == g.GLP_EITLIM
    assert capsys.readouterr().out.endswith("NODE LIMIT EXCEEDED; SEARCH TERMINATED\n")
    assert g.glp_mip_node_cnt(p) == limit
    assert g.glp_mip_obj_bound(p) >= OPTIMUM


def test_the_absolute_gap_ends_the_search_early(solved, capsys):
    p = relaxed(MIP)
    assert search(p, **BARE, mip_abs_gap=15, msg_lev=g.GLP_MSG_ALL) == g.GLP_EMIPGAP
    assert "ABSOLUTE MIP GAP TOLERANCE REACHED" in capsys.readouterr().out
    assert g.glp_mip_obj_val(p) + 15 >= g.glp_mip_obj_bound(p) >= OPTIMUM - 1e-9
    assert g.glp_mip_node_cnt(p) < g.glp_mip_node_cnt(solved)


@pytest.mark.parametrize("fields", [BARE, {}, {"presolve": g.GLP_ON}], ids=str)
def test_each_better_solution_is_saved_and_the_search_is_the_same(tmp_path, fields):
    p, plain, objectives = relaxed(MIP), relaxed(MIP), []
    assert search(p, **fields, save_sol=tmp_path / "found*.sol") == search(plain, **fields) == 0
    assert g.glp_get_it_cnt(p) == g.glp_get_it_cnt(plain)
    for number, path in enumerate(sorted(tmp_path.iterdir()), 1):
        assert path.name == f"found{number:03}.sol"
        other = copy.copy(p)
        assert g.glp_read_mip(other, path) == 0
        assert_feasible(other, MIP)
        objectives.append(g.glp_mip_obj_val(other))
    assert objectives == sorted(set(objectives))
    assert len(objectives) > 1
    assert objectives[-1] == pytest.approx(OPTIMUM)


def test_a_name_without_a_star_keeps_the_best_solution(tmp_path):
    p, other = relaxed(MIP), relaxed(MIP)
    assert search(p, save_sol=tmp_path / "best.sol") == 0
    assert g.glp_read_mip(other, tmp_path / "best.sol") == 0
    assert col_values(other).tolist() == col_values(p).tolist()


def test_a_known_solution_is_lost_only_if_it_is_not_feasible(solved):
    assert step_that_loses(relaxed(MIP), col_values(solved)) is None
    assert step_that_loses(relaxed(MIP), np.ones(14)) is not None
