"""The column that stands in for the objective's constant.

Solvers disagree on the sign of a constant that is written as the objective's right-hand side. A
last column that is fixed at 1, and has the constant for its cost, means the same to all.
"""

from dataclasses import replace

import numpy as np

from ..._base.bulk import Model


def with_constant_column(model: Model, name: str) -> Model:
    """An equivalent model whose constant is the cost of a new column."""
    return replace(
        model,
        constant=0.0,
        cost=np.append(model.cost, model.constant),
        integer=np.append(model.integer, False),
        col_lower=np.append(model.col_lower, 1.0),
        col_upper=np.append(model.col_upper, 1.0),
        starts=np.append(model.starts, len(model.values)),
        col_names=[*model.col_names, name],
    )


def without_constant_column(model: Model) -> Model:
    """The model without its last column, if that has the form of the stand-in."""
    if not len(model.cost) or model.integer[-1] or model.starts[-2] != model.starts[-1]:
        return model
    constant = model.constant + float(model.cost[-1])
    if not (model.col_lower[-1] == model.col_upper[-1] == 1 and np.isfinite(constant)):
        return model
    return replace(
        model,
        constant=constant,
        cost=model.cost[:-1],
        integer=model.integer[:-1],
        col_lower=model.col_lower[:-1],
        col_upper=model.col_upper[:-1],
        starts=model.starts[:-1],
        col_names=model.col_names[:-1],
    )
