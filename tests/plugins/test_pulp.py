"""What is particular to PuLP, in whichever version is installed."""

from math import isnan

import numpy as np
import pytest

pytest.importorskip("pulp")

import pulp
from glprs.plugins.pulp import GLPRS

from tests.plugins.clients import pulp_constraints, pulp_model, pulp_variable
from tests.support import mips, problems

IS_4 = hasattr(pulp, "LpSolveStats")


def workshop(cat="Continuous"):
    """The optimum is 21 at (3, 1.5), or in whole numbers 20 at (4, 0)."""
    model = pulp.LpProblem("workshop", pulp.LpMaximize)
    x, y = (pulp_variable(model, name, 0, cat=cat) for name in "xy")
    model += 5 * x + 4 * y
    model += 6 * x + 4 * y <= 24, "wood"
    model += x + 2 * y <= 6, "hours"
    model += x + y >= 1, "least"
    return model, x, y


def add_set(model, kind, key, weights):
    if IS_4:
        model.add_sos_group(getattr(pulp._rustcore.SosKind, f"Sos{kind}"), key, weights)
    else:
        getattr(model, f"sos{kind}")[key] = weights


def test_a_maximum_has_the_duals_and_slacks_of_a_calculation_by_hand():
    model, _, _ = workshop()
    model.solve(GLPRS(msg=False))
    assert [it.pi for it in pulp_constraints(model)] == pytest.approx([0.75, 0.5, 0])
    assert [it.slack for it in pulp_constraints(model)] == pytest.approx([0, 0, -3.5])


def test_mip_false_solves_the_relaxation():
    model, _, _ = workshop("Integer")
    for mip, optimum in ((False, 21), (True, 20)):
        model.solve(GLPRS(mip=mip, msg=False))
        assert model.objective.value() == pytest.approx(optimum)


def test_a_failed_solve_leaves_no_number_of_an_earlier_one():
    model, x, y = workshop()
    model.solve(GLPRS(msg=False))
    model += x + y >= 10
    model.solve()
    first = pulp_constraints(model)[0]
    assert all(it is None or isnan(it) for it in (x.varValue, x.dj, first.pi, first.slack))


@pytest.mark.parametrize(("kind", "optimum"), [(1, 4), (2, 6)])
def test_a_set_follows_its_weights(kind, optimum):
    model = pulp.LpProblem("sets", pulp.LpMaximize)
    a, b, c, unused = (pulp_variable(model, name, 0, 1) for name in "abcd")
    model += 4 * a + 3 * b + 2 * c
    add_set(model, kind, "set", {a: 1, b: 3, c: 2, unused: 4})
    model.solve(GLPRS(msg=False))
    assert model.objective.value() == pytest.approx(optimum)


@pytest.mark.parametrize(
    ("options", "status"),
    [
        ({"gapRel": 0.2}, "gap_limit"),
        ({"gapAbs": 500}, "gap_limit"),
        ({"maxNodes": 2}, "node_limit"),
        ({"timeLimit": 0.001}, "time_limit"),
    ],
)
def test_pulps_limits_hold_also_in_a_copy_and_in_a_stored_solver(options, status):
    original = GLPRS(msg=False, **options)
    for solver in (original, original.copy(), pulp.getSolverFromDict(original.toDict())):
        pulp_model(mips.knapsack(10, 100))[0].solve(solver)
        assert solver.result.status == status


@pytest.mark.parametrize("warm", [False, True])
def test_initial_values_are_a_start_on_request(warm, tmp_path, capsys):
    model, x, y = workshop("Integer")
    x.setInitialValue(1)
    y.setInitialValue(2)
    model.solve(GLPRS(warmStart=warm, logPath=tmp_path / "log"))
    log = (tmp_path / "log").read_text()
    assert ("The start is accepted, with the objective 13" in log) == warm
    assert capsys.readouterr().out == log


def test_msg_false_prints_nothing(capfd):
    workshop("Integer")[0].solve(GLPRS(msg=False))
    assert capfd.readouterr() == ("", "")


def test_a_wrong_value_raises_pulps_error():
    with pytest.raises(pulp.PulpSolverError, match="time_limit = -1"):
        workshop()[0].solve(GLPRS(timeLimit=-1))


def test_an_infeasible_subset_has_pulps_objects():
    model, x, y = workshop()
    assert GLPRS().find_iis(model) == []
    model += y >= 4, "many"
    subset = {(it.name, side) for it, side in GLPRS().find_iis(model)}
    assert subset == {("hours", "upper"), ("many", "lower"), (x.name, "lower")}


def test_an_infeasible_subset_names_a_set_by_its_key():
    model = pulp.LpProblem()
    a, b = (pulp_variable(model, name, 1, 2) for name in "ab")
    add_set(model, 1, "either", {a: 1, b: 2})
    assert GLPRS().find_iis(model)[-1] == ("either", None)


@pytest.mark.skipif(not IS_4, reason="PuLP 3 has no statistics")
def test_the_statistics_have_the_gap_and_the_nodes():
    solver = GLPRS(msg=False, maxNodes=20)
    stats = pulp_model(mips.knapsack(10, 100))[0].solve(solver)
    assert stats.gap_rel == pytest.approx(solver.result.gap)
    assert stats.nodes == solver.result.nodes > 0


@pytest.mark.skipif(not hasattr(pulp, "LpSolver_API"), reason="this PuLP records no edits")
@pytest.mark.parametrize("seed", range(5))
def test_random_edits_are_repeated_in_place_and_give_the_optimum_of_highs(seed):
    rng = np.random.default_rng(seed)
    model, x = pulp_model(mips.Mip(problems.covering(6, 8, 0.5, seed), np.full(8, False)))
    model.solve(GLPRS(msg=False, warmStart=True))
    problem = model.solverModel
    for step in range(15):
        for edit in rng.choice(7, 3):
            row, col = (it[rng.integers(len(it))] for it in (pulp_constraints(model), x))
            number = rng.uniform(1, 3)
            if edit == 0:
                row[col] = number
            elif edit == 1:
                row.changeRHS(number)
            elif edit == 2:
                col.upBound = int(number) + 1
            elif edit == 3:
                col.cat = "Integer" if col.cat == "Continuous" else "Continuous"
            elif edit == 4:
                x.append(model.add_column(f"y{len(x)}", 0, 2, obj=number, coefficients={row: 5}))
            elif edit == 5:
                model += col + x[-1] >= number / 3
            else:
                model.setObjective(pulp.lpSum(rng.uniform(-1, 9) * it for it in x) + step)
        ours, theirs = model.resolve(), model.copy().solve(pulp.HiGHS(msg=False, gapRel=0))
        assert model.solverModel is problem
        assert (ours.status, ours.objective) == (theirs.status, pytest.approx(theirs.objective))
