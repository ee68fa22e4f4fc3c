"""Whole problems and solutions as 0-based NumPy arrays.

Importing this module imports NumPy, so the modules that ``import glprs`` loads do it late.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._core import glp_prob
from . import features
from .features import Features

_core.prepare_numpy()

BOUND_ROUNDING = 1e-7
"""A bound that misses a whole number, or the other bound, by only this is taken to meet it."""

_DTYPES: dict[str, type[np.generic]] = {
    **dict.fromkeys(["cost", "values", "objectives"], np.float64),
    **{
        f"{axis}_{part}": np.float64
        for axis in ["row", "col"]
        for part in ["lower", "upper", "value", "dual", "scale"]
    },
    **dict.fromkeys(["row_status", "col_status"], np.int64),
    "integer": np.bool_,
    "starts": np.uintp,
}


@dataclass(kw_only=True, eq=False)
class Vectors:
    """A problem's costs, kinds and bounds. A missing bound is infinite."""

    cost: NDArray[np.float64]
    integer: NDArray[np.bool_]
    row_lower: NDArray[np.float64]
    row_upper: NDArray[np.float64]
    col_lower: NDArray[np.float64]
    col_upper: NDArray[np.float64]


@dataclass(kw_only=True, eq=False)
class Model(Vectors):
    """A problem's data. A missing name is None, and an empty sequence stands for no names at all.

    The matrix is stored by column: column ``j`` has the coefficients ``values[k]`` in the rows
    ``indices[k]``, for ``starts[j] <= k < starts[j + 1]``, in any order.
    """

    name: str | None = None
    objective_name: str | None = None
    maximize: bool = False
    constant: float = 0.0
    starts: NDArray[np.integer]
    indices: NDArray[np.integer]
    values: NDArray[np.float64]
    row_names: Sequence[str | None]
    col_names: Sequence[str | None]
    features: Features = field(default_factory=Features)


@dataclass(kw_only=True, eq=False)
class Point:
    """The primal values of a stored solution."""

    objective: float
    row_value: NDArray[np.float64]
    col_value: NDArray[np.float64]


@dataclass(kw_only=True, eq=False)
class Solution(Point):
    """The primal and dual values of a stored solution."""

    row_dual: NDArray[np.float64]
    col_dual: NDArray[np.float64]


@dataclass(kw_only=True, eq=False)
class BasicSolution(Solution):
    """The basic solution. The statuses and `ray` are those that the ``glp_get_*`` routines give."""

    row_status: NDArray[np.uint8]
    col_status: NDArray[np.uint8]
    primal_status: int
    dual_status: int
    ray: int = 0


@dataclass(kw_only=True, eq=False)
class InteriorSolution(Solution):
    """The interior solution, with the status of `glp_ipt_status`."""

    status: int
    iterations: int = 0


@dataclass(kw_only=True, eq=False)
class IntegerSolution(Point):
    """The integer solution, with the status of `glp_mip_status`, and what its search has proved."""

    status: int
    bound: float | None = None
    nodes: int = 0


@dataclass(kw_only=True, eq=False)
class Pool:
    """The solutions that a search has kept. `values` has those of one after those of another."""

    objectives: NDArray[np.float64]
    values: NDArray[np.float64]
    bound: float | None


@dataclass(kw_only=True, eq=False)
class Extras:
    """All that a problem holds besides its model and its three solutions.

    Attributes:
        pinched: The number and the status of each variable of type ``GLP_DB`` with equal bounds.
        basis_source: Who chose the basis: nobody (0), the caller (1) or a solver (2).
        bfcp: The fields of `glp_bfcp`, with None for those left alone.
        exact: The objective, the values and the duals from `glp_exact`, rows before columns. Each
            is a numerator in two's complement and a denominator, least significant byte first.
    """

    row_scale: NDArray[np.float64]
    col_scale: NDArray[np.float64]
    pinched: list[tuple[int, int]]
    indexed: bool
    iterations: int
    basis_source: int
    factorized: bool
    bfcp: dict[str, float | None]
    farkas: NDArray[np.float64] | None
    ray: NDArray[np.float64] | None
    exact: list[tuple[bytes, bytes]] | None


_STORES: dict[type[Point], Callable[[glp_prob, Mapping[str, object]], None]] = {
    BasicSolution: _core.store_basic_solution,
    InteriorSolution: _core.store_interior_solution,
    IntegerSolution: _core.store_integer_solution,
}


def _prepared(fields: Mapping[str, Any]) -> dict[str, Any]:
    """Return `fields` with each array in the form that the core takes."""
    prepared = dict(fields)
    for key, value in fields.items():
        if key in _DTYPES and value is not None:
            prepared[key] = np.require(value, _DTYPES[key], ["C", "A"])
            if prepared[key].ndim != 1:
                raise _core.GlpError(f"{key} must have one dimension, not {prepared[key].ndim}")
    return prepared


