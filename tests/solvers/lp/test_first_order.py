"""The first-order method, and the tolerance at which it or the interior-point method may stop."""

import re

import glprs as g
import numpy as np
import pytest
from glprs._base import bulk
from scipy.optimize import linprog

from benchmarks.checker import Answer, relative_error
from tests.support.certificates import certify
from tests.support.command import BAKERY, OPTIMUM, command_runner
from tests.support.problems import build, covering, random_lp, solve, workshop

LP = covering(60, 150)
ARRAYS = {"c": LP.cost, "A_ub": -LP.matrix, "b_ub": -LP.lower[:60], "bounds": (0, 1)}


def first_order(p, **fields):
    return g.glp_interior(p, g.glp_iptcp(**{"meth": g.GLP_PDHG, **fields}))


def error(p):
    """The relative residuals and gap, worked out apart from the solver."""
    found = g.get_solution(p, g.GLP_IPT)
    return relative_error(
        bulk.export(p), Answer("optimal", found.col_value, 0, duals=found.row_dual)
    )


@pytest.mark.parametrize("auto", [g.GLP_ON, g.GLP_OFF])
def test_the_workshop_has_its_optimum_without_a_factor(auto, capsys):
    p = build(workshop())
    assert (first_order(p, auto=auto), g.glp_ipt_status(p)) == (0, g.GLP_OPT)
    assert g.glp_ipt_obj_val(p) == pytest.approx(37, rel=1e-8)
    out = capsys.readouterr().out
    assert "First-Order" in out
    assert "Matrix L" not in out


@pytest.mark.parametrize("meth", [g.GLP_PDHG, g.GLP_BARRIER])
def test_a_looser_tolerance_is_met_in_fewer_iterations(meth, capsys):
    iterations = []
    for tolerance in (1e-2, 1e-5, 1e-8):
        p = build(LP)
        assert (first_order(p, meth=meth, tol_kkt=tolerance), g.glp_ipt_status(p)) == (0, g.GLP_OPT)
        assert error(p) <= tolerance
        assert g.glp_get_it_cnt(p) == 0
        iterations.append(int(re.findall(r"(\d+): obj", capsys.readouterr().out)[-1]))
    assert iterations[0] < iterations[1] < iterations[2]


@pytest.mark.parametrize("seed", range(4))
def test_random_lps_end_as_they_do_for_the_simplex_method(seed):
    rng = np.random.default_rng(seed)
    for _ in range(25):
        lp = random_lp(rng)
        p, twin = build(lp), build(lp)
        solve(twin)
        if lp.matrix.size:
            assert first_order(p, crossover=g.GLP_ON, msg_lev=g.GLP_MSG_OFF) == 0
            is_optimal = certify(lp, twin) == g.GLP_OPT
            assert g.glp_ipt_status(p) == (g.GLP_OPT if is_optimal else g.GLP_NOFEAS)
            assert not is_optimal or certify(lp, p) == g.GLP_OPT


@pytest.mark.parametrize("limit", [0, 1, 45])
def test_the_iteration_limit_leaves_the_best_point(limit, capsys):
    p = build(LP)
    assert (first_order(p, it_lim=limit), g.glp_ipt_status(p)) == (g.GLP_EITLIM, g.GLP_INFEAS)
    assert re.findall(r"(\d+): obj", capsys.readouterr().out)[-1] == str(limit)


@pytest.mark.parametrize("fields", [{"meth": g.GLP_DUAL}, {"tol_kkt": 1}, {"tol_kkt": -1e-3}])
def test_wrong_values_are_refused(fields):
    with pytest.raises(g.GlpError, match=next(iter(fields))):
        first_order(build(LP), **fields)


def test_linprog_gives_the_vertex_or_a_point_within_the_tolerance():
    expected, exact = linprog(**ARRAYS), g.linprog(**ARRAYS, method="pdhg")
    assert exact.x == pytest.approx(expected.x, abs=1e-9)
    rough = g.linprog(**ARRAYS, method="pdhg", options={"kkt_tolerance": 1e-3})
    assert (rough.status, rough.crossover_nit) == (0, 0)
    assert 0 < rough.nit < exact.nit
    assert rough.fun == pytest.approx(expected.fun, rel=1e-2)
    for side in ("lower", "upper", "ineqlin"):
        assert rough[side].marginals == pytest.approx(expected[side].marginals, abs=0.2)


def test_each_flag_of_the_command_selects_its_method(capsys):
    run = command_runner(capsys)
    out = run(BAKERY, "--pdhg")
    assert ("First-Order" in out, OPTIMUM in out) == (True, True)
    rough, exact = run(BAKERY, "--kkt", "0.1"), run(BAKERY, "--interior")
    assert 0 < rough.count("rpi =") < exact.count("rpi =")
