"""The edits in bulk, and the solves that follow them."""

import copy
import pickle
import re
from math import inf, nan

import glprs as g
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from fuzz import edits
from tests.support import file_problems
from tests.support.command import packing
from tests.support.mips import on
from tests.support.solving import workshop


def dense(p):
    return g.get_matrix(p, dense=True).tolist()


@pytest.mark.parametrize("seed", range(30))
def test_random_edits_and_solves_agree_with_highs(seed):
    assert edits.run(seed).total() == edits.SOLVES


@pytest.mark.parametrize(
    "kind", [list, np.array, sparse.csr_array, sparse.csc_matrix, sparse.lil_array]
)
def test_rows_and_columns_are_added_from_any_matrix(kind):
    p = workshop()
    assert g.add_rows(p, kind([[1, 0], [0, 7]]), 1, [2, inf], names=["a", None]) == range(2, 4)
    assert g.add_cols(p, 3, kind([[1], [0], [0], [2]]), upper=4, integer=True) == range(2, 3)
    assert dense(p) == [[6, 4, 1], [1, 2, 0], [1, 0, 0], [0, 7, 2]]
    data = g.get_arrays(p)
    assert (data.row_upper.tolist(), data.integer.tolist()) == ([24, 6, 2, inf], [0, 0, 1])
    assert (g.glp_get_row_name(p, 3), g.glp_get_num_nz(p), g.glp_get_mat_row(p, 4, None, None)) == (
        "a",
        8,
        2,
    )


def test_repeated_entries_are_added_up_and_zeros_dropped():
    g.add_rows(p := workshop(), sparse.csr_array(([1, 2, 0], [1, 1, 0], [0, 3]), (1, 2)))
    assert (dense(p)[2], g.glp_get_num_nz(p)) == ([0, 3], 5)


@pytest.mark.parametrize(
    "first",
    [
        0,
        [0],
        "chairs",
        ["chairs"],
        [True, False],
        range(1),
        slice(1),
        pd.Series({"tables": False, "chairs": True}),
    ],
)
def test_lines_are_chosen_by_position_by_name_or_by_a_mask(first):
    g.set_cols(p := workshop(), first, cost=9)
    assert g.get_arrays(p).cost.tolist() == [9, 4]
    g.del_cols(p, first)
    assert dense(p) == [[4], [2]]


def test_labels_decide_where_a_number_belongs():
    p = workshop()
    table = pd.DataFrame([[1, 2], [3, 4]], ["paint", "glue"], ["tables", "chairs"])
    g.add_rows(p, table, upper=pd.Series({"glue": 8, "paint": 7}))
    g.add_cols(p, 1, pd.Series({"glue": 4, "paint": 3, "hours": 2, "wood": 1}), names=["stools"])
    g.set_rows(p, ["hours", "wood"], upper=pd.Series({"wood": 25, "hours": 5}))
    g.set_coefficients(p, "wood", ["stools", "chairs"], [0, 9])
    assert dense(p) == [[9, 4, 0], [1, 2, 2], [2, 1, 3], [4, 3, 4]]
    assert (g.get_arrays(p).row_upper.tolist(), g.glp_get_row_name(p, 4)) == ([25, 5, 7, 8], "glue")


@pytest.mark.parametrize(
    ("routine", "arguments", "options", "cause"),
    [
        ("add_rows", ([[1, 2, 3]],), {}, "a matrix with 2 columns"),
        ("add_rows", ([[1, 2], [1, nan]],), {}, "not a finite number"),
        ("add_rows", ([[1, 2], [3, 4]], [0, inf]), {}, "lower[1] = inf"),
        ("add_rows", ([1, 2],), {"names": ["a", "b"]}, "must have 1"),
        ("add_rows", ([1, 2],), {"names": ["a\nb"]}, "control"),
        ("add_rows", (pd.Series({"chairs": 1, "stools": 2}),), {}, "'stools'"),
        ("add_cols", ([1, nan],), {}, "cost[1]"),
        ("add_cols", ([1, 2, 3], np.eye(2)), {}, "a vector of 2"),
        ("add_cols", (1,), {"upper": None}, "upper[0]"),
        (
            "set_coefficients",
            (0, ["chairs", "tables"], pd.Series({"tables": 1, "chairs": 2})),
            {},
            "another order",
        ),
        ("add_cols", (1,), {"integer": 2}, "0 or 1"),
        ("del_rows", ([0, 2],), {}, "indices[1] = 2; index out of range"),
        ("del_rows", ([-1],), {}, "indices[0] = -1"),
        ("del_cols", ([1, 1],), {}, "duplicate"),
        ("del_cols", ([True],), {}, "a mask of 2"),
        ("del_cols", (["chairs", "stools"],), {}, "no such name"),
        ("set_rows", ([0, 1],), {"upper": [1, nan]}, "upper[1]"),
        ("set_cols", ([0, 5],), {"cost": 1}, "indices[1] = 5"),
        ("set_cols", ([0, 1],), {"cost": [1, inf], "lower": 1}, "cost[1] = inf"),
        ("set_coefficients", ([0, 0], [1, 1], [1, 2]), {}, "given twice"),
        ("set_coefficients", ([0, 1], [1, 2], 1), {}, "cols[1] = 2"),
        ("set_coefficients", ([0, 1], 0, [1, inf]), {}, "values[1] = inf"),
        ("set_coefficients", ([0, 1], 0, [1, 2, 3]), {}, "a vector of 2"),
        ("set_basis", (g.Basis([1, 1], [2]),), {}, "a vector of 2"),
        ("set_basis", (g.Basis([1, 1], [2, 9]),), {}, "col_status[1] = 9"),
    ],
)
def test_a_wrong_call_is_named_and_changes_nothing(routine, arguments, options, cause):
    g.solve(p := workshop())
    before = pickle.dumps(p)
    with pytest.raises(g.GlpError, match=f"^{routine}: .*{re.escape(cause)}"):
        getattr(g, routine)(p, *arguments, **options)
    assert pickle.dumps(p) == before


