"""Branching priorities and lazy rows: they change the search, and not its optimum. Not in GLPK."""

from .. import _core
from .._core import glp_prob
from .._params import values

__all__ = ["glp_get_col_priority", "glp_get_row_lazy", "glp_set_col_priority", "glp_set_row_lazy"]


def glp_set_col_priority(P: glp_prob, j: int, priority: int) -> None:
    """Give column `j` a branching priority. Of the fractional columns, one of the highest is split.

    A new column has the priority 0.
    """
    _core.set_priority(P, j, priority)


def glp_get_col_priority(P: glp_prob, j: int) -> int:
    """Return the branching priority of column `j`."""
    return _core.priority(P, j)


def glp_set_row_lazy(P: glp_prob, i: int, flag: int) -> None:
    """With ``GLP_ON``, let `glp_intopt` leave row `i` out until a solution violates it.

    That pays for many rows that seldom bind. Every solver's answer meets the row all the same.
    """
    _core.set_lazy(P, i, values.switch("glp_set_row_lazy", "flag", flag))


def glp_get_row_lazy(P: glp_prob, i: int) -> int:
    """Return ``GLP_ON`` if row `i` is lazy, and otherwise ``GLP_OFF``."""
    return int(_core.is_lazy(P, i))
