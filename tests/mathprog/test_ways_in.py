"""The routines, the command, and models as Python objects."""

import gzip
import shutil
from pathlib import Path

import glprs
import numpy as np
import pandas as pd
import pytest
from glprs import GlpError, MathProg

from tests.support.command import command_runner
from tests.support.mathprog import fault
from tests.support.paths import EXAMPLES

MODEL, DATA = (EXAMPLES / "mathprog" / f"cider.{suffix}" for suffix in ("mod", "dat"))
# As glpsol finds them.
OPTIMUM, PRICES = 13110, {1: 45, 2: 49, 3: 53}
SMALL = """param n default 2; var x integer >= 0; maximize z: x; c: 2 * x <= n + 1; solve;
param twice := 2 * x; printf "x=%g,%g,%g,%d\\n", x, twice, c.dual, c.status;
data; param n := 4; end;
"""


@pytest.fixture
def run(capsys):
    Path("small.mod").write_text(SMALL)
    Path("small.dat").write_text("param n := 8;")
    return command_runner(capsys)


def generated(path, *data, display=None):
    tran, problem = glprs.glp_mpl_alloc_wksp(), glprs.glp_create_prob()
    assert glprs.glp_mpl_read_model(tran, path, bool(data)) == 0
    assert not any(glprs.glp_mpl_read_data(tran, it) for it in data)
    assert glprs.glp_mpl_generate(tran, display) == 0
    glprs.glp_mpl_build_prob(tran, problem)
    return tran, problem


@pytest.mark.usefixtures("run")
def test_the_routines_go_on_with_each_kind_of_solution():
    tran, problem = generated("small.mod", display="shown.txt")
    assert (glprs.glp_get_prob_name(problem), glprs.glp_get_obj_name(problem)) == ("small", "z")
    for solver, kind in (("simplex", "SOL"), ("intopt", "MIP"), ("interior", "IPT")):
        assert getattr(glprs, f"glp_{solver}")(problem, None) == 0
        assert glprs.glp_mpl_postsolve(tran, problem, getattr(glprs, f"GLP_{kind}")) == 0
    assert Path("shown.txt").read_text().split() == ["x=2.5,5,0.5,3", "x=2,4,0,0", "x=2.5,5,0.5,0"]


def test_data_may_be_in_several_files_and_compressed():
    first, *rest = DATA.read_text().split(";", 1)
    Path("a.dat").write_text(f"data; {first};")
    Path("b.dat.gz").write_bytes(gzip.compress(rest[0].encode()))
    assert glprs.solve(generated(MODEL, "a.dat", "b.dat.gz")[1]).objective == pytest.approx(OPTIMUM)


def test_a_wrong_call_raises_and_a_fault_is_a_code_that_leaves_the_problem(capsys):
    tran, problem = generated(MODEL, DATA)
    with pytest.raises(GlpError, match="glp_mpl_read_data: invalid call sequence"):
        glprs.glp_mpl_read_data(tran, DATA)
    with pytest.raises(GlpError, match="has 0 rows and 0 columns, but the model 7 and 9"):
        glprs.glp_mpl_postsolve(tran, glprs.glp_create_prob(), glprs.GLP_SOL)
    with pytest.raises(TypeError, match="must be a glp_tran"):
        glprs.glp_mpl_generate(problem, None)
    glprs.glp_mpl_free_wksp(tran)
    with pytest.raises(GlpError, match="has been freed"):
        glprs.glp_mpl_build_prob(tran, problem)
    tran = glprs.glp_mpl_alloc_wksp()
    assert (glprs.glp_mpl_read_model(tran, MODEL, 0), glprs.glp_mpl_generate(tran, None)) == (0, 1)
    assert "months has no value" in capsys.readouterr().out
    with pytest.raises(GlpError, match="an earlier step has failed"):
        glprs.glp_mpl_build_prob(tran, problem)
    assert glprs.glp_get_num_rows(problem) == 7
    assert glprs.glp_mpl_read_model(glprs.glp_mpl_alloc_wksp(), "none.mod", 0) == 1


@pytest.mark.parametrize(
    ("words", "shown"),
    [
        ("small.mod", "x=2,"),
        ("--math small.txt", "x=2,"),
        ("--model small.txt --nomip", "x=2.5,5,0.5,3"),
        ("small.mod --interior", "x=2.5,5,0.5,0"),
        ("-m small.txt -d small.dat", "x=4,"),
        ("small.txt --data small.dat", "x=4,"),
        ("small.mod --hide small.dat", "x=4,"),
        ("small.dat small.mod", "x=4,"),
    ],
)
def test_the_command_runs_a_model(run, words, shown):
    shutil.copy("small.mod", "small.txt")
    assert shown in run(*words.split())


