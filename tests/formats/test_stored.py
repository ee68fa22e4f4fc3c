"""The files that an earlier release has written still open. test_pickles.py has the pickles.

The files in samples/ were written by the release in their folder's name, and are never written
again. They hold this problem, and its solutions:

    maximize  5 chairs + 4 tables - scrap + 0.5
    wood:     6 chairs + 4 tables         <= 24
    hours:    2 <= chairs + 2 tables + scrap <= 6
    chairs >= 0 and 0 <= tables <= 9 are whole, and scrap >= 0
"""

from math import inf

import glprs as g
import pytest

from tests.support.paths import SAMPLES

RELEASES = sorted((SAMPLES).glob("release-*"))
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
