"""The labels of pandas and xarray: data are aligned by them or refused, and never mixed up."""

import subprocess
import sys

import glprs as g
import numpy as np
import pandas as pd
import pytest
from scipy import optimize

from tests.support.problems import INF, covering, data_of

# The workshop: its optimum is 36 at two doors and six windows.
ROWS, COLS = ["saw", "glue", "paint"], ["door", "window"]
USE = pd.DataFrame([[1, 0], [0, 2], [3, 2]], ROWS, COLS)
HOURS, PROFIT = pd.Series([4, 12, 18], ROWS), pd.Series([3, 5], COLS)
INDEXES = {
    "text": lambda n: pd.Index([f"n{k}" for k in range(n)]),
    "years": lambda n: pd.RangeIndex(2000, 2000 + n),
    "dates": lambda n: pd.date_range("2030-01-01", periods=n),
    "pairs": lambda n: pd.MultiIndex.from_arrays([np.arange(n) // 2, np.arange(n) % 2 * 0.5]),
    "categories": lambda n: pd.CategoricalIndex([f"c{k}" for k in range(n)]),
    "no valid names": lambda n: pd.Index(["", "x" * 300, *("\n" * k for k in range(1, n - 1))]),
}


def optimum(problem):
    assert g.glp_simplex(problem, g.glp_smcp(msg_lev=g.GLP_MSG_OFF)) == 0
    return g.glp_get_obj_val(problem)


def workshop(profit=PROFIT, use=USE, hours=HOURS, **more):
    return g.from_arrays(profit, use, row_upper=hours, maximize=True, **more)


def contents(problem):
    vectors = {key: value.tolist() for key, value in vars(g.get_arrays(problem)).items()}
    return vectors, g.get_matrix(problem, dense=True).tolist()


def names(problem):
    rows = [g.glp_get_row_name(problem, i) for i in (1, 2, 3)]
    return rows + [g.glp_get_col_name(problem, j) for j in (1, 2)]


@pytest.mark.parametrize("index", INDEXES.values(), ids=INDEXES)
def test_vectors_in_any_order_give_the_problem_of_the_plain_arrays(index):
    rng, matrix = np.random.default_rng(0), covering(5, 7).matrix
    plain = {"cost": rng.random(7), "integer": rng.random(7) < 0.5}
    for side, size in (("row", 5), ("col", 7)):
        plain |= {f"{side}_lower": -rng.random(size), f"{side}_upper": rng.random(size)}
    shuffled = {
        key: pd.Series(vector, index(len(vector))).iloc[rng.permutation(len(vector))]
        for key, vector in plain.items()
    }
    table = pd.DataFrame(matrix, index(5), index(7))
    expected = contents(g.from_arrays(matrix=matrix, **plain))
    assert contents(g.from_arrays(matrix=table, **shuffled)) == expected
    edited = g.from_arrays(np.zeros(7), table)
    g.set_arrays(edited, **shuffled)
    assert contents(edited) == expected


def test_labels_become_the_names_unless_those_are_given():
    assert names(workshop(PROFIT[::-1])) == names(workshop(use=USE.to_numpy())) == ROWS + COLS
    assert names(workshop(col_names=["d", "w"])) == [*ROWS, "d", "w"]
    assert names(workshop(col_names=pd.Series({"window": "w", "door": "d"}))) == [*ROWS, "d", "w"]
    with pytest.raises(g.GlpError, match="col_names has its labels in another order than matrix"):
        workshop(col_names=COLS[::-1])


def test_names_tell_the_order_of_a_matrix_without_labels():
    problem = workshop(PROFIT[::-1], USE.to_numpy(), HOURS[::-1], row_names=ROWS, col_names=COLS)
    assert optimum(problem) == 36
    assert optimum(workshop(use=USE.to_numpy(), row_names=["a", "b", "c"])) == 36


def test_without_such_an_order_the_vectors_must_agree():
    with pytest.raises(g.GlpError, match="row_upper has its labels in another order than row_low"):
        workshop(use=USE.to_numpy(), row_lower=0 * HOURS[::-1])
    unnamed = workshop([3, 5], USE.to_numpy(), INF)
    with pytest.raises(g.GlpError, match="another order"):
        g.set_arrays(unnamed, row_lower=0 * HOURS[::-1], row_upper=HOURS)
    g.set_arrays(unnamed, row_lower=0 * HOURS, row_upper=HOURS)
    assert optimum(unnamed) == 36


@pytest.mark.parametrize(
    ("hours", "cause"),
    [
        (HOURS.rename({"glue": "glu"}), "has the label 'glu', which is not in"),
        (HOURS.set_axis(["x", "y", "z"]), "has the label 'x'"),
        (HOURS[:2], "lacks the label 'paint'"),
        (HOURS[:1], "lacks the label 'glue'"),
        (pd.concat([HOURS, HOURS[:1]]), "a label is repeated"),
    ],
)
def test_labels_that_do_not_match_are_refused_by_name(hours, cause):
    with pytest.raises(g.GlpError, match=f"from_arrays: row_upper .*{cause}"):
        workshop(hours=hours)
    problem = workshop()
    before = data_of(problem)
    with pytest.raises(g.GlpError, match=f"set_arrays: row_upper .*{cause}"):
        g.set_arrays(problem, cost=0, row_upper=hours)
    assert data_of(problem) == before


def test_repeated_labels_will_do_in_the_same_order():
    use, hours = USE.set_axis(["a", "a", "b"]), HOURS.set_axis(["a", "a", "b"])
    assert optimum(workshop(use=use, hours=hours)) == 36
    with pytest.raises(g.GlpError, match="repeated"):
        workshop(use=use, hours=hours[::-1])


def test_the_default_index_goes_by_position():
    plain_use, plain_hours = pd.DataFrame(USE.to_numpy()), pd.Series([4, 12, 18])
    filtered = USE.set_axis([0, 2, 5])
    for use, hours in ((USE, plain_hours), (plain_use, HOURS), (filtered, plain_hours)):
        assert optimum(workshop(use=use, hours=hours)) == 36
        assert g.linprog(-PROFIT, use, hours).fun == -36
    assert names(workshop(pd.Series([3, 5]), plain_use, plain_hours)) == [None] * 5


def test_the_default_index_beside_its_own_numbers_in_another_order_is_refused():
    use, hours = pd.DataFrame(USE.to_numpy()), pd.Series([4, 12, 18])
    for call in (
        lambda: workshop(use=use, hours=hours.sort_values(ascending=False)),
        lambda: workshop(use=use[::-1], hours=hours),
        lambda: g.set_arrays(workshop(use=use, hours=hours), row_upper=hours[::-1]),
        lambda: g.linprog(-PROFIT, use, hours[::-1]),
    ):
        with pytest.raises(g.GlpError, match="labels 0 to 2 in another order"):
            call()
    assert optimum(workshop(use=use[::-1], hours=hours[[1, 2, 0]])) == 36


def test_numbers_match_the_text_that_a_table_has_in_its_heading():
    use = USE.set_axis(["2030", "2031"], axis=1)
    assert optimum(workshop(pd.Series([5, 3], [2031.0, 2030.0]), use)) == 36


def test_the_labels_of_xarray_count_too():
    xarray = pytest.importorskip("xarray")
    assert optimum(workshop(*map(xarray.DataArray, (PROFIT[::-1], USE, HOURS[::-1])))) == 36


BOX = pd.DataFrame({"lb": [0, 0], "ub": [1, 9]}, COLS)
KINDS = pd.Series([1, 0], COLS)


@pytest.mark.parametrize(
    "changed",
    [
        {"c": -PROFIT[::-1]},
        {"b_ub": HOURS[::-1]},
        {"b_ub": HOURS[::-1].to_frame()},
        {"b_ub": HOURS.rename({"glue": "glu"})},
        {"A_eq": USE[COLS[::-1]], "b_eq": HOURS, "c": [-3, -5]},
        {"A_eq": USE, "b_eq": HOURS[::-1]},
        {"bounds": BOX[::-1]},
        {"integrality": KINDS[::-1]},
    ],
    ids=lambda changed: " ".join(changed),
)
def test_linprog_refuses_labels_that_contradict_the_positions(changed):
    with pytest.raises(g.GlpError, match=r"linprog: .* label.*to_numpy"):
        g.linprog(**{"c": -PROFIT, "A_ub": USE, "b_ub": HOURS} | changed)


@pytest.mark.parametrize(
    "changed",
    [
        {"c": -PROFIT[::-1]},
        {"constraints": (USE, -INF, HOURS[::-1])},
        {"constraints": (USE.to_numpy(), 0 * HOURS[::-1], HOURS)},
        {"constraints": [(USE, -INF, HOURS), (PROFIT[::-1], 0, 99)]},
        {"bounds": (0, BOX.ub[::-1])},
        {"integrality": KINDS[::-1]},
    ],
    ids=lambda changed: " ".join(changed),
)
def test_milp_does_so_too(changed):
    with pytest.raises(g.GlpError, match=r"milp: .* label.*to_numpy"):
        g.milp(**{"c": -PROFIT, "constraints": (USE, -INF, HOURS)} | changed)


@pytest.mark.parametrize("hours", [HOURS, HOURS.to_frame(), HOURS.set_axis(["x", "y", "z"])])
def test_labels_that_agree_or_show_no_order_give_the_answer_of_scipy(hours):
    arguments = {"c": -PROFIT, "A_ub": USE, "b_ub": hours, "bounds": BOX}
    assert g.linprog(**arguments).x == pytest.approx(optimize.linprog(**arguments).x)
    arguments = {"constraints": (USE, -INF, hours.squeeze()), "bounds": (BOX.lb, BOX.ub)}
    assert g.milp(-PROFIT, **arguments).x == pytest.approx(optimize.milp(-PROFIT, **arguments).x)


def test_a_caller_without_labels_does_not_get_pandas_imported():
    script = (
        "import glprs, sys; glprs.set_arrays(glprs.from_arrays([1], [[1]]), cost=[2]); "
        "glprs.linprog([1]); glprs.milp([1]); print({'pandas', 'xarray'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
