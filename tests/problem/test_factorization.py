"""The factorization of the basis, against dense NumPy and swiglpk."""

import copy
import dataclasses

import glprs as g
import numpy as np
import pytest
import swiglpk
from numpy.testing import assert_allclose

from tests.support.bases import generic_lp, header, optima, set_statuses, system
from tests.support.certificates import certify
from tests.support.problems import (
    Lp,
    as_lp,
    build,
    covering,
    doubles,
    each,
    ints,
    random_lp,
    solution_of,
    solve,
    workshop,
)


def transformed(routine, p, vector):
    x = np.array([0.0, *vector])
    routine(p, x)
    return x[1:]


def check_solves(lp, p, rng):
    matrix, b = system(lp)[:, header(p)], rng.normal(size=len(lp.matrix))
    assert_allclose(matrix @ transformed(g.glp_ftran, p, b), b, atol=1e-8)
    assert_allclose(matrix.T @ transformed(g.glp_btran, p, b), b, atol=1e-8)


def test_a_solve_leaves_the_factors_of_its_basis():
    rng = np.random.default_rng(0)
    for lp, p in optima(60):
        assert g.glp_bf_exists(p) == 1
        check_solves(lp, p, rng)
        m, n = lp.matrix.shape
        places = [g.glp_get_row_bind(p, i + 1) for i in range(m)]
        places += [g.glp_get_col_bind(p, j + 1) for j in range(n)]
        assert [place > 0 for place in places] == [s == g.GLP_BS for s in each(p, "stat")]
        assert [places[k] for k in header(p)] == [*range(1, m + 1)]


@pytest.mark.parametrize(
    "run",
    [
        lambda p: solve(p, presolve=g.GLP_ON),
        lambda p: solve(p, auto=g.GLP_OFF),
        lambda p: g.glp_exact(p, None),
        lambda p: g.glp_interior(p, g.glp_iptcp(crossover=g.GLP_ON)),
    ],
)
def test_every_way_to_a_basic_solution_leaves_factors(run):
    p = build(lp := covering(8, 12))
    assert run(p) == 0
    check_solves(lp, p, np.random.default_rng(0))
    check_solves(lp, copy.copy(p), np.random.default_rng(0))


@pytest.mark.parametrize("size", [1e-200, 1e-20, 1e200])
def test_a_right_hand_side_may_have_any_size(size):
    p = build(workshop())
    solve(p)
    for routine in (g.glp_ftran, g.glp_btran):
        b = np.array([1.0, -2.0, 3.0])
        assert_allclose(transformed(routine, p, size * b), size * transformed(routine, p, b))


def test_any_basis_gets_the_code_and_the_solution_that_swiglpk_gives():
    rng, codes = np.random.default_rng(1), set()
    for _ in range(300):
        lp = random_lp(rng)
        m, size = len(lp.matrix), len(lp.lower)
        statuses = rng.choice([g.GLP_NL, g.GLP_NU], size)
        statuses[rng.permutation(size)[: m + (m > 0 and rng.random() < 0.1)]] = g.GLP_BS
        ours, theirs = build(lp), build(lp, swiglpk)
        set_statuses(ours, statuses)
        set_statuses(theirs, statuses, swiglpk)
        code = g.glp_factorize(ours)
        codes.add(code)
        assert g.glp_get_status(ours) == g.GLP_UNDEF
        assert g.glp_warm_up(ours) == code
        assert g.glp_bf_exists(ours) == (code == 0)
        if code == g.GLP_ESING:
            assert np.linalg.matrix_rank(system(lp)[:, statuses == g.GLP_BS]) < m
            continue
        assert code == swiglpk.glp_warm_up(theirs)
        assert g.glp_get_status(ours) == swiglpk.glp_get_status(theirs)
        assert each(ours, "stat") == each(theirs, "stat", swiglpk)
        if code == 0:
            certify(lp, ours)
            assert header(ours) == header(theirs, swiglpk)
            assert g.glp_get_it_cnt(ours) == g.glp_bf_updated(ours) == 0
    assert codes == {0, g.GLP_EBADB, g.GLP_ESING}


def test_an_ill_conditioned_basis_is_refused():
    n = 60
    matrix = np.eye(n) - np.triu(np.ones((n, n)), 1)
    p = build(Lp(matrix, np.ones(n), np.zeros(2 * n), np.ones(2 * n)))
    set_statuses(p, [g.GLP_NL] * n + [g.GLP_BS] * n)
    assert (g.glp_factorize(p), g.glp_warm_up(p), g.glp_bf_exists(p)) == (g.GLP_ECOND,) * 2 + (0,)


