"""The adapter for PuLP 4, whose model lives in Rust and from 4.3 on records its edits.

Column ``j`` is the variable with the id ``j``, and row ``i`` the constraint with the id ``i``.
"""

from collections.abc import Iterable, Sequence
from math import nan
from typing import Any

import pulp
from pulp._rustcore import Category, Sense, Variable
from pulp.apis.core import clocks

from ... import _core
from ..._arrays.edits import set_coefficients, set_cols, set_rows
from ..._base.c_types import COL
from ..._core import glp_prob
from ..._solving.result import Result
from .._shared.building import Bounds, Rows, add_empty_cols, ordered_set, replace_sets, set_aim
from .._shared.solving import finite_or_none, has_duals, refusing_as
from ._base import Solver, row_bounds

_Status = pulp.LpSolveStatus
_STATUSES = {
    "optimal": _Status.Optimal,
    "infeasible": _Status.Infeasible,
    "unbounded": _Status.Unbounded,
    "infeasible_or_unbounded": _Status.Undefined,
    "gap_limit": _Status.GapLimit,
    "objective_limit": _Status.GapLimit,
    "time_limit": _Status.TimeLimit,
    "node_limit": _Status.NodeLimit,
    "iteration_limit": _Status.IterationLimit,
    "memory_limit": _Status.MemoryLimit,
    "stopped": _Status.Interrupted,
    "failed": _Status.NumericalError,
}
_SENSES = {
    Sense.LessEqual: pulp.LpConstraintLE,
    Sense.Equal: pulp.LpConstraintEQ,
    Sense.GreaterEqual: pulp.LpConstraintGE,
}

# Before 4.3 each solve starts afresh, costs are not given by id, and a value cannot be unset.
_HAS_UPDATES = hasattr(pulp, "LpSolver_API")
_Updatable: Any = pulp.LpSolver_API if _HAS_UPDATES else pulp.LpSolver


class GLPRS(Solver, _Updatable):
    __doc__ = Solver.__doc__

    def actualSolve(self, lp: Any, **options: Any) -> Any:
        """Solve `lp` afresh, store its solution in it, and return the ``LpSolveStats``."""
        start = clocks()
        self.buildSolverModel(lp)
        outcome = self.findSolutionValues(lp, self.callSolver(lp, **options))
        return self.buildStats(lp, *outcome, start=start, best_bound=self.findBestBound(lp))

    def buildSolverModel(self, lp: Any) -> None:
        """Make ``lp.solverModel`` a new `glp_prob`."""
        with refusing_as(pulp.PulpSolverError):
            lp.solverModel = _problem(lp, True)
        if _HAS_UPDATES:
            self._start_tracking(lp)

    def canUpdate(self, lp: Any) -> bool:
        """Return True: ``lp.resolve()`` sends only the edits."""
        return True

    def applyChanges(self, lp: Any, changes: Any) -> None:
        """Repeat in ``lp.solverModel`` the edits that PuLP has recorded."""
        problem, model = lp.solverModel, lp.toRustModel()
        with refusing_as(pulp.PulpSolverError):
            _add_cols(problem, model, [model.get_variable(j) for j in changes.new_cols], True)
            _add_rows(problem, map(model.get_constraint, changes.new_rows))
            if places := list(dict.fromkeys(changes.coeffs)):
                rows, cols = zip(*places, strict=True)
                set_coefficients(problem, rows, cols, model.coefficients_at(places))
            if moved := changes.row_bounds:
                lower, upper = zip(*(_bounds(model.get_constraint(i)) for i in moved), strict=True)
                set_rows(problem, moved, lower=lower, upper=upper)
            if ids := sorted({*changes.var_bounds, *changes.var_category}):
                set_cols(problem, ids, **_domains([model.get_variable(j) for j in ids], True))
            every = range(_core.num_lines(problem, COL))
            if ids := list(every) if changes.objective_replaced else changes.obj_coeffs:
                set_cols(problem, ids, cost=model.objective_coefficients(ids))
            if changes.objective_replaced or changes.sense_changed:
                _set_aim(problem, lp)

    def callSolver(self, lp: Any, *, changes: Any = None, **options: Any) -> Result:
        """Solve ``lp.solverModel``, and return the `Result`."""

        def values() -> Iterable[float | None]:
            # An LP's own basis is a better start than one that is guessed from its values.
            if changes is None or (self.mip and _core.is_mip(lp.solverModel)):
                yield from (it.value for it in lp.toRustModel().list_variables())

        if lp.solverModel is None:
            raise pulp.PulpSolverError("GLPRS: call buildSolverModel first")
        return self._run(lp.solverModel, values(), options)

    def findSolutionValues(self, lp: Any, result: Result | None = None) -> tuple[Any, bool]:
        """Store the solution in `lp`. Return the status, and whether there is a solution."""
        if (result := result or self.result) is None or lp.solverModel is None:
            raise pulp.PulpSolverError("GLPRS: call buildSolverModel and callSolver first")
        _store(result, lp.toRustModel())
        return _STATUSES[result.status], result.has_solution

    def findBestBound(self, lp: Any) -> float | None:
        """Return the bound that the last solve has proved, if any."""
        return None if self.result is None else finite_or_none(self.result.bound)

    def buildStats(self, *arguments: Any, **options: Any) -> Any:
        """Return the ``LpSolveStats``, with figures that PuLP reads from other solvers' logs."""
        stats = super().buildStats(*arguments, **options)
        if (it := self.result) is not None:
            figures = {"status": it.status, "time": it.seconds, "nodes": it.nodes}
            stats.logs = {"version": _core.__version__, **figures}
        return stats

    def _translate(self, lp: Any, mip: bool) -> tuple[glp_prob, dict[str, Sequence[Any]]]:
        keys = [key for _, key, _ in lp.toRustModel().sos_export()]
        return _problem(lp, mip), {"row": lp.constraints(), "column": lp.variables(), "set": keys}


