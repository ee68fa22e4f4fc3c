"""The printed report of a basic solution, against GLPK's for the same problem."""

import re

import glprs
import pytest
import swiglpk

from tests.support.file_problems import INF, build

# Its optimum is unique and exact in binary, and has a variable in each of the five states.
EVERY_STATE = {
    "name": "states",
    "objective": "gain",
    "maximize": True,
    "constant": 0.123456789,
    "rows": [
        ("twelve_chars", -INF, 8),
        ("thirteen_char", 1, 1),
        (None, -2, 1e7),
        ("free", -INF, INF),
    ],
    "cols": [
        ("x", 0, INF, 3, False, {1: 2, 3: 1, 4: 1}),
        ("y", -INF, INF, 1, False, {1: 1, 2: 1}),
        ("at_upper", 0, 1234567.5, 2, False, {3: 1}),
        ("at_lower", 0.25, 5, -1, False, {1: 1}),
        ("fixed", 2, 2, 0, False, {}),
        ("idle", -INF, INF, 0, False, {}),
    ],
}
INFEASIBLE = {"rows": [("r", 5, INF)], "cols": [("x", 0, 1, 0, False, {1: 1})]}
UNBOUNDED = {"rows": [("r", 0, INF)], "cols": [("x", 0, INF, -1, False, {1: 1})]}


def report(lib, data, path, solve=True):
    problem = build(**data, lib=lib)
    if solve:
        parm = lib.glp_smcp()
        lib.glp_init_smcp(parm)
        parm.meth, parm.presolve = lib.GLP_PRIMAL, lib.GLP_OFF
        assert lib.glp_simplex(problem, parm) == 0
    assert lib.glp_print_sol(problem, str(path)) == 0
    return path.read_text()


@pytest.mark.parametrize(("data", "solve"), [(EVERY_STATE, True), ({}, False)])
def test_report_is_glpks_to_the_byte(tmp_path, data, solve):
    path = tmp_path / "report.txt"
    assert report(glprs, data, path, solve) == report(swiglpk, data, path, solve)


@pytest.mark.parametrize(
    ("data", "solve", "verdict"),
    [
        (INFEASIBLE, True, "PRIMAL SOLUTION IS INFEASIBLE"),
        (UNBOUNDED, True, "DUAL SOLUTION IS INFEASIBLE"),
        (UNBOUNDED, False, "DUAL SOLUTION IS WRONG"),
    ],
)
def test_report_without_an_optimum_has_glpks_status_and_verdicts(tmp_path, data, solve, verdict):
    ours, theirs = (report(lib, data, tmp_path / "r.txt", solve) for lib in (glprs, swiglpk))
    assert verdict in ours
    # GLPK 5.0 divides the errors by other terms than the ones that its manual gives.
    relative = re.compile(r"rel.err = \S+")
    assert relative.sub("", ours) == relative.sub("", theirs)


def test_failed_write_is_reported(tmp_path, capsys):
    path = tmp_path / "none" / "report.txt"
    assert glprs.glp_print_sol(glprs.glp_create_prob(), path) == 1
    assert capsys.readouterr().out == (
        f"Writing basic solution to '{path}'...\n"
        f"Unable to create '{path}' - No such file or directory\n"
    )
