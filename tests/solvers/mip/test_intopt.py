"""The answers of glp_intopt, its return codes, and what it leaves in the problem."""

import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import glprs as g
import numpy as np
import pytest

from tests.support.mips import (
    BARE,
    CUTS,
    Mip,
    assert_feasible,
    assert_solved,
    brute_force,
    build,
    col_values,
    endless,
    knapsack,
    random_mip,
    relaxed,
    search,
)
from tests.support.problems import INF, Lp, data_of, solution_of, solve

HUGE = sys.float_info.max
SWITCH = (g.GLP_OFF, g.GLP_ON)
CHOICES = {
    "br_tech": (g.GLP_BR_FFV, g.GLP_BR_LFV, g.GLP_BR_MFV, g.GLP_BR_DTH, g.GLP_BR_PCH),
    "bt_tech": (g.GLP_BT_DFS, g.GLP_BT_BFS, g.GLP_BT_BLB, g.GLP_BT_BPH),
    "pp_tech": (g.GLP_PP_NONE, g.GLP_PP_ROOT, g.GLP_PP_ALL),
    "cb_func": (None, lambda *_: None),
    **dict.fromkeys(("fp_heur", *CUTS, "presolve", "binarize", "auto"), SWITCH),
}


def pair(lower=-INF, upper=7.0, least=0.0, most=10.0):
    """Maximize x + 2y with 2x + 2y between `lower` and `upper`."""
    lp = Lp([[2, 2]], [1, 2], [lower, least, least], [upper, most, most], maximize=True)
    return Mip(lp, np.full(2, True))


@pytest.mark.parametrize("seed", range(8))
def test_small_problems_agree_with_brute_force_whatever_the_options(seed):
    rng, outcomes = np.random.default_rng(seed), set()
    for _ in range(300):
        mip = random_mip(rng)
        optimum, p = brute_force(mip), relaxed(mip)
        relaxation = g.glp_get_status(p)
        assigned = {k: v[rng.integers(len(v))] for k, v in CHOICES.items() if rng.random() < 0.6}
        for fields in ({}, assigned):
            forced = fields.get("presolve")
            q = build(mip) if forced else p
            code = search(q, **fields)
            if relaxation == g.GLP_OPT:
                assert code == 0, (mip, fields)
                assert_solved(q, mip, optimum)
            elif forced:
                assert code == (g.GLP_ENOPFS if relaxation == g.GLP_NOFEAS else g.GLP_ENODFS)
            else:
                assert code == g.GLP_EROOT
            outcomes.add((code, g.glp_mip_status(q)))
    assert {(0, g.GLP_OPT), (0, g.GLP_NOFEAS), (g.GLP_ENOPFS, g.GLP_NOFEAS)} <= outcomes


@pytest.mark.parametrize("seed", range(4))
def test_knapsacks_agree_with_brute_force_for_each_value_of_each_option(seed):
    mip = knapsack(seed=seed)
    optimum, p = brute_force(mip), relaxed(mip)
    for field, values in CHOICES.items():
        for value, auto in ((value, auto) for value in values for auto in SWITCH):
            assert search(p, **{"auto": auto, field: value}) == 0
            assert_solved(p, mip, optimum)


@pytest.mark.parametrize("fields", [{}, BARE, {"presolve": g.GLP_ON}, {"tol_int": 0.1}])
@pytest.mark.parametrize("big", [1e3, 1e6, 1e9, 1e12])
class TestBigM:
    def test_a_charge_is_not_dodged_within_the_tolerance(self, big, fields):
        # Minimize 100 y with 1 <= x <= big y.
        lp = Lp([[1, -big]], [0, 100], [-INF, 1, 0], [0, INF, 1])
        p = relaxed(mip := Mip(lp, np.array([False, True])))
        assert search(p, **fields) == 0
        assert_solved(p, mip, 100)

    def test_the_cheapest_source_is_opened(self, big, fields):
        # Five units come from three sources, which cost 30, 20 and 45 to open and 1, 4, 0 a unit.
        matrix = np.vstack([np.hstack([np.eye(3), -big * np.eye(3)]), [1, 1, 1, 0, 0, 0]])
        lower, upper = [-INF] * 3 + [5] + [0] * 6, [0] * 3 + [INF] * 4 + [1] * 3
        mip = Mip(Lp(matrix, [1, 4, 0, 30, 20, 45], lower, upper), np.arange(6) >= 3)
        p = relaxed(mip)
        assert search(p, **fields) == 0
        assert_solved(p, mip, 35)


