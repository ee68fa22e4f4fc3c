"""A wrong call raises an exception that names the routine and the cause, and changes nothing."""

import inspect
import re
from math import inf, nan

import glprs as g
import numpy as np
import pytest

from tests.support.problems import build, data_of, ints, solution_of, solve, workshop

ROUTINES = {
    name: list(inspect.signature(routine).parameters)
    for name in g.__all__
    if inspect.isfunction(routine := getattr(g, name))
}

# A right value for every argument, for the problem of 3 rows and 2 columns.
RIGHT = {
    **dict.fromkeys(["i", "j", "nrs", "ncs", "len", "ne", "it_cnt", "scaled"], 1),
    **dict.fromkeys(["lb", "coef", "rii", "sjj"], 2.0),
    **{name: [0, 1, 2, 3] for name in ["ind", "num", "ia", "ja"]},
    **{name: [0.0, 7.0, 8.0, 9.0] for name in ["val", "ar"]},
    "ub": 3.0,
    "name": "new",
    "dir": g.GLP_MIN,
    "type": g.GLP_DB,
    "stat": g.GLP_BS,
    "kind": g.GLP_BV,
    "flags": 0,
    "parm": None,
    "kkt": g.LPXKKT(),
}


def taking(argument):
    """The routines of a problem that have this argument, apart from those that use files.

    The type of a set is no type of bounds, so test_routines.py of the features has its wrong calls.
    """
    return [
        name
        for name, arguments in ROUTINES.items()
        if argument in arguments and arguments[0] in ("P", "lp") and set(arguments[1:]) <= {*RIGHT}
        if name not in ("glp_get_bfcp", "glp_add_sos")
    ]


def call(routine, p, **changes):
    arguments = [changes.get(name, RIGHT[name]) for name in ROUTINES[routine][1:]]
    return getattr(g, routine)(p, *(a.copy() if type(a) is list else a for a in arguments))


@pytest.fixture
def p():
    """A solved problem, which must come out of the test as it went in."""
    problem = build(workshop())
    g.glp_set_row_name(problem, 1, "old")
    solve(problem)
    before = data_of(problem), solution_of(problem)
    yield problem
    assert (data_of(problem), solution_of(problem)) == before


def raises(error, routine, text):
    return pytest.raises(error, match=f"^{routine}: .*{re.escape(text)}")


def for_all_taking(argument, *values):
    return [(routine, argument, value) for routine in taking(argument) for value in values]


@pytest.mark.parametrize(
    ("routine", "argument", "value"),
    [
        *for_all_taking("i", 0, -1, 4, 2**31, -(2**80)),
        *for_all_taking("j", -1, 3, 2**32 + 1),
        *[case for case in for_all_taking("j", 0) if "obj_coef" not in case[0]],
        *for_all_taking("nrs", 0, -1, 100_000_000, 2**31 - 1, 10**30),
        *for_all_taking("ncs", 0, -1, 100_000_000, 2**31 - 1, 10**30),
        *for_all_taking("len", -1, 4, 2**31 - 1),
        *for_all_taking("ne", -1, 2**31 - 1),
        *for_all_taking("it_cnt", -1),
        *for_all_taking("lb", nan, inf),
        *for_all_taking("ub", nan, -inf),
        *for_all_taking("coef", nan, inf, -inf),
        *for_all_taking("rii", 0.0, -1.0, nan, inf),
        *for_all_taking("sjj", 0.0, -1.0, nan, inf),
        *for_all_taking("dir", 0, 3),
        *for_all_taking("type", 0, 6, -1),
        *for_all_taking("stat", 0, 6),
        *for_all_taking("kind", 0, 4),
        *for_all_taking("flags", 2, -1, 0x100),
    ],
)
def test_a_wrong_value_is_named(p, routine, argument, value):
    with raises(g.GlpError, routine, f"{argument} = {value};"):
        call(routine, p, **{argument: value})


