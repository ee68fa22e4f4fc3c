"""Makes a problem of SciPy's arguments, with a binary switch for each semi-continuous column."""

from math import inf

import numpy as np
from numpy.typing import NDArray

from .._arrays import conversion
from .._arrays.conversion import Floats
from .._base import bulk
from .._core import GlpError, glp_prob
from .arguments import Interval, Rows


def build(
    routine: str, cost: Floats, blocks: list[Rows], bounds: Interval, kinds: Floats
) -> glp_prob | None:
    """Return the problem, or None if some bounds leave no room.

    Switches come after the caller's columns, and their rows after the caller's rows.
    """
    is_integer, is_semi = kinds % 2 == 1, kinds >= 2
    lower, upper = bulk.rounded_inward(bounds.lower, bounds.upper, is_integer)
    upper = _uncrossed(lower, upper)
    only_zero = is_semi & _is_empty(lower, upper)
    lower[only_zero] = upper[only_zero] = 0
    row_lower = np.concatenate([[], *(block.bounds.lower for block in blocks)])
    row_upper = _uncrossed(
        row_lower, np.concatenate([[], *(block.bounds.upper for block in blocks)])
    )
    if _is_empty(lower, upper).any() or _is_empty(row_lower, row_upper).any():
        return None

    # A switch is needed only if there are values to skip between zero and the bounds.
    switched = np.flatnonzero(is_semi & (np.maximum(lower, -upper) > is_integer))
    for j in switched[np.isinf(upper - lower)[switched]][:1]:
        kind = "semi-integer" if is_integer[j] else "semi-continuous"
        raise GlpError(
            f"{routine}: x[{j}] is {kind} (integrality {kinds[j]:g}); give it two bounds"
        )
    # With its switch z, column x has the rows x - lower z >= 0 and x - upper z <= 0.
    count, cols = len(switched), len(cost)
    own_rows, switches = len(row_lower) + np.arange(2 * count), cols + np.arange(count)
    triplets = [
        *_triplets(blocks),
        (own_rows, np.tile(switched, 2), np.ones(2 * count)),
        (own_rows, np.tile(switches, 2), -np.append(lower[switched], upper[switched])),
    ]
    entry_rows, entry_cols, values = map(np.concatenate, zip(*triplets, strict=True))
    order = entry_cols.argsort(kind="stable")
    model = bulk.Model(
        cost=np.append(cost, np.zeros(count)),
        integer=np.append(is_integer, np.full(count, True)),
        row_lower=np.append(row_lower, np.repeat([0, -inf], count)),
        row_upper=np.append(row_upper, np.repeat([inf, 0], count)),
        col_lower=np.append(np.where(is_semi, np.minimum(lower, 0), lower), np.zeros(count)),
        col_upper=np.append(np.where(is_semi, np.maximum(upper, 0), upper), np.ones(count)),
        starts=entry_cols[order].searchsorted(np.arange(cols + count + 1)),
        indices=entry_rows[order],
        values=values[order],
        row_names=(),
        col_names=(),
    )
    problem = glp_prob()
    bulk.load(problem, model)
    return problem


def _uncrossed(lower: Floats, upper: Floats) -> Floats:
    """Return `upper`, raised to `lower` where only a rounding error keeps it below."""
    return np.where((upper < lower) & (lower <= upper + bulk.BOUND_ROUNDING), lower, upper)


def _is_empty(lower: Floats, upper: Floats) -> NDArray[np.bool_]:
    return (lower > upper) | np.isposinf(lower) | np.isneginf(upper)


def _triplets(blocks: list[Rows]) -> list[tuple[NDArray[np.integer], NDArray[np.intp], Floats]]:
    """Return the rows, columns and values of each block's nonzeros, with the blocks stacked."""
    triplets, first = [], 0
    for block in blocks:
        starts, indices, values = conversion.columns(block.matrix)
        triplets.append((indices + first, conversion.entry_columns(starts), values))
        first += block.matrix.shape[0]
    return triplets
