"""The least weighted violation of chosen bounds that makes a problem feasible."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from math import inf

import numpy as np
from numpy.typing import NDArray

from .._arrays.conversion import Floats, entry_columns
from .._base import bulk, checks
from .._base.constants import GLP_NOFEAS, GLP_OPT
from .._base.records import versioned
from .._core import GlpError, glp_prob
from .._params import values
from .._routines.integer_solution import glp_mip_status
from .conflicts import all_bounds
from .filtering import solved
from .members import LOWER, UPPER, Bound, bound_of

__all__ = ["Relaxation", "feasibility_relaxation"]

_ROUTINE = "feasibility_relaxation"
# A smaller violation is a rounding error of the solver's.
_NOISE = 1e-9

Indices = NDArray[np.intp]
Choice = Mapping[str | int, float] | Iterable[str | int] | float | None


@versioned
@dataclass(frozen=True, kw_only=True, eq=False)
class Relaxation:
    """The result of `feasibility_relaxation`.

    Attributes:
        total: The least sum of the violations, each times its weight.
        violations: For each bound that is missed, by how much. Rows come first.
        col_value: A point that misses just those bounds.
    """

    total: float
    violations: dict[Bound, float]
    col_value: Floats


def feasibility_relaxation(
    P: glp_prob, rows: Choice = 1.0, cols: Choice = None
) -> Relaxation | None:
    """Return the least weighted violation of some bounds that leaves the problem a solution.

    `rows` and `cols` say whose bounds may be missed. Each is a mapping from names, or positions
    from 0, to positive weights; a list of those, for the weight 1; one weight for all; or None.
    Everything else must hold, integrality too, and the result is None if it cannot. The objective
    is ignored, and `P` stays as it is.
    """
    model = bulk.export(checks.instance(_ROUTINE, "P", P, glp_prob))
    weights = np.append(
        _weights("rows", rows, model.row_names), _weights("cols", cols, model.col_names)
    )
    # The column of an indicator constraint must stay binary.
    weights[[len(model.row_lower) + it.col for it in model.features.indicators]] = 0
    variables, sides = (np.isfinite(all_bounds(model)) & (weights > 0)[:, None]).nonzero()
    problem = solved(_elastic(model, variables, sides, weights[variables]))
    if problem is None or glp_mip_status(problem) == GLP_NOFEAS:
        return None
    if glp_mip_status(problem) != GLP_OPT:
        raise GlpError(f"{_ROUTINE}: the solver has failed")
    x, amounts = np.split(bulk.integer_solution(problem).col_value, [len(model.cost)])
    missed = np.flatnonzero(amounts > _NOISE).tolist()
    return Relaxation(
        total=float((weights[variables] * amounts)[missed].sum()),
        violations={
            bound_of(model, int(variables[k]), sides[k]): float(amounts[k]) for k in missed
        },
        col_value=x,
    )


def _weights(argument: str, choice: Choice, names: Iterable[str | None]) -> Floats:
    """Return the weight of each row or column with these `names`; 0 if it is not chosen."""
    places: dict[str | int | None, list[int]] = {}
    for k, name in enumerate(listed := list(names)):
        places.setdefault(name, []).append(k)
        places[k] = [k]
    weights = np.zeros(len(listed))
    if isinstance(choice, str):
        raise checks.wrong_type(_ROUTINE, argument, choice, "a mapping, a list or a number")
    if isinstance(choice, Iterable):
        for key, weight in (
            choice if isinstance(choice, Mapping) else dict.fromkeys(choice, 1.0)
        ).items():
            if key is None or key not in places:
                raise checks.wrong_value(
                    _ROUTINE, f"a key of {argument}", key, "there is no such one"
                )
            weights[places[key]] = _weight(f"{argument}[{key!r}]", weight)
    elif choice is not None:
        weights[:] = _weight(argument, choice)
    return weights


def _weight(argument: str, value: object) -> float:
    if (weight := values.positive(_ROUTINE, argument, value)) == inf:
        raise checks.wrong_value(_ROUTINE, argument, value, "not a finite number")
    return weight


def _elastic(model: bulk.Model, variables: Indices, sides: Indices, weights: Floats) -> bulk.Model:
    """Return `model` in which each of these bounds is a row with a new column for its violation.

    The two sides of a row get a row each, so that even crossed ones can be met.
    """
    table, rows, cols = all_bounds(model), len(model.row_lower), len(model.cost)
    count, limits = len(variables), table[variables, sides]
    table[variables, sides] = np.where(sides == LOWER, -inf, inf)
    new_row = np.full(table.shape, -1)
    new_row[variables, sides] = rows + np.arange(count)
    # A column's own bounds are those of a row of the identity matrix.
    owners = np.append(model.indices, rows + np.arange(cols))
    entry_cols = np.append(entry_columns(model.starts), np.arange(cols))
    entries = np.append(model.values, np.ones(cols))
    copied, side = (new_row[owners] >= 0).nonzero()
    all_rows = np.concatenate(
        [model.indices, new_row[owners[copied], side], rows + np.arange(count)]
    )
    all_cols = np.concatenate(
        [entry_cols[: len(model.values)], entry_cols[copied], cols + np.arange(count)]
    )
    all_values = np.concatenate(
        [model.values, entries[copied], np.where(sides == LOWER, 1.0, -1.0)]
    )
    order = all_cols.argsort(kind="stable")
    sets = [it._replace(function=None) for it in model.features.sets]
    return bulk.Model(
        cost=np.append(np.zeros(cols), weights),
        integer=np.append(model.integer, np.full(count, False)),
        row_lower=np.append(table[:rows, LOWER], np.where(sides == LOWER, limits, -inf)),
        row_upper=np.append(table[:rows, UPPER], np.where(sides == UPPER, limits, inf)),
        col_lower=np.append(table[rows:, LOWER], np.zeros(count)),
        col_upper=np.append(table[rows:, UPPER], np.full(count, inf)),
        starts=all_cols[order].searchsorted(np.arange(cols + count + 1)),
        indices=all_rows[order],
        values=all_values[order],
        row_names=(),
        col_names=(),
        features=replace(model.features, sets=sets, objectives=[]),
    )
