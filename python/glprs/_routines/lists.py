"""swiglpk's own helpers, which go between Python's lists and problems or arrays."""

from collections.abc import Iterable
from typing import Any, TypeVar

from .. import _core
from .._base import checks
from .._base.c_types import COL, ROW
from .._core import doubleArray, glp_prob, intArray

__all__ = [
    "as_doubleArray",
    "as_intArray",
    "get_col_duals",
    "get_col_primals",
    "get_row_duals",
    "get_row_primals",
]

_Array = TypeVar("_Array", intArray, doubleArray)


def get_col_primals(P: glp_prob) -> list[float]:
    """Return the value of every column, the first at index 0.

    They are those of the integer solution for a MIP, and otherwise of the basic one.
    """
    return _core.results(P, COL, False)


def get_row_primals(P: glp_prob) -> list[float]:
    """Return the activity of every row, in the same solution as `get_col_primals`."""
    return _core.results(P, ROW, False)


def get_col_duals(P: glp_prob) -> list[float]:
    """Return the reduced cost of every column in the basic solution, the first at index 0."""
    return _core.results(P, COL, True)


def get_row_duals(P: glp_prob) -> list[float]:
    """Return the dual value of every row in the basic solution, the first at index 0."""
    return _core.results(P, ROW, True)


def as_intArray(list: Iterable[int]) -> intArray:
    """Return an array that has the integers of `list` from element 1 on."""
    return _array("as_intArray", intArray, list)


def as_doubleArray(list: Iterable[float]) -> doubleArray:
    """Return an array that has the numbers of `list` from element 1 on."""
    return _array("as_doubleArray", doubleArray, list)


def _array(routine: str, kind: type[_Array], items: Iterable[Any]) -> _Array:
    if not isinstance(items, Iterable):
        raise checks.wrong_type(routine, "list", items, "a list")
    values = [*items]
    array = kind(len(values) + 1)
    for place, value in enumerate(values, 1):
        array[place] = value
    return array
