"""A line on a terminal that is drawn again and again in the same place."""

import os
from typing import TextIO

# The columns of a terminal that does not tell its width.
_USUAL_WIDTH = 80


def is_terminal(stream: TextIO | None) -> bool:
    """Return whether a person watches `stream`, on a terminal that can write over a line."""
    try:
        return stream is not None and stream.isatty() and os.environ.get("TERM") != "dumb"
    except (AttributeError, ValueError):
        return False


class LiveLine:
    """The last line of the terminal `stream`. It needs only carriage returns, no escape codes."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._length = 0

    def draw(self, text: str) -> None:
        """Show `text` in place of the last one."""
        # A line that has wrapped cannot be written over.
        text = text[: self._width() - 1]
        self._write(f"\r{text:{self._length}}")
        self._length = len(text)

    def keep(self) -> None:
        """Leave the line as it is, and go on below it."""
        if self._length:
            self._write("\n")
            self._length = 0

    def erase(self) -> None:
        """Blank the line, so that other text can take its place."""
        if self._length:
            self._write(f"\r{'':{self._length}}\r")
            self._length = 0

    def _write(self, text: str) -> None:
        print(text, end="", file=self._stream, flush=True)

    def _width(self) -> int:
        try:
            return os.get_terminal_size(self._stream.fileno()).columns or _USUAL_WIDTH
        except (AttributeError, OSError, ValueError):
            return _USUAL_WIDTH