@pytest.mark.parametrize(
    ("routine", "argument", "value"),
    [
        *[
            case
            for argument in ["i", "j", "nrs", "ncs", "len", "ne", "dir", "type", "stat", "flags"]
            for case in for_all_taking(argument, 1.0, "1", None)
        ],
        *[case for name in ["lb", "ub", "coef", "rii"] for case in for_all_taking(name, "1", None)],
        *[case for name in ["ind", "val", "num", "ia", "ar"] for case in for_all_taking(name, 5)],
        *for_all_taking("name", 5, b"bytes"),
        *for_all_taking("parm", 5, {}),
        *for_all_taking("kkt", None),
    ],
)
def test_a_wrong_type_is_named(p, routine, argument, value):
    with raises(TypeError, routine, f"{argument} = {value!r};"):
        call(routine, p, **{argument: value})


@pytest.mark.parametrize("routine", taking("P") + taking("lp"))
def test_a_missing_or_deleted_problem_is_refused(routine):
    with raises(TypeError, routine, "must be a glp_prob"):
        call(routine, None)
    deleted = build(workshop())
    g.glp_delete_prob(deleted)
    with raises(g.GlpError, routine, "deleted"):
        call(routine, deleted)


@pytest.mark.parametrize("routine", [name for name in taking("name") if "set" in name])
@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("x" * 256, "longer than 255"),
        ("a\nb", "control"),
        ("a\0", "control"),
        ("\ud800", "Unicode"),
    ],
)
def test_a_bad_name_is_refused(p, routine, name, cause):
    with raises(g.GlpError, routine, cause):
        call(routine, p, name=name)


@pytest.mark.parametrize("make", [list, tuple, np.array], ids=lambda make: make.__name__)
@pytest.mark.parametrize(
    ("routine", "changes", "cause"),
    [
        ("glp_set_mat_row", {"len": 2, "ind": [0, 2, 2]}, "ind[2] = 2; duplicate"),
        ("glp_set_mat_row", {"len": 2, "ind": [0, 1, 3]}, "ind[2] = 3; column number out of"),
        ("glp_set_mat_col", {"len": 2, "ind": [0, 1, 0]}, "ind[2] = 0; row number out of"),
        ("glp_set_mat_col", {"len": 2, "ind": [0, 1, 2**32 + 2]}, "out of range"),
        ("glp_set_mat_col", {"len": 2, "ind": [1, 2]}, "ind is too short"),
        ("glp_set_mat_col", {"len": 2, "val": [1.0, 2.0]}, "val is too short"),
        ("glp_set_mat_col", {"len": 2, "val": [0, 1, nan]}, "val[2] = nan"),
        ("glp_set_mat_row", {"len": 2, "val": [0, 1, -inf]}, "val[2] = -inf"),
        ("glp_load_matrix", {"ne": 2, "ia": [0, 3, 3], "ja": [0, 1, 1]}, "ja[2] = 1; duplicate"),
        ("glp_load_matrix", {"ne": 2, "ia": [0, 1, 4]}, "ia[2] = 4; row number out of"),
        ("glp_load_matrix", {"ne": 3}, "ja[3] = 3; column number out of"),
        ("glp_load_matrix", {"ne": 2, "ar": [0, 1, nan]}, "ar[2] = nan"),
        ("glp_load_matrix", {"ne": 400_000_000}, "ia is too short"),
        ("glp_del_rows", {"nrs": 2, "num": [0, 1, 1]}, "num[2] = 1; duplicate"),
        ("glp_del_rows", {"nrs": 2, "num": [0, 1, -7]}, "num[2] = -7; row number out of"),
        ("glp_del_cols", {"ncs": 2, "num": [0, 1, 3]}, "num[2] = 3; column number out of"),
        ("glp_del_cols", {"ncs": 2, "num": [1, 2]}, "num is too short"),
    ],
)
def test_a_bad_array_is_refused(p, make, routine, changes, cause):
    changes = {name: make(a) if type(a) is list else a for name, a in changes.items()}
    with raises(g.GlpError, routine, cause):
        call(routine, p, **changes)


@pytest.mark.parametrize("ind", [None, [0, 1.5], np.ones(2), g.doubleArray(2), "01"], ids=repr)
def test_indices_must_be_integers(p, ind):
    with raises(TypeError, "glp_set_mat_row", "ind"):
        call("glp_set_mat_row", p, ind=ind)


