"""One problem in each client's own terms, and each client's answer in the same plain ones."""

from dataclasses import dataclass
from importlib import import_module
from math import isfinite

import numpy as np
import pytest


def plugin(client):
    """The module of a plug-in. The test is skipped without a version of the client that fits."""
    pytest.importorskip(client)
    if client == "linopy":
        # Python 3.10 gets only an old linopy.
        pytest.importorskip("linopy", minversion="0.9")
    return import_module(f"glprs.plugins.{client}")


@dataclass
class Answer:
    """`status` is in the client's words. The duals are per row, and with the signs of glprs."""

    status: object
    objective: float | None = None
    x: object = None
    duals: object = None
    reduced_costs: object = None
    bound: float | None = None


def _none(bound):
    return float(bound) if isfinite(bound) else None


def _sides(lp):
    """For each finite side of a row: the row, the relation and the number."""
    for i in range(len(lp.matrix)):
        lower, upper = float(lp.lower[i]), float(lp.upper[i])
        if lower == upper:
            yield i, "__eq__", lower
        else:
            sides = (("__ge__", lower), ("__le__", upper))
            yield from ((i, relation, side) for relation, side in sides if isfinite(side))


def _per_row(lp, duals):
    if any(it is None for it in duals):
        return None
    return np.bincount([i for i, *_ in _sides(lp)], duals, len(lp.matrix))


def _known(numbers):
    return None if any(it is None for it in numbers) else np.array(numbers, float)


def _col_bounds(lp):
    return zip(lp.lower[len(lp.matrix) :], lp.upper[len(lp.matrix) :], strict=True)


def pulp_variable(model, *arguments, **options):
    return getattr(model, "add_variable", import_module("pulp").LpVariable)(*arguments, **options)


def pulp_constraints(model):
    return model.constraints() if callable(model.constraints) else [*model.constraints.values()]


def pulp_model(mip):
    pulp, lp = import_module("pulp"), mip.lp
    model = pulp.LpProblem("model", pulp.LpMaximize if lp.maximize else pulp.LpMinimize)
    x = [
        pulp_variable(
            model, f"x{j}", *map(_none, sides), "Integer" if mip.integer[j] else "Continuous"
        )
        for j, sides in enumerate(_col_bounds(lp))
    ]

    def total(values):
        terms = list(zip(x, map(float, values), strict=True))
        return getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)(terms)

    model += total(lp.cost) + float(lp.constant)
    for i, relation, side in _sides(lp):
        model += getattr(total(lp.matrix[i]), relation)(side)
    return model, x


def through_pulp(mip, **options):
    solver, (model, x) = plugin("pulp").GLPRS(msg=False, **options), pulp_model(mip)
    outcome = model.solve(solver)
    status = (outcome, model.sol_status) if type(outcome) is int else outcome.status.name
    return Answer(
        status,
        model.objective.value(),
        _known([it.varValue for it in x]),
        _per_row(mip.lp, [it.pi for it in pulp_constraints(model)]),
        _known([it.dj for it in x]),
        getattr(outcome, "best_bound", _none(solver.result.bound)),
    )


def pyomo_model(mip):
    pyo, lp = import_module("pyomo.environ"), mip.lp
    model, sides = pyo.ConcreteModel(), [tuple(map(_none, it)) for it in _col_bounds(lp)]
    model.x = pyo.Var(
        range(len(sides)),
        bounds=lambda _, j: sides[j],
        domain=lambda _, j: pyo.Integers if mip.integer[j] else pyo.Reals,
    )

    def total(values):
        return sum(float(it) * model.x[j] for j, it in enumerate(values))

    sense = pyo.maximize if lp.maximize else pyo.minimize
    model.cost = pyo.Objective(expr=total(lp.cost) + float(lp.constant), sense=sense)
    model.rows = pyo.ConstraintList()
    for i, relation, side in _sides(lp):
        model.rows.add(getattr(total(lp.matrix[i]), relation)(side))
    return model


def through_pyomo(mip, **options):
    solver, model = plugin("pyomo").GLPRS(solver_options=options), pyomo_model(mip)
    results = solver.solve(model, load_solutions=False, raise_exception_on_nonoptimal_result=False)
    status = results.termination_condition.name, results.solution_status.name
    answer = Answer(status, results.incumbent_objective, bound=results.objective_bound)
    if (loader := results.solution_loader).get_number_of_solutions():
        answer.x = np.array([loader.get_vars()[it] for it in model.x.values()])
    if loader.has_duals():
        answer.duals = _per_row(mip.lp, [loader.get_duals()[it] for it in model.rows.values()])
        answer.reduced_costs = np.array([loader.get_reduced_costs()[it] for it in model.x.values()])
    return answer


