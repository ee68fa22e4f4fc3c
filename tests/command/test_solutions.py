"""Solutions that the command reads back, and the integer bounds that it rounds."""

import re
from dataclasses import replace
from pathlib import Path

import glprs as g
import numpy as np
import pytest
from glprs._command import main, verification

from tests.support import mips, problems
from tests.support.command import command_runner, glpsol, needs_glpsol

# Its optimum is 11.5 at (3, 1.25), and 11 at (3, 1) if y is whole.
LP = "Maximize\n z: 3 x + 2 y\nst\n a: x + y <= 5\n b: x + 2 y <= 5.5\nBounds\n x <= 3\nEnd\n"
MIP = LP.replace("End", "General\n y\nEnd")
# Edits after which the old point is no optimum, or its numbers are not the new problem's.
EDITS = [
    ("<= 5.5", "<= 4.5"),
    ("<= 5.5", "<= 7.5"),
    ("x <= 3", "x <= 4"),
    ("x <= 3", "x <= 2"),
    ("3 x + 2 y", "3 x + 2.001 y"),
    ("a: x + y", "a: x + 0.5 y"),
    ("Maximize", "Minimize"),
]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return command_runner(capsys)


def save(text, name="model.lp"):
    Path(name).write_text(text)
    return name


def save_problem(problem):
    assert g.glp_write_prob(problem, 0, "model.glp") == 0
    return "model.glp"


@pytest.mark.parametrize("edit", EDITS, ids=" to ".join)
@pytest.mark.parametrize(("text", "flags"), [(LP, []), (LP, ["--interior"]), (MIP, [])], ids=len)
def test_the_solution_of_an_edited_problem_is_refused(run, text, flags, edit):
    run(save(text), *flags, "-w", "old")
    out = run(save(text.replace(*edit)), *flags, "-r", "old", "-o", "report", status=1)
    assert out.splitlines()[-1].startswith("old: the solution does not fit this problem: ")
    assert not Path("report").exists()


def test_a_fractional_value_is_refused_for_a_column_that_has_become_integer(run):
    run(save(MIP.replace("x <= 3", "x <= 3.5")), "-w", "old")
    text = MIP.replace("x <= 3", "x <= 9").replace("General", "General\n x")
    assert "column x is not whole" in run(save(text), "-r", "old", status=1)


@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
def test_costs_that_give_the_same_objective_but_another_optimum_are_told_apart(run, scale):
    def with_costs(first, second):
        return save(LP.replace("3 x + 2 y", f"{first * scale} x + {second * scale} y"))

    run(with_costs(3, 2), "--exact", "-w", "old")
    run("model.lp", "-r", "old")
    assert "reduced cost" in run(with_costs(0.5, 8), "-r", "old", status=1)


def test_a_solution_is_taken_just_if_it_is_optimal_after_a_random_change_of_bounds(run):
    rng, verdicts = np.random.default_rng(0), []
    for mip in (mips.random_mip(rng) for _ in range(150)):
        old = mips.brute_force(mip)
        if old is None or not mip.integer.all() or not len(mip.lp.matrix):
            continue
        run(save_problem(mips.build(mip)), "-w", "old")
        upper = mip.lp.upper.copy()
        upper[rng.integers(len(upper))] += 2
        changed = replace(mip, lp=replace(mip.lp, upper=upper))
        verdicts.append(mips.brute_force(changed) == pytest.approx(old))
        run(save_problem(mips.build(changed)), "-r", "old", status=int(not verdicts[-1]))
    assert 3 < sum(verdicts) < len(verdicts) - 3


@needs_glpsol
@pytest.mark.parametrize("flags", [[], ["--interior"]], ids=str)
def test_every_optimum_of_ours_and_of_glpsol_is_taken(run, flags):
    for seed in range(8):
        lp = problems.covering(20, 30, seed=seed)
        lp.cost *= 10.0 ** (seed - 2)
        run(save_problem(problems.build(lp)), *flags, "-w", "ours")
        glpsol("--glp", "model.glp", *flags, "-w", "theirs")
        for name in ("ours", "theirs"):
            run("model.glp", *flags, "-r", name, "-o", "report")
            assert "Status:     OPTIMAL" in Path("report").read_text()


