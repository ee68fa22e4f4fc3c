"""Runs a function in a process of its own, as a rule pinned to one core."""

import multiprocessing
import os
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from multiprocessing.connection import Connection
from typing import TypeVar

_T = TypeVar("_T")


class Died(Exception):
    """The process ended without a result."""


def isolated(work: Callable[[], _T], cpu: int | None, *, fresh: bool = False) -> _T:
    """Return the result of `work`, or raise `Died`. Without a `cpu` it may use all of ours.

    The process is a fork, which costs little and already has the arrays. A `fresh` one is a new
    interpreter instead, whose memory holds nothing of ours; `work` must then be picklable.
    """
    context = multiprocessing.get_context("spawn") if fresh else multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_serve, args=(work, cpu, sender))
    process.start()
    sender.close()
    try:
        result: _T = receiver.recv()
    except EOFError:
        process.join()
        timed_out = process.exitcode == -signal.SIGALRM
        raise Died("time limit" if timed_out else f"crashed ({process.exitcode})") from None
    finally:
        receiver.close()
        process.kill()
        process.join()
    return result


def _serve(work: Callable[[], object], cpu: int | None, sender: Connection) -> None:
    if cpu is not None:
        os.sched_setaffinity(0, {cpu})
    # On Ctrl-C the parent ends this process.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sender.send(work())


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """End this process if the block takes longer, whatever library it is in."""
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
