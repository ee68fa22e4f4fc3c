"""The solver `GLPRS` for CVXPY: ``prob.solve(solver=GLPRS())``.

CVXPY hands over the minimization of ``c @ x`` subject to ``A @ x == b`` for the first rows, ``A @ x
<= b`` for the others, and the variables' own bounds. Its duals are the negatives of ours.
"""

from contextlib import suppress
from math import inf
from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._arrays.conversion import Floats
from .._arrays.edits import get_basis, set_basis, set_cols, set_rows
from .._core import GlpError, glp_prob
from .._explanations.routines import farkas_certificate
from .._solving.result import Result
from ._shared.building import from_matrix, set_aim
from ._shared.solving import refusing_as, row_duals, run, start_of
from ._shared.versions import fitting

with fitting("cvxpy", "1.9"):
    from cvxpy import settings
    from cvxpy.error import SolverError
    from cvxpy.reductions.solution import Solution, failure_solution
    from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver
    from cvxpy.reductions.solvers.utilities import extract_dual_value, get_dual_values

__all__ = ["GLPRS"]

# Any other status is a limit, or a failure.
_STATUSES = {
    "optimal": settings.OPTIMAL,
    "gap_limit": settings.OPTIMAL_INACCURATE,
    "infeasible": settings.INFEASIBLE,
    "unbounded": settings.UNBOUNDED,
    "infeasible_or_unbounded": settings.INFEASIBLE_OR_UNBOUNDED,
}
# CVXPY reads this option itself, and passes it on nevertheless.
_OPTIONS_OF_CVXPY = {"use_quad_obj": None}


class _Solved(NamedTuple):
    """One solve, which CVXPY keeps for the warm start of the next."""

    problem: glp_prob
    matrix: Any
    result: Result
    duals: Floats | None


class GLPRS(ConicSolver):
    """Solves a linear or mixed-integer problem of CVXPY's with glprs.

    The further arguments of ``prob.solve`` are those of `glprs.solve`, and
    ``prob.solver_stats.extra_stats`` is then its `Result`.

    Args:
        method: That of `glprs.solve`. ``prob.solve`` has an argument of this name for itself.
    """

    MIP_CAPABLE = True
    BOUNDED_VARIABLES = True
    MI_SUPPORTED_CONSTRAINTS = ConicSolver.SUPPORTED_CONSTRAINTS

    def __init__(self, method: str | None = None) -> None:
        super().__init__()
        self._method = method

    def __eq__(self, other: object) -> bool:
        # CVXPY compiles a problem again unless its solver equals that of the last solve.
        return type(other) is type(self) and vars(other) == vars(self)

    def __hash__(self) -> int:
        return hash(self._method)

    def name(self) -> str:
        """Return the name in CVXPY's messages."""
        return "GLPRS"

    def import_solver(self) -> None:
        """Do nothing, as the solver is part of this package."""

    def cite(self, data: Any) -> str:
        """Return an entry for BibTeX."""
        return "@misc{glprs,\n  title = {glprs, a solver for linear and mixed-integer programs}\n}"

    def apply(self, problem: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """Return the data for `solve_via_data`, and those for `invert`."""
        data, inverse_data = super().apply(problem)
        data[settings.BOOL_IDX] = [int(place[0]) for place in problem.x.boolean_idx]
        data[settings.INT_IDX] = [int(place[0]) for place in problem.x.integer_idx]
        # The relative gap depends on the constant.
        data[settings.OFFSET] = inverse_data[settings.OFFSET]
        return data, inverse_data

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, Any],
        solver_cache: dict[str, Any] | None = None,
    ) -> _Solved:
        """Solve. With `warm_start`, go on from the last solve or from the variables' values."""
        cache = {} if solver_cache is None else solver_cache
        last = cache.pop(self.name(), None)
        with refusing_as(SolverError):
            problem = _problem(data, last if warm_start else None)
            is_mip = _core.is_mip(problem)
            start = _start(data, last) if warm_start and is_mip else None
            own = {"verbose": verbose, "method": self._method, "start": start}
            result = run(problem, own, {**solver_opts, **_OPTIONS_OF_CVXPY})
        duals = row_duals(result)
        if result.status == "infeasible" and not is_mip:
            # Crossed bounds of a variable need no multipliers, and have none.
            with suppress(GlpError):
                duals = farkas_certificate(problem)
        cache[self.name()] = solved = _Solved(problem, data[settings.A], result, duals)
        return solved

    def invert(self, solution: _Solved, inverse_data: Any) -> Any:
        """Return CVXPY's ``Solution``, or raise its ``SolverError`` if there is no answer."""
        # CVXPY 1.9.0 looks up every constraint in any mapping of duals, even in an empty one.
        result, duals = solution.result, None
        figures = {
            settings.SOLVE_TIME: result.seconds,
            settings.NUM_ITERS: result.iterations,
            settings.EXTRA_STATS: result,
        }
        if solution.duals is not None:
            constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
            duals = get_dual_values(0.0 - solution.duals, extract_dual_value, constraints)
        status = _STATUSES.get(result.status, settings.USER_LIMIT)
        if status in settings.INF_OR_UNB:
            return failure_solution(status, figures, duals)
        if result.status == "failed":
            raise SolverError("glprs: rounding errors kept the solver from an answer")
        if not result.has_solution:
            # To CVXPY, `user_limit` means that there is a solution.
            raise SolverError(f"glprs has ended with {result.status!r} and no feasible point")
        values = {inverse_data[self.VAR_ID]: result.col_value}
        return Solution(status, result.objective, values, duals, figures)


