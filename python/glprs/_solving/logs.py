"""Where the log of one `solve` goes."""

import os
import sys
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

from .._base import checks
from .._output import terminal

Sink = Callable[[str], object]


def sink(log: Any, verbose: bool, stack: ExitStack) -> Sink | None:
    """Return what takes the text, or None for the terminal alone. `stack` closes a file."""
    if log is None:
        return None if verbose else lambda _: None
    own = _sink_of(log, stack)

    def both(text: str) -> None:
        terminal.show(text)
        own(text)

    return both if verbose else own


def _sink_of(log: Any, stack: ExitStack) -> Sink:
    logging = sys.modules.get("logging")
    if logging is not None and isinstance(log, logging.Logger | logging.LoggerAdapter):
        return lambda text: log.info("%s", text.removesuffix("\n"))
    if callable(log):
        return lambda text: log(text.removesuffix("\n"))
    if isinstance(log, str | bytes | os.PathLike):
        path = checks.file_name("solve", "log", log)
        # Each line is written at once, so that the file can be followed.
        file = open(path, "a", buffering=1, encoding="utf-8", errors="backslashreplace")  # noqa: SIM115
        return stack.enter_context(file).write
    if callable(write := getattr(log, "write", None)):
        return write  # type: ignore[no-any-return]
    raise checks.wrong_type("solve", "log", log, "a path, a file, a callable or a Logger")
