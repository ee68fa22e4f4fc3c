"""Solves among threads, hooks and signals."""

import multiprocessing
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from copy import copy

import glprs as g
import pytest

from tests.support.child_processes import on_posix
from tests.support.exact import exact
from tests.support.mips import build as build_mip
from tests.support.mips import col_values, knapsack, search
from tests.support.problems import (
    build,
    covering,
    data_of,
    interrupted,
    solution_of,
    solve,
    watched,
)

# No wait lasts this long unless the test has failed.
PATIENCE = 60
SMALL = covering(40, 80)


def on_progress(action):
    """Calls `action` at each progress line: in the middle of the solve, on its thread."""

    g.glp_term_hook(lambda text: "infeas =" in text and action())


@pytest.fixture(scope="module")
def slow_original():
    return build(covering(1200, 2400, density=0.05))


@pytest.fixture
def slow(slow_original):
    """A problem that takes seconds with the textbook's primal method."""
    p = g.glp_create_prob()
    g.glp_copy_prob(p, slow_original, g.GLP_OFF)
    return p


def solve_slowly(p, **fields):
    return solve(p, meth=g.GLP_PRIMAL, pricing=g.GLP_PT_STD, **fields)


def assert_stopped_midway_and_usable(p):
    done = g.glp_get_it_cnt(p)
    assert g.glp_get_status(p) in (g.GLP_FEAS, g.GLP_INFEAS)
    assert solve_slowly(p, it_lim=3) == g.GLP_EITLIM
    assert g.glp_get_it_cnt(p) == done + 3


def test_two_threads_are_inside_two_solves_at_once_and_get_the_same_bits():
    alone, *problems = (build(SMALL) for _ in range(3))
    solve(alone)
    meeting = threading.Barrier(2, timeout=PATIENCE)
    on_progress(meeting.wait)
    with ThreadPoolExecutor(2) as pool:
        codes = pool.map(lambda p: g.glp_simplex(p, g.glp_smcp(out_frq=1)), problems)
        assert list(codes) == [0, 0]
    assert [solution_of(p) for p in problems] == [solution_of(alone)] * 2


def test_python_runs_on_while_a_silent_solve_does(slow):
    code, refusals = watched(slow, lambda: solve_slowly(slow, tm_lim=300))
    assert code == g.GLP_ETMLIM
    assert refusals > 0
    assert_stopped_midway_and_usable(slow)


@pytest.mark.parametrize(
    "intrude",
    [
        g.glp_get_num_rows,
        g.glp_delete_prob,
        solve,
        lambda p: g.glp_add_rows(p, 1),
        lambda p: g.glp_copy_prob(g.glp_create_prob(), p, g.GLP_ON),
    ],
)
def test_another_thread_is_refused_during_a_solve(intrude):
    p, errors = build(SMALL), []
    with ThreadPoolExecutor(1) as pool:
        on_progress(lambda: errors.append(pool.submit(intrude, p).exception(PATIENCE)))
        assert g.glp_simplex(p, None) == 0
        assert pool.submit(g.glp_get_num_rows, p).result() == 40
    assert errors
    assert all(isinstance(e, g.GlpError) and "another thread" in str(e) for e in errors)


def test_a_hook_may_read_the_problem_but_not_change_it():
    p, sizes = build(SMALL), []

    def meddle():
        sizes.append(g.glp_get_num_cols(p))
        for change in (g.glp_erase_prob, g.glp_delete_prob, solve):
            with pytest.raises(g.GlpError, match="being solved"):
                change(p)

    on_progress(meddle)
    assert g.glp_simplex(p, None) == 0
    assert set(sizes) == {80}