def _problem(data: dict[str, Any], last: _Solved | None) -> glp_prob:
    """Return the problem of `data`, with the basis and if possible the factors of the `last`."""
    cost, matrix, sides = data[settings.C], data[settings.A], data[settings.B]
    lower, upper = (
        np.full(len(cost), default) if data[key] is None else np.array(data[key], np.float64)
        for key, default in ((settings.LOWER_BOUNDS, -inf), (settings.UPPER_BOUNDS, inf))
    )
    integer, binary = np.zeros(len(cost), bool), data[settings.BOOL_IDX]
    if marked := binary + data[settings.INT_IDX]:
        integer[marked] = True
        lower[binary], upper[binary] = lower[binary].clip(min=0), upper[binary].clip(max=1)
    row_lower = np.array(sides, np.float64)
    row_lower[data[ConicSolver.DIMS].zero :] = -inf
    rows = {"lower": row_lower, "upper": sides}
    cols: dict[str, Any] = {"cost": cost, "lower": lower, "upper": upper, "integer": integer}
    if last is not None and _are_equal(last.matrix, matrix):
        set_rows(problem := last.problem, range(len(sides)), **rows)
        set_cols(problem, range(len(cost)), **cols)
    else:
        problem = from_matrix(matrix, rows, cols)
        if last is not None and last.matrix.shape == matrix.shape and last.duals is not None:
            set_basis(problem, get_basis(last.problem))
    set_aim(problem, False, data[settings.OFFSET])
    return problem


def _are_equal(first: Any, second: Any) -> bool:
    parts = ("shape", "indptr", "indices", "data")
    return all(np.array_equal(getattr(first, it), getattr(second, it)) for it in parts)


def _start(data: dict[str, Any], last: _Solved | None) -> Any:
    """Return the values of the variables, and for those without one that of the `last` solve."""
    program, values = data[settings.PARAM_PROB], np.full(len(data[settings.C]), np.nan)
    if last is not None and last.result.has_solution and len(last.result.col_value) == len(values):
        values[:] = last.result.col_value
    for variable in program.variables:
        if variable.value is not None:
            first = program.var_id_to_col[variable.id]
            values[first : first + variable.size] = np.ravel(variable.value, order="F")
    return start_of(values.tolist())
