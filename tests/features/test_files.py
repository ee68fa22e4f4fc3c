"""Features in MPS and LP files, in the dialects of other solvers, and through the command."""

import csv
import re
from math import inf

import glprs as g
import pytest
from glprs import Indicator, Piecewise, Sos
from glprs._command import main

from tests.support.features import OPTIMA, free, optima, whole, with_everything
from tests.support.formats import WAYS_TO_SAVE, assert_refused, save


def try_read(p, path):
    if path.suffix == ".lp":
        return g.glp_read_lp(p, None, path)
    return g.glp_read_mps(p, g.GLP_MPS_FILE, None, path)


def read(path):
    p = g.glp_create_prob()
    assert try_read(p, path) == 0
    return p


def try_write(p, path):
    if path.suffix == ".lp":
        return g.glp_write_lp(p, None, path)
    return g.glp_write_mps(p, g.GLP_MPS_FILE, None, path)


def written(p, path):
    assert try_write(p, path) == 0
    return path


@pytest.fixture(params=["model.lp", "model.mps"])
def path(request, tmp_path):
    return tmp_path / request.param


def test_the_files_of_other_solvers_give_their_optima_also_as_we_write_them(data, path):
    with (data / "features" / "reference.tsv").open(encoding="utf-8") as file:
        listed = list(csv.DictReader(file, delimiter="\t"))
    assert len(listed) > 30
    for it in listed:
        p, values = read(data / "features" / it["name"]), list(map(float, it["objective"].split()))
        assert optima(p) == optima(read(written(p, path))) == values, it["name"]


@pytest.mark.parametrize("way", WAYS_TO_SAVE)
def test_every_feature_comes_back_however_the_file_is_saved(path, way):
    ours = g.get_features(p := with_everything())
    back = read(save(path, WAYS_TO_SAVE[way](written(p, path).read_text(encoding="utf-8"))))
    g.glp_create_index(back)
    theirs = g.get_features(back)
    assert (theirs.rank, theirs.objectives[0].rank) == (ours.rank, ours.objectives[0].rank)
    assert [it.name for it in (*theirs.sets, *theirs.indicators)] == ["pair", "curve", "unless"]
    assert theirs.priorities == {g.glp_find_col(back, "d") - 1: 7}
    assert [g.glp_get_row_name(back, i + 1) for i in theirs.lazy_rows] == ["ends"]
    assert optima(back) == OPTIMA


@pytest.mark.needs("pyscipopt")
def test_scip_reads_what_we_write(path):
    import pyscipopt

    g.glp_del_objs(p := with_everything(), 1, [0, 1])
    (scip := pyscipopt.Model()).hideOutput()
    scip.readProblem(str(written(p, path)))
    scip.optimize()
    assert scip.getObjVal() == pytest.approx(OPTIMA[0])


LP = "Maximize\n y - x\nSubject To\n c: x + 0 y <= 5\n{}\nEnd\n"
MPS = """NAME
OBJSENSE
 MAX
ROWS
 N obj
 L c
COLUMNS
 x obj -1 c 1
 y obj 1
RHS
 rhs c 5
{}
ENDATA
"""


@pytest.mark.parametrize(
    ("name", "text", "optimum"),
    [
        ("a.lp", "General Constraints\n f: y = PWL ( x ) : (0, 0) (2, 1)\n (3, 3)", 2),
        ("a.lp", "Pwl\n f: y = x 0 (0, 0) (2, 1) 3", 5),
        ("a.lp", "Bounds\n y <= 1\nPWLObj\n x: (0, 0) (2, 1) (3, 3)", 3),
        ("a.lp", "Bounds\n y <= 4\n 3 <= x <= 9\nSemi-Continuous\n x", 4),
        ("a.mps", "GENCONS\n PWL f\n    x y\n    0 0\n    2 1\n    3 3", 2),
        ("a.mps", "PWLNAM\n f y x 0 3\nPWLCON\n f 0 0\n f 2 1", 5),
        ("a.mps", "BOUNDS\n UP b y 1\nPWLOBJ\n x 0 0\n x 2 1\n x 3 3", 3),
    ],
)
def test_a_function_is_read_in_each_dialect(tmp_path, capsys, name, text, optimum):
    path = save(tmp_path / name, (LP if name == "a.lp" else MPS).format(text))
    assert optima(read(path)) == [optimum]
    assert ("a linear cost too" in capsys.readouterr().out) == ("PWLOBJ" in text.upper())


