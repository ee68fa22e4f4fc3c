"""Irreducible infeasible subsets, as vertices of one linear program.

Write each finite bound of a row or column as ``a[k] @ x >= b[k]``. By Farkas's lemma some of them
conflict if and only if there are weights ``w >= 0`` on them with ``w @ a == 0`` and ``w @ b > 0``.
No proper subset conflicts if and only if ``w`` is an extreme ray of the cone of all ``w >= 0`` with
``w @ a == 0`` (Gleeson and Ryan, 1990). So it is enough to maximize ``w @ b`` over that cone, cut
off by a limit on the sum of the weights: the nonzeros of an optimal vertex are the subset.

A bound is a pair: the variable, with the rows before the columns, and its side, lower then upper.
"""

import os
import sys
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._arrays.conversion import Floats, entry_columns, from_triplets
from .._base import bulk
from .._base.constants import GLP_BS, GLP_EBADB, GLP_EMEMLIM, GLP_ESING, GLP_MSG_OFF
from .._core import GlpError, glp_prob
from .._params.smcp import glp_smcp
from .._solvers.exact import glp_exact, glp_exact_col_prim, glp_exact_obj_val
from .._solvers.simplex import glp_simplex

_Indices: TypeAlias = NDArray[np.intp]

# A weight below this share of the greatest is a rounding error, as far as doubles can tell.
_LEAST_WEIGHT = 1e-12
# The relative error of a datum or of a short sum, with a margin for that of the inverse.
_ROUNDING = 1e-14
# The error bound takes a dense inverse. A larger subset is left to the exact solver.
_LARGEST_INVERSE = 2000
# What a thread of OpenBLAS may map, which is also more than the largest inverse takes.
_BYTES_FOR_BLAS = 160 << 20


class Conflict(NamedTuple):
    """Some bounds, and the weights with which they add up to a contradiction."""

    variables: _Indices
    sides: _Indices
    weights: Floats


def all_bounds(model: bulk.Model) -> Floats:
    """Return the table of the bounds, by variable and side."""
    lower = np.concatenate([model.row_lower, model.col_lower])
    return np.stack([lower, np.concatenate([model.row_upper, model.col_upper])], axis=1)


def solve_exactly(problem: glp_prob) -> None:
    """Run `glp_exact` to its end, from the present basis unless that is unfit."""
    parm = glp_smcp(msg_lev=GLP_MSG_OFF)
    code = glp_exact(problem, parm)
    if code in (GLP_EBADB, GLP_ESING):
        _core.set_slack_basis(problem)
        code = glp_exact(problem, parm)
    if code == GLP_EMEMLIM:
        raise GlpError("there is not enough memory to solve the problem")
    if code:
        raise GlpError(f"the exact solver has failed with code {code}")


def _blas_fits_in_memory() -> bool:
    """Return whether NumPy can invert a matrix. Short of memory, OpenBLAS ends the process."""
    if sys.platform != "linux":
        return True
    try:
        # These arrays are never written to, so they take only address space.
        _held = [np.empty(_BYTES_FOR_BLAS, np.uint8) for _ in range(1 + (os.cpu_count() or 1))]
    except MemoryError:
        return False
    return True


def find_conflict(model: bulk.Model, multipliers: Floats) -> Conflict:
    """Return an irreducible subset, given a Farkas certificate in doubles."""
    cone = _Cone(model, np.stack([multipliers > 0, multipliers < 0], axis=1))
    rounded = cone.solve()
    conflict = cone.conflict(rounded)
    if cone.is_certain(rounded):
        return conflict
    if len(exact := cone.solve_exactly()):
        return cone.conflict(exact)
    # The certificate may have lost a multiplier that was too small for doubles.
    whole = _Cone(model, np.full((len(multipliers), 2), True))
    whole.solve()
    if len(exact := whole.solve_exactly()):
        return whole.conflict(exact)
    # In exact arithmetic the problem is feasible: its rows are dependent only up to rounding.
    return conflict


