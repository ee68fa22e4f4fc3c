"""The solver that ``pyomo.environ.SolverFactory`` makes.

Pyomo's wrapper alone would raise an exception for an infeasible model, keep the options of one call
for the next, and refuse ``warmstart`` and ``logfile``. Programs for its older solvers expect none
of that.
"""

import logging
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from typing import Any

from pyomo.contrib.solver.common.base import LegacySolverWrapper
from pyomo.core.base import SymbolMap
from pyomo.core.base.label import NameLabeler, NumericLabeler
from pyomo.core.base.suffix import active_import_suffix_generator
from pyomo.opt import OptSolver, SolutionStatus, SolverStatus, TerminationCondition

from ._solver import GLPRS, warn_of_idle

_logger = logging.getLogger("pyomo.solvers")

# Where the legacy results have a more exact word than the new ones.
_CONDITIONS = {
    "gap_limit": TerminationCondition.feasible,
    "node_limit": TerminationCondition.maxEvaluations,
    "stopped": TerminationCondition.userInterrupt,
}
_VERDICTS = ("infeasible", "unbounded", "infeasible_or_unbounded")


class LegacyGLPRS(LegacySolverWrapper, GLPRS):
    """`GLPRS` with the arguments and the ``SolverResults`` of Pyomo's older solvers."""

    _has_labels = True

    def __init__(self, solver_io: str | None = None, **config: Any) -> None:
        # These two mean a solver in this process. Pyomo's wrapper refuses every one.
        super().__init__(
            solver_io=None if solver_io in ("python", "direct") else solver_io, **config
        )

    def set_options(self, options: Any) -> None:
        """Add options from a string such as ``"gap=0.01 threads=2"``, or from settings."""
        if isinstance(options, str):
            for name, option in OptSolver._options_string_to_dict(options).items():
                self.options[name] = option
        else:
            super().set_options(options)

    def warm_start_capable(self) -> bool:
        """Return True: `solve` takes ``warmstart=True``."""
        return True

    def solve(
        self,
        model: Any,
        *,
        tee: Any = False,
        load_solutions: bool = True,
        timelimit: float | None = None,
        logfile: str | None = None,
        options: Mapping[str, Any] | None = None,
        options_string: str = "",
        suffixes: Sequence[str] | None = None,
        keepfiles: bool = False,
        report_timing: bool = False,
        **settings: Any,
    ) -> Any:
        """Solve `model`, and load its solution if there is one. The arguments hold for this call.

        Any further argument is a key of ``config``.
        """
        wanted = set(suffixes or ())
        if keepfiles:
            warn_of_idle("keepfiles")
        for name in sorted(wanted - {"dual", "rc"}):
            warn_of_idle(f"the suffix {name!r}")
        settings["solver_options"] = {
            **({"duals": True} if wanted & {"dual", "rc"} else {}),
            **self.options.value(),
            **OptSolver._options_string_to_dict(options_string),
            **(options or {}),
            **settings.get("solver_options", {}),
        }
        settings.setdefault("raise_exception_on_nonoptimal_result", False)
        if timelimit is not None:
            settings["time_limit"] = timelimit
        with ExitStack() as stack:
            streams = [*self.config.tee, tee]
            if logfile is not None:
                streams.append(stack.enter_context(open(logfile, "w", encoding="utf-8")))
            results = GLPRS.solve(self, model, tee=streams, load_solutions=False, **settings)
        wanted.update(name for name, _ in active_import_suffix_generator(model))
        legacy, solution = self._describe(model, results)
        loader = results.solution_loader
        if not loader.get_number_of_solutions():
            if load_solutions:
                condition = legacy.solver.termination_condition
                _logger.warning("glprs has no solution to load into %s: %s", model.name, condition)
        elif load_solutions and not hasattr(model, "solutions"):
            loader.load_solution()
        else:
            is_symbolic = results.solver_config.symbolic_solver_labels
            labeler = NameLabeler() if is_symbolic else NumericLabeler("x")
            _attach(legacy, solution, loader, wanted, SymbolMap(labeler))
            if load_solutions:
                # Unlike the loader, this leaves the solution where ``store_to`` finds it.
                model.solutions.load_from(legacy)
                legacy.solution.clear()
                legacy._smap_id = None
        if report_timing:
            print(results.timing_info.timer)
        return legacy

    def _describe(self, model: Any, results: Any) -> tuple[Any, Any]:
        """Return the ``SolverResults``, and an empty ``Solution`` with its status and gap."""
        legacy, solution = self._map_results(model, results)
        result, solver = results.extra_info.result, legacy.solver
        if result.status in _CONDITIONS:
            solver.termination_condition = _CONDITIONS[result.status]
        if result.status in _VERDICTS:
            solver.status = SolverStatus.warning
        if result.has_solution and solution.status == SolutionStatus.error:
            solution.status = SolutionStatus.feasible
        solver.name, solver.termination_message = self.name, result.status
        solver.wallclock_time = result.seconds
        solver.statistics.branch_and_bound.number_of_created_subproblems = result.nodes
        legacy.problem.number_of_constraints = len(self._mirror.rows)
        legacy.problem.number_of_variables = len(self._mirror.variables)
        legacy._smap_id = None
        return legacy, solution


def _attach(legacy: Any, solution: Any, loader: Any, suffixes: set[str], symbols: Any) -> None:
    """Put the solution into `legacy`, from where ``model.solutions.load_from`` takes it."""
    parts = [(solution.variable, "Value", loader.get_vars())]
    if "rc" in suffixes and loader.has_duals():
        parts.append((solution.variable, "Rc", loader.get_reduced_costs()))
    if "dual" in suffixes and loader.has_duals():
        parts.append((solution.constraint, "Dual", loader.get_duals()))
    for table, key, numbers in parts:
        for component, number in numbers.items():
            table.setdefault(symbols.getSymbol(component), {})[key] = number
    legacy.solution.insert(solution)
    legacy._smap, legacy._smap_id = symbols, id(symbols)
