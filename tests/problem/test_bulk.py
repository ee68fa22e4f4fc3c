from dataclasses import replace
from fractions import Fraction

import glprs as g
import numpy as np
import pytest
import scipy.sparse
from glprs._base import bulk

from tests.support.problems import (
    as_lp,
    build,
    covering,
    data_of,
    solution_of,
    solve,
    typed,
    workshop,
)


def sample():
    return bulk.Model(
        name="sample",
        objective_name="profit",
        maximize=True,
        constant=4.0,
        cost=[1.0, 2.0, 3.0],
        integer=[False, True, False],
        row_lower=[-np.inf, 2.0],
        row_upper=[5.0, 2.0],
        col_lower=[0.0, 0.0, -np.inf],
        col_upper=[np.inf, 1.0, np.inf],
        starts=[0, 2, 2, 3],
        indices=[1, 0, 1],
        values=[6.0, 7.0, 8.0],
        row_names=["cap", None],
        col_names=["x", "y", "z"],
    )


@pytest.fixture
def loaded():
    problem = g.glp_create_prob()
    g.glp_add_rows(problem, 9)
    bulk.load(problem, sample())
    return problem


def test_a_loaded_model_is_seen_by_the_getters(loaded):
    assert [g.glp_get_row_type(loaded, i) for i in (1, 2)] == [g.GLP_UP, g.GLP_FX]
    assert [g.glp_get_col_type(loaded, j) for j in (1, 2, 3)] == [g.GLP_LO, g.GLP_DB, g.GLP_FR]
    assert [g.glp_get_col_kind(loaded, j) for j in (1, 2, 3)] == [g.GLP_CV, g.GLP_BV, g.GLP_CV]
    ind, val = [0] * 3, [0.0] * 3
    assert g.glp_get_mat_row(loaded, 2, ind, val) == 2
    assert (ind, val) == ([0, 1, 3], [0.0, 6.0, 8.0])
    solution = bulk.basic_solution(loaded)
    assert solution.row_status.tolist() == [g.GLP_BS, g.GLP_BS]
    assert solution.col_status.tolist() == [g.GLP_NL, g.GLP_NL, g.GLP_NF]


def test_export_returns_what_was_loaded(loaded):
    np.testing.assert_equal(vars(bulk.export(loaded)), vars(sample()))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"indices": [1, 1, 1]}, "duplicate"),
        ({"indices": [1, 2, 1]}, "out of range"),
        ({"values": [6.0, np.inf, 8.0]}, "finite"),
        ({"cost": [1.0, np.nan, 3.0]}, "finite"),
        ({"constant": np.nan}, "finite"),
        ({"row_lower": [np.inf, 2.0]}, "lower bound"),
        ({"col_upper": [np.nan, 1.0, 1.0]}, "upper bound"),
        ({"starts": [0, 2, 1, 3]}, "fit together"),
        ({"col_names": ["x"]}, "fit together"),
        ({"row_upper": [5.0]}, "fit together"),
        ({"row_names": ["a\n", "b"]}, "control character"),
    ],
)
def test_a_bad_model_changes_nothing(loaded, change, cause):
    with pytest.raises(g.GlpError, match=cause):
        bulk.load(loaded, replace(sample(), name="other", **change))
    np.testing.assert_equal(vars(bulk.export(loaded)), vars(sample()))


@pytest.mark.parametrize("kind", [np.int32, np.int64, np.uint16])
def test_any_type_of_index_and_no_names_will_do(loaded, kind):
    model = replace(sample(), indices=np.array([1, 0, 1], kind), row_names=(), col_names=())
    bulk.load(loaded, model)
    expected = replace(model, row_names=[None] * 2, col_names=[None] * 3)
    np.testing.assert_equal(vars(bulk.export(loaded)), vars(expected))


