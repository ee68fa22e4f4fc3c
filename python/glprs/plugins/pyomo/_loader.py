"""The solution of one solve, by Pyomo's components."""

from collections.abc import Sequence
from typing import Any

from pyomo.common.collections import ComponentMap
from pyomo.contrib.solver.common.solution_loader import SolutionLoader
from pyomo.contrib.solver.common.util import NoDualsError, NoReducedCostsError, NoSolutionError

from ..._arrays.conversion import Floats
from ..._arrays.features import get_pool
from ..._routines.pool import glp_mip_pool_size
from ..._solving.result import Result
from .._shared.solving import has_duals
from ._mirror import Mirror


class Loader(SolutionLoader):
    """It stays valid when the model changes. A MIP's solutions are those of its pool."""

    def __init__(self, model: Any, mirror: Mirror, result: Result) -> None:
        self._pyomo_model, self._result = model, result
        self._variables, self._cols = list(mirror.variables), dict(mirror.cols)
        self._rows = dict(mirror.rows)
        self._points: list[Floats] = [result.col_value] if result.has_solution else []
        if self._points and result.history and glp_mip_pool_size(mirror.problem) > 1:
            self._points += list(get_pool(mirror.problem).col_value[1:])
        self._chosen: int | None = None

    def get_number_of_solutions(self) -> int:
        """Return how many solutions there are."""
        return len(self._points)

    def get_solution_ids(self) -> list[int]:
        """Return the numbers of the solutions. The best comes first."""
        return list(range(len(self._points)))

    def _set_solution_id(self, solution_id: int | None) -> int | None:
        if solution_id is not None and solution_id not in self.get_solution_ids():
            raise NoSolutionError(f"there is no solution {solution_id!r}")
        previous, self._chosen = self._chosen, solution_id
        return previous

    def has_duals(self) -> bool:
        """Return whether the chosen solution has duals and reduced costs."""
        return not self._chosen and has_duals(self._result)

    def get_vars(self, vars_to_load: Sequence[Any] | None = None) -> Any:
        """Return the values of these variables, or of all that the solver has."""
        if not self._points:
            raise NoSolutionError
        return self._by_variable(self._points[self._chosen or 0], vars_to_load)

    def get_reduced_costs(self, vars_to_load: Sequence[Any] | None = None) -> Any:
        """Return the reduced costs of these variables, or of all."""
        if not self.has_duals():
            raise NoReducedCostsError
        return self._by_variable(self._result.col_dual, vars_to_load)

    def get_duals(self, cons_to_load: Sequence[Any] | None = None) -> dict[Any, float]:
        """Return the dual values of these constraints, or of all."""
        if not self.has_duals():
            raise NoDualsError
        duals = self._result.row_dual.tolist()
        chosen = self._rows if cons_to_load is None else cons_to_load
        return {it: duals[self._rows[it]] for it in chosen}

    def load_import_suffixes(self) -> None:
        """Fill the suffixes ``dual`` and ``rc``, or empty them if there are no duals."""
        if self.has_duals():
            super().load_import_suffixes()
        else:
            self._collect_and_clear_import_suffixes()

    def _by_variable(self, vector: Floats, variables: Sequence[Any] | None) -> Any:
        if variables is None:
            return ComponentMap(zip(self._variables, vector.tolist(), strict=True))
        return ComponentMap((it, float(vector[self._cols[id(it)]])) for it in variables)
