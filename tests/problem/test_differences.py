"""Corners in which docs/reference/compatibility.md says that we and GLPK differ, tried in both."""

import glprs as g
import pytest
import swiglpk

from tests.support.problems import INF, Lp, build, ints, workshop


def both(lp, run):
    """What `run(lib, problem)` gives with us, and with GLPK."""
    return [run(lib, build(lp, lib)) for lib in (g, swiglpk)]


def parameters(lib, kind, **fields):
    parm = getattr(lib, f"glp_{kind}")()
    getattr(lib, f"glp_init_{kind}")(parm)
    for name, value in fields.items():
        setattr(parm, name, value)
    return parm


def test_a_matrix_without_nonzeros_needs_a_valid_basis_like_any_other():
    def run(lib, p):
        lib.glp_set_col_stat(p, 1, g.GLP_BS)
        return lib.glp_simplex(p, None)

    assert both(Lp([[0]], [1], [0, 0], [1, 1]), run) == [g.GLP_EBADB, 0]


def test_forced_presolve_reports_by_code_without_nonzeros_too():
    def run(lib, p):
        return lib.glp_simplex(p, parameters(lib, "smcp", presolve=g.GLP_ON))

    assert both(Lp([[0]], [1], [2, 0], [3, 1]), run) == [g.GLP_ENOPFS, 0]


@pytest.mark.parametrize(("limit", "code"), [("it_lim", g.GLP_EITLIM), ("tm_lim", g.GLP_ETMLIM)])
def test_a_limit_of_zero_does_not_hide_an_optimal_basis(limit, code):
    def run(lib, p):
        lib.glp_simplex(p, None)
        return lib.glp_simplex(p, parameters(lib, "smcp", **{limit: 0}))

    assert both(workshop(), run) == [0, code]


def test_the_dual_method_settles_a_problem_without_a_dual_solution():
    def run(lib, p):
        assert lib.glp_simplex(p, parameters(lib, "smcp", meth=g.GLP_DUAL)) == 0
        return lib.glp_get_status(p), lib.glp_get_dual_stat(p)

    lp = Lp([[1, 0]], [1, -1], [1, 0, 0], [INF, INF, INF])
    assert both(lp, run) == [(g.GLP_UNBND, g.GLP_NOFEAS), (g.GLP_INFEAS, g.GLP_NOFEAS)]


@pytest.mark.parametrize(("upper", "status"), [(0.0, g.GLP_NOFEAS), (1.0, g.GLP_OPT)])
def test_the_interior_point_method_takes_two_bounds_at_their_word(upper, status):
    def run(lib, p):
        lib.glp_set_col_bnds(p, 1, g.GLP_DB, 1.0, upper)
        return lib.glp_interior(p, None), lib.glp_ipt_status(p)

    assert both(workshop(), run) == [(0, status), (g.GLP_EBOUND, g.GLP_UNDEF)]


def test_a_search_that_finds_nothing_leaves_no_old_values():
    def run(lib, p):
        assert lib.glp_simplex(p, None) == lib.glp_intopt(p, None) == 0
        lib.glp_set_row_bnds(p, 1, g.GLP_UP, 0.0, -1.0)
        assert lib.glp_intopt(p, None) == 0
        return lib.glp_mip_status(p), lib.glp_mip_col_val(p, 2)

    assert both(workshop(), run) == [(g.GLP_NOFEAS, 0), (g.GLP_NOFEAS, 6)]


def test_a_search_needs_no_valid_basis():
    def run(lib, p):
        assert lib.glp_simplex(p, None) == 0
        lib.glp_set_col_stat(p, 1, g.GLP_NL)
        return lib.glp_intopt(p, None)

    assert both(workshop(), run) == [0, g.GLP_EFAIL]


def test_check_dup_names_the_first_repeat():
    ia, ja = [2, 1, 2, 1], [1, 1, 1, 1]
    found = [lib.glp_check_dup(2, 2, 4, ints(ia, lib), ints(ja, lib)) for lib in (g, swiglpk)]
    assert found == [3, 4]
