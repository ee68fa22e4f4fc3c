"""Makes a problem of SciPy's arguments."""

import numpy as np
from numpy.typing import NDArray

from .._arrays import conversion
from .._arrays.conversion import Floats
from .._base import bulk
from .._core import glp_prob
from .arguments import Interval, Rows


def build(cost: Floats, blocks: list[Rows], bounds: Interval, kinds: Floats) -> glp_prob | None:
    """Return the problem, or None if no value lies within some pair of bounds."""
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

    triplets = [(np.arange(0), np.arange(0), np.zeros(0)), *_triplets(blocks)]
    entry_rows, entry_cols, values = map(np.concatenate, zip(*triplets, strict=True))
    model = bulk.Model(
        cost=cost,
        integer=is_integer,
        row_lower=row_lower,
        row_upper=row_upper,
        col_lower=lower,
        col_upper=upper,
        **conversion.from_triplets(entry_rows, entry_cols, values, len(cost))._asdict(),
        row_names=(),
        col_names=(),
    )
    bulk.make_semi(model, np.flatnonzero(is_semi).tolist())
    return bulk.new_problem(model)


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
