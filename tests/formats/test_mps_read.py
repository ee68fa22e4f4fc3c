"""Reading MPS files: values worked out by hand, GLPK's reading, and the messages for bad files."""

import bz2
import gzip
import lzma
import os
import random
import re
import subprocess
import sys

import glprs
import pytest
import swiglpk

from tests.support.file_problems import AS_GLPK, FIXED, FREE, INF, contents, read
from tests.support.formats import WAYS_TO_SAVE, assert_refused, mutated, save

SAMPLE = """\
* Every section, laid out so that it is both fixed and free.
NAME          SAMPLE
ROWS
 L  CAP
 N  COST
 G  NEED
 N  SPARE
 E  MIX
COLUMNS
    X         COST               1.5   CAP                  2
    X         SPARE                9   MIX                 -1
    M1        'MARKER'                 'INTORG'
    Y         NEED               3e2   CAP                  0
    M2        'MARKER'                 'INTEND'
    Z         COST              -.25   MIX                +4.
RHS
    B         CAP                 10   COST                -7
    B         MIX                  5
RANGES
    R         CAP                  4
BOUNDS
 UP BND       Y                    8
 MI BND       Z
ENDATA
"""
EXPECTED = {
    "name": "SAMPLE",
    "objective": "COST",
    "maximize": False,
    "constant": 7,
    "rows": [("CAP", 6, 10), ("NEED", 0, INF), ("MIX", 5, 5)],
    "cols": [
        ("X", 0, INF, 1.5, False, {1: 2, 3: -1}),
        ("Y", 0, 8, 0, True, {2: 300}),
        ("Z", -INF, INF, -0.25, False, {3: 4}),
    ],
}
SPACED = """\
NAME          MY MODEL  a remark
ROWS
 N  COST
  L ROW 1                                                               SEQ00010
COLUMNS
    COL A     COST                 1   $ a comment
              ROW 1                2
RHS
              ROW1                 3
BOUNDS
 UP           COL A                4
ENDATA
"""


@pytest.fixture
def file(tmp_path):
    return lambda text: save(tmp_path / "model.mps", text)


def small(tail="", row="L", marked=False):
    """One row and one column, and then more sections, which start on line 9."""
    start, end = (" m 'MARKER' 'INTORG'", " m 'MARKER' 'INTEND'") if marked else ("*", "*")
    return f"NAME t\nROWS\n N c\n {row} r\nCOLUMNS\n{start}\n x c 1 r 2\n{end}\n{tail}\nENDATA\n"


@pytest.mark.parametrize("fmt", [FIXED, FREE])
def test_sample_is_read_as_by_hand_and_with_glpks_messages(file, fmt, capfd):
    path = file(SAMPLE)
    assert contents(read(path, fmt)) == EXPECTED
    ours = capfd.readouterr().out
    assert contents(read(path, fmt, lib=swiglpk), swiglpk) == EXPECTED | {"constant": -7}
    assert ours == capfd.readouterr().out


@pytest.mark.parametrize(
    ("row", "width", "bounds"),
    [
        ("L", 3, (7, 10)),
        ("L", -3, (7, 10)),
        ("G", 3, (10, 13)),
        ("G", -3, (10, 13)),
        ("E", 3, (10, 13)),
        ("E", -3, (7, 10)),
        ("G", 0, (10, 10)),
    ],
)
@pytest.mark.parametrize("lib", [glprs, swiglpk])
def test_ranges(file, row, width, bounds, lib):
    path = file(small(f"RHS\n b r 10\nRANGES\n v r {width}", row))
    assert contents(read(path, lib=lib), lib)["rows"] == [("r", *bounds)]