def test_the_command_sends_a_models_text_where_it_is_wanted(run):
    assert run("-q", "small.mod", "-w", "solution") == "x=2,4,0,0\n"
    assert "x=" not in run("small.mod", "-y", "shown.txt", "-r", "solution")
    assert Path("shown.txt").read_text() == "x=2,4,0,0\n"
    assert "x=" not in run("small.mod", "--check")
    with pytest.raises(SystemExit):
        run("small.mod", "small.dat", "-y", "small.dat")
    assert Path("small.dat").read_text() == "param n := 8;"


def test_the_seed_selects_the_numbers_in_the_command_and_the_routines(run, capsys):
    Path("r.mod").write_text("display Irand224();")
    first, again, other = (run("-q", "--check", "r.mod", "--seed", seed) for seed in (5, 5, 6))
    assert first == again != other
    tran = glprs.glp_mpl_alloc_wksp()
    glprs.glp_mpl_init_rand(tran, 5)
    assert glprs.glp_mpl_read_model(tran, "r.mod", 0) + glprs.glp_mpl_generate(tran, None) == 0
    assert first in capsys.readouterr().out


def test_the_command_shows_no_values_without_a_solution_and_keeps_one_after_a_fault(run):
    Path("small.dat").write_text("param n := -8;")
    assert "x=" not in run("small.mod", "small.dat")
    Path("late.mod").write_text("var x = 1; c: x >= 0; solve; check x > 1;")
    assert "late.mod:1:30: check failed" in run("-q", "late.mod", "-o", "report", status=1)
    assert "OPTIMAL" in Path("report").read_text()


def test_the_example_with_tables_writes_its_plan(run):
    shutil.copy(EXAMPLES / "mathprog" / "needs.csv", ".")
    assert run("-q", EXAMPLES / "mathprog" / "shifts.mod") == "21 nurses\n"
    assert pd.read_csv("starts.csv")["nurses"].sum() == 21


def test_read_and_solve_take_a_models_file(capsys):
    assert glprs.glp_get_num_cols(glprs.read(MODEL, DATA)) == 9
    assert capsys.readouterr().out == ""
    assert glprs.solve(MODEL, data=DATA).objective == pytest.approx(OPTIMUM)
    assert capsys.readouterr().out.startswith("Month 1: a further barrel costs 45.00\n")
    with pytest.raises(GlpError, match="data are for a model"):
        glprs.solve(EXAMPLES / "bakery.mps", data=DATA)
    with pytest.raises(FileNotFoundError):
        glprs.read(MODEL, "none.dat")


def test_a_file_of_no_known_ending_is_not_run_as_a_model():
    Path("m.txt").write_text("printf 'a' > 'made';")
    with pytest.raises(GlpError):
        glprs.read("m.txt")
    assert not Path("made").exists()


HARVEST = {
    ("hill", 1): 20,
    ("hill", 2): 10,
    ("valley", 1): 15,
    ("valley", 2): 25,
    ("valley", 3): 15,
}
PLAIN = {
    "months": 3,
    "press": 30,
    "ORCHARDS": ["hill", "valley"],
    "price": {"valley": 180, "hill": 200},
    "yield": [5, 4],
    "harvest": HARVEST,
    "demand": (80, 100, 120),
}


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"ORCHARDS": {"valley", "hill"}, "months": np.int8(3), "demand": np.array([80, 100, 120])},
        {"ORCHARDS": pd.Index(["hill", "valley"]), "price": pd.Series(PLAIN["price"])},
        {"ORCHARDS": pd.DataFrame({"name": ["hill", "valley"]})},
        {"harvest": {"hill": {1: 20, 2: 10}, "valley": pd.Series({3: 15, 2: 25, 1: 15})}},
        {"harvest": [[20, 10, None], [15, 25, 15]]},
        {"harvest": np.ma.masked_equal([[20, 10, 99], [15, 25, 15]], 99)},
        {"harvest": pd.Series(HARVEST)},
        {"harvest": pd.Series(HARVEST).to_frame("tonnes")},
        {"harvest": pd.Series(HARVEST).unstack().iloc[::-1, ::-1]},
        {"harvest": pd.Series(HARVEST, dtype="Int64").unstack()},
    ],
)
def test_data_come_as_lists_dicts_and_pandas_objects(changes):
    model = MathProg(MODEL, PLAIN | changes)
    assert glprs.solve(model).objective == pytest.approx(OPTIMUM)
    assert model["balance.dual"] == pytest.approx(PRICES)


