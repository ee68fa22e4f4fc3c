"""The results and the return codes of glp_simplex."""

import glprs as g
import numpy as np
import pytest

from tests.support.certificates import certify
from tests.support.problems import (
    INF,
    Lp,
    as_lp,
    build,
    covering,
    each,
    solution_of,
    solve,
    workshop,
)


def infeasible():
    return Lp([[1, 1], [1, 1]], [1, 2], [5, -INF, 0, 0], [INF, 3, INF, INF])


def unbounded():
    return Lp([[1, -1]], [-1, 0], [-INF, 0, 0], [1, INF, INF])


def states(p):
    return g.glp_get_status(p), g.glp_get_prim_stat(p), g.glp_get_dual_stat(p)


def test_a_known_optimum_with_its_duals_and_basis():
    p = build(workshop())
    assert states(p) == (g.GLP_UNDEF,) * 3
    assert g.glp_simplex(p, None) == 0
    assert states(p) == (g.GLP_OPT, g.GLP_FEAS, g.GLP_FEAS)
    assert g.glp_get_obj_val(p) == pytest.approx(37)
    assert each(p, "prim") == pytest.approx([2, 12, 18, 2, 6])
    assert each(p, "dual") == pytest.approx([0, 1.5, 1, 0, 0])
    assert each(p, "stat") == [g.GLP_BS, g.GLP_NU, g.GLP_NU, g.GLP_BS, g.GLP_BS]
    assert not np.signbit(each(p, "dual")).any()


def test_the_optimum_of_an_empty_problem_is_its_constant():
    p = g.glp_create_prob()
    g.glp_set_obj_coef(p, 0, 2.5)
    assert g.glp_simplex(p, None) == 0
    assert (g.glp_get_status(p), g.glp_get_obj_val(p)) == (g.GLP_OPT, 2.5)


def test_integer_columns_are_relaxed():
    p = build(Lp([[2]], [1], [1, 0], [INF, 1]))
    g.glp_set_col_kind(p, 1, g.GLP_BV)
    solve(p)
    assert g.glp_get_col_prim(p, 1) == 0.5


@pytest.mark.parametrize("fields", [{}, {"presolve": g.GLP_OFF}])
def test_the_ray_of_an_infeasible_problem_is_basic(fields):
    p = build(infeasible())
    assert solve(p, meth=g.GLP_DUAL, **fields) == 0
    assert states(p) == (g.GLP_NOFEAS, g.GLP_NOFEAS, g.GLP_FEAS)
    ray = g.glp_get_unbnd_ray(p)
    assert ray > 0
    assert each(p, "stat")[ray - 1] == g.GLP_BS


def test_the_ray_of_an_unbounded_problem_is_nonbasic():
    p = build(unbounded())
    assert solve(p) == 0
    assert states(p) == (g.GLP_UNBND, g.GLP_FEAS, g.GLP_NOFEAS)
    assert certify(unbounded(), p) == g.GLP_UNBND


@pytest.mark.parametrize(("lp", "code"), [(infeasible, g.GLP_ENOPFS), (unbounded, g.GLP_ENODFS)])
def test_forced_presolve_reports_by_code_and_forgets_the_old_solution(lp, code):
    p = build(lp())
    solve(p)
    assert solve(p, presolve=g.GLP_ON) == code
    assert states(p) == (g.GLP_UNDEF,) * 3
    assert g.glp_get_unbnd_ray(p) == 0


def with_basic_columns(matrix):
    p = build(Lp(matrix, [1, 1], [1, 1, 0, 0], [INF] * 4))
    for k in (1, 2):
        g.glp_set_row_stat(p, k, g.GLP_NL)
        g.glp_set_col_stat(p, k, g.GLP_BS)
    return p


def with_extra_basic_column():
    p = build(workshop())
    g.glp_set_col_stat(p, 1, g.GLP_BS)
    return p


def with_doubling_basis(size=70):
    """A triangular basis with pivots of one, whose inverse has an entry of 2 ** (size - 1)."""
    matrix = np.eye(size) - 2 * np.eye(size, k=-1)
    matrix += 1e-3 * np.tri(size, k=-2)
    p = build(Lp(matrix, np.ones(size), [0] * (2 * size), [INF] * (2 * size)))
    for k in range(1, size + 1):
        g.glp_set_row_stat(p, k, g.GLP_NL)
        g.glp_set_col_stat(p, k, g.GLP_BS)
    return p


@pytest.mark.parametrize(
    ("make", "code", "word"),
    [
        (with_extra_basic_column, g.GLP_EBADB, "invalid"),
        (lambda: with_basic_columns([[1, 2], [3, 6]]), g.GLP_ESING, "singular"),
        (with_doubling_basis, g.GLP_ECOND, "ill-conditioned"),
    ],
)
def test_a_bad_basis_is_refused_unless_presolve_ignores_it(make, code, word, capsys):
    p = make()
    basis = each(p, "stat")
    assert solve(p, msg_lev=g.GLP_MSG_ERR) == code
    assert capsys.readouterr().out == f"glp_simplex: initial basis is {word}\n"
    assert (each(p, "stat"), g.glp_get_status(p)) == (basis, g.GLP_UNDEF)
    assert solve(p, presolve=g.GLP_ON) == 0
    assert g.glp_get_status(p) == g.GLP_OPT


@pytest.mark.parametrize("presolve", [g.GLP_OFF, g.GLP_ON])
@pytest.mark.parametrize("upper", [2, 3])
@pytest.mark.parametrize(
    ("set_bounds", "noun"), [(g.glp_set_row_bnds, "row"), (g.glp_set_col_bnds, "column")]
)
def test_two_bounds_must_differ_in_the_right_order(set_bounds, noun, upper, presolve, capsys):
    p = build(workshop())
    solve(p)
    set_bounds(p, 2, g.GLP_DB, 3, upper)
    assert solve(p, msg_lev=g.GLP_MSG_ERR, presolve=presolve) == g.GLP_EBOUND
    assert g.glp_get_status(p) == g.GLP_UNDEF
    expected = f"glp_simplex: {noun} 2: lb = 3, ub = {upper}; incorrect bounds\n"
    assert capsys.readouterr().out == expected


def iterations_of_next_solve(p):
    g.glp_set_it_cnt(p, 0)
    assert solve(p) == 0
    assert certify(as_lp(p), p) == g.GLP_OPT
    return g.glp_get_it_cnt(p)


def test_a_solve_after_a_small_edit_takes_few_iterations():
    p = build(covering(80, 160))
    cold = iterations_of_next_solve(p)
    assert iterations_of_next_solve(p) == 0
    j = each(p, "stat")[80:].index(g.GLP_BS) + 1
    cut = g.glp_add_rows(p, 1)
    g.glp_set_mat_row(p, cut, 1, [0, j], [0, 1])
    g.glp_set_row_bnds(p, cut, g.GLP_UP, 0, 0.9 * g.glp_get_col_prim(p, j))
    assert 0 < iterations_of_next_solve(p) < cold / 4
    g.glp_del_rows(p, 1, [0, each(p, "stat").index(g.GLP_BS) + 1])
    assert iterations_of_next_solve(p) == 0


def test_the_same_input_gives_the_same_bits():
    first, second = build(covering(60, 120)), build(covering(60, 120))
    solve(first)
    g.glp_simplex(second, g.glp_smcp(out_frq=1))
    assert solution_of(first) == solution_of(second)
