"""A symmetric LP is solved in a folded form, and gets the answer of the whole."""

import re

import glprs as g
import numpy as np
import pytest

from tests.support.certificates import certify
from tests.support.problems import build, covering, random_lp, solve, symmetric


@pytest.mark.parametrize("meth", [g.GLP_BARRIER, g.GLP_PDHG])
def test_random_symmetric_lps_end_as_they_do_for_the_dual_method(meth, capsys):
    rng = np.random.default_rng(meth)
    for _ in range(80):
        lp = symmetric(random_lp(rng), copies=int(rng.integers(2, 5)))
        p, twin = build(lp), build(lp)
        solve(twin, meth=g.GLP_DUALP)
        if lp.matrix.size:
            assert g.glp_interior(p, g.glp_iptcp(meth=meth, crossover=g.GLP_ON)) == 0
            is_optimal = certify(lp, twin) == g.GLP_OPT
            assert g.glp_ipt_status(p) == (g.GLP_OPT if is_optimal else g.GLP_NOFEAS)
            assert not is_optimal or certify(lp, p) == g.GLP_OPT
    assert capsys.readouterr().out.count("Folded by symmetry") > 10


def test_a_long_simplex_solve_folds_the_copies_into_one(capsys):
    lp = symmetric(covering(100, 150, density=0.05), copies=12)
    p = build(lp)
    assert g.glp_simplex(p, None) == 0
    rows = re.search(r"Folded by symmetry to (\d+) rows", capsys.readouterr().out)[1]
    assert int(rows) <= 100
    assert certify(lp, p) == g.GLP_OPT


@pytest.mark.parametrize("changed", ["cost", "lower", "matrix"])
def test_one_other_number_breaks_the_symmetry(changed, capsys):
    lp = symmetric(covering(10, 15), copies=4)
    numbers = getattr(lp, changed).ravel()
    numbers[np.flatnonzero(numbers)[0]] *= 1 + 1e-9
    assert g.glp_interior(build(lp), None) == 0
    assert "Folded" not in capsys.readouterr().out
