"""Solves a case with glprs as a user would, and keeps the calls so that they can be written out."""

from dataclasses import dataclass
from typing import Any, Literal

import glprs as g
import numpy as np

from benchmarks.checker import Floats

from .cases import Case
from .lazy import Separator, lazy_rows
from .problem import Mask, Problem

Claim = Literal["optimal", "infeasible", "unbounded", "no optimum", "stopped", "failed"]

MILLISECONDS = 10_000
"""The time for one solve."""

# These nearly always run out before the time does, and alike on every machine.
_NODES = 2000

_STATUSES: dict[int, Claim] = {
    g.GLP_OPT: "optimal",
    g.GLP_NOFEAS: "infeasible",
    g.GLP_UNBND: "unbounded",
}
_CODES: dict[int, Claim] = {
    g.GLP_ENOPFS: "infeasible",
    g.GLP_ENODFS: "unbounded",
    g.GLP_ETMLIM: "stopped",
    g.GLP_EITLIM: "stopped",
}
_BAD_BASIS = (g.GLP_EBADB, g.GLP_ESING, g.GLP_ECOND)
_CODE_NAMES = {getattr(g, name): name for name in dir(g) if name.startswith("GLP_E")}
_PARAMETERS = {"glp_simplex": "glp_smcp", "glp_interior": "glp_iptcp", "glp_intopt": "glp_iocp"}


@dataclass(frozen=True)
class Answer:
    """What a solver says. Of a MIP, "unbounded" speaks of the relaxation.

    `x` is the optimum, the point where the ray starts, or the best solution of a stopped search.
    """

    claim: Claim
    x: Floats | None = None
    objective: float = np.nan
    remark: str = ""


def idle(tree: g.glp_tree, info: object) -> None:
    """A callback that does nothing."""


