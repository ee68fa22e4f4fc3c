"""The interior-point solver reaches the published results, and its crossover an optimal basis."""

import re

import glprs as g
import numpy as np
import pytest
from glprs._base import bulk

from benchmarks.checker import Answer, find_fault
from benchmarks.problems import load
from tests.support.file_problems import references


def solve(path, seed, **fields):
    model, problem = load(path, seed), g.glp_create_prob()
    bulk.load(problem, model)
    return g.glp_interior(problem, g.glp_iptcp(**fields)), model, problem


def solve_to_optimum(path, reference, seed, capsys, **fields):
    code, model, problem = solve(path, seed, **fields)
    assert (code, g.glp_ipt_status(problem)) == (0, g.GLP_OPT)
    assert "simplex" not in capsys.readouterr().out
    optimum = float(reference["objective"])
    assert g.glp_ipt_obj_val(problem) == pytest.approx(optimum, rel=1e-7)
    x = np.array([g.glp_ipt_col_prim(problem, j + 1) for j in range(len(model.cost))])
    assert find_fault(model, optimum, Answer("optimal", x, 0)) is None
    return problem


@pytest.mark.parametrize(("path", "reference"), references("netlib", "large-lp"))
def test_shuffled_problems_reach_the_optimum(path, reference, capsys):
    solve_to_optimum(path, reference, 1, capsys)


@pytest.mark.parametrize(("path", "reference"), references("netlib"))
def test_the_simplex_has_nothing_to_do_after_a_crossover(path, reference, capsys):
    problem = solve_to_optimum(path, reference, 0, capsys, crossover=g.GLP_ON)
    assert g.glp_get_status(problem) == g.GLP_OPT
    g.glp_set_it_cnt(problem, 0)
    assert g.glp_simplex(problem, None) == 0
    assert (g.glp_get_status(problem), g.glp_get_it_cnt(problem)) == (g.GLP_OPT, 0)
    assert g.glp_get_obj_val(problem) == pytest.approx(float(reference["objective"]), rel=1e-7)


@pytest.mark.parametrize("seed", [0, 1], ids=["as-is", "shuffled"])
@pytest.mark.parametrize(("path", "reference"), references("infeasible"))
def test_infeasible_problems_are_proved_so(path, reference, seed):
    code, _, problem = solve(path, seed)
    assert (code, g.glp_ipt_status(problem)) == (0, g.GLP_NOFEAS)


def test_the_simplex_settles_a_stall_unless_that_is_forbidden(data, capsys):
    barely_infeasible = data / "infeasible" / "cplex2.mps.gz"
    code, _, problem = solve(barely_infeasible, 0, auto=g.GLP_OFF)
    assert (code, g.glp_ipt_status(problem)) == (g.GLP_ENOCVG, g.GLP_INFEAS)
    assert "simplex" not in capsys.readouterr().out
    assert g.glp_ipt_status(solve(barely_infeasible, 0)[2]) == g.GLP_NOFEAS
    assert "the simplex method takes over" in capsys.readouterr().out


def test_other_orderings_are_tried_only_if_the_ordering_is_left_to_the_solver(data, capsys):
    def factor(**fields):
        assert solve(data / "netlib" / "dfl001.mps.gz", 0, it_lim=0, **fields)[0] == g.GLP_EITLIM
        found = re.search(r"(\w+) ordering.*\nMatrix L has (\d+)", capsys.readouterr().out)
        return found[1], int(found[2])

    chosen, assigned, literal = factor(), factor(ord_alg=g.GLP_ORD_AMD), factor(auto=g.GLP_OFF)
    assert chosen[0] in ("fill", "dissection")
    assert assigned[0] == literal[0] == "degree"
    assert chosen[1] < assigned[1]


def test_the_example_of_the_specification(data, tmp_path, capsys):
    P = g.glp_create_prob()
    g.glp_read_mps(P, g.GLP_MPS_DECK, None, data / "netlib" / "25fv47.mps.gz")
    g.glp_interior(P, None)
    g.glp_print_ipt(P, tmp_path / "25fv47.txt")
    g.glp_delete_prob(P)
    ending = r"(\d+): obj =   5.501845888e\+03; .*\nOPTIMAL SOLUTION FOUND\nWriting interior-point"
    assert int(re.search(ending, capsys.readouterr().out)[1]) <= 28
    report = (tmp_path / "25fv47.txt").read_text()
    assert "Status:     OPTIMAL\nObjective:  R0000 = 5501.845888 (MINimum)\n" in report
