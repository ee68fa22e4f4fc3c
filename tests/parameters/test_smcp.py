"""Each field of glp_smcp changes what the solver does."""

import copy
import dataclasses
import pickle
import sys

import glprs as g
import numpy as np
import pytest

from tests.support.certificates import certify
from tests.support.problems import INF, Lp, build, covering, each, solve

LP = covering(40, 80)


def marks(capsys, parm):
    """The marks of the phases that a solve goes through."""
    assert g.glp_simplex(build(LP), parm) == 0
    return {line[0] for line in capsys.readouterr().out.splitlines() if "infeas =" in line}


def iterations(lp, **fields):
    p = build(lp)
    assert solve(p, presolve=g.GLP_OFF, **fields) == 0
    assert certify(lp, p) == g.GLP_OPT
    return g.glp_get_it_cnt(p)


def test_the_defaults_are_those_of_the_specification():
    assert dataclasses.asdict(g.glp_smcp()) == {
        "msg_lev": g.GLP_MSG_ALL,
        "meth": g.GLP_PRIMAL,
        "pricing": g.GLP_PT_PSE,
        "r_test": g.GLP_RT_HAR,
        "tol_bnd": 1e-7,
        "tol_dj": 1e-7,
        "tol_piv": 1e-10,
        "obj_ll": -sys.float_info.max,
        "obj_ul": sys.float_info.max,
        "it_lim": 2**31 - 1,
        "tm_lim": 2**31 - 1,
        "out_frq": 500,
        "out_dly": 0,
        "presolve": g.GLP_OFF,
        "excl": g.GLP_ON,
        "shift": g.GLP_ON,
        "aorn": g.GLP_USE_NT,
        "auto": g.GLP_ON,
        "seed": 0,
        "threads": 1,
        "stop": None,
    }


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"meth": g.GLP_PRIMAL}, "*"),
        ({"auto": g.GLP_OFF}, "*"),
        ({"meth": g.GLP_DUAL}, "|"),
        ({"meth": g.GLP_DUALP}, "|"),
    ],
)
def test_an_assigned_method_is_the_one_that_runs(capsys, fields, expected):
    assert marks(capsys, g.glp_smcp(**fields)) - {" "} == {expected}


@pytest.mark.parametrize(
    "clone",
    [copy.copy, copy.deepcopy, dataclasses.replace, lambda x: pickle.loads(pickle.dumps(x))],
)
def test_a_copy_remembers_what_was_assigned(capsys, clone):
    parm = g.glp_smcp()
    assert "|" in marks(capsys, clone(parm))
    parm.meth = g.GLP_PRIMAL
    assert "|" not in marks(capsys, clone(parm))


def test_init_forgets_what_was_assigned(capsys):
    parm = g.glp_smcp(meth=g.GLP_PRIMAL, it_lim=0, msg_lev=g.GLP_MSG_OFF)
    g.glp_init_smcp(parm)
    assert parm == g.glp_smcp()
    assert "|" in marks(capsys, parm)


def test_auto_off_leaves_nothing_to_the_solver(capsys):
    lp = dataclasses.replace(LP, matrix=LP.matrix * np.logspace(0, 4, 80))
    g.glp_simplex(build(lp), None)
    assert {"Scaled", "Using"} <= set(capsys.readouterr().out.split())
    g.glp_simplex(build(lp), g.glp_smcp(auto=g.GLP_OFF))
    assert not {"Presolved", "Scaled", "Using"} & set(capsys.readouterr().out.split())


def test_presolve_runs_when_on_and_never_when_off():
    # Each row is a bound in disguise, which only presolve can see without a pivot.
    lp = Lp(2 * np.eye(9), np.ones(9), [1] * 9 + [0] * 9, [INF] * 18)
    assert iterations(lp) == 9
    p = build(lp)
    assert solve(p, presolve=g.GLP_ON) == 0
    assert (certify(lp, p), g.glp_get_it_cnt(p)) == (g.GLP_OPT, 0)


def test_textbook_pricing_visits_every_vertex_of_the_klee_minty_cube():
    n = 7
    powers = 2.0 ** np.arange(n)
    matrix = np.eye(n) + np.tril(2 * np.outer(powers, 1 / powers), -1)
    lower, upper = [-INF] * n + [0] * n, [*5.0 ** np.arange(1, n + 1), *[INF] * n]
    cube = Lp(matrix, powers[::-1], lower, upper, maximize=True)
    assert iterations(cube, auto=g.GLP_OFF, pricing=g.GLP_PT_STD) == 2**n - 1
    assert iterations(cube, auto=g.GLP_OFF, pricing=g.GLP_PT_PSE) < 2 * n


def test_steepest_edge_shortens_the_dual_method():
    lp, rules = covering(100, 200), (g.GLP_PT_PSE, g.GLP_PT_STD)
    steepest, textbook = (iterations(lp, meth=g.GLP_DUAL, pricing=rule) for rule in rules)
    assert steepest < textbook


@pytest.mark.parametrize(("r_test", "blocking_row"), [(g.GLP_RT_STD, 0), (g.GLP_RT_HAR, 1)])
def test_harris_prefers_a_large_pivot_to_the_first_bound(r_test, blocking_row):
    p = build(Lp([[0.01], [1]], [-1], [-INF, -INF, 0], [0.01, 1 + 1e-8, INF]))
    # With more iterations, the solver would go on to the vertex that misses no bound.
    assert solve(p, auto=g.GLP_OFF, r_test=r_test, it_lim=1) == 0
    assert each(p, "stat").index(g.GLP_NU) == blocking_row


