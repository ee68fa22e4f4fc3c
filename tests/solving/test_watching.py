"""Stopping a solve, watching it, and its log."""

import asyncio
import copy
import logging
import re
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from itertools import pairwise

import glprs as g
import numpy as np
import pytest
from glprs._command import main
from glprs._output import log as log_module

from tests.support import file_problems
from tests.support.command import BAKERY, command_runner, packing
from tests.support.mips import build, knapsack
from tests.support.solving import hard, logged, workshop


@pytest.fixture(scope="module")
def slow_lp():
    return file_problems.build(**packing(2500))


@pytest.mark.parametrize("token", [g.StopToken, threading.Event])
def test_another_thread_stops_a_search_which_keeps_its_solution(token):
    stop, has_one = token(), threading.Event()
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(
            g.solve, hard(), stop=stop, on_progress=lambda it: it.objective and has_one.set()
        )
        assert has_one.wait(60)
        stop.set()
        assert (running.result().status, running.result().has_solution) == ("stopped", True)


@pytest.mark.parametrize("delay", [None, 0.05])
@pytest.mark.parametrize(
    ("solver", "kind"),
    [
        (g.glp_simplex, g.glp_smcp),
        (g.glp_exact, g.glp_smcp),
        (g.glp_interior, g.glp_iptcp),
        (g.glp_intopt, g.glp_iocp),
    ],
)
def test_each_solver_takes_a_token(slow_lp, solver, kind, delay):
    parm = copy.deepcopy(kind(msg_lev=g.GLP_MSG_OFF, stop=(stop := g.StopToken())))
    if kind is g.glp_iocp:
        parm.presolve = g.GLP_ON
    if delay is None:
        stop.set()
    else:
        threading.Timer(delay, stop.set).start()
    assert solver(copy.copy(slow_lp), parm) == g.GLP_ESTOP
    stop.clear()
    assert solver(workshop(), parm) == 0


def test_cancelling_a_task_stops_its_solve():
    async def cancel(p):
        has_one = threading.Event()
        task = asyncio.create_task(
            g.solve_async(p, on_progress=lambda it: it.objective and has_one.set())
        )
        assert (await g.solve_async(workshop())).objective == pytest.approx(21)
        await asyncio.to_thread(has_one.wait, 60)
        task.cancel()
        with pytest.raises(asyncio.CancelledError):
            await task
        return g.glp_mip_status(p)

    assert asyncio.run(cancel(hard())) == g.GLP_FEAS


def test_watching_changes_nothing():
    seen = []
    watched = g.solve(build(knapsack(5, 30)), threads=1, on_progress=seen.append)
    g.glp_intopt(p := build(knapsack(5, 30)), g.glp_iocp(msg_lev=g.GLP_MSG_OFF, presolve=g.GLP_ON))
    assert (watched.iterations, watched.nodes) == (g.glp_get_it_cnt(p), g.glp_mip_node_cnt(p))
    assert (seen[-1].objective, seen[-1].gap) == (pytest.approx(watched.objective), 0)
    found = [it for it in watched.history if it.objective is not None]
    assert all(a.objective <= b.objective + 1e-9 <= b.bound + 1e-6 for a, b in pairwise(found))


def test_the_watcher_may_stop_the_solve_or_raise(slow_lp):
    result = g.solve(hard(), on_progress=lambda it: it.gap < 0.1)
    assert (result.status, result.gap < 0.1) == ("stopped", True)
    assert g.solve(copy.copy(slow_lp), on_progress=lambda _: True).status == "stopped"
    with pytest.raises(ZeroDivisionError):
        g.solve(hard(), on_progress=lambda _: 1 / 0)


@pytest.mark.parametrize("method", ["primal", "interior", "pdhg"])
def test_the_progress_of_a_maximization_has_the_callers_objective(method):
    seen = []
    g.solve(workshop(constant=100), method=method, auto=False, on_progress=seen.append)
    assert all(it.objective > 0 for it in seen if it.objective is not None)
    assert seen[-1].objective == pytest.approx(121, rel=1e-3)


def test_a_watcher_may_solve_and_return_anything_but_true(capsys):
    def watch(_):
        g.glp_simplex(workshop(), None)
        return 1

    result, log = logged(build(knapsack()), on_progress=watch)
    assert (result.status, "Simplex" in log) == ("optimal", False)
    assert "Simplex" in capsys.readouterr().out


def test_a_log_goes_to_a_path_a_file_a_logger_and_the_terminal(tmp_path, capsys, caplog):
    end, path = "OPTIMAL LP SOLUTION FOUND", tmp_path / "a.log"
    g.glp_term_out(g.GLP_OFF)
    g.solve(workshop(), log=path)
    with path.open("a", encoding="utf-8") as file:
        g.solve(workshop(), log=file, verbose=True)
    with caplog.at_level(logging.INFO):
        g.solve(workshop(), log=logging.getLogger("mine"))
    assert (capsys.readouterr().out, caplog.messages[-1]) == ("", end)
    g.glp_term_out(g.GLP_ON)
    g.solve(workshop(), log=path, verbose=True)
    assert (path.read_text(encoding="utf-8").count(end), capsys.readouterr().out.count(end)) == (
        3,
        1,
    )