def test_warm_up_follows_an_edit_without_an_iteration():
    p = build(workshop())
    solve(p)
    count = g.glp_get_it_cnt(p)
    g.glp_set_row_bnds(p, 3, g.GLP_UP, 0, 21)
    assert (g.glp_warm_up(p), g.glp_get_status(p), g.glp_get_obj_val(p)) == (0, g.GLP_OPT, 40)
    g.glp_set_row_bnds(p, 3, g.GLP_UP, 0, 30)
    assert (g.glp_warm_up(p), g.glp_get_status(p)) == (0, g.GLP_INFEAS)
    assert g.glp_get_it_cnt(p) == count
    g.glp_set_row_stat(p, 3, g.GLP_BS)
    assert (g.glp_warm_up(p), g.glp_get_status(p)) == (g.GLP_EBADB, g.GLP_UNDEF)


def random_edit(rng, m, n):
    """A call that either library can make."""
    i, j = int(rng.integers(m)) + 1, int(rng.integers(n)) + 1
    value, status = rng.uniform(1, 2), int(rng.choice([g.GLP_BS, g.GLP_NL, g.GLP_NU]))
    edits = [
        lambda lib, p: lib.glp_set_col_bnds(p, j, g.GLP_DB, -value, value),
        lambda lib, p: lib.glp_set_obj_coef(p, j, value),
        lambda lib, p: lib.glp_add_cols(p, 1),
        lambda lib, p: lib.glp_add_rows(p, 1),
        lambda lib, p: lib.glp_set_col_stat(p, j, status),
        lambda lib, p: lib.glp_set_mat_col(p, j, 1, ints([i], lib), doubles([value], lib)),
        lambda lib, p: lib.glp_set_mat_row(p, i, 1, ints([j], lib), doubles([value], lib)),
        lambda lib, p: lib.glp_load_matrix(
            p, 1, ints([i], lib), ints([j], lib), doubles([value], lib)
        ),
        lambda lib, p: n > 1 and lib.glp_del_cols(p, 1, ints([j], lib)),
        lambda lib, p: m > 1 and lib.glp_del_rows(p, 1, ints([i], lib)),
        lambda lib, p: lib.glp_std_basis(p),
    ]
    return edits[rng.integers(len(edits))]


def test_the_factors_outlast_every_edit_that_swiglpks_outlast():
    rng, kept = np.random.default_rng(2), 0
    for _ in range(150):
        lp = generic_lp(rng)
        ours, theirs = build(lp), build(lp, swiglpk)
        solve(ours)
        set_statuses(theirs, each(ours, "stat"), swiglpk)
        assert swiglpk.glp_factorize(theirs) == 0
        for _ in range(4):
            edit = random_edit(rng, g.glp_get_num_rows(ours), g.glp_get_num_cols(ours))
            edit(g, ours), edit(swiglpk, theirs)
            assert g.glp_bf_exists(ours) >= swiglpk.glp_bf_exists(theirs)
            if g.glp_bf_exists(ours):
                kept += 1
                check_solves(as_lp(ours), ours, rng)
        if solve(ours) == 0:
            certify(as_lp(ours), ours)
    assert 100 < kept < 400


@pytest.mark.parametrize(
    "call",
    [
        g.glp_bf_updated,
        lambda p: g.glp_get_bhead(p, 1),
        lambda p: g.glp_get_row_bind(p, 1),
        lambda p: g.glp_get_col_bind(p, 1),
        lambda p: g.glp_ftran(p, [0.0] * 4),
        lambda p: g.glp_btran(p, [0.0] * 4),
        lambda p: g.glp_eval_tab_row(p, 1, None, None),
        lambda p: g.glp_eval_tab_col(p, 2, None, None),
        lambda p: g.glp_transform_row(p, 0, [0] * 4, [0.0] * 4),
        lambda p: g.glp_transform_col(p, 0, [0] * 4, [0.0] * 4),
        lambda p: g.glp_analyze_bound(p, 2),
        lambda p: g.glp_analyze_coef(p, 1),
    ],
)
def test_missing_factors_are_refused(call):
    p = build(workshop())
    solve(p)
    g.glp_set_mat_col(p, 1, 1, [0, 3], [0, 3.0])
    with pytest.raises(g.GlpError, match=r"^glp_\w+: the basis factorization does not exist"):
        call(p)
    assert g.glp_factorize(p) == 0
    call(p)


def test_wrong_arguments_are_named():
    p = build(workshop())
    solve(p)
    for k in (0, 4):
        with pytest.raises(g.GlpError, match=f"glp_get_bhead: k = {k}; out of range"):
            g.glp_get_bhead(p, k)
    with pytest.raises(g.GlpError, match="glp_ftran: x is too short"):
        g.glp_ftran(p, [0.0] * 3)
    with pytest.raises(g.GlpError, match=r"glp_btran: x\[2\] = nan"):
        g.glp_btran(p, [0, 0, np.nan, 0])
    with pytest.raises(TypeError, match="glp_ftran: x = "):
        g.glp_ftran(p, (0.0,) * 4)


