"""Solves a case with glprs as a user would, and keeps the calls so that they can be written out."""

from copy import copy
from dataclasses import dataclass, replace
from typing import Any, Literal

import glprs as g
import numpy as np
from glprs._base import bulk

from benchmarks.checker import Floats

from .cases import Case
from .lazy import Separator, lazy_rows
from .problem import Mask, Problem

Claim = Literal["optimal", "infeasible", "unbounded", "no optimum", "stopped", "failed"]

MILLISECONDS = 3_000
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
    `of_padding` is its part in the padding, `duals` are an LP's, and `bound` is a search's, as
    are the `other_points` of its pool.
    """

    claim: Claim
    x: Floats | None = None
    objective: float = np.nan
    remark: str = ""
    bound: float = np.nan
    duals: Floats | None = None
    of_padding: Floats | None = None
    other_points: tuple[Floats, ...] = ()


@dataclass(frozen=True)
class Certificates:
    """What a solver offers for its status. `start` is where the ray begins."""

    ray: Floats | None = None
    start: Floats | None = None
    duals: Floats | None = None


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
        self._start = (first if present.all() else first.part(present)).model
        # So many rows and columns of padding come before them.
        self._skipped = case.padding.size if case.padding else 0
        if case.padding:
            self._start = case.padding.before_model(self._start)
        self.problem = g.glp_create_prob()
        bulk.load(self.problem, self._start)
        self._took_basis = False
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
        lines += ["from glprs import from_arrays, get_solution, set_arrays"]
        lines += ["from scipy.sparse import csc_array"] * bool(self._skipped) + [""]
        if self._case.way.callback == "lazy":
            lines += [f"from {Separator.__module__} import Separator", ""]
        if "threads" in self._case.way.fields:
            lines += ["from glprs._core import set_eager_threads", "", "set_eager_threads(True)"]
        names = (*bulk.Vectors.__dataclass_fields__, "maximize", "constant")
        arguments = (f"    {name}={_source(getattr(self._start, name))}," for name in names)
        lines += ["P = from_arrays(", f"    matrix={self._matrix_source()},", *arguments, ")"]
        for name, values, fields in self._calls:
            words = [*map(_source, values), *(f"{k}={_source(v)}" for k, v in fields.items())]
            if name in _PARAMETERS:
                call = f"{name}(P, {_PARAMETERS[name]}({', '.join(words)}))"
                lines.append(f'print("{name} returns", {call})')
            else:
                lines.append(f"{name}({', '.join(['P', *words])})")
        solution = "P, GLP_IPT" if self._case.way.routine == "glp_interior" else "P"
        return "\n".join([*lines, f"print(get_solution({solution}))", ""])

    def takes_singular_basis(self) -> bool:
        """Whether the solver has started from the case's basis although that is singular."""
        if not self._took_basis or self._case.basis is None:
            return False
        problem = self._case.problem.build()
        for name, k, status in _basis_calls(self._case.basis, len(self._rows)):
            getattr(g, name)(problem, k, status)
        return g.glp_exact(problem, g.glp_smcp(it_lim=0)) == g.GLP_ESING

    def farkas(self) -> Floats | None:
        """The multipliers of the case's rows that prove it infeasible, if the solver has any."""
        multipliers = bulk.farkas(self.problem)
        return None if multipliers is None else self._rows_in_order(multipliers)

    def ray(self) -> Floats | None:
        """The direction in which the objective has no bound, if the solver has one."""
        ray = bulk.ray(self.problem)
        return None if ray is None else self._cols_in_order(ray)

    def certificates(self) -> Certificates:
        """A solver that stores none has them from the simplex method, as users do."""
        solved = copy(self.problem)
        if g.glp_get_status(solved) == g.GLP_UNDEF:
            g.glp_simplex(solved, g.glp_smcp(tm_lim=MILLISECONDS))
        solution, duals = g.get_solution(solved, g.GLP_SOL), self.answer.duals
        if duals is None and solution.status == g.GLP_OPT and solution.row_dual is not None:
            duals = self._rows_in_order(solution.row_dual)
        found = bulk.ray(solved)
        ray = self.ray() if found is None else self._cols_in_order(found)
        start = self._cols_in_order(solution.col_value)
        if ray is not None and solution.status != g.GLP_UNBND:
            start = _nearly_feasible_point(self._case.problem)
        return Certificates(ray, start, duals)

    def _matrix_source(self) -> str:
        model = self._start
        shape = len(model.row_lower), len(model.cost)
        if self._skipped:
            arrays = map(_source, (model.values, model.indices, model.starts))
            return f"csc_array(({', '.join(arrays)}), {shape})"
        matrix = np.zeros(shape)
        matrix[model.indices, np.repeat(np.arange(shape[1]), np.diff(model.starts))] = model.values
        return _source(matrix)

    def _set_arrays(self, stage: Problem, **vectors: Any) -> None:
        padding = self._case.padding
        self._call(
            "set_arrays", **(padding.before_vectors(stage.sense, vectors) if padding else vectors)
        )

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
        for name, k, status in _basis_calls(basis, len(self._rows)):
            self._call(name, self._skipped + k, status)
        self._took_basis = self._call("glp_simplex", **self._case.way.fields) not in _BAD_BASIS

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
        self._set_arrays(after, cost=after.cost[cols], integer=after.integer[cols], **bounds)
        if after.constant != before.constant:
            self._call("glp_set_obj_coef", 0, after.constant)
        if after.maximize != before.maximize:
            self._call("glp_set_obj_dir", g.GLP_MAX if after.maximize else g.GLP_MIN)

    def _reshape(self, axis: str, held: Any, present: Mask) -> tuple[Any, Any]:
        """Deletes and adds rows or columns. Returns those now held, and the new ones among them."""
        gone = np.flatnonzero(~present[held]) + self._skipped + 1
        new = np.setdiff1d(np.flatnonzero(present), held)
        if len(gone):
            self._call(f"glp_del_{axis}", len(gone), [0, *gone.tolist()])
        if len(new):
            self._call(f"glp_add_{axis}", len(new))
        return np.append(held[present[held]], new), new

    def _set_line(self, name: str, k: int, line: Floats) -> None:
        used, first = np.flatnonzero(line), self._skipped + 1
        places, values = [0, *(used + first).tolist()], [0, *line[used].tolist()]
        self._call(name, k + first, len(used), places, values)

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
        separator = Separator(
            matrix[lazy].tolist(), lower[lazy].tolist(), upper[lazy].tolist(), self._skipped
        )
        self._set_arrays(
            stage,
            row_lower=np.where(lazy, -np.inf, lower),
            row_upper=np.where(lazy, np.inf, upper),
        )
        answer = self._search(cb_func=separator) if self._simplex().claim == "optimal" else None
        self._set_arrays(stage, row_lower=lower, row_upper=upper)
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
        if code == 0:
            claim = _STATUSES.get(solution.status, "failed")
            remark = f"{routine} leaves the status {solution.status}" if claim == "failed" else ""
        else:
            claim, remark = _CODES.get(code, "failed"), f"{routine} returns {_CODE_NAMES[code]}"
        is_search = sol == g.GLP_MIP
        has_point = code == 0 or (is_search and solution.status == g.GLP_FEAS)
        bound = bulk.integer_solution(self.problem).bound if is_search else None
        has_others = is_search and g.glp_mip_pool_size(self.problem) > 1
        others = g.get_pool(self.problem).col_value[1:] if has_others else ()
        return Answer(
            claim,
            self._cols_in_order(solution.col_value) if has_point else None,
            solution.objective,
            remark,
            np.nan if bound is None else bound,
            None if solution.row_dual is None else self._rows_in_order(solution.row_dual),
            solution.col_value[: self._skipped],
            tuple(map(self._cols_in_order, others)),
        )

    def _rows_in_order(self, values: Floats) -> Floats:
        """A number for each row that the solver holds, as one for each row of the case."""
        return _spread(values[self._skipped :], self._rows, self._case.problem.rows)

    def _cols_in_order(self, values: Floats) -> Floats:
        """The same for columns."""
        return _spread(values[self._skipped :], self._cols, self._case.problem.cols)


