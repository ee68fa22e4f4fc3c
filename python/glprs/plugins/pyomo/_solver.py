"""glprs as a persistent solver of ``pyomo.contrib.solver``."""

import logging
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, timezone
from typing import Any

from pyomo.common.collections import ComponentSet
from pyomo.common.config import Bool, ConfigValue
from pyomo.common.timing import HierarchicalTimer
from pyomo.contrib.solver.common.base import Availability, PersistentSolverBase
from pyomo.contrib.solver.common.config import PersistentBranchAndBoundConfig
from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition
from pyomo.contrib.solver.common.util import (
    IncompatibleModelError,
    NoFeasibleSolutionError,
    NoOptimalSolutionError,
    get_objective,
)
from pyomo.core.base import Block, Constraint, Objective, SOSConstraint, Suffix
from pyomo.core.base.block import BlockData
from pyomo.core.base.component import ActiveComponent
from pyomo.core.base.suffix import active_import_suffix_generator
from pyomo.core.staleflag import StaleFlagManager

from ... import _core
from ..._solving.result import Result
from .._shared.solving import finite_or_none, run, start_of
from .._shared.subsets import Member, infeasible_subset
from .._shared.versions import version_numbers
from ._loader import Loader
from ._mirror import Mirror

_Condition = TerminationCondition
_CONDITIONS = {
    "optimal": _Condition.convergenceCriteriaSatisfied,
    "gap_limit": _Condition.convergenceCriteriaSatisfied,
    "infeasible": _Condition.provenInfeasible,
    "unbounded": _Condition.unbounded,
    "infeasible_or_unbounded": _Condition.infeasibleOrUnbounded,
    "time_limit": _Condition.maxTimeLimit,
    "node_limit": _Condition.iterationLimit,
    "iteration_limit": _Condition.iterationLimit,
    "objective_limit": _Condition.objectiveLimit,
    "memory_limit": _Condition.interrupted,
    "stopped": _Condition.interrupted,
    "failed": _Condition.error,
}
# Any other active component, such as a disjunction, needs one of Pyomo's transformations first.
_UNDERSTOOD = (Block, Constraint, Objective, SOSConstraint, Suffix)


def _config() -> Any:
    config = PersistentBranchAndBoundConfig()
    for name, noun in (("warmstart", "all"), ("warmstart_discrete_vars", "the integer")):
        description = f"Whether to start from the values of {noun} variables."
        config.declare(name, ConfigValue(default=False, domain=Bool, description=description))
    return config


@contextmanager
def _timed(timer: Any, step: str) -> Iterator[None]:
    timer.start(step)
    try:
        yield
    finally:
        timer.stop(step)


def warn_of_idle(option: str) -> None:
    """Log that one of Pyomo's options means nothing to a solver without files."""
    logging.getLogger("pyomo.solvers").warning("%s has no effect with glprs", option)


def _active(block: Any, kind: Any) -> list[Any]:
    return list(block.component_data_objects(kind, active=True, descend_into=True))


