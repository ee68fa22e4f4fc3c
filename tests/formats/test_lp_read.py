"""Reading LP files: values worked out by hand, other tools' dialects, and bad files."""

import random
import re

import glprs
import pytest
import swiglpk

from tests.support.file_problems import INF, contents
from tests.support.formats import WAYS_TO_SAVE, assert_refused, mutated, read_as, save

SAMPLE = """\
\\ Every section.
Maximize
 gain: 1.5 x - y + .25 z
Subject To
 cap: 2 x + 3e2 y <= 10
 need: - x \\ a comment
   + z >= -4
 mix: y + z = 5
Bounds
 -1 <= x <= 8
 z free
General
 x
Binary
 y
End
"""
EXPECTED = {
    "name": None,
    "objective": "gain",
    "maximize": True,
    "constant": 0,
    "rows": [("cap", -INF, 10), ("need", -4, INF), ("mix", 5, 5)],
    "cols": [
        ("x", -1, 8, 1.5, True, {1: 2, 2: -1}),
        ("y", 0, 1, -1, True, {1: 300, 3: 1}),
        ("z", -INF, INF, 0.25, False, {2: 1, 3: 1}),
    ],
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "MODEL.LP"


@pytest.fixture
def parse(path):
    return lambda text, **options: contents(
        read_as("lp", save(path, text), glprs.glp_cpxcp(**options))
    )


def small(rows="c: x >= 1", tail=""):
    """The constraints start on line 4, and after one of them the tail starts on line 5."""
    return f"Minimize\n x\nSubject To\n {rows}\n{tail}\nEnd\n"


def test_sample_is_read_as_by_hand_and_with_glpks_messages(path, capfd):
    assert contents(read_as("lp", save(path, SAMPLE))) == EXPECTED
    ours = capfd.readouterr().out
    assert contents(read_as("lp", path, lib=swiglpk), swiglpk) == EXPECTED
    assert ours == capfd.readouterr().out


SPELLINGS = {
    "Maximize": ["max", "MAXIMUM", "maximise", "Max:"],
    "Subject To": ["st", "s.t.", "ST.", "such  that", "SUBJECT TO:", "st:"],
    "Bounds": ["bound", "BOUNDS:", "Bounds\nBounds"],
    "General": ["gen", "Generals", "int", "INTEGER", "integers"],
    "Binary": ["bin", "binaries", "Bins"],
    "End": ["end", "semi-continuous\nsos\nend"],
    "<= 10": ["< 10", "=< 10", "<=\n+1e1", "<= - -10"],
    ">= -4": ["> -4", "=> - 4", "+ 6 - 2 >= 0"],
    "= 5": ["== 5", "- 5 = 0"],
    "2 x + 3e2 y": ["x + 300 y + x", "2 * x + 3E+2*y", "2\nx +\n300.\ny", "2x - -3e2y + 0z"],
    "y + z = 5": ["5 = y + z", "5 <= y + z <= 5"],
    "-1 <= x <= 8": ["8 >= x >= -1", "x >= -1 x <= 8", "-1 <= x\n8 >= x"],
    "z free": ["z FREE", "-inf <= z <= +Infinity", "z >= -1e30", "inf >= z >= -INF"],
    "cap:": ["cap :", "cap:\n"],
}
SAVED_OTHERWISE = {
    **{way: saved(SAMPLE) for way, saved in WAYS_TO_SAVE.items()},
    **{new: SAMPLE.replace(old, new) for old, news in SPELLINGS.items() for new in news},
    "no blanks": re.sub(r" *([-+<>=:]+) *|(?<=[0-9]) ", r"\1", SAMPLE),
    "tabs": SAMPLE.replace(" ", "\t"),
    "all indented": SAMPLE.replace("\n", "\n  "),
    "none indented": re.sub("\n +", "\n", SAMPLE),
    "text after the words": re.sub(r"(ize|To|nds|ral|ary)\n", r"\1", SAMPLE),
    "one line": re.sub(r"\\.*\n|\n", " ", SAMPLE),
    "words at the ends of lines": re.sub(r"\n(?=[SBGE])", " ", SAMPLE),
    "Latin-1 in a comment": b"\\ \xe9\n" + SAMPLE.encode(),
    "bounds last": re.sub(r"(?s)(Bounds.*)(General.*)End", r"\2\1End", SAMPLE),
}


@pytest.mark.parametrize("way", SAVED_OTHERWISE)
def test_other_ways_to_write_the_file_give_the_same_problem(parse, capsys, way):
    assert parse(SAVED_OTHERWISE[way]) == EXPECTED
    assert "warning" not in capsys.readouterr().out


@pytest.mark.parametrize(
    ("text", "bounds", "coefficient"),
    [
        ("c: -2 <= 3 x <= 7", (-2, 7), 3),
        ("c: 7 >= 3 x + 1 >= -2", (-3, 6), 3),
        ("c: -inf <= x <= 7", (-INF, 7), 1),
        ("c: 2 <= -x", (2, INF), -1),
        ("c: x >= -inf", (-INF, INF), 1),
        ("c: x <= 1e30", (-INF, INF), 1),
        ("c: x - x >= 1", (1, INF), None),
        ("c: >= -5", (-5, INF), None),
        ("c: 2 <= 3", (-INF, 1), None),
        ("c: 1 <= <= 3", (1, 3), None),
    ],
)
@pytest.mark.parametrize("after", ["", "\n d: y = 0", " d: y = 0"])
def test_ranged_reversed_free_and_empty_rows(parse, text, bounds, coefficient, after):
    found = parse(small(text + after))
    assert (found["rows"][0], found["cols"][0][5].get(1)) == (("c", *bounds), coefficient)


def test_what_has_no_label_is_named_as_in_glpk(path):
    save(path, small("x + y >= 2\n - y >= -1\n\n 2 y <= 3"))
    found = contents(read_as("lp", path))
    assert [row[0] for row in found["rows"]] == ["r.4", "r.5", "r.7"]
    assert found == contents(read_as("lp", path, lib=swiglpk), swiglpk)


@pytest.mark.parametrize(
    ("text", "constant", "costs"),
    [
        ("min\n 2 + x - 0.5 + 2 x\nst\nend", 1.5, [3]),
        ("min -x + 3\nst\n x >= 1\nend", 3, [-1]),
        ("min\n obj:\nst\n x >= 1\nbounds\ngenerals\nbinaries\nend", 0, [0]),
        ("min\n obj: 7\nend", 7, []),
        ("min\nend", 0, []),
        ("subject to\n x >= 1\nend", 0, [0]),
    ],
)
def test_objectives_and_empty_sections(parse, text, constant, costs):
    found = parse(text)
    assert (found["constant"], [col[3] for col in found["cols"]]) == (constant, costs)


@pytest.mark.parametrize(
    "name",
    [
        *(
            "x[1,2]",
            "flow[a-b,-1]",
            "x[a[1]]",
            "x(1)(2)",
            "x(a-b,-1)",
            "x#1",
            "x_(1,_'a')",
            "x.y",
            ".x",
            "e",
            "E1",
        ),
        *("x{a}|b&c!", "café", "n" * 255, "inflow", "nan", "inf", "free", "subject"),
        *("end", "st", "max", "min", "bin", "gen", "bounds", "semi", "sos"),
    ],
)
def test_names_of_variables_and_rows(parse, name, capsys):
    text = re.sub(r"\b(x|cap)\b", name, SAMPLE).replace(
        "- " + name + " \\ a comment\n   + z", f"z -\n {name}"
    )
    found = parse(text)
    assert found["rows"] == [(name, -INF, 10), *EXPECTED["rows"][1:]]
    assert found["cols"] == [(name, *EXPECTED["cols"][0][1:]), *EXPECTED["cols"][1:]]
    assert "warning" not in capsys.readouterr().out


def test_empty_sections_stay_empty_beside_a_variable_of_their_name(parse):
    found = parse("min\n obj: +1 gen\nst\nbounds\nbin\ngen\nsemi\nend\n")
    assert found["cols"] == [("gen", 0, INF, 1, False, {})]


@pytest.mark.parametrize("lib", [glprs, swiglpk])
def test_shortened_words_open_sections_and_a_vertical_tab_is_a_blank(path, lib):
    text = "maxim\n x\v+ y\nsubj to\n c: x + y <= 4\nbou\n x <= 3\ninte\n x\nbina\n y\nend\n"
    found = contents(read_as("lp", save(path, text), lib=lib), lib)
    assert (found["maximize"], found["rows"]) == (True, [("c", -INF, 4)])
    assert found["cols"] == [("x", 0, 3, 1, True, {1: 1}), ("y", 0, 1, 1, True, {1: 1})]


def test_a_shortened_word_is_a_variable_if_it_is_indented_or_repeated(parse):
    cols = parse("min\ngene\nst\ngene >= 1\ngeneral\n bina\ngene\nend\n")["cols"]
    assert cols == [("gene", 0, INF, 1, True, {1: 1}), ("bina", 0, INF, 0, True, {})]


def test_a_label_may_hold_what_a_variable_cannot(parse):
    found = parse(small("1: x >= 1\n 2a-b: x >= 2\n c[1]+: x >= 3"))
    assert [row[0] for row in found["rows"]] == ["1", "2a-b", "c[1]+"]


GUROBI_STYLE = """\
\\ Model plan
\\ LP format - for model browsing. Use MPS format to capture full model detail.
Maximize
  3 make[bolt,0] + 0 open[1] + 4 Constant
Subject To
 limit[0]: make[bolt,0] - 10 open[1]
   <= 0
 R1: = 0
Bounds
 -infinity <= make[bolt,0] <= 1e+100
 Constant = 1
Binaries
 open[1]
End
"""
CPLEX_STYLE = """\
\\ENCODING=ISO-8859-1
\\Problem name: plan

Maximize
 obj1: 3 make("bolt")(0) + 0 open#1 + 4
Subject To
 limit#0: make("bolt")(0) - 10 open#1 - Rglimit#0  = -50
Bounds
      make("bolt")(0) Free
 0 <= open#1 <= 1
 0 <= Rglimit#0 <= 50
Binaries
 open#1
End
"""


@pytest.mark.parametrize("text", [GUROBI_STYLE, CPLEX_STYLE], ids=["Gurobi", "CPLEX"])
def test_files_in_the_style_of_commercial_solvers(path, text, capsys):
    problem = read_as("lp", save(path, text))
    assert "warning" not in capsys.readouterr().out
    assert [col[1:5] for col in contents(problem)["cols"][:2]] == [
        (-INF, INF, 3, False),
        (0, 1, 0, True),
    ]
    assert glprs.glp_intopt(problem, glprs.glp_iocp(presolve=glprs.GLP_ON)) == 0
    assert glprs.glp_mip_obj_val(problem) == 3 * 10 + 4


@pytest.mark.parametrize(
    ("text", "column", "warning"),
    [
        (small(tail="Bounds\n x <= -1"), (0, -1, False), ":6: .*the lower bound stays 0"),
        (small(tail="Bounds\n x <= 1\n x <= 2"), (0, 2, False), ":6: .*another upper bound"),
        (small(tail="Bounds\n 1 <= x <= 5\nBin x"), (1, 1, True), ":7: .*cut to 0 and 1"),
        (small().replace("End", ""), (0, INF, False), ":6: .*End is missing"),
        (small("c: x >= 1\n c: x >= 2"), (0, INF, False), ":5: .*also named 'c'"),
        (small(tail="Bounds\n x <= 5\n x free"), (-INF, 5, False), ":7: .*keeps its upper bound"),
        ("min\nbin\nst\nc: bin >= 1\nGenerals\nbin\nEnd", (0, INF, True), ":6: .*as the variable"),
        (small("é: x >= 1").encode("latin-1"), (0, INF, False), ":4: .*'é' is not UTF-8"),
        (small("\xe9 + e\u0301 >= 1"), (0, INF, False), ":4: .*look alike, but are two names"),
    ],
    ids=range(9),
)
def test_file_is_read_with_one_warning(parse, capsys, text, column, warning):
    _, lower, upper, _, integer, _ = parse(text)["cols"][0]
    assert (lower, upper, integer) == column
    out = capsys.readouterr().out
    assert re.search("MODEL.LP" + warning, out)
    assert out.count("warning") == 1


@pytest.mark.parametrize(
    ("infinity", "upper"), [(None, [INF, INF]), (1e25, [1e20, INF]), (INF, [1e20, 1e30])]
)
def test_size_from_which_a_bound_is_none(parse, infinity, upper):
    found = parse(small(tail="Bounds\n x <= 1e20\n y <= 1e30"), infinity=infinity)
    assert [col[2] for col in found["cols"]] == upper


def test_1e20_is_finite_in_a_file_of_glpks(parse):
    found = parse("\\* Problem: t *\\\n" + small(tail="Bounds\n x <= 1e+20"))
    assert found["cols"][0][2] == 1e20


@pytest.mark.parametrize(
    ("text", "bounds"),
    [
        ("\\Problem name: \n\nMinimize\nOBJROW: x\nBounds\nx <= -2\n x Free\nEnd", (-INF, -2)),
        ("\\ Generated by MPModelProtoExporter\n" + small(tail="Bounds\n x <= 2"), (-INF, 2)),
    ],
    ids=["Cbc", "OR-Tools"],
)
def test_a_column_with_only_an_upper_bound_as_other_tools_write_it(parse, capsys, text, bounds):
    assert parse(text)["cols"][0][1:3] == bounds
    assert "warning" not in capsys.readouterr().out


def test_an_empty_ranged_row_as_xpress_writes_it(parse):
    assert [row[1:] for row in parse(small("r: <= 4\n  >= -1"))["rows"]] == [(-INF, 4), (-1, INF)]


@pytest.mark.parametrize(
    ("text", "constant", "names"),
    [
        ("min 2 x + 5 st c: x >= 1 bounds -1 <= x <= 4 end", 5, ["x"]),
        ("min 2 gen st c: x - bin >= 1 d: 3 int <= 2 end", 0, ["gen", "x", "bin", "int"]),
        ("min gen + x st c: x >= 1 end", 0, ["gen", "x"]),
        ("min obj: subject to c: end >= 1 End", 0, ["end"]),
    ],
)
def test_a_word_inside_a_line_opens_a_section_where_it_is_no_variable(parse, text, constant, names):
    found = parse(text)
    assert (found["constant"], [col[0] for col in found["cols"]]) == (constant, names)
    assert found["rows"][0] == ("c", 1, INF)


BAD_FILES = [
    ("\\ nothing\n", 1, "the file holds no data"),
    ("NAME t\nROWS\n", 1, "expected Minimize or Maximize, found 'NAME'"),
    ("Minimize\n x\n c: x >= 1\nEnd\n", 3, "is Subject To missing?"),
    ("Minimize\n x + [ x ^ 2 ] / 2\nEnd\n", 2, "quadratic terms are not supported"),
    ("\\FICO Xpress v9\nMaximize\n x\xa0 + y\nSubject To\n x + y <= 1\nEnd\n", 3, "U+00A0"),
    (small("x * y >= 1"), 4, "quadratic terms"),
    (small("x^2 <= 1"), 4, "quadratic terms"),
    (small(tail="General Constraints\n g: y = MAX ( x , 1 )"), 6, "general constraint MAX"),
    (small(tail="Maximize\n x"), 5, "the objective must come first"),
    (small() + "SOS\n s: x", 7, "unexpected 'SOS' after End"),
    (small("x y >= 1"), 4, "missing + or - between 'x' and 'y'"),
    (small("1,5 x >= 1"), 4, "between ',5' and 'x'"),
    (small("inf x >= 1"), 4, "between 'inf' and 'x'"),
    (small("1e999 x >= 1"), 4, "the number '1e999' is too large"),
    (small("1e308 x + 1e308 x >= 1"), 4, "the terms of 'x' overflow"),
    (small("x + 1e308 + 1e308 >= 1"), 4, "the constants overflow"),
    (small("x - 1e308 >= 1e308"), 4, "the limit overflows"),
    (small("x + >= 1"), 4, "a number or a name must follow the sign"),
    (small("x + y\n d: x >= 1"), 4, "missing <=, >= or = after 'y'"),
    (small("x >=\n d: x >= 1"), 4, "missing right-hand side"),
    (small("x >= y"), 4, "the right-hand side must be a number, not 'y'"),
    (small("x >= 2 y"), 4, "unexpected 'y': the right-hand side must be a single number"),
    (small("x >= 2 + y\n x <= 3"), 4, "unexpected 'y'"),
    (small("x >= 1,5"), 4, "unexpected ',5'"),
    (small("x >= 1\n <= 5"), 5, "no left-hand side"),
    (small("x >= +inf"), 4, "no value can meet"),
    (small("1 <= x >= 3"), 4, "a range needs <= on both sides"),
    (small("x >= 1\n + : y >= 1"), 5, "a name must stand before ':'"),
    (small("x\u2212y >= 1"), 4, "holds U+2212"),
    (small("x\0 >= 1"), 4, "holds a control character"),
    (small(f"{'y' * 256} >= 1"), 4, "longer than 255 characters"),
    (small(tail="Bounds\n x <= y"), 6, "expected a bound such as"),
    (small(tail="Bounds\n 2 x <= 4"), 6, "expected a bound such as"),
    (small(tail="Bounds\n -x <= 4"), 6, "'x' cannot have a sign"),
    (small(tail="Bounds\n x <= -inf"), 6, "no value can meet"),
    (small(tail="Bounds\n 1 <= x >= 0"), 6, "a range needs"),
    (small(tail="Generals\n x <= 3"), 6, "expected the name of a variable, found '<='"),
]


@pytest.mark.parametrize(("text", "line", "cause"), BAD_FILES, ids=[case[2] for case in BAD_FILES])
def test_bad_file_is_named_with_line_and_cause_and_changes_nothing(path, capsys, text, line, cause):
    problem = read_as("lp", save(path, SAMPLE))
    assert_refused(glprs.glp_read_lp(problem, None, save(path, text)), capsys, path, line, cause)
    assert contents(problem) == EXPECTED


def is_comparable(text, output):
    """GLPK takes a section's word for a name once it is indented, and a part of one for all."""
    intact = all(f"\n{word}\n" in text for word in ("Bounds", "General", "Binary", "End"))
    return intact and " bin" not in text and "is binary, so" not in output


def test_mutated_files_are_refused_cleanly_or_read_as_glpk_reads_them(path, capfd):
    rng = random.Random(1)
    pieces = [*"\\*:\n 1-+.<=ex[", "inf", "free", "\nst\n", "\nEnd\n", "\n bin\n", "1e999", ""]
    compared = 0
    for _ in range(600):
        text = mutated(rng, SAMPLE, pieces)
        ours, theirs = glprs.glp_create_prob(), swiglpk.glp_create_prob()
        code = glprs.glp_read_lp(ours, glprs.glp_cpxcp(infinity=INF), save(path, text))
        out = capfd.readouterr().out
        if code:
            assert re.search(r"MODEL.LP:\d+: ", out)
        elif is_comparable(text, out) and swiglpk.glp_read_lp(theirs, None, str(path)) == 0:
            assert contents(ours) == contents(theirs, swiglpk), text
            compared += 1
        swiglpk.glp_delete_prob(theirs)
    assert compared > 50


@pytest.mark.parametrize("routine", [glprs.glp_read_lp, glprs.glp_write_lp])
@pytest.mark.parametrize(
    ("parm", "error", "named"),
    [
        (glprs.glp_mpscp(), TypeError, "must be a glp_cpxcp"),
        (glprs.glp_cpxcp(restore=2), glprs.GlpError, "parm.restore = 2"),
        (glprs.glp_cpxcp(infinity="big"), TypeError, "parm.infinity = 'big'"),
    ],
)
def test_wrong_parameters_are_named(path, routine, parm, error, named):
    with pytest.raises(error, match=f"{routine.__name__}: .*{named}"):
        routine(glprs.glp_create_prob(), parm, path)


def test_init_restores_the_defaults():
    parm = glprs.glp_cpxcp(infinity=5, restore=glprs.GLP_OFF)
    glprs.glp_init_cpxcp(parm)
    assert (parm.infinity, parm.restore) == (None, glprs.GLP_ON)