def test_fractional_positions_are_refused():
    with pytest.raises(TypeError, match="positions, names or a mask"):
        g.del_rows(workshop(), [0.5])


@pytest.mark.parametrize(("delete", "part"), [(g.del_cols, "col_value"), (g.del_rows, "row_dual")])
def test_a_spoilt_basis_is_mended_and_stays_warm(delete, part):
    cold = g.solve(p := file_problems.build(**packing(200)), threads=1)
    delete(p, np.flatnonzero(getattr(cold, part))[:2])
    assert g.glp_simplex(copy.copy(p), None) == g.GLP_EBADB
    warm = g.solve(p)
    g.glp_std_basis(p)
    assert warm.objective == pytest.approx(g.solve(p).objective)
    assert warm.iterations < cold.iterations / 2


def test_a_basis_moves_to_another_problem():
    g.solve(p := workshop())
    for basis in (g.get_basis(p), g.get_solution(p)):
        g.set_basis(twin := workshop(), basis)
        assert g.solve(twin).iterations == 0


def test_many_edits_that_leave_the_optimum_alone_keep_all_of_it_right():
    g.solve(p := workshop())
    for k in range(600):
        g.add_rows(p, [1, k], upper=1e6)
        result = g.solve(p)
    assert result.row_value[2:] == pytest.approx(3 + 1.5 * np.arange(600))
    assert (g.glp_bf_exists(p), g.glp_get_row_bind(p, 602) > 0) == (1, True)
    g.glp_set_obj_coef(p, 0, 100)
    assert g.solve(p).objective == pytest.approx(121)
    g.glp_set_obj_dir(p, g.GLP_MIN)
    assert g.solve(p).objective == 100
    g.set_cols(p, 0, integer=True)
    assert g.solve(p).history


def test_a_callback_adds_its_rows_in_bulk():
    def limit(_tree):
        if g.glp_get_col_prim(p, 1) > 2.001:
            g.add_rows(p, [1, 0], upper=2)

    p = workshop(integer=True)
    assert g.solve(p, cb_func=on(g.GLP_IROWGEN, limit)).col_value.tolist() == [2, 2]


@pytest.mark.parametrize("seed", range(12))
def test_edits_of_much_of_the_matrix_mix_with_single_ones(seed):
    rng = np.random.default_rng(seed)

    def block(*shape):
        return rng.integers(0, 3, shape)

    p = g.from_arrays(np.zeros(90), matrix := block(80, 90))
    for kind in rng.integers(0, 7, 14):
        axis = kind % 2
        if kind < 2:
            more = block(70, matrix.shape[1]) if axis == 0 else block(len(matrix), 70)
            g.add_cols(p, 0, more) if axis else g.add_rows(p, more)
            matrix = np.concatenate([matrix, more], axis)
        elif kind < 4:
            doomed = rng.permutation(matrix.shape[axis])[: matrix.shape[axis] // 2]
            (g.del_cols if axis else g.del_rows)(p, doomed)
            matrix = np.delete(matrix, doomed, axis)
        elif kind == 4:
            g.set_coefficients(p, 0, 0, 7)
            matrix[0, 0] = 7
        elif kind == 5:
            assert g.glp_get_mat_row(p, len(matrix), None, None) == np.count_nonzero(matrix[-1])
        else:
            p = copy.copy(p)
        assert (dense(p), g.glp_get_num_nz(p)) == (matrix.tolist(), np.count_nonzero(matrix))


@pytest.mark.parametrize("indices", [{0, 1}, {"wood": 1}, iter([0])])
def test_indices_without_an_order_of_their_own_are_refused(indices):
    with pytest.raises(TypeError, match="must be a list or an array"):
        g.set_rows(workshop(), indices, upper=1)
