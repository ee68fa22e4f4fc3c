"""Running a solver that a token may stop."""

import copy
from collections.abc import Callable

from .._base import polling
from .._base.constants import GLP_ESTOP, GLP_ETMLIM, GLP_MSG_ALL
from .._output import terminal
from .._params.fields import Settings


class _Stopped(Exception):
    """It ends the solver, which first stores its best solution."""


def stoppable(solve: Callable[[Settings], int], settings: Settings) -> int:
    """Return ``solve(settings)``, or ``GLP_ESTOP`` if the token of `settings` has ended that."""
    if (token := settings.stop) is None:
        return solve(settings)
    if token.is_set():
        # The solver first looks at the token after a while.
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
