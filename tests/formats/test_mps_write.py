"""Writing MPS files: what we, GLPK and HiGHS read back, and writes that fail."""

import bz2
import gzip
import lzma
import os
import random
import stat
import subprocess
import sys
from decimal import Decimal

import glprs
import highspy
import pytest
import swiglpk

from tests.support import problems
from tests.support.child_processes import on_posix
from tests.support.file_problems import AS_GLPK, FIXED, FREE, INF, build, contents, read
from tests.support.formats import (
    any_double,
    awkward_contents,
    eighths,
    glpsol,
    random_contents,
    unnamed,
)

SMALL = {
    "name": "SMALL",
    "objective": "COST",
    "maximize": False,
    "constant": 2.5,
    "rows": [("CAP", -INF, 10), ("BAND", 1, 4)],
    "cols": [
        ("X", 0, INF, 1, True, {1: 2, 2: -0.5}),
        ("EMPTY", -INF, 3, 0, False, {}),
    ],
}
SMALL_FIXED = """\
* Problem:    SMALL
* Class:      MIP
* Rows:       2
* Columns:    3 (1 integer)
* Non-zeros:  2
* Format:     Fixed MPS
* glprs: the last column stands for the objective's constant
*
NAME          SMALL
ROWS
 N  COST
 L  CAP
 G  BAND
COLUMNS
    M0000001  'MARKER'                 'INTORG'
    X         COST                 1   CAP                  2
    X         BAND              -0.5
    M0000001  'MARKER'                 'INTEND'
    EMPTY     COST                 0
    CONSTANT  COST               2.5
RHS
    V0000001  CAP                 10   BAND                 1
RANGES
    V0000001  BAND                 3
BOUNDS
 PL V0000001  X
 MI V0000001  EMPTY
 UP V0000001  EMPTY                3
 FX V0000001  CONSTANT             1
ENDATA
"""


@pytest.fixture
def path(tmp_path):
    return tmp_path / "model.mps"


def write(path, data, fmt=FREE, parm=None):
    assert glprs.glp_write_mps(build(**data), fmt, parm, path) == 0
    return path


def test_fixed_layout(path, capsys):
    assert write(path, SMALL, FIXED).read_text() == SMALL_FIXED
    assert (
        capsys.readouterr().out == f"Writing problem data to '{path}'...\n30 records were written\n"
    )


def test_free_format_keeps_every_bit(path):
    rng = random.Random(2)
    for _ in range(600):
        data = random_contents(rng, any_double) | {"maximize": rng.random() < 0.5}
        assert contents(read(write(path, data))) == data


@pytest.mark.parametrize("constant", [sys.float_info.max, -sys.float_info.max])
def test_the_largest_number_is_a_finite_constant(path, constant):
    assert glprs.glp_write_mps(build(constant=constant), FREE, None, path) == 0
    assert contents(read(path))["constant"] == constant


def test_bounds_that_no_double_bridges_survive_and_other_readers_come_close(path):
    lower, upper = -0.9, 1.5000000000000002
    width = upper - lower
    assert lower + width != upper
    assert upper - width != lower
    write(path, {"rows": [("r", lower, upper)]})
    assert contents(read(path))["rows"] == [("r", lower, upper)]
    theirs = contents(read(path, lib=swiglpk), swiglpk)["rows"][0]
    assert theirs[1:] == pytest.approx((lower, upper), rel=1e-15)


@pytest.mark.parametrize("fmt", [FIXED, FREE])
def test_we_and_glpk_read_each_others_files(path, fmt, capsys):
    rng = random.Random(3)
    for _ in range(200):
        data = random_contents(rng, eighths)
        write(path, data, fmt)
        assert contents(read(path, fmt)) == data
        assert "warning" not in capsys.readouterr().out.lower()
        as_it_stands = contents(read(path, fmt, glprs.glp_mpscp(restore=glprs.GLP_OFF)))
        assert contents(read(path, fmt, lib=swiglpk), swiglpk) == as_it_stands
        theirs = read(write(path, data, fmt, AS_GLPK), fmt, lib=swiglpk)
        assert contents(theirs, swiglpk) == data
        # GLPK ends the process when it writes a column of a problem without rows.
        if data["rows"]:
            assert swiglpk.glp_write_mps(theirs, fmt, None, str(path)) == 0
            assert contents(read(path, fmt)) | {"objective": "Z"} == data
        capsys.readouterr()


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (1 / 3, ".33333333333"),
        (-2 / 3, "-.6666666667"),
        (123456789012.4, "123456789012"),
        (1234567890123.5, "1234567890e3"),
        (99999999999.99, "100000000000"),
        (1.23456789012e-5, ".12345679e-4"),
        (1.23456789012e-25, "12345679e-32"),
        (-1.7976931348623e308, "-1797693e302"),
        (5e-324, "5e-324"),
    ],
)
def test_fixed_format_keeps_as_many_digits_as_twelve_characters_hold(path, value, text):
    write(path, {"cols": [("x", 0, INF, value, False, {})]}, FIXED)
    card = next(line for line in path.read_text().splitlines() if line.startswith("    x"))
    assert len(card) == 36
    assert Decimal(card[24:]) == Decimal(text)


