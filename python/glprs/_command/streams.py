"""The command's printed output, where a failure must not lose the solution."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from typing import IO, Any

from .._output.terminal import glp_term_hook
from .signals import Signals


class Streams:
    """While this is entered, printing raises nothing. A closed pipe counts as SIGPIPE.

    Attributes:
        failure: The first other error in printing, as on a full disk or a terminal that is gone.
    """

    def __init__(self, signals: Signals) -> None:
        self.failure: OSError | None = None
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
    def copying_to(self, path: str | None) -> Iterator[None]:
        """Copy all that is printed to a new file, if `path` names one."""
        if path is None:
            yield
            return
        with open(path, "wb") as file:
            log = self._text(file, "utf-8")
            glp_term_hook(lambda _, text: log.writelines([text]), None)
            try:
                yield
            finally:
                glp_term_hook(None)

    def fail(self, error: OSError) -> None:
        """Note that a stream could not be written."""
        if isinstance(error, BrokenPipeError):
            self._signals.note("SIGPIPE")
        elif self.failure is None:
            self.failure = error

    def _text(self, target: IO[bytes], encoding: str) -> IO[str]:
        guarded: Any = _Guarded(target, self)
        return io.TextIOWrapper(guarded, encoding, "backslashreplace", write_through=True)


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
