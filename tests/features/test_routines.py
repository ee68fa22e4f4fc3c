"""Sets, indicators, thresholds, functions and objectives as parts of the problem object."""

import copy
import pickle
import re
from math import inf, nan

import glprs as g
import pytest
from glprs import Indicator, Objective, Piecewise, Rank, Sos

from tests.support.features import OPTIMA, optima, point, solved, whole, with_everything
from tests.support.paths import SAMPLES

ONES, PAIR = [0, 1.0, 1.0], [0, 1, 2]


@pytest.fixture
def p():
    return with_everything()


def test_the_getters_return_the_arguments_of_the_setters(p):
    assert g.glp_get_sos(p, 1) == ("pair", 2, 3, [0, 1, 2, 3], [0, 1, 2, 4])
    assert g.glp_get_indicator(p, 1) == ("unless", 4, 0, 2, [0, 2, 3], ONES, g.GLP_UP, -inf, 3)
    assert g.glp_get_obj(p, 1) == ("second", 1, [0, 6], [0, 1], 10)
    assert [g.glp_get_obj_rank(p, k) for k in (0, 1)] == [(2, 1, 0, 0), (1, 2, 0.5, 0)]
    assert [g.glp_get_col_semi(p, j) for j in (4, 5)] == [0, 5]
    assert [g.glp_get_col_priority(p, j) for j in (4, 5)] == [7, 0]
    assert [g.glp_get_row_lazy(p, i) for i in (1, 2)] == [g.GLP_OFF, g.GLP_ON]
    for add, get, number in (
        (g.glp_add_sos, g.glp_get_sos, 3),
        (g.glp_add_indicator, g.glp_get_indicator, 2),
        (g.glp_add_obj, g.glp_get_obj, 2),
    ):
        assert add(p, *get(p, 1)) == number
        assert get(p, number) == get(p, 1)


def copied(p):
    g.glp_copy_prob(twin := g.glp_create_prob(), p, g.GLP_ON)
    return twin


@pytest.mark.parametrize("duplicate", [copy.copy, copied, lambda p: pickle.loads(pickle.dumps(p))])
def test_a_copy_has_every_feature_and_shares_none(p, duplicate):
    before, twin = whole(p), duplicate(p)
    g.glp_erase_prob(p)
    assert g.get_features(p) == g.Features()
    assert whole(twin) == before
    assert optima(twin) == OPTIMA


def test_the_pickle_of_format_2_opens_with_its_features_and_its_pool(p):
    stored = pickle.loads((SAMPLES / "problem-2.pickle").read_bytes())
    assert whole(stored) == whole(p)
    assert point(stored)[:6] == [0, 4, 4, 1, 0, 7]
    assert g.get_pool(stored).col_value[0].round(6).tolist() == point(stored)


def test_features_follow_their_rows_and_columns_through_deletions(p):
    g.glp_del_cols(p, 1, [0, 1])
    g.glp_del_rows(p, 1, [0, 1])
    left = g.get_features(p)
    assert left.sets[0] == Sos(2, [0, 1], [2, 4], "pair")
    assert left.sets[1].function == (1, 4, [1, 2, 3])
    assert left.indicators == [Indicator(2, 0, [0, 1], [1, 1], upper=3, name="unless")]
    assert (left.thresholds, left.priorities, left.lazy_rows) == ({3: 5}, {2: 7}, [0])
    assert left.objectives[0].cols == [4]
    assert optima(p) == [31, 17]
    g.glp_del_cols(p, 1, [0, 3])
    assert g.glp_get_num_indicators(p) == 0


@pytest.mark.parametrize(
    "end",
    [
        lambda p: g.glp_del_sos(p, 1, [0, 1]),
        lambda p: g.glp_del_rows(p, 1, [0, 1]),
        lambda p: g.glp_del_cols(p, 1, [0, 2]),
    ],
)
def test_a_function_ends_as_a_whole(end):
    function = Piecewise(0, [2, 3, 4], [0, 5, 6], result=1)
    p = g.from_arrays([1, 0], col_upper=9, maximize=True, piecewise=[function])
    assert optima(p) == [4]
    end(p)
    assert (g.glp_get_num_sos(p), optima(p)) == (0, [9])


