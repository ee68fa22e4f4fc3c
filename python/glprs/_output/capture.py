"""What a ``glp_*`` routine would print, for the callers that raise and warn as Python does."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from .._base.warning import warn
from . import terminal

WARNING_MARK = ": warning: "
"""It stands between the place of a warning and its text."""


class Transcript(NamedTuple):
    """The cause of a routine's failure, which is empty if it has succeeded, and its warnings."""

    fault: str
    warnings: list[str]


def silently(routine: Callable[..., int], *arguments: object) -> Transcript:
    """Call a routine that reads or writes a file, and print nothing."""
    said: list[str] = []
    with terminal.redirected(said.append):
        has_failed = routine(*arguments)
    lines = [line.strip() for line in said]
    return Transcript(lines[-1] if has_failed else "", [it for it in lines if WARNING_MARK in it])


def warn_caller(lines: Iterable[str]) -> None:
    """Turn the lines of warnings into Python's."""
    for line in lines:
        warn(line.replace(WARNING_MARK, ": ", 1))
