"""LP files between us and GLPK, HiGHS, PuLP and Pyomo."""

import random

import glprs
import highspy
import numpy as np
import pytest
import swiglpk
from glprs._formats import words

from tests.support import problems
from tests.support.file_problems import FREE, INF, build, contents
from tests.support.formats import (
    any_double,
    awkward_contents,
    eighths,
    glpsol,
    random_contents,
    read_as,
    unnamed,
)

PLAN = {
    "name": "plan",
    "objective": "gain",
    "maximize": True,
    "constant": 2.5,
    "rows": [("cap", -INF, 10), ("band", 1, 4), ("idle", -INF, INF), ("void", 0, 0)],
    "cols": [
        ("x", 0, INF, 1, True, {1: 2, 2: -0.5}),
        ("y", -INF, 3, 0, False, {2: 1, 3: -1}),
    ],
}
PLAN_TEXT = """\
\\* Problem: plan *\\

Maximize
 gain: + x + 0 y + 0 ~r_2 + 0 ~r_3 + 2.5 ~constant

Subject To
 cap: + 2 x <= 10
 band: - 0.5 x + y - ~r_2 = 0
 idle: - y - ~r_3 = 0
 void: 0 x = 0

Bounds
 -inf <= y <= 3
 1 <= ~r_2 <= 4
 ~r_3 free
 ~constant = 1

Generals
 x

End
"""
AS_GLPK = glprs.glp_cpxcp(restore=glprs.GLP_OFF)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "model.lp"


def write(path, data):
    assert glprs.glp_write_lp(build(**data), None, path) == 0
    return path


def read(path, parm=None, lib=glprs):
    return contents(read_as("lp", path, parm, lib), lib)


def by_name(data):
    """A problem's rows and columns, whatever their order."""
    names = [None, *(row[0] for row in data["rows"])]
    cols = {c[0]: (*c[1:5], {names[i]: value for i, value in c[5].items()}) for c in data["cols"]}
    return data["maximize"], data["constant"], sorted(data["rows"]), cols


