"""Expressions, statements and data, against values that are worked out by hand or by Python."""

import gzip
import math
import statistics
import time
from datetime import datetime, timezone
from pathlib import Path
from random import Random

import glprs
import pytest

from tests.support.mathprog import column_names, printed


@pytest.mark.parametrize(
    ("expression", "shown"),
    [
        ("2^3^2, -2^2, 2^-1, 2 * -3, 2 ** 3", "512 -4 0.5 -6 8"),
        ("-7 div 2, -7 mod 3, 7 mod -3, 7 mod 0, 2 less 3, 5 less 3", "-3 2 -2 7 0 2"),
        ("round(2.5), round(-2.5), round(1234, -2), trunc(-1.27, 1)", "3 -2 1200 -1.2"),
        ("1e15, 1e-5, 0.1 + 0.2, 123456789012345678", "1e+15 1e-05 0.3 1.23456789012346e+17"),
        ("'3' + 1, (1 & 2) + 1, 1 & 2, 'it''s', \"a-b.c\", ''", "4 13 '12' 'it''s' a-b.c ''"),
        ("substr('Zürich', 2, 2), length('Zürich'), substr('abc', 4)", "'ür' 6 ''"),
        ("sum{i in 1..2} i + 1, 2 * sum{i in 1..2} i * 2, prod{i in {}} i", "4 12 1"),
        ("if 0 then 1, if 0 then 1 else if 1 then 'b' else 3", "0 b"),
        ("1 = '1', 9 < 'a', 'B' < 'a', 0 and 1/0, 1 <-1", "false true true false false"),
        ("forall{i in {}} 0 and 0, exists{i in 1..2} i > 1 and 0 or 1", "true true"),
        ("{1, 2} symdiff {3, 2, 0}, {3, 2, 1} inter {1, 2}, 3..1 by -2", "1 3 0 2 1 3 1"),
        ("{i in 1..2, (i, j) in {(1, 'a'), (2, 'b'), (1, 'c')}}", "(1,a) (1,c) (2,b)"),
        ("setof{i in 1..4} i mod 2, {i in 1..2, i + 1}", "1 0 (1,2) (2,3)"),
        ("1e12 in 1..1e15, (2, 5) in 1..1e9 cross 1..1e9, 1 in {1, 1}", "true true true"),
        ("2 in setof{i in 1..2} 2 * i, {1} not within {2}", "true true"),
        ("str2time('07/14/98 13:47 +0100', '%m/%d/%y %H:%M %z')", "900420420"),
    ],
)
def test_an_expression_has_its_value(expression, shown):
    assert " ".join(printed(f"display: {expression};")) == shown


def test_printf_formats_numbers_as_python_does():
    random, statements, expected = Random(1), [], []
    for _ in range(2000):
        flags = "".join(random.sample("-+ #0", random.randint(0, 2)))
        form = f"%{flags}{random.choice(('', '9', '14'))}{random.choice(('', '.0', '.3', '.17'))}"
        form += random.choice("feEgG")
        number = random.choice(
            (0.0, 0.5, 2.5, 999.9995, random.gauss(0, 1))
        ) * 10 ** random.randint(-7, 9)
        statements.append(f"printf '[{form}]\\n', {number!r};")
        expected.append(f"[{form % number}]")
    assert printed("\n".join(statements)) == expected


def test_printf_rounds_for_whole_numbers_and_ends_at_a_missing_argument():
    text = r"printf '%d|%+4i|%.3d|%d|%-4.2s|%s|100%%\n%s\n', 2.5, -2.5, 7, 2^40, 'abc', (1 < 2);"
    assert printed(text) == ["3|  -2|007|1099511627776|ab  |T|100%"]


def test_times_are_written_and_read_as_python_does():
    random, form = Random(2), "%Y-%m-%d %H:%M:%S"
    times = [random.randrange(4 * 10**9) for _ in range(200)]
    full = f"{form} %a %b %j %U %W %G %V %u %I %p"
    lines = (
        f"printf '%s\\n', time2str(str2time(time2str({t}, '{form}'), '{form}'), '{full}');"
        for t in times
    )
    expected = [datetime.fromtimestamp(t, timezone.utc).strftime(full) for t in times]
    assert printed("\n".join(lines)) == expected


