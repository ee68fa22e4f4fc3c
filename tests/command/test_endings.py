"""The command as a process that is signalled, loses its terminal or runs short of memory."""

import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import glprs as g
import pytest
from glprs._command.job import memory_limit

from tests.support import file_problems, mips
from tests.support.command import BAKERY, COMMAND, OPTIMUM, command_runner, packing

resource = pytest.importorskip("resource", reason="needs the signals and the processes of POSIX")

SIGNALS = {signal.SIGHUP: "hung up", signal.SIGINT: "interrupted", signal.SIGTERM: "terminated"}
PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
INCUMBENT = ">>>>>"


@pytest.fixture(autouse=True)
def _work_apart(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert g.glp_write_prob(mips.build(mips.endless()), 0, "endless.glp") == 0


def start(*arguments, ignored=(), **streams):
    def set_signals():
        # A test run in the background would pass on that some are ignored.
        for number in SIGNALS:
            signal.signal(number, signal.SIG_IGN if number in ignored else signal.SIG_DFL)

    # The limit ends a command that the test has failed to stop.
    command = [*COMMAND, "--tmlim", "60", *arguments]
    return subprocess.Popen(command, preexec_fn=set_signals, **PIPES | streams)


def wait_for(text, lines):
    return next(line for line in lines if text in line)


def assert_best_point_is_written(capsys, at_least=1):
    """-r checks the point against the problem."""
    command_runner(capsys)("endless.glp", "-r", "solution", "-o", "checked")
    report = Path("checked").read_text()
    assert "INTEGER NON-OPTIMAL" in report
    assert float(re.search(r"(\S+) \(MAX", report)[1]) >= at_least * (1 - 1e-9)


@pytest.mark.parametrize("number", SIGNALS, ids=lambda number: number.name)
def test_a_signal_stops_the_search_and_the_best_point_is_written(capsys, number):
    with start("endless.glp", "-w", "solution", "-o", "report") as process:
        found = float(wait_for(INCUMBENT, process.stdout).split(INCUMBENT)[1].split()[0])
        # `timeout` sends its signal twice.
        process.send_signal(number)
        process.send_signal(number)
        out, errors = process.stdout.read(), process.stderr.read()
    assert (process.returncode, errors) == (128 + number, f"glprs: {SIGNALS[number]}\n")
    assert "SIGNAL RECEIVED; SEARCH TERMINATED\nStatus:     INTEGER NON-OPTIMAL" in out
    assert_best_point_is_written(capsys, at_least=found)
    assert Path("report").read_text() == Path("checked").read_text()


@pytest.mark.parametrize(
    ("flags", "progress"),
    [([], "infeas ="), (["--interior"], "rpi ="), (["--exact"], "Exact"), (["--xcheck"], "infeas")],
)
def test_a_signal_stops_each_solver_of_an_lp(flags, progress):
    assert g.glp_write_prob(file_problems.build(**packing(4000)), 0, "large.glp") == 0
    with start("large.glp", *flags, "-w", "solution") as process:
        wait_for(progress, process.stdout)
        process.terminate()
        out, errors = process.stdout.read(), process.stderr.read()
    assert (process.returncode, errors) == (143, "glprs: terminated\n")
    assert out.count("SIGNAL RECEIVED") == 1
    assert re.search(r"(?ms)^s (bas|ipt) 4000 8000 u .*^e o f", Path("solution").read_text())


def test_a_signal_during_reading_ends_the_command_and_leaves_no_result():
    Path("solution").write_text("old")
    os.mkfifo("slow.lp")
    with start("slow.lp", "-w", "solution") as process, open("slow.lp", "w"):
        process.terminate()
        errors = process.communicate()[1]
    assert (process.returncode, errors) == (143, "glprs: terminated\n")
    assert not Path("solution").exists()


def test_a_later_signal_ends_a_command_that_cannot_write():
    os.mkfifo("unread")
    with start(BAKERY, "-w", "unread") as process:
        wait_for("Writing", process.stdout)
        process.terminate()
        with pytest.raises(subprocess.TimeoutExpired):
            process.wait(1.5)
        process.terminate()
        assert process.wait(60) == 143


def test_a_signal_that_is_ignored_as_under_nohup_stays_so():
    with start("endless.glp", ignored=[signal.SIGHUP]) as process:
        wait_for(INCUMBENT, process.stdout)
        process.send_signal(signal.SIGHUP)
        process.terminate()
        process.communicate()
    assert process.returncode == 143


def test_a_killed_command_leaves_no_old_solution():
    Path("solution").write_text("old")
    with start("endless.glp", "-w", "solution") as process:
        wait_for(INCUMBENT, process.stdout)
        process.kill()
    assert Path("solution").read_text() == ""


def test_the_best_point_is_written_after_the_terminal_has_gone(capsys):
    screen, terminal = os.openpty()
    with start("endless.glp", "-w", "solution", stdout=terminal, stderr=terminal) as process:
        os.close(terminal)
        with open(screen) as lines:
            wait_for(INCUMBENT, lines)
        process.send_signal(signal.SIGHUP)
    assert process.returncode == 129
    assert_best_point_is_written(capsys)


def test_the_best_point_is_written_after_ctrl_c_has_ended_the_reader_of_a_pipe_too(capsys):
    with start("endless.glp", "-w", "solution", "--log", "log") as process:
        wait_for(INCUMBENT, process.stdout)
        process.send_signal(signal.SIGINT)
        process.stdout.close()
    assert process.returncode == 130
    assert_best_point_is_written(capsys)
    assert "Status:     INTEGER NON-OPTIMAL" in Path("log").read_text()


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")
def test_a_full_disk_under_the_log_does_not_cost_the_solution():
    with start(BAKERY, "-o", "report", "--log", "/dev/full") as process:
        errors = process.communicate()[1]
    assert (process.returncode, errors) == (1, "glprs: /dev/full: No space left on device\n")
    assert OPTIMUM in Path("report").read_text()


def test_the_command_gives_back_the_handlers_and_streams_of_its_caller(capsys):
    before = [*map(signal.getsignal, SIGNALS), sys.stdout, sys.stderr]
    command_runner(capsys)(BAKERY)
    assert [*map(signal.getsignal, SIGNALS), sys.stdout, sys.stderr] == before


GREEK = "Maximize\n κέρδος: μ\nSubject To\n όριο: μ <= 4\n άλλο: μ >= {}\nEnd\n"


@pytest.mark.parametrize(
    ("arguments", "status", "expected"),
    [
        (["μ.lp"], 0, rb"\u03ba\u03ad"),
        (["μ.lp", "-o", "/dev/stdout"], 0, "όριο".encode()),
        (["μ.lp", "--check", "--wglp", "/dev/stdout"], 0, "όριο".encode()),
        (["ξ.lp", "--iis"], 0, rb"row \u03cc"),
        (["λ.lp"], 1, rb"Unable to open '\u03bb.lp'"),
        ([b"\xff.lp", "--log", "log"], 1, rb"Unable to open '\udcff.lp'"),
        (["μ.lp", "--λ"], 2, rb"unknown flag --\u03bb"),
    ],
)
def test_a_terminal_in_cp1252_gets_no_traceback(arguments, status, expected):
    Path("μ.lp").write_text(GREEK.format(1), encoding="utf-8")
    Path("ξ.lp").write_text(GREEK.format(5), encoding="utf-8")
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run([*COMMAND, *arguments], capture_output=True, env=environment)
    assert (done.returncode, b"Traceback" in done.stderr) == (status, False)
    assert expected in done.stdout + done.stderr


def run_with_memory(megabytes, *command):
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20, megabytes << 20))

    return subprocess.run(command, preexec_fn=limit, timeout=60, **PIPES)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux obeys RLIMIT_AS")