def test_an_optimum_of_a_mip_counts_by_its_checksum_or_by_a_search(run, monkeypatch):
    def status(solution):
        run("model.glp", "-r", solution, "-o", "report")
        return re.search("Status: +(.*)", Path("report").read_text())[1]

    run(save_problem(mips.build(mips.knapsack(5, 30))), "-w", "ours")
    save(re.sub("c Checksum.*\n", "", Path("ours").read_text()), "plain")
    monkeypatch.setattr(verification, "_CONFIRMING_NODES", 0)
    assert (status("ours"), status("plain")) == ("INTEGER OPTIMAL", "INTEGER NON-OPTIMAL")
    monkeypatch.setattr(verification, "_CONFIRMING_NODES", 10**6)
    assert status("plain") == "INTEGER OPTIMAL"


@pytest.mark.parametrize("flags", [[], ["--intopt"]], ids=str)
def test_a_given_solution_outlasts_a_search_that_is_stopped_at_once(run, flags):
    mip = mips.knapsack()
    run(save_problem(mips.build(mip)), "-w", "given")
    out = run("model.glp", *flags, "--use", "given", "--tmlim", 0)
    assert f"NON-OPTIMAL\nObjective:  {mips.brute_force(mip):.10g} " in out
    mip.lp.upper[0] = 1
    out = run(save_problem(mips.build(mip)), *flags, "--use", "given", "--tmlim", 0)
    assert f"{mips.brute_force(mips.knapsack()):.10g}" not in out


def bounded(bounds, sense="Maximize"):
    return save(
        f"{sense}\n v: 2 x\nSubject To\n c: x + s <= 10\nBounds\n {bounds}\nGeneral\n x\nEnd\n"
    )


@pytest.mark.parametrize("flags", ["", "--intopt", "--nointopt", "--nopresol", "--exact"])
@pytest.mark.parametrize(
    ("bounds", "sense", "verdict"),
    [
        ("x <= 3.5", "Maximize", "v = 6 "),
        ("-2.5 <= x <= 3", "Minimize", "v = -4 "),
        ("-9 <= x <= -0.5", "Maximize", "v = -2 "),
        ("1.5 <= x <= 2.5", "Minimize", "v = 4 "),
        ("x <= 2.9999999999999996", "Maximize", "v = 6 "),
        ("x >= 3.0000000000000004", "Minimize", "v = 6 "),
        ("0.2 <= x <= 0.8", "Maximize", "INTEGER EMPTY"),
        ("x = 2.5", "Maximize", "INTEGER EMPTY"),
    ],
)
def test_fractional_bounds_of_integer_columns_are_rounded_inward(
    run, flags, bounds, sense, verdict
):
    assert verdict in run(bounded(bounds, sense), *flags.split(), "-w", "solution")
    run("model.lp", "-r", "solution")


def test_the_relaxation_a_copy_and_glp_intopt_keep_the_fractional_bound(run):
    assert "v = 7 " in run(bounded("x <= 3.5"), "--nomip")
    run("model.lp", "--wglp", "copy")
    problem = g.glp_create_prob()
    assert g.glp_read_prob(problem, 0, "copy") == 0
    assert g.glp_get_col_ub(problem, 1) == 3.5
    assert g.glp_intopt(problem, g.glp_iocp(presolve=g.GLP_ON)) == g.GLP_EBOUND


def test_the_sample_with_a_fractional_bound_has_its_optimum(data, capsys):
    assert main([str(data / "faults" / "fractional-bound.lp")]) == 0
    assert "v = 6 (MAXimum)" in capsys.readouterr().out
