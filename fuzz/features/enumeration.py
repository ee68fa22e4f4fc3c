"""Solves a small model cell by cell.

A *cell* fixes the integer columns, and chooses one alternative of each constraint. What is left is
a linear program, which HiGHS solves.
"""

from collections.abc import Iterator
from itertools import pairwise, product
from math import inf

import highspy
import numpy as np
from glprs import Piecewise

from .models import Floats, Model

# The coefficients by column, and the two bounds.
Row = tuple[dict[int, float], float, float]
Alternatives = list[list[Row]]


def _segments(it: Piecewise, result: int) -> Alternatives:
    def line(left: float, right: float, x: float, y: float, slope: float) -> list[Row]:
        side = y - slope * x
        return [({it.col: 1}, left, right), ({result: 1, it.col: -slope}, side, side)]

    alternatives: Alternatives = [
        line(a, b, a, y, (next_y - y) / (b - a))
        if a < b
        else [({it.col: 1}, a, a), ({result: 1}, min(y, next_y), max(y, next_y))]
        for (a, y), (b, next_y) in pairwise(zip(it.x, it.y, strict=True))
    ]
    if it.before is not None:
        alternatives.append(line(-inf, it.x[0], it.x[0], it.y[0], it.before))
    if it.after is not None:
        alternatives.append(line(it.x[-1], inf, it.x[-1], it.y[-1], it.after))
    return alternatives


def disjunctions(model: Model) -> Iterator[Alternatives]:
    """Each constraint as its alternatives. Cost function k has the column ``len(cost) + k``."""
    for sos in model.sos:
        cols = [j for _, j in sorted(zip(sos.weights, sos.cols, strict=True))]
        windows = [cols[k : k + sos.type] for k in range(len(cols) - sos.type + 1)]
        yield [[({j: 1}, 0, 0) for j in cols if j not in window] for window in windows]
    for j in np.flatnonzero(model.semi).tolist():
        yield [[({j: 1}, 0, 0)], [({j: 1}, model.col_lower[j], model.col_upper[j])]]
    for it in model.indicators:
        row = (dict(zip(it.cols, it.values, strict=True)), it.lower, it.upper)
        yield [[({it.col: 1}, 1 - it.value, 1 - it.value)], [row]]
    for k, function in enumerate(model.piecewise):
        yield _segments(
            function, len(model.cost) + k if function.result is None else function.result
        )


class Enumeration:
    """The cells of `model`. A cost has one more element for each function, as in `disjunctions`."""

    def __init__(self, model: Model) -> None:
        self._highs = highs = highspy.Highs()  # type: ignore[no-untyped-call]
        for option, value in (("output_flag", False), ("presolve", "off"), ("solver", "simplex")):
            highs.setOptionValue(option, value)
        free = np.full(len(model.piecewise), inf)
        lower = np.append(np.where(model.semi, model.col_lower.clip(max=0), model.col_lower), -free)
        upper = np.append(np.where(model.semi, model.col_upper.clip(min=0), model.col_upper), free)
        highs.addVars(len(lower), lower, upper)
        for row, low, high in zip(model.matrix, model.row_lower, model.row_upper, strict=True):
            self.add_row((dict(enumerate(row)), low, high))
        self._choices = [
            [
                [(self.add_row((row[0], -inf, inf)), *row[1:]) for row in rows]
                for rows in alternatives
            ]
            for alternatives in disjunctions(model)
        ]
        self._integers = np.flatnonzero(model.integer).astype(np.int32)
        self._ranges = [range(int(lower[j]), int(upper[j]) + 1) for j in self._integers]
        self.cost = np.append(model.cost, [it.result is None for it in model.piecewise])

    def add_row(self, row: Row) -> int:
        """Add a row, and return its number."""
        terms, lower, upper = row
        cols, values = np.array(list(terms), np.int32), np.array(list(terms.values()), float)
        self._highs.addRow(lower, upper, len(cols), cols, values)
        return int(self._highs.getNumRow()) - 1

    def minima(self, cost: Floats) -> dict[tuple[int, ...], float]:
        """The least `cost` for each feasible choice of the integer columns."""
        highs, found = self._highs, dict[tuple[int, ...], float]()
        highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost)
        for chosen in product(*self._choices):
            rows = [row for alternative in chosen for row in alternative]
            for row in rows:
                highs.changeRowBounds(*row)
            for point in product(*self._ranges):
                values = np.array(point, float)
                highs.changeColsBounds(len(point), self._integers, values, values)
                if (least := self._minimum()) < found.get(point, inf):
                    found[point] = least
            for i, _, _ in rows:
                highs.changeRowBounds(i, -inf, inf)
        return found

    def _minimum(self) -> float:
        statuses = highspy.HighsModelStatus
        for _ in range(2):
            self._highs.run()
            status = self._highs.getModelStatus()
            if status == statuses.kOptimal:
                return float(self._highs.getObjectiveValue())
            if status in (statuses.kInfeasible, statuses.kUnbounded):
                return inf if status == statuses.kInfeasible else -inf
            self._highs.clearSolver()
        raise ArithmeticError(f"HiGHS has ended with {status}")
