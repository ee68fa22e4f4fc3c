"""Whole problems and solutions as 0-based NumPy arrays.

Importing this module imports NumPy, so the modules that ``import glprs`` loads do it late.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._core import glp_prob

_DTYPES: dict[str, type[np.generic]] = {
    "cost": np.float64,
    "integer": np.bool_,
    "row_lower": np.float64,
    "row_upper": np.float64,
    "col_lower": np.float64,
    "col_upper": np.float64,
    "starts": np.uintp,
    "indices": np.uintp,
    "values": np.float64,
}


@dataclass(kw_only=True, eq=False)
class Model:
    """A problem's data. A missing bound is infinite, and a missing name is None.

    The matrix is stored by column: column ``j`` has the coefficients ``values[k]`` in the rows
    ``indices[k]``, for ``starts[j] <= k < starts[j + 1]``, in any order.
    """

    name: str | None = None
    objective_name: str | None = None
    maximize: bool = False
    constant: float = 0.0
    cost: NDArray[np.float64]
    integer: NDArray[np.bool_]
    row_lower: NDArray[np.float64]
    row_upper: NDArray[np.float64]
    col_lower: NDArray[np.float64]
    col_upper: NDArray[np.float64]
    starts: NDArray[np.integer]
    indices: NDArray[np.integer]
    values: NDArray[np.float64]
    row_names: Sequence[str | None]
    col_names: Sequence[str | None]


@dataclass(kw_only=True, eq=False)
class Point:
    """The primal values of a stored solution."""

    row_value: NDArray[np.float64]
    col_value: NDArray[np.float64]


@dataclass(kw_only=True, eq=False)
class Solution(Point):
    """The primal and dual values of a stored solution."""

    row_dual: NDArray[np.float64]
    col_dual: NDArray[np.float64]


@dataclass(kw_only=True, eq=False)
class BasicSolution(Solution):
    """The stored basic solution, with its statuses (``GLP_BS``, ...)."""

    row_status: NDArray[np.uint8]
    col_status: NDArray[np.uint8]


def load(problem: glp_prob, model: Model) -> None:
    """Replace all of `problem` by `model`, or raise ``GlpError`` and change nothing.

    Bound types follow from the bounds, and equal bounds mean fixed. Zero coefficients are dropped.
    """
    arrays = {key: np.ascontiguousarray(getattr(model, key), kind) for key, kind in _DTYPES.items()}
    _core.load(problem, vars(model) | arrays)


def export(problem: glp_prob) -> Model:
    """Return a copy of the data of `problem`."""
    return Model(**_core.export_model(problem))


def basic_solution(problem: glp_prob) -> BasicSolution:
    """Return a copy of the basis and the basic solution of `problem`."""
    return BasicSolution(**_core.export_basic_solution(problem))


def interior_solution(problem: glp_prob) -> Solution:
    """Return a copy of the interior solution of `problem`."""
    return Solution(**_core.export_interior_solution(problem))


def integer_solution(problem: glp_prob) -> Point:
    """Return a copy of the integer solution of `problem`."""
    return Point(**_core.export_integer_solution(problem))