def test_gmtime_is_now():
    assert abs(float(*printed("display gmtime();")) - time.time()) < 60


@pytest.mark.parametrize(
    ("call", "mean", "deviation", "least", "beyond"),
    [
        ("Uniform01()", 0.5, 12**-0.5, 0, 1),
        ("Uniform(-2, 4)", 1, 6 * 12**-0.5, -2, 4),
        ("Irand224()", 2**23, 2**24 * 12**-0.5, 0, 2**24),
        ("Normal01()", 0, 1, -math.inf, math.inf),
        ("Normal(3, 2)", 3, 2, -math.inf, math.inf),
    ],
)
def test_a_random_function_has_its_distribution_and_obeys_the_seed(
    call, mean, deviation, least, beyond
):
    text = f"printf{{1..20000}} '%.17g\\n', sum{{1..1}} {call};"
    numbers = list(map(float, printed(text)))
    assert statistics.fmean(numbers) == pytest.approx(mean, abs=deviation / 30)
    assert statistics.stdev(numbers) == pytest.approx(deviation, rel=0.03)
    near = statistics.fmean(abs(number - mean) < deviation for number in numbers)
    assert near == pytest.approx(0.683 if "Normal" in call else 3**-0.5, abs=0.015)
    assert least <= min(numbers) <= max(numbers) < beyond
    assert printed(text, seed=1) == printed(text) != printed(text, seed=2)


def test_a_random_member_is_drawn_once_and_a_random_condition_for_each_tuple():
    text = """param r{1..3} default Uniform01();
        display r[1] = r[1], r[1] = r[2], card({i in 1..2, j in 1..5000: Uniform01() < 0.5});"""
    same, other, count = printed(text)
    assert (same, other) == ("true", "false")
    assert 4800 < int(count) < 5200


def test_a_member_is_computed_only_when_it_is_needed():
    text = "param p{i in 1..1e12} := 1 / (i - 2); param q; display p[4], if 0 then q;"
    assert printed(text) == ["p[4] = 0.5", "0"]


def test_recursion_goes_deep_and_keeps_the_order_of_the_members():
    text = """param f{n in 0..3000} := if n = 0 then 0 else f[n - 1] + n;
        set S{n in 0..2000} := if n = 0 then {} else S[n - 1] union {n mod 3};
        display f[3000], card(S[2000]), f;"""
    members = [f"f[{n}] = {n * (n + 1) // 2}" for n in range(3001)]
    assert printed(text) == [members[-1], "3", *members]


@pytest.mark.parametrize(
    "block",
    [
        "param p := a 1 10  a 2 20  b 2 40;",
        "param p [a,*] 1 10, 2 20 [b,2] 40 [b,1] .;",
        "param p : 1 2 := a 10 20  b . 40;",
        "param p (tr) a b := 1 10 .  2 20 40;",
        "param p : 1 := a 1e1 : 2 := 'a' +20 \"b\" 40.;",
        "param : p := a,1,10, a,2,20, b,1,., b,2,40;",
    ],
)
def test_each_format_of_a_parameter_gives_the_same_members(block):
    text = "param p{{'a', 'b'}, 1..2} default 7; display{i in {'a', 'b'}, j in 1..2} p[i,j] + 0;"
    assert printed(f"{text} data; {block}") == ["10", "20", "7", "40"]


@pytest.mark.parametrize(
    "block",
    [
        "set S := (1,Köln) (1,x-1) (2,x-1);",
        "set S 1 Köln, 1 x-1, 2 x-1;",
        "set S := (1,*) Köln x-1 (*,x-1) 2;",
        "set S : Köln x-1 := 1 + +  2 - +;",
        "set S (tr) 1 2 := Köln + -  x-1 + +;",
        "param : S : p := 1 Köln 0  1 x-1 0  2 x-1 0;",
    ],
)
def test_each_format_of_a_set_gives_the_same_members(block):
    text = f"set S dimen 2; param p{{S}}; display S; data; {block} end;"
    assert printed(text) == ["S:", "(1,'Köln')", "(1,x-1)", "(2,x-1)"]


