"""PuLP and Pyomo, given the command as their path to glpsol."""

import sys
from pathlib import Path

import numpy as np
import pulp
import pyomo.environ as pyo
import pytest
from mip_support import Mip, binary, brute_force, endless, knapsack
from support import INF, Lp, covering, workshop

COMMAND = str(Path(sys.executable).with_name("glprs"))
# In the report, which PuLP reads, a name this long has a line of its own.
LONG = "a_name_of_some_length_"


def continuous(lp):
    return Mip(lp, np.full(len(lp.cost), False))


def integral(lp):
    return Mip(lp, np.full(len(lp.cost), True))


CONTRADICTION = Lp([[1, 2, 1], [3, 3, 1]], [3, 2, 1], [9.5, -INF, 0, 0, 0], [INF, 5, *[INF] * 3])
CROSSED = Lp([[1, 1]], [1, 1], [1, 2, 0], [INF, 1, 5])
OPEN = Lp([[1, -1], [-2, 1]], [3, 2], [-INF, -INF, 0, 0], [4, 6, INF, INF], maximize=True)
# Each problem without a solution to give, with its options and what each client then says. PuLP
# cannot take "unbounded" from any glpsol, and has no word for a time limit.
ENDINGS = {
    "infeasible LP": (continuous(CONTRADICTION), {}, "Infeasible", "infeasible"),
    "crossed bounds": (continuous(CROSSED), {}, "Infeasible", "infeasible"),
    "unbounded LP": (continuous(OPEN), {}, "Undefined", "unbounded"),
    "stopped LP": (continuous(covering(30, 40)), {"tmlim": 0}, "Undefined", "maxTimeLimit"),
    "infeasible relaxation": (integral(CONTRADICTION), {}, "Infeasible", "infeasible"),
    "no integer point": (binary([[2, 2]], [1, 1], 1, 1), {}, "Infeasible", "infeasible"),
    "unbounded MIP": (integral(OPEN), {}, "Undefined", "unbounded"),
    "stopped MIP": (endless(), {"tmlim": 0}, "Undefined", "maxTimeLimit"),
}


@pytest.fixture(autouse=True)
def _keep_files_apart(tmp_path, monkeypatch):
    """PuLP leaves its report behind."""
    monkeypatch.setenv("TMPDIR", str(tmp_path))


def parts(mip):
    """The bounds of the rows and of the columns, with None for infinity."""
    sides = zip(mip.lp.lower.tolist(), mip.lp.upper.tolist(), strict=True)
    bounds = [tuple(None if abs(side) == INF else side for side in pair) for pair in sides]
    return bounds[: len(mip.lp.matrix)], bounds[len(mip.lp.matrix) :]


def linear(coefficients, x):
    return sum(a * x[j] for j, a in enumerate(coefficients.tolist()) if a)


def with_pulp(mip, /, **options):
    """PuLP's status, objective and values."""
    rows, cols = parts(mip)
    model = pulp.LpProblem("model", pulp.LpMaximize if mip.lp.maximize else pulp.LpMinimize)
    x = [
        model.add_variable(f"{LONG * (j % 2)}x{j}", *bounds, "Integer" if whole else "Continuous")
        for j, (bounds, whole) in enumerate(zip(cols, mip.integer, strict=True))
    ]
    model += linear(mip.lp.cost, x) + mip.lp.constant
    for i, (row, (lower, upper)) in enumerate(zip(mip.lp.matrix, rows, strict=True)):
        if lower is not None:
            model += linear(row, x) >= lower
        if upper is not None:
            model += linear(row, x) <= upper, f"{LONG}{i}"
    status = model.solve(pulp.GLPK_CMD(path=COMMAND, **{"msg": False, **options}))
    return pulp.LpStatus[status], pulp.value(model.objective), [each.value() for each in x]