class Run:
    """One case, solved. `problem` is left as the last call has left it."""

    def __init__(self, case: Case) -> None:
        self._case = case
        self._calls: list[tuple[str, tuple[Any, ...], dict[str, Any]]] = []
        first = case.stages[0]
        present = self._present(first)
        # Where the rows and the columns that the solver holds are in the case's problems.
        self._rows = np.flatnonzero(present[: first.rows])
        self._cols = np.flatnonzero(present[first.rows :])
        self._start = first if present.all() else first.part(present)
        self.problem = self._start.build()
        self.took_singular_basis = False
        if case.way.scales:
            self._call("glp_scale_prob", g.GLP_SF_AUTO)
        if case.basis is not None:
            self._offer_basis(case.basis)
        self.answer = self._solve(first)
        for before, after in zip(case.stages, case.stages[1:], strict=False):
            self._edit(before, after)
            self.answer = self._solve(after)

    def script(self) -> str:
        """A program that makes the same calls, and prints what they find."""
        lines = ["from math import inf", "", "from glprs import *"]
        lines += ["from glprs import from_arrays, get_solution, set_arrays", ""]
        if self._case.way.callback == "lazy":
            lines += [f"from {Separator.__module__} import Separator", ""]
        arguments = (f"    {k}={_source(v)}," for k, v in self._start.arguments().items())
        lines += ["P = from_arrays(", *arguments, ")"]
        for name, values, fields in self._calls:
            words = [*map(_source, values), *(f"{k}={_source(v)}" for k, v in fields.items())]
            if name in _PARAMETERS:
                call = f"{name}(P, {_PARAMETERS[name]}({', '.join(words)}))"
                lines.append(f'print("{name} returns", {call})')
            else:
                lines.append(f"{name}({', '.join(['P', *words])})")
        solution = "P, GLP_IPT" if self._case.way.routine == "glp_interior" else "P"
        return "\n".join([*lines, f"print(get_solution({solution}))", ""])

    def _call(self, name: str, *values: Any, **fields: Any) -> Any:
        self._calls.append((name, values, fields))
        if name in _PARAMETERS:
            parm = getattr(g, _PARAMETERS[name])(tm_lim=MILLISECONDS, **fields)
            return getattr(g, name)(self.problem, parm)
        return getattr(g, name)(self.problem, *values, **fields)

    def _present(self, stage: Problem) -> Mask:
        """The rows and columns that the solver is to hold: only edits add and delete any."""
        return ~stage.blanks() if self._case.stages[1:] else np.full(len(stage.lower), True)

    def _offer_basis(self, basis: Mask) -> None:
        m = len(self._rows)
        for i in np.flatnonzero(~basis[:m]).tolist():
            self._call("glp_set_row_stat", i + 1, g.GLP_NL)
        for j in np.flatnonzero(basis[m:]).tolist():
            self._call("glp_set_col_stat", j + 1, g.GLP_BS)
        is_singular = g.glp_exact(self.problem, g.glp_smcp(it_lim=0)) == g.GLP_ESING
        code = self._call("glp_simplex", **self._case.way.fields)
        self.took_singular_basis = is_singular and code not in _BAD_BASIS

    def _edit(self, before: Problem, after: Problem) -> None:
        present = self._present(after)
        held_cols = self._cols
        self._rows, new_rows = self._reshape("rows", self._rows, present[: after.rows])
        self._cols, _ = self._reshape("cols", self._cols, present[after.rows :])
        rows, cols = self._rows, self._cols
        matrix = after.matrix[rows][:, cols]
        for i in np.flatnonzero(np.isin(rows, new_rows)).tolist():
            self._set_line("glp_set_mat_row", i, matrix[i])
        differs = (matrix != before.matrix[rows][:, cols])[~np.isin(rows, new_rows)].any(axis=0)
        for j in np.flatnonzero(differs | ~np.isin(cols, held_cols)).tolist():
            self._set_line("glp_set_mat_col", j, matrix[:, j])
        bounds = {k: v[rows if k.startswith("row") else cols] for k, v in after.bounds().items()}
        self._call("set_arrays", cost=after.cost[cols], integer=after.integer[cols], **bounds)
        if after.maximize != before.maximize:
            self._call("glp_set_obj_dir", g.GLP_MAX if after.maximize else g.GLP_MIN)

    def _reshape(self, axis: str, held: Any, present: Mask) -> tuple[Any, Any]:
        """Deletes and adds rows or columns. Returns those now held, and the new ones among them."""
        gone = np.flatnonzero(~present[held]) + 1
        new = np.setdiff1d(np.flatnonzero(present), held)
        if len(gone):
            self._call(f"glp_del_{axis}", len(gone), [0, *gone.tolist()])
        if len(new):
            self._call(f"glp_add_{axis}", len(new))
        return np.append(held[present[held]], new), new

    def _set_line(self, name: str, k: int, line: Floats) -> None:
        used = np.flatnonzero(line)
        self._call(name, k + 1, len(used), [0, *(used + 1).tolist()], [0, *line[used].tolist()])

    def _solve(self, stage: Problem) -> Answer:
        way = self._case.way
        if way.routine == "glp_simplex":
            return self._simplex(**way.fields)
        if way.routine == "glp_interior":
            answer = self._read("glp_interior", g.GLP_IPT, **way.fields)
            return Answer("no optimum") if answer.claim == "infeasible" else answer
        if way.callback == "lazy" and (found := self._search_lazily(stage)):
            return found
        if way.fields.get("presolve") != g.GLP_ON:
            relaxed = self._simplex()
            if relaxed.claim != "optimal":
                return relaxed
        return self._search(cb_func=idle) if way.callback else self._search()

    def _search(self, **fields: Any) -> Answer:
        fields |= self._case.way.fields
        return self._read("glp_intopt", g.GLP_MIP, node_lim=_NODES, **fields)

    def _search_lazily(self, stage: Problem) -> Answer | None:
        """The answer, unless the relaxation has no optimum without the lazy rows."""
        matrix = stage.matrix[self._rows][:, self._cols]
        lower, upper = stage.lower[self._rows], stage.upper[self._rows]
        lazy = lazy_rows(stage.matrix)[self._rows]
        separator = Separator(matrix[lazy].tolist(), lower[lazy].tolist(), upper[lazy].tolist())
        self._call(
            "set_arrays",
            row_lower=np.where(lazy, -np.inf, lower),
            row_upper=np.where(lazy, np.inf, upper),
        )
        answer = self._search(cb_func=separator) if self._simplex().claim == "optimal" else None
        self._call("set_arrays", row_lower=lower, row_upper=upper)
        return answer

    def _simplex(self, **fields: int) -> Answer:
        answer = self._read("glp_simplex", g.GLP_SOL, **fields)
        if answer.remark in (f"glp_simplex returns {_CODE_NAMES[code]}" for code in _BAD_BASIS):
            self._call("glp_adv_basis", 0)
            return self._read("glp_simplex", g.GLP_SOL, **fields)
        return answer

    def _read(self, routine: str, sol: int, **fields: Any) -> Answer:
        code = self._call(routine, **fields)
        solution = g.get_solution(self.problem, sol)
        x = np.zeros(self._case.problem.cols)
        x[self._cols] = solution.col_value
        if code == 0:
            claim = _STATUSES.get(solution.status, "failed")
            remark = f"{routine} leaves the status {solution.status}" if claim == "failed" else ""
            return Answer(claim, x, solution.objective, remark)
        claim, remark = _CODES.get(code, "failed"), f"{routine} returns {_CODE_NAMES[code]}"
        has_point = sol == g.GLP_MIP and solution.status == g.GLP_FEAS
        return Answer(claim, x if has_point else None, solution.objective, remark)

    def rows_in_order(self, values: Floats) -> Floats:
        """A number for each row that the solver holds, as one for each row of the case."""
        return np.bincount(self._rows, values, self._case.problem.rows).astype(float)

    def cols_in_order(self, values: Floats) -> Floats:
        """The same for columns."""
        return np.bincount(self._cols, values, self._case.problem.cols).astype(float)


def _source(value: Any) -> str:
    if value is idle:
        return "lambda tree, info: None"
    return repr(value.tolist() if isinstance(value, np.ndarray) else value)
