"""A model of linopy's as a problem. Its rows and columns are those of ``model.matrices``."""

from itertools import pairwise
from math import inf
from typing import Any

import numpy as np
from linopy.io import get_printers_scalar
from linopy.solvers import _iter_sos_sets

from ..._arrays.conversion import Floats
from ..._arrays.features import add_listed
from ..._base.features import Indicator
from ..._core import glp_prob
from ..._routines.constraints import glp_set_col_semi
from .._shared.building import from_matrix, ordered_set, set_aim
from ._matrices import Arrays


def translate(model: Any, has_names: bool, names_coordinates: bool) -> glp_prob:
    """Return the problem of `model`, with linopy's scaling applied."""
    arrays = Arrays(model)
    kinds, (lower, upper) = arrays.vtypes, _row_bounds(arrays.sense, arrays.b)
    rows = {"lower": lower, "upper": upper}
    cols = {"cost": arrays.c, "lower": arrays.lb, "upper": arrays.ub}
    cols["integer"] = (kinds == "B") | (kinds == "I")
    if has_names:
        of_cols, of_rows = get_printers_scalar(model, explicit_coordinate_names=names_coordinates)
        cols["names"], rows["names"] = of_cols(arrays.vlabels), of_rows(arrays.clabels)
    problem = from_matrix(arrays.A, rows, cols)
    set_aim(problem, model.sense == "max", 0.0)
    for j in np.flatnonzero(kinds == "S").tolist():
        glp_set_col_semi(problem, j + 1, arrays.lb[j], arrays.ub[j])
    sets = [
        ordered_set(kind, zip(members.tolist(), weights.tolist(), strict=True))
        for kind, members, weights in _iter_sos_sets(model)
    ]
    add_listed(problem, sets, _indicators(arrays), (), (), None)
    return problem


def _row_bounds(senses: Any, sides: Floats) -> tuple[Floats, Floats]:
    return np.where(senses == "<", -inf, sides), np.where(senses == ">", inf, sides)


def _indicators(arrays: Any) -> tuple[Indicator, ...]:
    if (matrix := arrays.indicator_A) is None:
        return ()
    matrix.sum_duplicates()
    lower, upper = _row_bounds(arrays.indicator_sense, arrays.indicator_b)
    cols, values = matrix.indices.tolist(), matrix.data.tolist()
    switches = zip(arrays.indicator_binvar.tolist(), arrays.indicator_binval.tolist(), strict=True)
    return tuple(
        Indicator(*switch, cols[first:end], values[first:end], lower[i], upper[i])
        for i, (switch, (first, end)) in enumerate(
            zip(switches, pairwise(matrix.indptr.tolist()), strict=True)
        )
    )
