"""glprs as one of linopy's solver classes."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np
from linopy import constants
from linopy.common import values_to_lookup_array
from linopy.persistent import UnsupportedUpdate, VarKind
from linopy.solvers import FILE_IO_APIS, Solver, SolverFeature

from ... import _core
from ..._arrays.edits import set_coefficients, set_cols, set_rows
from ..._core import glp_prob
from ..._formats import glp_read_mip, glp_read_sol, glp_write_mip, glp_write_sol
from ..._solving.result import Result
from .._shared.building import set_aim
from .._shared.files import transfer
from .._shared.solving import finite_or_none, row_duals, run
from .._shared.subsets import infeasible_subset
from ._matrices import is_scaled, scaling
from ._problem import translate

_Condition, _Status = constants.TerminationCondition, constants.SolverStatus
_CONDITIONS = {
    "optimal": _Condition.optimal,
    "infeasible": _Condition.infeasible,
    "unbounded": _Condition.unbounded,
    "infeasible_or_unbounded": _Condition.infeasible_or_unbounded,
    "gap_limit": _Condition.suboptimal,
    "time_limit": _Condition.time_limit,
    "iteration_limit": _Condition.iteration_limit,
    "node_limit": _Condition.terminated_by_limit,
    "objective_limit": _Condition.terminated_by_limit,
    "memory_limit": _Condition.resource_interrupt,
    "stopped": _Condition.user_interrupt,
    "failed": _Condition.internal_solver_error,
}
_FILE_OPTIONS = ("explicit_coordinate_names", "slice_size", "progress")


class GLPRS(Solver):
    """Solves a model of linopy's with glprs, in memory. ``m.solver_model`` is then its `glp_prob`.

    The options are the arguments of `glprs.solve`, and PyPSA's ``log_to_console`` for ``verbose``.
    """

    display_name = "glprs"
    features = frozenset(
        SolverFeature[name]
        for name in (
            "INTEGER_VARIABLES",
            "DIRECT_API",
            "SOLUTION_FILE_NOT_NEEDED",
            "IIS_COMPUTATION",
            "SOS_CONSTRAINTS",
            "INDICATOR_CONSTRAINTS",
            "SEMI_CONTINUOUS_VARIABLES",
            "MIP_DUAL_BOUND_REPORT",
        )
    )
    supports_persistent_update = True

    io_api: str | None

    def __post_init__(self) -> None:
        super().__post_init__()
        # The model always goes through memory. A format is only that of a file which is kept.
        self._file_format = self.io_api if self.io_api in FILE_IO_APIS else None
        self.io_api = "direct"

    @classmethod
    def is_available(cls) -> bool:
        """Return True, as the solver is part of this package."""
        return True

    def infeasible_labels(self) -> list[int]:
        """Return the labels of the constraints in an irreducible infeasible subset."""
        switched = [
            it.labels.values for it in self.model.constraints.data.values() if it.is_indicator
        ]
        indicators = [label for labels in switched for label in labels[labels >= 0].tolist()]
        subset = infeasible_subset(self.solver_model, row=self._clabels, indicator=indicators)
        return sorted({int(label) for label, _ in subset})

    def _build_direct(
        self,
        *,
        set_names: bool = False,
        problem_fn: Path | None = None,
        **options: Any,
    ) -> None:
        # linopy has made an empty file of this name, and removes it only if it finds it here.
        self._problem_fn = problem_fn
        self._file_options = {name: options[name] for name in _FILE_OPTIONS if name in options}
        names_coordinates = options.get("explicit_coordinate_names", False)
        self.solver_model = translate(self.model, set_names or names_coordinates, names_coordinates)
        self.sense = self.model.sense
        self._cache_model_labels(self.model)

    def _run_direct(
        self,
        solution_fn: Path | None = None,
        log_fn: Path | None = None,
        warmstart_fn: Path | None = None,
        basis_fn: Path | None = None,
        **_: Any,
    ) -> Any:
        problem, options = self.solver_model, dict(self.options)
        own = {"verbose": options.pop("log_to_console", True), "log": log_fn}
        is_mip = _core.is_mip(problem) and not options.get("relax")
        read, write = (glp_read_mip, glp_write_mip) if is_mip else (glp_read_sol, glp_write_sol)
        # With `keep_files`, and else only at the caller's word, there is a file for the solution.
        if solution_fn is not None and self._problem_fn is not None:
            self.model.to_file(self._problem_fn, io_api=self._file_format, **self._file_options)
        if warmstart_fn is not None and (fault := transfer(read, problem, warmstart_fn)):
            warnings.warn(f"glprs goes on without the warm start: {fault}", stacklevel=2)
        result = run(problem, own, options)
        for path in filter(None, (solution_fn, basis_fn)):
            if fault := transfer(write, problem, path):
                raise OSError(fault)
        status = _status(result)
        solution = self._solution(result) if status.is_ok else constants.Solution()
        report = constants.SolverReport(
            runtime=result.seconds,
            mip_gap=finite_or_none(result.gap),
            dual_bound=finite_or_none(result.bound / scaling(self.model.objective)),
            simplex_iterations=result.iterations,
        )
        return self._make_result(status, solution, solver_model=problem, report=report)

    def _solution(self, result: Result) -> Any:
        values = values_to_lookup_array(result.col_value, self._vlabels, size=self._n_vars)
        solution = constants.Solution(values, objective=result.objective)
        if (duals := row_duals(result)) is not None:
            solution.dual = values_to_lookup_array(duals, self._clabels, size=self._n_cons)
        return solution

    # The edits of a solver that is kept between solves. After a refusal linopy starts anew.

    def _validate_update(self, diff: Any) -> None:
        super()._validate_update(diff)
        if is_scaled(self.model):
            raise UnsupportedUpdate("the edits of a scaled model are not in the solver's units")
        if any(_core.feature_counts(self.solver_model)):
            raise UnsupportedUpdate("sets, indicators and semi-continuous variables are not edited")

    def _apply_var_bounds(self, ctx: glp_prob, indices: Any, lower: Any, upper: Any) -> None:
        set_cols(ctx, indices, lower=lower, upper=upper)

    def _apply_var_types(self, ctx: glp_prob, positions: Any, kinds: Any) -> None:
        if np.any(kinds == VarKind.SEMI_CONTINUOUS):
            raise UnsupportedUpdate("a variable has become semi-continuous")
        set_cols(ctx, positions, integer=kinds != VarKind.CONTINUOUS)

    def _apply_con_rhs(self, ctx: glp_prob, diff: Any) -> None:
        lower, upper = diff.con_rhs_as_bounds()
        set_rows(ctx, diff.con_rhs_indices, lower=lower, upper=upper)

    def _apply_con_coefs(self, ctx: glp_prob, rows: Any, cols: Any, vals: Any) -> None:
        set_coefficients(ctx, rows, cols, vals)

    def _apply_obj_linear(self, ctx: glp_prob, indices: Any, values: Any) -> None:
        set_cols(ctx, indices, cost=values)

    def _apply_obj_sense(self, ctx: glp_prob, sense: str) -> None:
        set_aim(ctx, sense == "max", 0.0)


def _status(result: Result) -> Any:
    """linopy loads a solution if the status is "ok", which it would call every limit."""
    status = constants.Status.from_termination_condition(_CONDITIONS[result.status])
    status.legacy_status = result.status
    if result.has_solution and result.status != "failed":
        status.status = _Status.ok
    elif status.is_ok:
        status.status = _Status.warning
    return status
