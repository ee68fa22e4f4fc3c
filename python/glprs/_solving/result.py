"""What `solve` returns."""

from dataclasses import dataclass, field
from html import escape
from importlib import import_module
from itertools import product
from math import isinf
from typing import Any

import numpy as np

from .._arrays.conversion import Floats
from .._arrays.edits import Basis
from .._arrays.selection import Directory
from .._base.c_types import COL, ROW
from .._base.records import VERSION, versioned
from .._core import GlpError, Snapshot
from .._output import plotting
from .._output.observing import Progress

__all__ = ["Result"]

# How many of the nonzero columns a notebook shows.
_SHOWN = 10


@versioned
@dataclass(kw_only=True, eq=False, repr=False)
class Result:
    """The answer of `solve`. Later edits and solves leave it as it is.

    ``result[key]`` is the value of a column, by its name or its position from 0. Asking for a
    value that the solve has not given raises `GlpError`.

    ====================================  ==========================================================
    ``objective``                         the objective of the solution
    ``col_value``, ``row_value``          arrays of the columns' values and the rows' activities
    ``col_dual``, ``row_dual``            arrays of the reduced costs and the dual values
    ``dual(row)``, ``activity(row)``      those of one row, by name or position
    ``reduced_cost(col)``                 that of one column
    ``cols``, ``rows``                    all of these as pandas' DataFrames, by name
    ``basis``                             the optimal `Basis` of an LP
    ``plot(ax=None)``                     draws a MIP's `history` on Matplotlib's axes
    ====================================  ==========================================================

    Attributes:
        status: ``"optimal"``, ``"infeasible"``, ``"unbounded"`` or ``"infeasible_or_unbounded"``;
            or why the solve has ended early: ``"gap_limit"``, ``"time_limit"``, ``"node_limit"``,
            ``"iteration_limit"``, ``"objective_limit"``, ``"memory_limit"``, ``"stopped"``, or
            ``"failed"`` for rounding errors.
        has_solution: Whether there is a feasible point.
        bound: No solution has a better objective. It is infinite if nothing is known.
        gap: The distance of the bound from the objective, relative to the objective.
        iterations: The iterations of the simplex and the interior-point method.
        nodes: The nodes of the search.
        seconds: The time of the solve.
        statistics: For a MIP, the result of `get_statistics`.
        history: For a MIP, the `Progress` at each change of the objective or the bound.
    """

    status: str
    has_solution: bool
    bound: float
    gap: float
    iterations: int
    nodes: int
    seconds: float
    statistics: dict[str, dict[str, float]]
    history: list[Progress]
    _objective: float = field(init=False)
    _vectors: dict[tuple[str, bool], Any] = field(init=False, default_factory=dict)
    """The vectors that have been asked for, by their part and their axis."""
    _sources: dict[str, Snapshot] = field(init=False, default_factory=dict)
    """The snapshot that holds each part of the solution: "names", "value", "dual" and "status"."""
    _directories: dict[bool, Directory] = field(init=False, default_factory=dict)

    def _get(self, part: str, axis: bool) -> Any:
        if (part, axis) not in self._vectors and part in self._sources:
            self._vectors[part, axis] = getattr(self._sources[part], part)(axis)
        return self._vectors.get((part, axis))

    def _find(self, routine: str, axis: bool, key: object) -> int:
        if axis not in self._directories:
            self._directories[axis] = Directory(self._get("names", axis))
        return self._directories[axis].find(routine, "column" if axis else "row", key)

    def _no_solution(self) -> GlpError:
        return GlpError(f"there is no solution; the status is {self.status!r}")

    def _part(self, part: str, axis: bool) -> Any:
        if not self.has_solution:
            raise self._no_solution()
        if (vector := self._get(part, axis)) is None:
            lack = "dual values; for a MIP's, call solve with duals=True"
            raise GlpError(f"only the optimum of an LP has {lack if part == 'dual' else 'a basis'}")
        return vector

    @property
    def objective(self) -> float:
        """The objective of the solution."""
        if not self.has_solution:
            raise self._no_solution()
        return self._objective

    @property
    def col_value(self) -> Floats:
        """The value of each column."""
        return np.asarray(self._part("value", COL))

    @property
    def row_value(self) -> Floats:
        """The activity of each row."""
        return np.asarray(self._part("value", ROW))

    @property
    def col_dual(self) -> Floats:
        """The reduced cost of each column."""
        return np.asarray(self._part("dual", COL))

    @property
    def row_dual(self) -> Floats:
        """The dual value of each row."""
        return np.asarray(self._part("dual", ROW))

    @property
    def basis(self) -> Basis:
        """The optimal basis of an LP."""
        return Basis(self._part("status", ROW), self._part("status", COL))

    def __getitem__(self, col: str | int) -> float:
        return float(self.col_value[self._find("Result", COL, col)])

    # Python would iterate by `__getitem__`, and end in its error.
    __iter__ = None

    def activity(self, row: str | int) -> float:
        """Return the activity of a row."""
        return float(self.row_value[self._find("activity", ROW, row)])

    def dual(self, row: str | int) -> float:
        """Return the dual value of a row: what the objective gains for each unit of its bound."""
        return float(self.row_dual[self._find("dual", ROW, row)])

    def reduced_cost(self, col: str | int) -> float:
        """Return the reduced cost of a column."""
        return float(self.col_dual[self._find("reduced_cost", COL, col)])

    @property
    def cols(self) -> Any:
        """A DataFrame of each column's ``value``, and of its ``dual`` if there is one."""
        return self._frame(COL)

    @property
    def rows(self) -> Any:
        """A DataFrame of each row's ``value``, and of its ``dual`` if there is one."""
        return self._frame(ROW)

    def _keys(self, axis: bool) -> list[str | int]:
        return [name or k for k, name in enumerate(self._get("names", axis))]

    def _frame(self, axis: bool) -> Any:
        parts = {"value": self._part("value", axis), "dual": self._get("dual", axis)}
        known = {part: vector for part, vector in parts.items() if vector is not None}
        return import_module("pandas").DataFrame(known, self._keys(axis))

    def plot(self, ax: Any = None) -> Any:
        """Draw the best solution and the bound over time on `ax`, or on new axes. Return those."""
        if not self.history:
            raise GlpError("plot: only the search of a MIP has a history")
        ax = ax or plotting.matplotlib("pyplot").subplots()[1]
        plotting.draw(self.history, ax)
        return ax

    def _summary(self) -> dict[str, str]:
        figures = {"objective": f"{self._objective:.10g}"} if self.has_solution else {}
        if self.has_solution and self.history and self.status != "optimal":
            gap = "open" if isinf(self.gap) else f"{100 * self.gap:.3g}%"
            figures |= {"bound": f"{self.bound:.10g}", "gap": gap}
        return figures

    def __repr__(self) -> str:
        figures = "".join(f", {name} {figure}" for name, figure in self._summary().items())
        return f"<Result: {self.status}{figures}>"

    def _repr_html_(self) -> str:
        figures = {"status": self.status, **self._summary(), "seconds": f"{self.seconds:.3g}"}
        cells = list(figures.items())
        if self.has_solution:
            keys, used = self._keys(COL), np.flatnonzero(self.col_value)
            cells += [(f"column {keys[j]}", f"{self.col_value[j]:.10g}") for j in used[:_SHOWN]]
            cells += [("nonzero columns", f"{len(used)} of {len(keys)}")]
        rows = (f"<tr><th>{escape(name)}</th><td>{escape(text)}</td></tr>" for name, text in cells)
        return f"<table>{''.join(rows)}</table>"

    def __getstate__(self) -> dict[str, Any]:
        for part, axis in product(self._sources, (ROW, COL)):
            self._get(part, axis)
        return {"version": VERSION, "fields": vars(self) | {"_sources": {}, "_directories": {}}}


def with_solution(result: Result, objective: float, sources: dict[str, Snapshot]) -> Result:
    """Return the new `result` with its solution."""
    result._objective, result._sources = objective, sources
    return result


def has_part(result: Result, part: str) -> bool:
    """Return whether `result` has the part "value", "dual" or "status"."""
    return part in result._sources or (part, COL) in result._vectors


def vector(result: Result, part: str, axis: bool) -> Any:
    """Return a part of all rows or columns of `result`, or None if it has none."""
    return result._get(part, axis)