def bfcp_of(p):
    parm = g.glp_bfcp(piv_lim=77)
    g.glp_get_bfcp(p, parm)
    return parm


def test_the_parameters_have_swiglpks_defaults_and_stay_with_the_problem():
    p, other, theirs = g.glp_create_prob(), g.glp_create_prob(), swiglpk.glp_bfcp()
    swiglpk.glp_get_bfcp(swiglpk.glp_create_prob(), theirs)
    defaults = dataclasses.asdict(bfcp_of(p))
    assert defaults == {name: getattr(theirs, name) for name in defaults}
    parm = g.glp_bfcp(type=g.GLP_BF_BTF + g.GLP_BF_GR, piv_tol=0.5, piv_lim=2, suhl=g.GLP_OFF)
    parm.eps_tol, parm.nfs_max, parm.upd_tol, parm.nrs_max = 0.0, 7, 1e-6, 9
    g.glp_set_bfcp(p, parm)
    g.glp_copy_prob(other, p, g.GLP_OFF)
    assert bfcp_of(p) == bfcp_of(other) == parm
    g.glp_set_bfcp(p, None)
    g.glp_erase_prob(other)
    assert bfcp_of(p) == bfcp_of(other) == g.glp_bfcp()


def solved_with(presolve=g.GLP_OFF, **fields):
    """The bits of the solution, which show the least change of the factors, and their state."""
    p = build(lp := covering(60, 90, density=0.08))
    parm = bfcp_of(p)
    g.glp_set_bfcp(p, dataclasses.replace(parm, **fields))
    assert solve(p, presolve=presolve) == 0
    assert certify(lp, p) == g.GLP_OPT
    return solution_of(p), g.glp_bf_updated(p)


@pytest.mark.parametrize(
    "fields",
    [{"piv_tol": 0.99}, {"piv_tol": 0.001}, {"piv_lim": 1}, {"nfs_max": 3}, {"upd_tol": 0.9}],
    ids=str,
)
def test_a_parameter_changes_the_factors_but_not_the_answer(fields):
    assert solved_with(**fields) != solved_with() == solved_with(suhl=g.GLP_OFF)


def test_turning_suhl_off_draws_a_warning(capsys):
    g.glp_set_bfcp(g.glp_create_prob(), g.glp_bfcp(suhl=g.GLP_OFF))
    assert capsys.readouterr().out == "glp_set_bfcp: warning: suhl has no effect in glprs\n"


def test_the_type_picks_the_limit_on_updates_and_warns(capsys):
    assert solved_with()[1] == solved_with(nrs_max=1)[1] == 1
    assert solved_with(nfs_max=1)[1] == 0
    assert capsys.readouterr().out == ""
    assert solved_with(type=g.GLP_BF_BG, nfs_max=1)[1] == 1
    assert solved_with(type=g.GLP_BF_BG, nrs_max=1)[1] == 0
    assert "only the Forrest-Tomlin update" in capsys.readouterr().out


def test_factorizing_takes_the_updates_away():
    p = build(covering(20, 30))
    solve(p, presolve=g.GLP_OFF)
    assert (g.glp_bf_updated(p), g.glp_factorize(p), g.glp_bf_updated(p)) == (1, 0, 0)


def test_eps_tol_drops_small_entries_of_the_factors():
    lp = Lp([[1, 1], [1, 1.001]], [1, 1], np.zeros(4), np.ones(4))
    for eps_tol, code in [(1e-4, 0), (1e-2, g.GLP_ESING)]:
        p = build(lp)
        set_statuses(p, [g.GLP_NL, g.GLP_NL, g.GLP_BS, g.GLP_BS])
        g.glp_set_bfcp(p, g.glp_bfcp(eps_tol=eps_tol))
        assert g.glp_factorize(p) == code


@pytest.mark.parametrize(
    ("field", "value"),
    [
        *[("type", code) for code in (0, 4, g.GLP_BF_BTF + g.GLP_BF_FT)],
        *[(name, 0) for name in ("piv_tol", "piv_lim", "nfs_max", "nrs_max")],
        *[(name, x) for name in ("piv_tol", "eps_tol", "upd_tol") for x in (-0.1, 1.0, np.nan)],
        ("suhl", 2),
    ],
)
def test_a_bad_parameter_is_named(field, value):
    p = g.glp_create_prob()
    with pytest.raises(g.GlpError, match=f"^glp_set_bfcp: {field} = {value};"):
        g.glp_set_bfcp(p, g.glp_bfcp(**{field: value}))
    assert bfcp_of(p) == g.glp_bfcp()
