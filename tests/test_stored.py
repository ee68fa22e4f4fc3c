"""What an earlier release has stored still opens. test_habits.py has the pickle of a problem.

The files in samples/ were written by the release in their folder's name, and are never written
again. They hold this problem, and its solutions:

    maximize  5 chairs + 4 tables - scrap + 0.5
    wood:     6 chairs + 4 tables         <= 24
    hours:    2 <= chairs + 2 tables + scrap <= 6
    chairs >= 0 and 0 <= tables <= 9 are whole, and scrap >= 0
"""

import dataclasses
import pickle
from math import inf
from pathlib import Path

import glprs as g
import pytest

RELEASES = sorted((Path(__file__).parent / "samples").glob("release-*"))
READERS = {
    "fixed.mps": lambda p, path: g.glp_read_mps(p, g.GLP_MPS_DECK, None, path),
    "free.mps": lambda p, path: g.glp_read_mps(p, g.GLP_MPS_FILE, None, path),
    "objsense.mps": lambda p, path: g.glp_read_mps(p, g.GLP_MPS_FILE, None, path),
    "negated.mps": lambda p, path: g.glp_read_mps(p, g.GLP_MPS_FILE, None, path),
    "problem.lp": lambda p, path: g.glp_read_lp(p, None, path),
    "problem.glp": lambda p, path: g.glp_read_prob(p, 0, path),
}

pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def read(release, name):
    p = g.glp_create_prob()
    assert READERS[name](p, release / name) == 0
    return p


def unpickled(release):
    return pickle.loads((release / "objects.pickle").read_bytes())


@pytest.mark.parametrize("name", READERS)
def test_a_problem_file_gives_its_problem(release, name):
    p = read(release, name)
    assert (g.glp_get_obj_dir(p), g.glp_get_obj_coef(p, 0)) == (g.GLP_MAX, 0.5)
    assert [g.glp_get_row_name(p, i) for i in (1, 2)] == ["wood", "hours"]
    assert [g.glp_get_col_name(p, j) for j in (1, 2, 3)] == ["chairs", "tables", "scrap"]
    assert g.get_matrix(p, dense=True).tolist() == [[6, 4, 0], [1, 2, 1]]
    assert {key: value.tolist() for key, value in vars(g.get_arrays(p)).items()} == {
        "cost": [5, 4, -1],
        "integer": [True, True, False],
        "row_lower": [-inf, 2],
        "row_upper": [24, 6],
        "col_lower": [0, 0, 0],
        "col_upper": [inf, 9, inf],
    }


@pytest.mark.parametrize(
    ("name", "kind", "objective", "point"),
    [
        ("sol", g.GLP_SOL, 21.5, [3, 1.5, 0]),
        ("ipt", g.GLP_IPT, 21.5, [3, 1.5, 0]),
        ("mip", g.GLP_MIP, 20.5, [4, 0, 0]),
    ],
)
def test_a_solution_file_gives_its_solution(release, name, kind, objective, point):
    p = read(release, "problem.glp")
    assert getattr(g, f"glp_read_{name}")(p, release / f"solution.{name}") == 0
    found = g.get_solution(p, kind)
    assert found.status == g.GLP_OPT
    assert [found.objective, *found.col_value] == pytest.approx([objective, *point], abs=1e-6)


@pytest.mark.parametrize(
    "parm",
    [
        g.glp_smcp(it_lim=7),
        g.glp_iocp(mip_gap=0.25),
        g.glp_iptcp(threads=2),
        g.glp_bfcp(nfs_max=9),
        g.glp_mpscp(max_as="negated"),
        g.glp_cpxcp(restore=g.GLP_OFF),
        g.glp_attr(level=3),
        g.LPXKKT(pe_ae_row=2),
    ],
    ids=lambda parm: type(parm).__name__,
)
def test_pickled_parameters_have_every_field_and_know_which_were_assigned(release, parm):
    stored = unpickled(release)[type(parm).__name__]
    assert stored == parm
    for field in dataclasses.fields(parm):
        assert type(getattr(stored, field.name)) is type(getattr(parm, field.name)), field.name


def test_pickled_results_open(release):
    stored = unpickled(release)
    assert all(type(value) is getattr(g, name) for name, value in stored.items())
    assert stored["Arrays"].cost.tolist() == [5, 4, -1]
    assert stored["Solution"].col_value.tolist() == [4, 0, 0]
    assert str(stored["Bound"]) == "row wood <= 24"
    assert g.glp_mip_obj_val(stored["Outcome"].problem) == 20.5
    assert stored["OptimizeResult"].fun == pytest.approx(-21)
