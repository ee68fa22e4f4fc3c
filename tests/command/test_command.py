"""The glprs command, and the examples."""

import os
import re
import subprocess
import sys
import sysconfig
from pathlib import Path

import glprs
import pytest
from glprs._command import main, solving

from tests.support.child_processes import on_posix
from tests.support.command import (
    BAKERY,
    COMMAND,
    EXAMPLES,
    OPTIMUM,
    command_runner,
    glpsol,
    needs_glpsol,
    packing,
)
from tests.support.file_problems import FIXED, FREE, INF, build, contents, read


@pytest.fixture
def run(capsys):
    return command_runner(capsys)


@pytest.fixture
def saved(tmp_path):
    def save(**data):
        path = tmp_path / "model.mps"
        assert glprs.glp_write_mps(build(**data), FREE, None, path) == 0
        return path

    return save


@pytest.mark.parametrize("command", [COMMAND, [Path(sysconfig.get_path("scripts"), "glprs")]])
def test_both_entry_points_solve_the_example(command):
    done = subprocess.run([*command, BAKERY], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert f"Status:     OPTIMAL\n{OPTIMUM}\n" in done.stdout
    assert "warning" not in done.stdout


def test_python_example_prints_the_mixes_worked_out_by_hand():
    out = subprocess.check_output([sys.executable, EXAMPLES / "feed_mix.py"], text=True)
    assert out == "8 oats and 3 soy cost 31\n6 oats and 6 soy cost 42\n"


@pytest.mark.parametrize("flags", ["--exact", "--xcheck", "--xcheck --interior --tmlim 60"])
def test_exact_flags_see_a_shortage_that_floating_point_forgives(run, saved, flags):
    path = saved(rows=[(None, 1.000000000001, INF)], cols=[(None, 0, 1, 1, False, {1: 1})])
    assert "Status:     OPTIMAL" in run(path)
    out = run(path, *flags.split())
    assert "FEASIBLE SOLUTION\nStatus:     INFEASIBLE (FINAL)" in out
    assert out.count("Optimizer") == (1 if flags == "--exact" else 2)
    assert OPTIMUM in run(BAKERY, *flags.split())


def test_report_holds_the_plan(run, tmp_path):
    run(BAKERY, "-o", tmp_path / "plan.txt")
    plan = re.findall(r"(BREAD|ROLLS|CAKE|PIES) +\w+ +(\S+)", (tmp_path / "plan.txt").read_text())
    assert plan == [("BREAD", "20"), ("ROLLS", "10"), ("CAKE", "8"), ("PIES", "0")]


@pytest.mark.parametrize(
    ("arguments", "assigned"),
    [
        ("", {}),
        ("--simplex --luf --ft", {}),
        ("--threads 1", {"threads": 1}),
        ("--seed 7", {"seed": 7}),
        ("--seed -3", {"seed": 2**31 - 3}),
        ("--primal", {"meth": glprs.GLP_PRIMAL}),
        ("--primal --dual", {"meth": glprs.GLP_DUAL}),
        ("--nosteep", {"pricing": glprs.GLP_PT_STD}),
        ("--nosteep --steep", {}),
        ("--relax", {"r_test": glprs.GLP_RT_HAR}),
        ("--norelax", {"r_test": glprs.GLP_RT_STD}),
        ("--flip", {"r_test": glprs.GLP_RT_FLIP}),
        ("--presol", {"presolve": glprs.GLP_ON}),
        ("--nopresol", {"presolve": glprs.GLP_OFF}),
        ("--noscale", {"auto": glprs.GLP_OFF}),
        ("--tmlim 7.5", {"tm_lim": 7500}),
        ("--tmlim 1e300", {}),
    ],
)
def test_flags_assign_their_fields_and_no_others(run, monkeypatch, arguments, assigned):
    parm = glprs.glp_smcp()

    def shared(threads):
        parm.threads = threads
        return parm

    monkeypatch.setattr(solving, "glp_smcp", shared)
    assert OPTIMUM in run(BAKERY, *arguments.split())
    expected = glprs.glp_smcp(**{"threads": 0} | assigned)
    for field in expected.__slots__:
        # An unassigned field differs from an assigned one by its type.
        found, wanted = getattr(parm, field), getattr(expected, field)
        assert (found, type(found)) == (wanted, type(wanted)), field


@pytest.mark.parametrize(
    ("flag", "construct"),
    [
        ("--std", glprs.glp_std_basis),
        ("--adv", lambda problem: glprs.glp_adv_basis(problem, 0)),
        ("--bib", glprs.glp_cpx_basis),
    ],
)
def test_search_starts_from_the_basis_asked_for(run, saved, tmp_path, flag, construct):
    data = packing(20)
    path = saved(**data | {"rows": [(None, upper, upper) for _, _, upper in data["rows"]]})
    run(path, flag, "--tmlim", 0, "-o", tmp_path / "start.txt")
    basic = re.findall(r"(\d+) C\d+ +B ", (tmp_path / "start.txt").read_text())
    problem = read(path)
    construct(problem)
    states = {str(j): glprs.glp_get_col_stat(problem, j) for j in range(1, 41)}
    assert basic == [j for j, state in states.items() if state == glprs.GLP_BS]
    assert bool(basic) == (flag != "--std")


def test_method_flags_reach_the_solver(run):
    for flag, mark in (("--primal", "*"), ("--dual", "|")):
        assert re.findall(r"(?m)^(.) +\d+: obj", run(BAKERY, flag, "--nopresol"))[-1] == mark


def test_scaling_flags(run, saved):
    data = packing(20)
    data["cols"][0][5][1] = 1e4
    path = saved(**data)
    assert "Scaled to" in run(path)
    assert "\nEQ: min|aij|" in run(path, "--scale")
    assert "Scal" not in run(path, "--noscale")


def test_sense_flags_override_the_file(run):
    # The cheapest way to make 25 batches of staples is 25 of rolls, at 24 each.
    assert "PROFIT = 450 (MINimum)" in run(BAKERY, "--min")
    assert OPTIMUM in run(BAKERY, "--min", "--max")


def test_format_flags_choose_the_layout(run, saved):
    path = saved(**packing(12))
    assert "warning" not in run(path, "--mps", "--freemps", "--check")
    assert "warning: not fixed MPS" in run(path, "--mps", "--check")


def test_check_converts_without_solving(run, tmp_path):
    fixed, free = tmp_path / "fixed.mps", tmp_path / "free.mps.gz"
    out = run(BAKERY, "--check", "--name", "SHOP", "--wmps", fixed, "--wfreemps", free)
    assert "Status" not in out
    assert "NAME          SHOP\n" in fixed.read_text()
    expected = contents(read(BAKERY)) | {"name": "SHOP"}
    assert contents(read(fixed, FIXED)) == contents(read(free)) == expected


def test_hide_removes_the_names(run, tmp_path):
    assert "Objective:  1090" in run(BAKERY, "--hide", "--wfreemps", tmp_path / "hidden.mps")
    assert not re.search("BAKERY|PROFIT|FLOUR|BREAD", (tmp_path / "hidden.mps").read_text())


def test_log_is_a_copy_of_the_output(run, tmp_path):
    out = run(BAKERY, "--log", tmp_path / "log.txt")
    assert OPTIMUM in out
    assert (tmp_path / "log.txt").read_text() == out


def test_integer_columns_are_not_relaxed_unasked(run, saved):
    path = saved(rows=[("r", -INF, 3)], cols=[("x", 0, 9, -1, True, {1: 2})], objective="z")
    assert "INTEGER OPTIMAL\nObjective:  z = -1 (MINimum)" in run(path)
    assert "z = -1.5 (MINimum)" in run(path, "--nomip")


@pytest.mark.parametrize(
    ("lower", "upper", "arguments", "text"),
    [
        (0, 1, [], "Status:     INFEASIBLE (FINAL)"),
        (0, 1, ["--presol"], "NO PRIMAL FEASIBLE SOLUTION"),
        (0, INF, [], "Status:     UNBOUNDED"),
        (2, 1, [], "incorrect bounds\nPROBLEM HAS NO PRIMAL FEASIBLE SOLUTION\nStatus:     INF"),
    ],
)
def test_problems_without_an_optimum(run, saved, lower, upper, arguments, text):
    path = saved(rows=[("r", 5, INF)], cols=[("x", lower, upper, -1, False, {1: 1})])
    out = run(path, *arguments)
    assert text in out
    assert "(MINimum)" not in out


def test_time_limit_stops_the_search(run, saved):
    assert "TIME LIMIT EXCEEDED" in run(saved(**packing(100)), "--tmlim", 0)


def test_failures_with_files_and_names_give_status_1(run, tmp_path, capsys):
    missing = tmp_path / "none" / "file"
    assert "Unable to open" in run(missing, status=1)
    assert "feed_mix.py:1: unknown section" in run(EXAMPLES / "feed_mix.py", status=1)
    assert "255" in run(BAKERY, "--name", "n" * 256, status=1)
    for flag in ("-o", "-w", "--ranges", "--wmps", "--wfreemps", "--wlp", "--wglp"):
        assert "Unable to create" in run(BAKERY, flag, missing, status=1).splitlines()[-1]
    for flag in ("-r", "--ini"):
        assert "Unable to open" in run(BAKERY, flag, missing, status=1).splitlines()[-1]
    for flag in ("--lp", "--glp"):
        assert re.search(r"bakery.mps:\d+: .*\n\Z", run(BAKERY, flag, status=1))
    assert main([str(BAKERY), "--log", str(missing)]) == 1
    assert capsys.readouterr().err == f"glprs: {missing}: No such file or directory\n"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("", "FILE"),
        ("a.mps b.mps", "b.mps"),
        ("a.mps --prim", "unknown flag --prim;"),
        ("--limit 3 a.mps", "unknown flag --limit;"),
        ("a.lp -d a.dat", "-d and -y are for a model"),
        ("a.mps --memlim 0", "'0' is not a number of megabytes"),
        ("a.mps --seed x", "'x' is neither an integer nor '?'"),
        ("a.mps -w", "expected one argument"),
        ("a.mps -o -", "write /dev/stdin or /dev/stdout"),
        ("a.mps --tmlim soon", "'soon' is not a number of seconds"),
        ("a.mps --tmlim nan", "'nan' is not a number of seconds"),
    ],
)
def test_wrong_command_line_gives_one_line_and_status_2(capsys, arguments, cause):
    with pytest.raises(SystemExit, match="2"):
        main(arguments.split())
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line