def through_legacy_pyomo(mip, **options):
    plugin("pyomo")
    pyo, model = import_module("pyomo.environ"), pyomo_model(mip)
    model.dual, model.rc = (pyo.Suffix(direction=pyo.Suffix.IMPORT) for _ in range(2))
    results = pyo.SolverFactory("glprs").solve(model, options=options)
    x = _known([it.value for it in model.x.values()])
    return Answer(
        (results.solver.status.name, results.solver.termination_condition.name),
        None if x is None else pyo.value(model.cost),
        x,
        _per_row(mip.lp, [model.dual.get(it) for it in model.rows.values()]),
        _known([model.rc.get(it) for it in model.x.values()]),
        results.problem.upper_bound if mip.lp.maximize else results.problem.lower_bound,
    )


def cvxpy_model(mip):
    cp, lp = import_module("cvxpy"), mip.lp
    x = cp.hstack(
        [
            cp.Variable(1, bounds=[float(it) for it in sides], integer=bool(mip.integer[j]))
            for j, sides in enumerate(_col_bounds(lp))
        ]
    )
    aim = (cp.Maximize if lp.maximize else cp.Minimize)(lp.cost @ x + lp.constant)
    rows = [getattr(lp.matrix[i] @ x, relation)(side) for i, relation, side in _sides(lp)]
    return cp.Problem(aim, rows), x


def through_cvxpy(mip, method=None, **options):
    solver, (model, x), lp = plugin("cvxpy").GLPRS(method), cvxpy_model(mip), mip.lp
    try:
        model.solve(solver=solver, **options)
    except import_module("cvxpy").SolverError:
        return Answer("error")
    if x.value is None:
        return Answer(model.status)
    # CVXPY's duals are not negative for inequalities, and it minimizes.
    sense = -1 if lp.maximize else 1
    duals = [
        None
        if it.dual_value is None
        else sense * (1 if relation == "__ge__" else -1) * it.dual_value
        for it, (_, relation, _) in zip(model.constraints, _sides(lp), strict=True)
    ]
    bound = sense * model.solver_stats.extra_stats.bound
    return Answer(model.status, model.value, x.value, _per_row(lp, duals), bound=bound)


def linopy_model(mip):
    """linopy has no constant in the objective, so a fixed variable stands for it."""
    linopy, xarray, lp = import_module("linopy"), import_module("xarray"), mip.lp
    model, bounds = linopy.Model(), np.array(list(_col_bounds(lp)))
    labels = np.zeros(len(bounds), int)
    for is_integer in np.unique(mip.integer).tolist():
        (cols,) = np.nonzero(mip.integer == is_integer)
        lower, upper = (xarray.DataArray(it, {f"col{is_integer}": cols}) for it in bounds[cols].T)
        labels[cols] = model.add_variables(lower, upper, integer=is_integer).labels.values

    def total(values):
        terms = xarray.Dataset({"vars": ("_term", labels), "coeffs": ("_term", values * 1.0)})
        return linopy.LinearExpression(terms, model)

    model.add_objective(
        total(lp.cost) + model.add_variables(1, 1) * float(lp.constant),
        sense="max" if lp.maximize else "min",
    )
    for i, relation, side in _sides(lp):
        sign = {"__eq__": "=", "__ge__": ">=", "__le__": "<="}[relation]
        model.add_constraints(total(lp.matrix[i]), sign, side)
    return model, labels


def through_linopy(mip, **options):
    plugin("linopy")
    model, labels = linopy_model(mip)
    # That step would drop a row without a nonzero, even one that cannot hold.
    status = model.solve("glprs", sanitize_zeros=False, log_to_console=False, **options)
    answer = Answer(status, bound=model.solver.report.dual_bound)
    if status[0] == "ok":
        values = np.concatenate([it.solution.values.ravel() for _, it in model.variables.items()])
        duals = [it.data.get("dual") for _, it in model.constraints.items()]
        answer.objective, answer.x = model.objective.value, values[labels]
        answer.duals = _per_row(mip.lp, [it if it is None else float(it) for it in duals])
    return answer


ROUTES = {
    "pulp": through_pulp,
    "pyomo": through_pyomo,
    "legacy pyomo": through_legacy_pyomo,
    "cvxpy": through_cvxpy,
    "linopy": through_linopy,
}
