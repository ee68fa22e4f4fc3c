"""Messages, limits, memory and Ctrl-C."""

import _thread
import threading
from pathlib import Path
from random import Random

import glprs
import pytest

from fuzz.mathprog import broken
from tests.support.child_processes import lines_of_child, on_linux
from tests.support.mathprog import fault, printed

ENDLESS = "display sum{i in 1..1e5, j in 1..1e5, k in 1..1e5} (i + j + k);"


def test_a_message_has_the_place_the_cause_the_member_and_the_marked_line():
    Path("m.mod").write_text("set I := 1..2; var x{I};\n\ts.t. c{i in I}: x[i] <= x[i+1]; # é\n")
    with pytest.raises(glprs.GlpError) as raised:
        glprs.read("m.mod")
    assert str(raised.value).splitlines() == [
        "m.mod:2:26: x[3] is outside its domain: 3 is not in I, in c[2]",
        "    s.t. c{i in I}: x[i] <= x[i+1]; # é",
        "                            ^",
    ]


def test_a_wrong_value_is_shown_where_its_file_gives_it():
    Path("d.dat").write_text("param p :=\n  a 1\n  b -2;")
    message = fault("param p{{'a', 'b'}} >= 0; display p['a'];", "d.dat")
    assert message == "d.dat:3:5: p[b] is -2, but must be >= 0\n    b -2;\n      ^"


def test_a_long_line_is_shown_around_the_mark_and_a_password_is_hidden():
    _, line, mark = fault(f"display {'1, ' * 999} ? {'2, ' * 999};").splitlines()
    assert (len(line) < 160, line[len(mark) - 1]) == (True, "?")
    assert "PWD=******;Port" in fault("table t IN 'MySQL' 'PWD=secret;Port=x' 't': S <- [A];")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "model: the model has no statements"),
        ("var x\nvar y;", "2:1: expected integer, binary, a bound or ';', but found 'var'"),
        ("var x; c: x >= 0", "1:17: expected ';', but the text ends"),
        ("varr x;", "1:1: expected a statement, but found 'varr'"),
        ("var x; c: 2x >= 0;", "a product needs a * between them"),
        ("var Cost; c: cost >= 0;", "cost is not declared; did you mean Cost?"),
        ("var x; var x;", "x is declared already"),
        ("var x; c: x * x >= 0;", "not linear: both factors have variables"),
        ("var x; c: abs(x) >= 0;", "but found an expression with variables"),
        ("var x; c: 1 / x >= 0;", "not linear"),
        ("var x; c: x < 1;", "expected <=, >= or =, but found '<'"),
        ("var x; c: x \u2264 1;", "write <=, >= or <>"),
        ("var x; c: 0 <= x >= 1;", "a double inequality has <= twice"),
        ("var x >= 0, = 1;", "the variable has this bound already"),
        ("var x{1..2}; c: x(1) >= 0;", "subscripts stand in [ ]"),
        ("var x{1..2}; c: x[1,2] >= 0;", "x has 1 subscript, not 2"),
        ("var x; display x.val;", "x.val is known only after solve"),
        ("solve; var x;", "each variable must be declared before solve"),
        ("display \u201ca\u201d;", "write a straight quote"),
        ("display 'a;\n", "the string does not end on its line"),
        ("/* a", "the comment has no closing */"),
        ("display sum{i in 1..2} sum{i in 1..2} i;", "i is in use"),
        (
            "display: {1} union {(1, 2)};",
            "expected a set of dimension 1, but found a set of dimension 2",
        ),
        ("check{i in 1..2, j in {'a b'}} i < 2;", "1:1: check[2,'a b'] failed"),
        ("param p{i in 0..1} := 1 / i; display p;", "1:27: 1 / 0 divides by zero, in p[0]"),
        ("display log(0);", "the function has no value for 0"),
        ("display 1e308 * 10;", "1e+308 * 10 is too large"),
        ("var x; c: 1e200 * (1e200 * x) >= 0;", "a coefficient or a bound is too large"),
        ("display 'a' + 1;", "the string a is no number"),
        ("display min{i in {}} i;", "an empty set has no least"),
        ("display str2time('02-30', '%m-%d');", "there is no date 1970-02-30"),
        ("printf '%x', 1;", "a % in the format must lead to"),
        ("printf 'a' > 'no/such/file';", "unable to write 'no/such/file'"),
        ("param p{1..2}; display p[2];", "p[2] has no value"),
        ("param p = 2; display p + 1;", "its = only checks a value, and := assigns one"),
        ("param p integer := 0.5; display p;", "p is 0.5, but must be a whole number"),
        ("param p binary := 2; display p;", "p is 2, but must be 0 or 1"),
        ("param p in {1} := 2; display p;", "p is 2, but must be in the set"),
        ("set S within 1..2 := {3}; display S;", "S has 3, which is not within"),
        ("param p{1..2}; display p[1]; data; param p := 1 1 3 1;", "p[3] is outside its domain"),
        ("param p{1..2}; data; param p := 1 1 1 2;", "p[1] is given twice"),
        ("param p{1..2}; data; param p := 1 1,5 2 2,5 7;", "lacks an item"),
        ("param p; data; param p := x;", "p must be a number, not x"),
        ("param p; data; param p := 1; param p := 2;", "p has been given data already"),
        ("param p := 1; data; param p := 2;", "p takes no data"),
        ("param p default 1; data; param p default 2;", "p has a default in the model"),
        ("set S; data; set S := a b a;", "the set has a twice"),
        ("param p{i in 1..9} := p[1 + i mod 9]; display p;", "depends on itself"),
        (f"display {'(' * 9999}1{')' * 9999};", "the nesting exceeds the limit of 200"),
        (f"display {'- ' * 9999}1;", "the nesting exceeds the limit of 200"),
        (f"{'for{1..1} ' * 9999} display 1;", "the nesting exceeds the limit of 200"),
        (f"display sum{{{'1..1, ' * 9999} 1..1}} 1;", "the nesting exceeds the limit of 200"),
        (f"var x{{{'1..1, ' * 20} 1..1}};", "more than 20 indices"),
        ("param p{i in 1..1e15} := p[i + 1]; display p[1];", "the recursion exceeds the limit"),
        ("display card(1..1e9);", "the members exceed the limit of 100000000"),
        ("display card(1..1e5 cross 1..1e5);", "the members exceed the limit"),
        ("var x; c{1..1e5, 1..1e5}: x >= 0;", "the members exceed the limit"),
        (
            "param s{i in 0..99} symbolic := if i then s[i-1] & s[i-1]; display s[99];",
            "the string exceeds",
        ),
        ("printf '%99999999999999999999d', 1;", "a width or precision exceeds the limit"),
    ],
    ids=lambda text: text[:30],
)
def test_a_fault_names_its_cause(text, message):
    assert message in fault(text)