def _spread(values: Floats, places: Any, length: int) -> Floats:
    """Rows that a callback has added come last in `values`, and are left out."""
    spread = np.zeros(length)
    spread[places] = values[: len(places)]
    return spread


def _basis_calls(basis: Mask, m: int) -> list[tuple[str, int, int]]:
    rows = [("glp_set_row_stat", i + 1, g.GLP_NL) for i in np.flatnonzero(~basis[:m]).tolist()]
    return rows + [
        ("glp_set_col_stat", j + 1, g.GLP_BS) for j in np.flatnonzero(basis[m:]).tolist()
    ]


def _nearly_feasible_point(problem: Problem) -> Floats:
    """A start for a ray that came without one, for the judge to hold to the tolerances."""
    tolerance = 0.99 * g.glp_smcp().tol_bnd
    lower = problem.lower - tolerance * (1 + np.abs(problem.lower))
    upper = problem.upper + tolerance * (1 + np.abs(problem.upper))
    widened = replace(problem, cost=0 * problem.cost, lower=lower, upper=upper).build()
    g.glp_exact(widened, None)
    return g.get_solution(widened, g.GLP_SOL).col_value


def _source(value: Any) -> str:
    if value is idle:
        return "lambda tree, info: None"
    return repr(value.tolist() if isinstance(value, np.ndarray) else value)
