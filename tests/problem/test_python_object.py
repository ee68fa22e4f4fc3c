"""A problem as a Python object: repr, with, garbage collection, copies and pickles."""

import copy
import gc
import inspect
import io
import pickle
import subprocess
import sys
import weakref
from fractions import Fraction

import glprs as g
import numpy as np
import pytest

from tests.support.exact import exact
from tests.support.mips import build as build_mip
from tests.support.mips import random_mip, search
from tests.support.paths import SAMPLES
from tests.support.problems import INF, build, covering, data_of, solve, workshop


def interior(p):
    g.glp_interior(p, g.glp_iptcp(msg_lev=g.GLP_MSG_OFF))


def everything(p):
    """All that the public routines tell."""
    kinds = (g.GLP_SOL, g.GLP_IPT, g.GLP_MIP)
    solutions = [
        {k: np.array(v).tolist() for k, v in vars(g.get_solution(p, it)).items()} for it in kinds
    ]
    getters = ["get_prim_stat", "get_dual_stat", "get_unbnd_ray", "get_it_cnt"]
    getters += ["mip_obj_bound", "mip_gap", "mip_node_cnt"]
    return data_of(p), solutions, [getattr(g, f"glp_{name}")(p) for name in getters]


def test_repr_tells_the_size_and_what_has_been_found():
    p = g.from_arrays([1], [[2]], row_upper=3, maximize=True)
    assert repr(p) == "<glp_prob: 1 row, 1 column, 1 non-zero>"
    interior(p)
    assert "; optimal at 1." in repr(p)
    g.set_arrays(p, integer=True)
    solve(p)
    assert repr(p).endswith("1 column (1 integer), 1 non-zero; relaxation optimal at 1.5>")
    search(p)
    assert repr(p).endswith("; optimal at 1>")
    for upper, state in ((-1, "infeasible"), (INF, "unbounded")):
        p = g.from_arrays([-1], [[2]], row_upper=upper)
        solve(p)
        assert repr(p).endswith(f"; {state}>")


def test_with_deletes_the_problem_and_lets_an_exception_pass():
    with pytest.raises(ZeroDivisionError), build(workshop()) as p:
        g.glp_get_num_rows(p) / 0
    assert repr(p) == "<glp_prob: deleted>"
    for duplicate in (copy.copy, pickle.dumps):
        with pytest.raises(g.GlpError, match="deleted"):
            duplicate(p)


def test_a_problem_is_freed_with_its_last_reference():
    p = build(workshop())
    g.glp_simplex(p, None)
    g.solve_many([p])
    reference = weakref.ref(p)
    del p
    gc.collect()
    assert reference() is None


DUPLICATES = [copy.copy, copy.deepcopy, lambda p: pickle.loads(pickle.dumps(p))]


@pytest.mark.parametrize("duplicate", DUPLICATES)
def test_a_duplicate_has_everything_and_shares_nothing(duplicate):
    rng = np.random.default_rng(0)
    steps = [
        solve,
        interior,
        exact,
        lambda p: search(p, presolve=g.GLP_ON),
        lambda p: g.glp_scale_prob(p, g.GLP_SF_GM),
        lambda p: g.glp_set_col_name(p, 1, "größe"),
        lambda p: g.glp_set_col_bnds(p, 1, g.GLP_DB, 1, 1),
        lambda p: g.glp_add_rows(p, 1),
        lambda p: g.glp_set_col_stat(p, 1, g.GLP_NU),
    ]
    for _ in range(60):
        p = build_mip(random_mip(rng))
        for step in rng.choice(steps, 4):
            step(p)
        before, twin = everything(p), duplicate(p)
        assert everything(twin) == before
        g.glp_erase_prob(twin)
        assert everything(p) == before


@pytest.mark.parametrize("duplicate", DUPLICATES)
def test_a_duplicate_goes_on_from_the_basis(duplicate):
    p = build(covering(40, 80))
    solve(p)
    twin = duplicate(p)
    solve(twin)
    assert (g.glp_get_status(twin), g.glp_get_it_cnt(twin)) == (g.GLP_OPT, g.glp_get_it_cnt(p))


def test_the_pickle_of_version_1_opens_with_all_that_it_held():
    p = pickle.loads((SAMPLES / "problem-1.pickle").read_bytes())
    assert repr(everything(p)) + "\n" == (SAMPLES / "problem-1.txt").read_text(encoding="utf-8")
    assert (g.glp_find_col(p, "tables"), g.glp_exact_col_prim(p, 2)) == (2, Fraction(3, 2))


def test_todays_pickles_have_the_layout_of_the_newest_sample():
    stored = max(SAMPLES.glob("problem-*.pickle")).read_bytes()

    class Plain(pickle.Unpickler):
        def find_class(self, module, name):
            assert (module, name) == ("glprs", "glp_prob")
            return type("Held", (), {})

    today = pickle.dumps(pickle.loads(stored))
    old, new = (vars(Plain(io.BytesIO(it)).load()) for it in (stored, today))
    assert new == old


def test_the_names_beyond_glpk_are_listed_and_have_docstrings_of_their_own():
    names = {name for names in g._EXTRAS.values() for name in names}
    assert {"linprog", "Bound"} <= names <= set(dir(g))
    for name in names:
        assert not inspect.getdoc(getattr(g, name)).startswith(f"{name}(")
    assert not hasattr(g, "no_such_name")


def test_a_problem_can_be_solved_while_python_shuts_down():
    program = """
import glprs as g, os
class Late:
    def __del__(self, solve=g.glp_simplex, value=g.glp_get_obj_val, write=os.write):
        write(1, b"%d %g" % (solve(self.p, None), value(self.p)))
late = Late()
late.p = g.from_arrays([1], [[2]], row_lower=3)
g.glp_term_hook(len)
"""
    child = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (child.stdout, child.stderr, child.returncode) == ("0 1.5", "", 0)
