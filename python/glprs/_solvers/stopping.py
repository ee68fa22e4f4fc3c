"""Ending a solver early: by a token, or at a deadline that several solvers share."""

import copy
import time
from collections.abc import Callable
from math import ceil

from .._base import polling
from .._base.constants import GLP_ESTOP, GLP_ETMLIM, GLP_MSG_ALL
from .._output import terminal
from .._params.fields import Settings
from .._params.values import INT_MAX


class _Stopped(Exception):
    """It ends the solver, which first stores its best solution."""


def time_left(deadline: float) -> int:
    """Return the ``tm_lim`` that ends at `deadline`, a time of `time.monotonic` or infinity."""
    return ceil(min(max(0, 1000 * (deadline - time.monotonic())), INT_MAX))


def stoppable(solve: Callable[[Settings], int], settings: Settings) -> int:
    """Return ``solve(settings)``, or ``GLP_ESTOP`` if the token of `settings` has ended that."""
    if (token := settings.stop) is None:
        return solve(settings)
    if token.is_set():
        # A solver first polls after some work, but it looks at its time limit at once.
        settings = copy.copy(settings)
        settings.tm_lim = 0
        code = solve(settings)
        return GLP_ESTOP if code == GLP_ETMLIM else code

    def check() -> None:
        if token.is_set():
            raise _Stopped

    try:
        with polling.checking(check):
            return solve(settings)
    except _Stopped:
        if settings.msg_lev >= GLP_MSG_ALL:
            terminal.write("SEARCH TERMINATED BY APPLICATION\n")
        return GLP_ESTOP
