"""The command and the benchmark on problems with integer columns."""

import re
import subprocess
import sys

import glprs as g
import numpy as np
import pytest
from glprs._command import main, solving
from glprs._params import iocp

from benchmarks.checker import Answer, find_fault
from benchmarks.problems import load
from benchmarks.solvers import SOLVERS
from tests.support.mips import CUTS, binary, brute_force, build, endless, knapsack
from tests.support.paths import ROOT

MIP = knapsack()
OPTIMUM = brute_force(MIP)
ODD = binary([[2, 2]], [1, 1], 1, 1)


def save(mip, path):
    assert g.glp_write_mps(build(mip), g.GLP_MPS_FILE, None, path) == 0
    return path


@pytest.fixture
def run(capsys, tmp_path):
    def run_command(mip, flags=""):
        assert main([str(save(mip, tmp_path / "model.mps")), *flags.split()]) == 0
        return capsys.readouterr().out

    return run_command


def only(cut):
    return {field: int(field == cut) for field in CUTS}


@pytest.mark.parametrize(
    ("flags", "fields"),
    [
        ("", {}),
        *((f"--{f}", {"br_tech": k}) for k, f in enumerate(("first", "last", "mostf"), 1)),
        ("--drtom --dfs", {"br_tech": g.GLP_BR_DTH, "bt_tech": g.GLP_BT_DFS}),
        ("--pcost --bfs", {"br_tech": g.GLP_BR_PCH, "bt_tech": g.GLP_BT_BFS}),
        ("--bestb --fpump", {"bt_tech": g.GLP_BT_BLB, "fp_heur": g.GLP_ON}),
        ("--bestp --nointopt", {"bt_tech": g.GLP_BT_BPH, "presolve": g.GLP_OFF}),
        ("--intopt --binarize", {"presolve": g.GLP_ON, "binarize": g.GLP_ON}),
        ("--gomory", only("gmi_cuts")),
        ("--mir", only("mir_cuts")),
        ("--cover", only("cov_cuts")),
        ("--clique", only("clq_cuts")),
        ("--cuts --mir", dict.fromkeys(CUTS, g.GLP_ON)),
        ("--mipgap 1e-9", {"mip_gap": 1e-9}),
        ("--proxy", {"ps_heur": g.GLP_ON, "ps_tm_lim": 60_000}),
        ("--threads 3", {"threads": 3}),
        ("--seed 7", {"seed": 7}),
        ("--proxy 2", {"ps_heur": g.GLP_ON, "ps_tm_lim": 2000}),
    ],
)
def test_flags_assign_their_fields_and_no_others(run, monkeypatch, flags, fields):
    def spy(problem, parm):
        seen.append(iocp.settings(parm))
        return g.glp_intopt(problem, parm)

    seen = []
    monkeypatch.setattr(solving, "glp_intopt", spy)
    assert f"= {OPTIMUM:.10g} (MAXimum)" in run(MIP, flags)
    assert seen == [iocp.settings(g.glp_iocp(**{"threads": 0} | fields))]


@pytest.mark.parametrize(
    ("mip", "flags", "text"),
    [
        (ODD, "", "Status:     INTEGER EMPTY"),
        (binary([[2, 2]], [1, 1], 5, 5), "", "FEASIBLE SOLUTION\nStatus:     INTEGER EMPTY"),
        (endless(), "--tmlim 0.3", "TIME LIMIT EXCEEDED"),
        (endless(), "--mipgap 0.1 --tmlim 30", r"(?s)GAP TOLERANCE.*NON-OPTIMAL.*Bound: +\d"),
        (endless(), "--absgap 500 --tmlim 30", r"(?s)GAP TOLERANCE.*NON-OPTIMAL"),
        (endless(), "--nodelim 5 --tmlim 30", r"(?s)NODE LIMIT EXCEEDED.*Nodes: +5\n"),
        (ODD, "--interior", "Status:     OPTIMAL"),
    ],
)
def test_other_endings(run, mip, flags, text):
    assert re.search(text, run(mip, flags))


def test_the_report_is_of_the_integer_solution(run, tmp_path):
    run(MIP, f"-o {tmp_path / 'report'}")
    assert "12 (12 integer, 12 binary)" in (tmp_path / "report").read_text()


def test_a_saved_incumbent_starts_a_later_search(run, tmp_path):
    saved = tmp_path / "incumbent.txt"
    run(MIP, f"--save {saved}")
    assert float(re.search(r"(?m)^s mip 3 12 . (\S+)", saved.read_text())[1]) == pytest.approx(
        OPTIMUM
    )
    # Any solution is within this gap, and the first that the search finds itself is a worse one.
    best = f"= {OPTIMUM:.10g} (MAXimum)"
    assert best not in run(MIP, "--mipgap 1e9")
    assert best in run(MIP, f"--mipgap 1e9 --use {saved}")


def test_the_checker_wants_whole_values_and_lets_an_unproven_optimum_be_beaten(tmp_path):
    path = save(binary([[1, 1]], [1, 1], 1, 2), tmp_path / "model.mps")
    model, halves, whole = load(path, is_mip=True), np.full(2, 0.5), np.array([0.0, 1.0])
    assert find_fault(load(path), 1, Answer("optimal", halves, 0)) is None
    assert "fractional by 5.0e-01" in find_fault(model, 1, Answer("optimal", halves, 0))
    assert find_fault(model, 2, Answer("optimal", whole, 0), is_proven=False) is None
    assert "not 0" in find_fault(model, 0, Answer("optimal", whole, 0), is_proven=False)


@pytest.mark.skipif(sys.platform != "linux", reason="the benchmark needs Linux")
@pytest.mark.parametrize("solver", [name for name in SOLVERS if SOLVERS[name].solves_mips])
def test_the_benchmark_gives_each_solver_the_integer_columns(tmp_path, solver):
    try:
        SOLVERS[solver].library()
    except ImportError as error:
        pytest.skip(str(error))
    mixed = knapsack(cols=8)
    mixed.integer[-1] = False
    (folder := tmp_path / "miplib3").mkdir()
    save(mixed, folder / "mixed.mps.gz")
    save(ODD, folder / "odd.mps.gz")
    (folder / "reference.tsv").write_text(
        f"name\tstatus\tobjective\nmixed\toptimal\t{brute_force(mixed)}\nodd\tinfeasible\t\n"
    )
    places = ["--data", tmp_path, "--archive", tmp_path / "times.jsonl"]
    flags = f"miplib3 --seed 2 --solvers {solver},glprs-dual".split()
    command = [sys.executable, "-m", "benchmarks", *places, *flags]
    out = subprocess.check_output(command, cwd=ROOT, text=True)
    assert re.search(rf"\n{solver} +2 +0 ", out)
    assert "glprs-dual" not in out
    if solver == "glprs":
        out = subprocess.check_output([*command, "--without", "gomory"], cwd=ROOT, text=True)
        assert re.search(r"\nno-gomory +2 +0 ", out)


def test_the_statistics_are_printed_on_request(run):
    assert "Technique" not in run(MIP)
    table = run(MIP, "--stats").partition("Technique")[2].splitlines()
    assert table[0].split() == ["calls", "work", "time", "cuts", "solutions", "bounds"]
    figures = {name: figures for name, *figures in map(str.split, table[1:])}
    assert int(figures["relaxation"][0]) > 0
    assert sum(int(row[4]) for row in figures.values()) > 0
    assert "No technique of the integer search has run" in run(MIP, "--stats --nomip")
