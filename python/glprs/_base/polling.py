"""What a running solver does, besides looking for signals, each time that it takes the GIL."""

import threading
from collections.abc import Callable
from contextlib import AbstractContextManager
from contextvars import ContextVar

from . import scoped

_check: ContextVar[Callable[[], None] | None] = ContextVar("check", default=None)


def poll() -> bool:
    """Run this thread's check, and return whether the solver needs to call this again."""
    check = _check.get()
    if check is not None:
        check()
    return check is not None or threading.current_thread() is threading.main_thread()


def checking(check: Callable[[], None]) -> AbstractContextManager[None]:
    """Have this thread's solves call `check` too, now and then. Its exception stops them."""
    outer = _check.get()

    def both() -> None:
        check()
        if outer is not None:
            outer()

    return scoped.assigned(_check, both)
