"""Checks that what a much edited problem answers is true of its model.

They apply only to tame numbers and default tolerances, where the right answer is beyond doubt.
"""

from math import inf

import glprs as g
import numpy as np

from .draws import TAME
from .model import Model

_ERROR = 1e-6
_TAME = frozenset({*map(abs, TAME), inf})
# A search among unbounded integers need not end.
_MOST_NODES = 200


def is_tame(model: Model, problem: g.glp_prob) -> bool:
    """Whether the numbers are tame, and neither scale factors nor `glp_bfcp` spoil them."""
    lines = [*model.lines["row"], *model.lines["col"]]
    numbers = {it for line in lines for it in (line.lower, line.upper, line.cost)}
    numbers.update(model.entries.values(), [model.constant], model.features.thresholds.values())
    for row in model.features.indicators:
        numbers.update(row.values, [row.lower, row.upper])
    for objective in model.features.objectives:
        numbers.update(objective.values, objective.rank[1:], [objective.constant])
    numbers.update(model.features.rank[1:])
    factors = [g.glp_get_rii(problem, i + 1) for i in range(model.count("row"))]
    factors += [g.glp_get_sjj(problem, j + 1) for j in range(model.count("col"))]
    g.glp_get_bfcp(problem, bfcp := g.glp_bfcp())
    return (
        set(map(abs, numbers)) <= _TAME
        and all(0.01 < factor < 100 for factor in factors)
        and (bfcp.eps_tol, bfcp.piv_tol) == (g.glp_bfcp().eps_tol, g.glp_bfcp().piv_tol)
    )


def _assert_close(found: object, expected: object) -> None:
    found, expected = np.array(found), np.array(expected)
    assert np.allclose(found, expected, _ERROR, _ERROR * abs(expected).max(initial=1)), (
        f"{found} is not {expected}"
    )


def _searched(problem: g.glp_prob) -> g.Solution | None:
    code = g.glp_intopt(problem, g.glp_iocp(presolve=g.GLP_ON, node_lim=_MOST_NODES))
    return None if code else g.get_solution(problem, g.GLP_MIP)


def check_same_optimum(first: g.glp_prob, second: g.glp_prob) -> None:
    """The searches of two forms of a problem must agree, if both finish."""
    found, expected = _searched(first), _searched(second)
    if found and expected:
        assert found.status == expected.status
        # With several objectives the optimum need not decide the value of the first.
        if found.status == g.GLP_OPT and not g.glp_get_num_objs(first):
            _assert_close(found.objective, expected.objective)


def check_solution(model: Model, problem: g.glp_prob, kind: int) -> None:
    """A finished solve must agree with that of a new problem, and its optimum must be feasible."""
    found, fresh = g.get_solution(problem, kind), model.built()
    if found.status == g.GLP_OPT:
        _check_point(model, found, is_search=kind == g.GLP_MIP)
    if kind == g.GLP_MIP:
        expected = _searched(fresh)
    else:
        expected = None if g.glp_exact(fresh, None) else g.get_solution(fresh, g.GLP_SOL)
    if expected is None or model.features.objectives:
        return
    if kind == g.GLP_IPT and found.status == g.GLP_NOFEAS:
        assert expected.status != g.GLP_OPT
    else:
        assert found.status == expected.status
    if found.status == g.GLP_OPT:
        _assert_close(found.objective, expected.objective)


def _check_point(model: Model, found: g.Solution, is_search: bool) -> None:
    x = found.col_value
    _assert_close(found.row_value, model.matrix() @ x)
    lines = [*model.lines["row"], *model.lines["col"]]
    for line, value in zip(lines, [*found.row_value, *x], strict=True):
        _assert_close(value, np.clip(value, line.lower, line.upper))
        assert not (is_search and line.integer and value % 1)
    if not is_search:
        return
    for sos in model.features.sets:
        places = np.flatnonzero(abs(x[list(sos.cols)]) > _ERROR)
        assert not places.size or places[-1] - places[0] < sos.type, f"{x} breaks {sos}"
    for row in model.features.indicators:
        if x[row.col] == row.value:
            activity = x[list(row.cols)] @ row.values
            _assert_close(activity, np.clip(activity, row.lower, row.upper))
    for j, threshold in model.features.thresholds.items():
        assert not _ERROR < abs(x[j]) < threshold - _ERROR, f"{x[j]} is below {threshold}"


def check_factors(model: Model, problem: g.glp_prob) -> None:
    """The factors must be those of the basic columns of ``[I -A]``, and so must the tableau."""
    m, n = model.count("row"), model.count("col")
    statuses = g.get_solution(problem, g.GLP_SOL)
    basic = np.flatnonzero(np.r_[statuses.row_status, statuses.col_status] == g.GLP_BS)
    assert [g.glp_get_bhead(problem, k + 1) - 1 for k in range(m)] == basic.tolist()
    whole = np.hstack([np.eye(m), -model.matrix()])
    basis, right = whole[:, basic], np.arange(m + 1.0)
    for solve, matrix in ((g.glp_ftran, basis), (g.glp_btran, basis.T)):
        solve(problem, x := right.copy())
        _assert_close(x[1:], np.linalg.solve(matrix, right[1:]))
    tableau = -np.linalg.solve(basis, whole)
    tableau[:, basic] = 0
    ind, val = np.zeros(n + 1, int), np.zeros(n + 1)
    for variable, expected in zip(basic.tolist(), tableau, strict=True):
        terms = slice(1, g.glp_eval_tab_row(problem, variable + 1, ind, val) + 1)
        _assert_close(np.bincount(ind[terms] - 1, val[terms], m + n), expected)
