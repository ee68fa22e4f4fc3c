"""The problems of a campaign, as dense arrays."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import gcd
from typing import Any

import glprs
import numpy as np
from glprs._base import bulk
from numpy.typing import NDArray

from benchmarks.checker import Floats

Mask = NDArray[np.bool_]

# A cost that is so many times all others is a penalty, beside which the others still matter.
_OUTSIZE = 1e5


@dataclass(frozen=True, eq=False)
class Problem:
    """A problem whose bounds are given for the rows and then the columns."""

    matrix: Floats
    cost: Floats
    lower: Floats
    upper: Floats
    integer: Mask
    maximize: bool = False
    constant: float = 0.0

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

    @cached_property
    def extended(self) -> NDArray[np.longdouble]:
        """The matrix with the extra digits that keep a check's own errors out of its result."""
        return self.matrix.astype(np.longdouble)

    @cached_property
    def magnitudes(self) -> Floats:
        return np.abs(self.matrix)

    @cached_property
    def step(self) -> float:
        """The least change of an objective that takes whole values, and otherwise zero."""
        if self.cost[~self.integer].any() or (self.cost != self.cost.round()).any():
            return 0.0
        return float(gcd(*map(int, self.cost.tolist())))

    @cached_property
    def _ordinary_cost(self) -> Floats:
        sizes = np.abs(self.cost)
        second = np.sort(sizes)[-2:][0]
        return np.where(sizes >= _OUTSIZE * second, 0, self.cost) if second else self.cost

    def objective(self, x: Floats) -> float:
        """The objective at `x`, as one to minimize and without the constant."""
        return self.sense * float(self.cost @ x.astype(np.longdouble))

    def objective_size(self, x: Floats) -> float:
        """What a tolerance on the objective at `x` is relative to."""
        return max(1.0, min(abs(float(self.cost @ x)), abs(float(self._ordinary_cost @ x))))

    def values(self, x: Floats) -> NDArray[np.longdouble]:
        """The value of each row and column."""
        return np.concatenate([self.extended @ x, x])

    def terms(self, x: Floats) -> Floats:
        """The sum of the sizes of the terms of each row and column."""
        sizes = np.abs(x)
        return np.concatenate([self.magnitudes @ sizes, sizes])

    def misses(self, x: Floats) -> tuple[Floats, Floats]:
        """How far each row and column is outside its bounds, and its nearest value within them."""
        values = self.values(x)
        nearest = np.minimum(np.maximum(values, self.lower), self.upper)
        return np.abs(values - nearest), nearest

    def arrays(self) -> tuple[Floats, Floats, Floats, Floats]:
        return self.matrix, self.cost, self.lower, self.upper

    def has_data_of(self, other: "Problem") -> bool:
        return self is other or all(map(np.array_equal, self.arrays(), other.arrays()))

    def arguments(self) -> dict[str, Any]:
        """The arguments of `glprs.from_arrays`."""
        return {
            "cost": self.cost,
            "matrix": self.matrix,
            **self.bounds(),
            "integer": self.integer,
            "maximize": self.maximize,
            "constant": self.constant,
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
    def model(self) -> bulk.Model:
        """The problem as the solvers load it, for `glprs.from_arrays` takes as long as a solve."""
        cols, rows = self.matrix.T.nonzero()
        fields: dict[str, Any] = {"row_names": (), "col_names": (), **self.arguments()}
        values = fields.pop("matrix")[rows, cols]
        starts = np.searchsorted(cols, np.arange(self.cols + 1))
        return bulk.Model(starts=starts, indices=rows, values=values, **fields)

    def build(self) -> glprs.glp_prob:
        problem = glprs.glp_create_prob()
        bulk.load(problem, self.model)
        return problem

    def part(self, kept: Mask) -> "Problem":
        """The problem with only the rows and columns that `kept` marks."""
        rows, cols = kept[: self.rows], kept[self.rows :]
        matrix, lower, upper = self.matrix[rows][:, cols], self.lower[kept], self.upper[kept]
        return Problem(
            matrix, self.cost[cols], lower, upper, self.integer[cols], self.maximize, self.constant
        )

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
