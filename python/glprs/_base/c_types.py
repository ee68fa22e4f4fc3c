"""What the ``glp_*`` modules share in their calls to the core."""

from typing import Any, Final, Protocol

# The core serves rows and columns with one function, and this argument tells them apart.
ROW: Final = False
COL: Final = True


class Array(Protocol):
    """An ``intArray`` or ``doubleArray``, a list or a NumPy vector. Element 0 is unused."""

    def __len__(self) -> int: ...

    def __getitem__(self, index: int, /) -> Any: ...