def test_an_exception_in_the_hook_stops_the_solve_and_reaches_the_caller(slow):
    on_progress(lambda: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        solve_slowly(slow, msg_lev=g.GLP_MSG_ON)
    assert_stopped_midway_and_usable(slow)


def test_ctrl_c_stops_a_silent_solve(slow):
    with interrupted(slow):
        solve_slowly(slow)
    assert_stopped_midway_and_usable(slow)


def test_python_runs_on_while_an_exact_solve_does(slow):
    code, refusals = watched(slow, lambda: exact(slow, tm_lim=200))
    assert code == g.GLP_ETMLIM
    assert refusals > 0


def test_ctrl_c_stops_an_exact_solve(slow):
    with interrupted(slow):
        exact(slow)
    assert g.glp_get_status(slow) != g.GLP_OPT
    assert exact(slow, tm_lim=20) == g.GLP_ETMLIM


def test_the_time_limit_stops_an_exact_solve_in_its_arithmetic_and_keeps_the_basis():
    # Dense random data make the optimal values very long fractions.
    p = build(covering(400, 800, density=0.25))
    solve(p)
    done = g.glp_get_it_cnt(p)
    assert (exact(p, tm_lim=500), g.glp_get_status(p)) == (g.GLP_ETMLIM, g.GLP_UNDEF)
    assert (solve(p), g.glp_get_status(p), g.glp_get_it_cnt(p)) == (0, g.GLP_OPT, done)


def life_of_a_problem(seed):
    """Builds, solves, copies and deletes, and returns all the answers."""
    p, twin = build_mip(knapsack(4, 14, seed)), g.glp_create_prob()
    solve(p)
    g.glp_copy_prob(twin, p, g.GLP_ON)
    g.glp_delete_prob(p)
    search(twin)
    with copy(twin) as third:
        g.glp_interior(third, g.glp_iptcp(msg_lev=g.GLP_MSG_OFF))
        exact(third)
        return solution_of(third), col_values(third).tolist(), g.glp_ipt_obj_val(third)


@pytest.mark.usefixtures("frequent_switches")
def test_sixteen_threads_build_solve_copy_and_delete_and_get_the_bits_of_one():
    alone, start = list(map(life_of_a_problem, range(8))), threading.Barrier(16, timeout=PATIENCE)

    def work(first):
        start.wait()
        return all(life_of_a_problem(k % 8) == alone[k % 8] for k in range(first, first + 12))

    with ThreadPoolExecutor(16) as pool:
        assert list(pool.map(work, range(16))) == [True] * 16


@pytest.mark.usefixtures("frequent_switches")
def test_threads_that_share_a_problem_by_mistake_are_refused_and_do_it_no_harm():
    p, alone, refusals = build(SMALL), build(SMALL), []
    calls = [g.glp_std_basis, solve, copy, lambda p: g.set_arrays(p, cost=SMALL.cost)]

    def work(first):
        for k in range(first, first + 100_000):
            try:
                calls[k % 4](p)
            except g.GlpError as error:
                refusals.append(str(error))
            if len(refusals) > 100 and k > 200:
                return

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(work, range(8)))
    assert len(refusals) > 100
    assert all("another thread" in refusal for refusal in refusals)
    assert solve(p) == solve(alone) == 0
    assert g.glp_get_obj_val(p) == pytest.approx(g.glp_get_obj_val(alone), rel=1e-12)
    assert data_of(p) == data_of(alone)


@on_posix
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_solves_after_its_parent_has_used_threads():
    original = build(covering(300, 400, density=0.05))

    def answers():
        p = copy(original)
        g.glp_interior(p, g.glp_iptcp(msg_lev=g.GLP_MSG_OFF, threads=2))
        g.solve_many([p])
        return solution_of(p), g.glp_ipt_obj_val(p), life_of_a_problem(0)

    expected = answers()
    child = multiprocessing.get_context("fork").Process(
        target=lambda: sys.exit(answers() != expected)
    )
    child.start()
    child.join(PATIENCE)
    child.kill()
    assert child.exitcode == 0


def test_copies_of_a_published_problem_get_the_same_bits_on_any_thread(data):
    original = g.glp_create_prob()
    g.glp_read_mps(original, g.GLP_MPS_FILE, None, data / "netlib" / "25fv47.mps.gz")
    alone, *copies = (copy(original) for _ in range(5))
    solve(alone)
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(solve, copies[:2]))
        g.solve_many(copies[2:], executor=pool)
    assert g.glp_get_obj_val(alone) == pytest.approx(5.5018458883e3)
    assert list(map(solution_of, copies)) == [solution_of(alone)] * 4
