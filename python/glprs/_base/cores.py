"""Whether a solve has the cores to itself, or is one of many that share them."""

from contextlib import AbstractContextManager

from .thread_local import ThreadLocal

are_shared = ThreadLocal(False)


def sharing() -> AbstractContextManager[None]:
    """Have ``threads=0`` mean one thread for this thread's solves."""
    return are_shared.set_to(True)
