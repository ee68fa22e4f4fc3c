"""The errors and warnings about a file."""

from typing import NamedTuple

_QUOTED_LENGTH = 60


class Remark(NamedTuple):
    """A warning about the line with this number."""

    line: int
    text: str


class FormatError(Exception):
    """A file that cannot be read, or a problem that a format cannot hold.

    `line` counts from 1, and is 0 if no single line is at fault.
    """

    def __init__(self, cause: str, line: int = 0) -> None:
        super().__init__(cause)
        self.line = line


def no_data(lines: int) -> FormatError:
    """The fault of a file whose lines are all blank or comments."""
    return FormatError("the file holds no data", max(lines, 1))


def quote(text: str) -> str:
    """Quote a piece of a file for a message: shortened, with invisible characters spelled out."""
    shown = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text[:_QUOTED_LENGTH])
    return f"'{shown}...'" if len(text) > _QUOTED_LENGTH else f"'{shown}'"


def more_cases(cases: int) -> str:
    """The end of a warning about the first of several cases, which counts the others."""
    return f" (likewise {cases - 1} more)" if cases > 1 else ""
