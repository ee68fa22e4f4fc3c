"""The command overwrites no input, finds a bad path before it solves, and leaves no old result."""

import os
import stat
import subprocess
from itertools import combinations
from pathlib import Path

import pytest
from glprs._command import main

from tests.support.child_processes import on_posix
from tests.support.command import COMMAND, command_runner

MIP = "Maximize\n z: 3 x + 2 y\nSubject To\n a: 2 x + 3 y <= 7\nGeneral\n x y\nEnd\n"
RESULTS = ["-o", "-w", "--ranges", "--save", "--wmps", "--wfreemps", "--wlp", "--wglp"]
OUTPUTS = [*RESULTS, "--log"]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("model.lp").write_text(MIP)
    return command_runner(capsys)


def folder():
    return {path.name: path.read_text() for path in Path().iterdir() if path.is_file()}


@pytest.fixture
def refusal(run, capsys):
    def refuse(*arguments):
        before = folder()
        with pytest.raises(SystemExit, match="2"):
            main(arguments)
        assert folder() == before
        (line,) = capsys.readouterr().err.splitlines()
        return line

    return refuse


@pytest.mark.parametrize("flag", OUTPUTS)
@on_posix
def test_an_output_may_not_be_the_problem_under_any_name(refusal, flag):
    os.symlink("model.lp", "soft")
    os.link("model.lp", "hard")
    for name in ("model.lp", "./model.lp", os.path.abspath("model.lp"), "soft", "hard"):
        assert f"{flag} {name!r} would overwrite the file of FILE" in refusal(
            "model.lp", flag, name
        )


@pytest.mark.parametrize("flag", ["-r", "--ini", "--use"])
def test_an_output_may_not_be_a_solution_that_is_read(run, refusal, flag):
    run("model.lp", "-w", "best001")
    for output in (["-w", "best001"], ["--log", "best001"], ["--save", "best*"]):
        assert f"the file of {flag}" in refusal("model.lp", flag, "best001", *output)


@on_posix
def test_two_outputs_may_share_a_device_but_no_file(run, refusal):
    os.symlink(".", "here")
    for first, second in combinations(OUTPUTS, 2):
        assert "would overwrite" in refusal("model.lp", first, "new", second, "here/new")
    assert run("model.lp", "-o", "/dev/stdout", "-w", "/dev/stdout").count("Non-zeros:") == 2
    run("model.lp", "-o", os.devnull, "-w", os.devnull, "--log", os.devnull)
    assert stat.S_ISCHR(os.stat(os.devnull).st_mode)


@pytest.mark.parametrize("flag", RESULTS)
@pytest.mark.parametrize("path", ["none/file", "none/file*", ".", "model.lp/file", "n" * 300])
def test_a_path_that_cannot_be_written_is_found_before_the_problem_is_read(run, flag, path):
    (line,) = run("model.lp", flag, path, status=1).splitlines()
    assert line.startswith("Unable to create")
    assert folder() == {"model.lp": MIP}


@pytest.mark.parametrize(
    "failing",
    [
        ["missing.lp"],
        ["model.lp", "--glp"],
        ["model.lp", "--use", "missing"],
        ["model.lp", "-r", "missing"],
        ["model.lp", "--log", "none/log"],
        ["model.lp", "--wmps", "none/copy"],
    ],
    ids=" ".join,
)
def test_a_failed_run_leaves_no_old_result(run, failing):
    flags = ["-o", "report.gz", "-w", "solution", "--ranges", "ranges", "--save", "best*"]
    for name in ("report.gz", "solution", "ranges", "best001", "best002", "best2024"):
        Path(name).write_text("old")
    run(*failing, *flags, status=1)
    assert folder() == {"model.lp": MIP, "best2024": "old"}


def test_an_old_result_goes_also_if_this_run_has_none_of_its_kind(run):
    for name in ("ranges", "copy"):
        Path(name).write_text("old")
    run("model.lp", "--ranges", "ranges")
    run("missing.lp", "--check", "--wlp", "copy", status=1)
    assert folder() == {"model.lp": MIP}


def test_a_run_that_is_not_to_solve_leaves_the_solution_alone(run):
    Path("report").write_text("old")
    run("model.lp", "--check", "-o", "report")
    assert Path("report").read_text() == "old"


def test_swapped_names_do_not_cost_the_model(run):
    run("-o", "model.lp", "plan.txt", status=1)
    assert folder() == {"model.lp": MIP}


@on_posix
def test_a_new_result_keeps_the_permissions_and_links_of_the_old_one(run):
    Path("private").write_text("old")
    os.chmod("private", 0o600)
    os.link("private", "backup")
    os.symlink("private", "report")
    run("model.lp", "-o", "report")
    assert "z = 9 " in Path("private").read_text()
    assert (stat.S_IMODE(os.stat("private").st_mode), Path("backup").read_text()) == (0o600, "old")


def test_an_empty_file_that_the_caller_holds_open_stays_that_file(run):
    with open("report", "w+") as report:
        run("missing.lp", "-o", "report", status=1)
        run("model.lp", "-o", "report")
        assert "z = 9 " in report.read()


def test_a_file_that_the_shell_appends_the_output_to_is_not_emptied(run):
    Path("all").write_text("earlier\n")
    with open("all", "a") as out:
        subprocess.run([*COMMAND, "model.lp", "-o", "/dev/stdout"], stdout=out, check=True)
    assert Path("all").read_text().startswith("earlier\nReading")
