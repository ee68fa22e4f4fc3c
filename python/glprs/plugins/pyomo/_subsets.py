"""glprs as a solver of ``pyomo.contrib.iis.write_iis``, whose lists of solvers are closed."""

from copy import copy
from math import inf
from typing import Any

import numpy as np
from pyomo.contrib.iis import iis
from pyomo.core.base.label import LPFileLabeler, ShortNameLabeler
from pyomo.opt import SolverFactory

from ... import _core
from ..._arrays.conversion import entry_columns
from ..._arrays.edits import del_cols, del_rows
from ..._base import bulk, features
from ..._base.c_types import COL, ROW
from ..._core import glp_prob
from ..._explanations.routines import Bound, find_iis
from ..._formats import glp_write_lp
from .._shared.building import replace_sets, set_aim
from .._shared.files import transfer
from ._mirror import Mirror


def register_for_write_iis(solver: type) -> None:
    """Let `write_iis` take ``solver="glprs"``, for which it makes a "glprs_persistent"."""
    SolverFactory.register("glprs_persistent", "Persistent interface to glprs")(solver)
    iis._supported_solvers.append("glprs")
    iis._supported_solvers_persistent.append("glprs_persistent")
    iis._solver_map["glprs"] = _Writer


class _Writer:
    """The two steps that `write_iis` calls, for a solver that has been given the model."""

    def __init__(self, solver: Any) -> None:
        self._mirror = solver._mirror

    def compute(self) -> None:
        """Find the subset."""
        self._subset = _subset(self._mirror)

    def write(self, file_name: str) -> str:
        """Write the subset in the LP format, and return the file's name."""
        if fault := transfer(glp_write_lp, self._subset, None, file_name):
            raise OSError(fault)
        return file_name


def _subset(mirror: Mirror) -> glp_prob:
    """Return a problem with only the members of an infeasible subset, under the model's names."""
    if not (members := find_iis(mirror.problem)):
        raise RuntimeError("glprs: the model is feasible, so it has no infeasible subset")
    problem, model = copy(mirror.problem), bulk.export(mirror.problem)
    sides = {
        f"{axis}_{side}": np.full(count, none)
        for axis, count in (("row", len(mirror.rows)), ("col", len(mirror.cols)))
        for side, none in (("lower", -inf), ("upper", inf))
    }
    for it in members:
        if isinstance(it, Bound):
            sides[f"{it.kind[:3]}_{it.side}"][it.index] = it.value
    bulk.set_vectors(problem, cost=np.zeros(len(mirror.cols)), **sides)
    set_aim(problem, False, 0.0)
    label = ShortNameLabeler(_core.MAX_NAME_CHARS, "_", labeler=LPFileLabeler())
    every, owners = features.export(problem).sets, list(mirror.sets)
    chosen = [it.index for it in members if it.kind == "set"]
    replace_sets(problem, sets := [every[k]._replace(name=label(owners[k])) for k in chosen])
    rows = np.isfinite(sides["row_lower"]) | np.isfinite(sides["row_upper"])
    cols = np.isfinite(sides["col_lower"]) | np.isfinite(sides["col_upper"])
    cols[entry_columns(model.starts)[rows[model.indices]]] = True
    cols[[j for it in sets for j in it.cols]] = True
    for axis, kept, components in ((ROW, rows, list(mirror.rows)), (COL, cols, mirror.variables)):
        for k in np.flatnonzero(kept).tolist():
            _core.set_line_name(problem, axis, k + 1, label(components[k]))
    del_rows(problem, ~rows)
    del_cols(problem, ~cols)
    return problem
