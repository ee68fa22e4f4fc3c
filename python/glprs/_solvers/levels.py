"""Several objectives, solved level by level. A *level* is the sum of those of one priority.

The problem itself is given each level as its costs, so that a callback sees it as usual and each
solve starts from the one before. A row holds each earlier level near its optimum. At the end the
problem has its own costs and rows again.
"""

import copy
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from math import isfinite
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base import bulk, features
from .._base.c_types import ROW
from .._base.constants import (
    GLP_EFAIL,
    GLP_EMIPGAP,
    GLP_FEAS,
    GLP_INFEAS,
    GLP_LO,
    GLP_MAX,
    GLP_MSG_ALL,
    GLP_MSG_ERR,
    GLP_OPT,
    GLP_UP,
)
from .._base.features import Objective
from .._core import glp_prob
from .._output import terminal
from .._params.fields import Settings
from .._routines.matrix import append_row

# The rounding error of a level's optimum, as a share of its terms.
_ROUNDING = 1e-15

_Floats = NDArray[np.float64]


class _Level(NamedTuple):
    priority: int
    cost: _Floats
    constant: float
    abs_tol: float
    rel_tol: float


def _levels(problem: glp_prob, own: Objective) -> Iterator[_Level]:
    objectives = [own, *features.export(problem).objectives]
    for priority in sorted({it.rank.priority for it in objectives}, reverse=True):
        parts = [it for it in objectives if it.rank.priority == priority]
        cost = np.zeros(len(own.values))
        with np.errstate(all="ignore"):
            for it in parts:
                cost[np.array(it.cols, np.intp)] += it.rank.weight * np.array(it.values)
        constant = sum(it.rank.weight * it.constant for it in parts)
        abs_tol, rel_tol = (
            max(it.rank.abs_tol for it in parts),
            max(it.rank.rel_tol for it in parts),
        )
        yield _Level(priority, cost, constant, abs_tol, rel_tol)


def _product(cost: _Floats, x: _Floats) -> float:
    with np.errstate(all="ignore"):
        return float((cost * x).sum())


class _Sequence:
    """The levels of `problem`, and the limits of `settings` that are left for the next one."""

    def __init__(self, problem: glp_prob, settings: Settings) -> None:
        self._problem, self._settings, self._start = problem, settings, time.monotonic()
        self._cost, self._constant = bulk.vectors(problem).cost, _core.cost(problem, 0)
        self.rows = _core.num_lines(problem, ROW)
        rank = features.Rank(*_core.rank(problem, 0))
        own = Objective(range(len(self._cost)), self._cost.tolist(), rank, self._constant)
        self.levels = list(_levels(problem, own))
        self.overflows = not all(
            np.isfinite(np.append(it.cost, it.constant)).all() for it in self.levels
        )
        # A problem that cannot be changed now refuses this, before there is anything to restore.
        _core.set_cost(problem, 0, self._constant)

    def begin(self, level: _Level, counter: str, spent: int) -> Settings:
        """Give the problem the costs of `level`, and return the settings for its solve.

        `counter` names the limit on iterations or nodes, of which earlier levels have `spent` some.
        """
        if self._settings.msg_lev >= GLP_MSG_ALL:
            terminal.write(f"Optimizing the objectives of priority {level.priority}...\n")
        self._set_costs(level.cost, level.constant)
        settings = copy.copy(self._settings)
        milliseconds = round(1000 * (time.monotonic() - self._start))
        for limit, used in (("tm_lim", milliseconds), (counter, spent)):
            if (most := getattr(settings, limit)) is not None:
                setattr(settings, limit, max(0, most - used))
        return settings

    def hold(self, level: _Level, x: _Floats) -> bool:
        """Keep `level` within its tolerances of its value at `x`, unless that value overflows."""
        problem, activity = self._problem, _product(level.cost, x)
        slack = max(level.abs_tol, level.rel_tol * abs(activity + level.constant))
        slack += _ROUNDING * _product(abs(level.cost), abs(x))
        if not isfinite(activity):
            return False
        cols, maximizes = np.flatnonzero(level.cost), _core.sense(problem) == GLP_MAX
        bound = (GLP_LO, activity - slack) if maximizes else (GLP_UP, activity + slack)
        append_row(problem, (cols + 1).tolist(), level.cost[cols].tolist(), *bound)
        return True

    def fail(self) -> int:
        """Say that a level overflows, and return the code for that."""
        if self._settings.msg_lev >= GLP_MSG_ERR:
            terminal.write("Error: the weighted sum of the objectives of one priority overflows\n")
        return GLP_EFAIL

    def objective(self, x: _Floats) -> float:
        """Return the problem's own objective at `x`."""
        return _product(self._cost, x) + self._constant

    def _set_costs(self, cost: _Floats, constant: float) -> None:
        bulk.set_vectors(self._problem, cost=cost)
        _core.set_cost(self._problem, 0, constant)

    @contextmanager
    def restoring(self) -> Iterator[None]:
        """Afterward give the problem its own costs and rows again."""
        try:
            yield
        finally:
            self._set_costs(self._cost, self._constant)
            if added := list(range(self.rows + 1, _core.num_lines(self._problem, ROW) + 1)):
                _core.remove(self._problem, ROW, len(added), [0, *added])


