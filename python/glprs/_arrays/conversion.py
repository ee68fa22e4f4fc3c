"""Checks that turn a caller's numbers, vectors and matrices into arrays that the core takes."""

from contextlib import suppress
from copy import copy
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._base.checks import wrong_type, wrong_value
from .._base.limits import excess
from .._core import GlpError

Floats: TypeAlias = NDArray[np.float64]

# SciPy's sparse formats that can store one place twice.
_FORMATS_WITH_REPEATS = ("bsr", "coo", "csc", "csr")


class Columns(NamedTuple):
    """A matrix by columns, as in `glprs._base.bulk.Model`."""

    starts: NDArray[np.integer]
    indices: NDArray[np.integer]
    values: Floats


class Empty(NamedTuple):
    """Stands for a matrix of so many lines without a nonzero."""

    lines: int


def is_sparse(value: object) -> bool:
    """Return whether `value` is a sparse array or matrix of SciPy's."""
    return hasattr(value, "tocsc")


def floats(routine: str, argument: str, value: object) -> Floats:
    """Return `value` as real numbers, in any shape. None becomes NaN."""
    with suppress(TypeError, ValueError, OverflowError):
        array = np.asarray(value)
        if array.dtype.kind != "c":
            return array.astype(np.float64, copy=False)
    raise wrong_type(routine, argument, value, "an array of real numbers")


def finite(routine: str, argument: str, array: Floats) -> Floats:
    """Return `array`, which must hold neither an infinity nor NaN."""
    refuse(routine, argument, array, ~np.isfinite(array), "must be finite")
    return array


def refuse(
    routine: str, argument: str, array: Floats, is_wrong: NDArray[np.bool_], cause: str
) -> None:
    """Raise the error for the first element of `array` that `is_wrong`, if there is one."""
    if is_wrong.any():
        place = tuple(np.argwhere(is_wrong)[0].tolist())
        element = f"{argument}{list(place)}" if place else argument
        raise wrong_value(routine, element, float(array[place]), cause)


def misshapen(routine: str, argument: str, shape: tuple[int, ...], expected: str) -> GlpError:
    """Return the error for an array of the wrong shape."""
    return GlpError(f"{routine}: {argument} has the shape {shape}; must be {expected}")


def vector(routine: str, argument: str, value: object, length: int) -> Floats:
    """Return `length` numbers. A single number stands for all."""
    array = floats(routine, argument, value)
    if array.shape not in ((), (length,)):
        raise misshapen(routine, argument, array.shape, f"a number or a vector of {length}")
    # None has become NaN, and other libraries take None for a missing bound.
    is_bound = argument.endswith(("lower", "upper", ".lb", ".ub"))
    cause = "not a number; a missing bound is inf or -inf" if is_bound else "not a number"
    refuse(routine, argument, array, np.isnan(array), cause)
    return np.broadcast_to(array, length)


def spread(routine: str, argument: str, array: NDArray[Any], length: int) -> NDArray[Any]:
    """Return `length` items that lie side by side. A single item stands for all."""
    if array.shape == (length,):
        return array if array.flags.c_contiguous and array.flags.aligned else array.copy()
    if array.size != 1:
        raise misshapen(routine, argument, array.shape, f"a number or a vector of {length}")
    return array.repeat(length)


def mask(routine: str, argument: str, array: Floats) -> NDArray[np.bool_]:
    """Return which elements of `array` are 1. The others must be 0."""
    marks: NDArray[np.bool_] = np.asarray(array == 1)
    refuse(routine, argument, array, array != marks, "must be 0 or 1")
    return marks


def lines(routine: str, value: Any, width: int, are_cols: bool) -> Columns:
    """Return the rows or the columns of a matrix, which have the length `width`, as columns.

    `Columns` are taken for those lines as they are. The core checks the nonzeros.
    """
    if isinstance(value, Columns):
        return value
    if isinstance(value, Empty):
        _check_lines(routine, value.lines, width, 0, are_cols)
        return Columns(np.zeros(value.lines + 1, np.uintp), np.zeros(0, np.int64), np.zeros(0))
    value = value if is_sparse(value) else floats(routine, "matrix", value)
    if value.ndim == 1:
        value = value.reshape((-1, 1) if are_cols else (1, -1))
    if value.ndim != 2 or value.shape[not are_cols] != width:
        expected = f"a matrix with {width} {'rows' if are_cols else 'columns'}"
        raise misshapen(routine, "matrix", value.shape, expected)
    _check_lines(routine, value.shape[are_cols], width, _nonzeros(value), are_cols)
    if not is_sparse(value):
        starts, indices, entries = columns(value if are_cols else value.T)
    else:
        if value.format != ("csc" if are_cols else "csr") or not value.has_canonical_format:
            value = value if are_cols else value.T
            value = matrix(routine, "matrix", value, value.shape[1])
        starts, indices = value.indptr, value.indices
        entries = floats(routine, "matrix.data", value.data)
    index = np.int32 if indices.dtype == np.int32 else np.int64
    side_by_side = np.ascontiguousarray
    return Columns(starts.astype(np.uintp), side_by_side(indices, index), side_by_side(entries))


def check_size(routine: str, rows: int, cols: int, nonzeros: int) -> None:
    """Refuse what no problem can hold, before any memory is spent on it."""
    if cause := excess(rows, cols, nonzeros):
        raise GlpError(f"{routine}: {cause}")


def _check_lines(routine: str, count: int, width: int, nonzeros: int, are_cols: bool) -> None:
    rows, cols = (width, count) if are_cols else (count, width)
    check_size(routine, rows, cols, nonzeros)


def _nonzeros(value: Any) -> int:
    return int(value.nnz if is_sparse(value) else np.count_nonzero(value))


def matrix(routine: str, argument: str, value: Any, width: int) -> Any:
    """Return a dense or a sparse matrix of `width` columns. A sparse one comes in CSC form."""
    if not is_sparse(value):
        value = floats(routine, argument, value)
    if value.ndim != 2 or value.shape[1] != width:
        raise misshapen(routine, argument, value.shape, f"a matrix with {width} columns")
    check_size(routine, value.shape[0], width, _nonzeros(value))
    if not is_sparse(value):
        return finite(routine, argument, value)
    # SciPy adds repeated entries up in the matrix's own type, even on the way to another type.
    if getattr(value, "format", None) in _FORMATS_WITH_REPEATS:
        value = copy(value)
        value.data = floats(routine, f"{argument}.data", value.data)
    value = value.tocsc()
    if not value.has_canonical_format:
        value = value.copy()
        value.sum_duplicates()
    finite(routine, f"{argument}.data", floats(routine, f"{argument}.data", value.data))
    return value


def columns(checked: Any) -> Columns:
    """Return the nonzeros of a result of `matrix`."""
    if is_sparse(checked):
        return Columns(checked.indptr, checked.indices, np.asarray(checked.data, np.float64))
    cols, rows = checked.T.nonzero()
    return Columns(cols.searchsorted(np.arange(checked.shape[1] + 1)), rows, checked[rows, cols])


def from_triplets(
    rows: NDArray[np.integer], cols: NDArray[np.integer], values: Floats, width: int
) -> Columns:
    """Return the matrix of `width` columns that has these nonzeros, given in any order."""
    order = cols.argsort(kind="stable")
    return Columns(cols[order].searchsorted(np.arange(width + 1)), rows[order], values[order])


def entry_columns(starts: NDArray[np.integer]) -> NDArray[np.intp]:
    """Return the column of each nonzero."""
    return np.repeat(np.arange(len(starts) - 1), np.diff(starts))