class GLPRS(PersistentSolverBase):
    """Solves a linear or mixed-integer model of Pyomo's with glprs.

    Solving the same model again sends only its changes, and goes on from the last basis or
    solution. The ``solver_options`` are the arguments of `glprs.solve`, and
    ``results.extra_info.result`` is its `Result`.
    """

    CONFIG = _config()
    _has_labels = False

    def __init__(self, **config: Any) -> None:
        super().__init__(**config)
        self._model: Any = None
        self._mirror = Mirror()

    def available(self) -> Any:
        """Return that the solver is there, as it is part of this package."""
        return Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        """Return the version of glprs."""
        return version_numbers(_core.__version__)

    def solve(self, model: Any, **settings: Any) -> Any:
        """Solve `model` with ``self.config`` and these `settings`, and return its ``Results``."""
        began, timestamp = time.perf_counter(), datetime.now(timezone.utc)
        config = self.config(value=settings, preserve_implicit=True)
        if config.working_dir is not None:
            warn_of_idle("working_dir")
        if config.symbolic_solver_labels and not self._has_labels:
            warn_of_idle("symbolic_solver_labels")
        timer = config.timer = config.timer or HierarchicalTimer()
        StaleFlagManager.mark_all_as_stale()
        with _timed(timer, "update" if model is self._model else "set_instance"):
            self._follow(model, config.auto_updates)
        with _timed(timer, "optimize"):
            result, log = self._run(config)
        results = self._results(result)
        results.solver_config, results.solver_log = config, log
        is_converged = results.termination_condition is _Condition.convergenceCriteriaSatisfied
        if config.raise_exception_on_nonoptimal_result and not is_converged:
            raise NoOptimalSolutionError
        if config.load_solutions:
            if not result.has_solution:
                raise NoFeasibleSolutionError
            with _timed(timer, "load solution"):
                results.solution_loader.load_solution()
        results.timing_info.start_timestamp, results.timing_info.timer = timestamp, timer
        results.timing_info.wall_time = time.perf_counter() - began
        return results

    def find_iis(self, model: Any) -> list[Member]:
        """Return an irreducible infeasible subset of `model`, or an empty list if that is feasible.

        A member is a constraint or a variable with its side, ``"lower"`` or ``"upper"``, or a
        special ordered set with None.
        """
        self._follow(model, self.config.auto_updates)
        it = self._mirror
        return infeasible_subset(it.problem, row=[*it.rows], column=it.variables, set=[*it.sets])

    def set_instance(self, model: Any, **settings: Any) -> None:
        """Send all of `model`, in the place of any other. `settings` go into ``self.config``."""
        if not isinstance(model, BlockData):
            raise IncompatibleModelError(
                "glprs takes the models of pyomo.environ, not of its kernel"
            )
        for name, setting in settings.items():
            self.config[name] = setting
        self._model, self._mirror = model, Mirror()
        self.add_block(model)

    def add_block(self, block: Any) -> None:
        """Add the active constraints and sets of `block`, and its objective if it has one."""
        with self._editing() as mirror:
            _refuse_untransformed(block)
            mirror.add_constraints(_active(block, Constraint))
            mirror.set_sets([*mirror.sets, *_active(block, SOSConstraint)])
            if (objective := get_objective(block)) is not None:
                mirror.set_objective(objective)

    def remove_block(self, block: Any) -> None:
        """Remove the constraints, the sets and the objective that `block` has brought."""
        with self._editing() as mirror:
            kinds = (Constraint, SOSConstraint, Objective)
            own = ComponentSet(block.component_data_objects(kinds, descend_into=True))
            mirror.remove_constraints([it for it in mirror.rows if it in own])
            mirror.set_sets([it for it in mirror.sets if it not in own])
            if mirror.objective in own:
                mirror.set_objective(None)

    def add_constraints(self, cons: Sequence[Any]) -> None:
        """Add constraints. Their variables come with them."""
        with self._editing() as mirror:
            mirror.add_constraints(cons)

    def remove_constraints(self, cons: Sequence[Any]) -> None:
        """Remove constraints, and the variables that only they have."""
        with self._editing() as mirror:
            mirror.remove_constraints(list(cons))

    def add_sos_constraints(self, cons: Sequence[Any]) -> None:
        """Add special ordered sets."""
        with self._editing() as mirror:
            mirror.set_sets([*mirror.sets, *cons])

    def remove_sos_constraints(self, cons: Sequence[Any]) -> None:
        """Remove special ordered sets."""
        with self._editing() as mirror:
            removed = set(cons)
            mirror.set_sets([it for it in mirror.sets if it not in removed])

    def set_objective(self, obj: Any) -> None:
        """Replace the objective, or with None remove it."""
        with self._editing() as mirror:
            mirror.set_objective(obj)

    def update_variables(self, variables: Sequence[Any]) -> None:
        """Send the bounds and domains of `variables`, and the values of the fixed ones."""
        with self._editing() as mirror:
            mirror.update_variables(variables)
            mirror.check_inputs(parameters=False, fixed=True, named=False)

    def update_parameters(self) -> None:
        """Send all that rests on the mutable parameters."""
        with self._editing() as mirror:
            mirror.update_variables(mirror.with_mutable_bounds())
            mirror.check_inputs(parameters=True, fixed=False, named=False)

    def update(self) -> None:
        """Send the changes of the model that ``config.auto_updates`` asks to look for."""
        self._update(self.config.auto_updates)

    @contextmanager
    def _editing(self) -> Iterator[Mirror]:
        """An edit that fails may be half done, so the next solve then starts anew."""
        if self._model is None:
            raise RuntimeError("glprs has no model; call set_instance or solve first")
        try:
            yield self._mirror
            self._mirror.send_outdated()
        except BaseException:
            self._model = None
            raise

    def _follow(self, model: Any, wanted: Any) -> None:
        if model is self._model:
            self._update(wanted)
        else:
            self.set_instance(model)
        self._mirror.remove_unused()

    def _update(self, wanted: Any) -> None:
        with self._editing() as mirror:
            model, sets, new = self._model, list(mirror.sets), []
            if wanted.check_for_new_or_removed_constraints:
                _refuse_untransformed(model)
                present, sets = (
                    dict.fromkeys(_active(model, Constraint)),
                    _active(model, SOSConstraint),
                )
                mirror.remove_constraints([it for it in mirror.rows if it not in present])
                new = [it for it in present if it not in mirror.rows]
            if wanted.check_for_new_or_removed_constraints or wanted.update_constraints:
                mirror.set_sets(sets)
            if (
                wanted.check_for_new_objective
                and (it := get_objective(model)) is not mirror.objective
            ):
                mirror.set_objective(it)
            if wanted.update_objective:
                mirror.check_objective()
            if wanted.update_constraints:
                mirror.check_constraints()
            mirror.check_inputs(
                wanted.update_parameters, wanted.update_vars, wanted.update_named_expressions
            )
            mirror.send_outdated()
            mirror.add_constraints(new)
            mirror.remove_unused()
            if wanted.update_vars:
                mirror.update_variables(mirror.variables)
            elif wanted.update_parameters:
                mirror.update_variables(mirror.with_mutable_bounds())

    def _run(self, config: Any) -> tuple[Result, str]:
        """Solve, and return the result and the log."""
        lines: list[str] = []
        streams = list(config.tee)

        def log(line: str) -> None:
            lines.append(f"{line}\n")
            for stream in streams:
                stream.write(lines[-1])
                stream.flush()

        suffixes = {name for name, _ in active_import_suffix_generator(self._model)}
        own = {
            "time_limit": config.time_limit,
            "threads": config.threads,
            "gap": config.rel_gap,
            "mip_abs_gap": config.abs_gap,
            "duals": not suffixes.isdisjoint(("dual", "rc")),
            "log": log,
        }
        problem = self._mirror.problem
        # An LP's own basis is a better start than one that is guessed from its values.
        is_wanted = config.warmstart or config.warmstart_discrete_vars
        if is_wanted and (
            _core.is_mip(problem) or (config.warmstart and not _core.iterations(problem))
        ):
            own["start"] = start_of(
                it.value if config.warmstart or it.is_integer() else None
                for it in self._mirror.variables
            )
        return run(problem, own, config.solver_options.value()), "".join(lines)

    def _results(self, result: Result) -> Any:
        results = Results()
        results.solution_loader = Loader(self._model, self._mirror, result)
        results.termination_condition = _CONDITIONS[result.status]
        if result.has_solution:
            is_optimal = result.status == "optimal"
            results.solution_status = SolutionStatus["optimal" if is_optimal else "feasible"]
        if self._mirror.objective is not None:
            results.incumbent_objective = result.objective if result.has_solution else None
            results.objective_bound = finite_or_none(result.bound)
        results.solver_name, results.solver_version = self.name, self.version()
        results.extra_info.result = result
        return results


def _refuse_untransformed(block: Any) -> None:
    for kind in block.collect_ctypes(active=True):
        if kind not in _UNDERSTOOD and issubclass(kind, ActiveComponent):
            message = f"glprs cannot take an active {kind.__name__}; transform the model first"
            raise IncompatibleModelError(message)