@pytest.mark.parametrize(
    ("cards", "marked", "expected", "warning"),
    [
        ("LO b x -2", False, (-2, INF, False), ""),
        ("UP b x 3", False, (0, 3, False), ""),
        ("UP b x 1e19", False, (0, 1e19, False), ""),
        ("UP b x -3", False, (0, -3, False), "the lower bound stays 0"),
        ("UP b x -3\n LO b x -5", False, (-5, -3, False), ""),
        ("FX b x 2.5", False, (2.5, 2.5, False), ""),
        ("FR b x", False, (-INF, INF, False), ""),
        ("MI b x\n UP b x -1", False, (-INF, -1, False), ""),
        ("PL b x 7", False, (0, INF, False), ""),
        ("BV b x", False, (0, 1, True), ""),
        ("LI b x 1.5", False, (2, INF, True), ""),
        ("UI b x 2.5", False, (0, 2, True), ""),
        ("UP b x 9\n LI b x 3", False, (3, 9, True), ""),
        ("", True, (0, 1, True), "the upper bound stays 1"),
        ("PL b x", True, (0, INF, True), ""),
        ("FR b x", True, (-INF, INF, True), ""),
        ("LI b x 3", True, (3, INF, True), ""),
        ("UP b x 2.5", True, (0, 2.5, True), ""),
    ],
)
def test_bounds(file, capsys, cards, marked, expected, warning):
    path = file(small(f"BOUNDS\n {cards}".strip(), marked=marked))
    for lib in (glprs, swiglpk):
        _, lower, upper, _, integer, _ = contents(read(path, lib=lib), lib)["cols"][0]
        assert (lower, upper, integer) == expected
    out = capsys.readouterr().out
    assert warning in out
    assert ("warning" in out) == bool(warning)


BY_GLPK = "* Problem:    t\n* Class:      MIP\n* Rows:       1\n*\n"
LOWER_ONLY, NO_LOWER = (small(f"BOUNDS\n {card}", marked=True) for card in ("LO b x 2", "MI b x"))


@pytest.mark.parametrize(
    ("option", "text", "glpks", "other", "usual"),
    [
        ("rhs_negated", small("RHS\n b c 5"), (5, 0, INF), (-5, 0, INF), glprs.GLP_ON),
        ("neg_ub_free", small("BOUNDS\n UP b x -3"), (0, 0, -3), (0, -INF, -3), glprs.GLP_OFF),
        ("int_unbounded", small(marked=True), (0, 0, 1), (0, 0, INF), glprs.GLP_OFF),
        ("int_unbounded", LOWER_ONLY, (0, 2, 1), (0, 2, INF), glprs.GLP_ON),
        ("int_unbounded", NO_LOWER, (0, -INF, 1), (0, -INF, INF), glprs.GLP_ON),
    ],
    ids=range(5),
)
@pytest.mark.parametrize("top", ["", BY_GLPK], ids=["anyone's", "GLPK's"])
def test_a_disputed_reading_is_the_usual_one_or_the_writers_until_chosen(
    file, capsys, option, text, glpks, other, usual, top
):
    for choice in (None, glprs.GLP_OFF, glprs.GLP_ON):
        found = contents(read(file(top + text), parm=glprs.glp_mpscp(**{option: choice})))
        is_on = (usual and not top) if choice is None else choice
        assert (found["constant"], *found["cols"][0][1:3]) == (other if is_on else glpks)
        warned = re.search(f"warning: .*{option}", capsys.readouterr().out)
        assert bool(warned) == (choice is None and not is_on and option != "rhs_negated")


@pytest.mark.parametrize(("top", "size"), [("", INF), (BY_GLPK, 1e20)])
def test_1e20_is_infinite_except_in_a_file_of_glpks(file, top, size):
    found = contents(read(file(top + small("RHS\n b r 1e20\nBOUNDS\n LI b x -1e+20"))))
    assert (found["rows"][0][1:], found["cols"][0][1:3]) == ((-INF, size), (-size, INF))


