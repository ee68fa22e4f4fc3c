"""`linprog` and `milp`, as ``scipy.optimize`` has them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import labels
from .._arrays.conversion import Floats
from .._arrays.routines import Solution, get_solution
from .._base import checks
from .._base.c_types import infinite_if_largest
from .._base.constants import GLP_FEAS, GLP_NS, GLP_NU
from .._base.records import versioned
from .._core import GlpError, glp_prob
from .._routines.integer_solution import glp_mip_gap, glp_mip_node_cnt, glp_mip_obj_bound
from . import arguments
from .model import build
from .options import warn
from .solving import INFEASIBLE, METHODS, OPTIMAL, Ending, Solver

__all__ = ["OptimizeResult", "linprog", "milp"]


@versioned
class OptimizeResult(dict[str, Any]):
    """The result of `linprog` or `milp`: a dictionary whose keys are also its attributes."""

    __slots__ = ()

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value

    def __delattr__(self, name: str) -> None:
        if self.pop(name, self) is self:
            raise AttributeError(name)

    def __dir__(self) -> list[str]:
        return list(self)

    def __repr__(self) -> str:
        width = max(map(len, self), default=0)
        indent = "\n" + " " * (width + 2)
        shown = ((key, str(value).replace("\n", indent)) for key, value in self.items())
        return "\n".join(f"{key:>{width}}: {text}" for key, text in shown) or "OptimizeResult()"


def linprog(
    c: ArrayLike,
    A_ub: Any = None,
    b_ub: ArrayLike | None = None,
    A_eq: Any = None,
    b_eq: ArrayLike | None = None,
    bounds: Any = (0, None),
    method: str = "highs",
    callback: None = None,
    options: Mapping[str, Any] | None = None,
    x0: ArrayLike | None = None,
    integrality: ArrayLike | None = None,
    *,
    threads: int = 1,
) -> OptimizeResult:
    """Minimize ``c @ x`` with ``A_ub @ x <= b_ub``, ``A_eq @ x == b_eq`` and `bounds`, like SciPy.

    The matrices may be sparse. `bounds` is one pair ``(min, max)`` for all columns or one for each,
    where None is no bound. `integrality` is as in `milp`, and needs the default `method`.
    Everything goes by position, and pandas' labels that show different orders raise `GlpError`.

    `method` picks among our own solvers: ``"highs"`` leaves the choice open, ``"highs-ds"`` is the
    dual simplex method, ``"simplex"`` and ``"revised simplex"`` are the primal one, and
    ``"highs-ipm"`` and ``"interior-point"`` are the interior-point method with crossover.
    ``"pdhg"``, which SciPy lacks, is the first-order method with crossover. With the option
    ``kkt_tolerance``, these three stop at that relative error and return no vertex.

    The `options` are ``disp``, ``presolve`` and ``time_limit``; for an LP ``maxiter``,
    ``primal_feasibility_tolerance``, ``dual_feasibility_tolerance`` and
    ``simplex_dual_edge_weight_strategy``; for a MIP ``mip_rel_gap`` and ``mip_max_nodes``. Any
    other gives a warning, and so do a bad value and `x0`. As with SciPy's default method, a
    `callback` raises `NotImplementedError`. `threads` is as in `milp`.

    The result has the fields of `milp`'s, the residuals ``slack`` and ``con``, and the iterations
    ``nit`` and ``crossover_nit``. Each of ``ineqlin``, ``eqlin``, ``lower`` and ``upper`` has a
    ``residual`` and ``marginals``: the objective's derivatives by those bounds, or zeros for a MIP.
    """
    chosen = checks.instance("linprog", "method", method, str).lower()
    if chosen not in METHODS:
        raise checks.wrong_value("linprog", "method", method, f"must be one of {METHODS}")
    if callback is not None:
        raise NotImplementedError("linprog: no method takes a callback; glp_intopt does")
    cost = arguments.costs("linprog", c)
    cols = len(cost)
    unequal = arguments.sided_rows("ub", A_ub, b_ub, cols)
    equal = arguments.sided_rows("eq", A_eq, b_eq, cols)
    box = arguments.bound_pairs(bounds, cols)
    kinds = arguments.kinds("linprog", integrality, cols)
    labelled = {"c": labels.of_vector(c), "A_ub": unequal.col_labels, "A_eq": equal.col_labels}
    labelled["integrality"] = labels.of_vector(integrality)
    if getattr(bounds, "shape", None) == (cols, 2):
        labelled["bounds"] = labels.of_table(bounds)[0]
    labels.check_order("linprog", labelled)
    if x0 is not None:
        arguments.sized("x0", x0, cols)
        warn("linprog", "linprog: x0 has no effect")
    if chosen != "highs" and kinds.any():
        warn("linprog", f"linprog: integrality has no effect with method {method!r}")
        kinds = np.zeros(cols)

    solver = Solver("linprog", chosen, options, threads, is_mip=bool(kinds.any()))
    problem = build(cost, [unequal, equal], box, kinds)
    result, solution = _solve(solver, problem)
    result.nit, result.crossover_nit = (0, 0) if problem is None else solver.iterations(problem)
    parts: list[tuple[Floats | None, Floats | None]] = [(None, None)] * 4
    if solution is not None:
        parts = _sensitivities(solution, unequal.bounds.upper, equal.bounds.upper, box)
        if not kinds.any():
            result.update(mip_node_count=0, mip_dual_bound=0.0, mip_gap=0.0)
    for name, (residual, marginals) in zip(
        ("ineqlin", "eqlin", "lower", "upper"), parts, strict=True
    ):
        result[name] = OptimizeResult(residual=residual, marginals=marginals)
    result.update(slack=result.ineqlin.residual, con=result.eqlin.residual)
    return result


def milp(
    c: ArrayLike,
    *,
    integrality: ArrayLike | None = None,
    bounds: Any = None,
    constraints: Any = None,
    options: Mapping[str, Any] | None = None,
    threads: int = 1,
) -> OptimizeResult:
    """Minimize ``c @ x`` with `constraints` and `bounds`, and some columns whole, as SciPy does.

    `integrality` says of each column that it is continuous (0), integer (1), or that it may also be
    zero outside its bounds, and is otherwise continuous (2) or integer (3). Such a column needs two
    finite bounds, unless no value has to be skipped between them and zero.

    `bounds` is SciPy's ``Bounds`` or a tuple ``(lb, ub)``; by default ``x >= 0``. `constraints` is
    a ``LinearConstraint``, a tuple ``(A, lb, ub)``, or a sequence of those. The `options` are
    ``disp``, ``presolve``, ``time_limit`` in seconds, ``node_limit`` and ``mip_rel_gap``, which is
    0 by default. Any other, or a bad value, gives a warning. `threads`, which SciPy lacks, is the
    most threads for the solve; 0 stands for every core.

    The result has ``x``, ``fun``, ``mip_node_count``, ``mip_dual_bound`` and ``mip_gap``, which are
    None without a solution, and ``success``, ``message`` and ``status``: optimal (0), stopped by a
    limit (1), infeasible (2), unbounded (3) or undecided (4).
    """
    try:
        cost = arguments.costs("milp", c)
        kinds = arguments.kinds("milp", integrality, len(cost))
        blocks = [] if constraints is None else arguments.constraint_rows(constraints, len(cost))
        labelled = {"c": labels.of_vector(c), "integrality": labels.of_vector(integrality)}
        labelled |= {f"constraints[{k}].A": block.col_labels for k, block in enumerate(blocks)}
        bounds = (0,) if bounds is None else bounds
        box = arguments.bound_vectors("bounds", bounds, len(cost), labelled)
    except TypeError as error:
        # Callers of SciPy's milp expect a ValueError for a wrong type too.
        raise GlpError(*error.args) from None
    solver = Solver("milp", "highs", options, threads, is_mip=bool(kinds.any()))
    return _solve(solver, build(cost, blocks, box, kinds))[0]


def _solve(solver: Solver, problem: glp_prob | None) -> tuple[OptimizeResult, Solution | None]:
    """Return the fields of `milp`'s result, and the solution if there is one."""
    if problem is None:
        return _result(INFEASIBLE), None
    ending = solver.solve(problem)
    result = _result(ending)
    solution = get_solution(problem, solver.kind)
    if ending != OPTIMAL and not (solver.is_mip and solution.status == GLP_FEAS):
        return result, None
    result.update(x=solution.col_value, fun=solution.objective)
    if solver.is_mip:
        bound, gap = (infinite_if_largest(get(problem)) for get in (glp_mip_obj_bound, glp_mip_gap))
        result.update(mip_node_count=glp_mip_node_cnt(problem), mip_dual_bound=bound, mip_gap=gap)
    return result, solution


