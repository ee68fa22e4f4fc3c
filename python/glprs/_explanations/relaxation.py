"""The least weighted violation of chosen bounds that makes a problem feasible."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from math import inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._arrays.conversion import Floats, entry_columns, from_triplets
from .._arrays.selection import Directory, line_names, positions
from .._base import bulk, checks
from .._base.c_types import COL, ROW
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
_LEAST_VIOLATION = 1e-9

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

    `rows` and `cols` say whose bounds may be missed. Each is a mapping or a pandas Series from
    names, or positions from 0, to positive weights; a list of those or a mask, for the weight 1;
    one weight for all; or None. Everything else must hold, integrality too, and the result is None
    if it cannot. The objective is ignored, and `P` stays as it is.
    """
    model = bulk.export(checks.instance(_ROUTINE, "P", P, glp_prob))
    weights = np.append(_weights("rows", P, ROW, rows), _weights("cols", P, COL, cols))
    # The column of an indicator constraint must stay binary.
    weights[[len(model.row_lower) + it.col for it in model.features.indicators]] = 0
    variables, sides = (np.isfinite(all_bounds(model)) & (weights > 0)[:, None]).nonzero()
    problem = solved(_elastic(model, variables, sides, weights[variables]))
    if problem is None or glp_mip_status(problem) == GLP_NOFEAS:
        return None
    if glp_mip_status(problem) != GLP_OPT:
        raise GlpError(f"{_ROUTINE}: the solver has failed")
    x, amounts = np.split(bulk.integer_solution(problem).col_value, [len(model.cost)])
    missed = np.flatnonzero(amounts > _LEAST_VIOLATION).tolist()
    return Relaxation(
        total=float((weights[variables] * amounts)[missed].sum()),
        violations={
            bound_of(model, int(variables[k]), sides[k]): float(amounts[k]) for k in missed
        },
        col_value=x,
    )


def _weights(argument: str, problem: glp_prob, axis: bool, choice: Any) -> Floats:
    """Return the weight of each row or each column; 0 if it is not chosen."""
    weights = np.zeros(_core.num_lines(problem, axis))
    if isinstance(choice, str):
        raise checks.wrong_type(_ROUTINE, argument, choice, "a mapping, a list or a number")
    if isinstance(choice, Mapping) or _is_series_of_weights(choice):
        directory = Directory(line_names(problem, axis))
        for key, weight in choice.items():
            place = directory.find(_ROUTINE, f"a key of {argument}", key)
            weights[place] = _weight(f"{argument}[{key!r}]", weight)
    elif isinstance(choice, Iterable) and getattr(choice, "shape", None) != ():
        listed = choice if hasattr(choice, "shape") else list(choice)
        places = positions(_ROUTINE, argument, problem, axis, listed)
        if (places >= len(weights)).any():
            cause = f"a position is out of range (there are {len(weights)})"
            raise checks.wrong_value(_ROUTINE, argument, choice, cause)
        weights[places] = 1
    elif choice is not None:
        weights[:] = _weight(argument, choice)
    return weights


def _is_series_of_weights(choice: Any) -> bool:
    """Return whether `choice` is pandas' Series of numbers, and not a mask or a list of names."""
    return hasattr(choice, "iloc") and choice.ndim == 1 and choice.dtype.kind in "fiu"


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
    sets = [it._replace(function=None) for it in model.features.sets]
    return bulk.Model(
        cost=np.append(np.zeros(cols), weights),
        integer=np.append(model.integer, np.full(count, False)),
        row_lower=np.append(table[:rows, LOWER], np.where(sides == LOWER, limits, -inf)),
        row_upper=np.append(table[:rows, UPPER], np.where(sides == UPPER, limits, inf)),
        col_lower=np.append(table[rows:, LOWER], np.zeros(count)),
        col_upper=np.append(table[rows:, UPPER], np.full(count, inf)),
        **from_triplets(all_rows, all_cols, all_values, cols + count)._asdict(),
        row_names=(),
        col_names=(),
        features=replace(model.features, sets=sets, objectives=[]),
    )
