"""What the comparison with swiglpk does not cover: edge cases, and our own decisions."""

import inspect
import subprocess
import sys
from math import inf, nan

import glprs as g
import pytest

from tests.support.problems import build, data_of, entries, solution_of, solve, workshop

DBL_MAX = sys.float_info.max


@pytest.mark.parametrize(
    ("given", "stored"),
    [
        ((g.GLP_DB, 1, inf), (g.GLP_LO, 1, DBL_MAX)),
        ((g.GLP_DB, -DBL_MAX, 2), (g.GLP_UP, -DBL_MAX, 2)),
        ((g.GLP_LO, -inf, 0), (g.GLP_FR, -DBL_MAX, DBL_MAX)),
        ((g.GLP_UP, nan, 2), (g.GLP_UP, -DBL_MAX, 2)),
        ((g.GLP_FX, 3, 9), (g.GLP_FX, 3, 3)),
        ((g.GLP_DB, 3, 3), (g.GLP_DB, 3, 3)),
        ((g.GLP_DB, -1e300, 1e300), (g.GLP_DB, -1e300, 1e300)),
    ],
)
def test_infinite_and_unused_bounds_are_no_bounds(given, stored):
    p = build(workshop())
    g.glp_set_col_bnds(p, 1, *given)
    assert (g.glp_get_col_type(p, 1), g.glp_get_col_lb(p, 1), g.glp_get_col_ub(p, 1)) == stored


@pytest.mark.parametrize("name", ["x" * 255, "é" * 255, "two words", "流量"])
def test_a_name_is_any_printable_text(name):
    p = build(workshop())
    g.glp_set_row_name(p, 2, name)
    g.glp_create_index(p)
    assert (g.glp_get_row_name(p, 2), g.glp_find_row(p, name)) == (name, 2)
    assert g.glp_find_col(p, name) == g.glp_find_row(p, "") == g.glp_find_row(p, "y" * 300) == 0


def test_a_shared_name_is_found_until_its_last_holder_is_gone():
    p = build(workshop())
    g.glp_create_index(p)
    for i in (2, 3, 1):
        g.glp_set_row_name(p, i, "twin")
    assert g.glp_find_row(p, "twin") == 2
    g.glp_set_row_name(p, 2, "other")
    assert g.glp_find_row(p, "twin") == 3
    g.glp_del_rows(p, 1, [0, 3])
    assert g.glp_find_row(p, "twin") == 1
    g.glp_set_row_name(p, 1, None)
    assert g.glp_find_row(p, "twin") == 0


def test_a_copy_has_the_solution_and_a_life_of_its_own():
    original, copy = build(workshop()), g.glp_create_prob()
    solve(original)
    before = data_of(original), solution_of(original)
    g.glp_copy_prob(copy, original, g.GLP_ON)
    assert (data_of(copy), solution_of(copy)) == before
    assert solve(copy) == 0
    assert g.glp_get_it_cnt(copy) == 0
    g.glp_set_row_bnds(copy, 3, g.GLP_UP, 0, 12)
    solve(copy)
    assert g.glp_get_obj_val(copy) == pytest.approx(31)
    assert (data_of(original), solution_of(original)) == before


def test_an_erased_problem_is_like_a_new_one():
    p, new = build(workshop()), g.glp_create_prob()
    solve(p)
    g.glp_erase_prob(p)
    assert (data_of(p), solution_of(p)) == (data_of(new), solution_of(new))
    assert g.glp_get_it_cnt(p) == 0


def test_half_a_million_rows_can_be_added_between_reads():
    rows, cols = 500_000, 100_000
    p = g.glp_create_prob()
    g.glp_add_cols(p, cols)
    g.glp_create_index(p)
    ind, val = g.intArray(rows), g.doubleArray(rows)
    for k in range(rows):
        i, j = g.glp_add_rows(p, 1), k % cols + 1
        g.glp_set_row_name(p, i, f"r{i}")
        g.glp_set_mat_row(p, i, 1, (0, j), (0, i))
        assert g.glp_get_mat_col(p, j, ind, val) == k // cols + 1
        assert g.glp_find_row(p, f"r{i // 2 + 1 if k else 1}") == (i // 2 + 1 if k else 1)
    g.glp_del_rows(p, 1, [0, 1])
    assert sorted(entries(p, "col", 1)) == [(i, i + 1) for i in range(cols, rows, cols)]


def test_repr_gives_the_name_and_the_size():
    p = build(workshop())
    g.glp_set_prob_name(p, "shop")
    assert repr(p) == '<glp_prob "shop": 3 rows, 2 columns, 4 non-zeros>'
    g.glp_delete_prob(p)
    assert repr(p) == "<glp_prob: deleted>"


def test_every_public_routine_and_class_has_a_docstring():
    public = {name: getattr(g, name) for name in g.__all__}
    assert [name for name, it in public.items() if callable(it) and not inspect.getdoc(it)] == []


def test_numpy_is_not_imported_until_it_is_needed():
    script = """if True:
        import sys
        from glprs import *
        P = glp_create_prob()
        glp_add_rows(P, 1), glp_add_cols(P, 1)
        glp_set_mat_row(P, 1, 1, range(2), [0, 1.5])
        assert glp_simplex(P, None) == 0 and "numpy" not in sys.modules
    """
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0


def test_a_name_loads_its_module_on_first_use():
    script = """if True:
        import sys, glprs
        assert "glprs._params.smcp" not in sys.modules
        assert glprs.glp_smcp().auto == glprs.GLP_ON and "glprs._solvers.exact" not in sys.modules
        assert {"glp_exact", "linprog"} <= set(dir(glprs)) and not hasattr(glprs, "settings")
        from glprs import *
        assert glp_read_mps is glprs.glp_read_mps and "linprog" not in globals()
        assert glprs.solve(glp_create_prob()) and "glprs._mathprog.workspace" not in sys.modules
    """
    subprocess.run([sys.executable, "-c", script], check=True)
