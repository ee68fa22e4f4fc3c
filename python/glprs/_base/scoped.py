"""Settings that hold for one thread or task, and for the length of a ``with`` block."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

_T = TypeVar("_T")


@contextmanager
def assigned(variable: ContextVar[_T], value: _T) -> Iterator[None]:
    """Give `variable` this value meanwhile."""
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)