def test_whole_vectors_act_as_single_edits_do():
    lp, rng = covering(20, 30), np.random.default_rng(0)
    whole, single = build(lp), build(lp)
    solve(whole), solve(single)
    cost, lower = lp.cost * rng.uniform(0.9, 1.1, 30), lp.lower[:20] * rng.uniform(0.9, 1.1, 20)
    upper, integer = rng.choice([0, 1, 2, np.inf], 30), rng.random(30) < 0.5
    bulk.set_vectors(whole, cost=cost, row_lower=lower, col_upper=upper, integer=integer)
    for i in range(20):
        g.glp_set_row_bnds(single, i + 1, g.GLP_LO, lower[i], 0)
    for j in range(30):
        g.glp_set_obj_coef(single, j + 1, cost[j])
        g.glp_set_col_bnds(single, j + 1, *typed(0, upper[j]))
        g.glp_set_col_kind(single, j + 1, g.GLP_IV if integer[j] else g.GLP_CV)
    assert data_of(whole) == data_of(single)
    assert vars(bulk.vectors(whole))["col_upper"].tolist() == upper.tolist()
    assert g.glp_bf_exists(whole)
    solve(whole), solve(single)
    assert solution_of(whole) == solution_of(single)
    assert g.glp_get_it_cnt(whole) == g.glp_get_it_cnt(single)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"cost": [0, np.inf, 0]}, r"cost\[1\] = inf"),
        ({"col_lower": [0, 0, np.nan]}, r"col_lower\[2\] = NaN"),
        ({"row_upper": [-np.inf, 0]}, r"row_upper\[0\] = -inf"),
        ({"integer": [True]}, "fit together"),
        ({"cost": [[1, 2, 3]]}, "one dimension"),
    ],
)
def test_a_bad_vector_changes_nothing(loaded, change, cause):
    with pytest.raises(g.GlpError, match=cause):
        bulk.set_vectors(loaded, row_lower=[-9, -9], **change)
    np.testing.assert_equal(vars(bulk.export(loaded)), vars(sample()))


KINDS = ["basic", "interior", "integer"]


def state_of(p):
    parts = [getattr(bulk, f"{kind}_solution") for kind in KINDS]
    return [vars(part(p)) for part in [bulk.export, *parts, bulk.extras]]


@pytest.fixture
def solved():
    p = build(workshop())
    g.glp_set_col_kind(p, 1, g.GLP_IV)
    g.glp_set_row_bnds(p, 3, g.GLP_UP, 0, 17)
    g.glp_set_sjj(p, 2, 3.0)
    g.glp_set_bfcp(p, g.glp_bfcp(piv_lim=9))
    g.glp_create_index(p)
    assert g.glp_exact(p, None) == g.glp_interior(p, None) == g.glp_intopt(p, None) == 0
    g.glp_set_row_bnds(p, 2, g.GLP_DB, 12, 12)
    return p


def test_all_that_was_exported_can_be_stored(solved):
    p = g.glp_create_prob()
    bulk.load(p, bulk.export(solved))
    for kind in KINDS:
        bulk.store_solution(p, getattr(bulk, f"{kind}_solution")(solved))
    bulk.store_extras(p, bulk.extras(solved))
    np.testing.assert_equal(state_of(p), state_of(solved))
    assert (data_of(p), solution_of(p)) == (data_of(solved), solution_of(solved))
    assert g.glp_exact_col_prim(p, 1) == Fraction(5, 3)
    assert (g.glp_mip_status(p), g.glp_mip_obj_val(p)) == (g.GLP_OPT, 34.5)
    assert (g.glp_ipt_status(p), g.glp_ipt_obj_val(p)) == (g.GLP_OPT, pytest.approx(36))
    assert g.glp_get_bhead(p, 3) == 5


@pytest.mark.parametrize(
    ("kind", "change", "cause"),
    [
        *[(kind, {"col_value": [1.0]}, "fit together") for kind in KINDS],
        *[(kind, {"objective": np.nan}, "not a number") for kind in KINDS],
        ("basic", {"col_dual": [0, np.nan]}, "not a number"),
        ("basic", {"col_status": [1, 257]}, r"col_status\[1\] = 257"),
        ("basic", {"row_status": [1]}, "fit together"),
        ("basic", {"dual_status": g.GLP_OPT}, "dual_status = 5"),
        ("basic", {"ray": 6}, "ray = 6"),
        ("interior", {"status": g.GLP_FEAS}, "status = 2"),
        ("integer", {"status": g.GLP_INFEAS}, "status = 3"),
    ],
)
def test_a_bad_solution_changes_nothing(solved, kind, change, cause):
    before = state_of(solved)
    solution = replace(getattr(bulk, f"{kind}_solution")(solved), row_value=[7, 8, 9], **change)
    with pytest.raises(g.GlpError, match=cause):
        bulk.store_solution(solved, solution)
    np.testing.assert_equal(state_of(solved), before)


def test_a_large_matrix_has_the_same_entries_by_row():
    matrix = scipy.sparse.random(300, 400, density=0.5, format="csc", random_state=0)
    rows, cols, p = np.zeros(300), np.zeros(400), g.glp_create_prob()
    vectors = {"row_lower": rows, "row_upper": rows, "col_lower": cols, "col_upper": cols}
    columns = {"starts": matrix.indptr, "indices": matrix.indices, "values": matrix.data}
    rest = {"cost": cols, "integer": cols, "row_names": (), "col_names": ()}
    bulk.load(p, bulk.Model(**vectors, **columns, **rest))
    g.glp_del_rows(p, 150, range(151))
    g.glp_del_cols(p, 200, range(201))
    np.testing.assert_equal(as_lp(p).matrix, matrix.toarray()[150:, 200:])
