"""The problems of a campaign, as dense arrays."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import glprs
import numpy as np
from glprs import _bulk
from numpy.typing import NDArray

from benchmarks.checker import Floats

Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Problem:
    """A problem whose bounds are given for the rows and then the columns."""

    matrix: Floats
    cost: Floats
    lower: Floats
    upper: Floats
    integer: Mask
    maximize: bool = False

    @property
    def rows(self) -> int:
        return len(self.matrix)

    @property
    def cols(self) -> int:
        return len(self.cost)

    @property
    def sense(self) -> int:
        """The factor that makes the objective one to minimize."""
        return -1 if self.maximize else 1

    def arguments(self) -> dict[str, Any]:
        """The arguments of `glprs.from_arrays`."""
        return {
            "cost": self.cost,
            "matrix": self.matrix,
            **self.bounds(),
            "integer": self.integer,
            "maximize": self.maximize,
        }

    def bounds(self) -> dict[str, Floats]:
        """The bounds, as arguments of `glprs.set_arrays`."""
        m = self.rows
        return {
            "row_lower": self.lower[:m],
            "row_upper": self.upper[:m],
            "col_lower": self.lower[m:],
            "col_upper": self.upper[m:],
        }

    @cached_property
    def model(self) -> _bulk.Model:
        """The problem as the solvers load it, for `glprs.from_arrays` takes as long as a solve."""
        cols, rows = self.matrix.T.nonzero()
        fields: dict[str, Any] = {"row_names": (), "col_names": (), **self.arguments()}
        values = fields.pop("matrix")[rows, cols]
        starts = np.searchsorted(cols, np.arange(self.cols + 1))
        return _bulk.Model(starts=starts, indices=rows, values=values, **fields)

    def build(self) -> glprs.glp_prob:
        problem = glprs.glp_create_prob()
        _bulk.load(problem, self.model)
        return problem

    def part(self, kept: Mask) -> "Problem":
        """The problem with only the rows and columns that `kept` marks."""
        rows, cols = kept[: self.rows], kept[self.rows :]
        matrix, lower, upper = self.matrix[rows][:, cols], self.lower[kept], self.upper[kept]
        return Problem(matrix, self.cost[cols], lower, upper, self.integer[cols], self.maximize)

    def bounded(self, where: int | Mask, lower: float | Floats, upper: float | Floats) -> "Problem":
        """The problem with other bounds for some rows and columns."""
        changed = replace(self, lower=self.lower.copy(), upper=self.upper.copy())
        changed.lower[where], changed.upper[where] = lower, upper
        return changed

    def with_rows(self, matrix: Floats, lower: float | Floats, upper: float | Floats) -> "Problem":
        """The problem with more rows."""
        places = [self.rows] * len(matrix)
        return replace(
            self,
            matrix=np.vstack([self.matrix, matrix]),
            lower=np.insert(self.lower, places, lower),
            upper=np.insert(self.upper, places, upper),
        )

    def without(self, blank: Mask) -> "Problem":
        """The problem of the same shape in which the rows and columns of `blank` play no part."""
        rows, cols = blank[: self.rows], blank[self.rows :]
        reach = np.where(np.arange(len(blank)) < self.rows, np.inf, 0.0)[blank]
        matrix = np.where(rows[:, None] | cols, 0.0, self.matrix)
        emptied = replace(self, matrix=matrix, cost=np.where(cols, 0.0, self.cost))
        return emptied.bounded(blank, -reach, reach)

    def blanks(self) -> Mask:
        """The rows and columns that are as `without` leaves them."""
        m = self.rows
        is_free = np.isinf(self.lower[:m]) & np.isinf(self.upper[:m])
        is_zero = (self.lower[m:] == 0) & (self.upper[m:] == 0) & (self.cost == 0)
        return np.append(is_free & ~self.matrix.any(axis=1), is_zero & ~self.matrix.any(axis=0))
