"""The files that the command reads and writes, and their exchange with glpsol."""

import gzip
import re
from pathlib import Path

import pytest

from tests.support.command import BAKERY, OPTIMUM, command_runner, glpsol, needs_glpsol

# Its optimum is 11.5 at (3, 1.25), and 11 at (3, 1) if y is whole.
MODEL = "Maximize\n z: 3 x + 2 y\nSubject To\n a: x + y <= 5\n b: x + 2 y <= 5.5\nBounds\n x <= 3\n"
MODELS = {
    "lp.lp": MODEL + "End\n",
    "mip.lp": MODEL + "General\n y\nEnd\n",
    "infeasible.lp": "Minimize\n z: x\nSubject To\n a: x + y >= 5\n b: x + 2 y <= 4\nEnd\n",
    "unbounded.lp": "Maximize\n z: x\nSubject To\n a: x - y <= 5\n b: y - 2 x <= 4\nEnd\n",
}
KINDS = [
    ("lp.lp", [], "bas", 11.5),
    ("lp.lp", ["--interior"], "ipt", 11.5),
    ("mip.lp", [], "mip", 11),
    ("mip.lp", ["--nomip"], "bas", 11.5),
]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in MODELS.items():
        Path(name).write_text(text)
    return command_runner(capsys)


def summary(path):
    """The words of the line that gives a solution's kind, size, status and objective."""
    return re.search(r"(?m)^s (.*)", Path(path).read_text())[1].split()


def reported_objective(path):
    return float(re.search(r"Objective: .* = (\S+)", Path(path).read_text())[1])


@pytest.mark.parametrize(
    ("write", "read"),
    [("--wlp", "--lp"), ("--wcpxlp", "--cpxlp"), ("--wglp", "--glp"), ("--wmps", "--mps")],
)
def test_each_format_is_written_and_read_again(run, write, read):
    run(BAKERY, "--check", write, "copy")
    assert OPTIMUM in run(read, "copy")


@needs_glpsol
@pytest.mark.parametrize("name", ["lp", "glp", "mps", "freemps"])
def test_problems_pass_to_glpsol_and_back(run, name):
    run("mip.lp", "--check", f"--w{name}", "ours", "--mps-max-as", "comment")
    glpsol(f"--{name}", "ours", "--max", f"--w{name}", "theirs", "-o", "report")
    assert reported_objective("report") == 11
    assert "= 11 (MAXimum)" in run(f"--{name}", "theirs", "--max")


def test_without_a_flag_the_name_tells_the_format(run):
    Path("v1.0.LP.gz").write_bytes(gzip.compress(MODELS["lp.lp"].encode()))
    assert "z = 11.5" in run("v1.0.LP.gz", "--wglp", "a.glp", "--wfreemps", "lp")
    assert "z = 11.5" in run("a.glp")
    assert "z = 11.5" in run("lp")
    assert "lp.lp:1:" in run("lp.lp", "--freemps", status=1)


@pytest.mark.parametrize(
    ("flag", "usual", "other"),
    [
        ("--mps-rhs-negated", "z = 105 ", "z = -95 "),
        ("--mps-rhs-constant", "z = -95 ", "z = 105 "),
        ("--mps-int-unbounded", "z = -95 ", "z = -103 "),
        ("--mps-int-binary", "z = -103 ", "z = -95 "),
        ("--mps-neg-ub-free", "INTEGER EMPTY", "z = -95 "),
    ],
)
def test_flags_choose_the_other_readings_of_mps(run, flag, usual, other):
    Path("a.mps").write_text(
        ("* Problem:\n* Class: MIP\n" if flag == "--mps-rhs-negated" else "")
        + "NAME\nROWS\n N z\n L r\nCOLUMNS\n m 'MARKER' 'INTORG'\n n z -1 r 1\n"
        " m 'MARKER' 'INTEND'\n y z -3\nRHS\n b z 100 r 9\nBOUNDS\n UP b y -2\n"
        + ("" if flag == "--mps-neg-ub-free" else " MI b y\n")
        + (" LO b n 0\n" if flag == "--mps-int-binary" else "")
        + "ENDATA\n"
    )
    assert usual in run("a.mps")
    assert other in run("a.mps", flag)


