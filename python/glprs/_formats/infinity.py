"""Bounds so large that they stand for infinity in a file."""

import sys

import numpy as np
from numpy.typing import NDArray

from .._base.bulk import Model

LARGEST = sys.float_info.max
"""A problem takes this for infinite, whatever the file means."""

USUAL = 1e20
"""From this size on most solvers see no bound. Xpress writes it where the format wants a number."""

HUGE = 1e30
"""The threshold for files of GLPK and glprs, which write 1e20 only for a finite bound."""

ALL_FINITE = "glprs: large bounds are finite"
"""The comment by which a file that we write keeps its finite bounds of that size."""


def threshold(asked: float | None, by_glpk: bool, all_finite: bool) -> float:
    """The size from which a bound is infinite: the caller's choice, or else the file's."""
    return asked or (np.inf if all_finite else HUGE if by_glpk else USUAL)


def drop_large(lower: NDArray[np.float64], upper: NDArray[np.float64], infinity: float) -> None:
    """Remove the bounds at or beyond `-infinity` and `infinity`, unless a variable is fixed."""
    apart = lower != upper
    lower[apart & (lower <= -infinity)] = -np.inf
    upper[apart & (upper >= infinity)] = np.inf


def drop_large_bounds(model: Model, infinity: float) -> None:
    """Do so for the rows and the columns of `model`."""
    drop_large(model.row_lower, model.row_upper, infinity)
    drop_large(model.col_lower, model.col_upper, infinity)


def has_large_bounds(model: Model) -> bool:
    """Whether a finite bound, or the distance between two, could be read as infinite."""
    sides = [side for it in model.features.indicators for side in (it.lower, it.upper)]
    bounds = [model.row_lower, model.row_upper, model.col_lower, model.col_upper, np.array(sides)]
    sizes = np.abs(np.concatenate(bounds))
    return bool(((sizes >= HUGE / 2) & (sizes < np.inf)).any())
