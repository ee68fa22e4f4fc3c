"""The check that a solution from a file is what it claims to be for the problem at hand.

A point is checked against the rows and bounds, and an LP's optimum against its duals. A MIP's
optimum has no such certificate. So the command writes a checksum of the problem and the point with
it, and an optimum without the right one counts only if a short search confirms it.
"""

from copy import copy
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._arrays.conversion import Floats, entry_columns
from .._base import bulk
from .._base.constants import GLP_FEAS, GLP_MSG_OFF, GLP_ON, GLP_OPT
from .._core import glp_prob
from .._formats.calls import say
from .._params.iocp import glp_iocp
from .._routines.integer_solution import glp_mip_status
from .._routines.objectives import glp_get_num_objs
from .._solvers.intopt import glp_intopt
from .checksum import has_checksum
from .solutions import BASIC, INTEGER, INTERIOR, Kind, set_status

# The relative error that a solver may leave in a value or a dual, after it has undone its scaling.
_TOLERANCE = 1e-6
# The relative error of a sum whose terms have been written with 15 digits, with room to spare.
_ROUNDING = 1e-9
# A limit on nodes, not on time, so that the verdict repeats. Most small MIPs need fewer nodes.
_CONFIRMING_NODES = 1000


def verify(problem: glp_prob, kind: Kind, path: str, tm_lim: int) -> bool:
    """Check the solution that was read from `path`. If it is wrong, say why and return False."""
    status = kind.status(problem)
    fault = _find_fault(problem, kind) if status in (GLP_OPT, GLP_FEAS) else None
    if fault is None and kind is INTEGER and status == GLP_OPT and not has_checksum(problem, path):
        fault = _confirm_by_search(problem, tm_lim)
    if fault is not None:
        say(f"{path}: the solution does not fit this problem: {fault}")
    return fault is None


def _find_fault(problem: glp_prob, kind: Kind) -> str | None:
    """Return why the stored solution is not feasible or, if an LP's claims that, not optimal."""
    check = _Check(problem, is_interior=kind is INTERIOR)
    with np.errstate(all="ignore"):
        if kind is INTEGER:
            point = bulk.integer_solution(problem)
            return (
                check.primal_fault(point)
                or check.fractional_column(point)
                or check.other_fault(point)
            )
        solution = (bulk.basic_solution if kind is BASIC else bulk.interior_solution)(problem)
        fault = check.primal_fault(solution)
        # With several objectives the duals are those of the last level.
        has_proof = kind.status(problem) == GLP_OPT and not glp_get_num_objs(problem)
        return fault or (check.dual_fault(solution) if has_proof else None)


def _confirm_by_search(problem: glp_prob, tm_lim: int) -> str | None:
    """Return the fault if there is a better point. An optimum left unproved becomes feasible."""
    parm = glp_iocp(msg_lev=GLP_MSG_OFF, presolve=GLP_ON, use_sol=GLP_ON)
    parm.node_lim, parm.tm_lim = _CONFIRMING_NODES, tm_lim
    with copy(problem) as twin:
        glp_intopt(twin, parm)
        status, best = glp_mip_status(twin), bulk.integer_solution(twin)
    model, claimed = bulk.export(problem), bulk.integer_solution(problem).col_value
    changes = model.cost * (best.col_value - claimed)
    gain = changes.sum() if model.maximize else -changes.sum()
    noise = _TOLERANCE * abs(changes).sum() + _ROUNDING * abs(model.cost * claimed).sum()
    if status in (GLP_OPT, GLP_FEAS) and gain > noise:
        return f"it is not optimal, as another has the objective {best.objective:.10g}"
    if status != GLP_OPT:
        say("The solution is feasible, but nothing shows that it is optimal for this problem")
        set_status(problem, INTEGER, GLP_FEAS)
    return None