def test_the_integer_solution_is_kept_apart_from_the_basic_one():
    p = relaxed(pair())
    before = data_of(p), solution_of(p)
    assert (g.glp_mip_status(p), g.glp_mip_obj_val(p)) == (g.GLP_UNDEF, 0)
    assert (g.glp_mip_obj_bound(p), g.glp_mip_gap(p), g.glp_mip_node_cnt(p)) == (HUGE, HUGE, 0)
    assert g.glp_intopt(p, None) == 0
    assert (data_of(p), solution_of(p)) == before
    assert (g.glp_get_obj_val(p), g.glp_mip_obj_val(p)) == (7, 6)
    assert (g.glp_mip_obj_bound(p), g.glp_mip_gap(p)) == (6, 0)
    g.glp_set_row_bnds(p, 1, g.GLP_UP, 0, 1)
    solve(p)
    assert (list(col_values(p)), g.glp_mip_row_val(p, 1)) == ([0, 3], 6)


def test_the_integer_solution_follows_its_columns_and_is_copied_and_erased():
    p, copy = relaxed(pair()), g.glp_create_prob()
    search(p)
    g.glp_del_cols(p, 1, [0, 1])
    g.glp_add_cols(p, 1)
    g.glp_copy_prob(copy, p, g.GLP_OFF)
    g.glp_erase_prob(p)
    assert (g.glp_mip_status(p), g.glp_mip_status(copy)) == (g.GLP_UNDEF, g.GLP_OPT)
    assert list(col_values(copy)) == [3, 0]
    with pytest.raises(g.GlpError, match="glp_mip_row_val: i = 2; row number out of range"):
        g.glp_mip_row_val(copy, 2)


@pytest.mark.parametrize("fields", [{}, BARE])
@pytest.mark.parametrize(
    ("edit", "optimum"),
    [
        (lambda p: g.glp_set_row_bnds(p, 1, g.GLP_UP, 0, 13), 12),
        (lambda p: g.glp_set_col_bnds(p, 2, g.GLP_DB, 0, 2), 6),
        (lambda p: g.glp_set_obj_coef(p, 1, 3), 12),
        (lambda p: g.glp_set_obj_dir(p, g.GLP_MIN), 0),
        (lambda p: g.glp_set_mat_row(p, 1, 2, [0, 1, 2], [0, 2, 1]), 16),
        (lambda p: g.glp_del_rows(p, 1, [0, 1]), 30),
        (lambda p: g.glp_set_col_stat(p, 1, g.GLP_BS), 8),
        (lambda p: g.glp_set_col_bnds(p, 1, g.GLP_FX, 5, 5), None),
    ],
)
def test_an_edit_after_the_simplex_is_not_missed(edit, optimum, fields):
    p = relaxed(pair(upper=8))
    edit(p)
    assert search(p, **fields) == 0
    assert g.glp_mip_status(p) == (g.GLP_NOFEAS if optimum is None else g.GLP_OPT)
    assert g.glp_mip_obj_val(p) == (optimum or 0)


def test_an_edit_that_makes_the_relaxation_unbounded_leaves_no_root():
    p = relaxed(pair(most=INF))
    g.glp_set_row_bnds(p, 1, g.GLP_FR, 0, 0)
    assert (search(p), g.glp_mip_status(p)) == (g.GLP_EROOT, g.GLP_UNDEF)


@pytest.mark.parametrize(
    ("matrix", "cost", "sides", "ray"),
    [
        ([[0, -3, 1], [2, 3, -3]], [-3, -3, 0], [0, 0], [3, 1, 3]),
        ([[1, -1, -2], [-2, 3, 2]], [1, 3, -3], [4, 1], [1, 0, 1]),
        ([[2, -3, -1], [-3, 1, 2]], [1, -3, 0], [0, 3], [1, 1, 0]),
    ],
)
def test_presolve_does_not_make_an_unbounded_problem_bounded(matrix, cost, sides, ray):
    assert np.dot(matrix, ray).max() <= 0 < -np.dot(cost, ray)
    lp = Lp(matrix, cost, [-INF, -INF, 0, 0, 0], [*sides, INF, INF, INF])
    p = build(Mip(lp, np.full(3, False)))
    assert (search(p, presolve=g.GLP_ON), g.glp_mip_status(p)) == (g.GLP_ENODFS, g.GLP_UNDEF)


def test_problems_without_integer_columns_rows_or_columns():
    for mip, optimum in (
        (replace(pair(), integer=np.full(2, False)), 7),
        (Mip(Lp(np.zeros((0, 1)), [-1], [0], [4]), np.full(1, True)), -4),
        (Mip(Lp(np.zeros((0, 0)), [], [], [], constant=3), np.full(0, True)), 3),
    ):
        for p, fields in ((relaxed(mip), {}), (relaxed(mip), BARE), (build(mip), {"presolve": 1})):
            assert search(p, **fields) == 0
            assert_solved(p, mip, optimum)


