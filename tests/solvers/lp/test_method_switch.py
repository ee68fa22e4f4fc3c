"""A long simplex solve may give way to another method, and still ends at a basis."""

import glprs as g
import numpy as np
import pytest
from glprs._base import bulk

from benchmarks.checker import Answer, find_fault, relative_error
from benchmarks.generated.lps import LPS
from tests.support.certificates import certify
from tests.support.problems import INF, Lp, build, solution_of

NOTICE = "Trying the interior-point method and a crossover"


def fitting(seed=0, points=500, features=40):
    """Least absolute deviations: many dense simplex iterations, but a small factor."""
    rng = np.random.default_rng(seed)
    data = rng.normal(size=(points, features)) * (rng.random((points, features)) < 0.3)
    target = data @ rng.normal(size=features) + rng.laplace(size=points)
    matrix = np.hstack([data, np.eye(points), -np.eye(points)])
    cost = np.repeat([0, 1], [features, 2 * points])
    lower = np.concatenate([target, np.repeat([-INF, 0], [features, 2 * points])])
    return Lp(matrix, cost, lower, np.concatenate([target, np.full(len(cost), INF)]))


@pytest.mark.parametrize("seed", range(3))
def test_the_basis_is_optimal_and_the_same_on_every_run(seed, capsys):
    lp = fitting(seed)
    first, second = build(lp), build(lp)
    assert (g.glp_simplex(first, None), g.glp_simplex(second, None)) == (0, 0)
    assert capsys.readouterr().out.count(NOTICE) == 2
    assert certify(lp, first) == g.GLP_OPT
    assert g.glp_bf_exists(first)
    assert solution_of(first) == solution_of(second)


@pytest.mark.parametrize(
    "fields",
    [
        {"meth": g.GLP_DUAL},
        {"pricing": g.GLP_PT_STD},
        {"r_test": g.GLP_RT_HAR},
        {"presolve": g.GLP_OFF},
        {"it_lim": 10**6},
        {"auto": g.GLP_OFF},
    ],
    ids=lambda fields: next(iter(fields)),
)
def test_a_field_of_the_simplex_method_keeps_the_solve_to_it(fields, capsys):
    p = build(fitting())
    assert (g.glp_simplex(p, g.glp_smcp(**fields)), g.glp_get_status(p)) == (0, g.GLP_OPT)
    assert NOTICE not in capsys.readouterr().out


def test_without_an_optimum_the_simplex_method_goes_on(capsys):
    lp = fitting()
    # The deviations cannot be this small.
    lp.matrix = np.vstack([lp.cost, lp.matrix])
    lp.lower, lp.upper = np.append(-INF, lp.lower), np.append(400, lp.upper)
    p = build(lp)
    assert (g.glp_simplex(p, None), g.glp_get_status(p)) == (0, g.GLP_NOFEAS)
    assert capsys.readouterr().out.count(NOTICE) == 1


def test_an_interruption_leaves_a_basis_to_go_on_from():
    def interrupt(text):
        if NOTICE in text:
            raise KeyboardInterrupt

    lp = fitting()
    p = build(lp)
    g.glp_term_hook(interrupt)
    with pytest.raises(KeyboardInterrupt):
        g.glp_simplex(p, None)
    g.glp_term_hook(None)
    assert g.glp_simplex(p, None) == 0
    assert certify(lp, p) == g.GLP_OPT


def test_the_first_order_method_goes_first_where_the_factor_would_fill(capsys):
    model, p = LPS["flow-large"](), g.glp_create_prob()
    bulk.load(p, model)
    assert (g.glp_simplex(p, None), g.glp_get_status(p)) == (0, g.GLP_OPT)
    out = capsys.readouterr().out
    assert ("Trying the first-order method" in out, NOTICE in out) == (True, False)
    found = g.get_solution(p)
    answer = Answer("optimal", found.col_value, 0, duals=found.row_dual)
    assert find_fault(model, found.objective, answer) is None
    assert relative_error(model, answer) < 1e-9
