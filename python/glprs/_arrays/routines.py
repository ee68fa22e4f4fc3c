"""Problems and solutions as NumPy arrays, in which rows and columns count from 0."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._base import bulk, checks
from .._base.c_types import COL, ROW
from .._base.constants import GLP_IPT, GLP_MIP, GLP_SOL
from .._base.features import Indicator, Objective, Piecewise, Rank, Sos
from .._base.records import versioned
from .._core import glp_prob
from .._params import values
from .._routines.basic_solution import glp_get_status
from . import conversion, labels
from .conversion import Floats
from .features import add_listed
from .selection import line_names

__all__ = [
    "Arrays",
    "Solution",
    "from_arrays",
    "get_arrays",
    "get_matrix",
    "get_solution",
    "set_arrays",
]

_MASKS = ("integer", "semi", "lazy")


@versioned
@dataclass(frozen=True, kw_only=True, eq=False)
class Arrays:
    """A copy of a problem's vectors, from `get_arrays`. A missing bound is infinite.

    Attributes:
        cost: The objective's coefficient of each column.
        integer: Whether each column must take whole values.
        row_lower: The least activity of each row.
        row_upper: The greatest activity of each row.
        col_lower: The least value of each column.
        col_upper: The greatest value of each column.
    """

    cost: Floats
    integer: NDArray[np.bool_]
    row_lower: Floats
    row_upper: Floats
    col_lower: Floats
    col_upper: Floats


@versioned
@dataclass(frozen=True, kw_only=True, eq=False)
class Solution:
    """A copy of a stored solution, from `get_solution`. What its kind does not have is None.

    Attributes:
        status: As from `glp_get_status`, `glp_ipt_status` or `glp_mip_status`.
        objective: The objective, with its constant.
        row_value: The activity of each row.
        col_value: The value of each column.
        row_dual: The dual value of each row. An integer solution has none.
        col_dual: The reduced cost of each column. An integer solution has none.
        row_status: Each row's place in the basis: ``GLP_BS``, ``GLP_NL`` and so on.
        col_status: Each column's place in the basis. Only a basic solution has statuses.
    """

    status: int
    objective: float
    row_value: Floats
    col_value: Floats
    row_dual: Floats | None
    col_dual: Floats | None
    row_status: NDArray[np.uint8] | None
    col_status: NDArray[np.uint8] | None


def from_arrays(
    cost: ArrayLike,
    matrix: Any = None,
    row_lower: ArrayLike = -inf,
    row_upper: ArrayLike = inf,
    col_lower: ArrayLike = 0.0,
    col_upper: ArrayLike = inf,
    *,
    integer: ArrayLike = False,
    maximize: bool = False,
    constant: float = 0.0,
    name: str | None = None,
    row_names: Sequence[str | None] | None = None,
    col_names: Sequence[str | None] | None = None,
    semi: ArrayLike = False,
    priority: ArrayLike = 0,
    lazy: ArrayLike = False,
    sos: Iterable[Sos] = (),
    indicators: Iterable[Indicator] = (),
    piecewise: Iterable[Piecewise] = (),
    objectives: Iterable[Objective] = (),
    rank: Rank | None = None,
) -> glp_prob:
    """Return a new problem: to minimize, or to `maximize`, ``cost @ x + constant`` subject to ::

        row_lower <= matrix @ x <= row_upper
        col_lower <= x <= col_upper

    `matrix` is dense, or a sparse array or matrix of SciPy's; None has no rows. A bound may be
    infinite, and equal bounds fix a row or column. `integer` marks the columns that must be whole.
    One number may stand for a whole vector of bounds or marks. The data are copied.

    `semi` marks the columns that may also be zero, as in `glp_set_col_semi`. `priority` has the
    columns' branching priorities, and `lazy` marks the lazy rows. `rank` places `cost` among the
    further `objectives`. Each of `piecewise` appends rows and columns, as in `glp_add_pwl`.

    Vectors with labels, such as pandas' Series, are put in the order of the matrix's labels, or
    else of the names. The labels become the names unless those are given. Labels that do not match
    raise `GlpError`. The default index 0, 1, 2, ... counts as no labels.
    """
    routine = "from_arrays"
    shape = conversion.floats(routine, "cost", cost).shape
    if len(shape) != 1:
        raise conversion.misshapen(routine, "cost", shape, "a vector")
    (cols,) = shape
    row_labels, col_labels = labels.of_table(matrix)
    matrix = np.empty((0, cols)) if matrix is None else matrix
    matrix = conversion.matrix(routine, "matrix", matrix, cols)
    rows = matrix.shape[0]
    given = {"cost": cost, "integer": integer, "row_lower": row_lower, "row_upper": row_upper}
    given |= {"col_lower": col_lower, "col_upper": col_upper}
    marks = {"semi": semi, "priority": priority, "lazy": lazy}
    # Checking a vector takes longer than a tiny problem's solve, so the defaults are skipped.
    given |= {key: it for key, it in marks.items() if not isinstance(it, int) or it}
    row_names = _arrange(given, "row", rows, row_labels, row_names)
    col_names = _arrange(given, "col", cols, col_labels, col_names)
    constant = values.real(routine, "constant", constant)
    conversion.finite(routine, "constant", np.array(constant))
    vectors = _vectors(routine, given, rows, cols)
    marked = {key: vectors.pop(key) for key in marks if key in vectors}
    model = bulk.Model(
        name=name,
        maximize=values.switch(routine, "maximize", maximize),
        constant=constant,
        row_names=row_names,
        col_names=col_names,
        **conversion.columns(matrix)._asdict(),
        **vectors,
    )
    _apply_marks(model, marked)
    problem = bulk.new_problem(model)
    lists = (sos, indicators, piecewise, objectives)
    if rank is not None or any(not isinstance(it, tuple) or it for it in lists):
        add_listed(problem, *lists, rank)
    return problem


def _apply_marks(model: bulk.Model, marked: dict[str, Any]) -> None:
    """Give `model` the features that `from_arrays` takes as vectors."""
    for key, vector in marked.items():
        places = np.flatnonzero(vector).tolist()
        if key == "semi":
            model.col_lower, model.col_upper = model.col_lower.copy(), model.col_upper.copy()
            bulk.make_semi(model, places)
        elif key == "lazy":
            model.features.lazy_rows = places
        else:
            model.features.priorities = {j: int(vector[j]) for j in places}


def get_arrays(P: glp_prob) -> Arrays:
    """Return the costs, the bounds and the integer marks. Changing them does not change `P`."""
    return Arrays(**vars(bulk.vectors(P)))


def set_arrays(
    P: glp_prob,
    *,
    cost: ArrayLike | None = None,
    integer: ArrayLike | None = None,
    row_lower: ArrayLike | None = None,
    row_upper: ArrayLike | None = None,
    col_lower: ArrayLike | None = None,
    col_upper: ArrayLike | None = None,
) -> None:
    """Replace the vectors that are given, as in `from_arrays`: all of them or, on an error, none.

    The labels of a vector are matched with the problem's names, if it has names. The next solve
    starts from the present basis.
    """
    given = {"cost": cost, "integer": integer, "row_lower": row_lower, "row_upper": row_upper}
    given |= {"col_lower": col_lower, "col_upper": col_upper}
    given = {key: value for key, value in given.items() if value is not None}
    rows, cols = _core.num_lines(P, ROW), _core.num_lines(P, COL)
    for side, axis in (("row", ROW), ("col", COL)):
        if labelled := [it for it in _keys(given, side) if labels.of_vector(given[it]) is not None]:
            order = labels.problem_axis("set_arrays", line_names(P, axis))
            given |= {key: order.align(key, given[key]) for key in labelled}
    bulk.set_vectors(P, **_vectors("set_arrays", given, rows, cols))


def get_matrix(P: glp_prob, *, dense: bool = False) -> Any:
    """Return a copy of the matrix: a ``scipy.sparse.csc_array``, or a NumPy array if `dense`.

    Only the sparse form needs SciPy.
    """
    model = bulk.export(P)
    shape = (len(model.row_lower), len(model.cost))
    if dense:
        matrix = np.zeros(shape)
        matrix[model.indices, conversion.entry_columns(model.starts)] = model.values
        return matrix
    from scipy.sparse import csc_array

    return csc_array((model.values, model.indices, model.starts), shape).sorted_indices()


def get_solution(P: glp_prob, sol: int | None = None) -> Solution:
    """Return the basic (``GLP_SOL``), interior (``GLP_IPT``) or integer (``GLP_MIP``) solution.

    By default it is the integer one if the problem needs `glp_intopt`, and otherwise the basic one.
    Look at its ``status`` before you use its values.
    """
    if sol is None:
        sol = GLP_MIP if _core.is_mip(P) else GLP_SOL
    sol = checks.constant("get_solution", "sol", sol, (GLP_SOL, GLP_IPT, GLP_MIP))
    if sol == GLP_SOL:
        stored = vars(bulk.basic_solution(P)) | {"status": glp_get_status(P)}
    else:
        stored = vars(bulk.interior_solution(P) if sol == GLP_IPT else bulk.integer_solution(P))
    found: dict[str, Any] = {field: stored.get(field) for field in Solution.__dataclass_fields__}
    return Solution(**found)


def _is_of_rows(key: str) -> bool:
    return key.startswith("row") or key == "lazy"


def _keys(given: dict[str, Any], side: str) -> list[str]:
    """Return the keys of the vectors along the `side` "row" or "col"."""
    return [key for key in given if _is_of_rows(key) == (side == "row")]


def _arrange(
    given: dict[str, Any], side: str, count: int, of_matrix: labels.Labels | None, names: Any
) -> Sequence[str | None]:
    """Put the `given` vectors of the rows or the columns in one order, and return their names."""
    naming = f"{side}_names", names, count
    return labels.arrange("from_arrays", given, _keys(given, side), of_matrix, naming)


def _vectors(routine: str, given: dict[str, Any], rows: int, cols: int) -> dict[str, Any]:
    """Check the fields of `Arrays` that are `given`, and bring them to their full lengths."""
    vectors: dict[str, Any] = {}
    for key, value in given.items():
        vector = conversion.vector(routine, key, value, rows if _is_of_rows(key) else cols)
        if key == "cost":
            conversion.finite(routine, key, vector)
        elif key == "priority":
            is_wrong = (vector != vector.round()) | (abs(vector) > values.INT_MAX)
            conversion.refuse(routine, key, vector, is_wrong, "must be an integer of 32 bits")
        elif key not in _MASKS:
            closed = inf if key.endswith("lower") else -inf
            conversion.refuse(routine, key, vector, vector == closed, "no value can meet it")
        vectors[key] = conversion.mask(routine, key, vector) if key in _MASKS else vector
    return vectors
