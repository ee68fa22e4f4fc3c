"""That each field of glp_iocp does what it says, and what a search prints."""

import copy
import re
from dataclasses import fields
from itertools import combinations

import glprs as g
import numpy as np
import pytest
import swiglpk

from tests.support.mips import (
    BARE,
    CUTS,
    Mip,
    binary,
    build,
    col_values,
    knapsack,
    on,
    relaxed,
    search,
)
from tests.support.problems import INF, Lp


def effort(mip, **assigned):
    p = relaxed(mip)
    assert search(p, **assigned) == 0
    return g.glp_mip_node_cnt(p), g.glp_get_it_cnt(p)


def printed(capsys, mip, **assigned):
    p = relaxed(mip)
    capsys.readouterr()
    g.glp_intopt(p, g.glp_iocp(**assigned))
    return capsys.readouterr().out


def test_defaults_are_those_of_glpk_and_init_restores_them():
    theirs, ours = swiglpk.glp_iocp(), g.glp_iocp(br_tech=g.GLP_BR_DTH, tm_lim=5, cb_info=[])
    swiglpk.glp_init_iocp(theirs)
    g.glp_init_iocp(ours)
    names = [field.name for field in fields(ours) if hasattr(theirs, field.name)]
    assert [getattr(ours, name) for name in names] == [getattr(theirs, name) for name in names]
    ours.msg_lev = g.GLP_MSG_OFF
    p = relaxed(mip := knapsack(4, 20))
    g.glp_intopt(p, copy.deepcopy(ours))
    assert (g.glp_mip_node_cnt(p), g.glp_get_it_cnt(p)) == effort(mip)
    assert effort(mip) != effort(mip, br_tech=g.GLP_BR_DTH)


@pytest.mark.parametrize(
    ("field", "value", "error"),
    [
        *((field, 9, g.GlpError) for field in ("msg_lev", "br_tech", "bt_tech", "pp_tech")),
        *((field, 2, g.GlpError) for field in (*CUTS, "fp_heur", "presolve", "binarize", "auto")),
        *((field, -1, g.GlpError) for field in ("mip_gap", "tm_lim", "out_frq", "out_dly")),
        *((field, 2, g.GlpError) for field in ("sr_heur", "ps_heur", "flip", "use_sol")),
        *((field, -1, g.GlpError) for field in ("mip_abs_gap", "node_lim", "ps_tm_lim")),
        ("alien", g.GLP_ON, g.GlpError),
        ("save_sol", 5, TypeError),
        ("start", 5, TypeError),
        ("start", [0, 1], g.GlpError),
        ("tol_int", 0, g.GlpError),
        ("tol_obj", 1, g.GlpError),
        ("mip_gap", np.nan, g.GlpError),
        ("cb_size", 257, g.GlpError),
        ("cb_func", 3, TypeError),
        ("tm_lim", 1.5, TypeError),
    ],
)
def test_a_wrong_field_is_named(field, value, error):
    with pytest.raises(error, match=f"glp_intopt: {field} = "):
        search(relaxed(knapsack()), **{field: value})


def test_auto_off_makes_the_defaults_literal():
    mip = knapsack(4, 20)
    literal = {"br_tech": g.GLP_BR_DTH, "bt_tech": g.GLP_BT_BLB, "pp_tech": g.GLP_PP_ALL}
    literal |= dict.fromkeys((*CUTS, "fp_heur", "presolve"), g.GLP_OFF)
    assert effort(mip, auto=g.GLP_OFF) == effort(mip, auto=g.GLP_OFF, **literal)
    assert effort(mip, auto=g.GLP_OFF) != effort(mip, **literal)


@pytest.mark.parametrize(
    ("field", "values"),
    [("br_tech", range(1, 6)), ("bt_tech", range(1, 5)), ("pp_tech", range(3))],
)
def test_each_rule_makes_another_search(field, values):
    mip = knapsack(4, 20)
    # The first two items cannot both be left out, and each pushes the third out of the first row.
    mip.lp.matrix[0, :3] = mip.lp.upper[0] * np.array([0.3, 0.3, 0.8])
    mip.lp.matrix[3], mip.lp.upper[3] = -1.0 * (np.arange(20) < 2), -1
    mip.lp.cost[2] = 400
    assert len({effort(mip, **BARE | {field: value}) for value in values}) == len(values)


