"""Whether a solve has the cores to itself, or is one of many that share them."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

are_shared: ContextVar[bool] = ContextVar("are_shared", default=False)


@contextmanager
def sharing() -> Iterator[None]:
    """Have ``threads=0`` mean one thread for this thread's solves."""
    token = are_shared.set(True)
    try:
        yield
    finally:
        are_shared.reset(token)