class _Check:
    """The conditions on a solution of `problem`. In a vector of both, rows come before columns."""

    def __init__(self, problem: glp_prob, is_interior: bool) -> None:
        model, self._is_convex = bulk.export(problem), _core.convex_costs(problem)
        self._model, self._is_interior = model, is_interior
        self._rows, self._cols = len(model.row_lower), len(model.cost)
        self._entry_rows = model.indices.astype(np.intp)
        self._entry_cols = entry_columns(model.starts)
        self._lower = np.append(model.row_lower, model.col_lower)
        self._upper = np.append(model.row_upper, model.col_upper)

    def primal_fault(self, point: bulk.Point) -> str | None:
        """Check the activities, the bounds and the objective."""
        model, values = self._model, np.append(point.row_value, point.col_value)
        terms = model.values * point.col_value[self._entry_cols]
        errors = abs(np.bincount(self._entry_rows, terms, self._rows) - point.row_value)
        slack = self._primal_slack(point)
        if name := self._first(errors, slack[: self._rows]):
            return f"the activity of {name} is not that of the columns' values"
        if name := self._first(np.maximum(self._lower - values, values - self._upper), slack):
            return f"{name} is outside its bounds"
        terms = np.append(model.cost * point.col_value, model.constant)
        allowed = _ROUNDING * abs(terms).sum() + _ROUNDING * abs(model.cost).sum()
        if not abs(terms.sum() - point.objective) <= allowed:
            return f"its objective is {terms.sum():.10g} here, not {point.objective:.10g}"
        return None

    def fractional_column(self, point: bulk.Point) -> str | None:
        """Check the integer columns."""
        errors = abs(point.col_value - point.col_value.round()) * self._model.integer
        name = self._first(errors, _TOLERANCE, start=self._rows)
        return name and f"{name} is not whole"

    def other_fault(self, point: bulk.Point) -> str | None:
        """Check the sets, the indicator constraints and the semi-continuous columns."""
        x, features = point.col_value, self._model.features
        for k, sos in enumerate(features.sets, 1):
            used = np.flatnonzero(abs(x[list(sos.cols)]) > _TOLERANCE)
            if len(used) and used[-1] - used[0] >= sos.type and not self._is_convex[k - 1]:
                return f"it violates the special ordered set {sos.name or k}"
        for k, it in enumerate(features.indicators, 1):
            terms = x[list(it.cols)] * it.values
            miss = max(it.lower - terms.sum(), terms.sum() - it.upper)
            if round(x[it.col]) == it.value and miss > _TOLERANCE + _ROUNDING * abs(terms).sum():
                return f"it violates the indicator constraint {it.name or k}"
        for j, threshold in features.thresholds.items():
            if _TOLERANCE < abs(x[j]) < threshold * (1 - _ROUNDING) - _TOLERANCE:
                return f"column {self._model.col_names[j] or j + 1} is below its threshold"
        return None

    def dual_fault(self, solution: bulk.Solution) -> str | None:
        """Check the reduced costs, and that no dual points to a bound that is not reached."""
        model, rows = self._model, self._rows
        terms = model.values * solution.row_dual[self._entry_rows]
        reduced = model.cost - np.bincount(self._entry_cols, terms, self._cols)
        sizes = abs(model.cost) + np.bincount(self._entry_cols, abs(terms), self._cols)
        # Solvers' tolerances are absolute, but that would let tiny costs pass for any others.
        unit = min(1.0, abs(model.cost).max(initial=0) or 1.0)
        slack = self._slack(unit, np.append(abs(solution.row_dual), sizes), _TOLERANCE)
        if name := self._first(abs(reduced - solution.col_dual), slack[rows:], start=rows):
            return f"the reduced cost of {name} is not that of the rows' duals"

        duals = np.append(solution.row_dual, solution.col_dual) * (-1 if model.maximize else 1)
        values = np.append(solution.row_value, solution.col_value)
        distances = np.where(duals > 0, values - self._lower, self._upper - values)
        is_open = (abs(duals) > slack) & (distances > self._primal_slack(solution))
        gaps = np.where(is_open, abs(duals) * distances, 0)
        # An interior point stays a little away from its bounds.
        allowed = _TOLERANCE * (unit + abs(solution.objective)) if self._is_interior else 0
        name = self._first(gaps, allowed)
        return name and f"it is not optimal, as the dual value of {name} shows"

    def _primal_slack(self, point: bulk.Point) -> Floats:
        terms = abs(self._model.values * point.col_value[self._entry_cols])
        sizes = np.append(np.bincount(self._entry_rows, terms, self._rows), abs(point.col_value))
        return self._slack(1.0, sizes, _ROUNDING)

    def _slack(self, unit: float, sizes: NDArray[Any], share: float) -> Floats:
        """Return the error that is allowed in each sum whose terms have these `sizes`."""
        slack: Floats = _TOLERANCE * unit + share * sizes
        # The interior-point method measures its errors against the norm of the whole vector.
        return slack + _TOLERANCE * float(sizes.max(initial=0)) if self._is_interior else slack

    def _first(self, errors: Floats, allowed: Floats | float, start: int = 0) -> str | None:
        """Name the first row or column, counted from `start`, whose error is too large or NaN."""
        for k in (start + np.flatnonzero(~(errors <= allowed))[:1]).tolist():
            if k < self._rows:
                return f"row {self._model.row_names[k] or k + 1}"
            return f"column {self._model.col_names[k - self._rows] or k - self._rows + 1}"
        return None