def test_deleting_features_keeps_the_order_of_the_rest(p):
    for name in "xy":
        g.glp_add_indicator(p, name, 4, 1, 0, None, None, g.GLP_LO, -1, 0)
        g.glp_add_obj(p, name, 0, None, None)
    g.glp_del_indicators(p, 2, [0, 3, 1])
    g.glp_del_objs(p, 1, [0, 2])
    left = g.get_features(p)
    assert [it.name for it in (*left.indicators, *left.objectives)] == ["x", "second", "y"]


@pytest.mark.parametrize(
    ("routine", "arguments", "cause"),
    [
        ("glp_add_sos", (None, 3, 2, PAIR, None), "type = 3"),
        ("glp_add_sos", (None, 1, 3, PAIR, None), "too short"),
        ("glp_add_sos", (None, 1, -1, PAIR, None), "len = -1"),
        ("glp_add_sos", (None, 1, 2, [0, 1, 1], None), "ind[2] = 1; duplicate"),
        ("glp_add_sos", (None, 1, 2, [0, 1, 99], None), "ind[2] = 99"),
        ("glp_add_sos", (None, 1, 2, PAIR, [0, 1, nan]), "val[2] = nan"),
        ("glp_add_sos", ("a\nb", 1, 2, PAIR, None), "control"),
        ("glp_add_indicator", (None, 1, 1, 2, PAIR, ONES, g.GLP_UP, 0, 1), "not binary"),
        ("glp_add_indicator", (None, 4, 2, 2, PAIR, ONES, g.GLP_UP, 0, 1), "value = 2"),
        ("glp_add_indicator", (None, 4, 1, 2, PAIR, ONES, g.GLP_DB, 2, 1), "ub = 1"),
        ("glp_add_indicator", (None, 4, 1, 2, PAIR, [0, inf, 1], g.GLP_UP, 0, 1), "val[1] = inf"),
        ("glp_add_pwl", (None, 1, 0, 2, [0, 2, 1], ONES), "must ascend"),
        ("glp_add_pwl", (None, 1, 1, 2, PAIR, ONES), "another column"),
        ("glp_add_pwl", (None, 1, 0, 0, PAIR, ONES), "breakpoint"),
        ("glp_add_pwl", (None, 1, 0, 2, PAIR, ONES, inf), "before = inf"),
        ("glp_add_obj", (None, 2, PAIR, ONES, nan), "constant = nan"),
        ("glp_set_obj_rank", (2, 0), "k = 2"),
        ("glp_set_obj_rank", (1, 0, 1, -1), "abs_tol = -1"),
        ("glp_set_col_semi", (1, nan, 2), "lb = nan"),
        ("glp_set_col_priority", (0, 1), "j = 0"),
        ("glp_set_row_lazy", (1, 2), "flag = 2"),
        ("glp_del_sos", (2, [0, 1, 1]), "duplicate"),
        ("glp_del_indicators", (1, [0, 2]), "num[1] = 2"),
        ("glp_del_objs", (1, [0, 0]), "num[1] = 0"),
        ("glp_get_sos", (3,), "k = 3"),
        ("glp_mip_pool_obj_val", (99,), "k = 99"),
        ("glp_mip_pool_col_val", (1, 99), "j = 99"),
    ],
)
def test_a_wrong_call_is_named_and_changes_nothing(p, routine, arguments, cause):
    before = pickle.dumps(solved(p))
    with pytest.raises(g.GlpError, match=f"^{routine}: .*{re.escape(cause)}"):
        getattr(g, routine)(p, *arguments)
    assert pickle.dumps(p) == before


@pytest.mark.parametrize(
    ("given", "error", "cause"),
    [
        ({"sos": Sos(1, [0])}, TypeError, "a list of Sos"),
        ({"sos": [Sos(1, [0]), Sos(1, [2])]}, g.GlpError, "sos[1].cols[0] = 2"),
        ({"indicators": [Indicator(0, 1, [], [])]}, g.GlpError, "indicators[0].col = 0"),
        ({"objectives": [Objective([0], [1, 2])]}, g.GlpError, "objectives[0].values"),
        ({"piecewise": [(0, [0], [0])]}, TypeError, "piecewise[0]"),
        ({"rank": Rank(rel_tol=-1)}, g.GlpError, "rank.rel_tol"),
        ({"priority": [1, 2, 3]}, g.GlpError, "priority"),
    ],
)
def test_from_arrays_names_a_wrong_feature(given, error, cause):
    with pytest.raises(error, match=f"^from_arrays: .*{re.escape(cause)}"):
        g.from_arrays([1, 1], **given)
