"""The largest problem that the core takes, so that a larger one can be refused before any work."""

from .. import _core

MOST_ROWS_OR_COLUMNS = _core.MAX_LINES
MOST_NONZEROS = _core.MAX_NONZEROS


def excess(rows: int, cols: int, nonzeros: int) -> str | None:
    """Return what is too large about a problem of this size, if anything is."""
    for count, noun, most in (
        (rows, "rows", MOST_ROWS_OR_COLUMNS),
        (cols, "columns", MOST_ROWS_OR_COLUMNS),
        (nonzeros, "non-zeros", MOST_NONZEROS),
    ):
        if count > most:
            return f"{count} {noun} exceed the limit of {most}"
    return None
