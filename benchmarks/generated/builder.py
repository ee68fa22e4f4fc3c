"""Builds a model from whole blocks of columns, rows and coefficients."""

from collections.abc import Callable
from math import inf, prod

import numpy as np
from glprs._base.bulk import Model
from numpy.typing import ArrayLike, NDArray

Indices = NDArray[np.intp]
Shape = int | tuple[int, ...]


class Builder:
    """Blocks of rows and columns are arrays of their indices, and all arguments broadcast."""

    def __init__(self, seed: int) -> None:
        # NumPy keeps the stream of this generator the same in all its versions.
        self.random = np.random.RandomState(seed)
        self._cols: list[NDArray[np.float64]] = []
        self._rows: list[NDArray[np.float64]] = []
        self._entries: list[NDArray[np.float64]] = []

    def cols(
        self,
        shape: Shape,
        cost: ArrayLike = 0,
        lower: ArrayLike = 0,
        upper: ArrayLike = inf,
        integer: bool = False,
    ) -> Indices:
        """Add a block of columns."""
        return _extend(self._cols, shape, cost, lower, upper, integer)

    def binaries(self, shape: Shape, cost: ArrayLike = 0) -> Indices:
        """Add a block of binary columns."""
        return self.cols(shape, cost, upper=1, integer=True)

    def rows(self, shape: Shape, lower: ArrayLike = -inf, upper: ArrayLike = inf) -> Indices:
        """Add a block of rows."""
        return _extend(self._rows, shape, lower, upper)

    def equations(self, shape: Shape, value: ArrayLike = 0) -> Indices:
        """Add a block of rows that equal `value`."""
        return self.rows(shape, value, value)

    def put(self, rows: ArrayLike, cols: ArrayLike, values: ArrayLike = 1) -> None:
        """Add to the coefficients of the columns `cols` in the rows `rows`."""
        self._entries.append(np.stack([a.ravel() for a in np.broadcast_arrays(rows, cols, values)]))

    def model(self) -> Model:
        """The problem so far, as a minimization."""
        cost, col_lower, col_upper, integer = np.hstack(self._cols)
        row_lower, row_upper = np.hstack(self._rows)
        rows, cols, terms = np.hstack(self._entries)
        places, which = np.unique(cols * len(row_lower) + rows, return_inverse=True)
        values = np.bincount(which, terms).astype(float)
        entry_cols, indices = np.divmod(places[values != 0].astype(np.intp), len(row_lower))
        return Model(
            cost=cost,
            integer=integer.astype(bool),
            row_lower=row_lower,
            row_upper=row_upper,
            col_lower=col_lower,
            col_upper=col_upper,
            starts=np.searchsorted(entry_cols, np.arange(len(cost) + 1)),
            indices=indices,
            values=values[values != 0],
            row_names=[None] * len(row_lower),
            col_names=[None] * len(cost),
        )


def _extend(blocks: list[NDArray[np.float64]], shape: Shape, *fields: ArrayLike) -> Indices:
    first = sum(block.shape[1] for block in blocks)
    count = shape if isinstance(shape, int) else prod(shape)
    blocks.append(np.stack([np.broadcast_to(field, shape).ravel() for field in fields]) * 1.0)
    return np.arange(first, first + count).reshape(shape)


def recipe(family: Callable[..., None], *sizes: int, seed: int = 1) -> Callable[[], Model]:
    """A function that makes the member of `family` with these sizes."""

    def make() -> Model:
        builder = Builder(seed)
        family(builder, *sizes)
        return builder.model()

    return make