def _result(ending: Ending) -> OptimizeResult:
    return OptimizeResult(
        message=ending.message,
        success=ending == OPTIMAL,
        status=int(ending.status),
        **dict.fromkeys(("fun", "x", "mip_node_count", "mip_dual_bound", "mip_gap")),
    )


def _sensitivities(
    solution: Solution, b_ub: Floats, b_eq: Floats, box: arguments.Interval
) -> list[tuple[Floats | None, Floats | None]]:
    """Return the residuals and marginals of the two kinds of rows and the two kinds of bounds."""
    x, activity = solution.col_value[: len(box.lower)], solution.row_value
    unequal, equal = slice(len(b_ub)), slice(len(b_ub), len(b_ub) + len(b_eq))
    duals = np.zeros_like(activity) if solution.row_dual is None else solution.row_dual
    at_lower, at_upper = np.zeros_like(x), np.zeros_like(x)
    if solution.col_dual is not None:
        reduced, status = solution.col_dual, solution.col_status
        is_upper = (reduced < 0) & np.isfinite(box.upper)
        if status is not None:
            is_upper = (status == GLP_NU) | ((status == GLP_NS) & (reduced < 0))
        at_upper = np.where(is_upper, reduced, 0)
        at_lower = np.where(~is_upper & np.isfinite(box.lower), reduced, 0)
    return [
        (b_ub - activity[unequal], duals[unequal]),
        (b_eq - activity[equal], duals[equal]),
        (x - box.lower, at_lower),
        (box.upper - x, at_upper),
    ]