@pytest.mark.parametrize("name", ["lp", "freemps"])
def test_a_flag_sets_the_size_of_infinity(run, name):
    run("lp.lp", "--check", f"--w{name}", "copy")
    assert "UNBOUNDED" in run(f"--{name}", "copy", "--infinity", 3)


def test_a_flag_keeps_the_columns_that_stand_in_for_ranges(run):
    Path("ranged.lp").write_text(MODELS["lp.lp"].replace("a: x", "a: 1 <= x"))
    run("ranged.lp", "--check", "--wlp", "copy.lp")
    assert re.search("Number of columns += +2", run("copy.lp", "--check"))
    assert re.search("Number of columns += +3", run("copy.lp", "--check", "--lp-norestore"))


def test_a_flag_keeps_the_column_that_stands_in_for_the_constant(run):
    Path("a.lp").write_text("min x + 5\nst\n x >= 1\nend\n")
    run("a.lp", "--check", "--wfreemps", "a.mps")
    assert re.search("Number of columns += +1", run("a.mps", "--check"))
    assert re.search("Number of columns += +2", run("a.mps", "--check", "--norestore"))


@needs_glpsol
def test_a_flag_chooses_how_mps_holds_a_maximization(run):
    run("lp.lp", "--check", "--wfreemps", "a.mps", "--mps-max-as", "negated")
    glpsol("a.mps", "-o", "report")
    assert reported_objective("report") == -11.5


@pytest.mark.parametrize(
    ("model", "flags", "kind", "optimum"),
    [*KINDS, ("lp.lp", ["--interior", "--crossover"], "bas", 11.5)],
)
def test_a_written_solution_is_read_in_place_of_a_solve(run, model, flags, kind, optimum):
    run(model, *flags, "--write", "solution", "-o", "solved")
    assert summary("solution")[0] == kind
    assert "Optimizer" not in run(model, *flags, "--read", "solution", "-o", "read")
    assert reported_objective("read") == pytest.approx(optimum)
    assert Path("read").read_text() == Path("solved").read_text()


@needs_glpsol
@pytest.mark.parametrize(("model", "flags", "kind", "optimum"), KINDS)
def test_solutions_pass_to_glpsol_and_back(run, model, flags, kind, optimum):
    run(model, *flags, "-w", "ours")
    glpsol("--lp", model, *flags, "-r", "ours", "-w", "theirs")
    run(model, *flags, "-r", "theirs", "-o", "report")
    assert summary("theirs")[0] == kind
    assert reported_objective("report") == pytest.approx(optimum)


@needs_glpsol
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("flags", [[], ["--nopresol"]])
def test_the_written_status_is_that_of_glpsol(run, model, flags):
    run(model, *flags, "-w", "ours")
    glpsol("--lp", model, *flags, "-w", "theirs")
    assert summary("ours")[:4] == summary("theirs")[:4]


def test_a_report_alone_tells_what_is_known(run):
    run("unbounded.lp", "-o", "report")
    assert "Status:     UNBOUNDED" in Path("report").read_text()


def test_ini_starts_from_a_written_basis(run):
    assert "Iterations: 0\n" not in run(BAKERY, "--nopresol", "-w", "basis")
    assert f"{OPTIMUM}\nIterations: 0\n" in run(BAKERY, "--nopresol", "--ini", "basis")
    assert "basis:" in run("lp.lp", "--ini", "basis", status=1).splitlines()[-1]


@needs_glpsol
@pytest.mark.parametrize("flags", ["", "--presol", "--exact", "--interior --crossover", "-r basis"])
def test_ranges_are_those_of_glpsol(run, flags):
    def numbers(path):
        return re.findall(r"-?\d*\.\d{5}|[-+]Inf", Path(path).read_text())

    glpsol("--lp", "lp.lp", "--ranges", "theirs", "-w", "basis")
    run("lp.lp", *flags.split(), "--ranges", "ours")
    assert numbers("ours") == numbers("theirs") != []


@pytest.mark.parametrize("arguments", ["mip.lp", "infeasible.lp", "lp.lp --interior"])
def test_ranges_need_an_optimal_basis(run, arguments):
    assert "No sensitivity report" in run(*arguments.split(), "--bounds", "ranges")
    assert not Path("ranges").exists()


@needs_glpsol
def test_check_counts_as_glpsol_does(run):
    counts = glpsol("--lp", "infeasible.lp", "--check").splitlines()[-5:]
    assert run("infeasible.lp", "--check").splitlines()[-5:] == counts
