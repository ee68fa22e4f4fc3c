"""What all file routines share: the check of the name, and failures turned into messages."""

import sys
from collections.abc import Callable, Iterable
from typing import TypeVar

from .._base import checks
from .._base.checks import FileName
from .._output import terminal
from .faults import FormatError, Remark

SUCCESS = 0
FAILURE = 1
READING_ERRORS = (OSError, MemoryError, FormatError)

_T = TypeVar("_T")


def file_name(routine: str, fname: FileName) -> str:
    """Return the argument `fname`, which must be a path, as text."""
    return checks.file_name(routine, "fname", fname)


def check_flags(routine: str, flags: int) -> None:
    """Refuse any value but 0 for an argument that GLPK reserves."""
    if checks.integer(routine, "flags", flags):
        raise checks.wrong_value(routine, "flags", flags, "must be 0")


def say(line: str) -> None:
    """Print a line, and spell out the characters of names that the terminal cannot show."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    terminal.write(line.encode(encoding, "backslashreplace").decode(encoding) + "\n")


def warn(path: str, remarks: Iterable[Remark]) -> None:
    """Print the warnings about a file in the order of its lines."""
    for line, text in sorted(remarks):
        say(f"{path}:{line}: warning: {text}")


def why_unreadable(path: str, error: OSError | MemoryError | FormatError) -> str:
    """Return the message for one of the `READING_ERRORS`."""
    if isinstance(error, OSError):
        return f"Unable to open '{path}' - {error.strerror}"
    if isinstance(error, MemoryError):
        return f"{path}: there is not enough memory to read the file"
    return f"{path}:{error.line}: {error}" if error.line else f"{path}: {error}"


def read_file(path: str, parse: Callable[[Iterable[bytes]], _T]) -> _T | None:
    """Return what `parse` makes of a file's blocks, or say why that failed and return None."""
    from .source import read_blocks

    try:
        return parse(read_blocks(path))
    except READING_ERRORS as error:
        say(why_unreadable(path, error))
    return None


def write_file(path: str, lines: Iterable[str]) -> int | None:
    """Write a file and return its count of lines, or say why that failed and return None."""
    from .sink import write_lines

    try:
        return write_lines(path, lines)
    except OSError as error:
        say(f"Unable to create '{path}' - {error.strerror}")
    except FormatError as fault:
        say(f"Unable to create '{path}' - {fault}")
    return None
