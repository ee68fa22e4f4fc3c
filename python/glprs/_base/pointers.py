"""Results that C returns through pointers.

A routine returns them as a tuple. In the place of each pointer it also takes an array, as swiglpk
does, and stores the result in its element 0.
"""

from collections.abc import Sequence
from typing import Any, Protocol

from . import checks


class Pointer(Protocol):
    """An ``intArray`` or ``doubleArray``, a list or a NumPy vector, with at least one element."""

    def __len__(self) -> int: ...

    def __getitem__(self, index: int, /) -> Any: ...

    def __setitem__(self, index: int, value: Any, /) -> None: ...


def store(routine: str, results: Sequence[float], **pointers: Pointer | None) -> None:
    """Store each of `results` through its pointer, unless that is None: all of them, or none."""
    given = zip(pointers.items(), results, strict=True)
    wanted = [(name, array, result) for (name, array), result in given if array is not None]
    for name, array, result in wanted:
        _check(routine, name, array, result)
    for _, array, result in wanted:
        array[0] = result


def _check(routine: str, name: str, array: Pointer, result: float) -> None:
    expected = f"None or a writable array that can hold {result}"
    if checks.length(routine, name, array, expected) == 0:
        raise checks.wrong_value(routine, name, array, "has no element 0")
    try:
        old, array[0] = array[0], result
        array[0] = old
    except (TypeError, ValueError, LookupError, OverflowError):
        raise checks.wrong_type(routine, name, array, expected) from None
