"""What a running solver does, besides looking for signals, each time that it takes the GIL."""

import threading
from collections.abc import Callable
from contextlib import AbstractContextManager

from .thread_local import ThreadLocal

_check: ThreadLocal[Callable[[], None] | None] = ThreadLocal(None)


def poll() -> bool:
    """Run this thread's check, and return whether the solver needs to call this again."""
    check = _check.value
    if check is not None:
        check()
    return check is not None or threading.current_thread() is threading.main_thread()


def checking(check: Callable[[], None]) -> AbstractContextManager[None]:
    """Have this thread's solves call `check` too, now and then. Its exception stops them."""
    outer = _check.value

    def both() -> None:
        check()
        if outer is not None:
            outer()

    return _check.set_to(both)