def test_fixed_format_keeps_at_least_six_digits_of_any_number(path, capsys):
    rng = random.Random(4)
    costs = [rng.uniform(-10, 10) * 10.0 ** rng.randint(-300, 300) for _ in range(2000)]
    costs = [cost for cost in costs if not 1e11 < abs(cost) < 1e20]
    write(path, {"cols": [(None, 0, INF, cost, False, {}) for cost in costs]}, FIXED)
    found = [col[3] for col in contents(read(path, FIXED))["cols"]]
    assert found == pytest.approx(costs, rel=5e-6, abs=0)
    assert "Warning: fixed MPS has rounded" in capsys.readouterr().out


STAMP = 1767225600123


@pytest.mark.parametrize(
    "data",
    [
        {"cols": [("x", 0, STAMP, 1, True, {})]},
        {"cols": [("x", 0, 1, STAMP, False, {})]},
        {"rows": [("r", 0, INF)], "cols": [("x", 0, 1, 0, False, {1: STAMP})]},
        {"rows": [("r", STAMP, INF)]},
        {"rows": [("r", 0.5, STAMP)]},
        {"rows": [("r", STAMP - 123, STAMP)], "constant": STAMP},
        {"constant": STAMP},
    ],
)
def test_fixed_format_refuses_to_change_a_whole_number(path, capsys, data):
    assert glprs.glp_write_mps(build(**data), FIXED, None, path) == 1
    assert f"would change the whole number {STAMP} to 1767225600000" in capsys.readouterr().out
    assert not path.exists()


@pytest.mark.parametrize(
    ("bounds", "warning"),
    [
        ((1 / 3, INF), "rounded 0.3333333333333333 to 0.33333333333;"),
        ((1 / 3, 5), "rounded 0.3333333333333333 to 0.33333333333, and 1 more"),
        ((1, 4 / 3), "rounded 1.3333333333333333 to 1.33333333333;"),
        ((0.1, 0.4), ""),
        ((STAMP - 123, STAMP), ""),
    ],
)
def test_fixed_format_reports_other_rounding(path, capsys, bounds, warning):
    write(path, {"rows": [("r", *bounds)]}, FIXED)
    out = capsys.readouterr().out
    assert warning in out
    assert ("Warning" in out) == bool(warning)


@pytest.mark.parametrize("fmt", [FIXED, FREE])
@pytest.mark.parametrize("form", ["comment", "objsense", "negated"])
def test_we_get_a_maximization_back_in_each_form(path, fmt, form, capsys):
    write(path, SMALL | {"maximize": True}, fmt, glprs.glp_mpscp(max_as=form))
    assert ("tell other solvers" in capsys.readouterr().out) == (form == "comment")
    assert contents(read(path, fmt)) == SMALL | {"maximize": True}


