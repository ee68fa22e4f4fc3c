"""solve, read, and what a result tells."""

import gzip
import pickle
from math import inf

import glprs as g
import numpy as np
import pandas as pd
import pytest

from tests.support.features import OPTIMA, free, whole, with_everything
from tests.support.mips import build, knapsack
from tests.support.paths import EXAMPLES
from tests.support.solving import hard, logged, workshop

BAKERY = EXAMPLES / "bakery.mps"


def test_an_lp_has_values_and_duals_by_position_by_name_and_as_tables(capsys):
    result = g.solve(workshop())
    assert capsys.readouterr().out == ""
    assert (result.status, result.objective, result.bound, result.gap) == ("optimal", 21, 21, 0)
    assert [result["chairs"], result[1], result.activity("hours")] == pytest.approx([3, 1.5, 6])
    assert [result.dual("wood"), result.dual(1), result.reduced_cost(0)] == pytest.approx(
        [0.75, 0.5, 0]
    )
    assert result.cols.value.to_dict() == pytest.approx({"chairs": 3, "tables": 1.5})
    assert result.rows.dual.to_dict() == pytest.approx({"wood": 0.75, "hours": 0.5})
    assert result.basis.col_status.tolist() == [g.GLP_BS] * 2
    assert repr(result) == "<Result: optimal, objective 21>"
    for key, cause in (("stools", "no such name"), (2, "out of range")):
        with pytest.raises(g.GlpError, match=cause):
            result[key]


def test_a_mip_has_duals_only_on_request():
    p = workshop(integer=[True, False], col_upper=[2, 9])
    result = g.solve(p)
    assert (result.col_value.tolist(), list(result.cols)) == ([2, 2], ["value"])
    assert "presolve" in result.statistics
    with pytest.raises(g.GlpError, match="duals=True"):
        result.dual("hours")
    fixed = g.solve(p, duals=True)
    assert [*fixed.row_dual, *fixed.col_dual] == pytest.approx([0, 2, 3, 0])
    assert g.get_arrays(p).col_lower.tolist() == [0, 0]


def test_the_duals_of_a_mip_respect_its_other_constraints():
    closed = g.Indicator(1, 0, [0], [1], upper=2)
    p = free(
        [1, -9, 1],
        [[1, 0, 1]],
        upper=5,
        col_lower=[0, 0, 6],
        col_upper=[9, 1, 9],
        integer=[0, 1, 0],
        semi=[0, 0, 1],
        indicators=[closed],
    )
    result = g.solve(p, duals=True)
    assert (result.objective, result.row_dual.tolist()) == (2, [0])


def test_a_result_outlasts_edits_solves_its_problem_and_a_pickle():
    p = workshop()
    first = g.solve(p)
    g.add_rows(p, [1, 1], upper=99, names=["space"])
    g.glp_set_col_name(p, 1, "stools")
    second = g.solve(p)
    g.del_cols(p, [0])
    third = g.solve(p)
    g.glp_delete_prob(p)
    for result in (first, pickle.loads(pickle.dumps(first))):
        assert (result["chairs"], len(result.row_dual)) == (pytest.approx(3), 2)
    assert [second["stools"], second.activity("space"), third[0]] == pytest.approx([3, 4.5, 3])


@pytest.mark.parametrize(
    ("problem", "status", "bound"),
    [
        (lambda: free([1], [[1]], upper=-1), "infeasible", -inf),
        (lambda: free([1], col_lower=2, col_upper=1), "infeasible", -inf),
        (lambda: free([1]), "unbounded", inf),
        (lambda: free([1], [[2]], 1, 1, integer=True), "infeasible", -inf),
        (lambda: free([1], col_lower=0.2, col_upper=0.8, integer=True), "infeasible", -inf),
        (lambda: free([1], integer=True), "unbounded", inf),
        (lambda: free([0, 1], [[2, 0]], 1, 1, integer=True), "infeasible", -inf),
    ],
)
def test_without_a_solution_asking_for_values_raises(problem, status, bound):
    result = g.solve(problem(), time_limit=9)
    assert (result.status, result.has_solution, result.bound, result.gap) == (
        status,
        False,
        bound,
        inf,
    )
    for name in ("objective", "col_value", "row_value", "col_dual", "row_dual", "cols", "basis"):
        with pytest.raises(g.GlpError, match=f"no solution; the status is '{status}'"):
            getattr(result, name)


