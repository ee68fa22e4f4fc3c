"""The signals that end the command. Once a solve has begun, its files are written first."""

import signal
import threading
import time
from typing import Any

# What a shell reports for a process that the signal has ended, and the command's last line.
_ENDINGS = {
    "SIGHUP": (129, "hung up"),
    "SIGINT": (130, "interrupted"),
    "SIGPIPE": (141, ""),
    "SIGTERM": (143, "terminated"),
}
# Python ignores SIGPIPE, and tells of a closed pipe by an error in writing.
_CAUGHT = ("SIGHUP", "SIGINT", "SIGTERM")
# `timeout` and shells send a signal twice. A repeat counts only after this many seconds.
_REPEAT_SECONDS = 1.0


class Signals:
    """While this is entered, a signal raises `KeyboardInterrupt`: at once, or else in `check`."""

    def __init__(self) -> None:
        self.first: str | None = None
        self._first_time = 0.0
        self._is_deferring = False
        self._handlers: dict[int, Any] = {}

    def __enter__(self) -> "Signals":
        if threading.current_thread() is threading.main_thread():
            for number in (getattr(signal, name) for name in _CAUGHT if hasattr(signal, name)):
                # A signal that is ignored, as under nohup, stays so.
                if signal.getsignal(number) not in (signal.SIG_IGN, None):
                    self._handlers[number] = signal.signal(number, self._handle)
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self._handlers.items():
            signal.signal(number, handler)

    @property
    def ending(self) -> tuple[int, str] | None:
        """The exit status and the last line for the first signal, if there has been one."""
        return None if self.first is None else _ENDINGS[self.first]

    def note(self, name: str) -> None:
        """Record that the signal of this name has come."""
        if self.first is None:
            self.first, self._first_time = name, time.monotonic()

    def defer(self) -> None:
        """From now on only `check` raises, unless a second signal comes after a pause."""
        self._is_deferring = True

    def check(self) -> None:
        """Raise `KeyboardInterrupt` if a signal has come."""
        if self.first is not None:
            raise KeyboardInterrupt

    def _handle(self, number: int, _frame: object) -> None:
        insists = self.first is not None and time.monotonic() >= self._first_time + _REPEAT_SECONDS
        is_urgent = not self._is_deferring
        self.note(signal.Signals(number).name)
        self.defer()
        if is_urgent or insists:
            raise KeyboardInterrupt
