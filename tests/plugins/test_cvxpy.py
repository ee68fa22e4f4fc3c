"""What is particular to CVXPY: certificates, warm starts and refusals."""

import numpy as np
import pytest

from tests.plugins.clients import cvxpy_model, plugin
from tests.support import mips, problems

GLPRS = plugin("cvxpy").GLPRS
cp = pytest.importorskip("cvxpy")


def covering(rows=15, cols=25):
    lp = problems.covering(rows, cols)
    x, matrix = cp.Variable(cols, bounds=[0, 1]), cp.Parameter((rows, cols), value=lp.matrix)
    sides = cp.Parameter(rows, value=lp.lower[:rows])
    return cp.Problem(cp.Minimize(lp.cost @ x), [matrix @ x >= sides]), matrix, sides


@pytest.mark.parametrize("seed", range(5))
def test_the_duals_of_an_infeasible_lp_prove_it_within_the_bounds(seed):
    rng = np.random.default_rng(seed)
    a, b, x = rng.normal(size=(12, 4)), rng.normal(size=12) - 2, cp.Variable(4, bounds=[-1, 2])
    rows = [a[:2] @ x == b[:2], a[2:] @ x <= b[2:]]
    model = cp.Problem(cp.Maximize(cp.sum(x)), rows)
    assert (model.solve(solver=GLPRS()), model.status) == (-np.inf, "infeasible")
    y = np.concatenate([it.dual_value for it in rows])
    assert y[2:].min() >= 0
    assert np.minimum(-(y @ a), 2 * (y @ a)).sum() > y @ b + 1e-9


def test_atoms_and_attributes_give_the_optimum_and_the_duals_of_highs():
    rng = np.random.default_rng(0)
    x, flags = cp.Variable((3, 2), nonneg=True), cp.Variable((2, 2), boolean=True)
    fit = cp.norm1(rng.normal(size=(7, 3)) @ x - rng.normal(size=(7, 2))) + cp.max(x) + 3
    lp = cp.Problem(cp.Minimize(fit), [cp.sum(x, axis=0) == [1, 2], x[0] >= 0.3])
    mip = cp.Problem(cp.Minimize(fit - cp.sum(flags)), [x[:2] >= flags, flags[0, 1] == 0])
    for model in (lp, mip):
        theirs = (
            model.solve(solver="HIGHS", mip_rel_gap=0),
            [it.dual_value for it in lp.constraints],
        )
        assert model.solve(solver=GLPRS()) == pytest.approx(theirs[0])
        assert np.allclose([it.dual_value for it in lp.constraints], theirs[1])


@pytest.mark.parametrize("changes_matrix", [False, True])
def test_a_new_solver_object_keeps_the_compiled_model_and_the_basis(changes_matrix):
    model, matrix, sides = covering()
    model.solve(solver=GLPRS())
    compiled, changed = model._cache.param_prog, matrix if changes_matrix else sides
    changed.value = changed.value * 1.0001
    value = model.solve(solver=GLPRS())
    assert (model.solver_stats.num_iters, model._cache.param_prog) == (0, compiled)
    assert model.solve(solver=GLPRS(), warm_start=False) == pytest.approx(value)
    assert model.solver_stats.num_iters > 0
    assert model.solve(solver="HIGHS") == pytest.approx(value)


@pytest.mark.parametrize("warm", [False, True])
def test_the_values_of_the_variables_start_a_mip(warm):
    x, lines = cp.Variable((2, 2), integer=True), []
    model = cp.Problem(cp.Minimize(cp.sum(cp.multiply(np.array([[1, 2], [3, 4]]), x))), [x >= 0.5])
    x.value = np.array([[1, 5], [1, 1]])
    start = f"The start is accepted, with the objective {model.objective.value:g}"
    assert model.solve(solver=GLPRS(), warm_start=warm, log=lines.append) == 10
    assert (start in lines) == warm


def test_the_method_is_that_of_the_solver_object_and_verbose_prints(capsys):
    model, _, _ = covering()
    for method in ("interior", "simplex"):
        model.solve(solver=GLPRS(method), verbose=True)
        assert ("Interior" in capsys.readouterr().out) == (method == "interior")


def test_bounds_and_a_constant_that_are_parameters_follow_them():
    top = cp.Parameter()
    x = cp.Variable(2, bounds=[0, top])
    model = cp.Problem(cp.Maximize(cp.sum(x) + top), [x[0] <= 3])
    for top.value, optimum in ((1, 3), (5, 13), (2, 6)):
        assert model.solve(solver=GLPRS()) == pytest.approx(optimum)
        assert model.solution.opt_val == pytest.approx(optimum)


def test_a_quasiconvex_ratio_is_found_by_bisection():
    x, y = cp.Variable(nonneg=True), cp.Variable(pos=True)
    model = cp.Problem(cp.Minimize(x / y), [x >= 1, y <= 4])
    assert model.solve(solver=GLPRS(), qcp=True) == pytest.approx(0.25, abs=1e-4)


def test_a_limit_without_a_point_says_why():
    with pytest.raises(cp.SolverError, match="'time_limit' and no feasible point"):
        covering()[0].solve(solver=GLPRS(), time_limit=0)


def test_a_limit_with_a_point_warns():
    with pytest.warns(UserWarning, match="inaccurate"):
        cvxpy_model(mips.knapsack(10, 60))[0].solve(solver=GLPRS(), node_lim=2)


def test_a_quadratic_objective_and_a_wrong_value_raise_cvxpys_error():
    with pytest.raises(cp.SolverError, match="GLPRS cannot solve"):
        cp.Problem(cp.Minimize(cp.sum_squares(cp.Variable(2) - 1))).solve(solver=GLPRS())
    with pytest.raises(cp.SolverError, match="gap = -1"):
        covering()[0].solve(solver=GLPRS(), gap=-1)


def test_a_side_that_is_infinite_is_no_bound():
    x = cp.Variable(2)
    model = cp.Problem(cp.Maximize(x[0]), [x <= [1, np.inf], x >= -np.inf])
    assert model.solve(solver=GLPRS(), use_quad_obj=False) == 1


def test_a_mip_has_none_for_its_duals_as_the_oldest_cvxpy_needs():
    x, solver = cp.Variable(integer=True), GLPRS()
    data, _, inverse = cp.Problem(cp.Minimize(x), [x >= 0.5]).get_problem_data(solver)
    solved = solver.solve_via_data(data, False, False, {})
    assert solver.invert(solved, inverse[-1]).dual_vars is None