def test_long_steps_flip_many_bounds_in_one_iteration():
    knapsack = Lp(np.ones((1, 20)), np.arange(1, 21), [10.5] + [0] * 20, [INF] + [1] * 20)
    assert iterations(knapsack, meth=g.GLP_DUAL, r_test=g.GLP_RT_FLIP) == 1
    assert iterations(knapsack, meth=g.GLP_DUAL, r_test=g.GLP_RT_HAR) == 11


def status_of(lp, **fields):
    p = build(lp)
    assert solve(p, auto=g.GLP_OFF, **fields) == 0
    return g.glp_get_status(p)


@pytest.mark.parametrize("meth", [g.GLP_PRIMAL, g.GLP_DUAL])
def test_tol_bnd_decides_what_is_feasible(meth):
    nearly_feasible = Lp([[1]], [1], [1e-4, -1], [INF, 0])
    assert status_of(nearly_feasible, meth=meth) == g.GLP_NOFEAS
    assert status_of(nearly_feasible, meth=meth, tol_bnd=1e-3) == g.GLP_OPT


@pytest.mark.parametrize("meth", [g.GLP_PRIMAL, g.GLP_DUAL])
def test_tol_dj_decides_what_is_optimal(meth):
    nearly_level = Lp([[1, -1]], [2, -2.0001], [0, 0, 0], [INF, INF, INF])
    assert status_of(nearly_level, meth=meth) == g.GLP_UNBND
    assert status_of(nearly_level, meth=meth, tol_dj=1e-3) == g.GLP_OPT


def test_tol_piv_keeps_a_small_entry_from_being_the_pivot():
    # The first row blocks at once with a tiny entry. Passing it violates it within tol_bnd only.
    lp = Lp([[1e-4], [1]], [-1], [-INF, -INF, 0], [0, 1e-4, INF])
    for tol_piv, blocking_row in [(1e-10, 0), (1e-3, 1)]:
        p = build(lp)
        assert solve(p, auto=g.GLP_OFF, r_test=g.GLP_RT_STD, tol_piv=tol_piv) == 0
        assert each(p, "stat").index(g.GLP_NU) == blocking_row


@pytest.mark.parametrize(
    ("sign", "limit", "other", "code"),
    [(1, "obj_ul", "obj_ll", g.GLP_EOBJUL), (-1, "obj_ll", "obj_ul", g.GLP_EOBJLL)],
)
def test_the_dual_method_stops_at_the_objective_limit(sign, limit, other, code):
    lp = dataclasses.replace(LP, cost=sign * LP.cost, constant=sign * 50.0, maximize=sign < 0)
    p = build(lp)
    solve(p)
    optimum = g.glp_get_obj_val(p)
    halfway = (lp.constant + optimum) / 2

    p = build(lp)
    assert solve(p, meth=g.GLP_DUAL, **{limit: halfway}) == code
    assert certify(lp, p) == g.GLP_INFEAS
    assert abs(halfway) <= abs(g.glp_get_obj_val(p)) < abs(optimum)

    assert solve(build(lp), meth=g.GLP_DUAL, **{limit: optimum + sign}) == 0
    assert solve(build(lp), meth=g.GLP_DUAL, **{other: halfway}) == 0
    assert solve(build(lp), meth=g.GLP_PRIMAL, **{limit: halfway}) == 0
    assert solve(build(lp), **{limit: halfway}) == 0


@pytest.mark.parametrize("fields", [{}, {"meth": g.GLP_PRIMAL}, {"meth": g.GLP_DUAL}])
def test_it_lim_counts_the_iterations_of_each_solve(fields):
    p = build(LP)
    for it_lim, total in [(0, 0), (5, 5), (3, 8)]:
        assert solve(p, it_lim=it_lim, **fields) == g.GLP_EITLIM
        assert g.glp_get_it_cnt(p) == total
        assert certify(LP, p) in (g.GLP_INFEAS, g.GLP_FEAS)


def test_tm_lim_stops_the_search():
    p = build(LP)
    assert solve(p, tm_lim=0) == g.GLP_ETMLIM
    assert certify(LP, p) == g.GLP_INFEAS
    assert solve(p, tm_lim=60_000) == 0


def test_a_limit_under_forced_presolve_leaves_no_solution():
    p = build(LP)
    assert solve(p, presolve=g.GLP_ON, it_lim=2) == g.GLP_EITLIM
    assert g.glp_get_status(p) == g.GLP_UNDEF


@pytest.mark.parametrize(
    "kind", [float, np.float32, np.float64, np.int8, np.uint64, bool, np.bool_]
)
def test_an_integer_field_takes_any_whole_number(kind):
    p = build(covering(10, 15))
    fields = {"it_lim": 1, "meth": g.GLP_PRIMAL, "presolve": 0, "msg_lev": 0, "auto": 1}
    assert solve(p, **{name: kind(value) for name, value in fields.items()}) == g.GLP_EITLIM
    assert g.glp_get_it_cnt(p) == 1


@pytest.mark.parametrize("value", [0.5, np.nan, np.inf, "1"])
def test_an_integer_field_takes_nothing_else(value):
    with pytest.raises(TypeError, match=r"tm_lim = .*must be an integer"):
        solve(g.glp_create_prob(), tm_lim=value)


@pytest.mark.parametrize(
    ("field", "value"),
    [("excl", 0), ("shift", 0), ("aorn", g.GLP_USE_AT), ("obj_ll", 9), ("obj_ul", 0)],
)
def test_a_field_without_effect_draws_a_warning(field, value, capsys):
    assert solve(build(covering(5, 5)), msg_lev=g.GLP_MSG_ERR, **{field: value}) == 0
    assert capsys.readouterr().out == f"glp_simplex: warning: {field} has no effect on this solve\n"