def _problem(lp: Any, mip: bool) -> glp_prob:
    problem, model = glp_prob(), lp.toRustModel()
    _set_aim(problem, lp)
    _add_cols(problem, model, model.list_variables(), mip)
    _add_rows(problem, model.list_constraints())
    if mip:
        replace_sets(problem, [ordered_set(kind, it) for kind, _, it in model.sos_export()])
    return problem


def _set_aim(problem: glp_prob, lp: Any) -> None:
    objective = lp.objective
    set_aim(problem, lp.sense == pulp.LpMaximize, 0 if objective is None else objective.constant)


def _domains(variables: Sequence[Any], mip: bool) -> dict[str, Any]:
    continuous = Category.Continuous
    return {
        "lower": [it.lb for it in variables],
        "upper": [it.ub for it in variables],
        "integer": [mip and it.category != continuous for it in variables],
    }


def _add_cols(problem: glp_prob, model: Any, variables: Sequence[Any], mip: bool) -> None:
    if not variables:
        return
    if _HAS_UPDATES:
        cost = model.objective_coefficients([it.id() for it in variables])
    else:
        terms = [] if (objective := model.get_objective()) is None else objective.items()
        by_id = {it.id(): coefficient for it, coefficient in terms}
        cost = [by_id.get(it.id(), 0.0) for it in variables]
    add_empty_cols(problem, cost, **_domains(variables, mip))


def _bounds(constraint: Any) -> Bounds:
    return row_bounds(_SENSES[constraint.sense], constraint.rhs)


def _add_rows(problem: glp_prob, constraints: Iterable[Any]) -> None:
    rows = Rows()
    for constraint in constraints:
        variables, values = zip(*terms, strict=True) if (terms := constraint.items()) else ((), ())
        rows.add(map(Variable.id, variables), values, _bounds(constraint))
    rows.append_to(problem)


def _store(result: Result, model: Any) -> None:
    """Replace the numbers of an earlier solve. What PuLP cannot unset becomes NaN."""
    constraints = model.list_constraints()
    if result.has_solution:
        model.set_variable_values(list(enumerate(result.col_value.tolist())))
        slacks = [it.rhs for it in constraints] - result.row_value
        model.set_constraint_slacks(list(enumerate(slacks.tolist())))
    else:
        for variable in model.list_variables():
            if variable.value is not None:
                variable.set_value(None if _HAS_UPDATES else nan)
        model.set_constraint_slacks([(it.id(), nan) for it in constraints if it.slack is not None])
    if has_duals(result):
        model.set_variable_djs(list(enumerate(result.col_dual.tolist())))
        model.set_constraint_pis(list(enumerate(result.row_dual.tolist())))
    else:
        variables = model.list_variables()
        model.set_variable_djs([(it.id(), nan) for it in variables if it.dj is not None])
        model.set_constraint_pis([(it.id(), nan) for it in constraints if it.pi is not None])