@pytest.mark.parametrize(
    ("rule", "pick"),
    [
        (g.GLP_BR_FFV, min),
        (g.GLP_BR_LFV, max),
        (g.GLP_BR_MFV, lambda values: min(values, key=lambda j: abs(values[j] - 0.5))),
    ],
)
def test_the_plain_branching_rules_pick_their_column(rule, pick):
    def note_fixed(tree):
        if g.glp_ios_curr_node(tree) != 1:
            fixed.extend(np.flatnonzero(col_values(p, g.glp_get_col_type) == g.GLP_FX))
            g.glp_ios_terminate(tree)

    p, fixed = relaxed(knapsack(6, 20)), []
    fractional = {j: x for j, x in enumerate(col_values(p, g.glp_get_col_prim)) if 0 < x < 1}
    search(p, **BARE, br_tech=rule, cb_func=on(g.GLP_IPREPRO, note_fixed))
    assert len(fractional) > 2
    assert fixed == [pick(fractional)]


@pytest.mark.parametrize(
    ("rule", "pick"),
    [
        (g.GLP_BT_DFS, lambda tree: g.glp_ios_prev_node(tree, 0)),
        (g.GLP_BT_BFS, lambda tree: g.glp_ios_next_node(tree, 0)),
        (g.GLP_BT_BLB, g.glp_ios_best_node),
    ],
)
def test_the_plain_backtracking_rules_pick_their_node(rule, pick):
    def note(tree, _):
        if g.glp_ios_reason(tree) == g.GLP_ISELECT:
            expected.append(pick(tree))
        elif g.glp_ios_reason(tree) == g.GLP_IPREPRO and len(taken) < len(expected):
            taken.append(g.glp_ios_curr_node(tree))

    expected, taken = [], []
    assert search(relaxed(knapsack()), **BARE, bt_tech=rule, cb_func=note) == 0
    assert len(taken) > 5
    assert taken == expected


def independent_set():
    rng = np.random.default_rng(0)
    edges = [edge for edge in combinations(range(14), 2) if rng.random() < 0.5]
    matrix = [np.isin(range(14), edge) for edge in edges]
    return binary(matrix, rng.uniform(5, 9, 14), -INF, 1, maximize=True)


@pytest.mark.parametrize(
    ("switch", "mip", "classes"),
    [
        ({}, knapsack(), set()),
        ({"gmi_cuts": g.GLP_ON}, knapsack(), {g.GLP_RF_GMI}),
        ({"mir_cuts": g.GLP_ON}, knapsack(), {g.GLP_RF_MIR}),
        ({"cov_cuts": g.GLP_ON}, knapsack(), {g.GLP_RF_COV}),
        ({"clq_cuts": g.GLP_ON}, independent_set(), {g.GLP_RF_CLQ}),
        ({"auto": g.GLP_ON, **dict.fromkeys(CUTS, g.GLP_OFF)}, knapsack(), set()),
    ],
)
def test_each_switch_adds_cuts_of_its_class_only(switch, mip, classes):
    def note(tree, _):
        for i in range(len(mip.lp.matrix), g.glp_get_num_rows(p)):
            g.glp_ios_row_attr(tree, i + 1, attr := g.glp_attr())
            seen.add((attr.origin, attr.klass))

    p, seen = relaxed(mip), set()
    assert search(p, **BARE | switch, cb_func=note) == 0
    assert seen == {(g.GLP_RF_CUT, klass) for klass in classes}


@pytest.mark.parametrize(("pump", "status"), [(g.GLP_OFF, g.GLP_UNDEF), (g.GLP_ON, g.GLP_FEAS)])
def test_the_pump_finds_a_solution_before_the_first_branching(pump, status):
    p = relaxed(knapsack())
    stop = on(g.GLP_IBRANCH, g.glp_ios_terminate)
    assert search(p, **BARE, fp_heur=pump, cb_func=stop) == g.GLP_ESTOP
    assert g.glp_mip_status(p) == status


def test_presolve_and_binarize_change_the_problem_that_is_searched(capsys):
    def columns(**assigned):
        sizes = re.findall(r"Presolved to \d+ rows?, (\d+) col", printed(capsys, mip, **assigned))
        return [int(size) for size in sizes]

    mip = knapsack(3, 6)
    mip.lp.upper[3:], mip.lp.upper[:3] = 3, mip.lp.upper[:3] * 3
    assert columns(presolve=g.GLP_OFF) == columns(presolve=g.GLP_OFF, binarize=g.GLP_ON) == []
    assert columns() == columns(presolve=g.GLP_ON) == [6]
    assert columns(presolve=g.GLP_ON, binarize=g.GLP_ON) >= [12]


