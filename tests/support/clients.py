"""Problems of our own in the hands of PuLP, Pyomo and linopy, which run the command for glpsol."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pulp
import pyomo.environ as pyo

from tests.support.mips import Mip
from tests.support.problems import INF, Lp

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


def parts(mip):
    """The bounds of the rows and of the columns, with None for infinity."""
    sides = zip(mip.lp.lower.tolist(), mip.lp.upper.tolist(), strict=True)
    bounds = [tuple(None if abs(side) == INF else side for side in pair) for pair in sides]
    return bounds[: len(mip.lp.matrix)], bounds[len(mip.lp.matrix) :]


def linear(coefficients, x):
    return sum(a * x[j] for j, a in enumerate(coefficients.tolist()) if a)


def with_pulp(mip, /, path=COMMAND, **options):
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
    result = model.solve(pulp.GLPK_CMD(path=path, **{"msg": False, **options}))
    # PuLP 3 returns a code, and PuLP 4 a record.
    status = result.status.name if hasattr(result, "status") else pulp.LpStatus[result]
    return status, pulp.value(model.objective), [each.value() for each in x]


def with_pyomo(mip, io="lp", path=COMMAND, **options):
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
    solver = pyo.SolverFactory("glpk", executable=path, solver_io=io)
    return str(solver.solve(model, **options).solver.termination_condition), model


def with_linopy(linopy, mip, **options):
    """linopy's status and termination condition, and the values. It runs the glpsol on PATH."""
    lp, m = mip.lp, len(mip.lp.matrix)
    model, cols = linopy.Model(), pd.RangeIndex(len(lp.cost), name="col")
    lower, upper = (pd.Series(side[m:], cols) for side in (lp.lower, lp.upper))
    x = model.add_variables(lower, upper, integer=bool(mip.integer.all()))

    def total(coefficients):
        return (x * pd.Series(coefficients, cols)).sum()

    for row, (lower, upper) in zip(lp.matrix, parts(mip)[0], strict=True):
        for sign, side in ((">=", lower), ("<=", upper)):
            if side is not None:
                model.add_constraints(total(row), sign, side)
    model.add_objective(total(lp.cost), sense="max" if lp.maximize else "min")
    status, condition = model.solve("glpk", **options)
    return status, condition, x.solution.values.tolist() if status == "ok" else None
