"""The files that a client asks for by name."""

from collections.abc import Callable

from ..._output import terminal


def transfer(routine: Callable[..., int], *arguments: object) -> str:
    """Call a ``glp_*`` reader or writer silently. Return the cause of a failure, or nothing."""
    said: list[str] = []
    with terminal.redirected(said.append):
        return said[-1].strip() if routine(*arguments) else ""
