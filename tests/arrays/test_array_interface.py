"""Problems from arrays, and their vectors and solutions as arrays."""

import subprocess
import sys

import glprs as g
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

from tests.support.mips import brute_force, knapsack
from tests.support.problems import (
    INF,
    as_lp,
    build,
    covering,
    data_of,
    each,
    random_lp,
    solve,
    workshop,
)

QUIET = g.GLP_MSG_OFF


def from_lp(lp, convert=np.asarray, **more):
    m = len(lp.matrix)
    bounds = (lp.lower[:m], lp.upper[:m], lp.lower[m:], lp.upper[m:])
    return g.from_arrays(
        lp.cost, convert(lp.matrix), *bounds, maximize=lp.maximize, constant=lp.constant, **more
    )


@pytest.mark.parametrize(
    "convert",
    [
        np.asfortranarray,
        lambda matrix: matrix.astype(np.int8),
        sparse.csc_array,
        sparse.csr_matrix,
        lambda matrix: sparse.coo_array(matrix, dtype=np.int16),
        sparse.lil_array,
    ],
)
def test_arrays_make_the_problem_that_single_calls_make(convert):
    rng = np.random.default_rng(1)
    for _ in range(30):
        lp = random_lp(rng)
        p = from_lp(lp, convert)
        assert data_of(p) == data_of(build(lp))
        assert_array_equal(g.get_matrix(p, dense=True), lp.matrix)
        assert_array_equal(g.get_matrix(p).toarray(), lp.matrix)


def test_by_default_rows_are_free_and_columns_are_not_negative():
    lp = as_lp(g.from_arrays([1, 2], [[3, 4]]))
    assert (lp.lower.tolist(), lp.upper.tolist()) == ([-INF, 0, 0], [INF] * 3)
    assert g.glp_get_num_rows(g.from_arrays([1, 2])) == 0


def test_names_and_integer_marks_are_set():
    names = {"name": "shop", "row_names": ("a", None, "c"), "col_names": np.array(["x", "y"])}
    data = data_of(from_lp(workshop(), integer=[False, True], **names))
    assert (data["prob_name"], data["name"]) == ("shop", ["a", None, "c", "x", "y"])
    assert data["kind"] == [g.GLP_CV, g.GLP_IV]


@pytest.mark.parametrize(
    "kind", ["coo_array", "coo_matrix", "csr_array", "csc_matrix", "bsr_array"]
)
@pytest.mark.parametrize(
    "entries",
    [
        np.array([True, True]),
        np.array([100, 100], np.int8),
        np.array([200, 56], np.uint8),
        np.array([2**62, 2**62]),
        np.array([2**24, 1], np.float32),
    ],
    ids=lambda entries: entries.dtype.name,
)
def test_repeated_entries_of_a_narrow_type_are_summed_as_floats(kind, entries):
    places = [([0, 0], [0, 0])] if kind.startswith("coo") else [[0, 0], [0, 2]]
    data = entries.reshape(2, 1, 1) if kind == "bsr_array" else entries
    matrix, total = getattr(sparse, kind)((data, *places), (1, 1)), sum(map(float, entries))
    assert g.get_matrix(g.from_arrays([1], matrix), dense=True).tolist() == [[total]]
    assert g.linprog([-1], matrix, [total]).x == pytest.approx([1], rel=1e-12)
    assert g.milp([-1], constraints=(matrix, 0, total)).x == pytest.approx([1], rel=1e-12)
    assert (matrix.dtype, matrix.data.ravel().tolist()) == (entries.dtype, entries.tolist())


def test_repeated_entries_are_summed_and_the_callers_matrix_stays_as_it_is():
    matrix = sparse.csc_array(([1.0, 2.0, 4.0, 0.0], [1, 0, 1, 0], [0, 3, 4]), (2, 2))
    p = g.from_arrays([0, 0], matrix)
    assert (g.get_matrix(p, dense=True).tolist(), g.glp_get_num_nz(p)) == ([[2, 0], [5, 0]], 2)
    assert matrix.indices.tolist() == [1, 0, 1, 0]


