"""Judges an answer from the problem's own data, trusting nothing but the solver's point."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from glprs._base.bulk import Model
from numpy.typing import NDArray

from .problems import entry_columns

FEASIBILITY_TOLERANCE = 1e-5
INTEGRALITY_TOLERANCE = 1e-5
OBJECTIVE_TOLERANCE = 1e-6

_FAR = 1e8
"""A dual whose bound is this far away counts as a residual, not as a term of the gap."""

Claim = Literal["optimal", "feasible", "infeasible", "unbounded"]
Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Answer:
    """What a solver claims, None if it gave up, and the values of the columns.

    A search that its limit has stopped claims "feasible" if it has a solution, and may give the
    `bound` that it has proved.
    """

    claim: Claim | None
    x: Floats
    iterations: int
    bound: float | None = None
    duals: Floats | None = None


def find_fault(
    model: Model, optimum: float | None, answer: Answer, *, is_proven: bool = True, gap: float = 0.0
) -> str | None:
    """What is wrong with an answer, or None. An `optimum` of None means infeasible.

    An optimum that is not proven may be beaten, and one may be missed by the relative `gap`. An
    infinite one is unknown.
    """
    if optimum == np.inf and model.maximize:
        optimum = -np.inf
    if optimum is not None and answer.bound is not None and is_worse(model, answer.bound, optimum):
        return f"the bound {answer.bound:.10g} is beyond the optimum {optimum:.10g}"
    if answer.claim is None:
        return None
    expected = "infeasible" if optimum is None else "optimal"
    if answer.claim != expected and (optimum is None or answer.claim != "feasible"):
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
    is_too_poor = answer.claim == "optimal" and is_worse(model, objective, optimum, gap)
    if is_too_poor or (is_proven and is_worse(model, optimum, objective)):
        return f"the objective is {objective:.10g}, not {optimum:.10g}"
    return None


def relative_error(model: Model, answer: Answer) -> float:
    """The greatest of the primal residual, the dual residual and the gap of an answer with duals.

    Each is relative, as in the paper on PDLP (Applegate and others, 2021).
    """
    assert answer.duals is not None
    sign, columns = -1.0 if model.maximize else 1.0, entry_columns(model)
    x, y, cost = answer.x, sign * answer.duals, sign * model.cost
    activity = np.bincount(model.indices, model.values * x[columns], len(y))
    reduced = cost - np.bincount(columns, model.values * y[model.indices], len(x))
    values, duals = np.append(activity, x), np.append(y, reduced)
    lower = np.append(model.row_lower, model.col_lower)
    upper = np.append(model.row_upper, model.col_upper)
    bounds = np.where(duals > 0, lower, upper)
    is_backed = (np.abs(bounds) < _FAR + 2 * np.abs(values)) | (lower == upper)
    sides = np.abs([model.row_lower, model.row_upper])
    size = np.linalg.norm(np.where(np.isfinite(sides), sides, 0).max(axis=0))
    primal, dual = cost @ x, duals[is_backed] @ bounds[is_backed]
    errors = (
        np.linalg.norm(values - values.clip(lower, upper)) / (1 + size),
        np.linalg.norm(duals[~is_backed]) / (1 + np.linalg.norm(cost)),
        abs(primal - dual) / (1 + abs(primal) + abs(dual)),
    )
    return float(np.max(errors))


def is_worse(model: Model, objective: float, other: float, gap: float = 0.0) -> bool:
    """Whether `objective` is worse than `other` by more than the relative gap and the tolerance."""
    loss = other - objective if model.maximize else objective - other
    if gap:
        loss -= gap * abs(objective)
    return loss > OBJECTIVE_TOLERANCE * max(1.0, min(abs(objective), abs(other)))


def primal_gap(value: float | None, reference: float) -> float:
    """How far the objective of a point is from the reference: at most 1, and 1 without a point."""
    if value is None:
        return 1.0
    size = max(abs(value), abs(reference))
    return min(1.0, abs(value - reference) / size) if size else 0.0


def _violation(value: Floats, lower: Floats, upper: Floats, size: Floats) -> float:
    excess = np.maximum(lower - value, value - upper)
    return float((excess / np.maximum(1.0, size)).max(initial=0.0))