def test_a_set_can_be_dealt_out_to_an_array_of_sets():
    text = "set A dimen 2; set B{1..3}, data A(2, 1); display B; data; set A := a 1  b 2  c 1;"
    assert printed(text) == ["B[1]:", "a", "c", "B[2]:", "b"]


def test_a_sum_over_many_deep_members_is_not_begun_anew_for_each():
    text = """param s{j in 1..20000, t in 0..70} := if t = 0 then j else s[j, t - 1];
        param total{k in 0..99} := if k then total[k - 1] else sum{j in 1..20000} s[j, 70];
        display total[99];"""
    assert printed(text) == [f"total[99] = {20000 * 20001 // 2}"]


def test_the_checks_of_data_may_need_deep_members_of_the_same_parameter():
    text = """param p{i in 0..900} >= (if i = 900 then p[899]), default if i then p[i - 1] + 1;
        display p[900], p[500]; data; param p := 900 1000;"""
    assert printed(text) == ["p[900] = 1000", "p[500] = 500"]


def test_printf_compresses_a_file_whose_name_asks_for_it():
    printed("for{i in 1..2} { printf '%d', i >> 'a.gz'; printf '%d', -i >> 'b'; }")
    assert (gzip.decompress(Path("a.gz").read_bytes()), Path("b").read_text()) == (b"12", "-1-2")


def test_printf_writes_and_appends_to_files():
    Path("old.txt").write_text("old")
    text = """printf 'a' > 'new.txt'; printf{i in 1..2} '%d', i >> 'old' & '.txt';
        printf 'b' >> 'new.txt'; for{i in 1..2} printf '%d', i > 'last.txt';
        printf 'shown' > '/dev/stdout';"""
    assert printed(text) == ["shown"]
    assert [Path(f"{name}.txt").read_text() for name in ("new", "old", "last")] == [
        "ab",
        "old12",
        "2",
    ]


def test_the_problem_has_its_rows_bounds_and_first_objective():
    model = glprs.MathProg(
        text="""var x{1..3} >= -1; var unused; var b binary <= 5; var n integer, = 2;
        s.t. r: 1 <= x[1] + 2 * (x[2] + 1) - x[1] / 2 <= 9;
        maximize gain: x[3] + 4 + 0 * unused; minimize other: b;
        subject to s: 3 >= n - b + x[3] - x[3]; free: b <= Infinity;"""
    )
    arrays = glprs.get_arrays(model.problem)
    assert column_names(model.problem) == ["x[1]", "x[2]", "x[3]", "b", "n"]
    assert glprs.get_matrix(model.problem).toarray().tolist() == [
        [0.5, 2, 0, 0, 0],
        [0, 0, 1, 0, 0],
        [0, 0, 0, 1, 0],
        [0, 0, 0, 1, -1],
        [0, 0, 0, 1, 0],
    ]
    assert arrays.row_lower.tolist() == [-1, -math.inf, -math.inf, -3, -math.inf]
    assert arrays.row_upper.tolist() == [7, *[math.inf] * 4]
    assert arrays.col_lower.tolist() == [-1, -1, -1, 0, 2]
    assert arrays.col_upper.tolist() == [*[math.inf] * 3, 1, 2]
    assert (arrays.cost.tolist(), arrays.integer.tolist()) == ([0, 0, 1, 0, 0], [0, 0, 0, 1, 1])
    assert glprs.glp_get_obj_coef(model.problem, 0) == 4
    assert glprs.glp_get_obj_dir(model.problem) == glprs.GLP_MAX


def test_a_name_is_cut_to_its_limit_and_has_no_line_end():
    text = "set S; var x{S}; c: sum{s in S} x[s] >= 0;"
    names = column_names(glprs.MathProg(text=text, data={"S": ["é" * 300, "a\nb"]}).problem)
    assert names == [f"x['{'é' * 249}...", "x['a b']"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_file_reads_alike_however_it_is_saved(encoding, line_end):
    text = "# Größe\nset S;\xa0var x{S};\nc: sum{s in S} x[s] >= 0;\n"
    text += "data; set S := Zürich 'São Paulo';"
    Path("m.mod").write_bytes(text.replace("\n", line_end).encode(encoding))
    assert column_names(glprs.read("m.mod")) == ["x['Zürich']", "x['São Paulo']"]
