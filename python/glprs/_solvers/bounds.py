"""The bounds that the ``glp_*`` solvers refuse, and that `solve` and the command deal with."""

from typing import TYPE_CHECKING

from .._core import glp_prob
from .._output import terminal
from .._output.wording import counted

if TYPE_CHECKING:
    from .._base.bulk import Vectors


def round_integer_bounds(problem: glp_prob, prints: bool = True) -> "Vectors | None":
    """Round fractional bounds of integer columns inward. If any has moved, return the old ones."""
    from .._base import bulk

    data = bulk.vectors(problem)
    lower, upper = bulk.rounded_inward(data.col_lower, data.col_upper, data.integer)
    if not (count := int(((lower != data.col_lower) | (upper != data.col_upper)).sum())):
        return None
    if prints:
        terminal.write(
            f"Rounding the fractional bounds of {counted(count, 'integer column')} inward\n"
        )
    bulk.set_vectors(problem, col_lower=lower, col_upper=upper)
    return data


def fix_equal_bounds(problem: glp_prob) -> None:
    """Turn equal bounds of type GLP_DB, which the solvers refuse, into GLP_FX."""
    from .._base import bulk

    bulk.set_vectors(problem, **vars(bulk.vectors(problem)))


def has_crossed_bounds(problem: glp_prob) -> bool:
    """Return whether a lower bound lies above its upper bound."""
    from .._base import bulk

    data = bulk.vectors(problem)
    return bool((data.row_lower > data.row_upper).any() or (data.col_lower > data.col_upper).any())
