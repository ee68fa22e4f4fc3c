"""Random sequences of edits in bulk and of `glprs.solve`, against HiGHS from scratch.

Usage: python -m fuzz.edits FIRST_SEED SEQUENCES
"""

import sys
from collections import Counter
from math import inf, isclose
from typing import Any

import glprs
import highspy
import numpy as np
from scipy import sparse

SOLVES = 20


class Twins:
    """A problem, and its data in plain arrays: the matrix, and a table of each axis's numbers."""

    def __init__(self, seed: int) -> None:
        self._rng, self.problem = np.random.default_rng(seed), glprs.from_arrays([])
        self._share_of_integers = 0.3 * (seed % 5 == 0)
        self._sign = 1 if seed % 3 else -1
        glprs.glp_set_obj_dir(self.problem, glprs.GLP_MIN if seed % 3 else glprs.GLP_MAX)
        self.matrix, self.rows, self.cols = np.zeros((0, 0)), np.zeros((0, 2)), np.zeros((0, 4))
        self.add_cols(8)
        self.add_rows(6)

    def _entries(self, *shape: int) -> Any:
        return self._rng.integers(-3, 6, shape) * (self._rng.random(shape) < 0.4)

    def _stored(self, block: Any) -> Any:
        kinds = [np.asarray, sparse.csr_array, sparse.csc_array, sparse.coo_array]
        return kinds[self._rng.integers(4)](block)

    def _some(self, count: int) -> Any:
        return self._rng.permutation(count)[: self._rng.integers(1, 4)]

    def _row_table(self, count: int) -> Any:
        lower, upper = [-inf, -inf, -inf, -9, -2, 0, 1], [1, 4, 9, 30, 99, inf]
        return np.column_stack([self._rng.choice(it, count) for it in (lower, upper)])

    def _col_table(self, count: int) -> Any:
        integer = self._rng.random(count) < self._share_of_integers
        lower = self._rng.choice([0, 0, 0, 0, -2, 1, -inf], count, p=[0.2] * 4 + [0.12, 0.05, 0.03])
        upper = self._rng.choice([1, 3, 8, 8, 20, inf], count)
        # A search among integers without bounds may take long.
        bounds = (np.where(integer, it.clip(-5, 5), it) for it in (lower, upper))
        return np.column_stack([*bounds, self._rng.integers(-5, 9, count), integer])

    def add_rows(self, count: int) -> None:
        """Append so many rows."""
        block, table = self._entries(count, len(self.cols)), self._row_table(count)
        glprs.add_rows(self.problem, self._stored(block), *table.T)
        self.matrix, self.rows = np.vstack([self.matrix, block]), np.vstack([self.rows, table])

    def add_cols(self, count: int) -> None:
        """Append so many columns."""
        block, table = self._entries(len(self.rows), count), self._col_table(count)
        lower, upper, cost, integer = table.T
        glprs.add_cols(self.problem, cost, self._stored(block), lower, upper, integer=integer)
        self.matrix, self.cols = np.hstack([self.matrix, block]), np.vstack([self.cols, table])

    def edit(self) -> None:
        """Make one edit of any kind."""
        problem, kind = self.problem, self._rng.integers(9)
        rows, cols = self._some(len(self.rows)), self._some(len(self.cols))
        if kind < 2:
            (self.add_rows if kind else self.add_cols)(int(self._rng.integers(1, 4)))
        elif kind == 2 and len(self.rows) > 3:
            glprs.del_rows(problem, rows)
            self.matrix, self.rows = (np.delete(it, rows, 0) for it in (self.matrix, self.rows))
        elif kind == 3 and len(self.cols) > 3:
            glprs.del_cols(problem, cols)
            self.matrix, self.cols = np.delete(self.matrix, cols, 1), np.delete(self.cols, cols, 0)
        elif kind == 4:
            self.rows[rows] = table = self._row_table(len(rows))
            glprs.set_rows(problem, rows, lower=table[:, 0], upper=table[:, 1])
        elif kind == 5:
            self.cols[cols] = table = self._col_table(len(cols))
            lower, upper, cost, integer = table.T
            glprs.set_cols(problem, cols, cost=cost, lower=lower, upper=upper, integer=integer)
        elif kind == 6:
            self.cols[cols, 2] += self._rng.integers(-1, 3, len(cols))
            glprs.set_cols(problem, cols, cost=self.cols[cols, 2])
        elif kind == 7:
            self.matrix[rows[0], cols] = self._entries(len(cols))
            glprs.set_coefficients(problem, rows[0], cols, self.matrix[rows[0], cols])
        elif self._rng.random() < 0.3:
            statuses = (
                self._rng.integers(1, 4, len(it), np.uint8) for it in (self.rows, self.cols)
            )
            glprs.set_basis(problem, glprs.Basis(*statuses))

    def _peer(self, cost: Any) -> tuple[str, float]:
        """HiGHS's status, and the minimum of `cost`."""
        highs = highspy.Highs()  # type: ignore[no-untyped-call]
        for option, value in (("output_flag", False), ("presolve", "off"), ("mip_rel_gap", 0.0)):
            highs.setOptionValue(option, value)
        (lower, upper, _, integer), rows = self.cols.T.copy(), sparse.csr_array(self.matrix)
        every = np.arange(len(cost), dtype=np.int32)
        highs.addVars(len(cost), lower, upper)
        highs.changeColsCost(len(cost), every, cost)
        highs.changeColsIntegrality(len(cost), every, integer.astype(np.uint8))
        low, high = self.rows.T.copy()
        highs.addRows(len(low), low, high, rows.nnz, rows.indptr, rows.indices, rows.data)
        highs.run()
        return highs.modelStatusToString(highs.getModelStatus()).lower(), highs.getObjectiveValue()

    def check(self) -> str:
        """Solve, compare, and return the status."""
        result, (_, _, cost, integer) = glprs.solve(self.problem), self.cols.T
        assert (glprs.get_matrix(self.problem, dense=True) == self.matrix).all()
        status, least = self._peer(self._sign * cost)
        if status not in ("optimal", "infeasible"):
            status = "unbounded" if self._peer(0 * cost)[0] == "optimal" else "infeasible"
        assert result.status == status, (result, status)
        if result.status == "optimal":
            x = result.col_value
            assert isclose(result.objective, self._sign * least, abs_tol=1e-5)
            assert isclose(result.objective, cost @ x, abs_tol=1e-7)
            assert np.allclose(result.row_value, self.matrix @ x)
            for at, table in ((x, self.cols), (result.row_value, self.rows)):
                assert np.allclose(at.clip(table[:, 0], table[:, 1]), at, atol=1e-6)
            assert integer.any() or np.allclose(
                result.col_dual + result.row_dual @ self.matrix, cost
            )
        return result.status


def run(seed: int) -> Counter[str]:
    """Return how many solves of one sequence have had each status."""
    twins, statuses = Twins(seed), Counter[str]()
    for step in range(SOLVES):
        for _ in range((seed + step) % 3):
            twins.edit()
        statuses[twins.check()] += 1
    return statuses


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    total = Counter[str]()
    for each in range(first, first + count):
        try:
            total += run(each)
        except AssertionError as error:
            total["wrong"] += 1
            print(f"seed {each}: {error!r:.200}")
    print(dict(total))
    sys.exit(total["wrong"] > 0)