def solve_linear(problem: glp_prob, settings: Settings, solve: Callable[[Settings], int]) -> int:
    """Optimize the levels of the relaxation, each by `solve`, and return the last code.

    The values are those of the last level, which need not be a vertex of the problem. So the basis
    is that of the first, where the next solve should start anyway. A ray is that of the level that
    is unbounded.
    """
    sequence, before = _Sequence(problem, settings), _core.iterations(problem)
    if sequence.overflows:
        return sequence.fail()
    first, code, farkas, ray = None, 0, None, None
    try:
        with sequence.restoring():
            for level in sequence.levels:
                code = solve(sequence.begin(level, "it_lim", _core.iterations(problem) - before))
                solution = bulk.basic_solution(problem)
                # Multipliers for the rows that hold earlier levels prove nothing of the problem.
                farkas, ray = None if first else bulk.farkas(problem), bulk.ray(problem)
                first = first or solution
                if code or _core.basic_status(problem) != GLP_OPT or level is sequence.levels[-1]:
                    break
                if not sequence.hold(level, solution.col_value):
                    code = sequence.fail()
                    break
    finally:
        last = bulk.basic_solution(problem)
        if first is not None:
            last = replace(last, row_status=first.row_status, col_status=first.col_status)
        if code and last.dual_status == GLP_FEAS:
            last = replace(last, dual_status=GLP_INFEAS)
        bulk.restore_solution(problem, replace(last, objective=sequence.objective(last.col_value)))
        if farkas is not None or ray is not None:
            # The problem has dropped its proof when it got its own costs and solution back.
            bulk.store_extras(problem, replace(bulk.extras(problem), farkas=farkas, ray=ray))
    return code


def solve_integer(problem: glp_prob, settings: Settings, solve: Callable[[Settings], int]) -> int:
    """Optimize the levels, each by `solve`, and return the last code that is not 0."""
    sequence = _Sequence(problem, settings)
    if sequence.overflows:
        return sequence.fail()
    best, nodes, code, is_optimal = None, 0, 0, False
    try:
        with sequence.restoring():
            for level in sequence.levels:
                own = sequence.begin(level, "node_lim", nodes)
                if best is not None:
                    own.start = np.append(0, best.col_value)
                code = solve(own) or code
                solution = bulk.integer_solution(problem)
                nodes += solution.nodes
                best = solution if solution.status in (GLP_FEAS, GLP_OPT) else best
                if best is not solution or code not in (0, GLP_EMIPGAP):
                    break
                if not sequence.hold(level, solution.col_value):
                    code = sequence.fail()
                    break
            else:
                is_optimal = not code
    finally:
        _store_integer(problem, sequence, best, nodes, is_optimal)
    return code


def _store_integer(
    problem: glp_prob,
    sequence: _Sequence,
    earlier: bulk.IntegerSolution | None,
    nodes: int,
    is_optimal: bool,
) -> None:
    """Give the solution, or else the `earlier` one, and the pool the problem's own objective."""
    solution, pool = bulk.integer_solution(problem), bulk.pool(problem)
    if solution.status not in (GLP_FEAS, GLP_OPT):
        if earlier is None:
            return
        solution = replace(earlier, row_value=earlier.row_value[: sequence.rows])
    objective = sequence.objective(solution.col_value)
    # A level's bound says nothing of the problem's own objective.
    status, bound = (GLP_OPT, objective) if is_optimal else (GLP_FEAS, None)
    solution = replace(solution, status=status, objective=objective, bound=bound, nodes=nodes)
    bulk.restore_solution(problem, solution)
    points = pool.values.reshape(len(pool.objectives), len(solution.col_value))
    objectives = np.array([sequence.objective(x) for x in points])
    bulk.store_pool(problem, replace(pool, objectives=objectives, bound=None))
