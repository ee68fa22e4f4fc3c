"""Problems in GLPK's own format."""

import random
import re
import sys

import glprs
import pytest
import swiglpk

from tests.support.file_problems import INF, build, contents
from tests.support.formats import (
    WAYS_TO_SAVE,
    any_double,
    assert_refused,
    awkward_contents,
    eighths,
    glpsol,
    mutated,
    random_contents,
    read_as,
    save,
    unnamed,
)

SAMPLE = """\
c Row 2 and column 2 have no line, and the others come in any order.
p mip max 4 4 3
a 4 3 -0.5
n p plan
n z gain
i 1 d -1.5 4
n i 1 band
i 3 f
i 4 u 1e30
j 1 i l 2
j 3 c s 7
j 4 b
n j 3 c
a 0 0 2.5
a 0 1 3
a 1 1 2
a 2 3 1e-300
e o f
"""
EXPECTED = {
    "name": "plan",
    "objective": "gain",
    "maximize": True,
    "constant": 2.5,
    "rows": [("band", -1.5, 4), (None, 0, 0), (None, -INF, INF), (None, -INF, 1e30)],
    "cols": [
        (None, 2, INF, 3, True, {1: 2}),
        (None, 0, 1, 0, True, {}),
        ("c", 7, 7, 0, False, {2: 1e-300, 4: -0.5}),
        (None, 0, 1, 0, True, {}),
    ],
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "MODEL.GLP"


def write(path, data, lib=glprs):
    assert lib.glp_write_prob(build(**data, lib=lib), 0, str(path)) == 0
    return path


def read(path, lib=glprs):
    return contents(read_as("prob", path, lib=lib), lib)


def test_sample_is_read_as_by_hand_and_with_glpks_messages(path, capfd):
    assert read(save(path, SAMPLE)) == EXPECTED
    ours = capfd.readouterr().out
    assert read(path, swiglpk) == EXPECTED
    assert ours == capfd.readouterr().out


@pytest.mark.parametrize("way", WAYS_TO_SAVE)
def test_other_ways_to_save_the_file_give_the_same_problem(path, way):
    assert read(save(path, WAYS_TO_SAVE[way](SAMPLE))) == EXPECTED


def test_every_bit_is_kept(path):
    rng = random.Random(1)
    for _ in range(200):
        data = random_contents(rng, any_double) | {"maximize": rng.random() < 0.5}
        assert read(write(path, data)) == data


def test_we_and_glpk_read_each_others_files(path):
    rng = random.Random(2)
    for data in [EXPECTED, *(random_contents(rng, eighths) for _ in range(100))]:
        assert read(write(path, data), swiglpk) == data
        assert read(write(path, data, swiglpk)) == data


def test_glpsol_gives_the_problem_back(path):
    again = path.with_name("again.glp")
    glpsol("--glp", write(path, EXPECTED), "--check", "--wglp", again)
    assert read(again) == EXPECTED


def test_no_name_changes_the_meaning_of_a_file(path):
    rng = random.Random(3)
    for _ in range(100):
        data = awkward_contents(rng)
        assert unnamed(read(write(path, data))) == unnamed(data)
        assert read(path, swiglpk) == read(path)


def test_blanks_in_names_are_replaced_by_us_and_read_from_glpk(path, capsys):
    names = ["a b", "a_b", "c d", None, "twice", "twice"]
    data = {"rows": [(name, 0, 0) for name in names]}
    assert [row[0] for row in read(write(path, data))["rows"]] == ["r_1", "a_b", "c_d", *names[3:]]
    assert "2 names had to change" in capsys.readouterr().out
    assert read(write(path, data, swiglpk))["rows"] == data["rows"]


def test_the_greatest_double_is_no_bound_although_glpk_rounds_it_up(path):
    problem = build(cols=[("x", 0, 1, 0, False, {})], lib=swiglpk)
    swiglpk.glp_set_col_bnds(problem, 1, glprs.GLP_DB, -INF, sys.float_info.max)
    assert swiglpk.glp_write_prob(problem, 0, str(path)) == 0
    assert read(path)["cols"][0][1:3] == (-INF, INF)


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        (SAMPLE, "c\n", 1, "the file holds no data"),
        ("p mip", "s mip", 2, "the first line's letter must be p, not 's'"),
        ("mip", "qp", 2, "must be lp or mip, not 'qp'"),
        ("4 4 3", "4 4", 2, "missing number of non-zeros"),
        ("4 4 3", "4 4 3 9", 2, "unexpected '9'"),
        ("4 4 3", "4 -4 3", 2, "number of columns must be a whole number from 0 to 100000000"),
        ("4 4 3", "99999999999 4 3", 2, "number of rows must be a whole number"),
        ("4 4 3", "4 99999999 3", 2, "4 rows and 99999999 columns are too many for 18 lines"),
        ("4 4 3", "4 4 500000000", 2, "announces 500000000 non-zeros, but has 3"),
        ("e o f\n", "", 17, "the file ends without its line 'e'"),
        ("i 3 f", "x 3 f", 8, "must be one of i, j, a, n, not 'x'"),
        ("i 3 f", "i 5 f", 8, "the row number must be a whole number from 1 to 4, not '5'"),
        ("i 3 f", "i 1 f", 8, "a second such line for row 1"),
        ("i 3 f", "i 3 q", 8, "type of bounds"),
        ("i 3 f", "i 3 f 1", 8, "unexpected '1'"),
        ("i 3 f", "i 3 d 1", 8, "missing upper bound"),
        ("i 3 f", "i 3 l nan", 8, "the lower bound must be a number, not 'nan'"),
        ("i 3 f", "i 3 s inf", 8, "no value can meet"),
        ("j 4 b", "j 4 b l 1", 12, "unexpected 'l'"),
        ("a 1 1 2", "a 1 0 2", 16, "only the objective can have a constant"),
        ("a 1 1 2", "a 1 1.5 2", 16, "column number must be a whole number"),
        ("a 1 1 2", "a 1 1 1e999", 16, "the coefficient is infinite"),
        ("a 1 1 2", "a 4 3 2", 16, "a second coefficient for row 4, column 3"),
        ("n z gain", "n p gain", 5, "a second name for the problem"),
        ("n j 3 c", "n j 3", 13, "missing name"),
    ],
    ids=range(25),
)
def test_bad_file_is_named_with_line_and_cause_and_changes_nothing(
    path, capsys, old, new, line, cause
):
    problem = read_as("prob", save(path, SAMPLE))
    save(path, SAMPLE.replace(old, new))
    assert_refused(glprs.glp_read_prob(problem, 0, path), capsys, path, line, cause)
    assert contents(problem) == EXPECTED


def test_mutated_files_are_refused_cleanly_or_read_as_glpk_reads_them(path, capfd):
    rng = random.Random(4)
    compared = 0
    for _ in range(500):
        save(path, mutated(rng, SAMPLE, [*"\n 0123-.cijaefdl", "inf", ""]))
        ours, theirs = glprs.glp_create_prob(), swiglpk.glp_create_prob()
        if glprs.glp_read_prob(ours, 0, path):
            assert re.search(r"MODEL.GLP:\d+: ", capfd.readouterr().out)
        elif swiglpk.glp_read_prob(theirs, 0, str(path)) == 0:
            assert contents(ours) == contents(theirs, swiglpk), path.read_text()
            compared += 1
        swiglpk.glp_delete_prob(theirs)
    assert compared > 30


@pytest.mark.parametrize("routine", [glprs.glp_read_prob, glprs.glp_write_prob])
def test_flags_must_be_zero(path, routine):
    with pytest.raises(glprs.GlpError, match=f"{routine.__name__}: flags = 1"):
        routine(glprs.glp_create_prob(), 1, path)
