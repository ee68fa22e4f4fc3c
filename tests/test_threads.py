"""Solves among threads, hooks and signals."""

import threading
from concurrent.futures import ThreadPoolExecutor

import glprs as g
import pytest
from exact_support import exact
from support import build, covering, interrupted, solution_of, solve, watched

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
