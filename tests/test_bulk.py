from dataclasses import replace

import glprs as g
import numpy as np
import pytest
from glprs import _bulk


def sample():
    return _bulk.Model(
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
    _bulk.load(problem, sample())
    return problem


def test_a_loaded_model_is_seen_by_the_getters(loaded):
    assert [g.glp_get_row_type(loaded, i) for i in (1, 2)] == [g.GLP_UP, g.GLP_FX]
    assert [g.glp_get_col_type(loaded, j) for j in (1, 2, 3)] == [g.GLP_LO, g.GLP_DB, g.GLP_FR]
    assert [g.glp_get_col_kind(loaded, j) for j in (1, 2, 3)] == [g.GLP_CV, g.GLP_BV, g.GLP_CV]
    ind, val = [0] * 3, [0.0] * 3
    assert g.glp_get_mat_row(loaded, 2, ind, val) == 2
    assert (ind, val) == ([0, 1, 3], [0.0, 6.0, 8.0])
    solution = _bulk.basic_solution(loaded)
    assert solution.row_status.tolist() == [g.GLP_BS, g.GLP_BS]
    assert solution.col_status.tolist() == [g.GLP_NL, g.GLP_NL, g.GLP_NF]


def test_export_returns_what_was_loaded(loaded):
    np.testing.assert_equal(vars(_bulk.export(loaded)), vars(sample()))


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
        _bulk.load(loaded, replace(sample(), name="other", **change))
    np.testing.assert_equal(vars(_bulk.export(loaded)), vars(sample()))
