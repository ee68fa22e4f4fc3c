"""Typing mistakes are refused with their line. The same names pass where a program wrote them."""

import csv

import glprs
import pytest
import swiglpk

from tests.support.file_problems import FREE, INF, build, contents
from tests.support.formats import assert_refused, read_as, save
from tests.support.paths import DATA

MODEL = """\
Maximize
 gain: 3 x + 2 y + z(1,2)
Subject To
 cap: 2.5 x + 2 y + z(1,2) <= 7
 mix: x - y <= 1.5
Bounds
 x <= 4
Generals
 x z(1,2)
Binaries
 y
End
"""
NEW = "would be a new variable"
TYPOS = [
    (" x z", " x, z", 9, f"'x,' {NEW}"),
    (" x z", " x,z", 9, f"'x,z(1,2)' {NEW}"),
    (" x z", " x ,z", 9, f"',z(1,2)' {NEW}"),
    (" x z", " x , z", 9, f"',' {NEW}"),
    (" x z", " x; z", 9, f"'x;' {NEW}"),
    (" x z(1,2)", " {x, z(1,2)}", 9, f"'{{x,' {NEW}"),
    (" x z", " x...z", 9, f"'x...z(1,2)' {NEW}"),
    (" x z", " x ... z", 9, f"'...' {NEW}"),
    (" y\nEnd", " y;\nEnd", 11, f"'y;' {NEW}"),
    (" y\nEnd", " y.\nEnd", 11, f"'y.' {NEW}"),
    (" y\nEnd", " y # a switch\nEnd", 11, f"'#' {NEW}"),
    ("(1,2)\nSubject", "(1,2);\nSubject", 2, f"'z(1,2);' {NEW}"),
    ("(1,2)\nSubject", "(1,2) + 5 ;\nSubject", 2, f"';' {NEW}"),
    ("(1,2)\nSubject", "(1,2) + 5;\nSubject", 2, "'5;' would make a new variable ';'"),
    (" x <= 4", " 0 <= x,y <= 4", 7, f"'x,y' {NEW}"),
    ("Bounds", " x,y >= 0\nBounds", 6, f"'x,y' {NEW}"),
    ("2.5 x", "2,5x", 4, "'2,5x' would make a new variable ',5x'; write a number with a decimal"),
    ("2.5 x", "1,000x", 4, "without commas"),
    ("2.5 x", "2,5 x", 4, "with a decimal point"),
    ("2.5 x", ",5x", 4, f"',5x' {NEW}"),
    ("<= 1.5", "<= 1,5", 5, "with a decimal point"),
    ("<= 4", "<= 4,5", 7, "with a decimal point"),
    ("2.5 x", "1'000x", 4, "would make a new variable"),
    ("2.5 x", "1_000x", 4, "would make a new variable '_000x'"),
    ("2.5 x", "5/2x", 4, "would make a new variable '/2x'"),
    ("2.5 x", "2\xb7x", 4, "would make a new variable"),
    ("2.5 x", "5 x/2", 4, f"'x/2' {NEW}"),
    ("x - y", "2(x - y)", 5, "would make a new variable '(x'"),
    ("x - y", "2 (u - v)", 5, "parentheses do not group terms"),
    ("x - y", "x - y)", 5, f"'y)' {NEW}"),
    ("Binaries", "Binarys", 10, "unknown section 'Binarys'; is Binary meant?"),
    ("Binaries\n", "Bianries", 10, "unknown section 'Bianries'; is Binaries meant?"),
    ("Binaries", " Binarys", 10, "unknown section 'Binarys'"),
    ("Binaries", "Binaries;", 10, "unknown section 'Binaries;'"),
    ("Binaries", "Boolean", 10, "unknown section 'Boolean'"),
    ("Binaries", "Free", 10, "unknown section 'Free'"),
    ("Generals", "Intergers", 8, "unknown section 'Intergers'; is Integers meant?"),
    ("Bounds", "Bonds", 6, "unknown section 'Bonds'; is Bounds meant?"),
    ("Bounds\n x <= 4", "Bonds\n - x >= -4", 6, "unknown section 'Bonds'"),
    ("Subject To", "Subjet To", 3, "is Subject To meant?"),
    ("Maximize", "Maximze", 1, "is Maximize meant?"),
    ("End", "Edn", 12, "unknown section 'Edn'"),
]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "model.lp"


def read_lp(path, text):
    return glprs.glp_read_lp(glprs.glp_create_prob(), None, save(path, text))