@pytest.mark.parametrize(
    ("tail", "infinity", "row", "col"),
    [
        ("RHS\n b r 1e30\nBOUNDS\n UP b x 1e+100", None, (-INF, INF), (0, INF)),
        ("RHS\n b r -1e20\nRANGES\n v r 1e30", None, (-INF, -1e20), (0, INF)),
        ("RHS\n b r -1e30\nBOUNDS\n FX b x 1e30", None, (-INF, -1e30), (1e30, 1e30)),
        ("RHS\n b r 1e30\nBOUNDS\n UP b x 1e30", INF, (-INF, 1e30), (0, 1e30)),
        ("RHS\n b r 1e19\nBOUNDS\n UP b x 1e20", 1e20, (-INF, 1e19), (0, INF)),
    ],
)
def test_huge_bound_is_none(file, tail, infinity, row, col):
    found = contents(read(file(small(tail)), parm=glprs.glp_mpscp(infinity=infinity)))
    assert (found["rows"][0][1:], found["cols"][0][1:3]) == (row, col)


@pytest.mark.parametrize(
    ("section", "maximize"),
    [
        ("OBJSENSE\n    MAX", True),
        ("OBJSENSE MAXIMIZE", True),
        ("OBJSENSE\nMAX", True),
        ("OBJSENS\n    MAXIMISE", True),
        ("objsense\n max", True),
        ("OBJSENSE\n    MIN", False),
    ],
)
@pytest.mark.parametrize("fmt", [FIXED, FREE])
def test_objective_sense(file, section, maximize, fmt):
    path = file(SAMPLE.replace("ROWS", f"{section}\nROWS"))
    assert contents(read(path, fmt)) == EXPECTED | {"maximize": maximize}


def test_the_comments_of_our_writer_keep_their_meaning(file, capsys):
    notes = (
        "* glprs: this minimizes the negated objective of a maximization\n"
        "* glprs: the objective's constant is minus its right-hand side\n"
        "* glprs: large bounds are finite\n"
    )
    found = contents(read(file(notes + small("RHS\n b c 5\nBOUNDS\n UP b x 1e30"))))
    assert (found["maximize"], found["constant"], found["cols"][0][2:4]) == (True, 5, (1e30, -1))
    assert contents(read(file("*SENSE:Maximize\n" + small())))["maximize"]
    assert "warning" not in capsys.readouterr().out


def test_objective_row_is_chosen_by_the_parameter_then_by_the_file(file):
    path = file(SAMPLE.replace("ROWS", "OBJNAME\n SPARE\nROWS"))
    found = contents(read(path))
    assert (found["objective"], found["constant"], found["cols"][0][3]) == ("SPARE", 0, 9)
    assert contents(read(path, parm=glprs.glp_mpscp(obj_name="COST"))) == EXPECTED


def test_a_constraint_chosen_as_objective_stays_a_constraint(file):
    found = contents(read(file(SAMPLE), parm=glprs.glp_mpscp(obj_name="MIX")))
    assert [col[3] for col in found["cols"]] == [-1, 0, 4]
    assert (found["rows"], found["constant"]) == (EXPECTED["rows"], 0)


@pytest.mark.parametrize("lib", [glprs, swiglpk])
def test_fixed_format_has_blank_fields_blanks_in_names_and_sequence_numbers(file, lib):
    found = contents(read(file(SPACED), FIXED, lib=lib), lib)
    assert found["name"] == "MYMODEL"
    assert found["rows"] == [("ROW1", -INF, 3)]
    assert found["cols"] == [("COLA", 0, 4, 1, False, {1: 2})]


def test_blank_parameter_replaces_blanks(file):
    path = file(SPACED.replace("ROW1 ", "ROW 1"))
    found = contents(read(path, FIXED, glprs.glp_mpscp(blank=ord("~"))))
    assert (found["name"], found["rows"][0][0], found["cols"][0][0]) == (
        "MY~MODEL",
        "ROW~1",
        "COL~A",
    )


