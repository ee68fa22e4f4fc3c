"""Short calls of several threads on one object. Without the GIL they meet, and must take turns."""

import gc
import pickle
import sys
import sysconfig
import threading
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from copy import copy

import glprs as g
import numpy as np
import pytest

from tests.support.child_processes import lines_of_child
from tests.support.mips import build as build_mip
from tests.support.mips import knapsack
from tests.support.problems import build, covering, solve

THREADS = 4

pytestmark = pytest.mark.usefixtures("frequent_switches")


def together(work):
    """What `work` returns for the number of each thread. All begin at once."""
    start = threading.Barrier(THREADS, timeout=60)

    def run(thread):
        start.wait()
        return work(thread)

    with ThreadPoolExecutor(THREADS) as pool:
        return list(pool.map(run, range(THREADS)))


@pytest.mark.skipif(not sysconfig.get_config_var("Py_GIL_DISABLED"), reason="Python has the GIL")
def test_a_free_threaded_python_stays_without_the_gil(tmp_path):
    program = """
import os, subprocess, sys
code = "import glprs, sys; glprs.linprog([-1], [[2]], [3]); print(sys._is_gil_enabled())"
os.environ.pop("PYTHON_GIL", None)
subprocess.run([sys.executable, "-c", code], check=True)
"""
    assert lines_of_child(tmp_path, "-c", program) == ["False"]


def test_threads_that_read_one_problem_all_get_its_figures():
    lp = covering(40, 80)
    p = build(lp)
    solve(p)
    objective = g.glp_get_obj_val(p)

    def read(_):
        for _ in range(30):
            assert [g.glp_get_obj_coef(p, j) for j in range(1, 81)] == lp.cost.tolist()
            assert np.array_equal(g.get_matrix(p, dense=True), lp.matrix)
            assert g.glp_get_obj_val(copy(p)) == objective
            assert g.glp_get_obj_val(pickle.loads(pickle.dumps(p))) == objective
            with pytest.raises(g.GlpError, match="out of range"):
                g.glp_get_row_lb(p, 41)
            assert "in use" not in repr(p)

    together(read)


def test_threads_that_fill_one_problem_lose_no_row():
    p, rows = g.glp_create_prob(), 1000
    g.glp_add_cols(p, THREADS)

    def fill(thread):
        numbers = [g.glp_add_rows(p, 1) for _ in range(rows)]
        for i in numbers:
            g.glp_set_mat_row(p, i, 1, [0, thread + 1], [0, i])
        return numbers

    expected = np.zeros((THREADS * rows, THREADS))
    for thread, numbers in enumerate(together(fill)):
        expected[np.array(numbers) - 1, thread] = numbers
    assert np.count_nonzero(expected, axis=1).tolist() == [1] * len(expected)
    assert np.array_equal(g.get_matrix(p, dense=True), expected)


def test_an_edit_in_bulk_is_seen_whole_or_not_at_all():
    p = g.from_arrays(np.zeros(2000))

    def work(thread):
        for _ in range(200):
            g.set_arrays(p, cost=np.full(2000, float(thread)))
            assert np.ptp(g.get_arrays(p).cost) == 0

    together(work)


@pytest.mark.parametrize("kind", [g.intArray, g.doubleArray])
def test_threads_write_their_own_items_of_one_array(kind):
    array = kind(40_000)

    def fill(thread):
        for k in range(thread, len(array), THREADS):
            array[k] = k
            assert array[k] == k

    together(fill)
    assert list(array) == list(range(40_000))


def test_threads_build_their_own_problems_from_the_same_arrays():
    ind, val = g.intArray(501), np.arange(501.0)
    for k in range(501):
        ind[k] = k
    table = np.zeros((THREADS, 501))

    def work(thread):
        p = g.glp_create_prob()
        g.glp_add_cols(p, 500)
        for _ in range(300):
            i = g.glp_add_rows(p, 1)
            g.glp_set_mat_row(p, i, 500, ind, val)
            assert g.glp_get_mat_row(p, i, None, table[thread]) == 500

    together(work)
    assert np.array_equal(np.sort(table), np.tile(val, (THREADS, 1)))


def test_a_collection_of_garbage_ends_while_threads_wait_for_a_problem():
    """It stops all threads, and the holder of the lock among them while that makes a message."""
    p = build(covering(40, 80))

    def work(thread):
        for _ in range(2000 if thread else 40):
            if thread:
                with pytest.raises(g.GlpError, match="out of range"):
                    g.glp_get_row_lb(p, 41)
            else:
                gc.collect(0)

    together(work)


