"""The basis from which `glp_simplex` starts."""

from .. import _core
from .._base import checks
from .._base.c_types import COL, ROW
from .._core import glp_prob
from .._output import terminal

__all__ = [
    "glp_adv_basis",
    "glp_cpx_basis",
    "glp_get_col_stat",
    "glp_get_row_stat",
    "glp_set_col_stat",
    "glp_set_row_stat",
    "glp_std_basis",
]


def glp_set_row_stat(P: glp_prob, i: int, stat: int) -> None:
    """Make row `i` basic or nonbasic, as `glp_set_col_stat` does for a column."""
    _core.set_status(P, ROW, i, stat)


def glp_set_col_stat(P: glp_prob, j: int, stat: int) -> None:
    """Make column `j` basic (``GLP_BS``) or nonbasic (``GLP_NL``, ``_NU``, ``_NF``, ``_NS``).

    A nonbasic column gets the status that suits its bounds. With two bounds that is ``GLP_NU`` if
    `stat` says so, and otherwise ``GLP_NL``.
    """
    _core.set_status(P, COL, j, stat)


def glp_get_row_stat(P: glp_prob, i: int) -> int:
    """Return the status of row `i`. The values are those of `glp_get_col_stat`."""
    return _core.status(P, ROW, i)


def glp_get_col_stat(P: glp_prob, j: int) -> int:
    """Return the status of column `j`.

    It is basic (``GLP_BS``), on its lower bound (``GLP_NL``), on its upper bound (``GLP_NU``),
    free and at zero (``GLP_NF``), or fixed (``GLP_NS``).
    """
    return _core.status(P, COL, j)


def glp_std_basis(P: glp_prob) -> None:
    """Make every row basic, and put every column on its bound nearer to zero."""
    _core.set_slack_basis(P)


def glp_adv_basis(P: glp_prob, flags: int) -> None:
    """Build a triangular basis with few fixed variables. `flags` must be 0.

    Every row that is not fixed is basic. Columns that are not fixed take the place of fixed rows
    for as long as the basis stays triangular and well conditioned.
    """
    checks.constant("glp_adv_basis", "flags", flags, (0,))
    size = _core.set_triangular_basis(P)
    terminal.write(f"Constructing initial basis...\nSize of triangular part is {size}\n")


def glp_cpx_basis(P: glp_prob) -> None:
    """Build Bixby's basis, which is nearly triangular and favours columns with wide bounds."""
    _core.set_bixby_basis(P)
    terminal.write("Constructing initial basis...\n")