@pytest.mark.parametrize(
    ("changes", "error", "message"),
    [
        ({"prize": 1}, GlpError, r"data\['prize'\]: the model has no set or parameter"),
        ({"MONTHS": [1]}, GlpError, "MONTHS takes no data"),
        ({"ORCHARDS": "hill"}, TypeError, "must list the members of a set"),
        ({"ORCHARDS": [("a", "b")]}, GlpError, "but its dimension is 1"),
        ({"ORCHARDS": ["a", "a"]}, GlpError, "has a twice"),
        ({"ORCHARDS": [pd.Timestamp(0)]}, TypeError, "must be a number or a str"),
        ({"ORCHARDS": np.array([0], "M8[ns]")}, TypeError, "not datetime64"),
        ({"harvest": [pd.Series({1: 2}), pd.Series({1: 3})]}, TypeError, "cannot have labels"),
        ({"harvest": [[1, 2, 3], [4]]}, GlpError, "rows of different lengths"),
        ({"price": 5}, TypeError, "must be a dict"),
        (
            {"price": {"hill": -1}},
            GlpError,
            r"data\['price'\]: price\[hill\] is -1, but must be >= 0",
        ),
        ({"harvest": {"hill": 1}}, GlpError, "needs 2 subscripts"),
        ({"harvest": pd.Series(HARVEST).unstack().T}, GlpError, "1 is not in ORCHARDS"),
        ({"harvest": np.ones((3, 2))}, GlpError, r"the shape \[3, 2\], but harvest has \[2, 3\]"),
        ({"demand": [1, 2]}, GlpError, r"the shape \[2\], but demand has \[3\]"),
    ],
)
def test_data_that_do_not_fit_are_refused(changes, error, message):
    with pytest.raises(error, match=message):
        MathProg(MODEL, PLAIN | changes)


def test_results_come_by_their_indices():
    model = MathProg(MODEL, [DATA, {"storage": 3}], display="shown.txt")
    assert (model["MONTHS"], model["storage"], model["harvest"]["hill", 3]) == ([1, 2, 3], 3, 0)
    assert model["buy.ub"]["valley", 2] == 25
    with pytest.raises(GlpError, match="buy: there is no solution"):
        model["buy"]
    glprs.solve(model)
    assert model["cost"] == pytest.approx(OPTIMUM - 90)
    assert model["stock"] == pytest.approx({1: 30, 2: 60, 3: 0})
    assert model["stock.status"] == {1: 1, 2: 1, 3: 2}
    table = model.series("buy").unstack()
    assert table.loc["valley"].to_dict() == pytest.approx({1: 2.5, 2: 20, 3: 15})
    assert Path("shown.txt").read_text().count("Month") == 3
    for name in ("none", "buy.cost", "price.val"):
        with pytest.raises(KeyError):
            model[name]


def test_an_array_of_sets_goes_in_and_comes_out():
    sets = {1: [("a", 1), ("b", 2.5)], 2: []}
    assert MathProg(text="set S{1..2} dimen 2;", data={"S": sets})["S"] == sets


def test_each_solve_replaces_the_results_and_a_mip_has_duals_on_request():
    model = MathProg(text=SMALL)
    glprs.solve(model, relax=True)
    assert (model["twice"], model["c.dual"]) == pytest.approx((5, 0.5))
    glprs.solve(model)
    assert model["twice"] == 4
    with pytest.raises(GlpError, match="duals=True"):
        model["c.dual"]
    glprs.solve(model, duals=True)
    assert model["x.dual"] == 1
    glprs.set_rows(model.problem, ["c"], upper=-1)
    assert glprs.solve(model).status == "infeasible"
    with pytest.raises(GlpError, match="there is no solution"):
        model["x"]


def test_a_model_whose_problem_has_other_columns_keeps_no_old_results():
    glprs.solve(model := MathProg(text=SMALL))
    glprs.add_cols(model.problem, 0)
    with pytest.raises(GlpError, match="but the model"):
        glprs.solve(model)
    with pytest.raises(GlpError, match="there is no solution"):
        model["x"]


def test_a_model_prints_to_pythons_standard_error(capsys):
    MathProg(text="printf 'a' > '/dev/stderr'; printf 'b' > '/dev/stdout';")
    assert capsys.readouterr() == ("b", "a")


def test_text_after_the_end_is_a_warning_about_the_callers_line():
    Path("m.mod").write_text("var x; end; var y;")
    for routine in (MathProg, glprs.read, glprs.solve):
        with pytest.warns(UserWarning, match="m.mod:1:8: the text after end is ignored") as caught:
            routine("m.mod")
        assert caught[0].filename == __file__
    assert "no statements" in fault("end;")


@pytest.mark.parametrize(
    ("name", "part"),
    [("glp_create_graph", "graph"), ("glp_minisat1", "CNF-SAT"), ("glp_npp_load_prob", "glp_npp_")],
)
def test_a_missing_routine_says_which_part_of_glpk_is_missing(name, part):
    with pytest.raises(AttributeError, match=f"does not have GLPK's .*{part}"):
        getattr(glprs, name)