def test_a_lack_of_memory_ends_in_one_line():
    cols = range(40_000)
    terms = "".join(f" + {1 + j % 7} x{j}\n" for j in cols)
    Path("wide.lp").write_text(f"Maximize\n z: {terms}Subject To\n c: {terms} <= 9\nEnd\n")
    # Below this much, Python cannot even load the package.
    loading = (sys.executable, "-c", "import glprs, runpy, signal, typing")
    least = next(
        size for size in range(20, 999, 10) if not run_with_memory(size, *loading).returncode
    )
    failures = 0
    for megabytes in range(least + 5, 999, 12):
        Path("report").write_text("old")
        done = run_with_memory(megabytes, *COMMAND, "wide.lp", "-o", "report", "--wlp", "copy")
        if done.returncode == 0:
            break
        failures += 1
        assert (done.returncode, done.stderr.count("\n") <= 1) == (1, True), done.stderr
        assert "memory" in (done.stderr or done.stdout.splitlines()[-1]).lower()
        # A command that cannot even read its flags does not know of the report.
        if not run_with_memory(megabytes, *COMMAND, "--version").returncode:
            assert not Path("report").exists() or Path("report").read_text() == ""
    assert failures
    assert "Status:" in Path("report").read_text()


def test_memlim_stops_a_growing_tree_and_the_best_point_is_written(capsys):
    with start("endless.glp", "--memlim", "4", "--bfs", "-w", "solution") as process:
        out, errors = process.communicate()
    assert (process.returncode, errors) == (0, "")
    assert "limit is 4 MB\nMEMORY LIMIT EXCEEDED; SEARCH TERMINATED\nStatus:     INTEGER NON" in out
    assert_best_point_is_written(capsys)


@pytest.mark.parametrize("flags", ["", "--nopresol --primal", "--interior", "--xcheck", "--exact"])
def test_memlim_leaves_an_lp_undefined_and_ends_with_the_command(capsys, flags):
    assert g.glp_write_prob(file_problems.build(**packing(2000)), 0, "large.glp") == 0
    run = command_runner(capsys)
    out = run("large.glp", "--memlim", 1, *flags.split(), "-o", "report")
    assert out.count("MEMORY LIMIT EXCEEDED") == 1
    assert "Status:     UNDEFINED" in Path("report").read_text()
    assert "MEMORY" not in run("large.glp", "--tmlim", 0.02)


def test_a_limit_on_memory_is_named_by_iis_and_by_linprog(capsys):
    problem = file_problems.build(**packing(2000))
    assert g.glp_write_prob(problem, 0, "large.glp") == 0
    out = command_runner(capsys)("large.glp", "--memlim", 1, "--iis", status=1)
    assert "not enough memory" in out.splitlines()[-1]
    data, matrix = g.get_arrays(problem), g.get_matrix(problem)
    with memory_limit(1):
        result = g.linprog(data.cost, matrix, data.row_upper)
    assert (result.status, result.message) == (1, "Memory limit reached.")