def test_bounds_that_the_routines_refuse_are_taken_for_what_they_mean():
    p = workshop(integer=True, col_lower=[0, 0.5], col_upper=[2.7, 9])
    before = whole(p)
    result, log = logged(p)
    assert (result.col_value.tolist(), whole(p)) == ([2, 2], before)
    assert "fractional bounds of 2 integer columns" in log
    for integer in (False, True):
        g.glp_set_col_bnds(p := workshop(integer=integer), 1, g.GLP_DB, 2, 2)
        assert g.solve(p).objective == pytest.approx(18)


def test_features_are_solved_unless_the_relaxation_is_asked_for():
    assert g.solve(with_everything()).objective == pytest.approx(OPTIMA[0])
    assert g.solve(workshop(integer=True), relax=True).objective == pytest.approx(21)


@pytest.mark.parametrize(
    ("method", "sign"),
    [
        ("primal", "\n*"),
        ("dual", "\n|"),
        ("simplex", "\n|"),
        ("interior", "Interior-Point"),
        ("pdhg", "First-Order"),
        ("exact", "Exact Optimizer"),
    ],
)
def test_each_method_runs_and_ends_at_the_optimum(method, sign):
    result, log = logged(BAKERY, method=method)
    assert (result.objective, sign in log) == (pytest.approx(1090), True)
    assert g.solve(free([1], [[1]], upper=-1), method=method).status == "infeasible"
    assert g.solve(free([1], [[1]], lower=1), method=method).status == "unbounded"
    if method != "exact":
        assert g.solve(workshop(integer=True), method=method).objective == 20


@pytest.mark.parametrize(
    ("options", "status"),
    [
        ({"time_limit": 0.2}, "time_limit"),
        ({"gap": 0.05}, "gap_limit"),
        ({"node_lim": 3}, "node_limit"),
    ],
)
def test_a_limit_keeps_the_best_solution_and_a_true_bound(options, status):
    result = g.solve(hard(), start=np.zeros(150), **options)
    assert (result.status, result.has_solution) == (status, True)
    assert result.objective < result.bound
    assert result.gap <= options.get("gap", inf)


def test_the_seed_and_the_threads_reach_the_solver(eager_threads):
    def effort(**options):
        result = g.solve(build(knapsack(5, 30)), **options)
        return result.iterations, result.statistics["critical_path"]["work"]

    assert effort(threads=1) == effort(threads=1) != effort(threads=1, seed=1)
    assert effort(threads=3) != effort(threads=1)
    [inside] = g.solve_many([build(knapsack(5, 30))], g.solve)
    assert inside.result.iterations == effort(threads=1)[0]


@pytest.mark.parametrize(
    ("options", "error", "cause"),
    [
        ({"timelimit": 1}, TypeError, "did you mean 'time_limit'"),
        ({"mip_gap": 1}, TypeError, "did you mean 'gap'"),
        ({"mipgap": 1}, TypeError, "did you mean 'gap'"),
        ({"mip_rel_gap": 1}, TypeError, "did you mean 'gap'"),
        ({"time_limit": -1}, g.GlpError, "time_limit = -1"),
        ({"gap": "1%"}, TypeError, "gap"),
        ({"method": "barrier"}, g.GlpError, "one of auto, simplex"),
        ({"method": "exact"}, g.GlpError, "for LPs"),
        ({"start": [1]}, g.GlpError, "a vector of 2"),
        ({"start": {"stools": 1}}, g.GlpError, "no such name"),
        ({"start": {0: inf}}, g.GlpError, "not a finite"),
        ({"node_lim": -1}, g.GlpError, "node_lim = -1"),
        ({"log": 5}, TypeError, "log = 5"),
        ({"stop": True}, TypeError, "StopToken"),
        ({"on_progress": 5}, TypeError, "callable"),
    ],
)
def test_a_wrong_call_is_named_and_changes_nothing(options, error, cause):
    g.solve(p := workshop(integer=True))
    before = pickle.dumps(p)
    with pytest.raises(error, match=f"^solve: .*{cause}"):
        g.solve(p, **options)
    assert pickle.dumps(p) == before


