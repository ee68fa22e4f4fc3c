"""One solve on several threads: the same answer on every run, and good manners."""

import multiprocessing
import os
import random
import subprocess
import sys
import time
from contextlib import contextmanager, nullcontext
from copy import copy
from pathlib import Path
from threading import get_ident

import glprs as g
import numpy as np
import pytest
from glprs._base import bulk, polling

from benchmarks.generated import MIPS
from tests.support import mips
from tests.support.problems import build, covering

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's lists of threads")
pytestmark = pytest.mark.usefixtures("quiet")


@pytest.fixture
def quiet():
    g.glp_term_out(g.GLP_OFF)


def generated(name):
    p = g.glp_create_prob()
    bulk.load(p, MIPS[name]())
    return p


def search(p, **fields):
    code = g.glp_intopt(p, g.glp_iocp(presolve=g.GLP_ON, **fields))
    work = {name: (it["calls"], it["work"]) for name, it in g.get_statistics(p).items()}
    return code, g.GLP_MIP, g.glp_mip_node_cnt(p), g.glp_mip_obj_bound(p), work


def short_search(p, **fields):
    return search(p, node_lim=150, **fields)


def simplex(p, **fields):
    return g.glp_simplex(p, g.glp_smcp(**fields)), g.GLP_SOL


def barrier(p, **fields):
    return g.glp_interior(p, g.glp_iptcp(**fields)), g.GLP_IPT


def first_order(p, **fields):
    return barrier(p, meth=g.GLP_PDHG, tol_kkt=1e-5, **fields)


