"""linopy's arrays of a model, with a quicker way to the matrix of ordinary constraints.

linopy sorts each row, merges its repeated terms and drops its zeros. A solver that takes columns
needs none of that: the transposition sorts, and `from_matrix` does the rest.
"""

from typing import Any

import numpy as np
from linopy.constraints import Constraint
from linopy.matrices import MatrixAccessor
from scipy.sparse import csr_array


def scaling(part: Any) -> Any:
    """Return the factors of an objective, a variable or a constraint. linopy 0.9 has none."""
    return getattr(part, "scaling", 1.0)


def is_scaled(model: Any) -> bool:
    """Return whether the solver gets any number in another unit than the model's."""
    parts = [model.objective, *model.variables.data.values(), *model.constraints.data.values()]
    return any((np.asarray(scaling(it)) != 1).any() for it in parts)


class Arrays(MatrixAccessor):
    """Equal to ``model.matrices``, except that `A` may have zeros and repeated entries."""

    def _build_cons(self) -> None:
        model = self._parent
        blocks = list(model.constraints.data.values())
        is_ordinary = all(type(it) is Constraint and not it.is_indicator for it in blocks)
        if not blocks or not is_ordinary or is_scaled(model):
            super()._build_cons()
            return
        row_of = model.constraints.label_index.label_to_pos
        parts = zip(*(_rows(it, row_of) for it in blocks), strict=True)
        lengths, labels, values, self.b, self.sense = (
            it[0] if len(it) == 1 else np.concatenate(it) for it in parts
        )
        cols = model.variables.label_index.label_to_pos.take(labels)
        if cols.min(initial=0) < 0:
            raise ValueError("a constraint has a variable that is no longer part of the model")
        starts = np.zeros(len(lengths) + 1, cols.dtype if len(cols) < 2**31 else np.int64)
        np.cumsum(lengths, out=starts[1:])
        self.A = csr_array((values, cols, starts), (len(lengths), len(self.vlabels)), np.float64)
        self.clabels, self.indicator_A = model.constraints.label_index.clabels, None


def _rows(block: Any, row_of: Any) -> tuple[Any, ...]:
    """Return the lengths of the active rows, their variables and coefficients, sides and senses."""
    labels = block.labels.values.ravel()
    is_active = labels >= 0
    is_active[is_active] = row_of[labels[is_active]] >= 0
    variables, values = (
        it.values.reshape(len(labels), block.nterm) for it in (block.vars, block.coeffs)
    )
    is_term = variables >= 0
    is_term[~is_active] = False
    lengths = np.einsum("ij->i", is_term, dtype=np.int64)[is_active]
    sides, senses = (it.values.ravel()[is_active] for it in (block.rhs, block.sign))
    return lengths, variables[is_term], values[is_term], sides, senses.astype("U1")