def with_pyomo(mip, io="lp", **options):
    """Pyomo's termination condition, and its model, which holds the solution if there is one."""
    rows, cols = parts(mip)
    model = pyo.ConcreteModel()
    model.x = pyo.Var(
        range(len(cols)),
        bounds=lambda _, j: cols[j],
        within=lambda _, j: pyo.Integers if mip.integer[j] else pyo.Reals,
    )
    model.objective = pyo.Objective(
        expr=linear(mip.lp.cost, model.x) + mip.lp.constant,
        sense=pyo.maximize if mip.lp.maximize else pyo.minimize,
    )
    model.rows = pyo.Constraint(
        range(len(rows)),
        rule=lambda _, i: (rows[i][0], linear(mip.lp.matrix[i], model.x), rows[i][1]),
    )
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    model.rc = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    solver = pyo.SolverFactory("glpk", executable=COMMAND, solver_io=io)
    return str(solver.solve(model, **options).solver.termination_condition), model


def assert_feasible(mip, values):
    x = np.array(values)
    assert (x == x.round()).all()
    every = np.concatenate([mip.lp.matrix @ x, x])
    assert ((mip.lp.lower <= every) & (every <= mip.lp.upper)).all()


@pytest.mark.parametrize("options", [{}, {"msg": True}, {"options": ["--interior"]}], ids=str)
def test_pulp_gets_the_optimum_of_an_lp(options):
    status, objective, values = with_pulp(continuous(workshop()), **options)
    assert (status, [objective, *values]) == ("Optimal", pytest.approx([37, 2, 6]))


@pytest.mark.parametrize("io", ["lp", "mps"])
def test_pyomo_gets_the_optimum_and_the_duals_of_an_lp(io):
    # The last row has a range, and a third product would lose 1.5 + 1 - 2 for each unit made.
    lp = Lp(
        [[1, 0, 0], [0, 2, 1], [3, 2, 1]],
        [3, 5, 2],
        [-INF, -INF, 1, 0, 0, 0],
        [4, 12, 18, INF, INF, INF],
        constant=1,
        maximize=True,
    )
    condition, model = with_pyomo(continuous(lp), io)
    assert (condition, model.objective()) == ("optimal", pytest.approx(37))
    assert [x.value for x in model.x.values()] == pytest.approx([2, 6, 0])
    assert [model.dual[row] for row in model.rows.values()] == pytest.approx([0, 1.5, 1])
    assert [model.rc[x] for x in model.x.values()] == pytest.approx([0, 0, -0.5])


def test_both_get_the_optimum_of_a_mip():
    mip = knapsack()
    optimum = pytest.approx(brute_force(mip))
    status, objective, values = with_pulp(mip)
    assert (status, objective) == ("Optimal", optimum)
    assert_feasible(mip, values)
    condition, model = with_pyomo(mip)
    assert (condition, model.objective()) == ("optimal", optimum)
    assert_feasible(mip, [x.value for x in model.x.values()])


def test_pulp_gets_all_the_digits_of_a_large_integer_and_can_ask_for_the_relaxation():
    mip = integral(Lp([[2]], [1], [-INF, 0], [199_999_999_999, INF], maximize=True))
    assert with_pulp(mip)[2] == [99_999_999_999]
    assert with_pulp(mip, mip=False)[2] == [99_999_999_999.5]


@pytest.mark.parametrize(("mip", "options", "word", "condition"), ENDINGS.values(), ids=ENDINGS)
def test_both_are_told_why_there_is_no_solution(mip, options, word, condition):
    flags = [f"--{name}={value}" for name, value in options.items()]
    assert with_pulp(mip, options=flags)[0] == word
    assert with_pyomo(mip, options=options)[0] == condition


def test_both_get_the_best_point_of_a_mip_at_the_time_limit():
    mip = endless()
    # PuLP calls every integer solution of glpsol's optimal.
    status, objective, values = with_pulp(mip, timeLimit=0.5)
    assert (status, objective > 0) == ("Optimal", True)
    assert_feasible(mip, values)
    condition, model = with_pyomo(mip, options={"tmlim": 0.5})
    assert (condition, model.objective() > 0) == ("feasible", True)
    assert_feasible(mip, [x.value for x in model.x.values()])


def test_pyomo_sees_the_version_of_the_interface():
    assert pyo.SolverFactory("glpk", executable=COMMAND).version() == (5, 0, 0, 0)
