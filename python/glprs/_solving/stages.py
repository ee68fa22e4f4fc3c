"""The solvers that one `solve` runs, one after the other."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from math import inf

from .. import _core
from .._arrays.conversion import Empty
from .._arrays.edits import add_rows, del_rows, set_coefficients, set_cols
from .._base import bulk, features
from .._base import constants as c
from .._base.c_types import ROW
from .._core import GlpError, glp_prob
from .._output import observing, terminal
from .._params import smcp
from .._params.iocp import glp_iocp
from .._params.iptcp import glp_iptcp
from .._params.smcp import glp_smcp
from .._routines.integer_solution import glp_mip_status
from .._solvers import simplex, verdicts
from .._solvers.bounds import fix_equal_bounds, has_crossed_bounds, round_integer_bounds
from .._solvers.exact import glp_exact
from .._solvers.interior import glp_interior
from .._solvers.intopt import glp_intopt
from .._solvers.verdicts import LIMITS, UNDECIDED
from .request import INTERIOR_METHODS, SIMPLEX_METHODS, Request
from .starts import Values


def linear(problem: glp_prob, request: Request) -> str:
    """Solve the relaxation, and return the status. The basic solution is the answer."""
    code = _linear_code(problem, request)
    if code == c.GLP_EBOUND:
        if has_crossed_bounds(problem):
            return "infeasible"
        fix_equal_bounds(problem)
        code = _linear_code(problem, request)
    return verdicts.of_simplex(problem, code)


def _linear_code(problem: glp_prob, request: Request) -> int:
    method = request.method
    if method in INTERIOR_METHODS:
        parm = request.parameters(glp_iptcp, meth=INTERIOR_METHODS[method], crossover=c.GLP_ON)
        if (code := glp_interior(problem, parm)) in LIMITS:
            # The stored basic solution is that of an earlier solve, and no answer to this one.
            stale = bulk.basic_solution(problem)
            none = replace(stale, primal_status=c.GLP_UNDEF, dual_status=c.GLP_UNDEF)
            bulk.restore_solution(problem, none)
            return code
    # After another method, this confirms an optimum, or tells infeasible from unbounded.
    own = {"meth": SIMPLEX_METHODS[method]} if method in SIMPLEX_METHODS else {}
    settings = smcp.settings(request.parameters(glp_smcp, **own))
    code = simplex.run(problem, settings, repairs_basis=True)
    has_nonzeros = _core.nonzeros(problem) > 0
    if method == "exact" and has_nonzeros and code in (0, c.GLP_EFAIL):
        return glp_exact(problem, request.parameters(glp_smcp))
    return code


def integer(problem: glp_prob, request: Request, start: Values | None) -> str:
    """Search, and return the status. The solution is no worse than `start` or the one held."""
    held = bulk.integer_solution(problem)
    points = [] if start is None else [start]
    points += [held.col_value.tolist()] if held.status in (c.GLP_FEAS, c.GLP_OPT) else []
    # Only a callback knows whether a point meets its rows. Several objectives are not compared.
    has_callback = request.fields.get("cb_func") is not None
    has_levels = _core.feature_counts(problem)[features.OBJECTIVES]
    with _whole_bounds(problem, request):
        try:
            status = _search(problem, request, points[0] if points else None)
        finally:
            for point in [] if has_callback else points:
                if not has_levels or glp_mip_status(problem) == c.GLP_UNDEF:
                    _core.keep_if_better(problem, point)
        if status == UNDECIDED and not has_callback:
            return verdicts.of_unbounded_relaxation(problem, partial(_short_search, request))
    return "failed" if status == "infeasible" and glp_mip_status(problem) == c.GLP_FEAS else status


@contextmanager
def _whole_bounds(problem: glp_prob, request: Request) -> Iterator[None]:
    old = round_integer_bounds(problem, request.has_log)
    try:
        yield
    finally:
        if old is not None:
            bulk.set_vectors(problem, col_lower=old.col_lower, col_upper=old.col_upper)


def _search(problem: glp_prob, request: Request, start: Values | None) -> str:
    given = start and {j: value for j, value in enumerate(start, 1) if value is not None}
    parm = request.parameters(glp_iocp, presolve=c.GLP_ON, start=given or None)
    if request.method != "auto" or not parm.presolve:
        root = linear(problem, request)
        if root != "optimal":
            # With presolve the search needs no optimal root, and stores the same verdict.
            parm.presolve = c.GLP_ON
        parm.tm_lim = request.parameters(glp_iocp).tm_lim
    if (code := glp_intopt(problem, parm)) == c.GLP_EBOUND:
        if has_crossed_bounds(problem):
            return "infeasible"
        fix_equal_bounds(problem)
        if (code := glp_intopt(problem, parm)) == c.GLP_EBOUND:
            raise GlpError("solve: the column of an indicator constraint is not binary")
    return verdicts.of_search(problem, code)


@contextmanager
def _unlogged() -> Iterator[None]:
    with observing.observed(None), terminal.redirected(lambda _: None):
        yield


def _with_defaults(request: Request, **own: object) -> Request:
    """Return the request for an auxiliary solve, to which the caller's strategy does not apply."""
    kept = {name: request.fields[name] for name in ("threads", "seed", "stop")}
    return replace(request, method="auto", fields=kept | own)


def _short_search(request: Request, problem: glp_prob, nodes: int) -> str:
    with _unlogged():
        return _search(problem, _with_defaults(request, node_lim=nodes), None)


def fixed_duals(problem: glp_prob, request: Request) -> _core.Snapshot | None:
    """Return the optimum of the LP in which every choice is that of the integer solution."""
    x, chosen = bulk.integer_solution(problem).col_value, features.export(problem)
    with verdicts.copy_with_one_objective(problem) as fixed, _unlogged():
        data = bulk.vectors(fixed)
        lower, upper = data.col_lower, data.col_upper
        for j, threshold in chosen.thresholds.items():
            low, high = (threshold, inf) if x[j] > 0 else (-inf, -threshold) if x[j] else (0, 0)
            lower[j], upper[j] = max(lower[j], low), min(upper[j], high)
        for sos, is_convex in zip(chosen.sets, _core.convex_costs(problem), strict=True):
            idle = [] if is_convex else [j for j in sos.cols if not x[j]]
            lower[idle] = upper[idle] = 0
        lower[data.integer] = upper[data.integer] = x[data.integer]
        set_cols(fixed, range(len(x)), lower=lower, upper=upper)
        first = len(data.row_lower)
        for it in chosen.indicators:
            if x[it.col] == it.value:
                (i,) = add_rows(fixed, Empty(1), it.lower, it.upper)
                set_coefficients(fixed, i, it.cols, it.values)
        # The search may have used up the time, or have been stopped.
        if linear(fixed, replace(_with_defaults(request, stop=None), deadline=inf)) != "optimal":
            return None
        del_rows(fixed, range(first, _core.num_lines(fixed, ROW)))
        return _core.Snapshot(fixed, False)
