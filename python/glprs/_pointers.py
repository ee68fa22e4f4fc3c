"""Results that C returns through pointers.

A routine returns them as a tuple. In the place of each pointer it also takes an array, as swiglpk
does, and stores the result in its element 0.
"""

from collections.abc import Sequence
from typing import Any, Protocol

from . import _checks


class Pointer(Protocol):
    """An ``intArray`` or ``doubleArray``, a list or a NumPy vector, with at least one element."""

    def __len__(self) -> int: ...

    def __setitem__(self, index: int, value: Any, /) -> None: ...


def store(routine: str, results: Sequence[float], **pointers: Pointer | None) -> None:
    """Store each of `results` through its pointer, unless that is None."""
    for name, array in pointers.items():
        if array is not None and not hasattr(array, "__setitem__"):
            raise _checks.wrong_type(routine, name, array, "an array or None")
        if array is not None and len(array) == 0:
            raise _checks.wrong_value(routine, name, array, "has no element 0")
    for array, result in zip(pointers.values(), results, strict=True):
        if array is not None:
            array[0] = result