def test_tiny_numbers_are_kept_unless_the_tolerance_is_set(file):
    path = file(small("RHS\n b r 1e-14\nBOUNDS\n LO b x -1e-13").replace("r 2", "r 1e-15"))
    assert contents(read(path))["cols"] == [("x", -1e-13, INF, 1, False, {1: 1e-15})]
    ours = contents(read(path, parm=glprs.glp_mpscp(tol_mps=1e-12)))
    assert ours["cols"] == [("x", 0, INF, 1, False, {})]
    assert ours == contents(read(path, lib=swiglpk), swiglpk)


def test_init_restores_the_defaults():
    parm = glprs.glp_mpscp(blank=35, obj_name="z", tol_mps=0.5)
    glprs.glp_init_mpscp(parm)
    assert (parm.blank, parm.obj_name, parm.tol_mps) == (0, None, 0)


@pytest.mark.parametrize(
    ("text", "fmt", "warning"),
    [
        (re.sub(" +", " ", SAMPLE), FIXED, r":4: warning: not fixed MPS .* read as free MPS"),
        (SAMPLE.replace("    X         SP", " " * 14 + "SP"), FREE, r":11: .* read as fixed MPS"),
        (SAMPLE.replace("+4.", "+4.000000000000000000000"), FIXED, r":15: .* read as free MPS"),
        (re.sub(" +", "\t", SAMPLE), FIXED, r":2: warning: the file holds tabs"),
        (re.sub(" +", "\t", SAMPLE), FREE, r":2: warning: the file holds tabs"),
        (SAMPLE.replace("    X         SP", "\t      SP"), FIXED, r":11: .*tabs.* as fixed MPS"),
        (SAMPLE + "NOTES\n a b\n", FREE, r":25: warning: the text after ENDATA is ignored"),
        (SAMPLE.replace("RANGES", " B2 MIX 6\nRANGES"), FREE, r":19: .*'B2' is ignored"),
        (SAMPLE.replace("ENDATA", " UP B2 Y 1\nENDATA"), FREE, r":24: .*'B2' is ignored"),
        (SAMPLE.replace("RANGES", " B SPARE 6\nRANGES"), FREE, r":19: .*row 'SPARE' is ignored"),
        (SAMPLE.replace("BOUNDS", " R COST 6\nBOUNDS"), FREE, r":21: .*row 'COST' is ignored"),
        (re.sub(r"(?s)(    X +SP.*?\n)(.*)RHS", r"\2\1RHS", SAMPLE), FIXED, r":15: .*'X' resumes"),
    ],
    ids=range(12),
)
def test_file_is_read_with_one_warning(file, capsys, text, fmt, warning):
    assert contents(read(file(text), fmt)) == EXPECTED
    out = capsys.readouterr().out
    assert re.search("model.mps" + warning, out)
    assert out.count("warning") == 1


SAVED_OTHERWISE = {
    **{way: saved(SAMPLE) for way, saved in WAYS_TO_SAVE.items()},
    "lower-case keywords": re.sub(
        r"(?m)^[A-Z]+|^ [A-Z]+|'[A-Z]+'", lambda word: word[0].lower(), SAMPLE
    ),
    "D exponent": SAMPLE.replace("3e2", "3D2"),
    "infinity": SAMPLE.replace("MI BND       Z", "LO BND       Z            -Infinity"),
    "no vector names": re.sub(r" (B|R|BND) ", lambda word: " " * len(word[0]), SAMPLE),
    "tab and Latin-1 in a comment": b"*\t\xe9\n" + SAMPLE.encode(),
    "1e30": SAMPLE.replace("MI BND       Z", "LO BND       Z                -1e30"),
    "1e20": SAMPLE.replace("MI BND       Z", "LO BND       Z               -10E20"),
    "comments after the data": re.sub(r"(?m)^(?!NAME).+", r"\g<0>   *at 2 a ton", SAMPLE),
    "comments close to the data": re.sub(r"(?m)^ .+", r"\g<0> * a note", SAMPLE),
    "indented comments": SAMPLE.replace("\n", "\n  * X COST 5\n   *note\n"),
    "a bound twice": re.sub("( UP .*\n)", r"\1\1", SAMPLE),
    "a right-hand side twice": re.sub("(    B  +MIX.*\n)", r"\1\1", SAMPLE),
    "OBJNAME on its line": SAMPLE.replace("ROWS", "OBJNAME COST\nROWS"),
    "OBJNAME's word in column 1": SAMPLE.replace("ROWS", "OBJNAME\nCOST\nROWS"),
    "OBJSENSE before NAME": "OBJSENSE\n MIN\n" + SAMPLE,
    "OBJSENSE against a comment": "*SENSE:Maximize\nOBJSENSE MIN\n" + SAMPLE,
}


