"""Thousands of small LPs, each answer proved by its certificate."""

from collections import Counter

import glprs as g
import numpy as np
import pytest

from tests.support.certificates import certify
from tests.support.exact import certify_exactly, exact
from tests.support.problems import build, random_lp, solve

ENDINGS = (g.GLP_OPT, g.GLP_NOFEAS, g.GLP_UNBND)
TEXTBOOK = {"pricing": g.GLP_PT_STD, "r_test": g.GLP_RT_STD}
SETTINGS = {
    "default": {},
    "literal": {"auto": g.GLP_OFF},
    "no presolve": {"presolve": g.GLP_OFF},
    "primal": {"meth": g.GLP_PRIMAL},
    "dual": {"meth": g.GLP_DUAL},
    "dual, then primal": {"meth": g.GLP_DUALP, "r_test": g.GLP_RT_HAR},
    "textbook primal": {"meth": g.GLP_PRIMAL, "presolve": g.GLP_OFF, **TEXTBOOK},
    "textbook dual": {"meth": g.GLP_DUAL, "presolve": g.GLP_OFF, **TEXTBOOK},
}
STARTS = {
    "triangular": lambda p: g.glp_adv_basis(p, 0),
    "bixby": g.glp_cpx_basis,
    "scaled": lambda p: g.glp_scale_prob(p, g.GLP_SF_GM | g.GLP_SF_EQ),
}


def problems(label, count):
    """Yields seeded problems. After a failure, the last line printed gives the seed."""
    g.glp_term_out(g.GLP_OFF)
    for k in range(count):
        seed = [k, *label.encode()]
        print("seed", seed)
        yield random_lp(np.random.default_rng(seed))


def assert_all_endings_are_common(statuses):
    counts = Counter(statuses)
    assert set(counts) == set(ENDINGS)
    assert min(counts.values()) > len(statuses) / 20


def certified(lp, start=lambda p: None, **fields):
    p = build(lp)
    start(p)
    assert solve(p, **fields) == 0
    return certify(lp, p)


@pytest.mark.parametrize("label", SETTINGS)
def test_every_answer_has_a_certificate(label):
    assert_all_endings_are_common([certified(lp, **SETTINGS[label]) for lp in problems(label, 600)])


@pytest.mark.parametrize("label", STARTS)
def test_a_prepared_problem_is_solved_as_well(label):
    assert_all_endings_are_common([certified(lp, STARTS[label]) for lp in problems(label, 400)])


def test_the_simplex_the_interior_and_the_exact_solver_agree():
    statuses = []
    for lp in filter(lambda lp: lp.matrix.size, problems("three solvers", 1500)):
        simplex, interior, rational = (build(lp) for _ in range(3))
        assert (solve(simplex), g.glp_interior(interior, None), exact(rational)) == (0, 0, 0)
        status = certify_exactly(rational)
        assert g.glp_get_status(simplex) == status
        assert g.glp_ipt_status(interior) == (status if status == g.GLP_OPT else g.GLP_NOFEAS)
        if status == g.GLP_OPT:
            optimum = pytest.approx(g.glp_get_obj_val(rational), rel=1e-6, abs=1e-6)
            assert [g.glp_get_obj_val(simplex), g.glp_ipt_obj_val(interior)] == [optimum] * 2
        assert exact(simplex) == 0
        assert certify_exactly(simplex) == status
        statuses.append(status)
    assert_all_endings_are_common(statuses)


def test_forced_presolve_gives_an_optimal_basis_or_the_right_code():
    codes = {g.GLP_OPT: 0, g.GLP_NOFEAS: g.GLP_ENOPFS, g.GLP_UNBND: g.GLP_ENODFS}
    statuses = []
    for lp in problems("presolve", 2000):
        status = certified(lp, presolve=g.GLP_OFF)
        p = build(lp)
        assert solve(p, presolve=g.GLP_ON) == codes[status]
        if status == g.GLP_OPT:
            assert certify(lp, p) == g.GLP_OPT
        else:
            assert g.glp_get_status(p) == g.GLP_UNDEF
        statuses.append(status)
    assert_all_endings_are_common(statuses)


@pytest.mark.parametrize("label", ["default", "primal", "dual"])
def test_a_stopped_solve_leaves_a_true_basic_solution_to_go_on_from(label):
    stopped = 0
    for lp in problems(f"stopped {label}", 400):
        p = build(lp)
        code = solve(p, it_lim=1, **SETTINGS[label])
        assert code in (0, g.GLP_EITLIM)
        certify(lp, p)
        stopped += code == g.GLP_EITLIM
        assert solve(p, **SETTINGS[label]) == 0
        assert certify(lp, p) in ENDINGS
    assert stopped > 10