def highs_optimum(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    return highs.getObjectiveValue()


@pytest.mark.parametrize(("form", "sign"), [("objsense", 1), ("negated", -1)])
def test_highs_finds_the_maximum_in_the_forms_made_for_other_solvers(path, form, sign):
    parm = glprs.glp_mpscp(max_as=form)
    assert glprs.glp_write_mps(problems.build(problems.workshop()), FREE, parm, path) == 0
    assert highs_optimum(path) == sign * 37
    assert glprs.glp_get_obj_coef(read(path), 0) == 1


@pytest.mark.parametrize(
    ("form", "flags", "result"),
    [("comment", ["--max"], "37 (MAXimum)"), ("negated", [], "-37 (MINimum)")],
)
def test_glpsol_finds_the_maximum(path, form, flags, result):
    parm = glprs.glp_mpscp(max_as=form)
    assert glprs.glp_write_mps(problems.build(problems.workshop()), FREE, parm, path) == 0
    assert f" = {result}" in glpsol("--freemps", path, *flags, "-o", "/dev/stdout")


@pytest.mark.parametrize("fmt", [FIXED, FREE])
def test_no_name_changes_the_meaning_of_a_file(path, fmt, capsys):
    rng = random.Random(5)
    for _ in range(250):
        data = awkward_contents(rng)
        write(path, data, fmt, glprs.glp_mpscp(blank=rng.choice(b"\0$*'")))
        assert unnamed(contents(read(path, fmt))) == unnamed(data)
        ours = contents(read(path, fmt, glprs.glp_mpscp(restore=glprs.GLP_OFF)))
        assert unnamed(contents(read(path, fmt, lib=swiglpk), swiglpk)) == unnamed(ours)
    assert ": warning: " not in capsys.readouterr().out


def test_only_the_names_that_must_change_do_and_a_warning_says_so(path, capsys):
    names = ["a b", "a_b", None, "R0000003", "twice", "twice", "c d"]
    data = {"rows": [(name, 0, INF) for name in names]}
    found = [row[0] for row in contents(read(write(path, data)))["rows"]]
    assert found == ["R0000001", "a_b", "R0000002", "R0000003", "twice", "R0000006", "c_d"]
    assert "3 names had to change, such as 'a b' to 'R0000001'" in capsys.readouterr().out
    write(path, data, parm=glprs.glp_mpscp(blank=ord("-")))
    assert contents(read(path))["rows"][0][0] == "a-b"


def test_the_column_of_the_constant_gives_way_to_one_of_its_name(path):
    data = SMALL | {"cols": [("CONSTANT", 1, 1, 4, False, {})]}
    assert contents(read(write(path, data))) == data


def test_a_column_of_the_constant_that_was_edited_stays_a_column(path):
    path.write_text(SMALL_FIXED.replace(" FX ", " UP "))
    found = contents(read(path))
    assert (found["constant"], found["cols"][-1]) == (0, ("CONSTANT", 0, 1, 2.5, False, {}))


def test_a_free_row_is_written_but_is_not_the_objective(path):
    data = {"rows": [("free", -INF, INF)], "cols": [("x", 0, 1, 0, False, {1: 5})]}
    assert " N free\n" in write(path, data).read_text()
    found = contents(read(path))
    assert (found["rows"], found["cols"]) == ([], [("x", 0, 1, 0, False, {})])


@pytest.mark.parametrize(
    ("suffix", "module"), [(".gz", gzip), (".GZ", gzip), (".bz2", bz2), (".xz", lzma)]
)
def test_suffix_asks_for_compression(path, suffix, module):
    packed = write(path.with_suffix(suffix), SMALL, FIXED)
    assert module.decompress(packed.read_bytes()).decode() == SMALL_FIXED


@pytest.mark.parametrize(("bounds", "cause"), [((2, 1), "cross"), ((-1e308, 1e308), "too far")])
def test_a_row_that_mps_cannot_hold_is_reported_and_the_old_file_stays(path, capsys, bounds, cause):
    path.write_text("old")
    assert glprs.glp_write_mps(build(rows=[("r", *bounds)]), FREE, None, path) == 1
    assert cause in capsys.readouterr().out
    assert path.read_text() == "old"
    assert list(path.parent.iterdir()) == [path]


@on_posix
def test_a_write_that_runs_out_of_room_is_reported_and_the_old_file_stays(path):
    path.write_text("old")
    script = """
import resource, sys
from glprs import *
p = glp_create_prob()
glp_add_rows(p, 5000)
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
sys.exit(glp_write_mps(p, GLP_MPS_FILE, None, sys.argv[1]))
"""
    done = subprocess.run([sys.executable, "-Bc", script, path], capture_output=True, text=True)
    assert done.returncode == 1
    assert f"Unable to create '{path}' - File too large" in done.stdout
    assert path.read_text() == "old"
    assert list(path.parent.iterdir()) == [path]


def test_an_empty_file_that_is_held_open_gets_the_text_or_stays_empty(path):
    with open(path, "w+") as held:
        assert glprs.glp_write_mps(build(rows=[("r", 2, 1)] * 5000), FREE, None, path) == 1
        assert held.read() == ""
        write(path, SMALL, FIXED)
        assert held.read() == SMALL_FIXED


def test_a_missing_folder_is_reported(path, capsys):
    assert glprs.glp_write_mps(build(), FREE, None, path / "x.mps") == 1
    assert "No such file or directory" in capsys.readouterr().out


@on_posix
def test_overwriting_keeps_the_links_and_permissions(path):
    path.write_text("old")
    path.chmod(0o640)
    link = path.with_name("link.mps")
    link.symlink_to(path)
    write(link, SMALL, FIXED)
    assert link.is_symlink()
    assert path.read_text() == SMALL_FIXED
    assert stat.S_IMODE(path.stat().st_mode) == 0o640


@on_posix
def test_a_pipe_is_written_to_and_not_replaced(path):
    os.mkfifo(path)
    with open(os.open(path, os.O_RDONLY | os.O_NONBLOCK)) as pipe:
        write(path, SMALL, FIXED)
        assert pipe.read() == SMALL_FIXED


def test_standard_output_can_be_named(capsys):
    glprs.glp_term_out(glprs.GLP_OFF)
    write("/dev/stdout", SMALL, FIXED)
    assert capsys.readouterr().out == SMALL_FIXED