def test_tol_int_says_what_is_fractional():
    def fractional(**assigned):
        reasons = set()
        search(p, **BARE, **assigned, cb_func=lambda tree, _: reasons.add(g.glp_ios_reason(tree)))
        assert list(col_values(p)) == [3, 1]
        return g.GLP_IBRANCH in reasons

    # The relaxation has x = 3.001, which costs next to nothing to round.
    lp = Lp([[1000, 0]], [0.01, 1000], [-INF, 0, 0], [3001, 9, 1], maximize=True)
    p = relaxed(Mip(lp, np.full(2, True)))
    assert fractional()
    assert not fractional(tol_int=0.01)


def test_tol_obj_gives_up_nodes_that_promise_little():
    mip = knapsack(4, 20)
    assert effort(mip, **BARE, tol_obj=0.1) < effort(mip, **BARE)


def test_the_log_is_laid_out_as_that_of_glpk(capsys):
    lp = Lp([[2, 2]], [1, 2], [-INF, 0, 0], [7, 1, 10], maximize=True)
    out = printed(capsys, Mip(lp, np.full(2, True)), **BARE)
    lines = [re.sub(r"^\+ {5}\d", "+", line) for line in out.splitlines()]
    assert lines[1:4] == [
        "1 row, 2 columns, 2 non-zeros",
        "2 integer variables, one of which is binary",
        "+: mip =     not found yet <=              +inf        (1; 0)",
    ]
    assert re.fullmatch(r"\+: >>>>>   6\.0{9}e\+00 <=   \d\.\d{9}e\+00 +\d+\.\d% \(.*\)", lines[-3])
    assert lines[-2].startswith("+: mip =   6.000000000e+00 <=     tree is empty   0.0% (0; ")


def test_progress_lines_bracket_the_optimum_of_a_minimization(capsys):
    mip = knapsack()
    mip.lp.cost, mip.lp.maximize = -mip.lp.cost, False
    rows = re.findall(r"(\S+) >= +(\S+e\S+) +(\S+)%", printed(capsys, mip, **BARE, out_frq=0))
    best, bound, gap = np.array(rows, float).T
    assert len(rows) > 5
    assert bound.max() <= best.min()
    assert gap == pytest.approx(100 * (bound - best) / best, abs=0.051)


def test_msg_lev_out_frq_and_out_dly_decide_what_is_printed(capsys):
    def log(**assigned):
        g.glp_intopt(build(knapsack()), g.glp_iocp(presolve=g.GLP_ON, **assigned))
        return capsys.readouterr().out

    assert log(msg_lev=g.GLP_MSG_OFF) == log(msg_lev=g.GLP_MSG_ERR) == ""
    assert {line[0] for line in log(msg_lev=g.GLP_MSG_ON).splitlines()} == {"+"}
    assert log().count("mip =") == 2 < log(out_frq=0).count("mip =")
    assert "infeas =" not in log()
    assert "infeas =" in log(out_dly=0)


@pytest.mark.parametrize(("lower", "upper"), [(0, 7), (6.5, 7), (50, 60)])
def test_the_report_is_that_of_glpk(tmp_path, lower, upper):
    bounds = [lower, -INF, 0, -3, 0.5, 0], [upper, INF, 1, 9, 0.5, 9]
    lp = Lp([[2, 2, 0, 0], [1, 0, 1, 0]], [1, 3, 1, -1], *bounds, constant=0.25, maximize=True)
    reports = []
    for lib in (g, swiglpk):
        p = build(Mip(lp, np.array([True, True, False, True])), lib)
        lib.glp_set_row_name(p, 1, "thirteen_char")
        lib.glp_set_col_name(p, 2, "y")
        lib.glp_simplex(p, None)
        lib.glp_intopt(p, None)
        assert lib.glp_print_mip(p, str(tmp_path / "report")) == 0
        reports.append(re.sub(r"max\.rel.*", "", (tmp_path / "report").read_text()))
    assert reports[0] == reports[1]