@pytest.mark.parametrize(
    ("start", "line"),
    [
        ([3, 1], "accepted, with the objective 19"),
        ({"tables": 1, 0: 3}, "accepted"),
        (pd.Series({"tables": 1, "chairs": 3}), "accepted, with the objective 19"),
        ({"chairs": 3}, "completed: it has no value for 1 column"),
        ([3, 3], "repaired: its row wood misses its bound by 6"),
        ([2.6, 1], "repaired: its column chairs misses a whole number by 0.4"),
        ([5, 0], "rejected: its row wood misses its bound by 6"),
        ([-1, 0], "rejected: its column chairs misses its bound by 1"),
    ],
)
def test_the_log_says_what_has_become_of_a_start(start, line):
    result, log = logged(workshop(integer=[True, False]), start=start)
    assert f"The start is {line}" in log
    assert result.objective == pytest.approx(21)


def test_an_earlier_result_is_matched_by_name_or_else_by_position():
    earlier = g.solve(workshop(integer=True))
    swapped = workshop(integer=True, col_names=["tables", "chairs"])
    assert "its row hours misses" in logged(swapped, start=earlier, time_limit=0)[1]
    g.add_cols(longer := workshop(integer=True, col_names=None), 1, upper=1)
    assert logged(longer, start=earlier)[1].count("no value for 1 column") == 1


def test_a_start_gives_an_lp_its_basis():
    cold = g.solve(BAKERY, presolve=g.GLP_OFF)
    assert cold.iterations > 0
    for start in (cold, cold.col_value):
        warm = g.solve(BAKERY, start=start)
        assert (warm.iterations, warm.objective) == (0, pytest.approx(cold.objective))


def test_solving_again_never_gives_a_worse_solution_that_is_still_feasible():
    best = g.solve(p := hard(), node_lim=50)
    token = g.StopToken()
    token.set()
    for options in ({"time_limit": 0}, {"stop": token}, {"start": np.zeros(150), "node_lim": 0}):
        assert g.solve(p, **options).objective >= best.objective - 1e-9
    g.add_rows(p, np.ones(150), upper=3)
    assert not g.solve(p, time_limit=0).has_solution


def test_the_notebook_view_keeps_names_as_text():
    view = g.solve(workshop(col_names=["<b>", "&"]))._repr_html_()
    assert "<th>column &lt;b&gt;</th><td>3</td>" in view
    assert "<td>infeasible</td>" in g.solve(free([1], [[1]], upper=-1))._repr_html_()


@pytest.mark.parametrize("name", ["a.lp", "a.LP.gz", "a.mps", "a.glp", "a.txt", "a"])
@pytest.mark.parametrize("kind", ["lp", "mps", "glp"])
def test_read_takes_every_format_by_its_suffix_or_else_by_its_content(tmp_path, kind, name):
    write = {
        "lp": (g.glp_write_lp, None),
        "mps": (g.glp_write_mps, g.GLP_MPS_DECK, None),
        "glp": (g.glp_write_prob, 0),
    }
    routine, *arguments = write[kind]
    routine(workshop(), *arguments, path := tmp_path / name)
    if name in ("a.txt", "a") or f".{kind}" in name.lower():
        assert g.solve(path)["chairs"] == pytest.approx(3)
    else:
        with pytest.raises(g.GlpError, match=rf"^read: .*{name}:\d+: "):
            g.read(path)


def test_read_raises_for_a_missing_file_and_passes_warnings_on(tmp_path, capsys):
    with pytest.raises(FileNotFoundError):
        g.solve(tmp_path / "a.lp")
    (path := tmp_path / "a.lp").write_bytes(gzip.compress(b"Minimize\n x\nSubject To\n x >= 1\n"))
    with pytest.warns(UserWarning, match="End"):
        assert g.solve(path).objective == 1
    assert capsys.readouterr().out == ""


def test_a_field_that_no_solver_reads_gets_a_warning():
    assert g.solve(workshop(), it_lim=0).status == "iteration_limit"
    with pytest.warns(UserWarning, match="it_lim has no effect"):
        assert g.solve(workshop(integer=True), it_lim=0).status == "optimal"
    g.solve(workshop(integer=True), presolve=False, pricing=g.GLP_PT_STD)


@pytest.mark.parametrize("name", ["excl", "obj_ll", "out_dly", "cb_size"])
def test_a_field_that_is_read_in_vain_gets_a_warning(name):
    with pytest.warns(UserWarning, match=f"{name} has no effect"):
        g.solve(workshop(integer=name == "cb_size"), **{name: 0})
