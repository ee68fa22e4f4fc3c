"""The token by which any thread can stop a solve."""

from dataclasses import dataclass, field
from typing import Protocol

from .records import versioned

__all__ = ["StopToken"]


class Flag(Protocol):
    """A `StopToken`, a ``threading.Event``, or the like."""

    def is_set(self) -> bool:
        """Return whether the solve is to stop."""


@versioned
@dataclass(eq=False)
class StopToken:
    """Stops every solve that has it as its ``stop``, as a time limit would.

    Any thread may call ``set()``. It stays set until ``clear()``, and ``is_set()`` tells which. A
    ``threading.Event`` serves just as well, but cannot be pickled.
    """

    _is_set: bool = field(default=False, init=False, repr=False)

    def set(self) -> None:
        """Stop the solves that run, and those that begin later."""
        self._is_set = True

    def clear(self) -> None:
        """Let solves run again."""
        self._is_set = False

    def is_set(self) -> bool:
        """Return whether solves are to stop."""
        return self._is_set

    def __deepcopy__(self, _memo: object) -> "StopToken":
        # A copy of some parameters is stopped with them.
        return self