def cases(count):
    """So many solvers, each with a problem for it."""
    kinds = [
        lambda seed: (search, mips.build(mips.knapsack(4, 24, seed))),
        lambda seed: (simplex, build(covering(250, 500, 0.03, seed))),
        lambda seed: (
            short_search,
            generated(["lots-6x12", "roster-8x2", "facility-15x50"][seed % 3]),
        ),
        lambda seed: (barrier, build(covering(220, 400, 0.02, seed))),
        lambda seed: (short_search, mips.build(mips.knapsack(6, 50, seed))),
        lambda seed: (first_order, build(covering(40, 2200, 0.05, seed))),
    ]
    return [kinds[k % len(kinds)](k // len(kinds)) for k in range(count)]


def outcome(solve, original, threads):
    """The objective, and all else that must repeat."""
    p = copy(original)
    code, kind, *figures = solve(p, threads=threads)
    solution = g.get_solution(p, kind)
    return solution.objective, code, solution.col_value.tobytes(), g.glp_get_it_cnt(p), figures


@contextmanager
def on_one_core():
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


@contextmanager
def under_load():
    with subprocess.Popen([sys.executable, "-S", "-c", "while True: pass"]) as busy:
        try:
            yield
        finally:
            busy.kill()


def threads_now():
    return len(list(Path("/proc/self/task").iterdir()))


def most_threads(solve):
    """The most threads that the process has had at a line of the log, beyond those it had."""
    before, counts = threads_now(), []
    g.glp_term_out(g.GLP_ON)
    g.glp_term_hook(lambda text: counts.append(threads_now()) or 1)
    solve()
    return max(counts) - before


def settles_at(count):
    """Whether the threads come down to `count`. The system lists one for a moment after its end."""
    end = time.monotonic() + 60
    while threads_now() > count and time.monotonic() < end:
        time.sleep(0.001)
    return threads_now() <= count


@on_linux
@pytest.mark.usefixtures("eager_threads")
@pytest.mark.parametrize("threads", [2, 3, 8, 32])
@pytest.mark.parametrize(
    ("problems", "runs"), [(6, 1), pytest.param(30, 5, marks=pytest.mark.slow)]
)
def test_each_run_gives_the_same_bits_on_any_cores_idle_or_loaded(threads, problems, runs):
    chosen, outcomes = cases(problems), []
    for cores in (nullcontext, on_one_core):
        for load in (nullcontext, under_load):
            with cores(), load():
                outcomes += [[outcome(*case, threads) for case in chosen] for _ in range(runs)]
    assert all(each == outcomes[0] for each in outcomes)
    for case, (objective, code, *_) in zip(chosen, outcomes[0], strict=True):
        alone = outcome(*case, 1)
        if (code, alone[1]) == (0, 0):
            assert objective == pytest.approx(
                alone[0], rel=1e-4 if case[0] is first_order else 1e-7
            )


def test_a_search_that_starts_its_threads_late_repeats_too():
    original = generated("lots-12x15")
    first, second = (outcome(search, original, 3) for _ in range(2))
    assert first == second
    assert "waiting" in first[-1][-1]
    assert first[0] == pytest.approx(outcome(search, original, 1)[0], rel=1e-9)


@pytest.mark.usefixtures("eager_threads")
@pytest.mark.parametrize("seed", range(3))
def test_four_threads_find_what_brute_force_finds(seed):
    rng = np.random.default_rng(seed)
    for mip in [mips.knapsack(seed=seed), *(mips.random_mip(rng) for _ in range(20))]:
        p = mips.build(mip)
        if search(p, threads=4)[0] == 0:
            mips.assert_solved(p, mip, mips.brute_force(mip))


def test_the_critical_path_is_shorter_with_more_threads():
    original = generated("knapsack-5x80")
    paths = [outcome(search, original, count)[-1][-1]["critical_path"][1] for count in (1, 8)]
    assert paths[1] < 0.7 * paths[0]


@pytest.mark.usefixtures("eager_threads")
@pytest.mark.parametrize("limit", [1, 2, 40])
def test_several_threads_keep_the_node_limit(limit):
    p = mips.build(mips.endless())
    assert search(p, threads=5, node_lim=limit)[:3:2] == (g.GLP_EITLIM, limit)


@pytest.mark.usefixtures("eager_threads")
def test_the_log_and_the_saved_solution_end_with_the_best_one_of_any_thread(tmp_path):
    p, lines, path = mips.build(mips.knapsack(5, 40)), [], tmp_path / "best.sol"
    g.glp_term_out(g.GLP_ON)
    g.glp_term_hook(lambda text: lines.append((get_ident(), text)) or 1)
    assert search(p, threads=4, save_sol=path)[0] == 0
    best = g.glp_mip_obj_val(p)
    found = [float(text.split()[-6]) for _, text in lines if ">>>>>" in text]
    assert found[-1] == pytest.approx(best)
    assert len(set(found)) == len(found)
    assert {thread for thread, _ in lines} == {get_ident()}
    assert (g.glp_read_mip(p, path), g.glp_mip_obj_val(p)) == (0, best)


@on_linux
@pytest.mark.parametrize("solve", [search, simplex, barrier, first_order])
def test_a_small_problem_starts_no_thread(solve):
    p = mips.build(mips.knapsack())
    assert most_threads(lambda: solve(p, threads=8)) <= 0


@on_linux
def test_a_large_search_has_as_many_threads_as_it_may_and_zero_means_the_cores():
    def helpers(threads):
        p, before = mips.build(mips.endless()), threads_now()
        count = most_threads(lambda: search(p, threads=threads, node_lim=8000, out_frq=10))
        assert settles_at(before)
        return count

    assert helpers(3) == 2
    assert helpers(0) == g._core.cores() - 1
    with on_one_core():
        assert helpers(0) == 0


@pytest.mark.usefixtures("eager_threads")
def test_the_log_of_a_concurrent_solve_names_its_winner():
    p, lines = build(covering(900, 1800, 0.01)), []
    g.glp_term_out(g.GLP_ON)
    g.glp_term_hook(lambda text: lines.append(text) or 1)
    assert simplex(p, threads=4)[0] == 0
    assert "Running up to 4 methods side by side\n" in lines
    assert sum(line.endswith("has needed the least work\n") for line in lines) == 1
    assert g.glp_get_status(p) == g.GLP_OPT


@pytest.mark.usefixtures("eager_threads")
def test_a_callback_means_one_worker_on_the_calling_thread():
    callers, original = set(), mips.build(mips.knapsack(4, 24))

    def solve(p, threads):
        return search(p, threads=threads, cb_func=lambda tree, info: callers.add(get_ident()))

    assert "waiting" not in outcome(solve, original, 4)[-1][-1]
    assert callers == {get_ident()}


@pytest.mark.usefixtures("eager_threads")
def test_inside_solve_many_every_core_means_one_thread():
    problems = [mips.build(mips.knapsack(4, 24)) for _ in range(2)]
    for threads, is_shared in [(0, False), (2, True)]:
        outcomes = g.solve_many(problems, lambda p, threads=threads: search(p, threads=threads))
        assert all(("waiting" in each.result[-1]) == is_shared for each in outcomes)


@pytest.mark.usefixtures("eager_threads")
@pytest.mark.parametrize("routine", ["linprog", "milp"])
def test_the_routines_of_scipy_pass_their_threads_on(routine, capsys):
    lp = covering(250, 500, 0.03)
    rows, sides = np.array(lp.matrix), np.array(lp.lower[:250])
    g.glp_term_out(g.GLP_ON)
    arguments = (
        {"A_ub": -rows, "b_ub": -sides}
        if routine == "linprog"
        else {"constraints": (rows, sides, np.inf)}
    )
    result = getattr(g, routine)(np.ones(500), **arguments, options={"disp": True}, threads=3)
    assert result.success
    assert "Running up to 3 methods" in capsys.readouterr().out
    with pytest.raises(g.GlpError, match=f"{routine}: threads = -1"):
        getattr(g, routine)([1], threads=-1)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.usefixtures("eager_threads")
@on_linux
def test_a_forked_child_has_threads_of_its_own():
    def answers():
        return [outcome(*case, 3) for case in cases(4)]

    expected = answers()
    child = multiprocessing.get_context("fork").Process(
        target=lambda: sys.exit(answers() != expected)
    )
    child.start()
    child.join(120)
    child.kill()
    assert child.exitcode == 0


@on_linux
@pytest.mark.usefixtures("eager_threads")
@pytest.mark.parametrize("count", [40, pytest.param(1000, marks=pytest.mark.slow)])
def test_solves_that_are_stopped_at_random_times_leave_no_thread_and_a_usable_problem(count):
    def interrupt():
        if time.monotonic() >= end:
            raise KeyboardInterrupt

    endless, large = mips.build(mips.endless()), build(covering(1200, 2400, 0.01))
    chosen = [
        (search, endless),
        (simplex, large),
        (barrier, large),
        (search, generated("lots-20x20")),
    ]
    chosen.append((lambda p, **fields: barrier(p, meth=g.GLP_PDHG, **fields), large))
    rng, before, stops = random.Random(1), threads_now(), 0
    for k in range(count):
        (solve, original), threads = chosen[k % len(chosen)], rng.choice([2, 3, 4, 8])
        p, delay = copy(original), rng.uniform(0, 0.08)
        end = time.monotonic() + delay
        try:
            with polling.checking(interrupt) if k % 2 else nullcontext():
                code = solve(p, threads=threads, tm_lim=60_000 if k % 2 else int(1000 * delay))[0]
        except KeyboardInterrupt:
            code = g.GLP_ETMLIM
        assert code in (0, g.GLP_ETMLIM)
        stops += code != 0
        assert simplex(p, it_lim=2)[0] in (0, g.GLP_EITLIM)
        assert settles_at(before)
    assert stops > count / 2
