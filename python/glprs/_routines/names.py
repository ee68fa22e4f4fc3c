"""The names of rows and columns, and the index that finds them."""

from .. import _core
from .._base.c_types import COL, ROW
from .._core import glp_prob

__all__ = [
    "glp_create_index",
    "glp_delete_index",
    "glp_find_col",
    "glp_find_row",
    "glp_get_col_name",
    "glp_get_row_name",
    "glp_set_col_name",
    "glp_set_row_name",
]


def glp_set_row_name(P: glp_prob, i: int, name: str | None) -> None:
    """Name row `i`, in at most 255 characters. None or ``""`` removes the name."""
    _core.set_line_name(P, ROW, i, name)


def glp_set_col_name(P: glp_prob, j: int, name: str | None) -> None:
    """Name column `j`, in at most 255 characters. None or ``""`` removes the name."""
    _core.set_line_name(P, COL, j, name)


def glp_get_row_name(P: glp_prob, i: int) -> str | None:
    """Return the name of row `i`, or None."""
    return _core.line_name(P, ROW, i)


def glp_get_col_name(P: glp_prob, j: int) -> str | None:
    """Return the name of column `j`, or None."""
    return _core.line_name(P, COL, j)


def glp_create_index(P: glp_prob) -> None:
    """Build the index that `glp_find_row` and `glp_find_col` need. Later edits keep it current."""
    _core.set_indexed(P, True)


def glp_delete_index(P: glp_prob) -> None:
    """Free the name index, if there is one."""
    _core.set_indexed(P, False)


def glp_find_row(P: glp_prob, name: str) -> int:
    """Return the number of a row called `name`, or 0. Call `glp_create_index` first."""
    return _core.find(P, ROW, name)


def glp_find_col(P: glp_prob, name: str) -> int:
    """Return the number of a column called `name`, or 0. Call `glp_create_index` first."""
    return _core.find(P, COL, name)
