"""The published LPs reach their published results, as they are and shuffled."""

import glprs
import numpy as np
import pytest
from glprs._base import bulk

from benchmarks.checker import Answer, find_fault
from benchmarks.problems import load
from tests.support.file_problems import references

SEEDS = pytest.mark.parametrize("seed", [0, 1], ids=["as-is", "shuffled"])


def solve(path, seed, parm=None):
    model, problem = load(path, seed), glprs.glp_create_prob()
    bulk.load(problem, model)
    assert glprs.glp_simplex(problem, parm) == 0
    return model, problem


def assert_optimal(model, problem, reference):
    assert glprs.glp_get_status(problem) == glprs.GLP_OPT
    optimum = float(reference["objective"])
    assert glprs.glp_get_obj_val(problem) == pytest.approx(optimum, rel=1e-6)
    x = np.array([glprs.glp_get_col_prim(problem, j + 1) for j in range(len(model.cost))])
    assert find_fault(model, optimum, Answer("optimal", x, 0)) is None
    kkt = glprs.LPXKKT()
    glprs.lpx_check_kkt(problem, 0, kkt)
    assert {kkt.pe_quality, kkt.pb_quality, kkt.de_quality, kkt.db_quality} <= {"H", "M"}, kkt


@SEEDS
@pytest.mark.parametrize(("path", "reference"), references("netlib", "large-lp"))
def test_defaults_reach_the_optimum(path, reference, seed):
    assert_optimal(*solve(path, seed), reference)


@SEEDS
@pytest.mark.parametrize(("path", "reference"), references("infeasible"))
def test_defaults_prove_infeasibility(path, reference, seed):
    assert reference["status"] == "infeasible"
    assert glprs.glp_get_status(solve(path, seed)[1]) == glprs.GLP_NOFEAS


@pytest.mark.parametrize("meth", [glprs.GLP_PRIMAL, glprs.GLP_DUAL], ids=["primal", "dual"])
@pytest.mark.parametrize(("path", "reference"), references("netlib"))
def test_each_method_reaches_the_optimum(path, reference, meth):
    # The limit is there to end a search that cycles.
    assert_optimal(*solve(path, 0, glprs.glp_smcp(meth=meth, tm_lim=60_000)), reference)


def assert_25fv47_solved(out, mark, report):
    assert "Problem: 25FV47\nObjective: R0000\n822 rows, 1571 columns, 11127 non-zeros\n" in out
    last = [line for line in out.splitlines() if "obj =" in line][-1]
    assert last.startswith(mark)
    assert "obj =   5.501845888e+03" in last
    assert "Status:     OPTIMAL\nObjective:  R0000 = 5501.845888 (MINimum)\n" in report.read_text()


def test_first_example_of_the_specification(data, tmp_path, capsys):
    P = glprs.glp_create_prob()
    glprs.glp_read_mps(P, glprs.GLP_MPS_DECK, None, data / "netlib" / "25fv47.mps.gz")
    glprs.glp_adv_basis(P, 0)
    glprs.glp_simplex(P, None)
    glprs.glp_print_sol(P, tmp_path / "25fv47.txt")
    glprs.glp_delete_prob(P)
    assert_25fv47_solved(capsys.readouterr().out, "*", tmp_path / "25fv47.txt")


def test_second_example_of_the_specification(data, tmp_path, capsys):
    parm = glprs.glp_smcp()
    P = glprs.glp_create_prob()
    glprs.glp_read_mps(P, glprs.GLP_MPS_DECK, None, data / "netlib" / "25fv47.mps.gz")
    glprs.glp_init_smcp(parm)
    parm.meth = glprs.GLP_DUAL
    glprs.glp_simplex(P, parm)
    glprs.glp_print_sol(P, tmp_path / "25fv47.txt")
    glprs.glp_delete_prob(P)
    assert_25fv47_solved(capsys.readouterr().out, "|", tmp_path / "25fv47.txt")
