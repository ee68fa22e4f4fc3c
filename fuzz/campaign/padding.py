"""A large block that has nothing to do with the problem that it is put in front of."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from glprs._base import bulk

from benchmarks.checker import Floats

_MOST = 10.0


@dataclass(frozen=True)
class Padding:
    """A ring of `size` rows ``2 x[i] - x[i + 1] >= -1`` over as many columns from 0 to 10.

    The first row asks for 2 instead, and each column has the `price`. So the first column is 1 at
    the optimum and the others are 0, which takes one pivot to find.
    """

    size: int
    price: float
    is_integer: bool

    @cached_property
    def _sides(self) -> Floats:
        sides = np.full(self.size, -1.0)
        sides[0] = 2
        return sides

    def before_vectors(self, sense: int, vectors: dict[str, Any]) -> dict[str, Any]:
        """Arguments of `glprs.set_arrays`, with the block's numbers in front."""
        own = {
            "cost": sense * self.price,
            "integer": self.is_integer,
            "row_lower": self._sides,
            "row_upper": np.inf,
            "col_lower": 0.0,
            "col_upper": _MOST,
        }
        return {k: np.concatenate([np.full(self.size, own[k]), v]) for k, v in vectors.items()}

    def before_model(self, model: bulk.Model) -> bulk.Model:
        """`model` with the block in front."""
        size = self.size
        rows = np.arange(-1, 2 * size - 1) // 2
        rows[0] = size - 1
        values = np.full(2 * size, 2.0)
        values[::2] = -1
        vectors = {name: getattr(model, name) for name in bulk.Vectors.__dataclass_fields__}
        return replace(
            model,
            starts=np.concatenate([np.arange(0, 2 * size, 2), model.starts + 2 * size]),
            indices=np.concatenate([rows, model.indices + size]),
            values=np.concatenate([values, model.values]),
            **self.before_vectors(-1 if model.maximize else 1, vectors),
        )

    def holds(self, x: Floats, tolerance: float) -> bool:
        """Whether `x` misses no bound by more than `tolerance` times one plus its size."""
        misses = self._sides - 2 * x + np.append(x[1:], x[0])
        is_whole = not self.is_integer or (x == x.round()).all()
        is_inside = x.min() >= -tolerance and x.max() <= _MOST + tolerance * (1 + _MOST)
        return bool(is_whole and is_inside and (misses <= tolerance * (1 + abs(self._sides))).all())
