"""Published MIPs reach their published optima, and no step of the search removes those."""

import glprs as g
import numpy as np
import pytest
from glprs._base import bulk

from benchmarks.checker import Answer, find_fault
from benchmarks.problems import list_problems, load
from tests.support.mips import step_that_loses

# Those that take a moment. The benchmarks do the same with all, in their part `debug-solution`.
QUICK = {
    "miplib3": "bell5 blend2 dcmulti egout enigma fiber flugpl gen gesa2 gt2 khb05250 lseu misc03 "
    "misc06 mod008 p0033 p0201 p0282 p0548 p2756 rgn set1ch stein27 vpm1",
    "everyday-mip": "cvrp_capacity fcnf_random gap_5a20t gc_geometric hcnd_medium "
    "jssp_search_n7 mis_n30 qap_n7_s137 rcpsp_n6 sppc_t50 tsp_asymmetric",
}


@pytest.mark.parametrize(
    ("folder", "name"), [(folder, name) for folder in QUICK for name in QUICK[folder].split()]
)
def test_the_optimum_is_found_and_never_cut_off(data, folder, name):
    published = next(p for p in list_problems(data / folder) if p.name.startswith(name))
    model, problem = load(published.source, seed=1, is_mip=True), g.glp_create_prob()
    bulk.load(problem, model)
    assert g.glp_simplex(problem, None) == 0
    assert (g.glp_intopt(problem, None), g.glp_mip_status(problem)) == (0, g.GLP_OPT)
    x = np.array([g.glp_mip_col_val(problem, j + 1) for j in range(len(model.cost))])
    assert find_fault(model, published.optimum, Answer("optimal", x, 0)) is None
    assert step_that_loses(problem, x) is None


def test_a_first_solution_mostly_comes_early_where_feasibility_is_the_difficulty(data):
    published = next(p for p in list_problems(data / "miplib3") if p.name == "10teams")
    found = 0
    for seed in range(5):
        model, problem = load(published.source, seed, is_mip=True), g.glp_create_prob()
        bulk.load(problem, model)
        assert g.glp_simplex(problem, None) == 0
        g.glp_intopt(problem, g.glp_iocp(node_lim=20))
        if g.glp_mip_status(problem) in (g.GLP_FEAS, g.GLP_OPT):
            found += 1
            answer = Answer("feasible", g.get_solution(problem).col_value, 0)
            assert find_fault(model, published.optimum, answer) is None
    assert found >= 3


@pytest.mark.parametrize("name", ["bell5", "lseu", "misc03", "p0201", "stein27", "vpm2"])
@pytest.mark.usefixtures("eager_threads")
def test_four_threads_find_the_optimum_and_never_cut_it_off(data, name):
    published = next(p for p in list_problems(data / "miplib3") if p.name == name)
    model, problem = load(published.source, seed=1, is_mip=True), g.glp_create_prob()
    bulk.load(problem, model)
    assert (g.glp_simplex(problem, None), g.glp_intopt(problem, g.glp_iocp(threads=4))) == (0, 0)
    x = g.get_solution(problem).col_value
    assert find_fault(model, published.optimum, Answer("optimal", x, 0)) is None
    assert step_that_loses(problem, x, threads=4) is None