@pytest.mark.parametrize(
    ("name", "text", "line", "cause"),
    [
        ("a.lp", "SOS\n s: S3:: x:1", 6, "S1:: or S2::"),
        ("a.lp", "SOS\n s: S1:: x:1 y 2", 6, "such as"),
        ("a.lp", " x = 1 -> y <= 1", 5, "binary"),
        ("a.lp", " d: x = 1 <-> y <= 1", 5, "both directions"),
        ("a.lp", "PWLObj\n x: (1, 0) (0, 1)", 6, "ascend"),
        ("a.mps", "SOS\n S1 s\n    x 1\n    x 2", 13, "a column twice"),
        ("a.mps", "INDICATORS\n IF d x 1", 13, "'d'"),
        ("a.mps", "GENCONS\n MAX f", 13, "MAX is not supported"),
    ],
)
def test_a_fault_is_named_and_changes_nothing(tmp_path, capsys, name, text, line, cause):
    path = save(tmp_path / name, (LP if name == "a.lp" else MPS).format(text))
    before = whole(p := with_everything())
    assert_refused(try_read(p, path), capsys, path, line, cause)
    assert whole(p) == before


def test_a_ranged_indicator_and_a_convex_cost_keep_their_optimum(path):
    ranged = Indicator(1, 0, [0], [1], 2, 3)
    cost = Piecewise(0, [0, 5], [0, 10])
    p = free([-1, -9], col_upper=[inf, 1], integer=[0, 1], indicators=[ranged], piecewise=[cost])
    assert optima(read(written(p, path))) == optima(p) == [3]


def test_a_format_that_cannot_hold_a_feature_refuses(tmp_path, capsys):
    path = tmp_path / "model.glp"
    assert g.glp_write_prob(free([1, 1], sos=[Sos(1, [0, 1])]), 0, path) == 1
    assert "special ordered set" in capsys.readouterr().out
    assert not path.exists()


def test_the_command_solves_features_and_relaxes_rows(path, capsys):
    assert main([str(written(with_everything(), path))]) == 0
    assert "second = 17" in capsys.readouterr().out
    p = free([1], [[1]], 5, col_upper=3, row_names=["demand"])
    assert main(["--feasrelax", str(written(p, path))]) == 0
    assert "row demand >= 5 is missed by 2" in capsys.readouterr().out


@pytest.mark.parametrize("upper", [1, 5])
def test_a_lazy_row_with_two_limits_stays_out_of_the_section_that_cplex_misreads(path, upper):
    p = g.from_arrays(
        [1], [[1], [1]], row_lower=1, row_upper=[upper, inf], lazy=True, row_names=["a", "b"]
    )
    text = written(p, path).read_text(encoding="utf-8")
    section = re.search(r"(?:LAZYCONS|Lazy Constraints)\n((?: .*\n)*)", text)[1]
    assert section in (" G b\n", " b: + x_1 >= 1\n")
    assert g.get_features(read(path)).lazy_rows == [0, 1]


def test_a_further_constant_has_a_column_or_gurobi_would_take_it_for_a_variable(tmp_path):
    further = g.Objective([0], [2.0], g.Rank(1), -3.0, "second")
    path = written(g.from_arrays([1], objectives=[further]), tmp_path / "a.lp")
    assert "  + 2 x_1 - 3 ~constant\n" in path.read_text(encoding="utf-8")
    (found,) = g.get_features(back := read(path)).objectives
    assert (g.glp_get_num_cols(back), list(found.values), found.constant) == (1, [2], -3)


@pytest.mark.parametrize(
    ("further", "tail"),
    [(" b: ~r_1", ""), ("", " y = 1 -> ~r_1 >= 1\nBinary\n y"), ("", "Semis\n ~r_1 >= 2")],
)
def test_a_column_that_a_feature_uses_is_no_standin(tmp_path, further, tail):
    text = f"Minimize multi-objectives\n a: x\n{further}\nst\n c: x - ~r_1 = 0\n{tail}\nEnd\n"
    assert g.glp_get_num_nz(read(save(tmp_path / "a.lp", text))) == 2


def test_a_negative_semi_continuous_column_is_written_with_a_warning(path, capsys):
    written(g.from_arrays([1], col_lower=-5, col_upper=-2, semi=True, col_names=["debt"]), path)
    assert "Warning: the semi-continuous column 'debt' is negative" in capsys.readouterr().out


def test_an_indicator_whose_column_is_binary_no_more_is_not_written(path, capsys):
    g.glp_set_col_bnds(p := with_everything(), 4, g.GLP_DB, 0, 2)
    assert try_write(p, path) == 1
    assert "of an indicator constraint is not binary" in capsys.readouterr().out