def read_by_highs(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    return highs


def test_layout(path, capsys):
    assert write(path, PLAN).read_text() == PLAN_TEXT
    assert (
        capsys.readouterr().out == f"Writing problem data to '{path}'...\n21 lines were written\n"
    )
    assert read(path) == PLAN | {"name": None}
    assert [col[0] for col in read(path, AS_GLPK)["cols"]] == [
        "x",
        "y",
        "~r_2",
        "~r_3",
        "~constant",
    ]


def test_every_bit_and_the_order_of_the_columns_are_kept(path, capsys):
    rng = random.Random(1)
    for _ in range(250):
        data = random_contents(rng, any_double) | {"maximize": rng.random() < 0.5, "name": None}
        assert read(write(path, data)) == data
    assert "warning" not in capsys.readouterr().out.lower()


def test_long_rows_are_wrapped(path):
    cols = [(f"x{j}{'n' * (j == 50) * 200}", 0, INF, j, False, {1: -1 / 3}) for j in range(100)]
    data = PLAN | {"rows": [("r", -INF, -1e-300)], "cols": cols, "name": None}
    lines = write(path, data).read_text().splitlines()
    assert sum(len(line) > 78 for line in lines) == 2
    assert read(path) == data


def test_we_and_glpk_read_each_others_files(path):
    rng = random.Random(2)
    for _ in range(120):
        data = random_contents(rng, eighths) | {"maximize": rng.random() < 0.5}
        assert read(write(path, data), lib=swiglpk) == read(path, AS_GLPK)
        # GLPK writes nothing of a problem that lacks rows or columns.
        if data["rows"] and data["cols"]:
            assert swiglpk.glp_write_lp(build(**data, lib=swiglpk), None, str(path)) == 0
            assert by_name(read(path)) == by_name(data)
            assert read(path, AS_GLPK) == read(path, lib=swiglpk)


def test_glpsol_and_highs_find_the_optimum_through_the_standins(path):
    again = path.with_name("again.lp")
    write(path, PLAN)
    # x is whole, and at most 4 because -0.5 x + y >= 1 with y <= 3.
    assert "gain = 6.5 (MAXimum)" in glpsol("--lp", path, "--wlp", again, "-o", "/dev/stdout")
    assert by_name(read(again)) == by_name(PLAN)
    highs = read_by_highs(path)
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(6.5)


def test_no_name_changes_the_meaning_of_a_file(path):
    rng = random.Random(3)
    for _ in range(150):
        data = awkward_contents(rng)
        assert unnamed(read(write(path, data))) == unnamed(data)
        theirs = read(path, lib=swiglpk)
        assert theirs == read(path, AS_GLPK)
        lp = read_by_highs(path).getLp()
        assert (lp.col_names_, lp.num_row_) == (
            [col[0] for col in theirs["cols"]],
            len(theirs["rows"]),
        )


def test_only_the_names_that_must_change_do_and_a_warning_says_so(path, capsys):
    names = ["a b", "x[1]", "a-b", "2x", "end", None, "twice", "twice", "é"]
    write(path, {"cols": [(name, 0, INF, 0, False, {}) for name in names]})
    assert "7 names had to change, such as 'a b' to 'a_b'" in capsys.readouterr().out
    found = [col[0] for col in read(path)["cols"]]
    assert found == ["a_b", "x(1)", "a~b", "_2x", "_end", "x_6", "twice", "x_8", "_"]


def test_names_that_cplex_gurobi_or_xpress_would_not_read_are_changed(path):
    prefixed = ["e", "e1", "E2x", "ee", "e.1", "(a", ")a", "{a", "}a", ",a", "bins", "nan(1)"]
    kept = ["eq", "e_1", "a(b", "a{b}", "a,b", "n" * 254]
    changed = {"a/b": "a_b", "c|d": "c_d", "[b": "_(b", "n" * 255: "x_22"}
    names = {name: f"_{name}" for name in prefixed} | {name: name for name in kept} | changed
    write(path, {"rows": [("e1", 0, 1)], "cols": [(name, 0, 1, 1, False, {}) for name in names]})
    found = read(path)
    assert [col[0] for col in found["cols"]] == list(names.values())
    assert found["rows"][0][0] == "e1"


def test_a_column_with_only_the_name_of_a_standin_stays(path):
    path.write_text("min ~r_1 + ~constant\nst\n x - ~r_1 - 2 ~r_2 = 0\n x - ~r_3 >= 0\nend")
    assert read(path) == read(path, AS_GLPK)


def test_we_read_what_highs_writes(path):
    rng = np.random.default_rng(4)
    source = path.with_suffix(".mps")
    for _ in range(40):
        lp = problems.random_lp(rng)
        problem = problems.build(lp)
        parm = glprs.glp_mpscp(max_as="objsense", rhs_negated=glprs.GLP_ON)
        assert glprs.glp_write_mps(problem, FREE, parm, source) == 0
        read_by_highs(source).writeModel(str(path))
        again = read_as("lp", path)
        assert problems.solve(problem) == problems.solve(again) == 0
        solved = [glprs.glp_get_status(p) == glprs.GLP_OPT for p in (problem, again)]
        assert solved[0] == solved[1]
        if solved[0]:
            assert glprs.glp_get_obj_val(again) == pytest.approx(glprs.glp_get_obj_val(problem))


def test_we_read_the_integer_sections_of_highs(path):
    data = {
        "maximize": False,
        "constant": 0,
        "rows": [("r", 1, INF)],
        "cols": [
            ("b", 0, 1, 1, True, {1: 1}),
            ("g", -2, 7, 2, True, {1: 3}),
            ("c", 0, 4, 1, False, {}),
        ],
    }
    read_by_highs(write(path, data)).writeModel(str(path))
    assert by_name(read(path)) == by_name(data)


def test_we_read_what_pulp_writes(path):
    pulp = pytest.importorskip("pulp")
    model = pulp.LpProblem("plan", pulp.LpMaximize)
    x = model.add_variable("x (1, 'a')", -2, 5.5, "Integer")
    y, z = model.add_variable("y", cat="Binary"), model.add_variable("z")
    model += 3 * x - y / 4, "gain"
    model += x + 2 * y - z + 1 <= 10, "cap[1]"
    model += z == 1e-5
    model.writeLP(str(path))
    rows = [("_C1", 1e-5, 1e-5), ("cap_1_", -INF, 9)]
    assert by_name(read(path)) == (
        True,
        0,
        rows,
        {
            "x_(1,_'a')": (-2, 5.5, 3, True, {"cap_1_": 1}),
            "y": (0, 1, -0.25, True, {"cap_1_": 2}),
            "z": (-INF, INF, 0, False, {"cap_1_": -1, "_C1": 1}),
        },
    )


@pytest.mark.parametrize("symbolic", [False, True])
def test_we_read_what_pyomo_writes_as_glpk_does(path, symbolic):
    core = pytest.importorskip("pyomo.environ")
    model = core.ConcreteModel()
    model.x = core.Var(["a b", -1], bounds=(None, 4), domain=core.Integers)
    model.y = core.Var(domain=core.Binary)
    model.gain = core.Objective(expr=model.x["a b"] - 2 * model.y + 7, sense=core.maximize)
    model.band = core.Constraint(expr=core.inequality(-1, model.x[-1] + 0.1 * model.y, 3))
    model.write(str(path), io_options={"symbolic_solver_labels": symbolic})
    found = read(path)
    assert sorted(col[1:5] for col in found["cols"]) == [
        (-INF, 4, 0, True),
        (-INF, 4, 1, True),
        (0, 1, -2, True),
        (1, 1, 7, False),
    ]
    assert found == read(path, lib=swiglpk)


@pytest.mark.parametrize("size", [1, 3])
def test_a_file_reads_the_same_in_small_batches(size, tmp_path, monkeypatch):
    path, whole, batched = tmp_path / "plan.lp", glprs.glp_prob(), glprs.glp_prob()
    path.write_text(PLAN_TEXT.replace("+ ", "+"))
    assert glprs.glp_read_lp(whole, None, path) == 0
    monkeypatch.setattr(words, "_BATCH", size)
    assert glprs.glp_read_lp(batched, None, path) == 0
    assert contents(batched) == contents(whole)
