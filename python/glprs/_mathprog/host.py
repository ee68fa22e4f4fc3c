"""What a running model may do: print, and read and write files and tables."""

import os
import re
import sys
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from .._formats.calls import say
from .._formats.compression import compression_of
from .._formats.faults import FormatError
from .._output import terminal
from .._output.capture import WARNING_MARK
from .._output.terminal import Answer
from . import tables
from .tables.records import Cell

# The line that a message quotes may hold the connection string of a database.
_PASSWORD = re.compile(r"""(?i)(\b(?:pwd|password)\s*=)(\{[^}\n]*\}|[^;'"\n]*)""")

_T = TypeVar("_T")


class Host:
    """The translator calls these methods. One that fails returns the cause.

    Attributes:
        prints_progress: Whether the progress is printed.
        display_file: The file that takes the place of the terminal for what the model prints.
        warnings: The lines of the warnings that were not printed.
    """

    def __init__(self) -> None:
        self.prints_progress = True
        self.display_file: str | None = None
        self.warnings: list[str] = []

    def log(self, line: str) -> None:
        """Print a line about the progress, or a warning."""
        if self.prints_progress:
            say(line)
        elif WARNING_MARK in line:
            self.warnings.append(line)

    def progress(self, rows: int) -> None:
        """Show that a long statement is still at work."""
        self.log(f"  still at work; {rows} rows so far")

    def display(self, text: str) -> str | None:
        """Print what the model prints."""
        if self.display_file is not None:
            return self.write_file(self.display_file, True, text)
        terminal.write(Answer(text))
        return None

    def write_file(self, name: str, appends: bool, text: str) -> str | None:
        """Write a file anew, or append to it."""
        if name == "/dev/stdout":
            terminal.write(Answer(text))
            return None
        if name == "/dev/stderr":
            print(text, end="", file=sys.stderr, flush=True)
            return None
        return _attempt("file", partial(_write, name, appends, text))

    def read_table(
        self, arguments: list[str], fields: list[str], takes_numbers: list[bool]
    ) -> list[Cell] | str:
        """Return the cells of these fields, record by record."""
        return _attempt("table", partial(tables.read, arguments, fields, takes_numbers))

    def write_table(self, arguments: list[str], fields: list[str], cells: list[Cell]) -> str | None:
        """Write records that have these fields."""
        return _attempt("table", partial(tables.write, arguments, fields, cells))


def _write(name: str, appends: bool, text: str) -> None:
    if "\0" in name:
        raise FormatError("a file's name cannot hold a null character")
    data = text.replace("\n", os.linesep).encode()
    try:
        with open(name, "ab" if appends else "wb") as file:
            # Compressed streams may follow one another.
            if compression := compression_of(name):
                with compression.packer(file) as packed:
                    packed.write(data)
            else:
                file.write(data)
    except OSError as error:
        raise FormatError(f"unable to write '{name}' - {error.strerror}") from None


def _attempt(noun: str, work: Callable[[], _T]) -> _T | str:
    """Return the result of `work` on a file or a table, or the cause of its failure."""
    try:
        return work()
    except FormatError as fault:
        return str(fault)
    except MemoryError:
        return f"there is not enough memory for this {noun}"


def without_passwords(message: str) -> str:
    """Return the message of a fault with each password hidden, and its mark in the same place."""
    return _PASSWORD.sub(lambda found: found[1] + "*" * len(found[2]), message)