@pytest.mark.parametrize("way", SAVED_OTHERWISE)
@pytest.mark.parametrize("fmt", [FIXED, FREE])
def test_other_ways_to_save_the_file_give_the_same_problem(file, capsys, way, fmt):
    assert contents(read(file(SAVED_OTHERWISE[way]), fmt)) == EXPECTED
    assert "warning" not in capsys.readouterr().out


def test_one_warning_covers_the_right_hand_sides_of_all_free_rows(file, capsys):
    read(file("ROWS\n N c\n N a\n N b\nCOLUMNS\nRHS\n B a 1 b 2\nENDATA\n"))
    warnings = re.findall(r":7: warning: (.*)", capsys.readouterr().out)
    assert warnings == ["the right-hand side for free row 'a' is ignored (likewise 1 more)"]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *((name, "latin-1") for name in ("µ1", "naïve", "ø", "ì", "Größe", "São_João", "°C")),
        ("cost_€", "cp1252"),
        ("倉庫の在庫", "shift_jis"),
        ("производство_завода", "cp1251"),
    ],
)
def test_the_encoding_of_a_name_that_is_not_utf8_is_guessed(file, capsys, name, encoding):
    path = file(small().replace(" x ", f" {name} ").encode(encoding))
    assert contents(read(path))["cols"][0][0] == name
    assert f"name '{name}' is not UTF-8; such names are read as " in capsys.readouterr().out


def test_names_are_utf8_or_else_latin1_with_a_warning(file, capsys):
    for encoding, warned in (("utf-8", False), ("utf-16", False), ("latin-1", True)):
        path = file(small().replace(" x ", " café ").encode(encoding))
        assert contents(read(path))["cols"][0][0] == "café"
        assert (":7: warning: name 'café' is not UTF-8" in capsys.readouterr().out) == warned


def test_the_letters_that_cplex_cannot_encode_become_underscores(file, capsys):
    found = contents(read(file(small("BOUNDS\n UP b x 4").replace(" x ", " x[\x1a\x1a] "))))
    assert found["cols"] == [("x[__]", 0, 4, 1, False, {1: 2})]
    assert ":7: warning: name 'x[\\x1a\\x1a]' has lost letters" in capsys.readouterr().out


def test_a_name_may_start_with_a_star(file):
    text = small("BOUNDS\n UP b x 4").replace(" x", " *x").replace(" r", " *")
    assert contents(read(file(text)))["cols"] == [("*x", 0, 4, 1, False, {1: 2})]


@pytest.mark.parametrize(
    ("top", "name"),
    [
        ("", "spare"),
        ("* Generated by MPModelProtoExporter\n", "x2"),
        ("*SENSE:Minimize\n", "x2"),
        ("OBJSENSE\n MIN\n", "x2"),
    ],
)
def test_a_column_may_be_named_in_bounds_alone(file, capsys, top, name):
    found = contents(read(file(top + small(f"BOUNDS\n LI b {name} -1\n UI b {name} 3"))))
    assert found["cols"] == [("x", 0, INF, 1, False, {1: 2}), (name, -1, 3, 0, True, {})]
    assert ("'spare' is not in COLUMNS" in capsys.readouterr().out) == (not top)