def test_a_short_int_array_is_refused(p):
    with raises(g.GlpError, "glp_set_mat_row", "has 2 elements and needs 3"):
        call("glp_set_mat_row", p, len=2, ind=ints([1]))


@pytest.mark.parametrize(
    ("val", "error"),
    [
        (g.doubleArray(2), g.GlpError),
        ([0.0, 0.0], g.GlpError),
        (np.zeros(2), g.GlpError),
        (g.intArray(3), TypeError),
        ((0.0, 0.0, 0.0), TypeError),
        (np.zeros(3, dtype=int), TypeError),
        (np.zeros((3, 3)), TypeError),
        (np.broadcast_to(0.0, 3), TypeError),
    ],
)
def test_no_output_is_written_unless_all_fit(p, val, error):
    ind = [0, 0, 0]
    with raises(error, "glp_get_mat_row", "val"):
        g.glp_get_mat_row(p, 3, ind, val)
    assert ind == [0, 0, 0]


@pytest.mark.parametrize("bound", [nan, inf, -inf])
def test_a_fixed_value_must_be_finite(p, bound):
    with raises(g.GlpError, "glp_set_col_bnds", f"lb = {bound};"):
        g.glp_set_col_bnds(p, 1, g.GLP_FX, bound, 0)


@pytest.mark.parametrize(
    ("field", "value"),
    [
        *[(name, 99) for name in ["msg_lev", "meth", "pricing", "r_test", "presolve", "auto"]],
        *[(name, x) for name in ["tol_bnd", "tol_dj", "tol_piv"] for x in [0.0, 1.0, -1e-7, nan]],
        *[(name, nan) for name in ["obj_ll", "obj_ul"]],
        *[(name, x) for name in ["it_lim", "tm_lim", "out_frq", "out_dly"] for x in [-1, 2**31]],
        ("out_frq", 0),
    ],
)
def test_a_bad_parameter_is_named(p, field, value):
    with raises(g.GlpError, "glp_simplex", f"{field} = {value};"):
        solve(p, **{field: value})
    with raises(TypeError, "glp_simplex", f"{field} = 'text';"):
        solve(p, **{field: "text"})


def test_a_misspelt_parameter_cannot_be_assigned():
    with pytest.raises(AttributeError, match="time_lim"):
        g.glp_smcp().time_lim = 5


def test_a_name_cannot_be_sought_without_the_index(p):
    g.glp_create_index(p)
    g.glp_delete_index(p)
    with raises(g.GlpError, "glp_find_row", "glp_create_index"):
        g.glp_find_row(p, "old")


def test_wrong_copies_are_refused(p):
    deleted = g.glp_create_prob()
    g.glp_delete_prob(deleted)
    for arguments, cause in [
        ((p, p, g.GLP_ON), "its own copy"),
        ((p, deleted, g.GLP_ON), "deleted"),
        ((deleted, p, g.GLP_ON), "deleted"),
        ((p, g.glp_create_prob(), 2), "names = 2"),
    ]:
        with raises(g.GlpError, "glp_copy_prob", cause):
            g.glp_copy_prob(*arguments)
    with raises(TypeError, "glp_copy_prob", "prob = None"):
        g.glp_copy_prob(p, None, g.GLP_ON)


@pytest.mark.parametrize(
    ("routine", "arguments", "error", "cause"),
    [
        ("glp_term_out", [2], g.GlpError, "flag = 2"),
        ("glp_term_hook", [5, None], TypeError, "func = 5"),
        ("glp_init_smcp", [None], TypeError, "parm = None"),
        ("glp_check_dup", [-1, 1, 0, None, None], g.GlpError, "m = -1"),
        ("glp_check_dup", [1, 1, 2, [0, 1], [0, 1]], g.GlpError, "ia is too short"),
    ],
)
def test_routines_without_a_problem_check_their_arguments(routine, arguments, error, cause):
    with raises(error, routine, cause):
        getattr(g, routine)(*arguments)


def test_glp_error_is_a_value_error():
    assert issubclass(g.GlpError, ValueError)
