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

_FORMATS_WITH_REPEATS = ("bsr", "coo", "csc", "csr")


class Columns(NamedTuple):
    """A matrix by columns, as in `glprs._base.bulk.Model`."""

    starts: NDArray[np.integer]
    indices: NDArray[np.integer]
    values: Floats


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
    refuse(routine, argument, array, np.isnan(array), "not a number")
    return np.broadcast_to(array, length)


def matrix(routine: str, argument: str, value: Any, width: int) -> Any:
    """Return a dense or a sparse matrix of `width` columns. A sparse one comes in CSC form."""
    if not is_sparse(value):
        value = floats(routine, argument, value)
    if value.ndim != 2 or value.shape[1] != width:
        raise misshapen(routine, argument, value.shape, f"a matrix with {width} columns")
    nonzeros = value.nnz if is_sparse(value) else np.count_nonzero(value)
    if cause := excess(value.shape[0], width, int(nonzeros)):
        raise GlpError(f"{routine}: {cause}")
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


def entry_columns(starts: NDArray[np.integer]) -> NDArray[np.intp]:
    """Return the column of each nonzero."""
    return np.repeat(np.arange(len(starts) - 1), np.diff(starts))