class _Cone:
    """The weights on the `row_sides` that are marked, and on the bounds of those rows' columns.

    The linear program has a column for each of those bounds, a row for each column that they
    touch, and a last row for the sum.
    """

    def __init__(self, model: bulk.Model, row_sides: NDArray[np.bool_]) -> None:
        table, rows = all_bounds(model), len(row_sides)
        usable = np.isfinite(table)
        usable[:rows] &= row_sides
        entries = usable[model.indices].any(axis=1)
        touched, equations = np.unique(entry_columns(model.starts)[entries], return_inverse=True)
        usable[rows:][np.setdiff1d(np.arange(len(model.cost)), touched)] = False
        self._bounds = np.argwhere(usable)

        # A column's own bounds are rows of the identity matrix.
        variables = np.concatenate([model.indices[entries], rows + touched])
        equations = np.concatenate([equations, np.arange(len(touched))])
        values = np.concatenate([model.values[entries], np.ones(len(touched))])
        entry, side = usable[variables].nonzero()
        weight = (usable.cumsum().reshape(-1, 2) - 1)[variables[entry], side]
        count, signs = len(self._bounds), np.array([1.0, -1.0])
        self._cols = np.concatenate([weight, np.arange(count)])
        self._rows = np.concatenate([equations[entry], np.full(count, len(touched))])
        self._values = np.concatenate([signs[side] * values[entry], np.ones(count)])
        self._gain = (signs * table)[usable]
        self._problem = self._program(len(touched))

    def _program(self, equations: int) -> glp_prob:
        count = len(self._bounds)
        program = bulk.Model(
            maximize=True,
            cost=self._gain,
            integer=np.full(count, False),
            row_lower=np.append(np.zeros(equations), -np.inf),
            row_upper=np.append(np.zeros(equations), count),
            col_lower=np.zeros(count),
            col_upper=np.full(count, np.inf),
            **from_triplets(self._rows, self._cols, self._values, count)._asdict(),
            row_names=(),
            col_names=(),
        )
        return bulk.new_problem(program)

    def solve(self) -> _Indices:
        """Solve in floating point, and return the positions of the bounds that have a weight."""
        glp_simplex(self._problem, glp_smcp(msg_lev=GLP_MSG_OFF))
        weights = bulk.basic_solution(self._problem).col_value
        return np.flatnonzero(weights > _LEAST_WEIGHT * weights.max(initial=0))

    def conflict(self, subset: _Indices) -> Conflict:
        """Return the bounds at the positions `subset`, with their weights from the last solve."""
        variables, sides = self._bounds[subset].T
        return Conflict(variables, sides, bulk.basic_solution(self._problem).col_value[subset])

    def is_certain(self, subset: _Indices) -> bool:
        """Return whether `subset` is right in spite of any rounding errors.

        Its weights must solve a square system, so that nothing rests on a cancellation. Skeel's
        bound on their errors must leave each of them positive, and the contradiction too.
        """
        entries = np.isin(self._cols, subset)
        equations, rows = np.unique(self._rows[entries], return_inverse=True)
        if not 0 < len(subset) == len(equations) <= _LARGEST_INVERSE or not _blas_fits_in_memory():
            return False
        system = np.zeros((len(subset), len(subset)))
        system[rows, subset.searchsorted(self._cols[entries])] = self._values[entries]
        try:
            inverse = np.linalg.inv(system)
        except np.linalg.LinAlgError:
            return False
        weights, gain = inverse[:, -1], self._gain[subset]
        with np.errstate(all="ignore"):
            residual = system @ weights
            residual[-1] -= 1
            errors = abs(inverse) @ (2 * abs(residual) + _ROUNDING * (abs(system) @ abs(weights)))
            return bool(np.all(weights > errors) and gain @ weights > abs(gain) @ errors)

    def solve_exactly(self) -> _Indices:
        """Go on in rational arithmetic. The result is empty if these bounds do not conflict."""
        if not len(self._bounds):
            return np.empty(0, np.intp)
        solve_exactly(self._problem)
        if glp_exact_obj_val(self._problem) == 0:
            return np.empty(0, np.intp)
        basic = np.flatnonzero(bulk.basic_solution(self._problem).col_status == GLP_BS)
        return basic[[glp_exact_col_prim(self._problem, j + 1) != 0 for j in basic.tolist()]]
