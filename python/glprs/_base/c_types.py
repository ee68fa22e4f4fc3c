"""What the ``glp_*`` modules share in their calls to the core."""

from math import inf
from sys import float_info
from typing import Any, Final, Protocol

# The core serves rows and columns with one function, and this argument tells them apart.
ROW: Final = False
COL: Final = True


class Array(Protocol):
    """An ``intArray`` or ``doubleArray``, a list or a NumPy vector. Element 0 is unused."""

    def __len__(self) -> int: ...

    def __getitem__(self, index: int, /) -> Any: ...


def infinite_if_largest(number: float) -> float:
    """Return `number`, with infinity for the largest double, which stands for that in GLPK."""
    return number * inf if abs(number) == float_info.max else number
