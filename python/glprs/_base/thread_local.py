"""State that a solve sets for its own thread only.

A ``ContextVar`` does not serve: asyncio's tasks inherit it, and so do new threads without the
GIL. One that a callback has started would keep that solve's log and stop token for ever.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Generic, TypeVar

_T = TypeVar("_T")


class ThreadLocal(threading.local, Generic[_T]):
    """A `value` for each thread, which is `default` at first."""

    def __init__(self, default: _T) -> None:
        self.value = default

    @contextmanager
    def set_to(self, value: _T) -> Iterator[None]:
        """Have this thread's value be `value` meanwhile."""
        previous, self.value = self.value, value
        try:
            yield
        finally:
            self.value = previous
