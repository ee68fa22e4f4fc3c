"""A seeded part of the fuzzing of the API, and the right results for faults that it has found."""

import pickle
from random import Random

import glprs as g
import numpy as np
import pytest

from fuzz import api
from tests.support.exact import exact
from tests.support.features import with_everything
from tests.support.problems import build, solve, workshop


def inputs(count):
    return (Random(seed).randbytes(400) for seed in range(count))


def test_random_sequences_of_calls_keep_the_rules():
    called = {routine for data in inputs(150) for routine in api.run(data)}
    solvers = {"glp_simplex", "glp_exact", "glp_interior", "glp_intopt"}
    features = {"glp_add_sos", "glp_add_indicator", "glp_add_pwl", "glp_add_obj"}
    assert called >= {*solvers, *features, "glp_ios_heur_sol", "glp_eval_tab_row", "glp_del_rows"}


@pytest.mark.parametrize(
    ("routine", "fault", "message"),
    [
        ("glp_set_obj_coef", lambda *_: None, "is not Model|must be refused"),
        ("glp_sort_matrix", lambda p: g.glp_add_rows(g.glp_erase_prob(p), 0), "is not named"),
    ],
)
def test_a_planted_fault_is_found(monkeypatch, routine, fault, message):
    monkeypatch.setattr(g, routine, fault)
    with pytest.raises(AssertionError, match=message):
        list(map(api.run, inputs(150)))


def test_a_solution_that_has_overflowed_survives_a_pickle():
    p = g.from_arrays([0, 0], [[1e308, -1e308]], col_lower=10)
    assert g.glp_warm_up(p) == 0
    assert np.isnan(g.glp_get_row_prim(p, 1))
    twin = pickle.loads(pickle.dumps(p))
    np.testing.assert_equal(vars(g.get_solution(twin)), vars(g.get_solution(p)))


def test_a_basis_that_only_fractions_can_factorize_is_refused_the_same_each_time():
    p = g.from_arrays([0, 0], [[1, 1], [1, 1 + 2**-52]], [2, 2], [2, 2], -np.inf)
    for k in (1, 2):
        g.glp_set_row_stat(p, k, g.GLP_NS)
        g.glp_set_col_stat(p, k, g.GLP_BS)
    exact(p)
    before = pickle.dumps(p)
    for _ in range(2):
        with pytest.raises(g.GlpError, match="cannot be factorized in floating point"):
            g.glp_ftran(p, [0, 1, 1])
    assert pickle.dumps(p) == before


def test_explanations_need_no_rows_where_doubles_overflow():
    p = g.from_arrays([1e308, 0.1], col_upper=[1, 10], maximize=True)
    g.glp_std_basis(p)
    assert (g.farkas_certificate(p), g.unbounded_ray(p), g.find_iis(p)) == (None, None, [])


@pytest.mark.parametrize(
    "pointer", [np.array(1.0), np.broadcast_to(1.0, 2), (0,), {1: 0}, g.intArray(1)], ids=repr
)
def test_an_unfit_pointer_is_named_and_no_other_is_written_to(pointer):
    p, first = build(workshop()), [7]
    solve(p)
    with pytest.raises(TypeError, match=r"^glp_analyze_bound: value2 = "):
        g.glp_analyze_bound(p, 2, first, None, pointer)
    assert first == [7]


def test_an_array_without_a_dimension_is_named():
    with pytest.raises(TypeError, match=r"^glp_intopt: start = array\(1\)"):
        g.glp_intopt(build(workshop()), g.glp_iocp(start=np.array(1)))
    with pytest.raises(TypeError, match=r"^from_arrays: col_names = array\(1\)"):
        g.from_arrays([1], col_names=np.array(1))


def test_a_direction_that_is_no_truth_value_is_named():
    with pytest.raises(TypeError, match=r"^from_arrays: maximize = 'no'"):
        g.from_arrays([1], maximize="no")


def test_equal_bounds_of_zeros_with_either_sign_survive_a_pickle():
    p = g.from_arrays([1])
    g.glp_set_col_bnds(p, 1, g.GLP_DB, 0.0, -0.0)
    assert pickle.dumps(pickle.loads(pickle.dumps(p))) == pickle.dumps(p)


def test_an_array_without_elements_gets_none_from_an_empty_row():
    ind = g.intArray(0)
    assert g.glp_get_mat_row(g.from_arrays([1], [[0]]), 1, ind, None) == 0
    assert list(pickle.loads(pickle.dumps(ind))) == []


def test_a_wrong_start_leaves_a_problem_with_several_objectives_as_it_was():
    p = with_everything()
    assert g.glp_intopt(p, None) == 0
    before = pickle.dumps(p)
    with pytest.raises(g.GlpError, match=r"^glp_intopt: a column of start"):
        g.glp_intopt(p, g.glp_iocp(start={99: 1}))
    assert pickle.dumps(p) == before


@pytest.mark.parametrize(("weight", "upper"), [(1e10, 1), (1, 1e10)])
def test_objectives_that_overflow_fail_the_solve(capsys, weight, upper):
    further = g.Objective([0], [1e300], g.Rank(1, weight))
    p = g.from_arrays([1], col_upper=upper, maximize=True, objectives=[further])
    assert g.glp_simplex(p, None) == g.GLP_EFAIL
    assert "the objectives of one priority overflows" in capsys.readouterr().out
    assert (g.glp_get_obj_coef(p, 1), g.glp_get_num_rows(p)) == (1, 0)


def test_the_unit_of_an_objective_lets_no_cost_overflow():
    cost, integer = [1e308, 5e-324, 1e-300], [False, True, True]
    p = g.from_arrays(cost, [[1e9, 1e-7, 7]], row_upper=5, integer=integer, maximize=True)
    assert g.glp_intopt(p, g.glp_iocp(presolve=g.GLP_ON)) == 0
    assert g.glp_mip_obj_val(p) == pytest.approx(5e299)


def test_a_column_is_not_shifted_where_a_term_would_overflow():
    p = g.from_arrays([7], [[1e308]], row_upper=12, col_lower=-1e9, col_upper=-1e9)
    assert g.glp_interior(p, g.glp_iptcp(meth=g.GLP_PDHG)) in (0, g.GLP_EINSTAB, g.GLP_ENOCVG)
    assert g.glp_ipt_status(p) != g.GLP_NOFEAS


def test_weights_of_zero_with_either_sign_keep_their_order():
    p = g.from_arrays([1, 1], sos=[g.Sos(1, [0, 1], [0.0, -0.0])])
    assert g.get_features(p).sets[0].cols == [0, 1]


def test_an_indicator_gets_no_big_m_that_has_overflowed():
    unless = g.Indicator(1, 1, [0], [1e308], upper=0.25)
    p = g.from_arrays([1, 20], col_upper=[10, 1], integer=True, maximize=True, indicators=[unless])
    assert g.glp_intopt(p, None) == 0
    assert g.get_solution(p, g.GLP_MIP).col_value.tolist() == [0, 1]
