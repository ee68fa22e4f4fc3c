"""Judges an answer from the problem's own data, trusting nothing but the solver's point."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from glprs._bulk import Model
from numpy.typing import NDArray

from .problems import entry_columns

FEASIBILITY_TOLERANCE = 1e-5
INTEGRALITY_TOLERANCE = 1e-5
OBJECTIVE_TOLERANCE = 1e-6

Claim = Literal["optimal", "infeasible", "unbounded"]
Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Answer:
    """What a solver claims, None if it gave up, and the values of the columns."""

    claim: Claim | None
    x: Floats
    iterations: int


def find_fault(
    model: Model, optimum: float | None, answer: Answer, *, is_proven: bool = True
) -> str | None:
    """What is wrong with an answer, or None. An `optimum` of None means infeasible.

    An optimum that is not proven may be beaten.
    """
    expected = "infeasible" if optimum is None else "optimal"
    if answer.claim != expected:
        return f"called {answer.claim}, but is {expected}"
    if optimum is None:
        return None

    x = answer.x
    if x.shape != model.cost.shape or not np.isfinite(x).all():
        return "the point is not one of this problem"
    terms = model.values * x[entry_columns(model)]
    rows = len(model.row_lower)
    activity = np.bincount(model.indices, terms, rows).astype(float)
    size = np.bincount(model.indices, np.abs(terms), rows).astype(float)
    for kind, violation in (
        ("column", _violation(x, model.col_lower, model.col_upper, np.abs(x))),
        ("row", _violation(activity, model.row_lower, model.row_upper, size)),
    ):
        if not violation <= FEASIBILITY_TOLERANCE:
            return f"a {kind} is infeasible by {violation:.1e}"
    fraction = float(np.abs(x - x.round())[model.integer].max(initial=0.0))
    if fraction > INTEGRALITY_TOLERANCE:
        return f"an integer column is fractional by {fraction:.1e}"
    objective = float(model.cost @ x)
    if not is_proven:
        optimum = max(optimum, objective) if model.maximize else min(optimum, objective)
    if not abs(objective - optimum) <= OBJECTIVE_TOLERANCE * max(1.0, abs(optimum)):
        return f"the objective is {objective:.10g}, not {optimum:.10g}"
    return None


def _violation(value: Floats, lower: Floats, upper: Floats, size: Floats) -> float:
    excess = np.maximum(lower - value, value - upper)
    return float((excess / np.maximum(1.0, size)).max(initial=0.0))