def test_code_that_runs_inside_a_call_is_refused_and_does_not_wait_for_its_own_thread(monkeypatch):
    p, refusals, frame = g.glp_create_prob(), [], sys._getframe

    def intrude():
        """A message names its routine by the stack. A finalizer could run at this point too."""
        monkeypatch.undo()
        with pytest.raises(g.GlpError, match="has not returned") as refusal:
            g.glp_get_num_rows(p)
        refusals.append(refusal)
        return frame(1)

    monkeypatch.setattr(sys, "_getframe", intrude)
    with pytest.raises(g.GlpError, match="out of range"):
        g.glp_get_row_lb(p, 1)
    assert (len(refusals), g.glp_get_num_rows(p)) == (1, 0)


def test_the_hook_gets_every_line_of_every_thread():
    lines = []
    g.glp_term_hook(lines.append)
    together(lambda thread: [g.glp_printf("%d %d\n", thread, k) for k in range(500)])
    assert sorted(lines) == sorted(f"{t} {k}\n" for t in range(THREADS) for k in range(500))


def test_the_count_of_memory_comes_back_after_threads_have_freed_each_others_problems(tmp_path):
    program = """
from concurrent.futures import ThreadPoolExecutor
from glprs import *

def make(_):
    p = glp_create_prob()
    glp_add_rows(p, 300)
    for i in range(1, 301):
        glp_set_row_name(p, i, f"a row with the long name {i}")
    return p

make(0)
before = glp_mem_usage()
with ThreadPoolExecutor(4) as pool:
    list(pool.map(glp_delete_prob, pool.map(make, range(100))))
print(glp_mem_usage()[0] - before[0], glp_mem_usage()[2] - before[2])
"""
    assert lines_of_child(tmp_path, "-c", program) == ["0 0"]


def test_threads_may_all_be_the_first_to_use_the_package(tmp_path):
    """Its modules, and NumPy, are loaded at their first use."""
    program = """
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier
import glprs as g

def by_routines():
    p = g.glp_create_prob()
    g.glp_add_cols(p, 1)
    g.glp_set_obj_coef(p, 0, 3)
    g.glp_intopt(p, g.glp_iocp(presolve=g.GLP_ON, msg_lev=g.GLP_MSG_OFF))
    return g.glp_mip_obj_val(p)

uses = [
    by_routines,
    lambda: g.linprog([1], bounds=(3, 4)).fun,
    lambda: g.solve(g.from_arrays([1], col_lower=3)).objective,
    lambda: g.get_arrays(g.from_arrays([3])).cost[0],
] * 2
start = Barrier(len(uses))
with ThreadPoolExecutor(len(uses)) as pool:
    print(*pool.map(lambda use: (start.wait(), use())[1], uses))
"""
    assert lines_of_child(tmp_path, "-c", program) == [" ".join(["3.0"] * 8)]


def test_a_thread_that_a_callback_starts_is_no_part_of_its_solve(capsys):
    """Without the GIL a new thread inherits the context variables, as asyncio's tasks always do."""
    token, lines, contexts = g.StopToken(), [], []

    def log(line):
        lines.append(line)
        contexts.append(copy_context())

    g.solve(build_mip(knapsack(4, 14, 0)), stop=token, log=log)
    token.set()
    told = len(lines)
    for context in contexts:
        assert context.run(g.glp_simplex, build(covering(40, 80)), None) == 0
        assert "OPTIMAL" in capsys.readouterr().out
    assert len(lines) == told > 0


def test_the_copy_of_the_output_can_be_closed_while_threads_print(tmp_path):
    def work(thread):
        for _ in range(300):
            if thread:
                g.glp_puts("a line\n")
            else:
                assert (g.glp_open_tee(tmp_path / "copy"), g.glp_close_tee()) == (0, 0)

    together(work)


def test_a_start_is_dropped_if_a_column_arrives_after_it_has_been_examined():
    p = g.from_arrays([-1, -2], [[1, 1]], row_upper=1, col_upper=1, integer=True)

    def intrude(text):
        if "start is accepted" in text:
            g.add_cols(p, [5], upper=1)

    g.glp_term_hook(intrude)
    assert g.glp_intopt(p, g.glp_iocp(presolve=g.GLP_ON, start=[0, 1, 0])) == 0
    assert g.glp_mip_obj_val(p) == -2