@pytest.mark.parametrize(("flag", "text"), [("--version", glprs.__version__), ("-h", "--nomip")])
def test_version_and_help(capsys, flag, text):
    with pytest.raises(SystemExit, match="0"):
        main([flag])
    assert text in capsys.readouterr().out


@needs_glpsol
def test_every_flag_of_glpsol_is_taken_or_refused_by_name(capsys):
    with pytest.raises(SystemExit):
        main(["--help"])
    ours, theirs = (
        set(re.findall(r"(?<![\w-])--?[a-z]+\b", text))
        for text in (capsys.readouterr().out, glpsol("--help"))
    )
    assert len(theirs) > 70
    for flag in theirs - ours:
        with pytest.raises(SystemExit, match="2"):
            main([flag, "a.mps"])
        assert f"{flag} is not available" in capsys.readouterr().err


def test_iis_names_the_conflict_and_nothing_else(run, saved):
    rows = [("demand", 30, INF), ("spare", -INF, 99), ("oven", -INF, 20)]
    cols = [("x", 0, 4, 1, False, {1: 1, 2: 1}), ("y", 0, INF, 1, True, {1: 1, 2: 1, 3: 1})]
    listed = re.findall(r"(?m)^  (.*)", run("--iis", saved(rows=rows, cols=cols)))
    assert listed == ["row demand >= 30", "row oven <= 20", "column x <= 4"]
    rows[0] = ("demand", 3, INF)
    assert "The problem is feasible" in run("--iis", saved(rows=rows, cols=cols))
    assert "The problem is feasible" in run("--iis", BAKERY)


def test_a_quiet_run_prints_what_is_asked_and_nomip_asks_of_the_relaxation(run, saved):
    path = saved(rows=[("odd", 1, 1)], cols=[("x", 0, 9, 1, True, {1: 2})])
    assert run("-q", "--iis", path).startswith("Irreducible infeasible subset")
    assert run("-q", "--iis", "--nomip", path).startswith("The problem is feasible")
    assert run("-q", "--feasrelax", path).startswith("The least total violation of the rows is 1\n")
    assert run("-q", "--feasrelax", "--nomip", path).endswith("rows is 0\n")
    assert "echnique" in run("-q", "--stats", path)


@on_posix
def test_closed_pipe_ends_the_command_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, BAKERY], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_a_name_that_the_terminal_cannot_show_is_spelled_out(saved):
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    out = subprocess.check_output([*COMMAND, saved(name="café"), "--check"], env=environment)
    assert rb"Problem: caf\xe9" in out
