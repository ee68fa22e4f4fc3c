"""What is particular to linopy: its lists, its files, its kinds of constraints and its updates."""

import copy
import pickle
import subprocess
import sys
from importlib import import_module

import glprs
import numpy as np
import pandas as pd
import pytest

from tests.plugins.clients import linopy_model, plugin
from tests.support import mips, problems

GLPRS = plugin("linopy").GLPRS
linopy = pytest.importorskip("linopy")

SILENT = {"log_to_console": False}
UNSCALED, SCALED = {}, {"scaling": 8}
FROM_0_10 = pytest.mark.skipif(not hasattr(linopy.Variable, "scaling"), reason="from linopy 0.10")
ITEMS = pd.Index([0, 1, 2], name="item")


def by_item(*numbers):
    return pd.Series(numbers, ITEMS)


def workshop(folder=None, scaled=UNSCALED, **kind):
    """The optimum is 21 at (3, 1.5), or in whole numbers 20 at (4, 0)."""
    m = linopy.Model(solver_dir=folder)
    x, y = (
        m.add_variables(0, name="x", **scaled, **kind),
        m.add_variables(0, name="y", **kind),
    )
    m.add_constraints(6 * x + 4 * y <= 24, name="wood", **scaled)
    m.add_constraints(x + 2 * y <= 6, name="hours")
    m.add_objective(5 * x + 4 * y, sense="max", **scaled)
    return m, x, y


def test_the_lists_have_the_name_and_the_default_solver_stays():
    assert linopy.available_solvers[0] != "glprs" == linopy.licensed_solvers[-1]
    assert "glprs" not in linopy.solvers.quadratic_solvers
    m, _, _ = workshop()
    m.solve("glprs", **SILENT)
    assert pickle.loads(pickle.dumps(m)).solver_name == m.solver_name == "glprs"
    assert copy.deepcopy(m).solve("glprs", **SILENT) == ("ok", "optimal")


