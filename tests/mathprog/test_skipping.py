"""Loops skip the members that cannot matter, and nothing else changes for that.

The large models have 10^10 tuples, so a loop over all of them would not end.
"""

import glprs
import pytest

from tests.support.mathprog import column_names, fault, printed

SIZE = 100_000
LARGE = f"set I := 1..{SIZE}; set E within I cross I; param a{{I, I}} default 0; var x{{I, I}};"
LARGE += "var y{I}; var z{I}; param group{j in I} := j div 2;"
ARCS = [(i, SIZE + 1 - i) for i in range(1, SIZE + 1, 7)]


@pytest.mark.parametrize(
    ("row", "nonzeros"),
    [
        ("sum{j in I} a[i,j] * x[i,j]", len(ARCS)),
        ("sum{j in I} 2 * x[j,i] / 3 * a[j,i]", len(ARCS)),
        ("sum{j in I: a[i,j] > 0} x[i,j]", len(ARCS)),
        ("sum{j in I: j > 0 and 0 <> a[j,i]} x[i,j]", len(ARCS)),
        ("sum{j in I} if a[i,j] then x[i,j]", len(ARCS)),
        ("sum{j in I: (i,j) in E} x[i,j]", len(ARCS)),
        ("sum{(j,i) in E} x[i,j]", len(ARCS)),
        ("sum{(k,j) in E: k = i} x[i,j]", len(ARCS)),
        ("sum{j in I: j = i + 1} x[i,j]", SIZE - 1),
        ("sum{j in I: i - j < 2 and j <= i} x[i,j]", 2 * SIZE - 1),
        ("sum{j in I: j <> 0} a[i,j] * (y[j] + z[j])", 2 * len(ARCS)),
        ("sum{j in I: group[j] = i} y[j]", SIZE - 1),
        ("sum{j in I: 5 = a[i,j]} y[j]", len(ARCS)),
        ("(sum{j in I} a[i,j]) * x[i,i]", len(ARCS)),
        ("if exists{j in I} a[j,i] >= 1 then x[i,i]", len(ARCS)),
        ("(sum{j in I} j - max{j in I} j) * x[i,i]", SIZE),
    ],
)
def test_a_sum_visits_only_what_its_conditions_and_sparse_factors_leave(row, nonzeros):
    data = {"E": ARCS, "a": dict.fromkeys(ARCS, 5)}
    model = glprs.MathProg(text=f"{LARGE} c{{i in I}}: {row} >= 0;", data=data)
    assert glprs.glp_get_num_nz(model.problem) == nonzeros


def test_a_constraint_visits_only_what_its_conditions_leave():
    text = (
        f"{LARGE} c{{i in I, j in I: a[i,j] > 0}}: x[i,j] >= 0; d{{i in I, j in I: i = 1}}: 0 <= 1;"
    )
    model = glprs.MathProg(text=text, data={"a": dict.fromkeys(ARCS, 5)})
    assert glprs.glp_get_num_rows(model.problem) == len(ARCS) + SIZE


def test_a_skipped_term_keeps_its_place_in_the_order_of_the_columns():
    text = """param a{1..2, 1..20} default 0; var x{1..2, 1..20};
        first: 0 * x[2,9] >= 0;
        sparse{i in 1..2}: sum{j in 1..20} a[i,j] * x[i,j] >= 0;
        last{(i,j) in {(2,3), (1,15), (2,9), (1,2)}}: x[i,j] >= 0;"""
    model = glprs.MathProg(text=text, data={"a": {(1, 7): 1, (2, 5): 1}})
    expected = ["x[2,9]", "x[1,2]", "x[1,7]", "x[1,15]", "x[2,3]", "x[2,5]"]
    assert column_names(model.problem) == expected


@pytest.mark.parametrize("term", ["a[j,i] * x[j]", "a[i - 1,j] * x[j]", "a[i,j] * y[j]"])
def test_skipping_hides_no_subscript_outside_its_domain(term):
    text = f"""set I := 1..3; set J := 1..40; param a{{I, J}} default 0; var x{{J}}; var y{{I}};
        c{{i in I}}: sum{{j in J}} {term} >= 0;"""
    assert "is outside its domain" in fault(text)


def test_a_condition_that_is_tried_early_is_still_guarded_by_the_one_before():
    text = """param p{i in 1..3} := i;
        display card({i in 1..3, j in 1..3: i > j and p[i - 1] > 1});"""
    assert printed(text) == ["2"]


def test_a_large_variable_finds_each_member_again_and_none_outside():
    text = """set I := 1..300; var x{I, 0..99}; first{j in 0..99, i in I}: x[i,j] >= 0;
        again{i in I}: sum{j in 0..99} x[301 - i, 99 - j] >= 0;"""
    names = column_names(glprs.MathProg(text=text).problem)
    assert names == [f"x[{i},{j}]" for j in range(100) for i in range(1, 301)]
    assert "x[1,100] is outside its domain" in fault(text + "last: x[1,100] >= 0;")


def test_a_default_that_meets_the_condition_is_not_skipped():
    text = "param p{1..50} default 1; display card({i in 1..50: p[i] > 0}); data; param p 3 0 4 2;"
    assert printed(text) == ["49"]