def test_operands_in_a_row_and_objects_in_a_chain_are_no_nesting():
    count = 20_000
    arms = " else ".join(f"if {k} = {count - 1} then {k}" for k in range(count))
    chain = "".join(f"param p{k + 1} := p{k} + 1;" for k in range(count))
    text = f"param p0 := 0; {chain} display {' + '.join('1' * count)}, {arms}, p{count} + 0;"
    assert printed(text) == [str(count), str(count - 1), str(count)]


DEEPEST = """
import glprs, threading

def model(opening, closing, levels):
    def nested(inner):
        start = "".join(opening.replace("#", str(k)) for k in range(levels))
        return start + inner + closing * levels
    return f'''param q{{1..1}} := 1;
        param p{{n in 0..9}} := if n then {nested("p[n-1]")} else 1;
        var x >= {nested("p[9]")}; c: x >= {nested("x.lb")}; display {nested("1")};'''

def run():
    for opening, closing in SHAPES:
        for levels in range(200, 0, -1):
            try:
                glprs.MathProg(text=model(opening, closing, levels), display="shown")
            except glprs.GlpError as error:
                assert "nesting" in str(error), error
            else:
                print(levels)
                break

threading.stack_size(1 << 20)
threading.Thread(target=run).start()
"""
SHAPES = [
    ("(", ")"),
    ("abs(", ")"),
    ("q[", "]"),
    ("sum{i# in 1..1} ", ""),
    ("card({i# in 1..1: ", " > 0})"),
    ("card({", "} union {1})"),
    ("length('' & ", ")"),
]


def test_the_deepest_models_fit_a_stack_of_a_mebibyte(tmp_path):
    levels = lines_of_child(tmp_path, "-c", f"SHAPES = {SHAPES}{DEEPEST}")
    assert len(levels) == len(SHAPES)
    assert min(map(int, levels)) > 40


def test_ctrl_c_stops_a_generation_while_other_threads_run():
    threading.Timer(0.1, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        glprs.MathProg(text=ENDLESS)


def test_a_long_statement_shows_its_progress_and_a_hook_can_stop_it():
    def hook(text):
        if "1 rows so far" in text:
            raise ZeroDivisionError

    glprs.glp_term_hook(hook)
    with pytest.raises(ZeroDivisionError):
        glprs.MathProg(text=f"c: 0 <= 1; {ENDLESS}", verbose=True)


GREEDY = [
    "display card(1..9e7);",
    "display card(setof{i in 1..9000, j in 1..9000} (i, j));",
    "var x{1..9000, 1..9000}; c{i in 1..9000}: sum{j in 1..9000} x[i,j] >= 0;",
    "display sum{i in 1..9000, j in 1..9000} length(i & '-' & j);",
]


@pytest.mark.parametrize("text", GREEDY)
def test_a_model_keeps_the_memory_limit(text):
    glprs.glp_mem_limit(glprs.glp_mem_usage()[2] // 2**20 + 40)
    try:
        assert "not enough memory" in fault(text)
    finally:
        glprs.glp_free_env()


@on_linux
def test_a_model_does_not_end_a_process_whose_memory_is_capped(tmp_path):
    script = f"""
import glprs, resource
glprs.MathProg(text="var x;")
for text in {GREEDY!r} + ["var x{{1..150000}}; c{{i in 1..150000}}: x[i] >= 0;"]:
    for room in (15, 30, 45, 60):
        held = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (held + room * 2**20, -1))
        try:
            print(glprs.MathProg(text=text, display="shown"))
        except (glprs.GlpError, MemoryError) as error:
            print(str(error).splitlines()[0])
"""
    lines = lines_of_child(tmp_path, "-c", script)
    assert len(lines) == 20
    assert all("not enough memory" in line or "150000 rows" in line for line in lines), lines


def test_broken_models_give_a_message_or_a_problem(tmp_path):
    random = Random(3)
    firsts = [broken.first_input(random) for _ in range(10)]
    assert all(broken.check(first, tmp_path) for first in firsts)
    valid = [
        broken.check(broken.mutated(random.choice(firsts), random), tmp_path) for _ in range(500)
    ]
    assert 10 < sum(valid) < 400
