"""The command's printed output, where a failure must not lose the solution."""

import io
import os
import re
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from typing import IO, Any

from .._output import terminal
from .._output.capture import WARNING_MARK
from .._output.terminal import Answer, glp_term_hook
from .signals import Signals

# How a warning, and the fault of a solver, can be told from the other lines.
_ALARM = re.compile(rf"^Warning: |^glp_\w+: |{WARNING_MARK}")


def answer(line: str) -> None:
    """Print a line of what a flag has asked for. --quiet does not hold it back."""
    terminal.write(Answer(line + "\n"))


class Streams:
    """While this is entered, printing raises nothing. A closed pipe counts as SIGPIPE.

    Attributes:
        failure: The first other error in printing, as on a full disk or a terminal that is gone.
        held_back: The last line, if --quiet has kept it from being printed.
    """

    def __init__(self, signals: Signals) -> None:
        self.failure: OSError | None = None
        self.held_back = ""
        self._signals = signals
        self._stack = ExitStack()

    def __enter__(self) -> "Streams":
        for redirect, stream in ((redirect_stdout, sys.stdout), (redirect_stderr, sys.stderr)):
            if isinstance(stream, io.TextIOWrapper):
                stream.flush()
                self._stack.enter_context(redirect(self._text(stream.buffer, stream.encoding)))
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    @contextmanager
    def filtering(self, path: str | None, is_quiet: bool) -> Iterator[None]:
        """Copy all output to a new file, if `path` names one. If it `is_quiet`, hold most back."""
        with ExitStack() as stack:
            file = None if path is None else stack.enter_context(open(path, "wb"))
            log = file and self._text(file, "utf-8")

            def hook(_: None, text: str) -> bool:
                if log:
                    log.write(text)
                is_needed = isinstance(text, Answer) or _ALARM.search(text)
                self.held_back = text if is_quiet and not is_needed else ""
                return bool(self.held_back)

            if log or is_quiet:
                glp_term_hook(hook, None)
                stack.callback(glp_term_hook, None)
            yield

    def fail(self, error: OSError) -> None:
        """Note that a stream could not be written."""
        if isinstance(error, BrokenPipeError):
            self._signals.note("SIGPIPE")
        elif self.failure is None:
            self.failure = error

    def _text(self, target: IO[bytes], encoding: str) -> IO[str]:
        guarded: Any = _Guarded(target, self)
        # Lines end alike on every platform, as they do in the files that may be printed here.
        return io.TextIOWrapper(guarded, encoding, "backslashreplace", "\n", write_through=True)


class _Guarded(io.BufferedIOBase):
    """Passes bytes on at once, so that a log can be followed and outlasts a killed process."""

    def __init__(self, target: IO[bytes], streams: Streams) -> None:
        self._target, self._streams = target, streams

    def writable(self) -> bool:
        return True

    def isatty(self) -> bool:
        return self._target.isatty()

    def fileno(self) -> int:
        return self._target.fileno()

    def write(self, data: Any) -> int:
        try:
            self._target.write(data)
            self._target.flush()
        except OSError as error:
            if isinstance(self._target.name, str):
                error.filename = self._target.name
            self._streams.fail(error)
            # The target still holds the bytes, and would fail again when it is closed.
            with open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self.fileno())
        return len(data)