def load(problem: glp_prob, model: Model) -> None:
    """Replace all of `problem` by `model`, or raise ``GlpError`` and change nothing.

    Bound types follow from the bounds, and equal bounds mean fixed. Zero coefficients are dropped.
    """
    fields = _prepared(vars(model))
    # SciPy's indices have 32 bits as a rule, and widening them would take a copy.
    width = np.int32 if np.asarray(model.indices).dtype == np.int32 else np.int64
    fields["indices"] = np.require(model.indices, width, ["C", "A"])
    for axis in ["row", "col"]:
        if len(fields[f"{axis}_names"]) == 0:
            fields[f"{axis}_names"] = [None] * len(fields[f"{axis}_lower"])
    _core.load(problem, fields, fields)


def new_problem(model: Model) -> glp_prob:
    """Return a problem that has the data of `model`."""
    problem = glp_prob()
    load(problem, model)
    return problem


def export(problem: glp_prob) -> Model:
    """Return a copy of the data of `problem`."""
    return Model(**_core.export_model(problem), features=features.export(problem))


def vectors(problem: glp_prob) -> Vectors:
    """Return a copy of the costs, kinds and bounds of `problem`."""
    return Vectors(**_core.export_vectors(problem))


def set_vectors(
    problem: glp_prob,
    *,
    cost: ArrayLike | None = None,
    integer: ArrayLike | None = None,
    row_lower: ArrayLike | None = None,
    row_upper: ArrayLike | None = None,
    col_lower: ArrayLike | None = None,
    col_upper: ArrayLike | None = None,
) -> None:
    """Replace the vectors that are given, or raise ``GlpError`` and change nothing.

    Bound types follow as in `load`. The next solve starts from the same basis and factors.
    """
    rows = {"row_lower": row_lower, "row_upper": row_upper}
    cols = {"col_lower": col_lower, "col_upper": col_upper, "cost": cost, "integer": integer}
    _core.set_vectors(problem, _prepared(rows | cols))


def rounded_inward(
    lower: NDArray[np.float64], upper: NDArray[np.float64], integer: NDArray[np.bool_]
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Return the bounds, with those of `integer` columns moved to the whole numbers within them."""
    return (
        np.where(integer, np.ceil(lower - BOUND_ROUNDING) + 0.0, lower),
        np.where(integer, np.floor(upper + BOUND_ROUNDING), upper),
    )


def make_semi(model: Model, cols: Iterable[int]) -> None:
    """Let the `cols` of `model` be zero as well as within their bounds, which must be writable."""
    for j in cols:
        lower, upper = float(model.col_lower[j]), float(model.col_upper[j])
        if lower > upper:
            lower = upper = 0.0
        if (threshold := max(lower, -upper)) > 0:
            model.features.thresholds[j] = threshold
        model.col_lower[j], model.col_upper[j] = min(lower, 0), max(upper, 0)


def basic_solution(problem: glp_prob) -> BasicSolution:
    """Return a copy of the basis and the basic solution of `problem`."""
    return BasicSolution(**_core.export_basic_solution(problem))


def interior_solution(problem: glp_prob) -> InteriorSolution:
    """Return a copy of the interior solution of `problem`."""
    return InteriorSolution(**_core.export_interior_solution(problem))


def integer_solution(problem: glp_prob) -> IntegerSolution:
    """Return a copy of the integer solution of `problem`."""
    return IntegerSolution(**_core.export_integer_solution(problem))


def store_solution(problem: glp_prob, solution: Point) -> None:
    """Replace the solution of this kind, or raise ``GlpError`` and change nothing.

    A basic solution brings its basis, in which a nonbasic status that the bounds do not allow
    becomes one that they do.
    """
    if any(np.isnan(value).any() for value in vars(solution).values() if value is not None):
        raise _core.GlpError("a value is not a number")
    restore_solution(problem, solution)


def restore_solution(problem: glp_prob, solution: Point) -> None:
    """Store any kind of solution as a solver has left it, even with the NaN of an overflow."""
    _STORES[type(solution)](problem, _prepared(vars(solution)))


def farkas(problem: glp_prob) -> NDArray[np.float64] | None:
    """Return the last solve's proof of infeasibility, unless there is none or an edit has followed.

    It has a multiplier ``y`` for each row. The greatest ``(A' y) . x`` within the columns' bounds
    is less than the least ``y . r`` within the rows' bounds, so ``A x = r`` is impossible.
    """
    return _core.certificate(problem, False)


def ray(problem: glp_prob) -> NDArray[np.float64] | None:
    """Return the last solve's proof of unboundedness, unless there is none or an edit has followed.

    It has a change for each column, which improves the objective and runs into no bound.
    """
    return _core.certificate(problem, True)


def pool(problem: glp_prob) -> Pool:
    """Return a copy of the pool of `problem`."""
    return Pool(**_core.export_pool(problem))


def store_pool(problem: glp_prob, solutions: Pool) -> None:
    """Replace the pool, which storing an integer solution empties."""
    _core.store_pool(problem, _prepared(vars(solutions)))


def extras(problem: glp_prob) -> Extras:
    """Return a copy of what `problem` holds besides its model and its solutions."""
    return Extras(**_core.export_extras(problem), farkas=farkas(problem), ray=ray(problem))


def store_extras(problem: glp_prob, extras: Extras) -> None:
    """Complete a problem that has just been given its model and then its solutions."""
    _core.store_extras(problem, _prepared(vars(extras)))
