"""solve_many on threads, on processes and on Dask."""

import multiprocessing
import os
import re
import signal
import subprocess
import sys
import tempfile
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from copy import copy
from functools import partial

import glprs as g
import pytest

from tests.support.mips import brute_force, endless, knapsack
from tests.support.mips import build as build_mip
from tests.support.problems import build, covering, data_of, solution_of, solve, workshop
from tests.support.terminals import screen, terminal

# No wait lasts this long unless the test has failed.
PATIENCE = 60


@pytest.fixture(scope="module")
def threads():
    with ThreadPoolExecutor(2) as pool:
        yield pool


@pytest.fixture(scope="module")
def processes():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        yield pool


@pytest.fixture(scope="module")
def dask():
    pytest.importorskip("distributed")
    from distributed import Client, LocalCluster

    local = {"host": "127.0.0.1", "dashboard_address": None}
    # Even without a dashboard the scheduler serves HTTP, by default on every interface.
    local["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster, Client(cluster) as it:
        yield it.get_executor()


@pytest.fixture(params=["threads", "processes", "dask"], scope="module")
def executor(request):
    return request.getfixturevalue(request.param)


def solve_unless_named(p):
    if g.glp_get_prob_name(p):
        raise KeyError(g.glp_get_prob_name(p))
    solve(p)
    return os.getpid()


def test_the_callers_problems_get_the_bits_of_a_solve_on_their_own(executor):
    problems = [build(covering(30, 60, seed=k % 6)) for k in range(8)]
    alone = list(map(copy, problems))
    outcomes = g.solve_many(iter(problems), executor=executor)
    assert outcomes == [(p, 0, None) for p in problems]
    for p, twin in zip(problems, alone, strict=True):
        solve(twin)
        assert (solution_of(p), data_of(p)) == (solution_of(twin), data_of(twin))


def test_a_failure_loses_no_other_problem(executor):
    good, named, deleted, last = problems = [build(workshop()) for _ in range(4)]
    g.glp_set_prob_name(named, "odd")
    g.glp_delete_prob(deleted)
    outcomes = g.solve_many(problems, solve_unless_named, executor=executor)
    assert [it.error is None for it in outcomes] == [True, False, False, True]
    assert (repr(outcomes[1].error), outcomes[1].result) == ("KeyError('odd')", None)
    assert g.glp_get_obj_val(good) == g.glp_get_obj_val(last) == 37
    assert (outcomes[0].result == os.getpid()) == isinstance(executor, ThreadPoolExecutor)


def leave_a_mark(folder, p):
    handle, path = tempfile.mkstemp(dir=folder)
    os.close(handle)
    return path


def test_equal_problems_are_each_solved_and_in_every_call(executor, tmp_path):
    problems, mark = [build(workshop()) for _ in range(5)], partial(leave_a_mark, tmp_path)
    calls = [g.solve_many(problems, mark, executor=executor) for _ in range(2)]
    assert len({it.result for outcomes in calls for it in outcomes}) == 10
    assert len(list(tmp_path.iterdir())) == 10


class Picky(Exception):
    def __init__(self, first, second):
        super().__init__(first + second)


def raise_picky(p):
    raise Picky("odd", "ity")


def test_an_exception_that_no_pickle_can_hold_does_not_break_a_process_pool(processes):
    outcomes = g.solve_many(
        [g.glp_create_prob() for _ in range(3)], raise_picky, executor=processes
    )
    assert [str(it.error) for it in outcomes] == ["Picky: oddity"] * 3


def solve_between_marks(folder, p):
    """Leaves a file when the solve begins, and another when it is interrupted."""
    name = g.glp_get_prob_name(p)
    try:
        (folder / f"began {name}").touch()
        solve(p)
        g.glp_intopt(p, g.glp_iocp(msg_lev=g.GLP_MSG_OFF, tm_lim=1000 * PATIENCE))
    except KeyboardInterrupt:
        (folder / f"stopped {name}").touch()
        raise


def wait_for(folder, pattern, count):
    deadline = time.monotonic() + PATIENCE / 2
    while len(list(folder.glob(pattern))) < count and time.monotonic() < deadline:
        time.sleep(0.01)
    return len(list(folder.glob(pattern)))


def test_ctrl_c_stops_the_running_solves_and_drops_the_waiting_ones(
    executor, tmp_path, monkeypatch
):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    problems = [build_mip(it) for it in [endless()] * 6]
    for k, p in enumerate(problems):
        g.glp_set_prob_name(p, str(k))

    def press():
        wait_for(tmp_path, "began *", 2)
        # Dask may still be submitting, and Python drops an interrupt that lands in a finalizer.
        time.sleep(1)
        signal.raise_signal(signal.SIGINT)

    presser = threading.Thread(target=press)
    presser.start()
    with pytest.raises(KeyboardInterrupt):
        g.solve_many(problems, partial(solve_between_marks, tmp_path), executor=executor)
    presser.join()

    assert [g.glp_get_num_rows(p) for p in problems] == [25] * 6
    assert g.solve_many([build(workshop())], executor=executor)[0].result == 0
    # Dask may begin another task before it hears of the cancellations.
    began = wait_for(tmp_path, "began *", 2)
    assert 2 <= began == wait_for(tmp_path, "stopped *", began) < 6
    assert not list(tmp_path.glob("glprs-*"))


def test_by_default_lps_and_mips_are_solved_in_silence(capsys):
    mip, lp = g.solve_many([build_mip(knapsack()), build(workshop())])
    assert g.glp_mip_obj_val(mip.problem) == pytest.approx(brute_force(knapsack()))
    assert g.glp_get_obj_val(lp.problem) == 37
    assert (capsys.readouterr(), g.solve_many([], progress=True)) == (("", ""), [])


def test_outcomes_keep_their_order_when_the_first_ends_last(threads):
    first, second = problems = [g.glp_create_prob(), g.glp_create_prob()]
    second_is_done = threading.Event()
    work = {first: partial(second_is_done.wait, PATIENCE), second: second_is_done.set}
    outcomes = g.solve_many(problems, lambda p: work[p](), executor=threads)
    assert outcomes == [(first, True, None), (second, None, None)]


def test_wrong_arguments_are_refused_before_any_solve():
    p = build(workshop())
    with pytest.raises(g.GlpError, match="listed twice"):
        g.solve_many([p, p])
    for wrong in ({"problems": [p, "file.mps"]}, {"solve": 5}, {"executor": 5}):
        with pytest.raises(TypeError, match="solve_many: "):
            g.solve_many(**{"problems": [p], **wrong})
    assert g.glp_get_status(p) == g.GLP_UNDEF


def test_the_bar_goes_to_standard_error_and_counts_every_problem(capsys):
    g.solve_many([g.glp_create_prob() for _ in range(50)], progress=True)
    out, err = capsys.readouterr()
    counts = [int(count) for count in re.findall(r"(\d+)/50", err)]
    assert (out, counts[0], counts[-1], counts) == ("", 0, 50, sorted(counts))


def test_tqdm_is_imported_only_for_a_bar():
    script = "import sys, glprs; glprs.solve_many([glprs.glp_prob()]); print('tqdm' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"


def test_the_bar_is_one_line_on_a_terminal_and_counts_the_failures():
    problems = [g.glp_create_prob() for _ in range(3)]
    g.glp_set_prob_name(problems[1], "odd")
    with terminal("stderr") as sent:
        g.solve_many(problems, solve_unless_named, progress=True)
    line, rest = screen(sent)
    assert re.fullmatch(r"100%\|.+\| 3/3 \[.+, 1 failed]", line)
    assert rest == ""


def test_no_thread_starts_while_a_solve_may_be_taking_the_memory():
    def threads(_):
        return sum(thread.name.startswith("glprs") for thread in threading.enumerate())

    outcomes = g.solve_many([g.glp_create_prob() for _ in range(4)], threads)
    assert {outcome.result for outcome in outcomes} == {min(4, g._core.cores())}