@pytest.mark.parametrize(("right", "wrong", "line", "cause"), TYPOS, ids=[s[1] for s in TYPOS])
def test_a_typo_is_refused_with_its_line_and_cause(path, capsys, right, wrong, line, cause):
    assert MODEL.count(right) == 1
    assert_refused(read_lp(path, MODEL.replace(right, wrong)), capsys, path, line, cause)


@pytest.mark.parametrize("sign", ["\\* Problem: plan *\\", "\\ENCODING=ISO-8859-1"])
@pytest.mark.parametrize(
    ("right", "wrong", "line"), [(" x z", " x, z", 10), ("Binaries", "Binarys", 11)]
)
def test_so_is_one_in_a_programs_file_that_the_program_cannot_have_made(
    path, capsys, sign, right, wrong, line
):
    text = f"{sign}\n{MODEL.replace(right, wrong)}"
    assert_refused(read_lp(path, text), capsys, path, line, wrong.split()[0])


def test_a_variable_that_is_only_declared_is_read_with_a_warning(path, capsys):
    found = contents(read_as("lp", save(path, MODEL.replace(" x z", " X z"))))
    assert [col[0] for col in found["cols"]] == ["x", "y", "z(1,2)", "X"]
    assert ":9: warning: variable 'X' is in no row and has no cost" in capsys.readouterr().out


@pytest.mark.parametrize("name", ["x,y", "x;", "a,b", "x(1;2)", "x/2", ",5x", "Binarys"])
def test_a_name_that_is_used_like_one_is_no_typo(path, capsys, name):
    found = contents(read_as("lp", save(path, MODEL.replace("z(1,2)", name))))
    assert found["cols"][2] == (name, 0, INF, 1, True, {1: 1})
    assert "warning" not in capsys.readouterr().out


SUSPICIOUS = ["x,", "x;", "x,y", ",", ",5x", "x/2", "(x", "y)", "Binarys"]


@pytest.mark.parametrize("name", SUSPICIOUS)
@pytest.mark.parametrize("row", [1, 2], ids=["in a row", "in a dropped row"])
def test_glpk_may_write_any_such_name(path, name, row):
    cols = [(n, 0, INF, 1, True, {1: 1}) for n in "xy"] + [(name, 0, INF, 0, True, {row: 2})]
    problem = build([("r", 1, INF), ("free", -INF, INF)], cols, lib=swiglpk)
    assert swiglpk.glp_write_lp(problem, None, str(path)) == 0
    assert contents(read_as("lp", path)) == contents(read_as("lp", path, lib=swiglpk), swiglpk)


@pytest.mark.parametrize("name", [*SUSPICIOUS, "bin"])
@pytest.mark.parametrize(
    "top",
    [
        "\\Problem name: \n\nMinimize\nOBJROW: x + y\nSubject To\nr: x >= 1\nIntegers\n",
        "\\ SCIP STATISTICS\nMinimize\n Obj: +1 x +1 y\nSubject to\n r: +1 x >= +1\nGenerals\n ",
    ],
    ids=["Cbc", "SCIP"],
)
def test_some_programs_name_an_unused_column_only_in_the_list_of_integers(path, top, name):
    found = contents(read_as("lp", save(path, f"{top}x {name} y\nEnd\n")))
    assert [(col[0], col[4]) for col in found["cols"]] == [("x", True), ("y", True), (name, True)]


SAMPLES = """
pulp-integer.mps xpress-infinity.mps highs-constant.mps cbc-free-after-upper.lp one-line.lp
ortools-unused-column.mps cplex-non-latin-names.mps trailing-comment.mps comma-generals.lp
misspelt-section.lp decimal-comma.lp two-rhs.mps
"""


@pytest.mark.skipif(not (DATA / "faults").is_dir(), reason="needs the shared data")
@pytest.mark.parametrize("name", SAMPLES.split())
def test_a_shared_sample_gives_its_reference_value(name):
    with open(DATA / "faults" / "reference.tsv") as table:
        right = next(r["right"] for r in csv.DictReader(table, delimiter="\t") if r["name"] == name)
    p, file = glprs.glp_create_prob(), DATA / "faults" / name
    is_lp = file.suffix == ".lp"
    code = glprs.glp_read_lp(p, None, file) if is_lp else glprs.glp_read_mps(p, FREE, None, file)
    assert code == (right == "refused")
    if right != "refused":
        assert glprs.glp_simplex(p, None) == 0
        assert (glprs.glp_get_status(p) == glprs.GLP_UNBND) == (right == "unbounded")
    if right not in ("refused", "unbounded"):
        assert glprs.glp_intopt(p, None) == 0
        assert glprs.glp_mip_obj_val(p) == pytest.approx(float(right))