def test_sixteen_solves_have_their_own_logs_and_tokens(tmp_path):
    stops, begun = [g.StopToken() for _ in range(16)], threading.Barrier(17)

    def run(k):
        g.add_rows(p := hard(), np.zeros((k, 150)))
        begun.wait()
        return g.solve(p, threads=1, stop=stops[k], log=tmp_path / f"{k}.log")

    with ThreadPoolExecutor(16) as pool:
        running = [pool.submit(run, k) for k in range(16)]
        begun.wait()
        stops[3].set()
        first, others = running[3].result(), [it.done() for it in running]
        for stop in stops:
            stop.set()
    assert (first.status, sum(others)) == ("stopped", 1)
    for k in range(16):
        text = (tmp_path / f"{k}.log").read_text(encoding="utf-8")
        assert re.findall(r"(?m)^(\d+) rows", text) == [str(25 + k)]


def fail(_problem):
    raise KeyError("mine")


def test_the_traceback_of_another_process_reaches_the_caller():
    with ProcessPoolExecutor(1) as pool:
        [outcome] = g.solve_many([workshop()], fail, executor=pool)
        [solved] = g.solve_many([workshop()], g.solve, executor=pool)
    assert (type(outcome.error), outcome.result) == (KeyError, None)
    assert 'in fail\n    raise KeyError("mine")' in str(outcome.error.__cause__)
    assert solved.result["chairs"] == pytest.approx(3)


def test_the_log_has_sizes_ranges_times_and_a_fine_gap():
    log = logged(hard(), node_lim=20)[1]
    assert re.search(r"Range of coefficients: 1e\+01 to 6e\+01\n(?s:.*)Presolved to 25 rows", log)
    assert re.search(r">>>>> .* \(\d+; \d+\) \[\d+\.\d s, gap \d\.\d{4}%\]", log)
    assert "Advice" not in log
    assert "Advice: the bounds are extreme" in logged(workshop(col_upper=1e12))[1]


@pytest.mark.parametrize(("method", "phase"), [("auto", ".*"), ("interior", "the iterations")])
def test_a_silence_is_broken(slow_lp, monkeypatch, method, phase):
    monkeypatch.setattr(log_module, "_PATIENCE", 0.0)
    stop, lines = g.StopToken(), []

    def note(line):
        if re.fullmatch(rf"Still in {phase} \[.* s\]", line):
            lines.append(line)
            stop.set()

    g.solve(copy.copy(slow_lp), method=method, log=note, stop=stop)
    assert lines


@pytest.fixture
def mip_file(tmp_path):
    g.glp_write_lp(hard(), None, tmp_path / "a.lp")
    return tmp_path / "a.lp"


def test_quiet_prints_only_faults_and_warnings(capsys, tmp_path):
    run, log = command_runner(capsys), tmp_path / "a.log"
    assert run(BAKERY, "--quiet", "--log", log) == ""
    assert "OPTIMAL" in log.read_text(encoding="utf-8")
    assert run(BAKERY, "-q", "--cuts").startswith("Warning: --cuts has no effect")
    assert run(tmp_path / "none.lp", "-q", status=1).startswith("Unable to open")


def test_the_new_spellings_set_the_limits(capsys, mip_file):
    run = command_runner(capsys)
    assert "TIME LIMIT EXCEEDED" in run(mip_file, "--time-limit", "0.05")
    said = run(mip_file, "--gap=0.1", "--dual")
    assert ("GAP TOLERANCE REACHED" in said, "no effect" in said) == (True, False)


@pytest.mark.parametrize(
    ("flags", "idle"),
    [
        ("--gap 0.1", "--gap"),
        ("--interior --dual", "--dual"),
        ("--amd", "--amd"),
        ("--exact --flip", "--flip"),
        ("--presol --adv", "--adv"),
        ("--exact --threads 2", "--threads"),
        ("--check -o report", "-o"),
        ("--iis --dual", "--dual"),
    ],
)
def test_a_flag_without_effect_gets_a_warning(capsys, flags, idle):
    said = command_runner(capsys)(BAKERY, *flags.split())
    assert re.findall(r"Warning: (\S+) has no effect", said) == [idle]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("--timelimit", "--time-limit"), ("--thread", "--threads"), ("--MIPGAP=1", "--mipgap")],
)
def test_a_wrong_flag_gets_a_suggestion(capsys, typed, meant):
    with pytest.raises(SystemExit, match="2"):
        main([typed, "a.lp"])
    assert capsys.readouterr().err.endswith(f"did you mean {meant}?\n")


@pytest.mark.needs("matplotlib")
def test_the_search_is_drawn(capsys, mip_file, tmp_path):
    from matplotlib.figure import Figure

    result = g.solve(hard(), node_lim=20)
    best, bound = (line.get_ydata()[-1] for line in result.plot(Figure().subplots()).lines)
    assert (best, bound) == (result.objective, result.bound)
    with pytest.raises(g.GlpError, match="only the search"):
        g.solve(workshop()).plot()
    run = command_runner(capsys)
    run(mip_file, "--nodelim", 20, "--plot", tmp_path / "a.svg")
    assert "best solution" in (tmp_path / "a.svg").read_text(encoding="utf-8")
    assert "Optimizer" not in run(mip_file, "--plot", tmp_path / "a.xyz", status=1)
