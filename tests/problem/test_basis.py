import glprs as g
import numpy as np
import pytest

from tests.support.file_problems import FIXED, read, references
from tests.support.problems import INF, Lp, build, each, solve

CRASHES = [lambda p: g.glp_adv_basis(p, 0), g.glp_cpx_basis]


def path_network(nodes):
    """Flow conservation on a path: the rank is one less than the number of rows."""
    matrix = np.eye(nodes, nodes - 1) - np.eye(nodes, nodes - 1, -1)
    supply = matrix.sum(axis=1)
    lower, upper = [*supply, *[0] * (nodes - 1)], [*supply, *[INF] * (nodes - 1)]
    return Lp(matrix, np.ones(nodes - 1), lower, upper)


def test_the_triangular_basis_of_a_network_is_a_spanning_tree(capsys):
    p = build(path_network(30))
    g.glp_adv_basis(p, 0)
    assert each(p, "stat")[30:] == [g.GLP_BS] * 29
    assert capsys.readouterr().out.endswith("Size of triangular part is 29\n")
    assert solve(p) == 0
    assert (g.glp_get_obj_val(p), g.glp_get_it_cnt(p)) == (29, 0)


@pytest.mark.parametrize("crash", CRASHES)
def test_a_crash_replaces_fixed_rows_by_columns_that_are_not_fixed(crash):
    # The rows are an equation and an inequality. The columns are fixed, free, and in no equation.
    p = build(Lp([[5, 1, 0], [1, 1, 1]], [0, 0, 0], [1, 0, 2, -INF, -9], [1, INF, 2, INF, 1]))
    crash(p)
    assert each(p, "stat") == [g.GLP_NS, g.GLP_BS, g.GLP_NS, g.GLP_BS, g.GLP_NU]


def test_the_search_starts_from_the_basis_that_was_set():
    # Every vertex is optimal, so the solver has no reason to leave the one that it is given.
    for j in (1, 2, 3):
        p = build(Lp([[1, 1, 1]], [2, 2, 2], [4, 0, 0, 0], [4, INF, INF, INF]))
        g.glp_set_row_stat(p, 1, g.GLP_NS)
        g.glp_set_col_stat(p, j, g.GLP_BS)
        assert solve(p) == 0
        assert (g.glp_get_col_prim(p, j), g.glp_get_it_cnt(p)) == (4, 0)


@pytest.mark.parametrize(("path", "reference"), references("netlib"))
def test_the_solver_accepts_the_crash_bases_of_real_problems(path, reference):
    p = read(path, FIXED)
    for crash in CRASHES:
        crash(p)
        assert solve(p, it_lim=0) in (0, g.GLP_EITLIM)


def test_the_triangular_basis_leaves_no_more_fixed_rows_than_in_the_specification(data):
    p = read(data / "netlib" / "25fv47.mps.gz", FIXED)
    g.glp_adv_basis(p, 0)
    variables = list(zip(each(p, "type"), each(p, "stat"), strict=True))
    assert variables.count((g.GLP_FX, g.GLP_BS)) <= 23
