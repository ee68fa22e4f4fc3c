"""The adapter for PuLP 3, whose model is Python objects that keep no record of their edits."""

from collections.abc import Sequence
from itertools import repeat
from typing import Any

import pulp

from ..._core import glp_prob
from ..._solving.result import Result
from .._shared.building import Rows, add_empty_cols, bounds, ordered_set, replace_sets, set_aim
from .._shared.solving import has_duals, refusing_as
from ._base import Solver, row_bounds

# The status of the problem and that of its solution. All others are "Not Solved".
_STATUSES = {
    "optimal": (pulp.LpStatusOptimal, pulp.LpSolutionOptimal),
    "gap_limit": (pulp.LpStatusOptimal, pulp.LpSolutionIntegerFeasible),
    "infeasible": (pulp.LpStatusInfeasible, pulp.LpSolutionInfeasible),
    "unbounded": (pulp.LpStatusUnbounded, pulp.LpSolutionUnbounded),
    "infeasible_or_unbounded": (pulp.LpStatusUndefined, pulp.LpSolutionNoSolutionFound),
    "failed": (pulp.LpStatusUndefined, pulp.LpSolutionNoSolutionFound),
}


class GLPRS(Solver):
    __doc__ = Solver.__doc__

    def actualSolve(self, lp: Any, **options: Any) -> int:
        """Solve `lp`, store its solution in it, and return its status."""
        with refusing_as(pulp.PulpSolverError):
            lp.solverModel, objects = self._translate(lp, True)
        variables = objects["column"]
        result = self._run(lp.solverModel, (it.varValue for it in variables), options)
        _store(result, variables, objects["row"])
        has_point = result.has_solution
        found = pulp.LpSolutionIntegerFeasible if has_point else pulp.LpSolutionNoSolutionFound
        status, found = _STATUSES.get(result.status, (pulp.LpStatusNotSolved, found))
        lp.assignStatus(status, found)
        return int(status)

    actualResolve = actualSolve

    def _translate(self, lp: Any, mip: bool) -> tuple[glp_prob, dict[str, Sequence[Any]]]:
        groups = [(1, key, members) for key, members in lp.sos1.items()]
        groups += [(2, key, members) for key, members in lp.sos2.items()]
        # A variable's hash and equality are methods in Python, so it goes by its identity.
        listed = [*lp.variables(), *(it for _, _, members in groups for it in members)]
        variables = list({id(it): it for it in listed}.values())
        col_of = {id(it): j for j, it in enumerate(variables)}.__getitem__
        problem, cost = glp_prob(), [0.0] * len(variables)
        if lp.objective is not None:
            set_aim(problem, lp.sense == pulp.LpMaximize, lp.objective.constant)
            for variable, coefficient in lp.objective.items():
                cost[col_of(id(variable))] = coefficient
        if variables:
            lower, upper = zip(*(bounds(it.lowBound, it.upBound) for it in variables), strict=True)
            integer = [mip and it.cat == pulp.LpInteger for it in variables]
            add_empty_cols(problem, cost, lower, upper, integer)
        # In the last releases of PuLP 3 the mapping is called, and warns of any other use.
        held = lp.constraints
        constraints, rows = list(held() if callable(held) else held.values()), Rows()
        for it in constraints:
            rows.add(
                map(col_of, map(id, it.keys())), it.values(), row_bounds(it.sense, -it.constant)
            )
        rows.append_to(problem)
        sets = [
            ordered_set(kind, ((col_of(id(it)), weight) for it, weight in members.items()))
            for kind, _, members in groups
        ]
        replace_sets(problem, sets if mip else ())
        return problem, {"row": constraints, "column": variables, "set": [it[1] for it in groups]}


def _store(result: Result, variables: Sequence[Any], constraints: Sequence[Any]) -> None:
    """Replace the numbers of an earlier solve, by None where this one has given none."""
    values: Any = repeat(None)
    activities = reduced_costs = duals = values
    if result.has_solution:
        values, activities = result.col_value.tolist(), result.row_value.tolist()
    if has_duals(result):
        reduced_costs, duals = result.col_dual.tolist(), result.row_dual.tolist()
    for variable, value, reduced_cost in zip(variables, values, reduced_costs, strict=False):
        variable.varValue, variable.dj = value, reduced_cost
    for constraint, activity, dual in zip(constraints, activities, duals, strict=False):
        constraint.slack = None if activity is None else -float(constraint.constant) - activity
        constraint.pi = dual
