"""Solves a problem by SCIP, which reads it from a file that we write."""

import tempfile
from copy import copy
from functools import partial
from math import inf
from pathlib import Path

import glprs as g
import numpy as np
import pyscipopt

from benchmarks.isolation import Died, isolated

from .enumeration import Row
from .models import Floats, Model

_SECONDS = 1


def write(problem: g.glp_prob, path: Path) -> int:
    """Write `problem` in the format that the suffix names."""
    if path.suffix == ".lp":
        return g.glp_write_lp(problem, None, path)
    return g.glp_write_mps(problem, g.GLP_MPS_FILE, None, path)


class Scip:
    """Has the methods of `Enumeration`, for a model whose integer columns are binary."""

    def __init__(self, model: Model, suffix: str, solutions: int) -> None:
        self._scip, self._solutions = pyscipopt.Model(), solutions
        self._scip.hideOutput()
        self._scip.setParam("numerics/feastol", 1e-8)
        self._scip.setParam("limits/time", _SECONDS)
        problem = copy(model.problem())
        self.cost = g.get_arrays(problem).cost
        g.glp_del_objs(problem, count := len(model.objectives), list(range(count + 1)))
        # A file leaves out the set of a convex cost, which another objective may need.
        for k in range(g.glp_get_num_sos(problem) * (count > 0)):
            g.glp_add_sos(problem, *g.glp_get_sos(problem, k + 1))
        for j in range(len(self.cost)):
            g.glp_set_col_name(problem, j + 1, f"x{j}")
        with tempfile.TemporaryDirectory() as folder:
            write(problem, path := Path(folder, f"model{suffix}"))
            self._scip.readProblem(str(path))
        by_name = {it.name: it for it in self._scip.getVars()}
        self._x = [by_name[f"x{j}"] for j in range(len(self.cost))]
        self._binaries = np.flatnonzero(model.integer).tolist()

    def add_row(self, row: Row) -> None:
        """Add a row that has only an upper bound."""
        self._scip.addCons(pyscipopt.quicksum(a * self._x[j] for j, a in row[0].items()) <= row[2])

    def minima(self, cost: Floats) -> dict[tuple[int, ...], float]:
        """The least `cost` for as many of the best choices of the binary columns as are wanted."""
        try:
            return isolated(partial(self._minima, cost), None)
        except Died:
            raise ArithmeticError("SCIP has crashed") from None

    def _minima(self, cost: Floats) -> dict[tuple[int, ...], float]:
        scip, found = self._scip, dict[tuple[int, ...], float]()
        scip.setObjective(pyscipopt.quicksum(a * x for a, x in zip(cost, self._x, strict=True)))
        while True:
            scip.optimize()
            if scip.getStatus() == "timelimit":
                raise ArithmeticError("SCIP has not finished")
            if scip.getStatus() != "optimal":
                return found if scip.getStatus() == "infeasible" else {(): -inf}
            point = tuple(round(scip.getVal(self._x[j])) for j in self._binaries)
            found[point] = scip.getObjVal()
            scip.freeTransform()
            if len(found) == self._solutions:
                return found
            terms = {j: 2.0 * value - 1 for j, value in zip(self._binaries, point, strict=True)}
            self.add_row((terms, -inf, sum(point) - 1))