def test_a_fixed_column_whose_name_starts_with_a_dollar_is_not_taken_for_a_comment(file):
    path = file(SAMPLE.replace("    X    ", "    $X   "))
    assert contents(read(path, FREE))["cols"][0] == ("$X", *EXPECTED["cols"][0][1:])


def test_an_unclosed_marker_holds_to_the_end(file, capsys):
    path = file(re.sub(".*INTEND.*\n", "", SAMPLE))
    assert [col[4] for col in contents(read(path))["cols"]] == [False, True, True]
    assert ":12: warning: 'INTORG' is never closed" in capsys.readouterr().out


def test_a_file_may_have_no_name_rows_or_columns(file, capsys):
    found = contents(read(file("ROWS\nCOLUMNS\nENDATA\n")))
    assert found == contents(glprs.glp_create_prob())
    assert "the objective is zero" in capsys.readouterr().out


BAD_FILES = [
    ("", 1, "the file holds no data"),
    (" x c 1\nROWS\n", 1, "expected NAME or ROWS in column 1, found 'X'"),
    ("Minimize\n obj: x\nEnd\n", 1, "unknown section 'Minimize'"),
    (small().replace("ROWS\n", ""), 9, "the ROWS section is missing"),
    (small().replace("ROWS", " junk\nROWS"), 2, "expected ROWS in column 1, found 'JUNK'"),
    (small().replace("ENDATA\n", ""), 9, "the file ends without ENDATA"),
    (small("QUADOBJ\n x x 1"), 9, "section QUADOBJ is refused: quadratic terms"),
    (small() + "QMATRIX\n x x 1\n", 11, "section QMATRIX is refused"),
    (small("WEIGHTS"), 9, "unknown section 'WEIGHTS'"),
    (small("RHS\nRHS"), 10, "a second RHS section"),
    (small("RHS r 5"), 9, "unexpected 'r' after RHS"),
    (small("OBJSENSE\n UP"), 10, "OBJSENSE must be MIN or MAX, not 'UP'"),
    (small("OBJSENSE MAX\n MIN"), 10, "OBJSENSE takes exactly one word"),
    (small("OBJSENSE"), 9, "OBJSENSE takes exactly one word"),
    (small("OBJNAME q"), 9, "objective row 'q' not found"),
    (small(row="X"), 4, "unknown row type 'X'"),
    (small(row="L r\n G"), 5, "row 'r' is defined twice"),
    (small(row="L\n L"), 4, "missing row name"),
    (small(row="L q"), 4, "unexpected 'r'"),
    (small(" y q 1"), 9, "unknown row 'q'"),
    (small(" y r"), 9, "missing number"),
    (small(" y r 1 c"), 9, "missing number"),
    (small(" y r 1 c 2 r 3"), 9, "unexpected 'r'"),
    (small(" y r 1,5"), 9, "'1,5' is not a number"),
    (small(" y r 1_000"), 9, "'1_000' is not a number"),
    (small(" y r nan"), 9, "'nan' is not a number"),
    (small(" y r\xa01"), 9, r"unknown row 'r\xa01'"),
    (small(" y\xa0r\xa01"), 9, "line 9 holds U+00A0, no-break space"),
    (small(" y r 1e999"), 9, "infinite coefficient of column 'y' in row 'r'"),
    (small(" x r 3"), 9, "duplicate coefficient of column 'x' in row 'r'"),
    (small(" y r 1\n x c 3"), 10, "duplicate coefficient of column 'x' in row 'c'"),
    (small(" y r 1\n m 'MARKER' 'INTORG'\n y c 1"), 11, "column 'y' lies on both sides"),
    (small(" m 'MARKER' 'SOSORG'"), 9, "marker ''SOSORG'' is not supported"),
    (small(" m 'MARKER' 'INTORG' r"), 9, "unexpected text after the marker"),
    (small(" y\x00z r 1"), 9, r"name 'y\x00z' holds a control character"),
    (small(f" {'y' * 256} r 1"), 9, "is longer than 255 characters"),
    (small(" y r one\n z q 1"), 9, "'one' is not a number"),
    (small("RHS\n b r 1 r 2"), 10, "duplicate right-hand side for row 'r'"),
    (small("RHS\n b r"), 10, "missing number"),
    (small("RHS\n b r 1\n b2 q 1"), 11, "unknown row 'q'"),
    (small("RHS\n b r -inf"), 10, "row 'r' cannot have this infinite right-hand side"),
    (small("RHS\n b c inf"), 10, "row 'c' cannot have this infinite right-hand side"),
    (small("RHS\n b r inf\nRANGES\n v r 1"), 12, "has a range and an infinite right-hand side"),
    (small("RANGES\n v r 1\n v r 2"), 11, "duplicate range for row 'r'"),
    (small("BOUNDS\n UP b y 1"), 10, "unknown column 'y'; is 'x' meant?"),
    (small(" flow r 1\nBOUNDS\n LO b flow 1\n UP b Flwo 2"), 12, "is 'flow' meant?"),
    (small("BOUNDS\n FR y 0"), 10, "unknown column '0'"),
    (small(" y r 2 * 3"), 9, "unknown row '*'"),
    (small(" y r 2 *note\n z q 1"), 10, "unknown row 'q'"),
    (small("RHS\n b r 1\n b2 c 2"), 11, "a second RHS vector, 'b2', has a right-hand side for"),
    (small("RANGES\n v c 0\n w r 2"), 11, "has a range for row 'r' that the first, 'v', lacks"),
    (small("BOUNDS\n LO b x 1\n UP d x 2"), 11, "second BOUNDS vector, 'd', has a bound for"),
    (small(" y r 1\nBOUNDS\n UP b x 1\n UP d x 2\n UP d y 2"), 13, "a bound for column 'y'"),
    (small(row="L \x1a\n G \x1a\n E"), 5, "is defined twice; CPLEX writes"),
    (small(" \x1a c 1\n y c 1\n \x1a r 1"), 11, "two columns are named"),
    (small("BOUNDS\n UP b x"), 10, "missing number"),
    (small("BOUNDS\n XX b x 1"), 10, "unknown bound type 'XX'"),
    (small("BOUNDS\n FR b x\n UP b x 1"), 11, "duplicate upper bound for column 'x'"),
    (small("BOUNDS\n LO b x inf"), 10, "infinite lower bound for column 'x'"),
    (small("BOUNDS\n LO b x 1.7976931348623157e308"), 10, "infinite lower bound"),
    ("ROWS\nCOLUMNS\n x r 1 r 1\nENDATA\n", 3, "unknown row 'r'"),
    ("ROWS\nCOLUMNS\nRHS\n b r 1 r 1\nENDATA\n", 4, "unknown row 'r'"),
    ("ROWS\nCOLUMNS\nBOUNDS\n UP b x 1\nENDATA\n", 4, "unknown column 'x'"),
    (SPACED.replace("  4", "4 4"), 11, "'4 4' is not a number"),
    (SPACED.replace("   3", "   1234"), 9, "'1234' does not lie in a field of the fixed format"),
    ("ROWS\nCOLUMNS\n x r 1 r 2\nENDATA\n", 3, "unknown row 'r'"),
]