def test_a_linopy_with_other_lists_is_refused_and_left_alone():
    script = (
        "import linopy\ndel linopy.solvers._SOLVER_PROBE_ORDER\n"
        "try: import glprs.plugins.linopy\nexcept ImportError as error: print(error)\n"
        "print('GLPRS' in linopy.solvers.SolverName.__members__)"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert f"does not work with linopy {linopy.__version__}" in printed
    assert printed.endswith("False\n")


@pytest.mark.parametrize("io_api", [None, "direct", "lp"])
def test_nothing_is_written_to_a_file_and_none_is_left(io_api, tmp_path):
    m, sizes = workshop(tmp_path)[0], []
    m.solve(
        "glprs", io_api, log=lambda _: sizes.extend(it.stat().st_size for it in tmp_path.iterdir())
    )
    assert (m.objective.value, set(sizes), list(tmp_path.iterdir())) == (pytest.approx(21), {0}, [])


def test_files_that_are_to_be_kept_are_written(tmp_path):
    names = {"problem_fn": tmp_path / "model.lp", "solution_fn": tmp_path / "model.sol"}
    workshop()[0].solve("glprs", keep_files=True, **names, **SILENT)
    problem = glprs.read(names["problem_fn"])
    assert glprs.glp_read_sol(problem, names["solution_fn"]) == 0
    assert glprs.glp_get_obj_val(problem) == pytest.approx(glprs.solve(problem).objective)


def test_coordinates_name_the_columns_on_request(tmp_path):
    names = {"problem_fn": tmp_path / "model.lp", "explicit_coordinate_names": True}
    (m := workshop()[0]).solve("glprs", keep_files=True, solution_fn=tmp_path / "s", **names)
    for problem in (m.solver_model, glprs.read(names["problem_fn"])):
        assert glprs.glp_get_col_name(problem, 2).startswith("y")


def test_a_basis_file_starts_the_next_solve(tmp_path):
    lp, iterations = mips.Mip(problems.covering(10, 15), np.full(15, False)), []
    for argument in ("basis_fn", "warmstart_fn"):
        m, _ = linopy_model(lp)
        m.solve("glprs", **{argument: tmp_path / "basis"}, **SILENT)
        iterations.append(m.solver.report.simplex_iterations)
    assert iterations[0] > iterations[1] == 0
    with pytest.warns(UserWarning, match="goes on without the warm start: .*basis"):
        assert workshop()[0].solve("glprs", warmstart_fn=tmp_path / "basis")[1] == "optimal"


def test_the_file_of_a_mip_starts_the_next_search(tmp_path, capsys):
    workshop(integer=True)[0].solve("glprs", basis_fn=tmp_path / "start", **SILENT)
    assert capsys.readouterr().out == ""
    m, _, _ = workshop(integer=True)
    m.solve("glprs", warmstart_fn=tmp_path / "start", log_fn=tmp_path / "log")
    log = (tmp_path / "log").read_text()
    assert "The start is accepted, with the objective 20" in log == capsys.readouterr().out


@FROM_0_10
def test_scaling_changes_no_number_of_the_answer():
    m, x, _ = workshop(scaled=SCALED)
    m.solve("glprs", set_names=True, io_api="direct", **SILENT)
    found = m.objective.value, m.solver.report.dual_bound, x.solution, m.constraints["wood"].dual
    assert list(map(float, found)) == pytest.approx([21, 21, 3, 0.75])
    assert glprs.glp_get_col_name(m.solver_model, 2) == "x1"


@pytest.mark.filterwarnings("ignore:Variable .* has absent slots")
def test_masked_variables_and_constraints_have_no_numbers():
    m = linopy.Model()
    x = m.add_variables(0, coords=[ITEMS], mask=by_item(False, True, True))
    rows = m.add_constraints(x + x >= by_item(2, 4, 6), mask=by_item(False, False, True))
    m.add_objective(x.sum())
    m.solve("glprs", **SILENT)
    np.testing.assert_allclose([x.solution, rows.dual], [[np.nan, 0, 3], [np.nan, np.nan, 0.5]])


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("freeze", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_the_problem_has_linopys_own_matrix_with_masks_zeros_and_repeats(seed, freeze):
    rng, m = np.random.default_rng(seed), linopy.Model()
    coords = {"hour": np.arange(4), "item": np.arange(3)}

    def table(*choices):
        return import_module("xarray").DataArray(rng.choice(choices, (4, 3)), coords)

    x = m.add_variables(0, table(1, 2), mask=table(True, True, False))
    y = m.add_variables(-1, 1, coords=[ITEMS])
    bodies = [
        table(0, 1, 2) * x + table(-1, 3).T * y - x,
        (table(0, 2) * x + y).sum("hour"),
        x.shift(hour=1) - 2 * x,
        (x * table(1, 5)).sum(),
    ]
    for body, sign in zip(bodies, ["<=", ">=", "=", "<="], strict=True):
        is_table = len(body.coord_dims) == 2
        side, mask = (table(0, 1, 7), table(True, True, False)) if is_table else (3, None)
        m.add_constraints(body, sign, side, mask=mask, freeze=freeze)
    m.add_objective((x * table(1, -1)).sum())
    m.solve("glprs", sanitize_zeros=seed % 2, **SILENT)
    ours, theirs = glprs.get_arrays(m.solver_model), m.matrices
    assert np.array_equal(glprs.get_matrix(m.solver_model, dense=True), theirs.A.toarray())
    assert np.array_equal(ours.row_lower, np.where(theirs.sense == "<", -np.inf, theirs.b))
    assert np.array_equal(ours.row_upper, np.where(theirs.sense == ">", np.inf, theirs.b))


def test_a_model_without_constraints_is_solved():
    m = linopy.Model()
    m.add_objective(2 * m.add_variables(3))
    m.solve("glprs", **SILENT)
    assert m.objective.value == 6


@pytest.mark.parametrize(("kind", "optimum"), [(1, 4), (2, 6)])
def test_a_set_follows_its_dimension(kind, optimum):
    m = linopy.Model()
    x = m.add_variables(0, 1, coords=[ITEMS], name="x")
    m.add_sos_constraints(x, kind, "item")
    m.add_objective((x * by_item(4, 2, 3)).sum(), sense="max")
    m.solve("glprs", **SILENT)
    assert m.objective.value == pytest.approx(optimum)


def test_semi_continuous_variables_are_zero_or_within_their_bounds():
    m = linopy.Model()
    x = m.add_variables(2, 5, coords=[ITEMS], semi_continuous=True)
    m.add_constraints(x >= by_item(0, 1, 3))
    m.add_objective(x.sum())
    m.solve("glprs", **SILENT)
    assert x.solution.values == pytest.approx([0, 2, 3])


def test_indicator_constraints_hold_and_belong_to_a_subset():
    m = linopy.Model()
    x, on = m.add_variables(0, 9, coords=[ITEMS]), m.add_variables(coords=[ITEMS], binary=True)
    shut = m.add_indicator_constraints(on, 0, x, "<=", by_item(1, 2, 8))
    m.add_objective((x - 5 * on).sum(), sense="max")
    m.solve("glprs", **SILENT)
    assert x.solution.values == pytest.approx([9, 9, 8])
    others = m.add_constraints(on.sum() <= 0), m.add_constraints(x.loc[1] >= 3)
    assert m.solve("glprs", **SILENT)[1] == "infeasible"
    assert m.compute_infeasibilities() == [shut.labels[1], *(it.labels for it in others)]
    assert len(m.format_infeasibilities().splitlines()) == 3


@pytest.mark.parametrize("solver", ["glprs", pytest.param("highs", marks=FROM_0_10)])
def test_an_infeasible_subset_is_found_and_other_solvers_still_find_theirs(solver):
    m, _, y = workshop()
    m.add_constraints(y >= 4, name="many")
    m.solve(solver, **SILENT)
    assert m.compute_infeasibilities() == [1, 2]


def test_a_quadratic_objective_is_refused():
    m, x, _ = workshop()
    m.add_objective(x * x, overwrite=True)
    with pytest.raises(ValueError, match="glprs does not support quadratic"):
        m.solve("glprs")


@pytest.mark.parametrize("scaled", [UNSCALED, pytest.param(SCALED, marks=FROM_0_10)])
def test_a_kept_solver_follows_the_edits(scaled):
    m, x, y = workshop(scaled=scaled)
    solver = linopy.solvers.Solver.from_name("glprs", m, options=SILENT, track_updates=True)
    problem, wood = solver.solver_model, m.constraints["wood"]
    edits = [
        lambda: wood.update(rhs=28),
        lambda: x.update(upper=3.5),
        lambda: wood.update(lhs=9 * x + 4 * y),
        lambda: m.add_objective(x + 7 * y, overwrite=True, sense="max", **scaled),
        lambda: setattr(m.objective, "sense", "min"),
    ]
    for edit in edits:
        edit()
        solver.solve(m, assign=True)
        twin = m.copy()
        twin.solve("highs", **SILENT)
        assert m.objective.value == pytest.approx(twin.objective.value)
    assert (solver.solver_model is problem) == (scaled is UNSCALED)