@pytest.mark.parametrize(
    ("mip", "presolve", "code", "status", "message"),
    [
        (pair(), 0, 0, g.GLP_OPT, "INTEGER OPTIMAL SOLUTION FOUND"),
        (pair(), 1, 0, g.GLP_OPT, "INTEGER OPTIMAL SOLUTION FOUND"),
        (pair(6.5), 0, 0, g.GLP_NOFEAS, "PROBLEM HAS NO INTEGER FEASIBLE SOLUTION"),
        (pair(6.5), 1, 0, g.GLP_NOFEAS, "PROBLEM HAS NO INTEGER FEASIBLE SOLUTION"),
        (pair(50, 60), 0, g.GLP_EROOT, g.GLP_UNDEF, "initial LP relaxation not provided"),
        (pair(50, 60), 1, g.GLP_ENOPFS, g.GLP_NOFEAS, "PROBLEM HAS NO PRIMAL FEASIBLE SOLUTION"),
        (pair(0, INF, 0, INF), 1, g.GLP_ENODFS, g.GLP_UNDEF, "HAS NO DUAL FEASIBLE SOLUTION"),
        (pair(8), 0, g.GLP_EBOUND, g.GLP_UNDEF, "row 1: lb = 8, ub = 7; incorrect bounds"),
        (pair(least=0.5), 0, g.GLP_EBOUND, g.GLP_UNDEF, "has non-integer bound"),
        (pair(most=1.5), 1, g.GLP_EBOUND, g.GLP_UNDEF, "has non-integer bound"),
    ],
)
def test_codes_statuses_and_closing_messages(capsys, mip, presolve, code, status, message):
    p = build(mip)
    if not presolve:
        solve(p)
    assert g.glp_intopt(p, g.glp_iocp(presolve=presolve)) == code
    assert g.glp_mip_status(p) == status
    assert capsys.readouterr().out.endswith(message + "\n")


def test_the_relaxation_must_have_been_solved_and_a_refusal_drops_the_old_solution():
    p = build(pair())
    assert search(p) == g.GLP_EROOT
    assert search(p, presolve=g.GLP_ON) == 0
    assert (g.glp_get_status(p), g.glp_mip_status(p)) == (g.GLP_UNDEF, g.GLP_OPT)
    assert search(p) == g.GLP_EROOT
    assert (g.glp_mip_status(p), list(col_values(p))) == (g.GLP_UNDEF, [0, 0])


def test_two_threads_get_the_bits_of_one():
    def run(_):
        p = relaxed(knapsack(4, 25))
        assert search(p) == 0
        return list(col_values(p)), g.glp_get_it_cnt(p), g.glp_mip_node_cnt(p)

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(run, range(2))) == [run(None)] * 2


def assert_stopped_with_an_incumbent(p, mip):
    assert g.glp_mip_status(p) == g.GLP_FEAS
    assert_feasible(p, mip)
    best, bound = g.glp_mip_obj_val(p), g.glp_mip_obj_bound(p)
    assert best < bound <= g.glp_get_obj_val(p) * (1 + 1e-9)
    assert g.glp_mip_gap(p) == pytest.approx((bound - best) / best)
    assert solve(p) == 0


def test_the_time_limit_keeps_the_incumbent():
    p = relaxed(mip := endless())
    assert (search(p, tm_lim=0), g.glp_mip_status(p)) == (g.GLP_ETMLIM, g.GLP_UNDEF)
    assert search(p, tm_lim=500) == g.GLP_ETMLIM
    assert_stopped_with_an_incumbent(p, mip)


def test_the_gap_ends_the_search():
    p = relaxed(mip := endless())
    assert search(p, mip_gap=0.05) == g.GLP_EMIPGAP
    assert g.glp_mip_gap(p) <= 0.05
    assert_stopped_with_an_incumbent(p, mip)


def test_ctrl_c_keeps_the_incumbent():
    def press():
        if improved.wait(30):
            signal.raise_signal(signal.SIGINT)

    p, improved = relaxed(mip := endless()), threading.Event()
    g.glp_term_hook(lambda text: ">>>>>" in text and improved.set())
    with ThreadPoolExecutor(1) as pool:
        pool.submit(press)
        with pytest.raises(KeyboardInterrupt):
            search(p, msg_lev=g.GLP_MSG_ON)
    assert_stopped_with_an_incumbent(p, mip)