@pytest.mark.parametrize(("text", "line", "cause"), BAD_FILES, ids=[case[2] for case in BAD_FILES])
def test_bad_file_is_named_with_line_and_cause_and_changes_nothing(file, capsys, text, line, cause):
    problem = read(file(SAMPLE))
    path = file(text)
    assert_refused(glprs.glp_read_mps(problem, FREE, None, path), capsys, path, line, cause)
    assert contents(problem) == EXPECTED


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (gzip.compress(SAMPLE.encode())[:-9], "the compressed data is damaged"),
        (gzip.compress(SAMPLE.encode())[:-8] + bytes(8), "the compressed data is damaged"),
        (bz2.compress(SAMPLE.encode())[:20] + bytes(99), "the compressed data is damaged"),
        (lzma.compress(SAMPLE.encode())[:40] + bytes(99), "the compressed data is damaged"),
        (SAMPLE.encode("utf-16")[:-1], "the file starts as UTF-16 but is not"),
    ],
    ids=range(5),
)
def test_damaged_file_is_refused(file, capsys, data, cause):
    assert glprs.glp_read_mps(glprs.glp_create_prob(), FREE, None, file(data)) == 1
    assert f"model.mps: {cause}" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("name", "cause"),
    [("none.mps", "No such file"), ("", "Permission" if os.name == "nt" else "Is a directory")],
)
def test_file_that_cannot_be_opened_is_reported(tmp_path, capsys, name, cause):
    assert glprs.glp_read_mps(glprs.glp_create_prob(), FREE, None, tmp_path / name) == 1
    assert f"Unable to open '{tmp_path / name}' - {cause}" in capsys.readouterr().out