@pytest.mark.parametrize(
    ("wrong", "error", "message"),
    [
        ({"cost": [[1, 2]]}, g.GlpError, r"cost has the shape \(1, 2\)"),
        ({"cost": [1, INF]}, g.GlpError, r"cost\[1\] = inf"),
        ({"cost": ["a", "b"]}, TypeError, "cost"),
        ({"matrix": [[1, 2, 3]]}, g.GlpError, "2 columns"),
        ({"matrix": [[1, np.nan]]}, g.GlpError, r"matrix\[0, 1\] = nan"),
        ({"matrix": sparse.csr_array([[1, INF]])}, g.GlpError, "finite"),
        ({"matrix": sparse.csr_array([[1, 1j]])}, TypeError, "real"),
        ({"row_lower": [1, 2]}, g.GlpError, "row_lower .* vector of 1"),
        ({"col_upper": [1, None]}, g.GlpError, r"col_upper\[1\] = nan"),
        ({"col_lower": INF}, g.GlpError, "col_lower"),
        ({"integer": [0, 2]}, g.GlpError, r"integer\[1\]"),
        ({"constant": INF}, g.GlpError, "constant"),
        ({"col_names": ["x"]}, g.GlpError, "col_names"),
        ({"col_names": "xy"}, TypeError, "col_names"),
        ({"col_names": ["x", 5]}, TypeError, "5"),
        ({"name": "n" * 256}, g.GlpError, "255"),
    ],
)
def test_wrong_arrays_are_refused_by_name(wrong, error, message):
    with pytest.raises(error, match=f"from_arrays: .*{message}"):
        g.from_arrays(**{"cost": [1, 2], "matrix": [[1, 1]], **wrong})


def test_vectors_are_set_and_read_whole():
    p = build(workshop())
    g.set_arrays(p, cost=[1, 2], row_lower=[4, -INF, 0], col_upper=7, integer=True)
    assert each(p, "type") == [g.GLP_FX, g.GLP_UP, g.GLP_DB, g.GLP_DB, g.GLP_DB]
    assert {key: value.tolist() for key, value in vars(g.get_arrays(p)).items()} == {
        "cost": [1, 2],
        "integer": [True, True],
        "row_lower": [4, -INF, 0],
        "row_upper": [4, 12, 18],
        "col_lower": [0, 0],
        "col_upper": [7, 7],
    }


def test_one_wrong_vector_changes_nothing():
    p = build(workshop())
    with pytest.raises(g.GlpError, match="set_arrays: col_upper"):
        g.set_arrays(p, cost=0, col_upper=[1, 2, 3])
    assert data_of(p) == data_of(build(workshop()))


@pytest.mark.parametrize("routine", ["get_arrays", "set_arrays", "get_matrix", "get_solution"])
def test_a_wrong_problem_is_refused_in_the_name_of_the_routine(routine):
    with pytest.raises(TypeError, match=f"{routine}: P = 5"):
        getattr(g, routine)(5)


def test_a_solve_after_new_vectors_starts_from_the_last_basis():
    lp = covering(40, 80)
    p = from_lp(lp)
    solve(p)
    cold, objective = g.glp_get_it_cnt(p), g.glp_get_obj_val(p)
    g.set_arrays(p, cost=2 * lp.cost)
    solve(p)
    assert (g.glp_get_it_cnt(p), g.glp_get_obj_val(p)) == (cold, pytest.approx(2 * objective))


def test_the_basic_and_the_interior_solution_are_those_worked_out_by_hand():
    p = from_lp(workshop())
    assert g.get_solution(p).status == g.GLP_UNDEF
    solve(p)
    g.glp_interior(p, g.glp_iptcp(msg_lev=QUIET))
    basic, interior = g.get_solution(p), g.get_solution(p, g.GLP_IPT)
    for it in (basic, interior):
        assert it.status == g.GLP_OPT
        found = [it.objective, *it.col_value, *it.row_value, *it.row_dual, *it.col_dual]
        assert_allclose(found, [37, 2, 6, 2, 12, 18, 0, 1.5, 1, 0, 0], atol=1e-6)
    assert basic.row_status.tolist() == [g.GLP_BS, g.GLP_NU, g.GLP_NU]
    assert (basic.col_status.tolist(), interior.col_status) == ([g.GLP_BS] * 2, None)


def test_the_solution_of_a_mip_is_the_integer_one_unless_another_is_asked_for():
    mip = knapsack()
    p = from_lp(mip.lp, integer=True)
    solve(p)
    g.glp_intopt(p, g.glp_iocp(msg_lev=QUIET))
    whole = g.get_solution(p)
    assert whole.objective == pytest.approx(brute_force(mip))
    assert_allclose(mip.lp.matrix @ whole.col_value, whole.row_value)
    assert (whole.status, whole.row_dual) == (g.GLP_OPT, None)
    assert g.get_solution(p, g.GLP_SOL).objective > whole.objective


def test_scipy_is_not_needed_and_the_star_import_leaves_its_names_alone():
    script = """if True:
        import sys
        sys.modules["scipy"] = None
        linprog = "the importer's own"
        from glprs import *
        import glprs
        assert isinstance(linprog, str) and "numpy" not in sys.modules
        assert glprs.linprog([-1], [[2]], [3]).fun == -1.5
        assert glprs.milp([-1], integrality=1, constraints=([[2]], 0, 3)).fun == -1
        assert len(glprs.find_iis(glprs.from_arrays([1], [[1]], row_upper=-1))) == 2
    """
    subprocess.run([sys.executable, "-c", script], check=True)
