"""Whether a solve has the cores to itself, or is one of many that share them."""

from contextlib import AbstractContextManager
from contextvars import ContextVar

from . import scoped

are_shared: ContextVar[bool] = ContextVar("are_shared", default=False)


def sharing() -> AbstractContextManager[None]:
    """Have ``threads=0`` mean one thread for this thread's solves."""
    return scoped.assigned(are_shared, True)