def test_mutated_files_are_refused_cleanly_or_read_as_glpk_reads_them(file, capfd):
    rng = random.Random(1)
    pieces = [*"$*\n\t 1-.eX", "COST", "RHS", "'MARKER'", "   ", "inf", "\xff", ""]
    compared = 0
    for _ in range(1500):
        text = mutated(rng, rng.choice([SAMPLE, SPACED]), pieces)
        path, fmt = file(text), rng.choice([FIXED, FREE])
        ours, theirs = glprs.glp_create_prob(), swiglpk.glp_create_prob()
        if glprs.glp_read_mps(ours, fmt, AS_GLPK, path):
            assert re.search(r"model.mps:\d+: ", capfd.readouterr().out)
        elif swiglpk.glp_read_mps(theirs, fmt, None, str(path)) == 0:
            # GLPK cuts a title that overruns its field, where we keep the whole word.
            unnamed = {"name": None}
            assert contents(ours) | unnamed == contents(theirs, swiglpk) | unnamed, text
            compared += 1
        swiglpk.glp_delete_prob(theirs)
    assert compared > 100


@pytest.mark.parametrize("routine", [glprs.glp_read_mps, glprs.glp_write_mps])
@pytest.mark.parametrize(
    ("position", "value", "error", "named"),
    [
        (0, None, TypeError, "glp_prob"),
        (1, 3, glprs.GlpError, "fmt = 3"),
        (1, "free", TypeError, "fmt = 'free'"),
        (2, {}, TypeError, "parm = {}"),
        (2, glprs.glp_mpscp(blank=10), glprs.GlpError, "parm.blank = 10"),
        (2, glprs.glp_mpscp(obj_name=1), TypeError, "parm.obj_name = 1"),
        (2, glprs.glp_mpscp(tol_mps=float("nan")), glprs.GlpError, "parm.tol_mps = nan"),
        (2, glprs.glp_mpscp(tol_mps="0"), TypeError, "parm.tol_mps = '0'"),
        (2, glprs.glp_mpscp(rhs_negated=2), glprs.GlpError, "parm.rhs_negated = 2"),
        (2, glprs.glp_mpscp(infinity=0), glprs.GlpError, "parm.infinity = 0"),
        (2, glprs.glp_mpscp(max_as="max"), glprs.GlpError, "parm.max_as = 'max'"),
        (3, 1, TypeError, "fname = 1"),
        (3, "a\0b", glprs.GlpError, "null character"),
    ],
)
def test_wrong_call_names_the_routine_and_the_cause(file, routine, position, value, error, named):
    arguments = [glprs.glp_create_prob(), FREE, None, file(SAMPLE)]
    arguments[position] = value
    with pytest.raises(error, match=f"{routine.__name__}: .*{re.escape(named)}"):
        routine(*arguments)


def test_importing_the_package_loads_neither_numpy_nor_the_grammars():
    code = "import glprs, sys; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "glprs" in loaded
    assert not {"numpy", "gzip", "glprs._formats.mps.reader"} & set(loaded)
